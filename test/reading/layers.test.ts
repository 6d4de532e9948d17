import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inspect, parse } from '../../shared/library/index.ts';
import { inflate64 } from '../../shared/reading/packing/deflate64.ts';
import { unpack } from '../../shared/reading/packing/unpack.ts';
import { bufferSource } from '../../shared/reading/source.ts';
import { toEbcdic } from '../support/conformance.ts';
import { salesHot, zipOf } from '../support/files.ts';
import { pgpKeyPair, pgpOf } from '../support/pgp.ts';
import { read } from '../support/read.ts';
import {
  cargoEnvelopeOf,
  deflate64Of,
  mailOf,
  mimePart,
  NOTE,
  sitatexOf,
  tarOf,
  withDescriptorWords,
  zipAround,
} from '../support/wrappers.ts';

const seed = 20;
const example = (name) => readFileSync(`examples/files/${name}`);
const EXAMPLES = readdirSync('examples/files');
const HOT = Buffer.from(salesHot(3));
const EDI = example('passengers.edi');
const FSU = 'FSU/12\r\n999-41200014MADLIS/T2K31.5\r\nRCF/ZZ210/03FEB0950/LIS/T2K31.5\r\n';
const ours = await pgpKeyPair('hotdrop');
const pgpKeys = async () => ({ privateKey: ours.privateKey });
const linesOf = (bytes) =>
  bytes
    .toString('latin1')
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .map((line) => Buffer.from(line, 'latin1'));
const outcomes = ({ reports }) => reports.map(({ file, status }) => `${file.name} ${status}`);

const WRAPPERS = {
  gzip: gzipSync,
  'padded zip': (bytes) => Buffer.concat([zipOf([['file', bytes]]), Buffer.alloc(5000)]),
  'span-marked zip': (bytes) => zipAround(bytes, deflateRawSync(bytes), 8, { marker: 'PK\x07\x08' }),
  'zip with a comment and a line end': (bytes) =>
    Buffer.concat([zipAround(bytes, bytes, 0, { marker: 'PK00', comment: 'Tuesday' }), Buffer.from('\r\n')]),
  Deflate64: (bytes) => zipAround(bytes, deflate64Of(bytes), 9),
  tar: (bytes) =>
    tarOf([
      ['out/', '', '5'],
      ['out/file', bytes],
    ]),
  'padded PGP': async (bytes) => Buffer.concat([await pgpOf(bytes, { to: ours }), Buffer.alloc(700)]),
  'base64 part': (bytes) => mimePart(bytes, 'base64'),
  'quoted-printable part': (bytes) => mimePart(bytes, 'quoted-printable'),
  mail: (bytes) => mailOf([NOTE, mimePart(bytes, 'base64', { name: 'file' })]),
  'mail with a binary part': (bytes) => mailOf([mimePart(bytes, 'binary', { name: 'file' }), NOTE]),
};

/** The same bytes in chunks of the given size. */
const chopped = (bytes, size) => ({
  size: bytes.length,
  async *read(start, end) {
    for (let at = start; at < end; at += size) yield bytes.subarray(at, Math.min(end, at + size));
  },
});
const collect = async (chunks) => Buffer.concat(await Array.fromAsync(chunks));
async function unpacked(source, options) {
  const spool = async (_name, chunks) => bufferSource(await collect(chunks));
  const { files } = await unpack({ name: 'file', source }, spool, { pgpKeys, ...options });
  return Promise.all(files.map((file) => collect(file.source.read(0, file.source.size))));
}

