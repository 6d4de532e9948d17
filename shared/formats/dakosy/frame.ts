import type { SourceRecord } from '../../../events/event.ts';
import { maskUnparsed } from '../kit/cards.ts';
import { defineLayout, type FieldKind, type Layout, type Row, valuesOf } from '../kit/fixed-width.ts';
import type { TransactionCode } from './tables.ts';

export const RECORD_LENGTH = 80;

type Column = [name: string, length: number, kind?: FieldKind];

const layout = (id: string, ...columns: Column[]): Layout =>
  defineLayout(
    id,
    RECORD_LENGTH,
    columns.map(([name, length, kind = 'code']) => ({ name, length, kind })),
  );

const SESSION: Column[] = [
  ['participant', 4],
  ['subParticipant', 4],
  ['passwords', 8, 'secret'],
  ['direction', 1],
  ['priority', 1],
  ['orderCode', 2],
  ['session', 10],
  ['receiptCode', 3],
  ['test', 1],
];
const MARKED: Column[] = [
  ['marker', 1],
  ['participant', 4],
];
const ORDER: Column[] = [
  ...MARKED,
  ['reference', 12],
  ['position', 2],
  ['processingType', 1],
  ['version', 2],
  ['unused', 3],
  ['processingKey', 3],
  ['errorCode', 3],
];

export const SIGN_ON = layout('sign-on', ['transaction', 4], ...SESSION, ['parameters', 0]);
export const RECEIPT = layout('receipt', ['marker', 4], ...SESSION, ['recordsReceived', 6], ['parameters', 0]);
export const TRAILER = layout('trailer', ['marker', 3], ['records', 6], ['unused', 15], ['session', 10], ['rest', 0]);
export const CONFIRMATION = layout(
  'confirmation',
  ...MARKED,
  ['session', 10],
  ['sound', 5],
  ['faulty', 5],
  ['processingKey', 3],
  ['rest', 0],
);

/** AC01: DAKOSY has handed a sequence to its recipient. */
export const DELIVERY = layout(
  'delivery',
  ...ORDER,
  ['deliveryDate', 6],
  ['deliveryTime', 4],
  ['addressee', 4],
  ['senderSession', 10],
  ['recipientSession', 10],
  ['spare', 7],
  ['recipient', 4],
  ['rest', 0],
);

export const REFERENCES: Record<TransactionCode, Layout> = {
  CT01: layout(
    'reference',
    ...MARKED,
    ['reference', 16],
    ['movementType', 4],
    ['processingKey', 3],
    ['errorCode', 3],
    ['storedDate', 6],
    ['storedTime', 6],
    ...Array.from({ length: 6 }, (): Column => ['recipient', 4]),
    ['unused', 1],
    ['receivedAt', 12],
  ),
  GM01: layout(
    'reference',
    ...MARKED,
    ['reference', 16],
    ['unused', 4],
    ['processingKey', 3],
    ['errorCode', 3],
    ['spare', 25],
    ['runningNumber', 3],
    ['fieldGroup', 2],
    ['rest', 0],
  ),
  AC01: layout('reference', ...ORDER, ['spare', 41], ['recipient', 4], ['rest', 0]),
};

/** EBCDIC 7C is `@` in code page 037 and `§` in 273, so the two manuals very likely mean one marker. */
export const MARKERS: Record<TransactionCode, string> = { CT01: '#', GM01: '§@', AC01: '@§' };

/** Enough of a reference record to tell it from the middle of a long value. */
export const REFERENCE_SHAPES: Record<TransactionCode, RegExp> = {
  CT01: /^#\w[\w ]{3}.{20}(?:0[123]0|99[89])/,
  GM01: /^[§@]\w[\w ]{3}.{20}(?:010|99[89])/,
  AC01: /^[@§]\w[\w ]{3}(?:.{12}\d\d[NAL]|.{20}99[89])/,
};

// Passwords are known by their columns alone, so a record whose other columns have slipped must not be read at all.
const SESSION_SHAPE = /\w[\w ]{7}.{8}[02][\w ](?:[A-Z ]{2}\S.{9}|\w[\w ]\S{10})[\w ]{3}[T ]/.source;
export const SIGN_ON_SHAPE = new RegExp(`^(?:CT01|GM01|AC01)${SESSION_SHAPE}`);
export const RECEIPT_SHAPE = new RegExp(`^\\*/\\*/${SESSION_SHAPE}`);

/** The other columns of a frame record are codes and references. */
const FREE_COLUMNS = ['spare', 'parameters', 'rest'];

export function rowSource(row: Row): SourceRecord {
  const values = valuesOf(row);
  for (const name of FREE_COLUMNS) if (typeof values[name] === 'string') values[name] = maskUnparsed(values[name]);
  return { tag: row.layout.id, values };
}
