import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { interlineCargo, LAYOUT_SAMPLES, placed } from '../../../examples/sources/layouts.ts';
import { loadLayout } from '../../../shared/library/index.ts';
import { conformance, readChopped, toEbcdic } from '../../support/conformance.ts';
import { salesHot } from '../../support/files.ts';
import { read } from '../../support/read.ts';
import { shipped, single, through } from './support.ts';

const BATCHES = await loadLayout(`
id: batches
framing: lines
sniff: { 1: H }
tag: 1
common: { line: 2-3 int }
records:
  head: { tag: H, opens: file, fields: { reference: 4-7 }, identity: "{reference}" }
  batch: { tag: B, opens: batch, fields: { currency: 4-6, items: 7 int } }
  charge: { tag: C, fields: { code: 4, amount: 5-9 decimal 2, card: { at: 10-25, mask: card }, pin: { at: 26-29, mask: drop } } }
  note: { tag: N, attach: true, fields: { text: 4- } }
  filler: { tag: T99, ignore: true }
  batchEnd: { tag: E, closes: batch, fields: { debits: 4-8 decimal 2 } }
  tail: { tag: T, closes: file, fields: { reference: 4-7, hash: 8-9 decimal 2, records: 10-11 int } }
checks:
  - sequence: line
  - { field: batch.items, count: charge }
  - { field: batchEnd.debits, sum: charge.amount, where: { code: D } }
  - { field: tail.hash, sum: charge.amount, modulo: 1 }
  - { field: tail.records, count: all }
  - { field: tail.reference, equals: head.reference }
transactions:
  charge:
    type: document
    record:
      kind: sale
      number: "999240000010{line}"
      total: { amount: "{amount}", currency: "{batch.currency}" }
      payments: [{ method: card, amount: { amount: "{amount}", currency: "{batch.currency}" }, card.number: "{card}" }]
      remarks: { each: note, value: "{text}" }
`);
const CARD = '4000123412341235';
const LINES = [
  'H01R001',
  'B02EUR2',
  `C03D01075${CARD}7391`,
  `N04AGAIN ${CARD}`,
  'C05C00250',
  'E0601075',
  'B07USD1',
  'C08D00100',
  'E0900100',
  'T10R0012510',
  'T9999',
];
const FILE = `${LINES.join('\n')}\n`;

conformance('a layout of lines', {
  format: 'layout',
  options: { layouts: [BATCHES] },
  text: FILE.replace(`N04AGAIN ${CARD}`, 'N04CAFÉ').replace(CARD, '4111111111111111').replace('T9999\n', ''),
  secrets: ['4111111111111111'],
});
conformance('a layout of one length', {
  format: 'layout',
  options: { layouts: [await loadLayout(shipped('interline-cargo'))] },
  text: interlineCargo([[1_250_500, -310_000]]),
});

test('records get their headers and what is attached, and show no more than their masks allow', async () => {
  const { report, records, events } = await through(BATCHES, FILE);
  expect([report.issues, report.totals]).toEqual([
    [],
    [
      { amount: '13.25', currency: 'EUR' },
      { amount: '1.00', currency: 'USD' },
    ],
  ]);
  expect(records[0]).toMatchObject({
    key: 'issue/9992400000103',
    remarks: ['AGAIN 400012******1235'],
    payments: [{ card: { number: '400012******1235' } }],
  });
  expect(events[0].data.fields.map(({ tag }) => tag)).toEqual(['head', 'batch', 'charge', 'note']);
  expect(events[0].data.origin).toEqual({ offset: 16, length: 30 + 26 });
  expect(JSON.stringify(events)).not.toMatch(/7391|123412341235/);
});

test.each([
  ['a changed amount', 'C08D00100', 'C08D00200', ['control-total']],
  ['a changed amount that only the hash total covers', 'C05C00250', 'C05C00251', ['control-total']],
  ['a lost record', 'C05C00250\n', '', ['sequence-number', 'record-count', 'control-total']],
  ['another reference', 'T10R001', 'T10R002', ['control-reference']],
  ['a batch without its trailer', 'E0601075', 'N06', ['missing-trailer']],
  ['a transaction after the end', 'T9999', 'C11D00100', ['missing-header']],
  ['an unknown tag', 'T9999', 'X', ['unknown-record']],
])('%s quarantines the file', async (_name, from, to, expected) => {
  const { status, report } = await through(BATCHES, FILE.replace(from, to));
  const codes = report.issues.flatMap(({ severity, code }) => (severity === 'error' ? code : []));
  expect([status, [...new Set(codes)]]).toEqual(['quarantined', expected]);
});

