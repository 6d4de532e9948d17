import { expect, onTestFinished, test } from 'vitest';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { hot } from '../../shared/formats/dish/hot/index.ts';
import { error } from '../../shared/formats/kit/issues.ts';
import { release, replay, retry } from '../../shared/pipeline/operations.ts';
import { verify } from '../../shared/pipeline/verify.ts';
import { openSettlement } from '../settlement/support.ts';
import { miscounted } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();
const partSize = { bytes: 2 ** 22, transactions: 2 };

const salesHot = (count) =>
  hotOf(
    Array.from({ length: count }, (_, i) => ({
      number: String(9_992_400_000_700 + i),
      fare: 10_000,
      passenger: 'NOVAK/IVA MS',
      legs: [['AMS', 'PRG']],
    })),
  );

const rename = (sink) => ({
  ...sink,
  transaction: (transaction) =>
    sink.transaction({ ...transaction, build: () => ({ ...transaction.build(), subject: 'corrected' }) }),
});

/** Puts the next revision of the HOT reader in place, which reports through `wrap`. */
function upgrade(wrap = rename) {
  const before = { ...hot };
  Object.assign(hot, { revision: hot.revision + 1, open: (sink, ...rest) => before.open(wrap(sink), ...rest) });
  onTestFinished(() => void Object.assign(hot, before));
}

async function operate(pipeline, action, { dropId }) {
  await action(pipeline.services, await pipeline.services.drops.get(dropId), 'sam');
  await pipeline.settle();
  return pipeline.take();
}

test('a reader that changes between two parts stops the file, and a retry publishes it as a correction', async () => {
  const pipeline = await openSettlement(open, {}, { partSize });
  await pipeline.drop('a.hot', salesHot(6));
  await pipeline.step('intake');
  await pipeline.step('split');
  const before = await pipeline.take();
  expect(before.events).toHaveLength(4);
  const oldId = before.events[0].data.file.id;

  upgrade();
  await pipeline.settle();
  const stopped = await pipeline.take();
  expect(stopped).toMatchObject({ events: [], files: [{ status: 'failed', issues: [{ code: 'reader-changed' }] }] });
  expect(stopped.files[0].issues[0].message).toMatch(/Retry the drop/);

  const { events, files } = await operate(pipeline, retry, stopped.files[0]);
  const { id: newId, supersedes } = files[0].file;
  expect([files[0].status, supersedes, newId === oldId]).toEqual(['completed', [oldId], false]);
  expect(events.map(({ id, subject, data }) => [id, subject, data.file.supersedes])).toEqual(
    [0, 1, 2, 3, 4, 5].map((index) => [`${newId}-${index}`, 'corrected', [oldId]]),
  );
  expect(await verify(pipeline.services, await pipeline.services.drops.get(files[0].dropId))).toEqual([]);
  expect(await pipeline.cutOff()).toHaveLength(6);
  expect((await pipeline.process('a.hot', salesHot(6))).file.status).toBe('duplicate');

  // A partner's own correction must name the id that consumers hold.
  const held = await pipeline.process('b.hot', salesHot(5));
  expect((await operate(pipeline, release, held.file)).files[0].file.supersedes).toEqual([newId]);
});

test('a partial file that now reads otherwise is released as a correction, and replayed as it was before that', async () => {
  const pipeline = await openSettlement(open, {}, { partSize });
  const first = await pipeline.process('a.hot', miscounted(salesHot(3)));
  expect(await pipeline.cutOff()).toHaveLength(2);
  upgrade();
  expect((await operate(pipeline, replay, first.file)).lines.sort()).toEqual(first.lines.sort());
  const { events, files } = await operate(pipeline, release, first.file);
  expect(files).toMatchObject([{ status: 'completed', file: { supersedes: [first.file.file.id] } }]);
  expect(events.filter(({ id }) => !id.startsWith(first.file.file.id))).toHaveLength(3);
  expect([await pipeline.cutOff(), await pipeline.exceptions()]).toMatchObject([{ length: 1 }, []]);
});

test('a partial file that reads as before needs no correction', async () => {
  const pipeline = await open({ partSize });
  const { file } = await pipeline.process('a.hot', miscounted(salesHot(5)));
  upgrade((sink) => sink);
  const { events, files } = await operate(pipeline, release, file);
  expect([events.map(({ id }) => id), files[0].file]).toEqual([[`${file.file.id}-0`], file.file]);
});

test('a partial file that the new reader refuses stays as it was', async () => {
  const pipeline = await open();
  const { file } = await pipeline.process('a.hot', miscounted(salesHot(3)));
  upgrade((sink) => ({ ...sink, envelope: () => sink.fileIssue(error('limit-exceeded', 'Too much')) }));
  const { events, files } = await operate(pipeline, release, file);
  expect([events, files[0].status, files[0].transactions]).toEqual([[], 'partial', 2]);
  expect(files[0].issues[0]).toMatchObject({
    code: 'not-repeated',
    message: expect.stringMatching(/limit-exceeded/),
  });
});

test('a file that its sender has replaced does not come back as a correction', async () => {
  const pipeline = await open();
  const { file } = await pipeline.process('a.hot', miscounted(salesHot(3)));
  await operate(pipeline, release, (await pipeline.process('b.hot', salesHot(2))).file);
  upgrade();
  const { events, files } = await operate(pipeline, release, file);
  expect([events, files[0].status, files[0].issues[0].message]).toEqual([
    [],
    'partial',
    expect.stringMatching(/replaced/),
  ]);
});
