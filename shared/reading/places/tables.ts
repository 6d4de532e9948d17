import { LIMITS } from '../../formats/kit/limits.ts';
import { present } from '../../formats/kit/text.ts';
import { openZip } from '../packing/zip.ts';
import { bufferSource } from '../source.ts';

export type Table = string[][];

/** Separated values, where a quoted cell may hold the separator, doubled quotes and line ends. */
export function readSeparated(text: string): Table {
  const [firstLine = ''] = text.trimStart().split(/[\r\n]/, 1);
  const [separator = ','] = [',', ';', '\t'].sort((a, b) => firstLine.split(b).length - firstLine.split(a).length);
  const cell = new RegExp(`(?:"([^"]*(?:""[^"]*)*)"|([^${separator}\\r\\n]*))(${separator}|\\r\\n?|\\n|$)`, 'y');
  const rows: Table = [];
  let row: string[] = [];
  for (let match = cell.exec(text); match; match = cell.exec(text)) {
    const [, quoted, plain = '', end] = match;
    row.push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (end === separator) continue;
    rows.push(row);
    row = [];
    if (end === '') break;
  }
  return rows;
}

/** Finds the row that has all these headings, and gives the rows below it by heading. */
export function rowsUnder(table: Table, ...wanted: string[]): ((heading: string) => string | undefined)[] {
  const headingsOf = (row: string[]): string[] => row.map((cell) => cell.toLowerCase().replace(/[^a-z]/g, ''));
  const at = table.slice(0, 50).findIndex((row) => wanted.every((heading) => headingsOf(row).includes(heading)));
  const headings = headingsOf(table[at] ?? []);
  return at < 0 ? [] : table.slice(at + 1).map((row) => (heading) => present(row[headings.indexOf(heading)]));
}

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The text of an element's `t` children. */
const textOf = (xml: string): string =>
  [...xml.matchAll(/<t(?: [^<>]*)?>([^<]*)/g)]
    .map(([, text]) => text)
    .join('')
    .replace(/&(?:#(x[\da-f]{1,4}|\d{1,5})|(amp|lt|gt|quot|apos));/gi, (whole, code, name) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? whole),
    );

const columnOf = (letters: string): number =>
  [...letters].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1;

function readSheet(xml: string, strings: readonly string[]): Table {
  return xml.split(/<row[ >]/).map((cells) => {
    const row: string[] = [];
    for (const cell of cells.split(/<c(?=[ >])/).slice(1)) {
      const [attributes = ''] = cell.split('>', 1);
      const [letters, value = ''] = [/ r="([A-Z]{1,3})/.exec(attributes)?.[1], /<v>([^<]*)/.exec(cell)?.[1]];
      const text = attributes.includes(' t="s"') ? (strings[Number(value)] ?? '') : value || textOf(cell);
      row[letters ? columnOf(letters) : row.length] = text.trim();
    }
    return Array.from(row, (text) => text ?? '');
  });
}

const MOST_BYTES = 128 * 1024 * 1024;

/** The sheets of a workbook, or the CSV files of any other zip file. */
export async function readZip(bytes: Uint8Array, decode: (bytes: Buffer) => string): Promise<Table[]> {
  const files = new Map<string, Buffer>();
  let size = 0;
  for await (const member of openZip(bufferSource(bytes), { mostMembers: LIMITS.members })) {
    if (!/^(?:sheet\d+\.xml|sharedStrings\.xml|.*\.(?:csv|tsv))$/i.test(member.name)) continue;
    const chunks: Uint8Array[] = [];
    for await (const chunk of member.bytes) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new Error('The list is larger than 128 MiB when unpacked');
      chunks.push(chunk);
    }
    files.set(member.name, Buffer.concat(chunks));
  }
  const strings = (files.get('sharedStrings.xml')?.toString() ?? '')
    .split(/<si[ >/]/)
    .slice(1)
    .map(textOf);
  files.delete('sharedStrings.xml');
  return [...files].map(([name, content]) =>
    name.endsWith('.xml') ? readSheet(content.toString(), strings) : readSeparated(decode(content)),
  );
}
