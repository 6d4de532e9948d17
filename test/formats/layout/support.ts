import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { read } from '../../support/read.ts';

export const shipped = (name) => readFileSync(`examples/layouts/${name}.yaml`, 'utf8');

/** A layout with one record, whose events are messages. */
export const single = (framing, fields, more = {}) => ({
  id: 'one',
  framing,
  records: { row: { fields } },
  transactions: { row: { type: 'message' } },
  ...more,
});

export async function through(layout, file, options) {
  const result = await read(file, { layouts: [layout], ...options });
  return {
    ...result,
    values: result.records.map(({ values }) => values),
    messages: result.report.issues.map(({ message }) => message).join('\n'),
  };
}

/**
 * A workbook as Excel writes it, with its shared strings last. A cell is a text, a number, or `[number, style]`, where
 * the styles are 1 for a date, 2 for two decimals and 3 for thirteen digits.
 */
export function workbook(sheets, { from1904 = false } = {}) {
  const [zip, strings] = [new ZipFile(), new Map()];
  const add = (path, xml) => zip.addBuffer(Buffer.from(xml), path);
  const names = Object.keys(sheets);
  const cell = (value, at) => {
    if (value === undefined) return '';
    if (typeof value !== 'string') return `<c r="${at}" s="${value[1] ?? 0}"><v>${value[0] ?? value}</v></c>`;
    if (!strings.has(value)) strings.set(value, strings.size);
    return `<c r="${at}" t="s"><v>${strings.get(value)}</v></c>`;
  };
  add('[Content_Types].xml', '<Types/>');
  add(
    'xl/workbook.xml',
    `<workbook><workbookPr date1904="${Number(from1904)}"/><sheets>${names.map((name, i) => `<sheet name="${name}" r:id="r${i}"/>`).join('')}</sheets></workbook>`,
  );
  add(
    'xl/_rels/workbook.xml.rels',
    `<Relationships>${names.map((_, i) => `<Relationship Id="r${i}" Target="worksheets/sheet${i}.xml"/>`).join('')}</Relationships>`,
  );
  for (const [i, name] of names.entries()) {
    const rows = sheets[name].map((row, n) =>
      row.length > 0
        ? `<row r="${n + 1}">${row.map((value, c) => cell(value, String.fromCharCode(65 + c) + (n + 1))).join('')}</row>`
        : '',
    );
    add(`xl/worksheets/sheet${i}.xml`, `<worksheet><sheetData>${rows.join('')}</sheetData></worksheet>`);
  }
  add(
    'xl/styles.xml',
    '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000000000000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="4"/><xf numFmtId="164"/></cellXfs></styleSheet>',
  );
  add(
    'xl/sharedStrings.xml',
    `<sst>${[...strings.keys()].map((text) => `<si><r><t>${text}</t></r><rPh><t>guide</t></rPh></si>`).join('')}</sst>`,
  );
  zip.end();
  return buffer(zip.outputStream);
}
