import { expect, test } from 'vitest';
import { csiOfDay } from '../../examples/sources/dish/settlement.ts';
import { release, replay, retry } from '../../shared/pipeline/operations.ts';
import { verify } from '../../shared/pipeline/verify.ts';
import { listDrops } from '../../shared/search/counts.ts';
import { find } from '../../shared/search/find.ts';
import { describeCall } from '../settlement/support.ts';
import { salesHot } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';
import { checksum, openStored, STORED } from './stored.ts';

const open = usePipeline();

/** The tickets that a consumer holds of a file, after it has taken `lines` on top of what the release sent. */
function booked(fileId, lines) {
  const events = lines.map((line) => JSON.parse(line));
  for (const [i, { id }] of events.entries())
    expect(STORED.sent[id] ?? checksum(lines[i]), id).toBe(checksum(lines[i]));
  const isReplaced = events.some(({ data }) => data.file.supersedes?.includes(fileId));
  const earlier = isReplaced ? [] : Object.keys(STORED.sent).filter((id) => id.startsWith(fileId));
  return [...new Set([...earlier, ...events.map(({ id }) => id)])].map((id) => Number(id.slice(33))).sort();
}

test('stored files are listed, verified and found, and stored settings are read', async () => {
  const { services, storedPartner, dropOf } = await openStored(open);
  const { items } = await services.drops.list({ partner: 'borealis' });
  expect(items.map(({ name, status, transactions }) => `${name} ${status} ${transactions}`)).toEqual([
    'half.hot publishing 6',
    'held.hot held 0',
    'corrected.hot completed 1',
    'quarantined.hot quarantined 0',
    'partial.hot partial 2',
    'completed.hot completed 3',
  ]);
  expect((await services.drops.list({})).items).toHaveLength(8);
  expect((await services.drops.list({ status: 'completed' })).items).toHaveLength(4);
  expect((await listDrops(services, { partner: 'borealis', status: 'held' })).items).toMatchObject([
    { name: 'held.hot' },
  ]);
  for (const drop of items) expect(await verify(services, drop), drop.name).toEqual([]);
  expect((await find(services, '999-2400010002')).items).toMatchObject([
    { id: `${(await dropOf('completed')).file.id}-2`, amount: { amount: '100.00', currency: 'EUR' } },
  ]);
  expect(await services.partners.get('borealis')).toMatchObject({ name: 'Borealis Air', tolerate: ['check-digit'] });
  expect(storedPartner.settlement).toMatchObject({ cutOff: '03:00', cards: 'csi' });
});

test('stored files are replayed byte for byte', async () => {
  const stage = await openStored(open);
  for (const [name, count] of Object.entries({ completed: 3, partial: 2, sales: 2 })) {
    const { lines } = await stage.operate(replay, name);
    expect(lines).toHaveLength(count);
    for (const line of lines) expect(checksum(line)).toBe(STORED.sent[JSON.parse(line).id]);
  }
});

test('stored files are duplicates when they come again, and their control numbers stay taken', async () => {
  const stage = await openStored(open);
  for (const name of ['completed', 'partial', 'half']) {
    const { file, events } = await stage.process('again', await stage.rawOf(name), { partner: 'borealis' });
    expect([file.status, file.duplicateOf, events]).toEqual(['duplicate', STORED.drops[name], []]);
  }
  expect((await stage.process('other', salesHot(5, 1), { partner: 'borealis' })).file.status).toBe('held');
});

test('a stored quarantined, held or partial file can be released', async () => {
  const stage = await openStored(open);
  const [corrected, partial] = [await stage.dropOf('corrected'), await stage.dropOf('partial')];
  expect(await stage.operate(release, 'quarantined')).toMatchObject({ statuses: ['completed'], events: { length: 2 } });
  expect(await stage.operate(release, 'held')).toMatchObject({
    files: [{ status: 'completed', file: { supersedes: [corrected.file.id] } }],
    events: { length: 2 },
  });
  const { lines, statuses } = await stage.operate(release, 'partial');
  expect([statuses, booked(partial.file.id, lines)]).toEqual([['completed'], [0, 1, 2]]);
  for (const name of ['quarantined', 'held', 'partial'])
    expect(await verify(stage.services, await stage.dropOf(name))).toEqual([]);
});

test('a half-published file is finished, with each ticket booked once', async () => {
  const stage = await openStored(open);
  const { file } = await stage.dropOf('half');
  for (const body of STORED.queuedParts) await stage.send('split', body);
  await stage.settle();
  const { lines, files } = await stage.take();
  if (files[0].status === 'failed') {
    expect([files[0].issues[0].code, lines]).toEqual(['reader-changed', []]);
    lines.push(...(await stage.operate(retry, 'half')).lines);
  }
  const drop = await stage.dropOf('half');
  expect([drop.status, booked(file.id, lines)]).toEqual(['completed', [0, 1, 2, 3, 4, 5]]);
  expect(await verify(stage.services, drop)).toEqual([]);
});

test('a stored capture is refunded, its exception stays open, and nothing is paid again', async () => {
  const stage = await openStored(open);
  const number = '9992400000601';
  const sale = { number, amount: 30_000, passenger: 'NOVAK/IVA MS', legs: [['AMS', 'PRG']], approvalCode: '111111' };
  expect(await stage.cutOff(csiOfDay('260114', [sale], { PRDA: '260120' }))).toEqual([]);
  const calls = await stage.cutOff(csiOfDay('260121', [{ number, amount: -12_000, related: number }]));
  const capture = STORED.gatewayCalls.find(({ type, documents }) => type === 'capture' && documents[0] === number);
  expect(calls.map(describeCall)).toEqual(['refund 601 120.00']);
  expect(calls[0].originalKey).toBe(capture.idempotencyKey);
  expect(await stage.exceptions()).toMatchObject([{ code: 'changed-amount', number: '9992400000602' }]);
});
