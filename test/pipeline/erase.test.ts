import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { ScanCommand } from '@aws-sdk/client-dynamodb';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startConsole } from '../../console/server.ts';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { csiOfDay } from '../../examples/sources/dish/settlement.ts';
import { embeddedClients } from '../../shared/aws/clients.ts';
import { erase } from '../../shared/erasure/erase.ts';
import { planErasure } from '../../shared/erasure/plan.ts';
import { hot } from '../../shared/formats/dish/hot/index.ts';
import { release, replay, retry } from '../../shared/pipeline/operations.ts';
import { verify } from '../../shared/pipeline/verify.ts';
import { find } from '../../shared/search/find.ts';
import { takeBacklog } from '../../shared/settlement/backlog.ts';
import { decide } from '../../shared/settlement/exceptions.ts';
import { createServices } from '../../shared/store/services.ts';
import { openStored } from '../release/stored.ts';
import { describeCall, openSettlement } from '../settlement/support.ts';
import { jsonLines, scratch, serve } from '../support/command.ts';
import { miscounted, salesHot, withoutTrailer, zipOf } from '../support/files.ts';
import { intercept, usePipeline } from '../support/pipeline.ts';
import { everythingStored, placesOf } from '../support/stored.ts';

const open = usePipeline();
const DAY_MS = 86_400_000;
const partSize = { bytes: 2 ** 22, transactions: 2 };
const PASSENGERS = readFileSync('examples/files/passengers.edi');
const PEOPLE = /VERMEULEN|ANGELO|NX0000011|840312|1984-03-12/;
const TICKET = {
  number: '9992400000601',
  amount: 30_000,
  passenger: 'NOVAK/IVA MS',
  legs: [['AMS', 'PRG']],
  approvalCode: '111111',
};

const dropOf = ({ services }, { dropId }) => services.drops.get(dropId);
const eraseFile = async (pipeline, file, services = pipeline.services) =>
  erase(services, await planErasure(services, [await dropOf(pipeline, file)]), 'sam');
const kindsOf = (keys) => [...new Set(keys.map((key) => key.match(/^[a-z]+/)[0]))].sort();

async function expectAllVerified({ services }) {
  for await (const drop of services.drops.listAll({})) expect(await verify(services, drop), drop.name).toEqual([]);
}

/** The operator's services, with `around` on every call. */
const watched = (pipeline, around, config) =>
  createServices(
    { ...pipeline.config, ...config },
    intercept(embeddedClients(pipeline.endpoints, 1), around),
    pipeline.services,
  );

async function expire({ services, keys }, prefix) {
  for (const key of await keys('archive', prefix)) await services.archive.remove({ key });
}

test('every copy of a file goes, the record stays, and the same bytes are still a duplicate', async () => {
  const pipeline = await open({ partSize });
  const { services } = pipeline;
  const { file } = await pipeline.process('list.edi.gz', gzipSync(PASSENGERS));
  const duplicate = (await pipeline.process('again.edi', PASSENGERS)).file;
  await pipeline.process('other.hot', salesHot(1));
  expect(kindsOf(await placesOf(pipeline, PEOPLE))).toEqual(['normalized', 'raw']);
  expect((await find(services, 'K7PQ2M')).items).toHaveLength(2);

  const erased = await eraseFile(pipeline, duplicate);
  expect(erased.map(({ name }) => name).sort()).toEqual(['again.edi', 'list.edi.gz']);
  expect(await placesOf(pipeline, PEOPLE)).toEqual([]);
  expect(await placesOf(pipeline, /K7PQ2M/)).toEqual([]);
  expect((await find(services, '9992400010000')).items).toHaveLength(1);
  const drop = await dropOf(pipeline, file);
  expect(drop).toMatchObject({ status: 'completed', transactions: 3, erasure: { by: 'sam' } });
  expect(drop.timeline.at(-1)).toMatchObject({ action: 'erase', by: 'sam' });
  await expectAllVerified(pipeline);

  expect(await pipeline.process('third.edi', PASSENGERS)).toMatchObject({ statuses: ['duplicate'], events: [] });
  await eraseFile(pipeline, file);
  expect(await placesOf(pipeline, PEOPLE)).toEqual([]);
  expect((await dropOf(pipeline, file)).erasure).toEqual(drop.erasure);
});

