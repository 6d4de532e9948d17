import { expect, onTestFinished, test } from 'vitest';
import { PartnerSettings } from '../../events/partner.ts';
import { depthOf } from '../../local/runner.ts';
import { startStack } from '../../local/stack.ts';
import { localTelemetry } from '../../local/surroundings.ts';
import { inParallel } from '../../shared/aws/concurrency.ts';
import { progressOf } from '../../shared/pipeline/progress.ts';
import { interchange, salesHot } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();
const MINUTE = 60_000;
const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);

test("behind 300 files of one partner, another's is among the first 30 to finish", async () => {
  const finished = [];
  const stack = await startStack({
    without: ['index', 'settle'],
    log: localTelemetry(({ message, partner }) => message === 'Drop at rest' && finished.push(partner)),
  });
  onTestFinished(stack.stop);
  const { partners, dropBucket } = stack.services;
  for (const id of ['busy', 'quiet']) await partners.save(PartnerSettings.parse({ id }));
  await inParallel(upTo(300), 8, (n) => dropBucket.put(`inbox/busy/${n}`, interchange(n), 'text/plain'));
  await dropBucket.put('inbox/quiet/1', interchange(1), 'text/plain');
  stack.startFunctions();
  await expect.poll(() => finished.length, { timeout: 100_000 }).toBeGreaterThanOrEqual(30);
  expect(finished.slice(0, 30)).toContain('quiet');
});

test('a stack stops although its waiting messages cannot be handed back', async () => {
  let [finished, refusals] = [0, 0];
  const stack = await startStack({
    without: ['index', 'settle'],
    log: localTelemetry(({ message }) => message === 'Drop at rest' && finished++),
  });
  const { partners, dropBucket, queues } = stack.services;
  await partners.save(PartnerSettings.parse({ id: 'busy' }));
  await inParallel(upTo(100), 8, (n) => dropBucket.put(`inbox/busy/${n}`, interchange(n), 'text/plain'));
  queues.delay = () => Promise.reject(new Error(`Refusal ${++refusals}`));
  stack.startFunctions();
  await expect.poll(() => finished, { timeout: 100_000 }).toBeGreaterThan(0);
  await stack.stop();
  expect(refusals).toBeGreaterThan(0);
  await expect(dropBucket.put('inbox/busy/late', 'text', 'text/plain')).rejects.toThrow();
});

test.each(['register', 'intake', 'split'])(
  'a backlog of an hour before %s adds no message, and makes no file overdue',
  async (queue) => {
    const by = new Date(Date.now() + 10 * MINUTE).toISOString().slice(11, 16);
    const from = new Date(Date.now() - 10 * MINUTE).toISOString().slice(11, 16);
    const pipeline = await open({
      versioned: true,
      without: ['index', 'settle'],
      partners: [{ id: 'acme', expected: [{ format: 'iata-hot', from, by }] }],
    });
    for (const n of upTo(5)) await pipeline.drop(`${n}.hot`, salesHot(1, n));
    if (queue !== 'register') while (await pipeline.step(queue === 'intake' ? 'register' : 'intake'));
    for (let minutes = 0; minutes < 60; minutes += 15) {
      pipeline.clock.ahead += 15 * MINUTE + 1000;
      expect(await pipeline.sweep()).toEqual({ missed: 0, restarted: 0, failed: 0, overdue: 0, gaps: 0 });
    }
    const depths = await Promise.all(
      ['register', 'intake', 'split'].map((name) => depthOf(pipeline.clients.sqs, pipeline.config.queues[name].url)),
    );
    expect(depths.sort()).toEqual([0, 0, 5]);
    await pipeline.settle();
    expect([(await pipeline.sweep()).overdue, (await pipeline.take()).statuses]).toEqual([
      0,
      Array(5).fill('completed'),
    ]);
  },
);

test('a stray 404 does not strand a file, even if it lasts', async () => {
  let misses = 1;
  const pipeline = await open({
    versioned: true,
    around: ({ command, input }, send) =>
      command === 'GetObject' && input.Key.startsWith('inbox/') && misses-- > 0
        ? Promise.reject(Object.assign(new Error(), { name: 'NoSuchKey' }))
        : send(),
  });
  expect((await pipeline.process('a.hot', salesHot(1, 1))).statuses).toEqual(['completed']);
  misses = 3;
  expect((await pipeline.process('b.hot', salesHot(1, 2))).statuses).toEqual(['vanished']);
  pipeline.clock.ahead += 16 * MINUTE;
  await pipeline.sweep();
  await pipeline.settle();
  expect((await pipeline.take()).statuses).toEqual(['completed']);
});

test('a run of many parts keeps its progress in several items, and finishes once', async () => {
  const pipeline = await open({ without: ['index', 'settle'], partSize: { bytes: 2 ** 20, transactions: 1 } });
  const { files, events, file } = await pipeline.process('a.hot', salesHot(258));
  expect([files.length, events.length]).toEqual([1, 258]);
  const sizes = (await pipeline.ledger()).flatMap(({ sk, done }) =>
    sk.S.startsWith('progress') ? done.NS.length : [],
  );
  expect(sizes.sort()).toEqual([2, 256]);
  expect((await progressOf(pipeline.services, await pipeline.services.drops.get(file.dropId))).done.size).toBe(258);
});

test('an SFTP upload waits a moment for word that it broke off, unless its format would show that', async () => {
  const sshKeys = [`ssh-ed25519 AAAA${'C'.repeat(64)}`];
  const delays = {};
  const pipeline = await open({
    config: { holdSeconds: 30 },
    partners: [{ id: 'agency', sshKeys }, { id: 'bsp', sshKeys, formats: ['iata-hot'] }, { id: 'by-s3' }],
    around({ input }, send) {
      for (const { MessageGroupId, DelaySeconds = 0 } of input.Entries ?? []) delays[MessageGroupId] = DelaySeconds;
      return send();
    },
  });
  for (const partner of ['agency', 'bsp', 'by-s3']) await pipeline.drop('a', 'text', { partner });
  while (await pipeline.step('register'));
  expect(delays).toEqual({ agency: 30, bsp: 0, 'by-s3': 0 });
});
