// Streams an XLSX workbook into CSV, which can be checked and cut into parts like any other file.
import { SaxesParser } from 'saxes';
import { detach } from '../../formats/kit/detach.ts';
import { Unreadable } from '../../formats/kit/issues.ts';
import { LIMITS, MIB, tooLarge } from '../../formats/kit/limits.ts';
import { TYPED } from '../../formats/layout/fields.ts';
import { HEAD_ROWS } from '../../formats/layout/fit.ts';
import { NEW_SHEET } from '../../formats/layout/table.ts';
import { blameContent, watch } from '../packing/faults.ts';
import { openZip } from '../packing/zip.ts';
import type { Source } from '../source.ts';
import { type CellFormat, cellFormatOf, numberText } from './cell-formats.ts';

const MOST_SHARED_BYTES = 128 * MIB;
const MOST_COLUMNS = 1000;
const MOST_ROWS = 1_048_576;
const MOST_SHEETS = 200;
const MOST_STYLES = 65_536;

type Attributes = Record<string, string | undefined>;
type Bytes = AsyncIterable<Uint8Array>;

interface Handlers {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const local = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Yields after each chunk. The parser expands no entity that a document declares. */
async function* walk(bytes: Bytes, { open, text, close }: Handlers): AsyncGenerator<void> {
  const [parser, decoder] = [new SaxesParser({ position: false }), new TextDecoder()];
  let [depth, unbroken] = [0, 0];
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > 100) throw new Error('its XML is nested too deeply');
    unbroken = 0;
    open?.(local(name), attributes as Attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    close?.(local(name));
  });
  if (text) for (const event of ['text', 'cdata'] as const) parser.on(event, text);
  for await (const chunk of bytes) {
    unbroken += chunk.length;
    if (unbroken > 4 * MIB) throw tooLarge('A cell of the workbook', 4 * MIB);
    parser.write(decoder.decode(chunk, { stream: true }));
    yield;
  }
  parser.close();
  yield;
}

async function readAll(bytes: Bytes | undefined, handlers: Handlers): Promise<void> {
  if (bytes) for await (const _ of walk(bytes, handlers));
}