test.each(EXAMPLES)('%s gives the same records in any layers', async (name) => {
  const bare = await read(example(name));
  const layers = fc.array(fc.constantFrom(...Object.keys(WRAPPERS)), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(layers, async (names) => {
    let bytes = example(name);
    for (const layer of names) bytes = await WRAPPERS[layer](bytes);
    const wrapped = await read(bytes, { pgpKeys });
    expect([wrapped.reports.length, wrapped.status, wrapped.records]).toEqual([1, bare.status, bare.records]);
  });
  await fc.assert(property, { seed: seed + EXAMPLES.indexOf(name), numRuns: 6 });
});

test.each(EXAMPLES)('%s gives the same records with descriptor words', async (name) => {
  const { records } = await read(example(name));
  for (const perBlock of [0, 3])
    expect((await read(gzipSync(withDescriptorWords(linesOf(example(name)), perBlock)))).records).toEqual(records);
});

test('descriptor words come off EBCDIC records of differing lengths, and off a packed file', async () => {
  const { records } = await read(HOT);
  const trimmed = linesOf(HOT).map((line) => toEbcdic(line.toString('latin1').trimEnd(), '037'));
  const pieces = gzipSync(HOT)
    .toString('latin1')
    .match(/.{1,80}/gs)
    .map((piece) => Buffer.from(piece, 'latin1'));
  for (const bytes of [withDescriptorWords(trimmed, 5), withDescriptorWords(pieces)])
    expect((await read(Buffer.concat([bytes, Buffer.alloc(90)]))).records).toEqual(records);
});

const SAMPLES = {
  tar: tarOf([
    ['a', HOT],
    ['b', EDI],
  ]),
  Deflate64: WRAPPERS.Deflate64(HOT),
  'span-marked zip': WRAPPERS['span-marked zip'](HOT),
  mail: mailOf([NOTE, mimePart(HOT, 'base64', { name: 'a' }), mimePart(EDI, 'quoted-printable', { name: 'b' })]),
  'base64 part': mimePart(HOT, 'base64'),
  'quoted-printable part': mimePart(EDI.toString().trim(), 'quoted-printable'),
  'descriptor words': withDescriptorWords(linesOf(HOT), 4),
  'Cargo-IMP envelope': Buffer.from(cargoEnvelopeOf([FSU, FSU])),
  SITATEX: Buffer.from(sitatexOf('PNL\r\nZZ351/16JAN AMS PART1\r\n-LIS001Y\r\n1OKAFOR/CHIDIMR\r\nENDPNL\r\n')),
};

describe.each(Object.entries(SAMPLES))('%s', (_name, bytes) => {
  test('is read the same however it is cut into chunks', async () => {
    expect((await inspect(bytes)).filter(({ status }) => status !== 'completed')).toEqual([]);
    const whole = await unpacked(bufferSource(bytes));
    for (const size of [1, 7, 513]) expect(await unpacked(chopped(bytes, size))).toEqual(whole);
  });

  test('that is cut off publishes nothing', async () => {
    const lengths = Array.from({ length: 60 }, (_, i) => Math.floor(((bytes.length - 5) * (i + 1)) / 60));
    const atBlocks = Array.from({ length: Math.floor(bytes.length / 512) - 1 }, (_, i) => 512 * (i + 1));
    for (const length of [...lengths, ...atBlocks])
      expect(
        (await inspect(bytes.subarray(0, length))).map(({ status }) => status),
        `${length} of ${bytes.length}`,
      ).toEqual(['quarantined']);
  });

  test('that is damaged gets a verdict', async () => {
    const change = fc.record({ at: fc.nat(bytes.length - 1), byte: fc.nat(255), remove: fc.nat(2) });
    const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
      const damaged = changes.reduce(
        (all, { at, byte, remove }) => Buffer.concat([all.subarray(0, at), Buffer.of(byte), all.subarray(at + remove)]),
        bytes,
      );
      // A fault of our own code must not hide behind "damaged".
      expect(JSON.stringify((await inspect(damaged))[0].issues)).not.toMatch(
        /Cannot read|is not a|out of (range|bounds)/,
      );
    });
    await fc.assert(property, { seed, numRuns: Number(process.env.FUZZ_RUNS ?? 60) });
  });

  test('counts as a layer', async () => {
    expect((await read(gzipSync(gzipSync(gzipSync(bytes))))).codes).toEqual(['limit-exceeded']);
    await expect(unpacked(bufferSource(gzipSync(bytes)), { maxBytes: bytes.length - 1 })).rejects.toThrow(/limit/);
  });
});

