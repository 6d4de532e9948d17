import { describe, expect, test } from 'vitest';
import { PartnerSettings } from '../../events/partner.ts';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { dismissItem, workList } from '../../shared/operator/work-list.ts';
import { release, retry } from '../../shared/pipeline/operations.ts';
import { loadReport } from '../../shared/pipeline/reports.ts';
import { openStored, STORED } from '../release/stored.ts';
import { interchange, miscounted, salesHot, withoutTrailer } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';
import { operating } from './support.ts';

const open = usePipeline();
const plain = async (options) => operating(await open({ without: ['index', 'settle'], ...options }));

test('the list is paged oldest first, its count is of all pages, and a dismissal goes on record', async () => {
  const stage = await plain();
  const { services } = stage;
  const { file } = await stage.process('real.hot', withoutTrailer(salesHot(2)));
  for (const name of ['junk-a', 'junk-b']) await stage.process(name, name);
  const first = await workList(services, { limit: 2 });
  expect(first).toMatchObject({ count: 3, items: [{ name: 'real.hot', dropId: file.dropId }, { name: 'junk-a' }] });

  await expect(dismissItem(services, file.dropId, 'sam', ' ')).rejects.toThrow('needs a note');
  await dismissItem(services, file.dropId.slice(0, 8), 'sam', 'Paid with 4111111111111111');
  expect(await workList(services, { limit: 2, cursor: first.cursor })).toMatchObject({
    count: 2,
    items: [{ name: 'junk-b' }],
    cursor: undefined,
  });
  const { status, timeline } = await stage.dropOf(file);
  expect([status, timeline.at(-1)]).toMatchObject([
    'quarantined',
    { action: 'dismiss', by: 'sam', note: expect.stringMatching(/^Paid with /) },
  ]);
  expect(timeline.at(-1).note).not.toContain('4111111111111111');
  await expect(dismissItem(services, file.dropId, 'sam', 'Again')).rejects.toThrow('not on the work list');

  await stage.operate(retry, file);
  expect(await stage.listed()).toEqual(['quarantined real.hot', 'quarantined junk-a', 'quarantined junk-b']);
  await stage.operate(release, file);
  expect(await stage.listed()).toEqual(['quarantined junk-a', 'quarantined junk-b']);
});

