import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { TOLERABLE_CODES } from '../../events/issue-codes.ts';
import { transcoder } from '../../shared/formats/kit/encodings.ts';
import { formatById } from '../../shared/formats/registry.ts';
import { checkFile, recognize } from '../../shared/reading/check.ts';
import { readPart } from '../../shared/reading/read.ts';
import { scan } from '../../shared/reading/scan.ts';
import { bufferSource } from '../../shared/reading/source.ts';
import { read } from './read.ts';

const SEED = 20_260_115;

/** Hands its bytes over in chunks of the given sizes, in turn. */
const choppedSource = (bytes, sizes) => ({
  size: bytes.length,
  async *read(start, end) {
    for (let [at, i] = [start, 0]; at < end; at += sizes[i++ % sizes.length]) {
      yield bytes.subarray(at, Math.min(end, at + sizes[i % sizes.length]));
    }
  },
});

/** Both passes, with the plan sent through JSON as the pipeline does. */
export async function readChopped(bytes, sizes, partSize, options = {}) {
  const spool = async (_name, chunks) => choppedSource(Buffer.concat(await Array.fromAsync(chunks)), sizes);
  const { format, source, parts, id, ...verdict } = await checkFile(choppedSource(bytes, sizes), 'local', spool, {
    ...options,
    partSize,
  });
  const publication = { partner: 'local', file: { id, name: 'file', format: format?.id, test: verdict.test } };
  const events = [];
  for (const part of JSON.parse(JSON.stringify(parts))) {
    for await (const run of readPart(format, source, part, publication, {
      ...options,
      transcodedTo: verdict.transcodedTo,
      fit: verdict.fit,
    }))
      events.push(...run);
  }
  expect(events.length).toBe(verdict.transactions);
  return { parts: parts.length, output: JSON.stringify({ verdict, events }) };
}

/** The first pass in one go, and again with a pause before every transaction, each sent through JSON. Gives how often it paused. */
async function expectResumable(bytes, options) {
  const content = await recognize(
    bufferSource(bytes),
    async (_name, chunks) => bufferSource(Buffer.concat(await Array.fromAsync(chunks))),
    options,
  );
  if (!content.format) return 0;
  const settings = {
    ...options,
    transcodedTo: content.transcodedTo,
    fit: content.fit,
    partSize: { bytes: 2 ** 40, transactions: 1 },
  };
  // How far a reader had been fed is only a bound on what to read.
  const asJson = (found) =>
    JSON.parse(JSON.stringify(found, (name, value) => (name === 'through' ? undefined : value)));
  let [found, pauses] = [undefined, -1];
  for (; !found || found.scanner; pauses++)
    found = await scan(content.format, content, settings, {
      from: found && JSON.parse(JSON.stringify(found)),
      shouldPause: () => true,
    });
  expect(asJson(found)).toEqual(asJson(await scan(content.format, content, settings)));
  return pauses;
}

export function toEbcdic(text, page) {
  const latin1 = transcoder(`ebcdic-${page}`)(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return Buffer.from(text, 'latin1').map((byte) => latin1.indexOf(byte));
}

const lineEnds = (text, end) => text.replace(/\r\n|\r|\n/g, end);

const SPELLINGS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
  'UTF-16BE without a mark': (text) => iconv.encode(text, 'utf-16be'),
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  LF: (text) => lineEnds(text, '\n'),
  CRLF: (text) => lineEnds(text, '\r\n'),
  CR: (text) => lineEnds(text, '\r'),
  'blank lines before and after': (text) => `\r\n  \n${text}\n\n\r\n`,
  'no final line end': (text) => text.replace(/[\r\n]+$/, ''),
  'a trailing Ctrl-Z': (text) => `${text}\x1a`,
};

const mutation = fc.record({
  at: fc.nat(),
  remove: fc.oneof(fc.nat(2), fc.nat(300)),
  insert: fc.oneof(
    fc.constantFrom(
      '',
      '',
      ' ',
      '\n',
      '\r',
      '0',
      '9',
      'A',
      '-',
      '/',
      ';',
      '*',
      '+',
      ':',
      '~',
      "'",
      '?',
      '\f',
      '\xff',
      '\xc3\xa9',
      'constructor',
    ),
    fc.nat(),
  ),
});