describe('Deflate64', () => {
  const inflated = (bytes) => collect(inflate64(chopped(bytes, 1500).read(0, bytes.length)));

  test('reaches back 64 KiB and copies 65,538 bytes at once', async () => {
    const noise = createHash('shake256', { outputLength: 65_536 }).digest();
    const tokens = [...noise, ...Array(6).fill([65_536, 65_536]), [10, 40_000], [65_538, 1]];
    const tail = noise.subarray(65_536 - 40_000, 65_546 - 40_000);
    const expected = Buffer.concat([...Array(7).fill(noise), tail, Buffer.alloc(65_538, tail[9])]);
    expect((await inflated(deflate64Of(tokens))).equals(expected)).toBe(true);
  });

  // Without a match of 258 bytes, Deflate is Deflate64.
  test('reads stored, fixed and dynamic blocks as zlib writes them', async () => {
    const text = createHash('shake256', { outputLength: 300_000 }).digest('hex');
    for (const options of [{ level: 0 }, { strategy: constants.Z_FIXED }, { level: 9 }, { memLevel: 1 }])
      expect(String(await inflated(deflateRawSync(text, options))) === text).toBe(true);
  });

  test('refuses noise with an issue', async () => {
    const property = fc.asyncProperty(fc.uint8Array({ maxLength: 200, size: 'max' }), async (noise) => {
      await inflated(Buffer.from(noise)).catch((fault) => expect(fault.issue.code).toBe('bad-packing'));
    });
    await fc.assert(property, { seed, numRuns: 10 * Number(process.env.FUZZ_RUNS ?? 60) });
  });

  test('stops at the limit on the ratio', async () => {
    const bomb = deflate64Of([0, ...Array(20_000).fill([65_538, 1])]);
    expect((await read(zipAround(Buffer.alloc(0), bomb, 9))).report.issues[0].message).toMatch(/500 times/);
  });
});

describe('a tar', () => {
  test('has a report for each file, under its long name, and none for what is no file', async () => {
    const name = `${'n'.repeat(120)}.hot`;
    const tar = tarOf([
      ['././@LongLink', `deep/${name}\0`, 'L'],
      ['short', HOT],
      ['PaxHeader', '22 path=out/pax-1.edi\n', 'x'],
      ['short', EDI],
      ['link', '', '2'],
      ['._pax-1.edi', '\0\x05\x16\x07\0\x02'],
      ['notes.txt', 'Hello'],
    ]);
    expect(outcomes(await read(gzipSync(tar)))).toEqual([
      `${name} completed`,
      'pax-1.edi completed',
      'notes.txt quarantined',
    ]);
  });

  test('streams a large member between small ones', async () => {
    const large = Buffer.alloc(3_000_000, 'x');
    const files = await unpacked(
      chopped(
        tarOf([
          ['a', 'one'],
          ['b', large],
          ['c', 'two'],
        ]),
        65_536,
      ),
    );
    expect(files.map(({ length }) => length)).toEqual([3, large.length, 3]);
  });
});

describe('a mail', () => {
  test('gives each attachment and a message in its body, but no logo, signature or HTML twin', async () => {
    const body = mailOf(
      [mimePart(FSU, 'binary', { type: 'text/plain' }), mimePart(`<pre>\r\n${FSU}`, 'binary', { type: 'text/html' })],
      { kind: 'alternative' },
    );
    const mail = mailOf([
      body,
      mimePart('\x89PNG', 'base64', { type: 'image/png' }),
      mimePart(HOT, 'base64', { name: '=?utf-8?Q?M=C3=A4rz.hot?=' }),
      mimePart('0', 'base64', { type: 'application/pkcs7-signature', name: 'smime.p7s' }),
    ]);
    expect(outcomes(await read(mail, { name: 'in.eml' }))).toEqual(['in.eml completed', 'März.hot completed']);
  });

  test('keeps a note that quotes a message in sight', async () => {
    const note = mimePart(`Dear all,\r\n${FSU}`, 'binary', { type: 'text/plain' });
    const mail = mailOf([note, mimePart(HOT, 'base64', { name: 'a.hot' })]);
    expect(outcomes(await read(mail, { name: 'in.eml' }))).toEqual(['in.eml quarantined', 'a.hot completed']);
  });

  test('whose interchange was decoded on the way is read despite its headers', async () => {
    const headers = 'AS2-From: ZZ\r\nContent-Type: application/pkcs7-mime\r\nContent-Transfer-Encoding: base64\r\n\r\n';
    expect((await read(headers + EDI)).records).toEqual((await read(EDI)).records);
  });

  test('follows the charset of a text', async () => {
    const text = example('amadeus.air').toString('latin1').replace('NAKAGAWA', '\xc8\xc2\xc0\xcd\xce\xc2');
    const part = mimePart(Buffer.from(text, 'latin1'), 'quoted-printable', {
      type: 'text/plain; charset=windows-1251',
    });
    expect(JSON.stringify((await read(part, { encoding: 'gbk' })).records)).toContain('ИВАНОВ');
  });
});