describe('an item closes by itself', () => {
  test("when its control numbers publish under any name, and not for the next day's file of the same name", async () => {
    const stage = await plain();
    const { file } = await stage.process('daily.hot', withoutTrailer(salesHot(2, 1)));
    await stage.process('daily.hot', salesHot(2, 2));
    expect(await stage.listed()).toEqual(['quarantined daily.hot']);
    await stage.process('resent.hot', salesHot(4, 1));
    expect([await stage.listed(), await stage.closedBy(file)]).toEqual([[], 'resent.hot']);
  });

  test('when its interchanges have all come, in several files or beside repeated ones', async () => {
    const stage = await plain();
    await stage.process('one', interchange(1));
    const { file } = await stage.process(
      'three',
      interchange(1) + interchange(2) + interchange(3).replace('UNZ+1', 'UNZ+7'),
    );
    await stage.process('two', interchange(1) + interchange(2));
    expect(await stage.listed()).toEqual(['quarantined three']);
    await stage.process('last', interchange(3));
    expect(await stage.closedBy(file)).toBe('last');
  });

  test('by name where it has no control numbers, unless the name is in regular use or half a day has passed', async () => {
    const stage = await plain({ versioned: true });
    const { file } = await stage.process('Sales.hot.gz', '');
    await stage.process('sales.hot', salesHot(1, 1));
    expect(await stage.closedBy(file)).toBe('sales.hot');
    await stage.process('sales.hot', '');
    await stage.process('sales.hot', salesHot(1, 2));
    for (const name of ['plain.hot', 'day_260114.hot']) await stage.process(name, '');
    stage.clock.ahead = 13 * 3_600_000;
    await stage.process('plain.hot', salesHot(1, 3));
    await stage.process('day_260114.hot', salesHot(1, 4));
    expect(await stage.listed()).toEqual(['quarantined sales.hot', 'quarantined plain.hot']);
  });

  test('not for the file that a refused correction was meant to correct, nor for a repeat of that', async () => {
    const stage = await plain();
    await stage.process('a', salesHot(2));
    await stage.process('fix', salesHot(3).replace(/^(BFT\d{10}AMS)00001/m, '$100007'));
    await stage.process('held', salesHot(1));
    await stage.process('a', salesHot(2));
    expect(await stage.listed()).toEqual(['quarantined fix', 'held held']);
  });

  test('when the rejected ticket comes in a new file, but not for its refund', async () => {
    const stage = await plain();
    const { file } = await stage.process('day', miscounted(salesHot(3)));
    const number = '9992400010000';
    await stage.process(
      'refund',
      hotOf([{ number, code: 'RFND', fare: -100, records: [['BKS45', { RTDN: number, RCPN: '1000' }]] }], { FSQN: 2 }),
    );
    expect(await stage.listed()).toEqual(['partial day']);
    await stage.process('rest', hotOf([{ number, fare: 10_000 }], { FSQN: 3 }));
    expect(await stage.closedBy(file)).toBe('rest');
  });

  test('when all of the missing numbers have come', async () => {
    const stage = await plain();
    for (const n of [1, 4]) await stage.process(`${n}`, salesHot(1, n));
    stage.clock.ahead = 61 * 60_000;
    await stage.sweep();
    await stage.process('3', salesHot(1, 3));
    expect(await stage.listed()).toEqual(['missing missing-iata-hot-2']);
    await stage.process('2', salesHot(1, 2));
    expect(await stage.listed()).toEqual([]);
  });

  test("when the overdue file comes late or is released, and not when the next day's comes", async () => {
    const stage = await plain({ versioned: true, partners: [] });
    const at = async (time) => {
      stage.clock.ahead = Date.parse(`2030-01-${time}:00Z`) - Date.now();
      await stage.sweep();
      await stage.settle();
      return (await stage.take()).files[0];
    };
    await at('01T01:00');
    await stage.services.partners.save(
      PartnerSettings.parse({ id: 'acme', expected: [{ format: 'iata-hot', by: '06:00' }] }),
    );
    const first = await at('01T07:00');
    expect(await stage.receipt(first)).toMatch(
      /^Due: +2030-01-01T06:00.*by 06:00 UTC on 2030-01-01, and none was accepted/s,
    );
    await at('02T05:00');
    const refused = (await stage.process('second', withoutTrailer(salesHot(1, 2)))).file;
    const second = await at('02T07:00');
    const third = await at('03T07:00');
    await at('03T22:00');
    await stage.process('third', salesHot(1, 3));
    await stage.operate(release, refused);
    expect(await Promise.all([first, second, third].map(stage.closedBy))).toEqual([undefined, 'second', 'third']);
  });

  test('when the whole file has overtaken it', async () => {
    const stage = await plain();
    await stage.drop('cut', withoutTrailer(salesHot(2)));
    await stage.step('register');
    const slow = await stage.messagesOf(stage.config.queues.intake.url);
    await stage.process('whole', salesHot(4));
    await stage.send('intake', slow[0]);
    await stage.settle();
    expect(await stage.closedBy((await stage.take()).files[0])).toBe('whole');
  });
});

test("the first release's drops and exceptions are listed, and can be dismissed", async () => {
  const stage = operating(await openStored(open));
  const { items, count } = await workList(stage.services);
  expect(items.map(({ name, number }) => name ?? number).sort()).toEqual([
    '9992400000602',
    'held.hot',
    'partial.hot',
    'quarantined.hot',
  ]);
  expect(count).toBe(4);
  for (const { id } of items) await dismissItem(stage.services, id, 'sam', 'Known');
  expect([await stage.listed(), await stage.exceptions()]).toEqual([[], []]);
  expect((await stage.services.drops.list({ status: 'held' })).items).toMatchObject([{ dropId: STORED.drops.held }]);
});

test('a drop of the first release whose file has come since is closed when the list is first read', async () => {
  const stage = operating(await openStored(open));
  const fragment = { dropId: STORED.drops.quarantined };
  const [{ sequence }] = (await loadReport(stage.services, await stage.dropOf(fragment))).envelopes;
  // The stored drops may be dated later than today.
  await stage.services.drops.change(fragment.dropId, () => ({ arrivedAt: '2026-01-01T00:00:00.000Z' }));
  await stage.process('whole.hot', salesHot(3, sequence.number), { partner: 'borealis' });
  expect([await stage.listed(), await stage.closedBy(fragment)]).toEqual([
    expect.not.arrayContaining(['quarantined quarantined.hot']),
    'whole.hot',
  ]);
});
