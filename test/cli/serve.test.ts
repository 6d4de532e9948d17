import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { generateSshKey } from '../../local/sftp/host-keys.ts';
import { execute, hotdrop, jsonLines, scratch, scratchFile, serve } from '../support/command.ts';
import { miscounted, salesHot } from '../support/files.ts';
import { connectSftp } from '../support/sftp.ts';

const [data, key] = [scratch(), generateSshKey()];
const publicKeyFile = scratchFile('id.pub', `${key.public}\n`);
let stack;
let sequence = 0;

beforeAll(async () => {
  const routes = scratchFile(
    'routes.json',
    JSON.stringify([{ queue: 'audit.fifo', types: ['hotdrop.file.v1'], partners: ['local'] }]),
  );
  stack = await serve(data, ['--partner', `acme=${publicKeyFile}`, '--routes', routes]);
});
afterAll(async () => expect(await stack.stop()).toBe(0));

const nextHot = (count = 2) => salesHot(count, ++sequence);
const put = (Key, Body) => stack.clients.s3.send(new PutObjectCommand({ Bucket: stack.dropBucket, Key, Body }));
const login = (username = 'acme') => connectSftp(stack.sftp.port, username, { privateKey: key.private });
const take = async (queue, count) =>
  (await stack.receive(queue, ({ length }) => length >= count)).map((event) => event.data);

/** The name and status of the next file, once its events have come too. */
async function nextFile() {
  const [file] = await take('files', 1);
  expect((await take('transactions', file.transactions)).map((event) => event.file.id)).toEqual(
    Array(file.transactions).fill(file.file.id),
  );
  return { ...file, outcome: `${file.file.name} ${file.status}` };
}

describe('a file reaches the queue', () => {
  test.skipIf(spawnSync('sftp', ['-h']).error)("from OpenSSH's sftp, which can then fetch the receipt", async () => {
    const [identity, local] = [scratchFile('id', key.private), scratch()];
    chmodSync(identity, 0o600);
    const options = [
      '-F',
      '/dev/null',
      '-o',
      'StrictHostKeyChecking=no',
      '-o',
      'UserKnownHostsFile=/dev/null',
      '-o',
      'IdentitiesOnly=yes',
    ];
    const sftp = (input) =>
      execute('sftp', [...options, '-i', identity, '-P', String(stack.sftp.port), '-b', '-', 'acme@127.0.0.1'], {
        input,
      });
    expect(await sftp(`put -p ${scratchFile('open.hot', nextHot(200))} /inbox/\n`)).toMatchObject({ code: 0 });
    expect((await nextFile()).outcome).toBe('open.hot completed');
    expect(await sftp(`ls -l /outbox\nget /outbox/open.hot.*.txt ${local}\n`)).toMatchObject({ code: 0 });
    expect(readFileSync(join(local, readdirSync(local)[0]), 'utf8')).toMatch(/Accepted: +200/);
  });

  test('from the S3 SDK, under a name with a space, a plus and an umlaut', async () => {
    await put('inbox/acme/März 1+1.hot', nextHot());
    expect((await nextFile()).outcome).toBe('März 1+1.hot completed');
  });

  test('once, when it is uploaded under a temporary name, renamed and touched', async () => {
    const sftp = await login();
    await sftp.writeFile('/inbox/winscp.hot.filepart', nextHot());
    await sftp.setstat('/inbox/winscp.hot.filepart', { mode: 0o600 });
    await sftp.rename('/inbox/winscp.hot.filepart', '/inbox/winscp.hot');
    expect((await nextFile()).outcome).toBe('winscp.hot completed');
    // paramiko compares the size after an upload, when intake may already have taken the file.
    expect((await sftp.stat('/inbox/winscp.hot')).size).toBe(salesHot(2).length);
    await sftp.setstat('/inbox/winscp.hot', { atime: 1, mtime: 1 });
    expect(await sftp.readdir('/inbox')).toEqual([]);
    sftp.client.end();
  });

  test('each time that the same name is written in quick succession', async () => {
    await Promise.all([1, 2, 3].map((count) => put('inbox/acme/same.hot', salesHot(count, sequence + count))));
    sequence += 3;
    expect((await take('files', 3)).map(({ status }) => status)).toEqual(Array(3).fill('completed'));
    expect(await take('transactions', 6)).toHaveLength(6);
  });

  test('and a route too', async () => {
    await put('inbox/local/routed.hot', salesHot(2));
    expect((await take('audit.fifo', 1))[0].dropId).toBe((await nextFile()).dropId);
  });
});

