import { parse as csvParse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { splitRows } from '../../../shared/formats/layout/framing/separated.ts';
import { loadLayout, reconcile } from '../../../shared/library/index.ts';
import { conformance } from '../../support/conformance.ts';
import { shipped, single, through, workbook } from './support.ts';

const SALES = await loadLayout(shipped('agency-sales'));
const HEADER = ['Ticket', 'Type', 'Issue date', 'Passenger', 'Total', 'Currency'];
const ROWS = [
  ['0142400000101', 'Sale', '2026-01-02', 'MÜLLER/JÖRG', '1234.50', 'EUR'],
  ['9992400000102', 'Refund', '2026-01-14', 'OKAFOR, ADA', '80.25', 'EUR'],
];
const RECORDS = [
  {
    kind: 'sale',
    number: '0142400000101',
    key: 'issue/0142400000101',
    issueDate: '2026-01-02',
    passenger: { name: 'MÜLLER/JÖRG' },
    total: { amount: '1234.50', currency: 'EUR' },
  },
  {
    kind: 'refund',
    number: '9992400000102',
    key: 'refund/9992400000102/01-14/80.25',
    issueDate: '2026-01-14',
    passenger: { name: 'OKAFOR, ADA' },
    total: { amount: '-80.25', currency: 'EUR' },
  },
];

const csv = (rows, separator = ',') =>
  rows
    .map((row) => `${row.map((cell) => (cell.includes(separator) ? `"${cell}"` : cell)).join(separator)}\r\n`)
    .join('');
const withColumn = (column, ...cells) => [HEADER, ...ROWS.map((row, i) => row.with(column, cells[i]))];
const CLEAN = csv([HEADER, ...ROWS]);

conformance('a table', {
  format: 'layout',
  options: { layouts: [SALES] },
  text: `Sales\r\n${CLEAN}9992400000103,Sale,14/01/2026,"PAID 4111111111111111",10.00,EUR\r\nTotal,,,,1164.25,\r\n`,
  secrets: ['4111111111111111'],
  mayEndAt: () => true,
});

test.each(
  Object.entries({
    'nothing unusual': CLEAN,
    'semicolons and decimal commas': csv(withColumn(4, '1.234,50', '80,25'), ';'),
    'quoted decimal commas': csv(withColumn(4, '1 234,50', '80,25')),
    'tabs in UTF-16': iconv.encode(csv([HEADER, ...ROWS], '\t'), 'utf-16le', { addBOM: true }),
    'pipes in Windows-1252': iconv.encode(csv([HEADER, ...ROWS], '|'), 'windows-1252'),
    'a hint for the separator': `sep=;\n${csv([HEADER, ...ROWS], ';')}`,
    'every cell quoted, after a byte-order mark': `\ufeff${[HEADER, ...ROWS].map((row) => `"${row.join('", "')}"`).join('\n')}`,
    'other columns, in another order and case': csv([
      [' TOTAL ', 'Note', ...HEADER.toSpliced(4, 1).map((name) => name.toLowerCase())],
      ...ROWS.map((row) => [row[4], 'x', ...row.toSpliced(4, 1)]),
    ]),
    'a title and empty rows': `Sales "January\r\n\r\n${csv([HEADER, [], ROWS[0], ['', '', ''], ROWS[1]])}`,
    'a header on each page': csv([HEADER, ROWS[0], HEADER.toReversed(), ROWS[1].toReversed()]),
    'a separator after each row': csv([HEADER, ...ROWS.map((row) => [...row, ''])]),
    'a totals row': `${CLEAN}Grand Total,,,2 tickets,"1,154.25",EUR\r\n`,
    'a totals row whose amount comes before its label': csv(
      [HEADER, ...ROWS, ['', '', 'Total', '', '1154.25', 'EUR']].map((row) => row.toReversed()),
    ),
    'currencies in lower case': csv(withColumn(5, 'eur', 'Eur')),
    'totals without a label': `${CLEAN},,,,1154.25,EUR\r\n`,
    subtotals: csv([
      HEADER,
      ROWS[0],
      ['Subtotal', '', '', '', '1234.50'],
      ROWS[1],
      ['Subtotal', '', '', '', '-80.25'],
      ['', '', '', 'TOTAL:', '1154.25'],
    ]),
    'a note at the end': `${CLEAN}Printed on 15 January\r\n`,
    'symbols and brackets': csv(withColumn(4, '€1,234.50', '(€80.25)')),
    'the day first': csv(withColumn(2, '02/01/2026', '14/01/2026')),
    'the month first, with a time': csv(withColumn(2, '1/2/26 0:00', '1/14/26 12:00:00 AM')),
    'months in words': csv(withColumn(2, '02JAN26', 'January 14, 2026')),
    'dates of digits alone': csv(withColumn(2, '20260102', '2026/1/14')),
    'ticket numbers that lost a zero or have a hyphen': csv(withColumn(0, '142400000101', '999-2400000102')),
    'ticket numbers as formulas': csv(withColumn(0, '="0142400000101"', '="9992400000102"')),
    'a workbook': workbook({
      Cover: [['Sales of January']],
      Sales: [
        [],
        HEADER,
        [142_400_000_101, 'Sale', [46_024, 1], 'MÜLLER/JÖRG', [1234.5, 2], 'EUR'],
        [],
        ['9992400000102', 'Refund', '14.01.2026', 'OKAFOR, ADA', 80.250_000_000_000_01, 'EUR'],
        ['Total', undefined, undefined, undefined, 1154.25],
      ],
    }),
    "a Mac's workbook": workbook(
      { Sales: [HEADER, ROWS[0].with(2, [46_024 - 1462, 1]), ROWS[1].with(0, ['9.992400000102E12', 3])] },
      { from1904: true },
    ),
  }),
)('a table with %s gives the same records', async (_name, file) => {
  const { status, records, events } = await through(SALES, await file);
  expect([status, records, events[0].data.file]).toEqual([
    'completed',
    RECORDS,
    expect.objectContaining({ format: 'layout', layout: 'agency-sales' }),
  ]);
});

describe('what the file cannot settle', () => {
  test.each([
    ['a decimal mark', withColumn(4, '1,234', '80'), /Add "decimal: point" or "decimal: comma"/],
    ['the order of a date', withColumn(2, '02/01/2026', '03/01/2026'), /Add "dateOrder: dmy" or "dateOrder: mdy"/],
    ['both decimal marks', withColumn(4, '12.50', '80,25'), /rows differ in whether the decimal mark/],
    ['both orders', withColumn(2, '01/14/2026', '14/01/2026'), /rows differ in whether the day/],
    ['a column that is there twice', [[...HEADER, 'Total'], ...ROWS], /one column named "Total", found 2/],
    [
      'a column that is missing',
      [HEADER.with(4, 'Amount'), ...ROWS],
      /layout agency-sales: no header row has its column "Total"/,
    ],
    ['a quote without its partner', [HEADER, ROWS[0].with(3, '"A'), ROWS[1]], /closing quote/],
  ])('%s is refused, also when all else is tolerated', async (_name, rows, message) => {
    const { status, messages } = await through(SALES, csv(rows), { lenient: true });
    expect([status, messages]).toEqual(['quarantined', expect.stringMatching(message)]);
  });

  test('the setting settles it', async () => {
    const layout = (settings) =>
      single('table', { total: { at: 'Total', type: 'decimal' }, day: { at: 'Day', type: 'date' } }, settings);
    const valuesWith = async (settings) => (await through(layout(settings), 'Total;Day\n1,234;02/01/2026\n')).values;
    expect(await valuesWith({ decimal: 'comma', dateOrder: 'dmy' })).toEqual([{ total: '1.234', day: '2026-01-02' }]);
    expect(await valuesWith({ decimal: 'point', dateOrder: 'mdy' })).toEqual([{ total: '1234', day: '2026-02-01' }]);
  });

  test('a value far down the column settles it for those above', async () => {
    const file = `Total;Note\n${'1.234;x\n'.repeat(20_000)}5,50;x\n`;
    expect((await through(single('table', { total: { at: 'Total', type: 'decimal' } }), file)).values[0]).toEqual({
      total: '1234',
    });
  });
});

test.each([
  [
    'a spoilt ticket number',
    ROWS[0].with(0, '9.9924E+12'),
    'unreadable-number',
    /rounded ticket to scientific notation/,
  ],
  ['an amount that is none', ROWS[0].with(4, '12.3.4'), 'unreadable-number', /a number in total/],
  ['a day that does not exist', ROWS[0].with(2, '2026-02-30'), 'unreadable-date', /a date in issued/],
  ['a count of days', ROWS[0].with(2, '46024'), 'unreadable-date', /a date in issued/],
  ['no amount', ROWS[0].with(4, ''), 'missing-field', /a value in total/],
  ['an unknown code', ROWS[0].with(1, 'Gift'), 'unknown-code', /codes for kind/],
  [
    'a separator without quotes',
    [...ROWS[0].slice(0, 4), '1', '234.50', 'EUR'],
    'unreadable-syntax',
    /Expected 6 cells/,
  ],
])('a row with %s is rejected, with its place', async (_name, row, code, message) => {
  const { status, records, report } = await through(SALES, csv([HEADER, row, ROWS[1]]));
  expect([status, records]).toEqual(['partial', [RECORDS[1]]]);
  expect(report.issues[0]).toMatchObject({
    code,
    message: expect.stringMatching(message),
    location: { record: 2, offset: csv([HEADER]).length },
  });
});

test('a totals row is a control total, and a last row that is cut off is noticed', async () => {
  expect((await through(SALES, `${CLEAN}Total,,,,1154.26,\r\n`)).codes).toEqual(['control-total']);
  expect((await through(SALES, CLEAN.slice(0, -9))).status).toBe('quarantined');
});

test('text that is no currency code is left out with a warning', async () => {
  const { status, codes, records } = await through(SALES, csv(withColumn(5, 'EUR', 'EURO')));
  expect([status, codes]).toEqual(['completed', ['invalid-field']]);
  expect(records.map(({ total }) => total.currency)).toEqual(['EUR', undefined]);
});

test('a customer who is called Total is no totals row', async () => {
  const layout = single('table', {
    name: 'Name',
    day: { at: 'Day', type: 'date' },
    sum: { at: 'Sum', type: 'decimal' },
  });
  expect((await through(layout, 'Name,Day,Sum,Note\nTotal Logistics,2026-01-14,5.00,\n')).values).toHaveLength(1);
});

test('groupBy joins neighbouring rows, and each maps them', async () => {
  const layout = single('table', { ticket: 'Ticket', from: 'From', to: 'To', coupon: { at: 'Coupon', type: 'int' } });
  layout.transactions.row = {
    type: 'document',
    groupBy: 'ticket',
    record: {
      kind: 'booking',
      number: '{ticket}',
      coupons: { each: 'row', number: '{coupon}', from: '{from}', to: '{to}' },
    },
  };
  const { records } = await through(layout, 'Ticket,Coupon,From,To\nA,1,AMS,LIS\n\nA,2,LIS,AMS\nB,1,OSL,ARN\n');
  expect(records.map(({ coupons }) => coupons)).toEqual([
    [
      { number: 1, from: 'AMS', to: 'LIS' },
      { number: 2, from: 'LIS', to: 'AMS' },
    ],
    [{ number: 1, from: 'OSL', to: 'ARN' }],
  ]);
});

describe('a workbook', () => {
  const SHEETS = {
    January: [HEADER, ROWS[0]],
    February: [HEADER, ROWS[1]],
    Misspelt: [HEADER.with(0, 'Tikcet'), ROWS[0]],
  };

  test('gives every sheet that has the header, and warns of data that has none', async () => {
    const { records, messages } = await through(SALES, await workbook(SHEETS));
    expect([records, messages]).toEqual([RECORDS, expect.stringContaining('sheet "Misspelt"')]);
  });

  test('gives only the sheet that the layout names', async () => {
    const { records, codes } = await through(`${shipped('agency-sales')}sheet: february\n`, await workbook(SHEETS));
    expect([records, codes]).toEqual([[RECORDS[1]], []]);
  });

  test('has lost digits of a number that is longer than 15', async () => {
    const { messages } = await through(
      SALES,
      await workbook({ Sales: [HEADER, ROWS[0].with(0, ['1234567890123450000'])] }),
    );
    expect(messages).toMatch(/rounded ticket/);
  });

  test('that is damaged anywhere is refused or read whole', async () => {
    const bytes = await workbook({ Sales: [HEADER, ...ROWS] });
    for (let at = 0; at < bytes.length; at += 13) {
      const { status, records } = await through(SALES, Buffer.from(bytes).fill(bytes[at] ^ 0x55, at, at + 1));
      expect(records, `byte ${at}`).toEqual(status === 'quarantined' ? [] : RECORDS);
    }
  });
});

test('a table can be reconciled against a HOT', async () => {
  const { lines } = await reconcile('examples/layouts/agency-sales.csv', 'examples/week/bsp/2026-01-12.hot', {
    layouts: [SALES],
  });
  expect([...lines()].map(({ outcome }) => outcome).sort()).toEqual(['matched', 'matched', 'matched', 'not-due']);
});

test('rows are cut as csv-parse cuts them, wherever the input is cut', () => {
  const cell = fc.string({ unit: fc.constantFrom('a', ' ', ',', '"', '\n', '\r\n', ';'), maxLength: 5 });
  const rows = fc.array(fc.array(cell, { minLength: 2, maxLength: 4 }), { minLength: 1, maxLength: 5 });
  const property = fc.property(rows, fc.integer({ min: 1, max: 9 }), (table, size) => {
    const text = table
      .map((row) => row.map((one) => (/[",\n]/.test(one) ? `"${one.replaceAll('"', '""')}"` : one)).join(','))
      .join('\r\n');
    const found = [];
    const reader = splitRows(0, ',', ({ cells }) => found.push(cells));
    for (let at = 0; at < text.length; at += size) reader.write(text.slice(at, at + size));
    reader.end();
    expect(found).toEqual(csvParse(text, { relax_column_count: true, record_delimiter: '\r\n' }));
  });
  fc.assert(property, { seed: 20_260_115, numRuns: 500 });
});
