import { createHash } from 'node:crypto';
import { appendFileSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PartnerSettings } from '../../events/partner.ts';
import { createHandler } from '../../functions/pull.ts';
import { localContext } from '../../local/runner.ts';
import { execute } from '../support/command.ts';
import { salesHot } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';
import { HAS_SSHD, startSshd } from '../support/sshd.ts';

const open = usePipeline();
const MIB = 2 ** 20;
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const noise = (outputLength) => createHash('shake256', { outputLength }).digest();

async function setUp(settings, options) {
  const sshd = await startSshd();
  onTestFinished(sshd.stop);
  const partner = (more) => ({ id: 'acme', sources: [sshd.source({ ...settings, ...more })] });
  const pipeline = await open({ partners: [partner()], secrets: { source: sshd.privateKey }, ...options });
  const later = () => {
    pipeline.clock.ahead += 15 * 60_000;
  };
  return {
    ...pipeline,
    sshd,
    later,
    write: (name, content) => writeFileSync(join(sshd.folder, name), content),
    left: (folder = '') => readdirSync(join(sshd.folder, folder)).sort(),
    edit: (more) => pipeline.services.partners.save(PartnerSettings.parse(partner(more))),
    drops: () => Array.fromAsync(pipeline.services.drops.listAll({ partner: 'acme' })),
    /** One run of the function, when the source is next due. */
    pull(context = localContext('pull'), wait = later) {
      wait();
      return createHandler(() => pipeline.servicesOf('pull'))({}, context);
    },
  };
}

