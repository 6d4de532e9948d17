// A workbook is a zip of XML files (ECMA-376). Its text stands inline, so a sheet can be written as its rows come.
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { decimalsOf } from '../formats/kit/money.ts';
import { type Cell, type Column, type ColumnType, isWholeDay, type Table } from './table.ts';

const MOST_ROWS = 1_048_576;
const LONGEST_TEXT = 32_767;
/** A spreadsheet keeps no more of a number. */
const MOST_DIGITS = 15;

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;

/** A cell's style is its place here, plus three for the default and the two headings. Those of decimals come first, by their number. */
const FORMATS = [
  '#,##0',
  '#,##0.0',
  '#,##0.00',
  '#,##0.000',
  '#,##0.0###########',
  'yyyy-mm-dd',
  'yyyy-mm-dd hh:mm',
  '@',
  '&quot;TRUE&quot;;;&quot;FALSE&quot;',
];
const STYLE = { heading: 1, rightHeading: 2, decimal: 3, date: 8, time: 9, text: 10, boolean: 11 };

/** Figures and their headings stand on the right, clear of the next column. */
const styleOf = (font: number, format: number, isRight: boolean): string =>
  `<xf fontId="${font}" numFmtId="${format}" applyFont="1" applyNumberFormat="1" applyAlignment="1"><alignment horizontal="${isRight ? 'right" indent="1' : 'left'}"/></xf>`;

