import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { exampleFiles } from '../../examples/generate.ts';
import { csiOf } from '../../examples/sources/dish/csi-writer.ts';
import { queueDrops } from '../../shared/pipeline/messages.ts';
import { release } from '../../shared/pipeline/operations.ts';
import { verify } from '../../shared/pipeline/verify.ts';
import { hashUnits } from '../../shared/reading/units.ts';
import * as moves from '../../shared/store/moves.ts';
import { openStored } from '../release/stored.ts';
import { currentOf } from '../support/books.ts';
import { interchange, miscounted, salesHot, withoutTrailer } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();
const plain = (options) =>
  open({ without: ['index', 'settle'], partSize: { bytes: 2 ** 20, transactions: 2 }, ...options });
const subjects = (events) => events.map(({ subject }) => subject).sort();

async function released(pipeline, { dropId }) {
  await release(pipeline.services, await pipeline.services.drops.get(dropId), 'sam');
  await pipeline.settle();
  const taken = await pipeline.take();
  return { ...taken, file: taken.files[0] };
}

describe('a file that repeats an earlier one', () => {
  test('publishes only its new interchanges, and answers only those', async () => {
    const pipeline = await plain({ partners: [{ id: 'acme', acknowledgements: { when: 'always' } }] });
    await pipeline.process('monday', interchange(1) + interchange(2));
    const { file, events } = await pipeline.process('tuesday', [1, 2, 3].map((n) => interchange(n)).join('\r\n'));
    expect(file).toMatchObject({
      status: 'completed',
      transactions: 1,
      rejected: 0,
      repeated: 2,
      issues: [{ code: 'repeated-content', severity: 'warning' }],
    });
    expect(events).toMatchObject([{ subject: 'N3', data: { index: 2 } }]);
    expect(await verify(pipeline.services, await pipeline.services.drops.get(file.dropId))).toEqual([]);
    const answers = (await pipeline.keys('dropBucket', 'outbox/acme/tuesday')).filter(
      (key) => !key.includes('receipt'),
    );
    const text = (await Promise.all(answers.map((key) => pipeline.services.dropBucket.get(key)))).join('');
    expect(text.match(/UCI\+\d+/g)).toEqual(['UCI+3']);
  });

  test('counts the money of its new logical files alone, with or without control numbers', async () => {
    const pipeline = await plain();
    await pipeline.process('a', miscounted(salesHot(3, 1)));
    expect((await pipeline.process('b', miscounted(salesHot(3, 1)) + salesHot(2, 2))).file).toMatchObject({
      status: 'completed',
      rejected: 0,
      totals: [{ amount: '200.00', currency: 'EUR' }],
    });
    const [one, two] = [1, 2].map((n) => csiOf([{ number: `999240000090${n}`, amount: 1000 * n }]));
    await pipeline.process('c', one);
    expect((await pipeline.process('d', one + two)).file).toMatchObject({
      transactions: 1,
      totals: [{ amount: '20.00' }],
    });
  });

  test('is a duplicate with other line ends or in another encoding, in every format', async () => {
    const pipeline = await open({ without: ['index', 'settle'] });
    for (const [name, content] of await exampleFiles()) {
      const { file } = await pipeline.process(name, content);
      const again = await pipeline.process(
        name,
        iconv.encode(`${String(content).replace(/\r\n|\r|\n/g, '\r\n')}\r\n`, 'utf-16le', { addBOM: true }),
      );
      expect([name, again.file.status, again.file.duplicateOf, again.events]).toEqual([
        name,
        'duplicate',
        file.dropId,
        [],
      ]);
    }
  });

  test('has one digest however it is cut or spelt, and another with any other letter', () => {
    const digestOf = (bytes, size) => {
      const hash = hashUnits([{ start: 0, end: bytes.length }]);
      for (let at = 0; at < bytes.length; at += size) hash.see(bytes.subarray(at, at + size));
      return hash.digests()[0];
    };
    const line = fc
      .array(fc.constantFrom('A', '1', ' ', 'Ü', 'é', ' €'), { maxLength: 9 })
      .map((letters) => `X${letters.join('')}`);
    fc.assert(
      fc.property(fc.array(line, { minLength: 1 }), fc.integer({ min: 1, max: 7 }), (lines, size) => {
        const digest = digestOf(Buffer.from(lines.join('\n')), 1000);
        expect(digestOf(iconv.encode(`${lines.join('\r\n')}\r\n`, 'windows-1252'), size)).toBe(digest);
        expect(digestOf(Buffer.from(lines.join('\r')), size)).toBe(digest);
        expect(digestOf(Buffer.from(lines.join('\n').replace('X', 'Y')), size)).not.toBe(digest);
      }),
      { seed: 19 },
    );
  });
});

