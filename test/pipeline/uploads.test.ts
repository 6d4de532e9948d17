import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { createHandler } from '../../functions/split.ts';
import { localContext, toSqsEvent } from '../../local/runner.ts';
import { release } from '../../shared/pipeline/operations.ts';
import { salesHot, withoutTrailer, zipOf } from '../support/files.ts';
import { pgpKeyPair, pgpOf } from '../support/pgp.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();

describe('notifications', () => {
  test('test events, folder markers and temporary names make no drop', async () => {
    const pipeline = await open();
    await pipeline.send('register', { Service: 'Amazon S3', Event: 's3:TestEvent' });
    for (const name of ['day.hot.filepart', 'day.hot.PART', 'day.tmp', '.day.hot', 'folder/.hidden', 'folder/'])
      await pipeline.drop(name, salesHot(1));
    await pipeline.settle();
    expect((await pipeline.services.drops.list({})).items).toEqual([]);
    expect(pipeline.logs.filter(({ level }) => level === 'error')).toEqual([]);
    expect((await pipeline.process('day.hot', salesHot(1))).statuses).toEqual(['completed']);
  });

  test.each([[false], [true]])('a key is decoded exactly once (versioned: %s)', async (versioned) => {
    const name = 'März 1+1 100%25 & =.hot';
    const { events } = await (await open({ versioned })).process(`sub folder/${name}`, salesHot(1));
    expect(events[0].data.file.name).toBe(name);
  });

  test('a repeated notification changes nothing', async () => {
    const pipeline = await open();
    await pipeline.drop('a.hot', salesHot(2));
    let repeats = 6;
    await pipeline.settle({ isRepeated: () => repeats-- > 0 });
    const { events, statuses } = await pipeline.take();
    expect([events.length, statuses]).toEqual([2, ['completed']]);
  });

  test('a name that is overwritten before it is read loses neither version', async () => {
    const pipeline = await open({ versioned: true });
    await pipeline.drop('daily.hot', salesHot(2, 1));
    const { events, statuses } = await pipeline.process('daily.hot', salesHot(3, 2));
    expect([events.length, statuses, pipeline.versions.size]).toEqual([5, ['completed', 'completed'], 0]);
  });

  test('an object that is gone gets a status', async () => {
    const pipeline = await open();
    await pipeline.drop('gone.hot', salesHot(1));
    await pipeline.services.dropBucket.remove({ key: 'inbox/acme/gone.hot' });
    await pipeline.settle();
    expect((await pipeline.take()).files).toMatchObject([
      { status: 'vanished', issues: [{ code: 'object-vanished' }] },
    ]);
  });

  test.each([
    ['stranger', 'stranger'],
    ['Not A Partner', '_unknown'],
  ])('the inbox of %s is archived and quarantined, with no receipt', async (folder, partner) => {
    const pipeline = await open();
    const { file } = await pipeline.process('a.hot', salesHot(1), { partner: folder });
    expect(file).toMatchObject({
      status: 'quarantined',
      issues: [{ code: 'unknown-partner' }],
      archive: { raw: expect.stringContaining(`raw/partner=${partner}/`) },
    });
    expect(await pipeline.keys('dropBucket', '')).toEqual([]);
  });

  test('a file of several upload parts is archived whole', async () => {
    const pipeline = await open();
    const content = Buffer.alloc(9 * 2 ** 20, 'no format at all\n');
    expect(
      (await pipeline.services.archive.get((await pipeline.process('big', content)).file.archive.raw)).equals(content),
    ).toBe(true);
  });

  test('an upload over 10 GiB is quarantined unread', async () => {
    const pipeline = await open({ versioned: true });
    await pipeline.send('register', {
      kind: 'upload',
      upload: { key: 'inbox/acme/huge', size: 10 * 2 ** 30 + 1, etag: 'e', modifiedAt: '2026-01-15T06:00:00.000Z' },
    });
    await pipeline.settle();
    expect((await pipeline.take()).files).toMatchObject([
      { status: 'quarantined', issues: [{ message: 'The file is larger than the limit of 10 GiB' }] },
    ]);
  });

  test('a poison message fails alone, and ends in the dead-letter queue', async () => {
    const pipeline = await open();
    await pipeline.send('intake', 'not JSON');
    expect((await pipeline.process('a.hot', salesHot(1))).statuses).toEqual(['completed']);
    expect(await pipeline.messagesOf(pipeline.config.queues.intake.deadLetterUrl)).toEqual(['not JSON']);

    await pipeline.drop('b.hot', salesHot(2, 2));
    await pipeline.step('intake');
    const [part] = await pipeline.services.queues.receive(pipeline.config.queues.split.url);
    const answer = await createHandler(() => pipeline.services)(
      toSqsEvent([{ MessageId: 'poison', Body: '{' }, part]),
      localContext('split'),
    );
    expect([answer, (await pipeline.take()).events.length]).toEqual([
      { batchItemFailures: [{ itemIdentifier: 'poison' }] },
      2,
    ]);
  });
});