/** Collects the text of a cell or a shared string, without its pronunciation guide or its formula. */
function collector(): Required<Handlers> & { take(): string } {
  let [text, isInText, isInGuide] = ['', false, false];
  return {
    open(name) {
      if (name === 'rPh') isInGuide = true;
      isInText = !isInGuide && (name === 't' || name === 'v');
    },
    text(piece) {
      if (isInText) text += piece;
      if (text.length > MIB) throw tooLarge('A cell of the workbook', MIB);
    },
    close(name) {
      if (name === 'rPh') isInGuide = false;
      isInText = false;
    },
    take() {
      const taken = text.replace(/_x([\dA-F]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
      text = '';
      // These two have a meaning of their own in the copy.
      return taken.replace(/[\x01\f]/g, ' ');
    },
  };
}

async function readStrings(bytes: Bytes | undefined): Promise<string[]> {
  const [strings, cell] = [[] as string[], collector()];
  let size = 0;
  await readAll(bytes, {
    ...cell,
    close(name) {
      cell.close(name);
      if (name !== 'si') return;
      size += 32 + (strings[strings.push(detach(cell.take())) - 1] as string).length;
      if (size > MOST_SHARED_BYTES) throw tooLarge("The workbook's text", MOST_SHARED_BYTES);
    },
  });
  return strings;
}

async function readFormats(bytes: Bytes | undefined): Promise<CellFormat[]> {
  const [codes, formats] = [new Map<number, string>(), [] as CellFormat[]];
  let list = '';
  await readAll(bytes, {
    open(name, { numFmtId, formatCode = '' }) {
      if (/^(?:numFmts|cellStyleXfs|cellXfs|dxfs)$/.test(name)) list = name;
      const id = Number(numFmtId ?? 0);
      if (name === 'numFmt' && list === 'numFmts' && codes.size < MOST_STYLES) codes.set(id, formatCode.slice(0, 255));
      if (name === 'xf' && list === 'cellXfs' && formats.length < MOST_STYLES)
        formats.push(cellFormatOf(id, codes.get(id)));
    },
  });
  return formats;
}

interface Book {
  strings: string[];
  formats: CellFormat[];
  isFrom1904: boolean;
}

const GENERAL = cellFormatOf(0);

function cellText(
  stored: string,
  { t: type = 'n', s: style }: Attributes,
  { strings, formats, isFrom1904 }: Book,
): string {
  if (stored === '') return '';
  if (type === 'n') return TYPED + numberText(stored, formats[Number(style ?? 0)] ?? GENERAL, isFrom1904);
  if (type === 'b') return String(stored === '1');
  if (type !== 's') return stored;
  const shared = strings[Number(stored)];
  if (shared === undefined) throw new Error('a cell names a text that it does not hold');
  return shared;
}

const columnOf = (reference: string): number =>
  [...(/^[A-Z]{1,3}/.exec(reference)?.[0] ?? '')].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1;

const quoted = (cell: string): string => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

/** Empty rows stay, so that a row has the number that the spreadsheet shows. */
async function* linesOf(bytes: Bytes, book: Book, onRow: (cells: string[]) => void): AsyncGenerator<string> {
  const cell = collector();
  let [lines, cells, attributes, row, column, width] = ['', [] as string[], {} as Attributes, 0, -1, 0];
  const handlers: Handlers = {
    text: cell.text,
    open(name, given) {
      cell.open(name, given);
      if (name === 'c') [attributes, column] = [given, given.r ? columnOf(given.r) : column + 1];
      if (name !== 'row') return;
      const number = Number(given.r ?? row + 1);
      if (!(number > row && number <= MOST_ROWS)) throw new Error('its rows are out of order');
      lines += '\n'.repeat(number - row - 1);
      [cells, row, column, width] = [[], number, -1, 0];
    },
    close(name) {
      cell.close(name);
      const text = name === 'c' ? cellText(cell.take(), attributes, book) : '';
      width += text.length;
      if (text !== '' && (column < 0 || column >= MOST_COLUMNS))
        throw new Unreadable('limit-exceeded', `The workbook has more than the limit of ${MOST_COLUMNS} columns`);
      if (width > MIB || lines.length > 32 * MIB) throw tooLarge('A row of the workbook', MIB);
      if (text !== '') cells[column] = text;
      if (name !== 'row') return;
      const all = Array.from(cells, (each = '') => each);
      if (row <= HEAD_ROWS) onRow(all);
      lines += `${all.map(quoted).join(',')}\n`;
    },
  };
  for await (const _ of walk(bytes, handlers)) {
    yield lines;
    lines = '';
  }
}

async function* convert(source: Source, onRow: (sheet: string, cells: string[]) => void): AsyncGenerator<Uint8Array> {
  const most = Math.min(LIMITS.fileBytes, Math.max(LIMITS.packingRatioFromBytes, source.size * LIMITS.packingRatio));
  const used = { read: 0, written: 0 };
  async function* counted(bytes: Bytes | Iterable<Uint8Array>, what: keyof typeof used): AsyncGenerator<Uint8Array> {
    for await (const chunk of bytes) {
      used[what] += chunk.length;
      if (used[what] > most)
        throw new Unreadable(
          'limit-exceeded',
          `The workbook unpacks to more than the limit of ${LIMITS.packingRatio} times its size`,
        );
      yield chunk;
    }
  }
  const parts = new Map<string, Bytes>();
  for await (const { path, bytes } of openZip(source, { mostMembers: LIMITS.members }))
    parts.set(path, counted(bytes, 'read'));
  if (!parts.has('xl/workbook.xml'))
    throw new Unreadable(
      'unknown-format',
      'Expected a workbook in the XLSX format, found another kind of office document',
    );

  const [sheets, targets] = [[] as { name: string; id: string }[], new Map<string, string>()];
  let isFrom1904 = false;
  await readAll(parts.get('xl/workbook.xml'), {
    open(name, attributes) {
      if (name === 'workbookPr') isFrom1904 ||= /^(?:1|true)$/.test(attributes.date1904 ?? '');
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '';
      if (name === 'sheet' && sheets.push({ name: (attributes.name ?? '').slice(0, 100), id }) > MOST_SHEETS)
        throw new Unreadable('limit-exceeded', `The workbook has more than the limit of ${MOST_SHEETS} sheets`);
    },
  });
  await readAll(parts.get('xl/_rels/workbook.xml.rels'), {
    open(_, { Id = '', Target = '', Type = '' }) {
      const key = /\/(sharedStrings|styles)$/.exec(Type)?.[1] ?? Id;
      if (targets.size < LIMITS.members) targets.set(key, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`);
    },
  });
  const partOf = (key: string, usual = ''): Bytes | undefined => parts.get(targets.get(key) ?? usual);
  const book = {
    strings: await readStrings(partOf('sharedStrings', 'xl/sharedStrings.xml')),
    formats: await readFormats(partOf('styles', 'xl/styles.xml')),
    isFrom1904,
  };
  for (const { name, id } of sheets) {
    const sheet = partOf(id);
    if (!sheet) throw new Error('a sheet is missing');
    yield Buffer.from(`${quoted(NEW_SHEET + name)}\n`);
    for await (const lines of linesOf(sheet, book, (cells) => onRow(name, cells)))
      yield* counted([Buffer.from(lines)], 'written');
  }
}

/** All sheets as one CSV in UTF-8. `onRow` sees the first rows of each. */
export function workbookAsCsv(
  workbook: Source,
  onRow: (sheet: string, cells: string[]) => void,
): AsyncGenerator<Uint8Array> {
  const { source, fault } = watch(workbook);
  return blameContent(convert(source, onRow), 'XLSX', fault);
}
