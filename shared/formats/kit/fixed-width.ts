import type { FieldValue, Location, SourceRecord } from '../../../events/event.ts';
import type { ReadOptions } from './format.ts';
import { codeAt, decodeText, fromUtf8, interned, isAscii, isValidUtf8, isVisible } from './text.ts';

/**
 * `digits` is a number or date, `amount` a number that may carry a sign, `code` an identifier that is never a card,
 * `text` may hold anything, `card` is meant for a card number, and a `secret` is never shown.
 */
export type FieldKind = 'digits' | 'amount' | 'code' | 'text' | 'card' | 'secret' | 'filler';

export interface FieldSpec {
  name: string;
  length: number;
  kind: FieldKind;
}

export interface Field extends FieldSpec {
  start: number;
  end: number;
  /** Whether the name occurs more than once in the record. */
  repeats: boolean;
}

export interface Layout {
  id: string;
  length: number;
  fields: Field[];
  /** The fields of kind `amount`. */
  amounts: Field[];
  /** The fields in which a card number may stand: those of kind `card`, `text` and `filler`. */
  exposed: Field[];
  /** Each name's occurrences, in order. */
  byName: Record<string, Field[] | undefined>;
}

/** A record whose characters stand in the columns of its layout. Trailing blanks may be missing. */
export interface Row {
  layout: Layout;
  text: string;
  offset: number;
  number: number;
}

/** Works the positions out from the lengths. A field of length 0 takes up what the others leave. */
export function defineLayout(id: string, length: number, specs: readonly FieldSpec[]): Layout {
  const spare = length - specs.reduce((sum, spec) => sum + spec.length, 0);
  const layout: Layout = { id, length, fields: [], amounts: [], exposed: [], byName: {} };
  let start = 0;
  for (const spec of specs) {
    const { kind } = spec;
    const name = interned(spec.name);
    const end = start + (spec.length || spare);
    const same = layout.byName[name];
    const field = { name, length: end - start, kind, start, end, repeats: same !== undefined };
    layout.fields.push(field);
    if (kind === 'amount') layout.amounts.push(field);
    if (kind === 'card' || kind === 'text' || kind === 'filler') layout.exposed.push(field);
    if (same?.[0]) same[0].repeats = true;
    if (same) same.push(field);
    else layout.byName[name] = [field];
    start = end;
  }
  if (start !== length || spare < 0) throw new Error(`The fields of ${id} do not add up to ${length}`);
  return layout;
}

/** A field without the blanks that follow it. Most fields are full, and need no trimming. */
function written(text: string, { start, end }: Field): string {
  const value = text.slice(start, end);
  return end <= text.length && isVisible(codeAt(text, end - 1)) ? value : value.trimEnd();
}

/** A field without the blanks around it. Empty when the layout has no such field. */
export function cell({ layout, text }: Row, name: string, occurrence = 0): string {
  const field = layout.byName[name]?.[occurrence];
  return field ? text.slice(field.start, field.end).trim() : '';
}

/** A field at its full width. */
export function paddedCell({ layout, text }: Row, name: string, occurrence = 0): string {
  const field = layout.byName[name]?.[occurrence];
  return field ? text.slice(field.start, field.end).padEnd(field.length) : '';
}

export const occurrences = (row: Row, name: string): number => row.layout.byName[name]?.length ?? 0;

/** The row with a field replaced by text of the same length. */
export const withCell = (row: Row, field: Field, value: string): Row => ({
  layout: row.layout,
  text: [row.text.slice(0, field.start), value, row.text.slice(field.start + value.length)].join(''),
  offset: row.offset,
  number: row.number,
});

export function locate(row: Row, name?: string, occurrence = 0): Location {
  const field = name === undefined ? undefined : row.layout.byName[name]?.[occurrence];
  return {
    offset: row.offset,
    record: row.number,
    tag: row.layout.id,
    field: name,
    column: field && field.start + 1,
    width: field?.length,
  };
}

