import { csvLine } from '../formats/kit/csv.ts';
import type { Cell, Table } from './table.ts';

export const csvRow = (cells: readonly Cell[]): string =>
  csvLine(cells.map((cell) => (typeof cell === 'boolean' ? String(cell) : cell)));

/** With `isForFile` it begins with a byte-order mark, by which a spreadsheet knows UTF-8. */
export async function* toCsv({ columns, rows }: Table, isForFile = true): AsyncGenerator<Uint8Array> {
  let text = (isForFile ? '\ufeff' : '') + csvLine(columns.map(({ name }) => name));
  for await (const row of rows) {
    text += csvRow(row);
    if (text.length < 64 * 1024) continue;
    yield Buffer.from(text);
    text = '';
  }
  yield Buffer.from(text);
}
