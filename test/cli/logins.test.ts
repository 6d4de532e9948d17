import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ScanCommand } from '@aws-sdk/client-dynamodb';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { generateSshKey } from '../../local/sftp/host-keys.ts';
import { execute, jsonLines, scratch, scratchFile, serve } from '../support/command.ts';
import { salesHot } from '../support/files.ts';
import { connectSftp } from '../support/sftp.ts';

const [data, key] = [scratch(), generateSshKey()];
let stack;

beforeAll(async () => {
  const body = key.public.split(' ')[1].replace(/.{50}/g, '$&\r\n');
  const exported = `---- BEGIN SSH2 PUBLIC KEY ----\r\nComment: "a comment that goes \\\r\non"\r\n${body}\r\n---- END SSH2 PUBLIC KEY ----\r\n`;
  stack = await serve(data, ['--passwords', '--partner', `acme=${scratchFile('id.pub', exported)}`]);
});
afterAll(async () => expect(await stack.stop()).toBe(0));

const login = (credentials = { privateKey: key.private }, username = 'acme') =>
  connectSftp(stack.sftp.port, username, credentials);
const canLogIn = (...args) =>
  login(...args).then(
    ({ client }) => Boolean(client.end()),
    () => false,
  );
const nextFile = async () =>
  (await stack.receive('files', ({ length }) => length > 0)).map(
    ({ source, data }) => `${source} ${data.file.name} ${data.status}`,
  );

test.each(['ssh-ed25519', 'ecdsa-sha2-nistp256', 'rsa-sha2-256'])(
  'a key in the form of RFC 4716 logs in, from a client that knows only %s',
  async (type) => expect(await canLogIn({ privateKey: key.private, algorithms: { serverHostKey: [type] } })).toBe(true),
);

test('a wrong key is logged once, and a login that succeeds is not', async () => {
  const refusals = () =>
    jsonLines(readFileSync(join(data, 'log.ndjson'))).filter(({ message }) => message === 'Login refused');
  expect([await canLogIn(), await canLogIn({ privateKey: generateSshKey().private })]).toEqual([true, false]);
  await expect.poll(refusals, { timeout: 10_000 }).toMatchObject([{ partner: 'acme', reason: 'the key is wrong' }]);
});

test('an append that would replace an earlier piece is refused', async () => {
  const sftp = await login();
  const append = (text) => sftp.writeFile('/inbox/a.part', text, { flag: 'a' });
  const late = await sftp.open('/inbox/a.part', 'a');
  await append('one');
  await expect(append('two')).rejects.toThrow('cannot be appended to');
  await expect(sftp.close(late)).rejects.toThrow('cannot be appended to');
  expect(String(await sftp.readFile('/inbox/a.part'))).toBe('one');
  for (const _time of [1, 2]) await sftp.writeFile('/inbox/a.done', '');
  for (const name of ['a.part', 'a.done']) await sftp.unlink(`/inbox/${name}`);
  expect(await sftp.readdir('/inbox')).toEqual([]);
  sftp.client.end();
});

// Before OpenSSH 9, scp speaks SFTP only with -s.
test.skipIf(!/\[-\w*s/.test(spawnSync('scp').stderr ?? ''))('scp ends well', async () => {
  const identity = scratchFile('id', key.private);
  chmodSync(identity, 0o600);
  const options = ['StrictHostKeyChecking=no', 'UserKnownHostsFile=/dev/null', 'IdentitiesOnly=yes'].map(
    (it) => `-o${it}`,
  );
  const args = ['-s', '-F/dev/null', ...options, '-i', identity, `-P${stack.sftp.port}`];
  expect(await execute('scp', [...args, scratchFile('scp.hot', salesHot(1)), 'acme@127.0.0.1:/inbox/'])).toMatchObject({
    code: 0,
  });
  expect(await nextFile()).toEqual(['/partners/acme scp.hot completed']);
});

const renew = async (id) => (await stack.operator('partner', 'password', id)).stdout.trim();

test('a password is shown once, and works for its partner until it is replaced or removed', async () => {
  const [old, password] = [await renew('acme'), await renew('acme')];
  expect(password).toMatch(/^\w{24}$/);
  const tries = [[{ password }], [{ password: old }], [{ password: '' }], [{ password }, 'local'], []];
  expect(await Promise.all(tries.map((args) => canLogIn(...args)))).toEqual([true, false, false, false, true]);
  const ledger = await stack.clients.dynamodb.send(new ScanCommand({ TableName: stack.table }));
  expect(JSON.stringify(ledger)).not.toContain(password);
  await stack.operator('partner', 'password', 'acme', '--remove');
  expect(await canLogIn({ password })).toBe(false);
});

test('serve pulls from a source that asks for a password', async () => {
  mkdirSync(join(data, 'secrets'));
  writeFileSync(join(data, 'secrets', 'portal'), `${await renew('local')}\n`);
  await stack.clients.s3.send(
    new PutObjectCommand({ Bucket: stack.dropBucket, Key: 'outbox/local/far.hot', Body: salesHot(1) }),
  );
  const address = `sftp://local@127.0.0.1:${stack.sftp.port}`;
  const source = {
    name: 'portal',
    address,
    hostKey: stack.sftp.hostKey,
    secret: 'portal',
    folder: '/outbox',
    quietSeconds: 1,
  };
  await stack.operator('partner', 'add', 'puller', '--set', `sources=${JSON.stringify([source])}`);
  expect(await nextFile()).toEqual(['/partners/puller far.hot completed']);
  expect(await stack.operator('partner', 'sources')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/puller +portal +20/),
  });
});