describe.skipIf(!HAS_SSHD)("from OpenSSH's server, pull", () => {
  test('takes 200 files exactly once, through a kill and a dropped connection', async () => {
    const { sshd, write, pull, later, drops, keys, services, config, endpoints, clock } = await setUp();
    const files = new Map(Array.from({ length: 200 }, (_, i) => [`day-${i}.hot`, salesHot(1, i + 1)]));
    for (const [name, content] of files) write(name, content);
    expect(await pull()).toEqual({ visited: 1, fetched: 0, failed: 0 });

    later();
    const job = JSON.stringify({ config, endpoints, aheadMs: clock.ahead, killAfterCalls: 300 });
    const env = { ...process.env, SOURCE_SECRET: sshd.privateKey };
    expect(await execute(process.execPath, ['test/support/pull-process.ts', job], { env })).toMatchObject({
      code: null,
    });
    const beforeKill = (await drops()).length;
    expect(beforeKill).toBeGreaterThan(10);
    // Its lease still holds.
    expect((await pull(undefined, () => {})).visited).toBe(0);

    sshd.dropAfter(100_000);
    expect(await pull()).toMatchObject({ failed: 1 });
    expect((await drops()).length).toBeGreaterThan(beforeKill);
    expect(await pull()).toMatchObject({ failed: 0 });
    expect(await pull()).toEqual({ visited: 1, fetched: 0, failed: 0 });

    const all = await drops();
    expect(all.map(({ name }) => name).sort()).toEqual([...files.keys()].sort());
    for (const { name, upload } of all) expect(String(await services.dropBucket.get(upload.key))).toBe(files.get(name));
    expect([(await keys('dropBucket', 'inbox/')).length, readdirSync(sshd.folder).length]).toEqual([200, 200]);
  });

  test('gives a file one drop, whichever call loses its answer', async () => {
    let [calls, failAt] = [0, -1];
    const around = async ({ by }, send) => {
      const result = await send();
      if (by === 'pull' && calls++ === failAt) throw new Error('The answer was lost');
      return result;
    };
    const { write, pull, settle, take, left } = await setUp(
      { afterwards: 'delete' },
      { around, without: ['index', 'settle'] },
    );
    for (let at = 4, isReached = true; isReached; at++) {
      write('day.hot', salesHot(1, at));
      await pull();
      [calls, failAt] = [0, at];
      await pull().catch(() => {});
      [isReached, failAt] = [calls > at, -1];
      for (let runs = 0; runs < 3 && left().length > 0; runs++) await settle().then(() => pull());
      expect([left(), (await take()).statuses], `call ${at}`).toEqual([[], ['completed']]);
    }
  });

  test('takes only finished files that fit the pattern, and a name again when it is rewritten', async () => {
    const { sshd, write, pull, settle, take, left, keys } = await setUp({ pattern: '*.HOT*' });
    const hot = salesHot(2);
    for (const name of ['.a.hot', 'a.hot.part', 'notes.txt']) write(name, hot);
    write('a.hot.done', '');
    mkdirSync(join(sshd.folder, 'old.hot'));
    symlinkSync('nowhere', join(sshd.folder, 'broken.hot'));
    write('a.hot', hot.slice(0, 500));
    await pull();
    appendFileSync(join(sshd.folder, 'a.hot'), hot.slice(500));
    expect([(await pull()).fetched, (await pull()).fetched]).toEqual([0, 1]);
    await settle();
    expect((await take()).files).toMatchObject([{ file: { name: 'a.hot' }, status: 'completed', transactions: 2 }]);

    renameSync(join(sshd.folder, 'a.hot'), join(sshd.folder, 'away'));
    await pull();
    renameSync(join(sshd.folder, 'away'), join(sshd.folder, 'a.hot'));
    expect([(await pull()).fetched, (await pull()).fetched]).toEqual([0, 0]);
    write('a.hot', salesHot(3, 2));
    expect([(await pull()).fetched, (await pull()).fetched]).toEqual([0, 1]);
    await settle();
    expect([(await take()).events.length, left().length, await keys('dropBucket', 'inbox/')]).toEqual([3, 7, []]);
  });

  test('moves a file only once it is archived, and overwrites none that it moved before', async () => {
    const { sshd, write, pull, settle, left } = await setUp({ afterwards: 'move' });
    for (const number of [1, 2]) {
      write('a.hot', salesHot(1, number));
      for (let runs = 0; runs < 3; runs++) await pull();
      expect(left()).toContain('a.hot');
      await settle();
      await pull();
      expect(left()).toEqual(['fetched']);
    }
    const moved = left('fetched').map((name) => readFileSync(join(sshd.folder, 'fetched', name), 'utf8'));
    expect(moved).toEqual([salesHot(1, 1), salesHot(1, 2)]);
  });

  test('deletes neither a file that has changed since, nor one whose copy was lost', async () => {
    const { write, pull, settle, take, left, drops, services } = await setUp({ afterwards: 'delete' });
    write('changed.hot', salesHot(1));
    write('lost.hot', salesHot(1, 2));
    await pull().then(() => pull());
    await services.dropBucket.remove((await drops()).find(({ name }) => name === 'lost.hot').upload);
    write('changed.hot', salesHot(2, 3));
    await settle().then(() => pull());
    expect(left()).toEqual(['changed.hot', 'lost.hot']);
    for (let runs = 0; runs < 3; runs++) await settle().then(() => pull());
    expect([left(), (await take()).statuses.sort()]).toEqual([[], ['completed', 'completed', 'completed', 'vanished']]);
  });

  test('goes on with a large file where time ran out or the connection dropped', async () => {
    const parts = [];
    const around = ({ command, input, by }, send) => {
      if (by === 'pull' && command === 'UploadPart') parts.push(input.PartNumber);
      return send();
    };
    const { sshd, write, pull, drops, services } = await setUp({}, { around });
    const large = noise(16 * MIB);
    write('large.bin', large);
    await pull();
    const shortLived = { getRemainingTimeInMillis: () => (parts.length > 0 ? 20_000 : 280_000) };
    expect([await pull(shortLived), parts]).toEqual([{ visited: 1, fetched: 0, failed: 0 }, [1]]);
    sshd.dropAfter(7 * MIB);
    expect([(await pull()).failed, (await pull()).fetched, parts]).toEqual([1, 1, [1, 2, 3, 4]]);
    expect(sha256(await services.dropBucket.get((await drops())[0].upload.key))).toBe(sha256(large));
  });

  test('finds the pinned key among several, refuses a changed one, and reports that once', async () => {
    const { sshd, write, pull, edit, settle, take, metrics, services } = await setUp();
    await edit({ hostKey: sshd.fingerprints.ecdsa });
    write('a.hot', salesHot(1));
    expect((await pull()).failed).toBe(0);
    sshd.renewHostKeys();
    const alarms = () => metrics.filter(({ name }) => name === 'FailingSources').length;
    for (const expected of [0, 0, 1, 2])
      expect([await pull(), alarms()]).toEqual([{ visited: 1, fetched: 0, failed: 1 }, expected]);
    await settle();
    const { files } = await take();
    expect(files).toMatchObject([
      { file: { name: 'source-portal' }, status: 'overdue', issues: [{ code: 'source-failing' }] },
    ]);
    expect(files[0].issues[0].message).toContain(`found ${sshd.fingerprints.ed25519}`);

    await edit({ hostKey: sshd.fingerprints.ed25519 });
    expect([(await pull(undefined, () => {})).fetched, alarms()]).toEqual([1, 2]);
    expect((await services.drops.get(files[0].dropId)).closure.note).toBe('Fetching works again');
  });
});

test.each([
  { address: 'sftp://user:secret@127.0.0.1' },
  { address: 'sftp://127.0.0.1' },
  { hostKey: undefined },
  { hostKey: [] },
  { pattern: 'out/*' },
  { moveTo: './' },
])('a source with %j is refused', (change) => {
  const source = { name: 'a', address: 'sftp://user@127.0.0.1:2022', hostKey: `SHA256:${'A'.repeat(43)}`, secret: 'a' };
  const isValid = (more) => PartnerSettings.safeParse({ id: 'acme', sources: [{ ...source, ...more }] }).success;
  expect([isValid({}), isValid(change)]).toEqual([true, false]);
});
