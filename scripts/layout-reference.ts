// The JSON Schema of a layout for editors, and the tables of its reference page. Both come from the loader's own keys.
import { RECORD_TYPES } from '../events/names.ts';
import {
  CHECK_KEYS,
  CODES_KEYS,
  FIELD_KEYS,
  LAYOUT_KEYS,
  RECORD_KEYS,
  TRANSACTION_KEYS,
} from '../shared/formats/layout/load/keys.ts';

// An editor reads 12 as a number, where hotdrop reads all as text.
const SCALAR = { type: ['string', 'number', 'boolean'] };
const SCALARS = { anyOf: [SCALAR, { type: 'array', items: SCALAR }] };
const FLAG = { enum: [true, false, 'true', 'false'] };
const named = (each: object): object => ({ type: 'object', additionalProperties: each });

function shape<Key extends string>(
  keys: Record<Key, string>,
  types: Partial<Record<Key, object>>,
  required: NoInfer<Key>[] = [],
): object {
  const properties = Object.entries<string>(keys).map(([key, description]) => [
    key,
    { description, ...(types[key as Key] ?? SCALARS) },
  ]);
  return { type: 'object', properties: Object.fromEntries(properties), required, additionalProperties: false };
}

export function layoutSchema(): Record<string, unknown> {
  const field = shape(
    FIELD_KEYS,
    { type: { type: 'string' }, mask: { enum: ['card', 'text', 'drop'] }, required: FLAG },
    ['at'],
  );
  const fields = named({ anyOf: [SCALARS, field] });
  const length = shape({ length: 'The bytes of a record, without any line end' }, { length: SCALAR }, ['length']);
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    ...shape(
      LAYOUT_KEYS,
      {
        id: { type: 'string' },
        framing: { anyOf: [{ enum: ['lines', 'rdw', 'table'] }, length] },
        widths: { enum: ['bytes', 'characters'] },
        decimal: { enum: ['point', 'comma'] },
        dateOrder: { enum: ['dmy', 'mdy'] },
        sniff: named(SCALAR),
        common: fields,
        records: named(shape(RECORD_KEYS, { fields, attach: FLAG, ignore: FLAG })),
        checks: { type: 'array', items: shape(CHECK_KEYS, { where: named(SCALARS), ignoreSign: FLAG }) },
        transactions: named(
          shape(TRANSACTION_KEYS, { type: { enum: RECORD_TYPES }, record: { type: 'object' } }, ['type']),
        ),
      },
      ['id', 'framing', 'records', 'transactions'],
    ),
  };
}

export const LAYOUT_TABLES: [heading: string, keys: Record<string, string>][] = [
  ['At the top', LAYOUT_KEYS],
  ['A record', RECORD_KEYS],
  ['A field', FIELD_KEYS],
  ['A check', CHECK_KEYS],
  ['A transaction', TRANSACTION_KEYS],
  ['A table of codes in a mapping', CODES_KEYS],
];
