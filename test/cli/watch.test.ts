import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { generateSshKey } from '../../local/sftp/host-keys.ts';
import { openJournal } from '../../shared/watch/journal.ts';
import { sftpDestination } from '../../shared/watch/sftp.ts';
import { createWatcher } from '../../shared/watch/watcher.ts';
import { BIN, dummyAws, hotdrop, jsonLines, scratch, scratchFile, serve } from '../support/command.ts';
import { salesHot } from '../support/files.ts';
import { relayTo } from '../support/sshd.ts';

const key = generateSshKey();
const identity = scratchFile('id', key.private);
const PATIENT = { timeout: 280_000, interval: 100 };
let stack;
let sequence = 0;

beforeAll(async () => {
  const publicKey = scratchFile('id.pub', key.public);
  const partners = ['many', 'few', 'steps'].flatMap((id) => ['--partner', `${id}=${publicKey}`]);
  stack = await serve(scratch(), [...partners, '--no-search']);
});
afterAll(() => stack.stop());

const nextHot = () => salesHot(1, ++sequence);
const listed = (...path) => (existsSync(join(...path)) ? readdirSync(join(...path)).sort() : []);
const flagsFor = (partner, { port = stack.sftp.port, hostKey = stack.sftp.hostKey } = {}) => [
  ...['--to', `sftp://${partner}@127.0.0.1:${port}/inbox`, '--identity', identity, '--host-key', hostKey],
  ...['--quiet-seconds', '1'],
];
const inbox = async (partner) =>
  (await stack.clients.s3.send(new ListObjectsV2Command({ Bucket: stack.dropBucket, Prefix: `inbox/${partner}/` })))
    .Contents ?? [];

/** Every drop of the partner, once `count` of them have come to rest and nothing is left in its inbox. */
async function outcomesOf(partner, count) {
  await stack.receive(
    'files',
    (events) => events.filter(({ source }) => source === `/partners/${partner}`).length >= count,
  );
  await expect.poll(() => inbox(partner), PATIENT).toEqual([]);
  const drops = jsonLines((await stack.operator('files', '--partner', partner, '--json')).stdout);
  return drops.map(({ name, status }) => `${name} ${status}`).sort();
}

function start(folder, flags) {
  const child = spawn(process.execPath, [BIN, 'watch', folder, ...flags], { stdio: 'ignore' });
  const exited = once(child, 'exit');
  onTestFinished(() => child.kill('SIGKILL'));
  return async (signal) => child.kill(signal) && (await exited)[0];
}

test('200 files arrive exactly once, through a kill and a dropped connection', async () => {
  const [folder, relay] = [scratch(), await relayTo(stack.sftp.port)];
  onTestFinished(relay.stop);
  const names = Array.from({ length: 200 }, (_, i) => `AIR_${i}.txt`).sort();
  // Most are notes, which cost the stack less work than files that publish. Each arrival is a drop either way.
  const isHot = (name) => name.endsWith('0.txt');
  for (const name of names) writeFileSync(join(folder, name), isHot(name) ? nextHot() : `A note in ${name}`);
  const sent = () => listed(folder, 'sent').length;

  const first = start(folder, flagsFor('many', relay));
  await expect.poll(sent, PATIENT).toBeGreaterThan(30);
  expect(await hotdrop(['watch', folder, ...flagsFor('many'), '--once'])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('Another hotdrop watch'),
  });
  await first('SIGKILL');
  expect(sent()).toBeLessThan(180);

  relay.dropAfter(30_000);
  const second = start(folder, flagsFor('many', relay));
  await expect.poll(sent, PATIENT).toBe(200);
  expect([await second('SIGTERM'), relay.hasDropped(), listed(folder, 'sent')]).toEqual([0, true, names]);
  expect(await outcomesOf('many', 200)).toEqual(
    names.map((name) => `${name} ${isHot(name) ? 'completed' : 'quarantined'}`),
  );
}, 300_000);

test('a changed host key is refused, and so is a call without one', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'a.hot'), nextHot());
  const refused = await hotdrop(['watch', folder, ...flagsFor('few', { hostKey: `SHA256:${'A'.repeat(43)}` })]);
  expect(refused).toMatchObject({ code: 3, stderr: expect.stringContaining(`found ${stack.sftp.hostKey}`) });
  expect(await hotdrop(['watch', folder, ...flagsFor('few').slice(0, 4)])).toMatchObject({ code: 2 });
  expect(listed(folder)).toEqual(['.hotdrop-watch', 'a.hot']);
});