/** The filled fields by name. A name that repeats gives a list, with a place for each occurrence. */
export function valuesOf(row: Row): Record<string, FieldValue> {
  const values: Record<string, FieldValue> = {};
  for (const field of row.layout.fields) {
    const value = written(row.text, field);
    if (value === '' || field.kind === 'secret') continue;
    if (!field.repeats) values[field.name] = value;
    else values[field.name] ??= (row.layout.byName[field.name] ?? []).map((each) => written(row.text, each));
  }
  if (row.text.length > row.layout.length) values.overflow = row.text.slice(row.layout.length);
  return values;
}

/** `valuesOf` a row, for a caller that will only turn them into JSON, and can do that straight from the row. */
export class RowValues {
  readonly row: Row;

  constructor(row: Row) {
    this.row = row;
  }

  toJSON(): Record<string, FieldValue> {
    return valuesOf(this.row);
  }
}

export const toField = (tag: string, row: Row, { isForJson }: ReadOptions): SourceRecord => ({
  tag,
  values: isForJson ? (new RowValues(row) as never) : valuesOf(row),
});

function misfits(text: string, layout: Layout): number {
  let count = text.trimEnd().length > layout.length ? 2 : 0;
  for (const { start, end, kind } of layout.fields) {
    const value = text.slice(start, end);
    if (value.trim() === '') continue;
    if (kind === 'filler' || value[0] === ' ' || value.includes('\ufffd')) count++;
    else if ((kind === 'digits' || kind === 'amount') && value.trimEnd().length < end - start) count++;
  }
  return count;
}

/** Chinese, Japanese and Korean characters, which take two columns in their own code pages. */
const DOUBLE_BYTE = /[\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60]/g;

/** A character outside the basic plane takes two places in a string. A field with no room for that gets U+FFFD. */
function toWidth(value: string, length: number): string {
  const fitting = value.trimEnd().length > length ? value.replace(/[\u{10000}-\u{10ffff}]/gu, '\ufffd') : value;
  return fitting.padEnd(length).slice(0, length);
}

/**
 * Decodes a record. Senders count its columns in characters, in bytes of UTF-8 or in those of a double-byte code page,
 * and only the record shows which: the reading under which most fields stand where they should wins.
 */
export function alignColumns(bytes: string, layout: Layout): string {
  // COBOL leaves a field that nobody has set filled with zero bytes.
  if (bytes.includes('\0')) return alignColumns(bytes.replaceAll('\0', ' '), layout);
  if (isAscii(bytes)) return bytes;
  const text = decodeText(bytes);
  if (text.length === bytes.length) return text;
  const characters = [...text];
  const assemble = (cut: (start: number, end?: number) => string): string =>
    layout.fields.map(({ start, end, length }) => toWidth(cut(start, end), length)).join('') +
    cut(layout.length).trimEnd();
  const readings = [assemble((start, end) => characters.slice(start, end).join(''))];
  if (bytes.length <= layout.length) {
    const decode = isValidUtf8(bytes) ? fromUtf8 : decodeText;
    const byBytes = assemble((start, end) => decode(bytes.slice(start, end)));
    readings.splice(bytes.length === layout.length ? 0 : 1, 0, byBytes);
  }
  if (text.search(DOUBLE_BYTE) >= 0) {
    const columns = [...text.replace(DOUBLE_BYTE, '$&\0')];
    const byWidth = assemble((start, end) => columns.slice(start, end).join('').replaceAll('\0', ''));
    readings.splice(columns.length === layout.length ? 0 : readings.length, 0, byWidth);
  }
  return readings.reduce((best, reading) => (misfits(reading, layout) < misfits(best, layout) ? reading : best));
}

/** For a snapshot, which is JSON. */
export const withoutLayout = ({ layout: _, ...row }: Row): Omit<Row, 'layout'> => row;
