import type { Field, Layout, Row } from '../../formats/kit/fixed-width.ts';
import { KEY_BYTES, type Key, newKey, putKey } from './keys.ts';

/** A field that is shown when it is filled. */
interface Column {
  field: Field;
  key: Key;
  /** For a name that repeats. The first of them that is filled brings them all, as a list. */
  occurrences: Field[] | undefined;
}

const LONGEST_ROW = 512;
const FOUR_BLANKS = 0x20202020;

/** None for a layout that cannot be written here. */
function columnsOf({ fields, byName, length }: Layout): Column[] {
  const columns = fields
    .filter(({ kind }) => kind !== 'secret')
    .map((field) => ({ field, key: newKey(field.name), occurrences: field.repeats ? byName[field.name] : undefined }));
  // An object lists the names that are numbers first.
  return length <= LONGEST_ROW && columns.every(({ key }) => key.length > 0 && !/^\d+$/.test(key.name)) ? columns : [];
}

/**
 * Writes the JSON of `valuesOf(row)` at `at` without making its strings, and gives the position after.
 * It gives -1 for a row that is too long, holds more than plain ASCII, or might not fit.
 */
export function createRowWriter(bytes: Buffer, view: DataView): (at: number, row: Row) => number {
  const rowBytes = Buffer.alloc(LONGEST_ROW + 8);
  const rowView = new DataView(rowBytes.buffer, rowBytes.byteOffset);
  const layouts = new Map<Layout, Column[]>();

  /** False unless the text is ASCII that JSON leaves as it is. */
  const load = (text: string, length: number): boolean => {
    if (rowBytes.write(text) !== text.length) return false;
    if (text.length < length) rowBytes.fill(0x20, text.length, length);
    rowView.setInt32(length, FOUR_BLANKS);
    // Taking from four bytes at once sets the top bit of each that is a control character, a quote or a backslash.
    let odd = 0;
    for (let at = 0; at < length; at += 4) {
      const four = rowView.getInt32(at, true);
      odd |= (four - FOUR_BLANKS) | ((four ^ 0x22222222) - 0x01010101) | ((four ^ 0x5c5c5c5c) - 0x01010101);
    }
    return (odd & 0x80808080) === 0;
  };

  const filledEnd = ({ start, end }: Field): number => {
    let at = end;
    while (at - 4 >= start && rowView.getInt32(at - 4) === FOUR_BLANKS) at -= 4;
    while (at > start && rowBytes[at - 1] === 0x20) at--;
    return at;
  };

  /** Copies four bytes at a time. What it writes too much is written over next. */
  const writeText = (at: number, from: number, to: number): number => {
    const length = to - from;
    bytes[at] = 0x22; // "
    for (let i = 0; i < length; i += 4) view.setInt32(at + 1 + i, rowView.getInt32(from + i, true), true);
    bytes[at + 1 + length] = 0x22;
    return at + length + 2;
  };

  const writeList = (start: number, fields: readonly Field[]): number => {
    let at = start;
    for (const field of fields) {
      bytes[at] = at === start ? 0x5b : 0x2c; // [ ,
      at = writeText(at + 1, field.start, filledEnd(field));
    }
    bytes[at] = 0x5d; // ]
    return at + 1;
  };

  const firstFilled = (fields: readonly Field[]): Field | undefined =>
    fields.find((field) => filledEnd(field) > field.start);

  return (start, { layout, text }) => {
    let columns = layouts.get(layout);
    if (!columns) {
      columns = columnsOf(layout);
      layouts.set(layout, columns);
    }
    const most = layout.length + layout.fields.length * (KEY_BYTES + 8);
    if (columns.length === 0 || text.length > layout.length || start + most >= bytes.length) return -1;
    if (!load(text, layout.length)) return -1;

    let at = start;
    for (let i = 0; i < columns.length; i++) {
      const { field, key, occurrences } = columns[i] as Column;
      const end = filledEnd(field);
      if (end === field.start || (occurrences && firstFilled(occurrences) !== field)) continue;
      at = putKey(view, at, key);
      at = occurrences ? writeList(at, occurrences) : writeText(at, field.start, end);
    }
    if (at === start) at++;
    // It takes the place of the first key's comma.
    bytes[start] = 0x7b; // {
    bytes[at] = 0x7d; // }
    return at + 1;
  };
}