describe('SFTP', () => {
  test('makes no drop of an upload that was broken off, or that has a hole', async () => {
    const [broken, holed] = [await login(), await login()];
    await broken.write(await broken.open('/inbox/broken.hot', 'w'), Buffer.from(salesHot(1)), 0, 500, 0);
    broken.client.destroy();
    const handle = await holed.open('/inbox/holed.hot', 'w');
    await holed.write(handle, Buffer.from('end'), 0, 3, 1000);
    await expect(holed.close(handle)).rejects.toThrow('Part of the file never arrived');
    await holed.writeFile('/inbox/whole.hot', nextHot());
    expect((await nextFile()).outcome).toBe('whole.hot completed');
    await expect.poll(() => readdirSync(join(data, 'uploads'))).toEqual([]);
    expect((await stack.operator('files')).stdout).not.toMatch(/broken|holed/);
    holed.client.end();
  });

  test('keeps a partner in its own two folders', async () => {
    await put('outbox/acme-two/theirs.txt', 'secret');
    const sftp = await login();
    expect((await sftp.readdir('/../..')).map(({ filename }) => filename)).toEqual(['inbox', 'outbox']);
    for (const path of ['/outbox/../acme-two/theirs.txt', '/outbox-two/theirs.txt', '../outbox/acme-two/theirs.txt'])
      await expect(sftp.readFile(path)).rejects.toThrow('No such file');
    for (const path of ['/inbox/../local/a.hot', '/outbox/forged.txt', '/a.hot', '/inbox'])
      await expect(sftp.writeFile(path, 'x')).rejects.toThrow('Files go into /inbox');
    await sftp.writeFile('/inbox/a.tmp', 'x');
    await expect(sftp.rename('/inbox/a.tmp', '/inbox/../../local/a.hot')).rejects.toThrow('Files go into /inbox');
    await expect(sftp.symlink('/', '/inbox/link')).rejects.toThrow();
    await sftp.unlink('/inbox/a.tmp');
    expect(
      (await stack.clients.s3.send(new ListObjectsV2Command({ Bucket: stack.dropBucket, Prefix: 'inbox/' }))).Contents,
    ).toBeUndefined();
    sftp.client.end();
  });

  test.each([
    ['another key', 'acme', { privateKey: generateSshKey().private }],
    ['a password', 'acme', { password: 'secret' }],
    ["another partner's key", 'local', { privateKey: key.private }],
  ])('refuses %s', (_what, username, credentials) =>
    expect(connectSftp(stack.sftp.port, username, credentials)).rejects.toThrow('authentication methods failed'),
  );
});

test('the embedded services refuse what a web page could send', async () => {
  const statusOf = (url, headers) =>
    new Promise((resolve) => request(url, { headers }, (response) => resolve(response.resume().statusCode)).end());
  for (const url of [stack.endpoint, stack.dynamodbEndpoint]) {
    expect([
      await statusOf(url, {}),
      await statusOf(url, { origin: 'https://example.com' }),
      await statusOf(url, { host: 'example.com' }),
    ]).toEqual([200, 403, 403]);
  }
});

test.skipIf(process.platform !== 'linux')('every service listens on loopback only', () => {
  const listening = ['tcp', 'tcp6'].flatMap(
    (table) => readFileSync(`/proc/net/${table}`, 'utf8').match(/[0-9A-F]+:[0-9A-F]{4}(?= \S+ 0A )/g) ?? [],
  );
  for (const port of [new URL(stack.endpoint).port, new URL(stack.dynamodbEndpoint).port, stack.sftp.port]) {
    const hex = Number(port).toString(16).toUpperCase().padStart(4, '0');
    expect(listening.filter((address) => address.endsWith(`:${hex}`))).toEqual([`0100007F:${hex}`]);
  }
});

test('a second serve on the same data is refused, and so is a command with no stack', async () => {
  await expect(serve(data)).rejects.toThrow('Another hotdrop serve is using');
  expect(await hotdrop(['files', '--data', scratch()])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('No stack is running'),
  });
});