describe('an upload that Transfer Family saw break off', () => {
  const HOT = salesHot(2);
  const brokenOff = ({ config }) => ({
    source: 'aws.transfer',
    'detail-type': 'SFTP Server File Upload Failed',
    time: new Date().toISOString(),
    detail: {
      'failure-code': 'PARTIAL_UPLOAD',
      'file-path': `/${config.dropBucket}/inbox/acme/a b.hot`,
      etag: createHash('md5').update(HOT).digest('hex'),
    },
  });

  test('is quarantined if word comes first, and does not block the next upload', async () => {
    const pipeline = await open({ versioned: true });
    await pipeline.send('register', brokenOff(pipeline));
    await pipeline.settle();
    expect(await pipeline.process('a b.hot', HOT)).toMatchObject({
      events: [],
      file: { status: 'quarantined', issues: [{ code: 'partial-upload' }] },
    });
    expect((await pipeline.process('a b.hot', HOT)).statuses).toEqual(['completed']);
  });

  test('still publishes if word comes after it has claimed its file', async () => {
    let isDown = true;
    const pipeline = await open({
      versioned: true,
      around: ({ input }, send) =>
        isDown && input.Key?.startsWith?.('raw/plans/') ? Promise.reject(new Error('down')) : send(),
    });
    await pipeline.drop('a b.hot', HOT);
    await pipeline.step('intake');
    await pipeline.send('register', brokenOff(pipeline));
    await pipeline.step('register');
    isDown = false;
    await pipeline.settle();
    expect(await pipeline.take()).toMatchObject({
      events: { length: 2 },
      files: [{ status: 'completed', issues: [{ code: 'partial-upload' }] }],
    });
  });

  test('is flagged by another file event if word comes late', async () => {
    const pipeline = await open({ versioned: true });
    await pipeline.process('a b.hot', HOT);
    await pipeline.send('register', brokenOff(pipeline));
    await pipeline.settle();
    expect(await pipeline.take()).toMatchObject({
      events: [],
      files: [{ status: 'completed', attempt: 2, issues: [{ code: 'partial-upload' }] }],
    });
    expect(pipeline.metrics).toContainEqual({ name: 'PublishedFragments', value: 1 });
  });
});

describe('control identity', () => {
  test('used again with other bytes is held, and once released names the file that it supersedes', async () => {
    const pipeline = await open();
    const first = await pipeline.process('a.hot', salesHot(2, 7));
    const second = await pipeline.process('a.hot', salesHot(3, 7));
    expect(second).toMatchObject({ events: [], file: { status: 'held', issues: [{ code: 'identity-reused' }] } });

    await release(pipeline.services, await pipeline.services.drops.get(second.file.dropId), 'sam');
    await pipeline.settle();
    const { events, files } = await pipeline.take();
    expect(events.map(({ data }) => data.file.supersedes)).toEqual(Array(3).fill([first.file.file.id]));
    expect(files).toMatchObject([{ status: 'completed', attempt: 2 }]);
    expect((await pipeline.process('a.hot', salesHot(4, 7))).file.issues[0].message).toContain(second.file.file.id);
  });

  test('differs between the daily and the period file, and between test and production', async () => {
    const pipeline = await open();
    const hot = salesHot(1, 7);
    for (const content of [hot, hot.replace('260114D260114', '260114F260114'), hot.replace('TEST', 'PROD')]) {
      expect((await pipeline.process('a.hot', content)).statuses).toEqual(['completed']);
    }
  });

  test('is not claimed by a fragment, which is judged again each time it comes', async () => {
    const pipeline = await open();
    const statuses = [];
    for (const content of [withoutTrailer(salesHot(2)), withoutTrailer(salesHot(2)), salesHot(2)])
      statuses.push(...(await pipeline.process('a.hot', content)).statuses);
    expect(statuses).toEqual(['quarantined', 'quarantined', 'completed']);
  });

  test('is not claimed by a file that is held for another of its identities', async () => {
    const pipeline = await open();
    await pipeline.process('one.hot', salesHot(1, 1));
    expect((await pipeline.process('both.hot', salesHot(2, 1) + salesHot(2, 2))).statuses).toEqual(['held']);
    expect((await pipeline.process('two.hot', salesHot(2, 2))).statuses).toEqual(['completed']);
  });
});

