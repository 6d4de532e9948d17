import { expect, test } from 'vitest';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { csiOfDay, DAY_ONE, DAY_TWO } from '../../examples/sources/dish/settlement.ts';
import { cutOff } from '../../shared/settlement/cut-off.ts';
import { cutOffStateOf } from '../../shared/settlement/schedule.ts';
import { usePipeline } from '../support/pipeline.ts';
import { describeCall, openSettlement } from './support.ts';

// `npm run test:faults` runs every schedule. Otherwise an even sample of them runs.
const IS_FULL = process.env.FAULTS === 'all';
const open = usePipeline();

const FILES = [
  csiOfDay('260202', [DAY_ONE[0], DAY_ONE[2], DAY_TWO[0], DAY_TWO[2]]),
  hotOf([{ number: '9992400000701', fare: 10_000, passenger: 'NOVAK/IVA MS', legs: [['AMS', 'PRG']] }]),
];
const SALES = ['authorize 501+503 620.00', 'capture 501 360.00', 'capture 503 260.00', 'cash 701 100.00'];
const REFUNDS = ['credit 877 155.00', 'refund 503 200.00'];

async function expectEachOnce(stage) {
  const calls = stage.accepted.map(describeCall);
  expect(calls.toSorted()).toEqual([...SALES, ...REFUNDS]);
  expect(calls.indexOf('refund 503 200.00')).toBeGreaterThan(calls.indexOf('capture 503 260.00'));
  expect(await stage.exceptions()).toEqual([]);
  const { requested, finished } = await cutOffStateOf(stage.services, 'acme');
  expect(finished).toBe(requested);
  const reports = await Promise.all(
    (await stage.keys('dropBucket', 'outbox/acme/settlement-')).map((key) => stage.services.dropBucket.get(key)),
  );
  expect(reports.join('').match(/"accepted"/g), 'each call is reported once').toHaveLength(6);
}

/** Runs the story with a gateway that hangs up on its first answers, and with the function's nth AWS call failing. */
async function play(failing, when, gatewayFaults) {
  let count = 0;
  async function around({ by }, send) {
    if (by !== 'settle' || ++count !== failing) return send();
    if (when === 'after') (await send().catch(() => {}))?.output?.Body?.destroy();
    throw new Error('Injected');
  }
  const stage = await openSettlement(open, {}, { around });
  await stage.tell('PUT', '/sandbox/faults', gatewayFaults);
  await stage.cutOff(...FILES);
  while ((await stage.tick()).queued > 0) await stage.settle();
  await expectEachOnce(stage);
  return count;
}

test('each call takes effect once, wherever the function fails and whichever response is dropped', {
  timeout: 1_800_000,
}, async () => {
  const steps = await play(0, 'never', []);
  const schedules = Array.from({ length: steps }, (_, i) => [
    [i + 1, 'before'],
    [i + 1, 'after'],
  ])
    .flat()
    .filter((_, i) => IS_FULL || i % 21 === 0);
  for (const [failing, when] of schedules) {
    const faults = [...Array(failing % 6).fill('none'), 'drop'];
    const made = await play(failing, when, faults).catch((cause) =>
      Promise.reject(new Error(`Failing step ${failing} ${when} it takes effect: ${cause.message}`, { cause })),
    );
    expect(made).toBeGreaterThanOrEqual(failing);
  }
  if (IS_FULL) console.log(`Settlement: ${steps} steps, ${schedules.length} schedules`);
});

test('timeouts, 429, 5xx and a refused key are tried again, for as long as it takes', async () => {
  expect(
    await play(0, 'never', ['drop', 429, 500, 401, 'drop', 'drop', 503, 429, 'drop', 'none', 'drop', 'drop']),
  ).toBeGreaterThan(0);
});

test('a cut-off that runs out of time goes on where it stopped, and two never work at once', async () => {
  const stage = await openSettlement(open);
  for (const content of FILES) await stage.process('file', content);
  const at = stage.services.now().toISOString();
  let runs = 0;
  while ((await cutOffStateOf(stage.services, 'acme'))?.finished !== at) {
    let allowance = ++runs;
    await Promise.all(
      ['one', 'two'].map((holder) =>
        cutOff(stage.servicesOf('settle'), 'acme', at, `${holder}-${runs}`, () => allowance-- > 0),
      ),
    );
  }
  expect(runs).toBeGreaterThan(2);
  await expectEachOnce(stage);
});