test('two files in one each have their totals and their sequence', async () => {
  expect((await through(BATCHES, FILE + FILE.replaceAll('R001', 'R002'))).report).toMatchObject({
    issues: [],
    transactions: 6,
  });
});

test("a transaction's own total is checked against what is attached to it", async () => {
  const layout = {
    ...single('lines', {}, { separator: ';', tag: 1, checks: [{ field: 'row.total', sum: 'item.price' }] }),
    records: {
      row: { tag: 'H', fields: { total: '2 decimal' } },
      item: { tag: 'D', attach: true, fields: { price: '2 decimal' } },
    },
  };
  const { status, values, codes } = await through(layout, 'H;3.50\nD;1\nD;2.5\nH;9\nD;8\n');
  expect([status, values, codes]).toEqual(['partial', [{ total: '3.50' }], ['control-total']]);
});

describe('types', () => {
  test.each([
    ['int', '00042', '42'],
    ['int', '  -42', '-42'],
    ['decimal 2', '00005', '0.05'],
    ['decimal 3', '1234-', '-1.234'],
    ['decimal', '1.234', '1.234'],
    ['decimal', '12,50', '12.50'],
    ['overpunch 2', '0123D', '12.34'],
    ['overpunch 2', '0123}', '-12.30'],
    ['overpunch 2', '0000}', '0.00'],
    ['decimal 2', '12345678901234567', '123456789012345.67'],
    ['date DDMMMYY', '29FEB28', '2028-02-29'],
    ['date YYYYMMDDhhmm', '202601140930', '2026-01-14T09:30:00'],
    ['date DDMM', '1401', '--01-14'],
    ['date YYMMDD', '000000', undefined],
    ['time', '0930', '09:30:00'],
    ['int', '     ', undefined],
  ])('%s reads "%s" as %s', async (type, text, value) => {
    const { values, codes } = await through(single('lines', { value: `2-${text.length + 1} ${type}` }), `x${text}x\n`);
    expect([values[0].value, codes]).toEqual([value, []]);
  });

  test.each([
    ['decimal 2', 'x123\n'],
    ['decimal 2', 'x123  x\n'],
    ['int', 'x1 2 3x\n'],
    ['overpunch 2', 'x0123Zx\n'],
    ['decimal', 'x1,234x\n'],
  ])('%s never guesses at %j', async (type, line) => {
    const { records, codes } = await through(single('lines', { value: `2-6 ${type}` }), line, { lenient: true });
    expect([records, codes]).toEqual([[], ['unreadable-number']]);
  });

  test('a sign that is neither positive nor negative rejects', async () => {
    const layout = single('lines', { value: { at: '1-2', type: 'int', signAt: 3, negative: 'M', positive: 'P' } });
    const { values, codes } = await through(layout, '12P\n12M\n12X\n');
    expect([values, codes]).toEqual([[{ value: '12' }, { value: '-12' }], ['unreadable-number']]);
  });
});

