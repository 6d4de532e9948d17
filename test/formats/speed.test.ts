// The short cuts that make reading fast must not change what is read. Nothing here is timed.
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { x12Segments, x12Set } from '../../examples/sources/edi/edi-writer.ts';
import { couponsOfRows } from '../../shared/formats/dish/hot/coupons.ts';
import { LAYOUTS } from '../../shared/formats/dish/hot/layouts.ts';
import { knownCardsMask } from '../../shared/formats/kit/cards.ts';
import { defineLayout, RowValues, valuesOf } from '../../shared/formats/kit/fixed-width.ts';
import { addToTotals, RunningTotals } from '../../shared/formats/kit/money.ts';
import { NamedValues } from '../../shared/formats/kit/named-values.ts';
import { openFiles } from '../../shared/library/files.ts';
import { parse } from '../../shared/library/index.ts';
import { checkFile } from '../../shared/reading/check.ts';
import { createJsonLines } from '../../shared/reading/json/lines.ts';
import { bufferSource } from '../../shared/reading/source.ts';
import { read } from '../support/read.ts';

function expectLines(values, expected = values) {
  const lines = createJsonLines();
  for (const value of values) lines.add(value);
  expect(lines.take().toString()).toBe(expected.map((value) => `${JSON.stringify(value)}\n`).join(''));
}