const STYLES = `${XML}<styleSheet xmlns="${MAIN}">
<numFmts>${FORMATS.map((code, i) => `<numFmt numFmtId="${164 + i}" formatCode="${code}"/>`).join('')}</numFmts>
<fonts><font><sz val="10"/><name val="Arial"/></font><font><b/><sz val="10"/><name val="Arial"/></font></fonts>
<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>
<cellXfs><xf/>${styleOf(1, 0, false)}${styleOf(1, 0, true)}${FORMATS.map((_, i) => styleOf(0, 164 + i, i + STYLE.decimal < STYLE.date)).join('')}</cellXfs>
</styleSheet>`;

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** XML has no place for control characters. The format writes them as `_x0007_`, so text of that shape is escaped too. */
const escaped = (text: string): string =>
  text
    .replace(
      /[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-f]{4}_)/gi,
      (odd) => `_x${odd.charCodeAt(0).toString(16).padStart(4, '0')}_`,
    )
    .replace(/[&<>"]/g, (mark) => ENTITIES[mark] as string);

/** Text in a cell is never a formula: that would be an element of its own. */
const textCell = (at: string, text: string, style = STYLE.text): string =>
  `<c r="${at}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped(text.slice(0, LONGEST_TEXT))}</t></is></c>`;

const numberCell = (at: string, value: Cell, style = STYLE.decimal): string =>
  `<c r="${at}" s="${style}"><v>${value}</v></c>`;

/** Days since the end of 1899, which is right from March 1900 on. */
const serialOf = (local: string): number => Date.parse(`${local}Z`) / 86_400_000 + 25_569;

/** What does not fit its type, such as a day without a year or a time with an offset, stays text. */
function cellOf(at: string, value: Cell, type: ColumnType): string {
  if (value === undefined) return '';
  if (typeof value === 'boolean') return `<c r="${at}" s="${STYLE.boolean}" t="b"><v>${Number(value)}</v></c>`;
  if (typeof value === 'number') return numberCell(at, value);
  if (type === 'decimal' && /^-?\d+(?:\.\d+)?$/.test(value) && value.replace(/\D/g, '').length <= MOST_DIGITS)
    return numberCell(at, value, STYLE.decimal + Math.min(4, decimalsOf(value)));
  if ((type === 'date' || type === 'time') && value >= '1900-03') {
    if (/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$/.test(value)) return numberCell(at, serialOf(value), STYLE.time);
    if (isWholeDay(value)) return numberCell(at, serialOf(`${value}T00:00:00`), STYLE.date);
  }
  return textCell(at, value);
}

const letterOf = (column: number): string =>
  (column >= 26 ? letterOf(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));

function widthOf({ name, type }: Column): number {
  const usual = /event_id|differences|reason|note/.test(name)
    ? 38
    : /file|passenger|key|description|name/.test(name)
      ? 26
      : 15;
  return Math.max(name.length + 4, type === 'time' ? 18 : type === 'boolean' || type === 'integer' ? 8 : usual);
}

type Rows = AsyncIterator<Cell[]>;

/** Writes rows until the sheet is full. `ahead` holds the row that comes next. */
async function* sheetOf(
  columns: readonly Column[],
  rows: Rows,
  ahead: { row: IteratorResult<Cell[]> },
  mostRows: number,
): AsyncGenerator<Buffer> {
  const letters = columns.map((_, i) => letterOf(i));
  const widths = columns.map(
    (column, i) => `<col min="${i + 1}" max="${i + 1}" width="${widthOf(column)}" customWidth="1"/>`,
  );
  const frozen =
    '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>';
  const heading = columns.map(({ name, type }, i) =>
    textCell(`${letters[i]}1`, name, type === 'decimal' || type === 'integer' ? STYLE.rightHeading : STYLE.heading),
  );
  let text = `${XML}<worksheet xmlns="${MAIN}">${frozen}<cols>${widths.join('')}</cols><sheetData><row r="1">${heading.join('')}</row>`;
  let count = 1;
  for (; !ahead.row.done && count < mostRows; ahead.row = await rows.next()) {
    count++;
    text += `<row r="${count}">${ahead.row.value.map((value, i) => cellOf(`${letters[i]}${count}`, value, columns[i]?.type ?? 'text')).join('')}</row>`;
    if (text.length < 64 * 1024) continue;
    yield Buffer.from(text);
    text = '';
  }
  yield Buffer.from(`${text}</sheetData><autoFilter ref="A1:${letters.at(-1)}${count}"/></worksheet>`);
}

function partsOf(sheets: readonly string[]): Record<string, string> {
  const each = (write: (number: number, name: string) => string): string =>
    sheets.map((name, i) => write(i + 1, name)).join('');
  const kind = (part: string, type: string): string =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const relation = (id: string, type: string, target: string): string =>
    `<Relationship Id="${id}" Type="${RELATION}/${type}" Target="${target}"/>`;
  const relations = (list: string): string =>
    `${XML}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list}</Relationships>`;
  return {
    '[Content_Types].xml': `${XML}<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${kind('workbook', 'sheet.main')}${kind('styles', 'styles')}${each((n) => kind(`worksheets/sheet${n}`, 'worksheet'))}</Types>`,
    '_rels/.rels': relations(relation('book', 'officeDocument', 'xl/workbook.xml')),
    'xl/workbook.xml': `${XML}<workbook xmlns="${MAIN}" xmlns:r="${RELATION}"><sheets>${each((n, name) => `<sheet name="${escaped(name)}" sheetId="${n}" r:id="sheet${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations(
      relation('styles', 'styles', 'styles.xml') +
        each((n) => relation(`sheet${n}`, 'worksheet', `worksheets/sheet${n}.xml`)),
    ),
    'xl/styles.xml': STYLES,
  };
}

/** A sheet for each table. One with more rows than a sheet holds goes on in another. */
export function toXlsx(tables: readonly Table[], mostRows = MOST_ROWS): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  async function write(): Promise<void> {
    const sheets: string[] = [];
    for (const { name, columns, rows: all } of tables) {
      const rows: Rows = (async function* () {
        yield* all;
      })();
      const ahead = { row: await rows.next() };
      for (let part = 1; part === 1 || !ahead.row.done; part++) {
        const sheet = Readable.from(sheetOf(columns, rows, ahead, mostRows), { objectMode: false });
        zip.addReadStream(sheet, `xl/worksheets/sheet${sheets.push(part === 1 ? name : `${name} ${part}`)}.xml`);
        await finished(sheet);
      }
    }
    for (const [path, content] of Object.entries(partsOf(sheets))) zip.addBuffer(Buffer.from(content), path);
    zip.end();
  }
  zip.on('error', (fault) => output.destroy(fault));
  write().catch((fault) => output.destroy(fault));
  return output;
}
