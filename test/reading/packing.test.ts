import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import * as openpgp from 'openpgp';
import { describe, expect, test } from 'vitest';
import { safeName } from '../../shared/reading/file-names.ts';
import { unpack } from '../../shared/reading/packing/unpack.ts';
import { bufferSource } from '../../shared/reading/source.ts';
import { salesHot, zipOf } from '../support/files.ts';
import { pgpKeyPair, pgpOf } from '../support/pgp.ts';
import { read } from '../support/read.ts';

const HOT = salesHot(3);
const [ours, theirs] = await Promise.all([pgpKeyPair('hotdrop'), pgpKeyPair('acme')]);
const pgpKeys = async () => ({ privateKey: ours.privateKey, signers: [theirs.publicKey] });
const flip = (bytes, at) =>
  Buffer.from(bytes).fill(bytes.at(at) ^ 1, at < 0 ? bytes.length + at : at, (at < 0 ? bytes.length + at : at) + 1);
const PACKED = {
  gzip: gzipSync(HOT),
  zip: zipOf([['day.hot', HOT]]),
  'binary PGP': await pgpOf(HOT, { to: ours }),
  'armoured PGP': await pgpOf(HOT, { to: ours, signer: theirs, armoured: true }),
  'PGP that is only signed': await pgpOf(HOT, { signer: theirs }),
};

describe('packing changes neither ids nor records', async () => {
  const nested = await pgpOf(zipOf([['day.hot.gz', gzipSync(HOT)]]), { to: ours });
  const twoStreams = Buffer.concat([gzipSync(HOT.slice(0, 500)), gzipSync(HOT.slice(500))]);
  test.each(
    Object.entries({
      ...PACKED,
      'three layers': nested,
      'two gzip streams': twoStreams,
      'padded gzip': Buffer.concat([PACKED.gzip, Buffer.alloc(200_000)]),
    }),
  )('%s', async (_name, bytes) => {
    const [plain, packed] = [await read(HOT), await read(bytes, { pgpKeys })];
    expect(packed.events.map(({ id }) => id)).toEqual(plain.events.map(({ id }) => id));
    expect(packed.records).toEqual(plain.records);
  });
});

test('a clear-signed file is verified', async () => {
  const signed = await openpgp.sign({
    message: await openpgp.createCleartextMessage({ text: HOT }),
    signingKeys: await openpgp.readPrivateKey({ armoredKey: theirs.privateKey }),
  });
  expect((await read(signed, { pgpKeys, requireSignature: true })).events).toHaveLength(3);
  expect((await read(signed.replace('NOOR', 'NORA'), { pgpKeys, requireSignature: true })).codes).toEqual([
    'bad-signature',
  ]);
  for (const misread of [signed + signed, Buffer.from(signed.replace('NOOR', 'NÖÖR'), 'latin1')])
    expect((await read(misread, { pgpKeys })).codes).toEqual(['bad-packing']);
});

test('each member of a zip has its own report, and names its parent', async () => {
  const { reports } = await read(
    zipOf([
      ['a/one.hot', HOT],
      ['__MACOSX/a/._one.hot', 'x'],
      ['C:\\notes.txt', 'Hello'],
    ]),
    { name: 'week.zip' },
  );
  expect(reports.map(({ file, status }) => [file.name, file.parent, status])).toEqual([
    ['one.hot', 'week.zip', 'completed'],
    ['notes.txt', 'week.zip', 'quarantined'],
  ]);
});

describe.each(Object.entries(PACKED))('%s', (name, bytes) => {
  test('that is cut off anywhere publishes nothing', async () => {
    // The last line of armour carries no data.
    const end = name === 'armoured PGP' ? bytes.lastIndexOf('\n=') - 3 : bytes.length - 1;
    for (let length = end; length > 0; length -= 37) {
      const options = { pgpKeys, requireSignature: name === 'PGP that is only signed' };
      expect((await read(bytes.subarray(0, length), options)).status, `${length} of ${bytes.length} bytes`).toBe(
        'quarantined',
      );
    }
  });

  test('that cannot be read is a fault to retry, not an issue', async () => {
    let reads = 0;
    const source = {
      size: bytes.length,
      read: (start, end) => (reads++ === 0 ? bufferSource(bytes).read(start, end) : failing()),
    };
    async function* failing() {
      yield await Promise.reject(new Error('connection reset'));
    }
    const spool = async (_name, chunks) => bufferSource(Buffer.concat(await Array.fromAsync(chunks)));
    const fault = await unpack({ name: 'file', source }, spool, { pgpKeys }).catch((caught) => caught);
    expect([fault.message, fault.issue]).toEqual(['connection reset', undefined]);
  });
});