/** A number as `insert` copies a stretch from elsewhere in the file. */
function mutate(bytes, mutations) {
  return Buffer.from(
    mutations.reduce((text, { at, remove, insert }) => {
      const position = at % (text.length + 1);
      const piece = typeof insert === 'string' ? insert : text.slice(insert % (text.length + 1)).slice(0, insert % 200);
      return text.slice(0, position) + piece + text.slice(position + remove);
    }, bytes.toString('latin1')),
    'latin1',
  );
}

/**
 * What every format must do, shown on one valid file with several transactions.
 * - `secrets`: card numbers and passwords in the file, which no output may hold however the file is damaged.
 * - `options`: what the file must be read with.
 * - `mayEndAt(length)`: whether a file cut to that length may be accepted; by default only if just blanks are lost.
 */
export function conformance(
  title,
  { format, text, secrets = [], options: given = {}, mayEndAt = (length) => text.slice(length).trim() === '' },
) {
  const bytes = Buffer.from(text);
  const WHOLE = { bytes: 2 ** 40, transactions: 2 ** 40 };
  const cuts = [
    fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1, maxLength: 8 }),
    fc.integer({ min: 1, max: 4 }),
  ];

  describe(`${title} conforms`, () => {
    test('the file is accepted, is cut into parts, and shows no secret', async () => {
      const { events, status, report } = await read(bytes, given);
      expect([status, report.file.format]).toEqual(['completed', format]);
      expect((await readChopped(bytes, [999], { bytes: 1, transactions: 1 }, given)).parts).toBeGreaterThan(1);
      for (const secret of secrets) {
        expect(text).toContain(secret);
        expect(JSON.stringify(events)).not.toContain(secret);
      }
    });

    test('events do not depend on where the input is cut into chunks or parts', async () => {
      const { output } = await readChopped(bytes, [bytes.length], WHOLE, given);
      const property = fc.asyncProperty(...cuts, async (sizes, transactions) => {
        expect((await readChopped(bytes, sizes, { ...WHOLE, transactions }, given)).output).toBe(output);
      });
      await fc.assert(property, { seed: SEED, numRuns: 30, examples: [[[1], 1]] });
    });

    test('the check can pause at any transaction, and finds the same', async () => {
      expect(await expectResumable(bytes, given)).toBeGreaterThan(0);
    });

    test('no truncation is accepted where the format proves its end', async () => {
      const step = Math.ceil(text.length / 600);
      for (let length = text.length - 1; length >= 0; length -= length > text.length - 300 ? 1 : step) {
        const { output } = await readChopped(Buffer.from(text.slice(0, length)), [bytes.length], WHOLE, given);
        if (!mayEndAt(length))
          expect(JSON.parse(output).verdict.status, `cut to ${length} characters`).toBe('quarantined');
        for (const secret of secrets) expect(output).not.toContain(secret);
      }
    });

    test('damaged input never crashes, shows a secret, or depends on the cuts', async () => {
      const property = fc.asyncProperty(
        fc.array(mutation, { minLength: 1, maxLength: 3 }),
        fc.boolean(),
        ...cuts,
        async (mutations, lenient, sizes, transactions) => {
          const damaged = mutate(bytes, mutations);
          const options = { ...given, tolerate: lenient ? TOLERABLE_CODES : [] };
          const { output } = await readChopped(damaged, [bytes.length], WHOLE, options);
          expect((await readChopped(damaged, sizes, { ...WHOLE, transactions }, options)).output).toBe(output);
          for (const secret of secrets) expect(output).not.toContain(secret);
          await read(damaged, options);
          if (transactions === 1) await expectResumable(damaged, options);
        },
      );
      await fc.assert(property, { seed: SEED, numRuns: Number(process.env.FUZZ_RUNS ?? 150) });
    });

    const page = formatById(format).ebcdic;
    test.each(Object.entries({ ...SPELLINGS, ...(page && { EBCDIC: (plain) => toEbcdic(plain, page) }) }))(
      'reads the same with %s',
      async (_name, spell) => {
        const [clean, spelt] = [await read(bytes, given), await read(spell(text), given)];
        expect(spelt.status).toBe('completed');
        expect(spelt.records).toEqual(clean.records);
      },
    );
  });
}
