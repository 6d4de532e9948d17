import { patternReader } from '../dates.ts';
import { columnName } from '../table.ts';
import { type Field, isNumeric, LAYOUT_LIMITS, type Layout, type Place } from '../types.ts';
import { FIELD_KEYS } from './keys.ts';
import {
  entriesOf,
  flagOf,
  type Item,
  isGiven,
  isObject,
  keyed,
  nameOf,
  numberOf,
  oneOf,
  optional,
  textOf,
  textsOf,
  unknown,
} from './source.ts';

const TYPES = ['text', 'int', 'decimal', 'overpunch', 'packed', 'date', 'time'] as const;

export function positionOf(item: Item, text: string, { length = LAYOUT_LIMITS.recordBytes, separator }: Layout): Place {
  const [, first, dash, last] = /^(\d+)(?: ?(-) ?(\d+)?)?$/.exec(text) ?? [];
  const [from, to] = [Number(first) - 1, dash && !last ? undefined : Number(last ?? first)];
  if (!(from >= 0) || (to ?? length) <= from || (separator && dash))
    item.fail(
      `Expected ${separator ? 'the number of a cell' : 'a position such as 12 or 23-32'}, counted from 1, found "${text}"`,
    );
  if ((to ?? 0) > length) item.fail(`Expected a position within the record's ${length} bytes, found ${text}`);
  return { from, to };
}

/** A table's column joins the layout's list of them. */
function placeOf(item: Item, layout: Layout): Place {
  if (layout.framing !== 'table') return positionOf(item, textOf(item), layout);
  const names = textsOf(item);
  if (names.length === 0 || names.length > 10 || names.some((name) => columnName(name) === ''))
    item.fail('Expected the name of a column, or a list of up to ten');
  const known = layout.columns.findIndex((other) => other.map(columnName).join() === names.map(columnName).join());
  const from = known < 0 ? layout.columns.push(names) - 1 : known;
  return { from, to: from + 1 };
}

function typeOf(item: Item, text: string, layout: Layout): Pick<Field, 'type' | 'places' | 'pattern'> {
  const [, word = '', rest = ''] = /^(\S*) *(.*)$/s.exec(text.trim()) ?? [];
  const type = TYPES.find((name) => name === (word || 'text')) ?? unknown(item, 'type', word, TYPES);
  if (type === 'packed' && layout.framing !== 'length' && layout.framing !== 'rdw')
    item.fail(
      'Expected the framing { length: N } or rdw with a packed number, whose bytes could be taken for a line end',
    );
  if (type === 'date' && rest && !patternReader(rest))
    item.fail(`Expected a pattern of DD, MM or MMM, and YY or YYYY, perhaps with hh, mm and ss, found "${rest}"`);
  if (type === 'date') return { type, pattern: rest || undefined };
  const hasPlaces = type === 'decimal' || type === 'overpunch' || type === 'packed';
  if (rest && !(hasPlaces && /^1?\d$/.test(rest)))
    item.fail(`Expected ${hasPlaces ? 'the number of decimal places' : 'nothing'} after ${type}, found "${rest}"`);
  return { type, places: rest ? Number(rest) : type === 'overpunch' ? 0 : undefined };
}

function fieldOf(item: Item, layout: Layout): Field {
  const name = nameOf(item, item.key);
  if (!isObject(item)) {
    if (layout.framing === 'table') return { name, at: placeOf(item, layout), type: 'text' };
    const [, at = '', type = ''] = /^(\S*) *(.*)$/s.exec(textOf(item)) ?? [];
    return { name, at: positionOf(item, at, layout), ...typeOf(item, type, layout) };
  }
  const keys = keyed(item, FIELD_KEYS);
  const field: Field = {
    name,
    at: placeOf(keys.at, layout),
    ...typeOf(keys.type, optional(keys.type, textOf) ?? '', layout),
    sign: optional(keys.signAt, (at) => ({
      at: placeOf(at, layout),
      negative: optional(keys.negative, textsOf) ?? ['-'],
      positive: optional(keys.positive, textsOf),
    })),
    mask: optional(keys.mask, (mask) => oneOf(mask, ['card', 'text', 'drop'])),
    isRequired: flagOf(keys.required),
    empty: optional(keys.empty, textsOf),
    pad: optional(keys.pad, (pad) => numberOf(pad, 1, 40)),
  };
  if (!field.sign && (isGiven(keys.negative) || isGiven(keys.positive)))
    item.fail(`Expected signAt beside the signs of ${name}`);
  if (field.sign && !isNumeric(field)) keys.signAt.fail(`Expected a type of number for ${name}, since it has a sign`);
  if (field.type !== 'text' && (field.pad || field.mask === 'card'))
    item.fail(`Expected ${name} to be text, since it has ${field.pad ? 'pad' : 'a card'}`);
  if (field.mask === 'drop' && field.isRequired) item.fail(`${name} cannot be both dropped and required`);
  return field;
}

export const fieldsOf = (item: Item, layout: Layout): Field[] =>
  isGiven(item) ? entriesOf(item, LAYOUT_LIMITS.fields).map((entry) => fieldOf(entry, layout)) : [];

/** A second field over the same bytes would show what a mask hides. */
export function requireMasksToHold(item: Item, fields: readonly Field[]): void {
  const endOf = ({ to = Number.POSITIVE_INFINITY }: Place): number => to;
  for (const secret of fields.filter(({ mask }) => mask === 'card' || mask === 'drop')) {
    const other = fields.find(
      (field) =>
        field !== secret &&
        field.mask !== 'drop' &&
        field.at.from < endOf(secret.at) &&
        secret.at.from < endOf(field.at),
    );
    if (other) item.child(other.name).fail(`${other.name} overlaps ${secret.name}, and would show what its mask hides`);
  }
}