describe('a correction', () => {
  const THREE = interchange(11) + interchange(12) + interchange(13);

  test('of one interchange replaces just that one', async () => {
    const pipeline = await plain();
    const first = await pipeline.process('three', THREE);
    const held = await pipeline.process('fix', interchange(12, 'FIXED'));
    expect(held).toMatchObject({ statuses: ['held'], events: [] });
    const { file, events } = await released(pipeline, held.file);
    expect([file.file.supersedes, file.file.replaces]).toEqual([
      undefined,
      [{ fileId: first.file.file.id, from: 1, to: 1 }],
    ]);
    expect(subjects(currentOf([...first.events, ...events]))).toEqual(['FIXED', 'N11', 'N13']);
  });

  test('that comes with all of the earlier file supersedes it', async () => {
    const pipeline = await plain();
    const { id } = (await pipeline.process('three', THREE)).file.file;
    const { file, events } = await released(
      pipeline,
      (await pipeline.process('fix', THREE.replace('N12', 'FIXED'))).file,
    );
    expect([file.file.supersedes, file.file.replaces, events.length]).toEqual([
      [id],
      [{ fileId: id, from: 0, to: 2 }],
      3,
    ]);
  });

  test('of an interchange that was rejected is no correction, and the rejected one cannot be released on top of it', async () => {
    const pipeline = await plain();
    const { file } = await pipeline.process('two', interchange(1) + interchange(2).replace('UNT+3', 'UNT+9'));
    expect((await pipeline.process('again', interchange(2))).statuses).toEqual(['completed']);
    expect(await released(pipeline, file)).toMatchObject({
      events: [],
      file: { status: 'partial', issues: [{ code: 'not-repeated' }, {}] },
    });
  });

  test('never lets a fragment replace a whole file, but the whole may replace the fragment', async () => {
    const pipeline = await plain();
    const fragment = (await pipeline.process('cut', withoutTrailer(salesHot(2, 5)))).file;
    await pipeline.process('whole', salesHot(4, 5));
    await expect(released(pipeline, fragment)).rejects.toThrow('never replaces a whole file');
    // A release that was asked for before the whole file published gets as far as intake, which holds it.
    for (const _ of ['quarantined', 'held']) {
      const { services } = pipeline;
      await queueDrops(services, [
        await services.drops.change(fragment.dropId, (drop) =>
          moves.release(drop, 'sam', ['missing-trailer'], new Date()),
        ),
      ]);
      await pipeline.settle();
      expect(await pipeline.take()).toMatchObject({ events: [], statuses: ['held'] });
    }

    await released(pipeline, (await pipeline.process('cut', withoutTrailer(salesHot(2, 6)))).file);
    expect((await released(pipeline, (await pipeline.process('whole', salesHot(4, 6))).file)).events).toHaveLength(4);
  });

  test('of a file whose claims name only that file is just as exact', async () => {
    const pipeline = await plain();
    const first = await pipeline.process('three', THREE);
    for (const Item of await pipeline.ledger())
      if (Item.pk.S.startsWith('identity#'))
        await pipeline.services.table.change({ pk: Item.pk.S, sk: 'identity' }, () => ({ fileId: first.file.file.id }));
    expect((await pipeline.process('more', interchange(13) + interchange(14))).events).toMatchObject([
      { subject: 'N14' },
    ]);
    const { file } = await released(pipeline, (await pipeline.process('fix', interchange(12, 'FIXED'))).file);
    expect([file.file.supersedes, file.file.replaces]).toEqual([
      undefined,
      [{ fileId: first.file.file.id, from: 1, to: 1 }],
    ]);
  });

  test('is not what the first release published, with other line ends', async () => {
    const stage = await openStored(open);
    const content = String(await stage.rawOf('completed')).replaceAll('\n', '\r\n');
    expect((await stage.process('again', content, { partner: 'borealis' })).statuses).toEqual(['duplicate']);
  });
});

describe('files that arrive at once', () => {
  const numbers = Array.from({ length: 40 }, (_, i) => i + 1);
  async function together(...contents) {
    const pipeline = await open({ without: ['index', 'settle'] });
    for (const [i, content] of contents.entries()) await pipeline.drop(`file-${i}`, content);
    while (await pipeline.step('register'));
    await Promise.all(contents.map(() => pipeline.step('intake')));
    await pipeline.settle();
    return pipeline.take();
  }

  test('in several versions: exactly one publishes', async () => {
    const version = (order, mark) => order.map((n) => interchange(n, `${mark}${n}`)).join('');
    const { statuses, events } = await together(
      version(numbers, 'A'),
      version(numbers.toReversed(), 'B'),
      version(numbers, 'C'),
    );
    expect([statuses.sort(), events.length]).toEqual([['completed', 'held', 'held'], 40]);
  });

  test('and overlap: each interchange publishes once', async () => {
    const of = (list) => list.map((n) => interchange(n)).join('');
    const { events } = await together(
      of(numbers.slice(0, 30)),
      of(numbers.slice(10).toReversed()),
      of(numbers.slice(5, 35)),
    );
    expect(subjects(events)).toEqual(numbers.map((n) => `N${n}`).sort());
  });
});