test('JSON lines are those of JSON.stringify, also where objects come again', () => {
  const value = fc.oneof(fc.jsonValue({ stringUnit: 'binary' }), fc.constantFrom(undefined, Number.NaN, -0, '\ud800"'));
  const property = fc.property(value, value, (a, b) =>
    expectLines([
      { a, b },
      { a, b: [a, b] },
      { b: [b, b], a },
      { a: b, b: [b, a] },
      { a, b },
    ]),
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('JSON lines may outgrow their buffer in the middle of a value', () => {
  const shared = { name: 'Müller' };
  for (let spare = 0; spare < 70; spare += 3)
    expectLines([
      { text: 'x'.repeat(512 * 1024 - 70 + spare), shared },
      { text: 'é', shared },
      { n: 12.5, shared },
    ]);
});

test('JSON lines keep every name: long ones, odd ones, and more than are remembered', () => {
  const odd = ['', ' ', 'a"b', 'é', '\x7f', ...Array.from({ length: 30 }, (_, length) => 'n'.repeat(length + 1))];
  const many = Array.from({ length: 5000 }, (_, i) => `name${i}`);
  const objects = [odd, many, odd.toReversed(), many].map((names) =>
    Object.fromEntries(names.map((name) => [name, 1])),
  );
  expectLines(objects);
});

test.each(readdirSync('examples/files'))('no event of %s changes once it is out', async (name) => {
  const [events, written] = [[], []];
  for await (const event of parse(`examples/files/${name}`)) {
    events.push(event);
    written.push(JSON.stringify(event));
  }
  expect(events.map((event) => JSON.stringify(event))).toEqual(written);
  expectLines(events);
  const lines = createJsonLines();
  for (const event of events) lines.addEvent(event);
  expect(lines.take().toString()).toBe(written.map((line) => `${line}\n`).join(''));
});

test('events written as events are those of JSON.stringify, from file to file and after lines were taken', async () => {
  const lines = createJsonLines();
  for (const names of [['daily.hot', 'rail-322.x12', 'daily.hot'], ['daily.hot']]) {
    const events = [];
    for (const name of names) for await (const event of parse(`examples/files/${name}`)) events.push(event);
    for (const event of events) lines.addEvent(event);
    expect(lines.take().toString()).toBe(events.map((event) => `${JSON.stringify(event)}\n`).join(''));
  }
});

test('rows written straight to JSON read as their values do', () => {
  const name = fc.constantFrom('A', 'B', 'secret', 'longerName', 'a name that is spelt out', '7');
  const spec = fc.record({ name, length: fc.integer({ min: 1, max: 12 }) });
  const specs = fc.array(
    spec.map((each) => ({ ...each, kind: each.name === 'secret' ? 'secret' : 'text' })),
    { minLength: 1 },
  );
  const plain = fc.string({ unit: fc.constantFrom(' ', '     ', 'X', '42') });
  const text = fc.oneof(plain, plain, fc.string({ unit: fc.constantFrom(' ', 'X', '"', '\\', '\t', 'é', '€') }));
  const property = fc.property(specs, fc.array(text), (fields, texts) => {
    const layout = defineLayout(
      'ROW',
      fields.reduce((sum, { length }) => sum + length, 0),
      fields,
    );
    const rows = texts.map((each) => ({ layout, text: each }));
    expectLines(
      rows.map((row) => ({ values: new RowValues(row) })),
      rows.map((row) => ({ values: valuesOf(row) })),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a row may come at the very end of the buffer', () => {
  const row = { layout: defineLayout('ROW', 4, [{ name: 'A', length: 4, kind: 'code' }]), text: 'ABCD' };
  for (let spare = 0; spare < 70; spare++) {
    const text = 'x'.repeat(512 * 1024 - 70 + spare);
    expectLines([{ text, values: new RowValues(row) }], [{ text, values: { A: 'ABCD' } }]);
  }
});

test.each(readdirSync('examples/files'))('the command and the library give the same events for %s', async (name) => {
  const [events, forJson] = [[], []];
  for await (const { runs } of openFiles(`examples/files/${name}`)) {
    for await (const run of runs()) events.push(...run);
    for await (const run of runs({ isForJson: true })) forJson.push(...run);
  }
  expect(events.length).toBeGreaterThan(0);
  expectLines(forJson, events);
});

test('a warning reaches its event when the parts around it skip their checks', async () => {
  const sales = [1, 2, 3, 4, 5].map((n) => ({
    number: `999240000030${n}`,
    fare: 100,
    code: n === 3 ? 'ZZZZ' : 'TKTT',
  }));
  const { events } = await read(hotOf(sales), { partSize: { bytes: 1, transactions: 1 } });
  expect(events.map(({ data }) => data.issues.map(({ code }) => code))).toEqual([[], [], ['unknown-code'], [], []]);
});

test('a long message ends the part in which it begins, and no later one', async () => {
  const units = Array.from({ length: 400 }, (_, i) => `N7*ABCD*${100_000 + i}`);
  const bytes = Buffer.from(`${['ST*322*0001', ...units, 'SE*402*0001'].join('~')}~`);
  const partSize = { bytes: 1e6, transactions: 1e6, heldBytes: 160 };
  const { parts } = await checkFile(bufferSource(bytes), 'local', undefined, { partSize });
  // The header has 12 bytes and a unit 15, so the eleventh unit is the first to start past byte 160.
  expect(parts.map(({ start, transactions }) => [start, transactions])).toEqual([
    [0, 10],
    [162, 390],
  ]);
});

test('joining coupons looks at each record a fixed number of times', () => {
  function looksAt(count) {
    let looks = 0;
    const rows = Array.from({ length: count }, (_, i) => ({
      text: `${' '.repeat(25)}${9_992_400_000_000 + i}  1`.padEnd(136),
      get layout() {
        looks++;
        return LAYOUTS['230'].get(i % 2 === 0 ? 'BKI63' : 'BKI62');
      },
    }));
    expect(couponsOfRows(rows, undefined, 'EUR2')).toHaveLength(count / 2);
    return looks;
  }
  expect(looksAt(2000)).toBeLessThanOrEqual(11 * looksAt(200));
});

test('among very many known cards, each is masked without a search through all', () => {
  let looks = 0;
  const cards = Array.from({ length: 500 }, (_, i) => String(100_200_300_400_000 + i));
  const mask = knownCardsMask(new Proxy(cards, { get: (list, key) => ++looks && list[key] }));
  looks = 0;
  expect(mask('PAID 100200300400499/100200300400500')).toBe('PAID 100200*****0499/100200300400500');
  expect(looks).toBe(0);
});

test('totals stay exact past the digits of a double', () => {
  const totals = new Map();
  for (const amount of ['999999999999.99', '0.01', '-0.02', '90000000000000.01', '0.01', '0.005'])
    addToTotals(totals, { amount, currency: 'EUR' });
  expect(totals.get('EUR')).toBe('91000000000000.005');
});

test('totals that are added up in batches are exact, and keep their currencies apart', () => {
  const totals = new RunningTotals([{ amount: '90000000000000.01', currency: 'EUR' }]);
  for (let i = 0; i < 1000; i++) {
    totals.add({ amount: '0.07', currency: 'EUR' });
    totals.add({ amount: i === 500 ? '-0.125' : '3', currency: 'KWD' });
  }
  expect(totals.list()).toEqual([
    { amount: '90000000000070.01', currency: 'EUR' },
    { amount: '2996.875', currency: 'KWD' },
  ]);
});

test('named values written straight to JSON leave out what is empty', () => {
  const names = ['first', 'a-name-that-is-too-long-to-be-a-key', 'last'];
  const value = fc.oneof(fc.constantFrom(undefined, null, ''), fc.string({ unit: 'binary' }));
  const property = fc.property(fc.array(fc.tuple(value, value, value)), (rows) =>
    expectLines(
      rows.map((values) => ({ values: new NamedValues(names, values) })),
      rows.map((values) => ({ values: Object.fromEntries(names.map((name, i) => [name, values[i] || undefined])) })),
    ),
  );
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each(['13/02/2026', '13.2.26', '13. 2. 2026', '13.\u00a02.\u00a02026', '13-02-2026 09:30'])(
  'the order of day and month is found in %s, wherever that stands in a long table',
  async (shown) => {
    const row = (date) => `9992400000001,Sale,${date},ADEYEMI/FOLA,10.00,EUR\n`;
    const top = `Ticket,Type,Issue date,Passenger,Total,Currency\n${row('2026-01-10').repeat(1400)}`;
    // The last two rows move over the place where the search cuts the file.
    for (let gap = 0; gap < 12; gap += 3) {
      const filled = top.padEnd(80 * 1024 - row('').indexOf(',,') - gap, '\n');
      const text = filled + row(shown) + row('03/04/2026');
      const { records } = await read(Buffer.from(text), { layouts: ['examples/layouts/agency-sales.yaml'] });
      expect(records.slice(-2).map(({ issueDate }) => issueDate.slice(0, 10))).toEqual(['2026-02-13', '2026-04-03']);
    }
  },
);

test('each warning of an EDI file reaches its event, whichever other checks its part skips', async () => {
  const set = (n, ...segments) => x12Set('322', n, ['Q5*I*20260110*1000*LT', ...segments]);
  const sets = [
    set(1, 'N7*BGUU*100000', 'V1*1234560', 'R4*5'),
    set(2, 'N7*BGUU*100000', 'R4*5'),
    set(3, 'N7*BGUU*100000', 'R4*5', 'DTM*152*20260231'),
  ];
  const text = [...x12Segments(sets)].map((segment) => `${segment}~`).join('');
  for (const transactions of [1, 3]) {
    const { events } = await read(text, { partSize: { bytes: 1e6, transactions } });
    expect(events.map(({ data }) => data.issues.map(({ code }) => code))).toEqual([
      ['check-digit'],
      [],
      ['unreadable-date'],
    ]);
  }
});