test.each([
  ['a gzip checksum', flip(PACKED.gzip, -6), 'bad-packing'],
  ['a zip checksum', flip(PACKED.zip, PACKED.zip.indexOf('PK\x01\x02') + 16), 'bad-packing'],
  ['a zip password', flip(PACKED.zip, PACKED.zip.indexOf('PK\x01\x02') + 8), 'bad-packing'],
  ['a changed PGP message', flip(PACKED['binary PGP'], -100), 'decryption-failed'],
  ['a gzip stream behind padding', Buffer.concat([PACKED.gzip, Buffer.alloc(100), PACKED.gzip]), 'bad-packing'],
  ['a second armoured message', Buffer.concat([PACKED['armoured PGP'], PACKED['armoured PGP']]), 'bad-packing'],
  ['an empty zip', zipOf([]), 'empty-file'],
])('%s is refused', async (_what, bytes, code) => {
  expect((await read(bytes, { pgpKeys })).codes).toEqual([code]);
});

describe('a signature', () => {
  async function verdictOn({ minutesAhead = 0, key = theirs, signers = [key.publicKey], config } = {}) {
    const date = new Date(Date.now() + minutesAhead * 60_000);
    const signed = await openpgp.sign({
      message: await openpgp.createMessage({ binary: Buffer.from(HOT) }),
      signingKeys: await openpgp.readPrivateKey({ armoredKey: key.privateKey }),
      format: 'binary',
      date,
      config,
    });
    const { report } = await read(signed, { pgpKeys: async () => ({ signers }), requireSignature: true });
    return report.issues[0]?.message ?? report.status;
  }

  test('may be dated a few minutes ahead, and beyond that the clock is named', async () => {
    expect(await verdictOn({ minutesAhead: 4 })).toBe('completed');
    expect(await verdictOn({ minutesAhead: 30 })).toMatch(/Set the clock/);
  });

  test('that is refused names its cause', async () => {
    expect(await verdictOn({ signers: [ours.publicKey] })).toMatch(/not one of the partner's/);
    const config = { minRSABits: 1024 };
    const key = await openpgp.generateKey({ userIDs: [{ name: 'old' }], type: 'rsa', rsaBits: 1024, config });
    expect(await verdictOn({ key, config })).toMatch(/too weak/);
  });
});

test('an encrypted file without a key says so', async () => {
  expect((await read(PACKED['binary PGP'])).report.issues[0].message).toMatch(/no private key/);
});

test('a file that is encrypted to another key says so', async () => {
  expect((await read(await pgpOf(HOT, { to: theirs }), { pgpKeys })).report.issues[0].message).toMatch(/another key/);
});

test('the size limit counts the unpacked bytes', async () => {
  const spool = async (_name, chunks) => bufferSource(Buffer.concat(await Array.fromAsync(chunks)));
  const source = bufferSource(gzipSync(randomBytes(600_000).toString('hex')));
  await expect(unpack({ name: 'file', source }, spool, { maxBytes: 2 ** 20 })).rejects.toThrow(
    'The unpacked content is larger than the limit of 1 MiB',
  );
});

test.each([
  ['../../etc/passwd', 'passwd'],
  ['..\\..\\boot.ini', 'boot.ini'],
  ['a/..', 'unnamed'],
  ['day\r\n\x1b[2J.hot', 'day___[2J.hot'],
  [`${'ü'.repeat(500)}.hot`, `${'ü'.repeat(98)}.hot`],
])('the name %j stays one harmless part', (name, safe) => {
  expect(safeName(name)).toBe(safe);
});
