// Reads public files through the layouts in .ci/layouts/ and examples/layouts/. The answers were worked out from the files.
import { deepStrictEqual as same } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { shortest, sumDecimals } from '../shared/formats/kit/money.ts';
import { type LayoutInput, parse, type Report, type TransactionEvent } from '../shared/library/index.ts';

const folder = process.argv[2] ?? '';
const bytesOf = (name: string): Buffer => readFileSync(join(folder, 'files', name));
const ours = (name: string): string => `.ci/layouts/${name}.yaml`;

async function read(layout: LayoutInput, file: string | Buffer, tolerate: string[] = []) {
  const [events, reports]: [TransactionEvent[], Report[]] = [[], []];
  const options = { layouts: [layout], tolerate, onReport: (report: Report) => void reports.push(report) };
  for await (const event of parse(typeof file === 'string' ? bytesOf(file) : file, options)) events.push(event);
  const values = events.map(
    ({ data }) => data.fields.find(({ tag }) => tag === data.messageType)?.values as Record<string, string>,
  );
  const { status, issues } = reports[0] as Report;
  return { events, values, outcome: [status, events.length, ...new Set(issues.map(({ code }) => code))] };
}

const sumOf = (rows: Record<string, string>[]): string => shortest(sumDecimals(rows.map(({ amount = '' }) => amount)));

const invoices = bytesOf('CIDECT-11720111201.DAT').toString('latin1');
for (const layout of [join(folder, 'sis-cargo.yaml'), 'examples/layouts/interline-cargo.yaml']) {
  const without = (record: RegExp) => read(layout, Buffer.from(invoices.replace(record, ''), 'latin1'));
  const { outcome, events } = await without(/^$/);
  same([outcome, events.filter(({ type }) => type === 'hotdrop.consignment.v1').length], [['completed', 21], 7]);
  same((await without(/^CBD\d{8}25.*\r\n/m)).outcome, ['quarantined', 0, 'sequence-number', 'record-count']);
  same((await without(/^CBD\d{8}75.*\r\n/m)).outcome, ['quarantined', 0, 'missing-trailer']);
}

const sales = await read(
  join(folder, 'agency-sales.yaml'),
  Buffer.from('Currency;Total;Ticket;Passenger;Issue date\nEUR;1.234,50;9992400000101;A/B;14.01.2026\n'),
);
same([sales.outcome, sales.values[0]?.amount, sales.values[0]?.issued], [['completed', 1], '1234.50', '2026-01-14']);

const waybills = await read(ours('waybill-list'), 'CAWBLST-AC1PNOVSK2.CSV');
same(
  [waybills.outcome, sumOf(waybills.values), waybills.values[1]?.issued],
  [['completed', 7], '23856.5', '2011-10-16'],
);

const list = await read(ours('invoice-list'), 'PRINVF-014111201.CSV');
same([list.outcome, list.values[5]], [['completed', 6], { airline: '014', amount: '-3000' }]);

for (const [sheet, column, rows] of [
  ['Mockup Scope', 'Airline HOT', 2],
  ['Typical Transactions', 'Doc', 8],
  ['Output Index', 'Report ID', 14],
] as const) {
  const layout = {
    id: 'sheet',
    framing: 'table',
    sheet,
    records: { row: { fields: { cell: column } } },
    transactions: { row: { type: 'message' } },
  };
  same((await read(layout, 'mockup-list.xlsx')).outcome, ['completed', rows - 1]);
}

const SSIM = 'examples/layouts/ssim.yaml';
same((await read(SSIM, 'sample.ssim')).outcome, ['quarantined', 0, 'sequence-number']);
same((await read(SSIM, 'sample.ssim', ['sequence-number'])).outcome, ['completed', 514, 'sequence-number']);
same((await read(SSIM, 'sample_with_duplicates.ssim', ['sequence-number'])).outcome, [
  'quarantined',
  0,
  'control-reference',
]);

const entries = await read(ours('nacha'), 'web-debit.ach');
const sumOfCode = (wanted: string): string => sumOf(entries.values.filter(({ code }) => code === wanted));
same([entries.outcome, sumOfCode('27'), sumOfCode('22')], [['completed', 6], '150', '268.2']);
const short = await read(ours('nacha'), 'short-line.ach');
same([short.outcome, sumOf(short.values)], [['completed', 1], '1000000']);
same((await read(ours('nacha'), 'adv-noFileControl.ach')).outcome, ['quarantined', 0, 'missing-trailer']);

const [text, mainframe] = [
  await read(ours('card-day'), 'dailytran.txt'),
  await read(ours('card-day'), 'dailytran.ebcdic'),
];
same(mainframe.values, text.values);
same(
  [text.outcome, text.values.filter(({ amount }) => amount?.startsWith('-')).length, sumOf(text.values)],
  [['completed', 300], 50, '104801.54'],
);
const output = JSON.stringify([text.events, mainframe.events]);
const cards = bytesOf('dailytran.txt')
  .toString()
  .trimEnd()
  .split('\n')
  .map((line) => line.slice(262, 278));
same([cards.length, cards.filter((card) => output.includes(card))], [300, []]);

const parcels = await read(ours('field-lines'), 'header-footer.txt');
const expected = (name: string) =>
  JSON.parse(String(bytesOf(`${name}.expected.json`))).map(
    (one: { TransformedRecord: object }) => one.TransformedRecord,
  );
same(
  [parcels.outcome, parcels.events.map(({ subject }) => subject)],
  [['completed', 4], expected('header-footer').map((one: Record<string, string>) => one.tracking_number)],
);

const wires = await read(ours('header-and-details'), 'nested.csv');
same(
  JSON.parse(JSON.stringify(wires.events.map(({ data }) => data.record))),
  expected('nested').map((wire: { wire_number: string; wire_time: string; items: { id: string }[] }) => ({
    number: wire.wire_number,
    dates: [{ type: 'wire', time: wire.wire_time }],
    references: wire.items.map(({ id }) => ({ type: 'item', value: id })),
  })),
);

console.log('Every public file gives its right answer through a layout.');