describe('Type B', () => {
  test('under SITATEX labels has their sender and receiver, and the identifier of =SMI', async () => {
    const { records, status } = await read(
      sitatexOf(FSU) + sitatexOf(FSU.slice(8), '=SMI\r\nFSU/12\r\n') + sitatexOf(FSU, '=SMI\r\nFSU\r\n'),
    );
    const [bare] = (await read(FSU)).records;
    const header = { ...bare.header, sender: 'MADFMZZ', receiver: 'LISFFZZ' };
    expect([status, records]).toEqual(['completed', Array(3).fill({ ...bare, header })]);
  });

  test('in an EDIFACT envelope gives the bare records, with released characters as they were', async () => {
    const text = `${FSU}OSI/O'HARA PLUS+ONE\r\n`;
    const enveloped = `UNA:+.? '${cargoEnvelopeOf([text.replace(/['+]/g, '?$&'), text.trim()])}\r\n`;
    expect((await read(enveloped)).records).toEqual((await read(text + text)).records);
  });
});

test.each([
  ['two tars in a row', Buffer.concat([SAMPLES.tar, SAMPLES.tar]), /tar file/],
  ['two zips in a row', Buffer.concat([zipOf([['a', HOT]]), zipOf([['a', HOT]])]), /several in a row/],
  ['text after a zip', Buffer.concat([zipOf([['a', HOT]]), EDI]), /found more data/],
  ['text after a padded PGP message', Buffer.concat([await WRAPPERS['padded PGP'](HOT), EDI, Buffer.alloc(9)]), /PGP/],
  ['text after the last record', Buffer.concat([SAMPLES['descriptor words'], EDI]), /descriptor word/],
  ['a message after the last part', Buffer.concat([SAMPLES.mail, EDI]), /outside the parts/],
  ['text after base64', Buffer.concat([SAMPLES['base64 part'], EDI]), /base64/],
  ['EDIFACT beside Cargo-IMP', cargoEnvelopeOf([FSU]) + EDI, /only Cargo-IMP/],
  ['a lost Cargo-IMP message', cargoEnvelopeOf([FSU]).replace('UNZ+1', 'UNZ+2'), /message count/],
  ['bzip2 in a zip', zipAround(HOT, HOT, 12), /bzip2/],
  ['LZMA in a zip', zipAround(HOT, HOT, 14), /LZMA/],
  ['S/MIME', mimePart('0', 'base64', { type: 'application/pkcs7-mime' }), /S\/MIME/],
  ['7z that stores a file', Buffer.concat([Buffer.from('377abcaf271c00040a', 'hex'), EDI]), /7z/],
  ['bzip2', 'BZh91AY&SY....', /bzip2/],
  ['too many members', gzipSync(tarOf(Array(10_001).fill(['a', '']))), /10000 members/],
])('%s is refused by name', async (_what, bytes, words) => {
  const { reports } = await read(bytes, { pgpKeys, lenient: true });
  expect(reports).toMatchObject([{ status: 'quarantined', issues: [{ message: expect.stringMatching(words) }] }]);
});

test('a mail or tar that could be read as plain text has the id of its own bytes', async () => {
  for (const bytes of [mimePart(EDI, 'binary'), tarOf([['a', `\n${EDI}`]])]) {
    const id = createHash('sha256').update('local\n').update(bytes).digest('hex').slice(0, 32);
    expect((await read(gzipSync(bytes))).report.file.id).toBe(id);
  }
});

test.each([
  ['gzip', gzipSync(HOT)],
  ['a zip', zipOf([['a', HOT]])],
  ['an encoded mail', mimePart(HOT, 'base64')],
])('%s behind an interchange is not passed over', async (_what, packed) => {
  const { status, report } = await read(Buffer.concat([EDI, packed]), { lenient: true });
  expect([status, report.issues[0].message]).toEqual(['quarantined', expect.stringMatching(/a packed file too/)]);
});

test('no format is passed over behind another, even when all is tolerated', async () => {
  const formats = new Map();
  for (const name of EXAMPLES) formats.set((await inspect(example(name)))[0].file.format, example(name));
  const silent = [];
  for (const [first, one] of formats)
    for (const [second, other] of formats) {
      if (first === second) continue;
      const onReport = ({ status }) => status === 'completed' && silent.push(`${first}, ${second}`);
      await Array.fromAsync(parse(Buffer.concat([one, other]), { lenient: true, onReport }));
    }
  expect(silent).toEqual([]);
});
