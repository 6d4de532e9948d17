import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { PartnerSettings } from '../../events/partner.ts';
import { instantOf } from '../../shared/formats/kit/time-zones.ts';
import { findDrop, release, replay, retry } from '../../shared/pipeline/operations.ts';
import { verify } from '../../shared/pipeline/verify.ts';
import { miscounted, salesHot, withoutTrailer } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();
const MINUTE = 60_000;

/** Does an operator's action on a drop, and takes what follows from it. */
async function operate(pipeline, action, { dropId }, ...args) {
  await action(pipeline.services, await pipeline.services.drops.get(dropId), 'sam', ...args);
  await pipeline.settle();
  return pipeline.take();
}

async function sweepAfter(pipeline, minutes) {
  pipeline.clock.ahead += minutes * MINUTE;
  const swept = await pipeline.sweep();
  await pipeline.settle();
  return { swept, ...(await pipeline.take()) };
}

describe('the sweep', () => {
  test('picks up every version whose notification never came, once', async () => {
    const pipeline = await open({ versioned: true });
    for (const FSQN of [1, 2]) await pipeline.drop('daily.hot', salesHot(2, FSQN), { notify: false });
    await pipeline.drop('daily.hot.filepart', 'BFH', { notify: false });
    expect((await sweepAfter(pipeline, 1)).swept.missed).toBe(0);
    expect(await sweepAfter(pipeline, 15)).toMatchObject({
      swept: { missed: 2 },
      statuses: ['completed', 'completed'],
      events: { length: 4 },
    });
    expect((await sweepAfter(pipeline, 15)).swept.missed).toBe(0);
  });

  test('restarts a file whose parts were lost', async () => {
    const pipeline = await open();
    await pipeline.drop('a.hot', salesHot(2));
    await pipeline.step('intake');
    await pipeline.messagesOf(pipeline.config.queues.split.url);
    expect((await sweepAfter(pipeline, 20)).swept.restarted).toBe(0);
    expect(await sweepAfter(pipeline, 11)).toMatchObject({
      swept: { restarted: 1 },
      statuses: ['completed'],
      events: { length: 2 },
    });
  });

  test.each([
    ['intake', 'PutObject'],
    ['split', 'GetObject'],
  ])('marks a file failed when %s gives up, and a retry completes it', async (name, broken) => {
    let isDown = true;
    const pipeline = await open({
      around: ({ by, command, input }, send) =>
        isDown && by === name && command === broken && input.Key.startsWith('raw/')
          ? Promise.reject(new Error('down'))
          : send(),
    });
    expect((await pipeline.process('a.hot', salesHot(2))).files).toEqual([]);
    const { files } = await sweepAfter(pipeline, 0);
    expect(files).toMatchObject([{ status: 'failed', transactions: 0, issues: [{ code: 'processing-failed' }] }]);
    expect(await pipeline.messagesOf(pipeline.config.queues[name].deadLetterUrl)).toEqual([]);
    isDown = false;
    expect(await operate(pipeline, retry, files[0])).toMatchObject({
      files: [{ status: 'completed', attempt: 2, issues: [] }],
      events: { length: 2 },
    });
  });
});

test("a dead function's lease holds up another message only until it expires", async () => {
  let isDown = true;
  const pipeline = await open({
    around: ({ command }, send) => (isDown && command === 'GetObject' ? Promise.reject(new Error('dead')) : send()),
  });
  await pipeline.drop('a.hot', salesHot(1));
  await pipeline.step('intake');
  const [notification] = await pipeline.messagesOf(pipeline.config.queues.intake.url);
  isDown = false;
  const again = async () => {
    await pipeline.send('intake', notification);
    await pipeline.settle();
    return (await pipeline.take()).statuses;
  };
  expect(await again()).toEqual([]);
  pipeline.clock.ahead = 16 * MINUTE;
  expect(await again()).toEqual(['completed']);
});

describe('files that do not come', () => {
  test('a gap in HOT sequence numbers is reported once, unless it fills in time', async () => {
    const pipeline = await open();
    for (const FSQN of [10, 14, 13]) await pipeline.process('a.hot', salesHot(1, FSQN));
    expect((await sweepAfter(pipeline, 5)).files).toEqual([]);
    expect((await sweepAfter(pipeline, 60)).files).toMatchObject([
      { status: 'missing', issues: [{ code: 'file-missing', message: expect.stringContaining('numbers 11 to 12') }] },
    ]);
    expect((await sweepAfter(pipeline, 60)).files).toEqual([]);
  });

  test('an expected file is overdue at its time in its zone, on its weekdays, unless it has published', async () => {
    const pipeline = await open({ partners: [], versioned: true });
    const at = (time) => {
      pipeline.clock.ahead = Date.parse(time) - Date.now();
      return sweepAfter(pipeline, 0);
    };
    // 2 July 2029 is a Monday, and Amsterdam is then two hours ahead.
    await at('2029-07-01T12:00:00Z');
    await pipeline.services.partners.save(
      PartnerSettings.parse({
        id: 'acme',
        expected: [{ format: 'iata-hot', by: '06:00', timeZone: 'Europe/Amsterdam', weekdays: ['mon', 'tue', 'thu'] }],
      }),
    );
    expect((await at('2029-07-02T03:58:00Z')).files).toEqual([]);
    await pipeline.process('cut.hot', withoutTrailer(salesHot(1)));
    expect((await at('2029-07-02T04:03:00Z')).files).toMatchObject([
      { status: 'overdue', file: { format: 'iata-hot' }, issues: [{ code: 'file-overdue' }] },
    ]);
    expect((await at('2029-07-02T22:30:00Z')).files).toEqual([]);
    await pipeline.process('tuesday.hot', salesHot(1));
    expect((await at('2029-07-04T12:00:00Z')).files).toEqual([]);
    expect((await at('2029-07-05T04:03:00Z')).statuses).toEqual(['overdue']);
    expect(pipeline.metrics).toContainEqual({ name: 'Files', value: 1, dimensions: { status: 'overdue' } });
  });

  test('a time that the clocks skip or repeat still has one instant', () => {
    expect(instantOf('2026-03-29', '02:30', 'Europe/Amsterdam')).toBe('2026-03-29T01:30:00.000Z');
    expect(instantOf('2026-10-25', '02:30', 'Europe/Amsterdam')).toBe('2026-10-25T00:30:00.000Z');
    expect(instantOf('2026-01-15', '00:00', 'Pacific/Auckland')).toBe('2026-01-14T11:00:00.000Z');
  });
});

