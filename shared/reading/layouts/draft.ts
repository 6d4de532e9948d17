// Proposes a layout for a table, from its first rows.
import { stringify } from 'yaml';
import { isCardNumber } from '../../formats/kit/cards.ts';
import { decodeText } from '../../formats/kit/text.ts';
import { readDate } from '../../formats/layout/dates.ts';
import { TYPED } from '../../formats/layout/fields.ts';
import { HEAD_ROWS, SEPARATORS } from '../../formats/layout/fit.ts';
import { splitRows } from '../../formats/layout/framing/separated.ts';
import { readWritten } from '../../formats/layout/numbers.ts';
import { columnName } from '../../formats/layout/table.ts';
import { SNIFF_BYTES } from '../sniff.ts';
import { readBytes, type Source } from '../source.ts';
import { headOf, isWorkbook } from './choose.ts';
import { workbookAsCsv } from './workbook.ts';

const filledIn = (cells: readonly string[]): string[] => cells.filter((cell) => cell.trim() !== '');

/** The rows from the header on: the first of the fullest rows that holds only words. */
function fromHeader(rows: string[][]): string[][] {
  const isWords = (cells: string[]): boolean =>
    filledIn(cells).every((cell) => /\p{L}/u.test(cell) && !/\d{6}/.test(cell));
  const most = Math.max(...rows.filter(isWords).map((cells) => filledIn(cells).length));
  return most > 1 ? rows.slice(rows.findIndex((cells) => isWords(cells) && filledIn(cells).length === most)) : [];
}

/** Of a workbook's sheets or a text's separators, the one that gives the widest table. */
async function tableOf(source: Source, encoding: string | undefined): Promise<string[][]> {
  const head = await readBytes(source, 0, SNIFF_BYTES);
  const readings = new Map<string, string[][]>();
  const add = (reading: string, cells: string[]): void => {
    const rows = readings.get(reading) ?? [];
    if (rows.length < HEAD_ROWS) readings.set(reading, [...rows, cells]);
  };
  if (isWorkbook(head)) for await (const _ of workbookAsCsv(source, add));
  else {
    const { bytes, isWhole } = await headOf(head, source.size, encoding);
    for (const separator of SEPARATORS)
      splitRows(0, separator, ({ cells = [] }) => add(separator, cells.map(decodeText))).write(
        isWhole ? `${bytes}\n` : bytes,
      );
  }
  return (
    [...readings.values()]
      .map(fromHeader)
      .sort((a, b) => filledIn(b[0] ?? []).length - filledIn(a[0] ?? []).length)[0] ?? []
  );
}

function fieldFor(heading: string, values: string[]): object {
  const areAll = (test: (value: string) => unknown): boolean => values.length > 0 && values.every(test);
  if (/\b(?:cv[vc]2?|security code|password|pin)\b/i.test(heading)) return { mask: 'drop' };
  if (
    /\b(?:pan|card ?(?:number|no|nr))\b/i.test(heading) ||
    areAll((value) => /^[\d -]{14,23}$/.test(value) && isCardNumber(value.replace(/\D/g, '')))
  )
    return { mask: 'card' };
  if (
    areAll((value) => readDate(value, 'dmy') ?? readDate(value, 'mdy')) &&
    (/date|day/i.test(heading) || !areAll((value) => /^\d+$/.test(value)))
  )
    return { type: 'date' };
  // Digits alone may be a code, whose leading zeros must stay.
  const isAmount = values.some((value) => /\D/.test(value)) || /amount|total|fare|tax|price|commission/i.test(heading);
  return isAmount && areAll((value) => readWritten(value, 'point') ?? readWritten(value, 'comma'))
    ? { type: 'decimal' }
    : {};
}

function nameFor(heading: string, taken: readonly string[]): string {
  const words =
    heading
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const name = words
    .map((word, i) => (i === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1)))
    .join('')
    .slice(0, 50);
  return /^[a-z]/.test(name) && !taken.includes(name) ? name : `column${taken.length + 1}`;
}

/** YAML, or nothing if the file is no table. It quotes the headings, and no value. */
export async function draftLayout(source: Source, id: string, encoding?: string): Promise<string | undefined> {
  const [header, ...rows] = await tableOf(source, encoding);
  if (!header) return undefined;
  const data = rows.filter(
    (cells) => 2 * filledIn(cells).length > filledIn(header).length && !/total/i.test(filledIn(cells)[0] ?? ''),
  );
  const names: string[] = [];
  const lines = header.flatMap((cell, column) => {
    const at = cell.replace(/\s+/g, ' ').trim();
    if (at === '') return [];
    if (header.filter((other) => columnName(other) === columnName(at)).length > 1)
      return `      # Several columns are named ${JSON.stringify(at)}, so none of them can be read.`;
    const values = filledIn(data.map((cells) => (cells[column] ?? '').replace(TYPED, '').trim()));
    const name = names[names.push(nameFor(at, names)) - 1];
    return `      ${name}: ${stringify({ at, ...fieldFor(at, values) }, { collectionStyle: 'flow', lineWidth: 0 }).trim()}`;
  });
  return `# A draft. Check each type, and mask every column that holds a card number.
id: ${id}
framing: table
${encoding ? `encoding: ${encoding}\n` : ''}records:
  row:
    fields:
${lines.join('\n')}
transactions:
  row:
    # A message carries the fields as they are. To give each row a shared shape, choose a type such as document, and map its record.
    type: message
`;
}

/** From a file's name, without the digits of its date. */
export const layoutIdFor = (name: string): string =>
  (
    name
      .replace(/\.\w+$/, '')
      .toLowerCase()
      .match(/[a-z]+/g) ?? ['table']
  )
    .join('-')
    .slice(0, 63);