test('a file waits until it is finished, some are left alone, and a name may come again', async () => {
  const folder = scratch();
  const kept = ['.hidden', 'MIRFILE.TXT', 'b.tmp'];
  for (const name of kept) writeFileSync(join(folder, name), 'AAAAAGAL');
  const [slow, again] = [nextHot(), nextHot()];
  const stop = start(folder, flagsFor('few'));
  for (const piece of slow.match(/.{1,100}/gs))
    await sleep(150).then(() => appendFileSync(join(folder, 'a.hot'), piece));
  await expect.poll(() => listed(folder, 'receipts'), PATIENT).toHaveLength(2);
  await stop('SIGTERM');

  rmSync(join(folder, 'receipts'), { recursive: true });
  writeFileSync(join(folder, 'a.hot'), again);
  const { code, stdout } = await hotdrop(['watch', folder, ...flagsFor('few'), '--once', '--receipt-seconds', '90']);
  expect([code, stdout.match(/Receipt a\.hot\.\w+\.receipt\.txt: completed/g).length]).toEqual([0, 1]);
  expect(['a.hot', 'a.2.hot'].map((name) => readFileSync(join(folder, 'sent', name), 'utf8'))).toEqual([slow, again]);
  expect(listed(folder)).toEqual([...kept, '.hotdrop-watch', 'receipts', 'sent'].sort());
  expect(await outcomesOf('few', 2)).toEqual(['a.hot completed', 'a.hot completed']);
});

test('whichever step breaks off, and while a file cannot be moved, it is delivered once', async () => {
  const login = {
    host: '127.0.0.1',
    port: stack.sftp.port,
    username: 'steps',
    hostKeys: [stack.sftp.hostKey],
    privateKey: key.private,
  };
  const [folder, real] = [scratch(), sftpDestination(login, '/inbox')];
  onTestFinished(real.close);
  /** Two looks by a watcher that has just started. */
  async function run(destination = real) {
    const journal = await openJournal(folder, 'steps');
    const look = createWatcher({
      folder,
      destination,
      journal,
      quietMs: 0,
      signal: new AbortController().signal,
      onSent() {},
      onFault() {},
    });
    const round = await look().then(look);
    await journal.close();
    return [round.sent, round.failed];
  }
  const lost = () => Promise.reject(new Error('The answer was lost'));
  const breaks = {
    'after-send': { send: (...args) => real.send(...args).then(lost) },
    'before-commit': { commit: lost },
    'after-commit': { commit: (file) => real.commit(file).then(lost) },
  };

  // A file in the place of the folder fails the move, as a lock does on Windows.
  writeFileSync(join(folder, 'locked'), nextHot());
  writeFileSync(join(folder, 'sent'), '');
  expect([await run(), await run()]).toEqual([
    [0, 1],
    [0, 1],
  ]);
  rmSync(join(folder, 'sent'));
  mkdirSync(join(folder, 'sent'));
  expect(await run()).toEqual([1, 0]);

  for (const [name, broken] of Object.entries(breaks)) {
    writeFileSync(join(folder, name), nextHot());
    expect([await run({ ...real, ...broken }), await run()], name).toEqual([
      [0, 1],
      [1, 0],
    ]);
  }

  writeFileSync(join(folder, 'rewritten'), 'the first half');
  await run({ ...real, commit: lost });
  writeFileSync(join(folder, 'rewritten'), nextHot());
  expect(await run()).toEqual([1, 0]);
  const names = [...Object.keys(breaks), 'locked', 'rewritten'].sort();
  expect(await outcomesOf('steps', 5)).toEqual(names.map((name) => `${name} completed`));
});

test('files go to S3 too, and receipts come back', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'small.hot'), nextHot());
  writeFileSync(join(folder, 'large.hot'), nextHot() + `${' '.repeat(1023)}\n`.repeat(6000));
  const env = dummyAws(stack.endpoint);
  const flags = [
    '--to',
    `s3://${stack.dropBucket}/inbox/local`,
    '--once',
    '--quiet-seconds',
    '1',
    '--receipt-seconds',
    '90',
  ];
  const { code, stderr } = await hotdrop(['watch', folder, ...flags], { env });
  expect([code, stderr, listed(folder, 'receipts').length]).toEqual([0, '', 4]);
  expect(await outcomesOf('local', 2)).toEqual(['large.hot completed', 'small.hot completed']);
});