describe('an operator', () => {
  test("retries a quarantined file under the partner's new settings", async () => {
    const pipeline = await open({ partners: [] });
    const { file } = await pipeline.process('a.hot', salesHot(2));
    await pipeline.services.partners.save(PartnerSettings.parse({ id: 'acme' }));
    expect(await operate(pipeline, retry, file)).toMatchObject({ statuses: ['completed'], events: { length: 2 } });
    await expect(operate(pipeline, retry, file)).rejects.toThrow('The drop is completed');
  });

  test('releases a quarantined file, on record', async () => {
    const pipeline = await open();
    const { file } = await pipeline.process('a.hot', withoutTrailer(salesHot(2)));
    await expect(operate(pipeline, release, file, ['check-digit'])).rejects.toThrow('quarantined for missing-trailer');
    expect(await operate(pipeline, release, file, ['missing-trailer'])).toMatchObject({
      files: [{ status: 'completed', issues: [{ tolerated: true }] }],
      events: { length: 2 },
    });
    expect((await findDrop(pipeline.services, file.file.id)).timeline).toContainEqual({
      at: expect.stringMatching(/^\d{4}-/),
      status: 'received',
      action: 'release',
      by: 'sam',
      tolerate: ['missing-trailer'],
    });
    expect((await pipeline.process('a.hot', withoutTrailer(salesHot(2)))).statuses).toEqual(['duplicate']);
  });

  test('cannot release what nobody can read', async () => {
    const pipeline = await open();
    await expect(operate(pipeline, release, (await pipeline.process('a.txt', 'Hello')).file)).rejects.toThrow(
      'unknown-format, which cannot be tolerated',
    );
  });

  test('releases a partial file, which sends just its rejected transactions and completes the archive', async () => {
    const pipeline = await open();
    const before = await pipeline.process('a.hot.gz', gzipSync(miscounted(salesHot(3))));
    const after = await operate(pipeline, release, before.file);
    expect([before, after].map(({ events }) => events.map(({ data }) => data.index))).toEqual([[1, 2], [0]]);
    expect(after.files).toMatchObject([
      { status: 'completed', transactions: 3, rejected: 0, totals: [{ amount: '300.00' }] },
    ]);
    expect((await operate(pipeline, replay, before.file)).lines.sort()).toEqual(
      [...before.lines, ...after.lines].sort(),
    );
    expect(await verify(pipeline.services, await findDrop(pipeline.services, before.file.dropId))).toEqual([]);
  });

  test('verifies a file, and is told what has been changed or lost', async () => {
    const pipeline = await open();
    const { archive } = pipeline.services;
    const { file } = await pipeline.process('a.hot', salesHot(3));
    const findings = async () =>
      (await verify(pipeline.services, await findDrop(pipeline.services, file.dropId))).join('\n');
    const part = `${file.archive.normalized}part-00000.ndjson.gz`;
    expect(await findings()).toBe('');
    await archive.put(file.archive.raw, salesHot(4), 'text/plain');
    expect(await findings()).toMatch(/^Checksum of raw\/[^\n]*$/);
    await archive.put(part, gzipSync('{}\n'), 'application/gzip');
    expect(await findings()).toContain('part-00000.ndjson.gz: expected 3, found 1');
    await archive.put(part, 'not gzip', 'application/gzip');
    expect(await findings()).toContain('part-00000.ndjson.gz is damaged');
    await archive.putJson(file.archive.manifest, {
      ...(await archive.getJson(file.archive.manifest)),
      transactions: 2,
    });
    expect(await findings()).toContain("The manifest's transactions: expected 3, found 2");
    await archive.remove({ key: file.archive.manifest });
    expect(await findings()).toContain('.json is missing');
  });

  test('lists drops by partner, status and day, newest first and in pages', async () => {
    const pipeline = await open({ partners: [{ id: 'acme' }, { id: 'other' }], versioned: true });
    for (const [day, partner, content] of [
      ['01', 'acme', salesHot(1)],
      ['02', 'acme', 'x'],
      ['02', 'other', 'x'],
      ['03', 'acme', 'y'],
    ]) {
      pipeline.clock.ahead = Date.parse(`2029-07-${day}T12:00:00Z`) - Date.now();
      await pipeline.process(`${partner}-${day}`, content, { partner });
    }
    const { drops } = pipeline.services;
    const names = async (filter) => (await drops.list(filter)).items.map(({ name }) => name);
    expect(await names({ partner: 'acme', status: 'quarantined' })).toEqual(['acme-03', 'acme-02']);
    expect(await names({ partner: 'acme', from: '2029-07-01', to: '2029-07-02' })).toEqual(['acme-02', 'acme-01']);
    expect(await names({ limit: 3, cursor: (await drops.list({ limit: 3 })).cursor })).toEqual(['acme-01']);
  });
});
