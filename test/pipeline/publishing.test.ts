import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { ReceiveMessageCommand } from '@aws-sdk/client-sqs';
import { describe, expect, test } from 'vitest';
import { FileEvent } from '../../events/event.ts';
import { FILES } from '../../examples/sources/dish/hot.ts';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { toAsciiJson } from '../../shared/aws/queues.ts';
import { savePlaces } from '../../shared/pipeline/places.ts';
import { miscounted, salesHot, withoutTrailer } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';
import { read } from '../support/read.ts';

const open = usePipeline();
const DAILY = FILES['daily.hot'];

async function archivedLines({ services: { archive } }, file) {
  const manifest = await archive.getJson(file.archive.manifest);
  const parts = await Promise.all(manifest.parts.map(({ key }) => archive.get(key)));
  return { manifest, lines: parts.flatMap((part) => gunzipSync(part).toString().split('\n').filter(Boolean)) };
}

describe('a sound file', () => {
  test('becomes one event per transaction, two archived copies, a manifest and a file event', async () => {
    const pipeline = await open();
    const { events, lines, file, fileLines } = await pipeline.process('daily.hot', DAILY);
    const id = createHash('sha256').update(`acme\n${DAILY}`).digest('hex').slice(0, 32);
    const day = events[0].time.slice(0, 10);

    expect(events.map((event) => event.id)).toEqual(Array.from({ length: 10 }, (_, index) => `${id}-${index}`));
    expect(events.map(({ time: _, ...event }) => event)).toEqual(
      (await read(DAILY, { partner: 'acme', name: 'daily.hot' })).events,
    );
    expect(fileLines.map((line) => FileEvent.parse(JSON.parse(line)).id)).toEqual([`${file.dropId}-1-completed`]);
    expect(file).toMatchObject({
      transactions: 10,
      rejected: 0,
      totals: [
        { amount: '2728.50', currency: 'EUR' },
        { amount: '100460', currency: 'JPY' },
        { amount: '189.250', currency: 'KWD' },
      ],
      archive: {
        raw: `raw/partner=acme/date=${day}/${file.dropId}/daily.hot`,
        normalized: `normalized/format=iata-hot/partner=acme/date=${day}/${id}/`,
        manifest: `manifests/partner=acme/date=${day}/${id}.json`,
      },
    });
    expect((await pipeline.services.archive.get(file.archive.raw)).toString()).toBe(DAILY);
    const archived = await archivedLines(pipeline, file);
    expect(archived.lines.sort()).toEqual(lines.sort());
    expect(archived.manifest).toMatchObject({
      formatVersion: 1,
      transactions: 10,
      parts: [{ key: `${file.archive.normalized}part-00000.ndjson.gz` }],
    });
    expect(await pipeline.keys('dropBucket', 'inbox/')).toEqual([]);
  });

  test('leaves no card number outside the raw archive, and no name in logs, ledger or receipts', async () => {
    const pipeline = await open();
    const { lines, fileLines } = await pipeline.process('card 4111111111111111.hot', DAILY);
    const { archive, dropBucket, drops } = pipeline.services;
    const others = (await pipeline.keys('archive', '')).filter((key) => /^(manifests|reports)\//.test(key));
    const stored = await Promise.all([
      ...others.map((key) => archive.get(key)),
      ...(await pipeline.keys('dropBucket', 'outbox/')).map((key) => dropBucket.get(key)),
    ]);
    const around = JSON.stringify([
      fileLines,
      stored.map(String),
      pipeline.logs,
      await drops.list({}),
      await pipeline.keys('archive', ''),
    ]);
    expect(around + lines).not.toContain('4111111111111111');
    expect(around).not.toContain('VERMEULEN');
  });

  test('of many transactions is split into parts, whose batches are full', async () => {
    const batches = [];
    const pipeline = await open({
      without: ['index', 'settle'],
      around({ by, command, input }, send) {
        if (by === 'split' && command === 'SendMessageBatch' && input.QueueUrl.endsWith('-transactions'))
          batches.push(input.Entries.length);
        return send();
      },
    });
    const { events, file, lines } = await pipeline.process('big.hot', salesHot(5105));
    const archived = await archivedLines(pipeline, file);
    expect(events.map(({ data }) => data.index)).toEqual(Array.from({ length: 5105 }, (_, index) => index));
    expect(archived.manifest.parts.map((part) => part.events)).toEqual([5000, 105]);
    expect(archived.lines.sort().join() === lines.sort().join()).toBe(true);
    expect(batches.filter((size) => size !== 10)).toEqual([5]);
  });

  test('with no transactions is complete', async () => {
    const { file, events } = await (await open()).process('empty.hot', salesHot(0));
    expect([file.status, file.transactions, events]).toEqual(['completed', 0, []]);
  });

  test('leaves a text and a JSON receipt that say what to fix', async () => {
    const pipeline = await open();
    const { file } = await pipeline.process('day.hot', miscounted(salesHot(3)));
    const receipt = (kind) =>
      pipeline.services.dropBucket.get(`outbox/acme/day.hot.${file.dropId.slice(0, 8)}.receipt.${kind}`);
    expect(JSON.parse(await receipt('json'))).toMatchObject({
      status: 'partial',
      transactions: 2,
      rejected: 1,
      issues: [{ code: 'record-count' }],
    });
    expect(String(await receipt('txt'))).toMatch(
      /Status: +partial\r\nAccepted: +2\r\nRejected: +1\r\nTotals: +EUR 200\.00.*What to fix\r\n- record-count: Correct the count/s,
    );
  });
});

test('a file is read with the place lists that were loaded when it published', async () => {
  const pipeline = await open();
  const rail = readFileSync('examples/files/rail-322.x12', 'utf8').replace(/R4\*5\*[^~\n]*/g, 'R4*5*UN*NLRTM');
  await savePlaces(pipeline.services, { ports: { NLRTM: { name: 'Rotterdam' } } });
  await pipeline.drop('rail.x12', rail);
  await pipeline.step('intake');
  await savePlaces(pipeline.services, { ports: { NLRTM: { name: 'Renamed' } } });
  await pipeline.settle();
  expect((await pipeline.take()).events[0].data.record.places).toContainEqual(
    expect.objectContaining({ name: 'Rotterdam' }),
  );
});

describe('what must not publish', () => {
  test.each([
    ['a truncated file', withoutTrailer(salesHot(3)), 'missing-trailer'],
    ['a wrong total', salesHot(3).replace(/^(BFT.{18})0/m, '$11'), 'control-total'],
    ['an unknown format', 'Dear all, the file follows tomorrow.', 'unknown-format'],
    ['an empty file', '', 'empty-file'],
  ])('%s is quarantined, and stays in the raw archive', async (_what, content, code) => {
    const pipeline = await open();
    const { file, events } = await pipeline.process('file', content);
    expect([file.status, file.issues[0].code, file.transactions, events]).toEqual(['quarantined', code, 0, []]);
    expect((await pipeline.services.archive.get(file.archive.raw)).toString()).toBe(content);
    expect([
      ...(await pipeline.keys('archive', 'normalized/')),
      ...(await pipeline.keys('archive', 'manifests/')),
    ]).toEqual([]);
  });

  test('the same bytes again are a duplicate, but not for another partner', async () => {
    const pipeline = await open({ partners: [{ id: 'acme' }, { id: 'other' }] });
    const first = await pipeline.process('monday.hot', DAILY);
    const again = await pipeline.process('tuesday.hot', DAILY);
    expect(again.events).toEqual([]);
    expect(again.file).toMatchObject({
      status: 'duplicate',
      duplicateOf: first.file.dropId,
      file: { id: first.file.file.id },
    });
    expect(await pipeline.keys('archive', 'manifests/')).toHaveLength(1);
    expect((await pipeline.services.archive.get(again.file.archive.raw)).toString()).toBe(DAILY);
    expect((await pipeline.process('monday.hot', DAILY, { partner: 'other' })).events).toHaveLength(10);
  });

  test('of copies that are judged at the same moment, one publishes', async () => {
    const pipeline = await open();
    for (const name of 'abcd') await pipeline.drop(name, DAILY);
    await Promise.all([...'abcd'].map(() => pipeline.step('intake')));
    await pipeline.settle();
    const { statuses, events } = await pipeline.take();
    expect([statuses.sort(), events.length]).toEqual([['completed', 'duplicate', 'duplicate', 'duplicate'], 10]);
  });

  test("a partner's settings limit its formats and tolerate its faults", async () => {
    const pipeline = await open({
      partners: [
        { id: 'rail', formats: ['x12'] },
        { id: 'acme', tolerate: ['record-count'] },
      ],
    });
    expect((await pipeline.process('a.hot', DAILY, { partner: 'rail' })).file).toMatchObject({
      status: 'quarantined',
      issues: [{ code: 'format-not-allowed' }],
    });
    expect((await pipeline.process('a.hot', miscounted(salesHot(3)))).file).toMatchObject({
      status: 'completed',
      transactions: 3,
    });
  });
});

describe('messages', () => {
  test('carry attributes to route by, and nothing but ASCII', async () => {
    const pipeline = await open();
    await pipeline.drop('a.hot', salesHot(1, 1, 'MÜLLER\uffff/ZOË 🙂'));
    await pipeline.settle();
    const { Messages } = await pipeline.clients.sqs.send(
      new ReceiveMessageCommand({ QueueUrl: pipeline.outputs.transactions, MessageAttributeNames: ['All'] }),
    );
    const [{ Body, MessageAttributes }] = Messages;
    expect(Body).toMatch(/^[ -~]+$/);
    expect(JSON.parse(Body).data.record.passenger.name).toBe('MÜLLER\uffff/ZOË 🙂');
    expect(MessageAttributes).toMatchObject({
      type: { StringValue: 'hotdrop.document.v1' },
      format: { StringValue: 'iata-hot' },
      partner: { StringValue: 'acme' },
    });
  });

  test('point to an event of over 256 KiB', async () => {
    const pipeline = await open();
    const records = Array.from({ length: 990 }, () => ['BKF81', { FRCA: 'É'.repeat(87) }]);
    const { events, file } = await pipeline.process(
      'large.hot',
      hotOf([{ number: '9992400000001', fare: 100, records }]),
    );
    expect(events).toEqual([
      expect.objectContaining({
        subject: '9992400000001',
        dataref: `s3://${pipeline.config.archiveBucket}/large/${file.file.id}-0.json`,
      }),
    ]);
    expect(events[0].data).toBeUndefined();
    expect([String(await pipeline.services.archive.get(`large/${events[0].id}.json`))]).toEqual(
      (await archivedLines(pipeline, file)).lines,
    );
  });

  test('are batched within 1 MiB, and only the failed entries are sent again', async () => {
    const batches = [];
    const pipeline = await open({
      async around({ input }, send) {
        const isFirst = batches.push(input.Entries.length) === 1;
        const result = await send({ ...input, Entries: input.Entries.slice(isFirst ? 1 : 0) });
        if (isFirst) result.output.Failed = [{ Id: '0', SenderFault: false, Code: 'InternalError' }];
        return result;
      },
    });
    const bodies = Array.from({ length: 7 }, (_, i) => toAsciiJson(String(i).repeat(250_000)));
    await pipeline.servicesOf('split').queues.sendAll(
      pipeline.outputs.transactions,
      bodies.map((body) => ({ body })),
    );
    expect(batches).toEqual([4, 3, 1]);
    expect(
      (await pipeline.messagesOf(pipeline.outputs.transactions))
        .map((body) => body[1])
        .sort()
        .join(''),
    ).toBe('0123456');
  });

  test('go to each route that takes them, standard or FIFO', async () => {
    const routes = [
      { queue: 'acme-sales.fifo', partners: ['acme'], types: ['hotdrop.document.v1'] },
      { queue: 'rail', formats: ['x12'] },
      { queue: 'audit', types: ['hotdrop.file.v1'] },
    ];
    const pipeline = await open({ routes, partners: [{ id: 'acme' }, { id: 'other' }] });
    await pipeline.process('a.hot', salesHot(3));
    await pipeline.process('a.hot', salesHot(2), { partner: 'other' });
    const counts = await Promise.all(
      routes.map(async ({ queue }) => (await pipeline.messagesOf(pipeline.outputs[queue])).length),
    );
    expect(counts).toEqual([3, 0, 2]);
  });
});