describe('packing', () => {
  test('a gzipped file has the id of its content, and origins in the unwrapped copy', async () => {
    const pipeline = await open();
    const { events, file } = await pipeline.process('day.hot.gz', gzipSync(salesHot(2)));
    const { offset, length } = events[1].data.origin;
    expect(events[1].data.file).toMatchObject({ name: 'day.hot', parent: 'day.hot.gz' });
    expect(file.archive.unwrapped).toMatch(/^raw\//);
    expect(
      String(await pipeline.services.archive.get(file.archive.unwrapped, { start: offset, end: offset + length })),
    ).toMatch(/^BKT0000001006.*EUR2\n$/s);
    expect((await pipeline.process('day.hot', salesHot(2))).statuses).toEqual(['duplicate']);
  });

  test('a damaged one is quarantined, and not retried', async () => {
    const pipeline = await open();
    const { file } = await pipeline.process('day.hot.gz', gzipSync(salesHot(2)).subarray(0, -20));
    expect([file.status, file.issues[0].code, pipeline.logs.filter(({ level }) => level === 'error')]).toEqual([
      'quarantined',
      'bad-packing',
      [],
    ]);
  });

  test('each member of a zip is a drop of its own, inside its own folder', async () => {
    const pipeline = await open();
    const zip = zipOf([
      ['../../../one.hot', salesHot(1, 1)],
      ['docs/', ''],
      ['docs/two.hot.gz', gzipSync(salesHot(2, 2))],
      ['readme.txt', 'Hello'],
    ]);
    const { files, events } = await pipeline.process('week.zip', zip);
    const parent = files.find(({ status }) => status === 'unpacked');
    expect([parent.members, events.length]).toEqual([3, 3]);
    expect(
      files
        .filter(({ parentDropId }) => parentDropId === parent.dropId)
        .map(({ file, status }) => `${file.name} in ${file.parent} ${status}`)
        .sort(),
    ).toEqual([
      'one.hot in week.zip completed',
      'readme.txt in week.zip quarantined',
      'two.hot in two.hot.gz completed',
    ]);
    expect([...(await pipeline.keys('archive', '')), ...(await pipeline.keys('dropBucket', ''))].join()).not.toContain(
      '..',
    );
  });

  test("PGP is opened with the key in the secret, and must bear the partner's signature", async () => {
    const [ours, theirs, stranger] = await Promise.all([
      pgpKeyPair('hotdrop', 'open sesame'),
      pgpKeyPair('acme'),
      pgpKeyPair('stranger'),
    ]);
    const pipeline = await open({
      secrets: { pgp: JSON.stringify({ privateKey: ours.privateKey, passphrase: 'open sesame' }) },
      partners: [{ id: 'acme', pgp: { signers: [theirs.publicKey], requireSignature: true } }],
    });
    const outcome = async (content) => {
      const { file } = await pipeline.process('a.pgp', content);
      return file.issues[0]?.code ?? file.status;
    };
    expect(await outcome(salesHot(1))).toBe('bad-signature');
    expect(await outcome(await pgpOf(salesHot(1), { to: ours }))).toBe('bad-signature');
    expect(await outcome(await pgpOf(salesHot(1), { to: ours, signer: stranger }))).toBe('bad-signature');
    expect(await outcome(await pgpOf(salesHot(1), { to: stranger, signer: theirs }))).toBe('decryption-failed');
    expect(await outcome(await pgpOf(salesHot(1), { to: ours, signer: theirs }))).toBe('completed');
  });
});
