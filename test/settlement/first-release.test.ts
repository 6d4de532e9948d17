import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decide } from '../../shared/settlement/exceptions.ts';
import { hot, refund, sale, VISA } from './files.ts';
import { ROUNDS, SALES } from './first-release.ts';
import { openWorld, readFile } from './memory.ts';
import { describeCall } from './support.ts';

const ITEMS = readFileSync('test/settlement/first-release.ndjson', 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const stored = (type, serial) =>
  ITEMS.find(({ request }) => request?.type === type && request.documents[0].endsWith(serial))?.request;
const described = (calls) => calls.map(describeCall).sort();
const open = async (world) =>
  (await world.exceptions()).map(({ number, code }) => `${number.slice(-3)} ${code}`).sort();

async function upgraded({ hasArchive = true } = {}) {
  const world = openWorld({ cards: 'hot' });
  for (const { pk, sk, ...item } of ITEMS) await world.services.table.put({ pk, sk }, item);
  for (const [id, content] of ROUNDS.flatMap(Object.entries))
    await world.publish(await readFile(content, { id }), { isOff: true });
  if (!hasArchive) for (const id of ['sales', 'exchanges']) world.services.archive.objects.delete(`normalized/${id}`);
  world.wait(60);
  return world;
}

async function afterFirstCutOff(options) {
  const world = await upgraded(options);
  await world.cutOff();
  return world;
}

test('calls without an answer are tried again as they were stored, and exceptions stay open', async () => {
  const world = await upgraded();
  const calls = await world.cutOff();
  expect(described(calls)).toEqual(['authorize 009 90.00', 'capture 009 90.00', 'cash 008 80.00']);
  expect(calls.find(({ type }) => type === 'cash')).toEqual(stored('cash', '008'));
  expect(calls.find(({ type }) => type === 'authorize').idempotencyKey).toBe(stored('authorize', '009').idempotencyKey);
  expect([await open(world), world.errors]).toEqual([['003 declined', '005 incomplete', '006 changed-amount'], []]);
});

test.each([true, false])('a repeat pays nothing again, and a dismissal stands (archive: %s)', async (hasArchive) => {
  const world = await afterFirstCutOff({ hasArchive });
  expect(
    await world.cutOff(
      hot(
        20,
        SALES.filter(({ serial }) => serial !== 6),
      ),
    ),
  ).toEqual([]);
  expect([await open(world), world.errors]).toEqual([['003 declined', '005 incomplete', '006 changed-amount'], []]);
});

test('its exceptions can be accepted under their old ids, before any cut-off', async () => {
  const world = await upgraded();
  for (const exception of await world.exceptions())
    expect(await decide(world.services, exception, 'accept', 'sam')).toBeUndefined();
  const calls = await world.cutOff();
  expect(described(calls).filter((text) => !/00[89]/.test(text))).toEqual([
    'authorize 003 30.00',
    'capture 003 30.00',
    'cash 005 50.00',
    'cash 006 65.00',
  ]);
  expect(calls.map(({ idempotencyKey }) => idempotencyKey)).not.toContain(stored('authorize', '003').idempotencyKey);
  expect(await open(world)).toEqual([]);
});

test('or dismissed, and are then never sent', async () => {
  const world = await upgraded();
  await world.decide('dismiss');
  expect([
    described(await world.cutOff(hot(20, SALES))).filter((text) => !/00[89]/.test(text)),
    await open(world),
  ]).toEqual([[], []]);
});

test('its captures are refunded over an exchange, less what it refunded itself', async () => {
  const world = await afterFirstCutOff();
  const calls = await world.cutOff(
    hot(21, [
      refund(11, 21, { [VISA]: 50_000 }),
      refund(7, 21, { [VISA]: 4001 }, { coupons: '2' }),
      refund(12, 21, { cash: 15_000 }),
    ]),
  );
  expect(calls.map(({ originalKey, amount }) => [originalKey, amount.amount])).toEqual([
    [stored('capture', '011').idempotencyKey, '100.00'],
    [stored('capture', '001').idempotencyKey, '400.00'],
  ]);
  // It kept nothing of an even exchange but the number, so a person must say what that ticket is worth.
  expect(
    (await world.exceptions()).filter(({ code }) => code === 'exceeds-capture').sort((a, b) => a.number - b.number),
  ).toMatchObject([
    { reason: expect.stringContaining('EUR 40.00'), canAccept: false },
    { number: expect.stringMatching(/012$/), canAccept: true },
  ]);
});

test('a number that it settled can come again, and a file that it settled can be corrected', async () => {
  const world = await afterFirstCutOff();
  await world.publish(hot(14, [SALES[0]]), { replaces: [{ fileId: 'sales', from: 0, to: 1 }] });
  expect(described(await world.cutOff(hot(22, [sale(20, 22, { cash: 2000 })])))).toEqual(['cash 020 20.00']);
  expect(await open(world)).toEqual(['002 withdrawn', '003 declined', '005 incomplete', '006 changed-amount']);
});