test('an operator lists, shows, releases, replays and verifies a file', async () => {
  await put('inbox/acme/partial.hot', miscounted(nextHot(3)));
  const { dropId, file } = await nextFile();
  const today = new Date().toISOString().slice(0, 10);
  await expect
    .poll(
      async () =>
        jsonLines(
          (await stack.operator('files', '--status', 'partial', '--partner', 'acme', '--to', today, '--json')).stdout,
        ),
      { timeout: 20_000 },
    )
    .toMatchObject([{ dropId }]);
  expect((await stack.operator('show', file.id)).stdout).toMatch(
    /^partial\.hot: partial, iata-hot \(test\), 2 transactions, 1 rejected\n.*error record-count/s,
  );
  expect(await stack.operator('retry', dropId)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('The drop is partial'),
  });

  const released = await stack.operator('release', dropId, '--tolerate', 'record-count', '--by', 'sam', '--json');
  expect([released.code, JSON.parse(released.stdout)]).toMatchObject([
    0,
    { status: 'completed', timeline: expect.arrayContaining([expect.objectContaining({ by: 'sam' })]) },
  ]);
  expect([(await take('transactions', 1))[0].index, (await take('files', 1))[0].attempt]).toEqual([0, 2]);

  expect((await stack.operator('replay', file.id)).stdout).toContain('3 events of 1 file');
  expect((await take('transactions', 3)).map(({ index }) => index).sort()).toEqual([0, 1, 2]);
  expect(
    jsonLines(
      (await stack.operator('replay', '--partner', 'acme', '--from', '2020-01-01', '--to', '2020-01-31', '--json'))
        .stdout,
    ),
  ).toEqual([]);
  expect(await stack.operator('verify')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Verified \d+ files: all agree/),
  });
  expect((await stack.operator('show', 'f'.repeat(32))).code).toBe(2);
});

test('loaded places reach the events of later files', async () => {
  const list = scratchFile('ports.csv', ',US,CHI,Chicago,Chicago,IL,1234----,AI,9601,,4151N 08739W,\n');
  const rail = readFileSync('examples/files/rail-322.x12', 'utf8').replace(/R4\*5\*[^~\n]*/g, 'R4*5*UN*USCHI');
  expect((await stack.operator('places', list)).stdout).toContain('1 location and 0 terminals');
  await put('inbox/acme/rail.x12', rail);
  const [{ transactions }] = await take('files', 1);
  const chicago = { code: 'USCHI', name: 'Chicago', latitude: 41.85, longitude: -87.65 };
  expect((await take('transactions', transactions))[0].record.places).toContainEqual(expect.objectContaining(chicago));
  const parsed = await hotdrop(['parse', '-', '--places', list], { input: rail });
  expect(jsonLines(parsed.stdout)[0].data.record.places).toContainEqual(expect.objectContaining(chicago));
});

describe('partners', () => {
  test('are added, changed and removed while the stack runs', async () => {
    expect(
      (
        await stack.operator(
          'partner',
          'add',
          'northwind',
          '--ssh-key',
          publicKeyFile,
          '--format',
          'x12,edifact',
          '--expect',
          'x12 06:00 Asia/Tokyo mon,fri',
        )
      ).code,
    ).toBe(0);
    (await login('northwind')).client.end();
    const { stdout } = await stack.operator(
      'partner',
      'edit',
      'northwind',
      '--allow',
      '192.0.2.0/24',
      '--set',
      'acknowledgements.x12="999"',
      '--unset',
      'formats',
      '--json',
    );
    expect(JSON.parse(stdout)).toMatchObject({
      sshKeys: [key.public],
      formats: [],
      acknowledgements: { when: 'requested', x12: '999' },
      expected: [{ by: '06:00', weekdays: ['mon', 'fri'] }],
    });
    await expect(login('northwind')).rejects.toThrow('authentication methods failed');
    await stack.operator('partner', 'remove', 'northwind');
    expect(jsonLines((await stack.operator('partner', 'list', '--json')).stdout).map(({ id }) => id)).toEqual([
      'acme',
      'local',
    ]);
  });

  test('with a wrong setting are refused, with its path and the allowed values', async () => {
    const settings = [
      { id: 'fine' },
      {
        id: 'wrong',
        formats: ['hot'],
        pgp: { signer: [] },
        expected: [{ format: 'x12', by: '6am', timeZone: 'CEST' }],
      },
    ];
    const { code, stderr } = await stack.operator(
      'partner',
      'apply',
      scratchFile('partners.json', `\ufeff${JSON.stringify(settings)}`),
    );
    expect(code).toBe(2);
    expect(stderr).toMatch(/\[1\]\.formats\[0\]: .*"iata-hot"\|"iata-ret"/);
    expect(stderr).toContain('[1].pgp.signer: No such setting. Expected one of secret, signers, requireSignature');
    expect(stderr).toMatch(/\[1\]\.expected\[0\]\.by: Expected a time.*\n.*timeZone: Expected an IANA time zone/);
    expect((await stack.operator('partner', 'list')).stdout).not.toContain('fine');
  });
});
