import type { SourceRecord } from '../../../../events/event.ts';
import { maskCardNumber } from '../../kit/cards.ts';
import { alignColumns, defineLayout, type FieldSpec, type Layout } from '../../kit/fixed-width.ts';
import { decodeText, isAscii, nonEmpty } from '../../kit/text.ts';
import type { Mask } from './masks.ts';
import type { Line } from './reader.ts';

export interface Columns {
  title: string;
  layout: Layout;
  words: Record<string, string>;
  /** The `XX:` items that may follow the columns, with their widths. One of width 0 runs up to the next. */
  items: Map<string, number>;
  nextItem?: RegExp;
}

/** The filled fields of a line by name, trimmed and masked. */
export type Values = Record<string, string | undefined>;

/** No shorter field can hold a whole card number, so those are never masked: they hold ticket numbers. */
const CARD_WIDTH = 15;

/** `farePaid` as `Fare paid`. */
export const inWords = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/./, (first) => first.toUpperCase());

/**
 * Fields are written `name width words` or `name column/width words`, with `;` between them. `*` after the width marks
 * a card field. A gap between fields is kept under its column. Items are written `tag words` or `tag width words`.
 */
export function columns(title: string, fields: string, items = ''): Columns {
  const specs: FieldSpec[] = [];
  const result = { title, words: {}, items: new Map() } as Columns;
  let length = 0;
  const add = (name: string, width: number, isCard = false): void => {
    specs.push({ name, length: width, kind: isCard ? 'card' : width >= CARD_WIDTH ? 'text' : 'code' });
    length += width;
  };
  for (const [, name = '', column, width, card, words] of fields.matchAll(/(\w+) (?:(\d+)\/)?(\d+)(\*?) ?([^;]*)/g)) {
    if (Number(column) > length + 1) add(`column${length + 1}`, Number(column) - length - 1);
    add(name, Number(width), card === '*');
    result.words[name] = words?.trim() || inWords(name);
  }
  for (const [, tag = '', width, words = ''] of items.matchAll(/(\w+) (?:(\d+) )?([^;]*)/g)) {
    result.items.set(tag, Number(width ?? 0));
    result.words[tag] = words.trim();
  }
  if (items) result.nextItem = new RegExp(`(${[...result.items.keys()].join('|')}) ?:`, 'g');
  result.layout = defineLayout(title, length, specs);
  return result;
}

/** An item that repeats keeps all its values. */
function append(values: Values, name: string, text: string): void {
  const value = text.trim();
  if (value === '') return;
  const earlier = values[name];
  values[name] = earlier ? `${earlier} ${value}` : value;
}

function readItems(tail: string, { items, nextItem }: Columns, values: Values): void {
  let name = 'text';
  let from = 0;
  while (nextItem) {
    nextItem.lastIndex = from + (items.get(name) ?? 0);
    const match = nextItem.exec(tail);
    if (!match) break;
    append(values, name, tail.slice(from, match.index));
    name = match[1] ?? '';
    from = nextItem.lastIndex;
  }
  append(values, name, tail.slice(from));
}

/** Whatever follows the columns and is no known item is `text`. */
export function readColumns(bytes: string, spec: Columns, mask: Mask): Values {
  const { layout } = spec;
  const text = isAscii(bytes) ? bytes : layout.length === 0 ? decodeText(bytes) : alignColumns(bytes, layout);
  const values: Values = {};
  for (const { name, start, end, kind, repeats } of layout.fields) {
    if (start >= text.length) break;
    const written = text.slice(start, end).trim();
    if (written === '') continue;
    const value = kind === 'code' ? written : kind === 'card' ? maskCardNumber(written) : mask.field(written);
    if (repeats) append(values, name, value);
    else values[name] = value;
  }
  if (text.length > layout.length) readItems(mask.unparsed(text.slice(layout.length)), spec, values);
  return values;
}

/** A line whose columns begin at byte `from`. They are read when first asked for: no check needs most lines. */
export class Entry {
  readonly tag: string;
  readonly line: Line;
  private readonly from: number;
  private readonly spec: Columns;
  private readonly mask: Mask;
  private read: Values | undefined;
  private isPlain: boolean | undefined;
  private written: SourceRecord | undefined;

  constructor(tag: string, line: Line, from: number, spec: Columns, mask: Mask) {
    this.tag = tag;
    this.line = line;
    this.from = from;
    this.spec = spec;
    this.mask = mask;
  }

  get values(): Values {
    this.read ??= readColumns(this.line.bytes.slice(this.from), this.spec, this.mask);
    return this.read;
  }

  set values(values: Values) {
    this.read = values;
  }

  /** A field that is too short to hold a card, without the cost of reading the others. */
  code(name: string): string | undefined {
    const { bytes } = this.line;
    const field = this.spec.layout.byName[name]?.[0];
    this.isPlain ??= this.line.isPlain || isAscii(bytes);
    if (this.read || !this.isPlain || field?.kind !== 'code') return this.values[name];
    return bytes.slice(this.from + field.start, this.from + field.end).trim() || undefined;
  }

  /** Its entry in `fields`, which all events of the record share. */
  get source(): SourceRecord {
    this.written ??= { tag: this.tag, values: this.values as Record<string, string> };
    return this.written;
  }
}

/** The free text of those lines that have any. */
export const textsOf = (entries: readonly Entry[]): string[] | undefined =>
  nonEmpty(entries.map(({ values }) => values.text).filter((text) => text !== undefined));