describe('framing', () => {
  const NAMES = single({ length: 8 }, { name: '1-5', count: '6-8 int' });
  const VALUES = [
    { name: 'JÖRG', count: '1' },
    { name: 'ADA', count: '25' },
  ];
  const TEXT = 'JÖRG 001\nADA  025\n';

  test.each([
    ['no line ends', {}, Buffer.from(TEXT.replaceAll('\n', ''), 'latin1')],
    ['UTF-8 that counts characters', {}, TEXT],
    ['EBCDIC that is not named', {}, toEbcdic(TEXT.replaceAll('\n', ''), '037')],
    ['a German mainframe', { encoding: 'ibm273' }, toEbcdic(TEXT, '273')],
    ["that mainframe's file after a transfer has converted it", { encoding: 'ibm273' }, Buffer.from(TEXT, 'latin1')],
    ['a DOS code page', { encoding: 'cp850' }, iconv.encode(TEXT, 'cp850')],
  ])('%s', async (_name, settings, file) => {
    expect(await through({ ...NAMES, ...settings }, file)).toMatchObject({ values: VALUES, codes: [] });
  });

  test('positions count bytes in a code page with wide letters', async () => {
    expect(
      (await through({ ...NAMES, encoding: 'shift_jis' }, iconv.encode('星野 001\n', 'shift_jis'))).values,
    ).toEqual([{ name: '星野', count: '1' }]);
  });

  test.each([
    ['ADA  025ADA  025ADA', 'cut-off-record'],
    ['ADA  025\nADA', 'cut-off-record'],
    ['ADA  025\nADA  0251\n', 'record-length'],
  ])('%j is refused', async (file, code) => {
    expect(await through(NAMES, file)).toMatchObject({ status: 'quarantined', codes: [code] });
  });

  // The bytes of these amounts are also line ends, a byte-order mark's, and Ctrl-Z.
  const PACKED = ['15250d', '00000a', '85251a'].map((hex) =>
    Buffer.concat([toEbcdic('AB', '037'), Buffer.from(hex, 'hex')]),
  );
  const AMOUNTS = ['-152.50', '0.00', '852.51'].map((amount) => ({ name: 'AB', amount }));
  const packed = (framing) => single(framing, { name: '1-2', amount: '3-5 packed 2' }, { encoding: 'ibm037' });

  test.each([[[]], [[0x15]], [[0x0d, 0x25]]])(
    'packed numbers are read before translation, with the line end %j',
    async (end) => {
      expect(
        (await through(packed({ length: 5 }), Buffer.concat(PACKED.flatMap((record) => [record, Buffer.from(end)]))))
          .values,
      ).toEqual(AMOUNTS);
    },
  );

  const described = (word) => (bytes) => Buffer.concat([Buffer.from(word(bytes.length)), bytes]);
  const usual = described((length) => [0, length + 4, 0, 0]);
  test.each([
    ['big-endian', PACKED.map(usual)],
    ['that do not count themselves', PACKED.map(described((length) => [0, length, 0, 0]))],
    ['little-endian', PACKED.map(described((length) => [0, 0, length, 0]))],
    ['in blocks', [PACKED.slice(0, 2), PACKED.slice(2)].map((block) => usual(Buffer.concat(block.map(usual))))],
  ])('descriptor words %s', async (_name, records) => {
    const [file, layout] = [Buffer.concat(records), await loadLayout(packed('rdw'))];
    expect((await through(layout, file)).values).toEqual(AMOUNTS);
    const { output } = await readChopped(file, [3], { bytes: 1, transactions: 1 }, { layouts: [layout] });
    expect(JSON.parse(output).events.map(({ data }) => data.record.values)).toEqual(AMOUNTS);
    expect((await through(layout, file.subarray(0, -1))).status).toBe('quarantined');
  });
});

describe('recognition', () => {
  const ANY = single('lines', { text: '1-' });

  test('built-in formats come first, then the layout with a sniff, then one that fits any file', async () => {
    const layoutOf = async (file) => (await read(file, { layouts: [ANY, BATCHES] })).report.file;
    expect(await Promise.all([salesHot(1), FILE, 'other\n'].map(layoutOf))).toMatchObject([
      { format: 'iata-hot' },
      { layout: 'batches' },
      { layout: 'one' },
    ]);
  });

  test('two that fit equally well are no guess', async () => {
    const { report } = await read('other\n', { layouts: [ANY, { ...ANY, id: 'two' }] });
    expect([report.status, report.issues[0].message]).toEqual([
      'quarantined',
      expect.stringContaining('both the layouts one and two'),
    ]);
  });
});

describe('the shipped layouts', () => {
  test('an interline invoice gives its waybills and memos', async () => {
    const { records, codes } = await through(shipped('interline-cargo'), LAYOUT_SAMPLES['interline-cargo.dat']);
    expect([codes, records.map(({ charges, type }) => charges?.[0].amount.amount ?? type)]).toEqual([
      [],
      ['1250.500', '310.000', 'creditMemo', '5.250', 'creditMemo'],
    ]);
    expect(records[0]).toMatchObject({
      number: '999-41200003',
      origin: { code: 'AMS' },
      dates: [{ time: '2026-01-12' }],
      references: [{ value: 'ZZ26011' }],
    });
  });

  test('a leg of a schedule is a voyage, also without a last day', async () => {
    const { records, codes } = await through(shipped('ssim'), LAYOUT_SAMPLES['ssim.txt'].replace('24OCT26', '00XXX00'));
    expect([codes, records.map(({ number, dates }) => [number, dates[0].until])]).toEqual([
      [],
      [
        ['ZZ101', undefined],
        ['ZZ102', '2026-10-24'],
        ['ZZ2204', '2026-10-24'],
      ],
    ]);
    expect((await through(shipped('ssim'), placed(200, { 1: '1AIRLINE' }))).messages).toMatch(
      /layout ssim: its first record does not have/,
    );
  });
});
