import { globSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { mod7 } from '../../shared/formats/kit/check-digits.ts';
import { release } from '../../shared/pipeline/operations.ts';
import { countDrop, countsSince, listDrops } from '../../shared/search/counts.ts';
import { find } from '../../shared/search/find.ts';
import { miscounted, salesHot, withoutTrailer } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();

const history = async ({ services }, text) =>
  (await find(services, text)).items.map(({ kind, subject, rejected }) => `${rejected ? 'rejected' : kind} ${subject}`);

const countsOf = async ({ services }) =>
  (await Array.fromAsync(countsSince(services, '2000')))
    .flatMap(({ counts }) => counts.map(({ status, files, transactions }) => `${status} ${files} ${transactions}`))
    .sort();

describe('the examples', () => {
  let pipeline;
  beforeAll(async () => {
    pipeline = await open({ without: ['settle'] });
    for (const path of globSync('examples/files/*')) await pipeline.drop(basename(path), readFileSync(path));
    await pipeline.settle();
  });

  test.each([
    ['999-2400000101', ['sale 9992400000101', 'sale 9998200000011']],
    [`999 2400000101 ${mod7('9992400000101')}`, ['sale 9992400000101', 'sale 9998200000011']],
    ['2400000101', ['sale 9992400000101', 'sale 9998200000011']],
    ['1252400000101', []],
    ['9992400000103', ['sale 9992400000102']],
    ['999-2400000102-03', ['sale 9992400000102']],
    [' m3xd8r', ['sale 9992400000102']],
    ['M3XD8R/1A', ['sale 9992400000102']],
    ['k7pq2m', ['passenger K7PQ2M', 'passenger K7PQ2M']],
    ['--', []],
  ])('%s finds %j', async (text, found) => expect(await history(pipeline, text)).toEqual(found));

  test.each([
    ['999 4120 0003', 'cargo-imp', 2],
    ['bguu 204418', 'x12', 2],
    ['BGUU-610244-3', 'edifact', 1],
    ['4410 09', 'spec2000', 1],
  ])('%s is found in %s', async (text, format, count) => {
    expect((await find(pipeline.services, text)).items.filter((hit) => hit.format === format)).toHaveLength(count);
  });
});

test("a ticket's history is in order, through its exchange, whatever the order of the files", async () => {
  const [first, second] = ['9992400000001', '9992400000777'];
  const pipeline = await open({ partners: [{ id: 'acme' }, { id: 'other' }] });
  const refund = { number: second, code: 'RFND', fare: -100, records: [['BKS45', { RTDN: second, RCPN: '1000' }]] };
  const exchange = { number: second, fare: 50, payments: [{ FPTP: 'EX', FPAC: `${first}${mod7(first)}1` }] };
  await pipeline.process('refund', hotOf([refund]), { partner: 'other' });
  await pipeline.process('exchange', hotOf([exchange], { FSQN: 1 }));
  await pipeline.process('sale', hotOf([{ number: first, fare: 100, locator: 'AB12CD' }], { FSQN: 2 }));
  for (const text of [first, second, 'ab12cd'])
    expect(await history(pipeline, text)).toEqual([`sale ${first}`, `exchange ${second}`, `refund ${second}`]);
});

test('a file of many parts fans out in one step, and doing every step twice changes nothing', async () => {
  const sent = [];
  const pipeline = await open({
    partSize: { bytes: 1e6, transactions: 20 },
    around(call, send) {
      if (call.by === 'index' && call.command === 'SendMessageBatch') sent.push(call.input.Entries.length);
      return send();
    },
  });
  const sales = Array.from({ length: 60 }, (_, i) => ({
    number: String(9_992_400_000_000 + i),
    fare: 100,
    locator: 'GROUP1',
  }));
  await pipeline.drop('group', hotOf(sales));
  while ((await pipeline.step('intake')) || (await pipeline.step('split')));
  await pipeline.step('index', { isRepeated: () => true });
  expect(sent).toEqual([3]);
  await pipeline.settle();

  const first = await find(pipeline.services, 'group1');
  const second = await find(pipeline.services, 'group1', { cursor: first.cursor });
  expect(first.items).toHaveLength(50);
  expect([...first.items, ...second.items].map(({ subject }) => subject)).toEqual(sales.map(({ number }) => number));
  expect(await countsOf(pipeline)).toEqual(['completed 1 60']);
});

test('a release moves a file between the counts and the lists, and indexes what it adds', async () => {
  const pipeline = await open();
  const { services } = pipeline;
  const listed = async (status) =>
    (await listDrops(services, { partner: 'acme', status })).items.map(({ name }) => name);
  const { file } = await pipeline.process('a', miscounted(salesHot(3)));
  await pipeline.process('b', withoutTrailer(salesHot(2, 2)));
  expect(await countsOf(pipeline)).toEqual(['partial 1 2', 'quarantined 1 0']);
  expect([await history(pipeline, '9992400010000'), await history(pipeline, '9992400020000')]).toEqual([
    ['rejected 9992400010000'],
    [],
  ]);

  await release(services, await services.drops.get(file.dropId), 'tester');
  await pipeline.settle();
  expect(await countsOf(pipeline)).toEqual(['completed 1 3', 'quarantined 1 0']);
  expect([await listed('completed'), await listed('partial'), await listed('quarantined')]).toEqual([['a'], [], ['b']]);
  expect(await history(pipeline, '9992400010000')).toEqual(['sale 9992400010000']);
});

test('each drop counts once, though counters race, repeat, and die after any call', async () => {
  let calls = 0;
  const pipeline = await open({
    without: ['index', 'settle'],
    async around(call, send) {
      const result = await send();
      if (call.by === 'index' && ++calls % 17 === 0) throw new Error('The answer was lost');
      return result;
    },
  });
  for (let n = 1; n <= 8; n++) await pipeline.process(`f${n}`, salesHot(n, n));
  const { items } = await pipeline.services.drops.list({});
  const count = (drop) => countDrop(pipeline.servicesOf('index'), drop).catch(() => count(drop));
  await Promise.all([...items, ...items].map(count));
  expect(await countsOf(pipeline)).toEqual(['completed 8 36']);
});