test('a member of a zip takes the zip with it and leaves the other members, and a zip takes all', async () => {
  const pipeline = await open();
  const zip = zipOf([
    ['list.edi', PASSENGERS],
    ['cut.hot', withoutTrailer(salesHot(2))],
  ]);
  const { files } = await pipeline.process('both.zip', zip);
  const [list, cut, whole] = ['list.edi', 'cut.hot', 'both.zip'].map((name) =>
    files.find(({ file }) => file.name === name),
  );
  await eraseFile(pipeline, list);
  expect(await placesOf(pipeline, PEOPLE)).toEqual([]);
  await expectAllVerified(pipeline);
  await release(pipeline.services, await dropOf(pipeline, cut), 'sam');
  await pipeline.settle();
  expect((await pipeline.take()).events).toHaveLength(2);

  await eraseFile(pipeline, whole);
  expect(await placesOf(pipeline, /ACHTERBERG/)).toEqual([]);
  await expectAllVerified(pipeline);
});

test('a file that was published again after an upgrade loses the events of both its ids, large ones too', async () => {
  const pipeline = await open({ routes: [{ queue: 'lean-erased', omit: 'fields' }] });
  const records = Array.from({ length: 990 }, () => ['BKF81', { FRCA: 'É'.repeat(87) }]);
  const sales = [1, 2].map((n) => ({ number: `999240000000${n}`, fare: 100, passenger: 'NOVAK/IVA MS' }));
  const { file } = await pipeline.process('a.hot', miscounted(hotOf([sales[0], { ...sales[1], records }])));
  const before = { ...hot };
  const renamed = (sink) => ({
    ...sink,
    transaction: (one) => sink.transaction({ ...one, build: () => ({ ...one.build(), subject: 'corrected' }) }),
  });
  Object.assign(hot, { revision: hot.revision + 1, open: (sink, ...rest) => before.open(renamed(sink), ...rest) });
  onTestFinished(() => void Object.assign(hot, before));
  await release(pipeline.services, await dropOf(pipeline, file), 'sam');
  await pipeline.settle();
  expect((await pipeline.take()).files[0].file.supersedes).toEqual([file.file.id]);
  expect(await pipeline.keys('archive', 'large/')).toHaveLength(4);

  await eraseFile(pipeline, file);
  expect(await placesOf(pipeline, /NOVAK|search#/)).toEqual([]);
});

test('retry, release, replay and the console say that the file was erased', async () => {
  const pipeline = await open();
  const { services } = pipeline;
  const { file } = await pipeline.process('a.hot', miscounted(salesHot(2)));
  const seen = await dropOf(pipeline, file);
  const [drop] = await eraseFile(pipeline, file);
  for (const action of [retry, release, replay])
    await expect(action(services, drop, 'kim')).rejects.toThrow(/was erased by sam/);
  expect((await dropOf(pipeline, file)).attempt).toBe(seen.attempt);

  const server = await startConsole(services, { port: 0, operator: 'kim', stackName: 'test' });
  onTestFinished(() => server.stop());
  const { origin, searchParams } = new URL(server.url);
  const call = (path) =>
    fetch(`${origin}/api${path}`, { headers: { authorization: `Bearer ${searchParams.get('token')}` } });
  expect(await (await call(`/files/${file.dropId}`)).json()).toMatchObject({
    erasure: { by: 'sam' },
    can: { release: false },
  });
  for (const path of ['transactions', 'transactions.csv']
    .map((end) => `/files/${file.dropId}/${end}`)
    .concat(`/transactions/${file.file.id}-1`)) {
    const answer = await call(path);
    expect([answer.status, (await answer.json()).error], path).toEqual([409, expect.stringMatching(/erased by sam/)]);
  }
});

test('a crash after any write leaves an erasure that verify reports and a second run finishes', async () => {
  for (let [survived, hasCrashed] = [1, true]; hasCrashed; survived++) {
    const pipeline = await open({ without: ['settle'] });
    const { file } = await pipeline.process('list.edi', PASSENGERS);
    let writes = 0;
    const dying = watched(pipeline, ({ command }, send) =>
      /^(Put|Delete|BatchWrite)/.test(command) && ++writes > survived ? Promise.reject(new Error('crash')) : send(),
    );
    hasCrashed = await eraseFile(pipeline, file, dying).then(
      () => false,
      ({ message }) => message === 'crash' || expect.unreachable(message),
    );
    if (hasCrashed) expect((await verify(pipeline.services, await dropOf(pipeline, file)))[0]).toMatch(/not finished/);
    await eraseFile(pipeline, file);
    expect(await placesOf(pipeline, new RegExp(`${PEOPLE.source}|search#`)), `after ${survived}`).toEqual([]);
    await expectAllVerified(pipeline);
  }
});

test('a file that is still at work, or not yet indexed, is refused', async () => {
  const pipeline = await open();
  await pipeline.drop('list.edi', PASSENGERS);
  await pipeline.step('intake');
  const [file] = (await pipeline.services.drops.list({})).items;
  await expect(eraseFile(pipeline, file)).rejects.toThrow(/It is publishing/);
  await pipeline.step('split');
  await expect(eraseFile(pipeline, file)).rejects.toThrow(/may still wait in the index queue/);
});

describe('in a bucket with versions', () => {
  /** The embedded S3 has neither versions nor Object Lock, so this gives each object two versions and answers for the lock. */
  async function versioned(lock) {
    const pipeline = await open();
    const { file } = await pipeline.process('list.edi', PASSENGERS);
    const deleted = [];
    const answer = (output) => ({ output: { $metadata: {}, ...output }, response: {} });
    async function around({ command, input }, send) {
      if (command === 'ListObjectVersions') {
        const keys = await pipeline.keys(input.Bucket.endsWith('drop') ? 'dropBucket' : 'archive', input.Prefix);
        return answer({ Versions: keys.flatMap((Key) => ['new', 'old'].map((VersionId) => ({ Key, VersionId }))) });
      }
      if (command === 'GetObjectLockConfiguration') {
        if (lock) return answer({ ObjectLockConfiguration: { ObjectLockEnabled: 'Enabled' } });
        throw Object.assign(new Error('none'), { name: 'ObjectLockConfigurationNotFoundError' });
      }
      if (command === 'GetObjectRetention' || command === 'GetObjectLegalHold') {
        if (input.VersionId === 'old' && input.Key.startsWith('normalized/')) return answer(lock);
        throw Object.assign(new Error('none'), { name: 'NoSuchObjectLockConfiguration' });
      }
      if (command !== 'DeleteObject') return send();
      deleted.push(`${input.Key} ${input.VersionId}`);
      return answer({});
    }
    const services = watched(pipeline, around, { embedded: false });
    return { pipeline, file, deleted, run: () => eraseFile(pipeline, file, services) };
  }

  test.each([[undefined], [{ Retention: { RetainUntilDate: new Date('2020-01-01') } }]])(
    'each version is deleted by its id, with the lock %j',
    async (lock) => {
      const { pipeline, deleted, run } = await versioned(lock);
      await run();
      const keys = [...(await pipeline.keys('archive', '')), ...(await pipeline.keys('dropBucket', ''))];
      const expected = keys
        .filter((key) => !key.startsWith('manifests/'))
        .flatMap((key) => [`${key} new`, `${key} old`]);
      expect(deleted.sort()).toEqual(expected.sort());
    },
  );

  test.each([
    [{ Retention: { RetainUntilDate: new Date('2099-01-01') } }, /Object Lock keeps normalized\/.* until 2099-01-01/],
    [{ LegalHold: { Status: 'ON' } }, /legal hold on normalized\//],
  ])('one locked version stops all of it', async (lock, reason) => {
    const { pipeline, file, deleted, run } = await versioned(lock);
    await expect(run()).rejects.toThrow(reason);
    expect([deleted, (await dropOf(pipeline, file)).erasure]).toEqual([[], undefined]);
  });
});

describe('with settlement', () => {
  test.each([
    ['its events', false],
    ['a scan, once its events have expired', true],
  ])('a file is refused until it is paid, and then its passengers are found by %s', async (_how, hasExpired) => {
    const stage = await openSettlement(open, {}, { without: [] });
    const { file } = await stage.process('sales.csi', csiOfDay('260114', [TICKET]));
    await expect(eraseFile(stage, file)).rejects.toThrow(/A payment still needs it. It waits for the next cut-off/);
    await stage.cutOff();
    // The refund's own file names nobody, so its call borrows the name.
    const refund = (amount) => ({ number: TICKET.number, amount, related: TICKET.number });
    expect(await stage.cutOff(csiOfDay('260115', [refund(-10_000)]))).toMatchObject([{ passenger: TICKET.passenger }]);
    if (hasExpired) await expire(stage, file.archive.normalized);

    await eraseFile(stage, file);
    expect(await placesOf(stage, /NOVAK|PRG/)).toEqual([]);
    await takeBacklog(stage.services, 'acme', '2020-01-01');
    expect((await stage.cutOff(csiOfDay('260116', [refund(-5000)]))).map(describeCall)).toEqual(['refund 601 50.00']);
  });

  test('passengerDays forgets the passengers of what is paid, and not of what is still open', async () => {
    const stage = await openSettlement(open, { passengerDays: 30 });
    const incomplete = {
      ...TICKET,
      number: '9992400000602',
      passenger: 'OKAFOR/ADA MS',
      legs: [],
      approvalCode: '222222',
    };
    await stage.cutOff(csiOfDay('260114', [TICKET, incomplete]));
    const inLedger = async (name) => kindsOf(await placesOf(stage, name)).includes('settlement');
    stage.clock.ahead = 29 * DAY_MS;
    await stage.cutOff();
    expect(await inLedger(/NOVAK/)).toBe(true);
    stage.clock.ahead = 31 * DAY_MS;
    await stage.cutOff();
    expect([await inLedger(/NOVAK/), await inLedger(/OKAFOR/), (await stage.exceptions()).length]).toEqual([
      false,
      true,
      1,
    ]);
  });

  test('a file whose events have expired is noted in the report, and holds up no other', async () => {
    const stage = await openSettlement(open);
    await stage.process('old.csi', csiOfDay('260113', [{ ...TICKET, number: '9992400000600' }]));
    await expire(stage, 'normalized/');
    expect((await stage.cutOff(csiOfDay('260114', [TICKET]))).map(describeCall)).toContain('capture 601 300.00');
    expect(await stage.report()).toContain('Its events have expired');
  });
});

test('files of the first release are erased from the ledger too, and still count as published', async () => {
  const stage = await openStored(open);
  const [completed, raw] = [await stage.dropOf('completed'), await stage.rawOf('completed')];
  await expect(eraseFile(stage, await stage.dropOf('sales'))).rejects.toThrow(/is still open/);
  expect((await find(stage.services, '9992400010002')).items).toHaveLength(1);
  await eraseFile(stage, completed);
  expect((await find(stage.services, '9992400010002')).items).toEqual([]);
  const left = [...(await everythingStored(stage)).keys()].filter((key) => key.includes(completed.file.id));
  expect(kindsOf(left)).toEqual(['file', 'manifests']);
  expect(await verify(stage.services, await stage.dropOf('completed'))).toEqual([]);
  expect((await stage.process('again', raw, { partner: 'borealis' })).statuses).toEqual(['duplicate']);
  expect((await stage.process('other', salesHot(5, 1), { partner: 'borealis' })).statuses).toEqual(['held']);
});

test("the first release's passenger details go once its exception is decided", async () => {
  const stage = await openStored(open);
  const inLedger = async () => (await placesOf(stage, /"passenger":/)).filter((key) => key.startsWith('settlement#'));
  expect((await inLedger()).map((key) => key.split(' ')[1].split('#')[0])).toEqual(
    expect.arrayContaining(['call', 'known', 'payment']),
  );
  await decide(stage.services, (await stage.exceptions())[0], 'dismiss', 'sam');
  await stage.cutOff();
  for (const name of ['sales', 'changed']) await eraseFile(stage, await stage.dropOf(name));
  expect(await inLedger()).toEqual([]);
});

test('search entries carry their expiry, and verify and replay know of what has expired', async () => {
  const retention = { raw: 10, normalized: 20, search: 30 };
  const pipeline = await open({ config: { retention } });
  const { file, events } = await pipeline.process('a.hot', salesHot(1));
  const { Items } = await pipeline.clients.dynamodb.send(new ScanCommand({ TableName: pipeline.config.searchTable }));
  expect(Items.map(({ expiresAt }) => Number(expiresAt.N))).toEqual([
    Math.ceil(Date.parse(events[0].time) / 1000) + 30 * 86_400,
  ]);

  const services = { ...pipeline.services, config: { ...pipeline.config, retention } };
  await expire(pipeline, 'raw/');
  await expire(pipeline, 'normalized/');
  const drop = await dropOf(pipeline, file);
  const missingOn = async (day) => {
    pipeline.clock.ahead = day * DAY_MS;
    return kindsOf((await verify(services, drop)).filter((finding) => finding.endsWith('is missing')));
  };
  expect([await missingOn(9), await missingOn(19)]).toEqual([['normalized', 'raw'], ['normalized']]);
  pipeline.clock.ahead = 21 * DAY_MS;
  expect(await verify(services, drop)).toEqual([]);
  await expect(replay(services, drop, 'sam')).rejects.toThrow(/have expired/);
});

test('the command shows what will go, and erases only when told yes', async () => {
  const stack = await serve(scratch(), ['--omit', 'personal']);
  onTestFinished(() => stack.stop());
  await stack.clients.s3.send(
    new PutObjectCommand({ Bucket: stack.dropBucket, Key: 'inbox/local/list.edi', Body: PASSENGERS }),
  );
  const events = await stack.receive('transactions', ({ length }) => length === 3);
  expect(JSON.stringify(events)).not.toMatch(PEOPLE);
  const { id } = events[0].data.file;
  await expect
    .poll(async () => (await stack.operator('erase', id)).stderr, { timeout: 30_000 })
    .toMatch(/raw and unwrapped copies +1 object +793 bytes.*give --yes/s);
  const { code, stdout } = await stack.operator('erase', id, '--yes', '--by', 'sam', '--json');
  expect([code, jsonLines(stdout)]).toMatchObject([0, [{ fileId: id, transactions: 3, erasure: { by: 'sam' } }]]);
  expect(await stack.operator('replay', id)).toMatchObject({ code: 1, stderr: expect.stringMatching(/erased by sam/) });
});
