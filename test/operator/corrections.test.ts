import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { erase } from '../../shared/erasure/erase.ts';
import { planErasure } from '../../shared/erasure/plan.ts';
import { catchUp } from '../../shared/operator/catch-up.ts';
import { explainedPreview } from '../../shared/operator/consequences.ts';
import { release } from '../../shared/pipeline/operations.ts';
import { undo } from '../../shared/pipeline/undo.ts';
import { verify } from '../../shared/pipeline/verify.ts';
import { find } from '../../shared/search/find.ts';
import { openStored, STORED } from '../release/stored.ts';
import { openSettlement } from '../settlement/support.ts';
import { currentOf } from '../support/books.ts';
import { interchange, miscounted, salesHot, withoutTrailer, zipOf } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';
import { operating } from './support.ts';

const open = usePipeline();
const plain = async (options) =>
  operating(await open({ without: ['settle'], partSize: { bytes: 2 ** 20, transactions: 2 }, ...options }));
const diff = async (stage, file) => explainedPreview(stage.services, await stage.dropOf(file));
const booked = (...takes) =>
  currentOf(takes.flatMap(({ events }) => events))
    .map(({ subject }) => subject)
    .sort();
const marks = async ({ services }, text) =>
  (await find(services, text)).items.map(({ fileName, replacedBy }) => `${fileName}>${replacedBy?.name ?? ''}`);

test('a fragment whose whole file came after it cannot be released, and the books keep 10 transactions', async () => {
  const stage = await plain();
  const whole = readFileSync('examples/files/daily.hot', 'latin1').replace('NL000041', 'NL000043');
  const fragment = await stage.process('day43.hot', `${whole.split('\n').slice(0, 38).join('\n')}\n`);
  expect(await stage.listed()).toEqual(['quarantined day43.hot']);
  const complete = await stage.process('day43.hot', whole);
  expect([await stage.listed(), (await stage.dropOf(fragment.file)).closure.resolvedBy.dropId]).toEqual([
    [],
    complete.file.dropId,
  ]);

  expect(await diff(stage, fragment.file)).toMatchObject({
    outcome: 'refused',
    before: { transactions: 10 },
    after: { transactions: 3 },
  });
  await expect(stage.operate(release, fragment.file)).rejects.toThrow(/lacks its end.*day43.hot.*with 10 transactions/);
  await stage.settle();
  expect(booked(fragment, complete, await stage.take())).toHaveLength(10);
});

describe('a preview', () => {
  const sale = (n, fare = 10_000, passenger = 'NOVAK/IVA MS') => ({ number: `999240000000${n}`, fare, passenger });

  test('names what a held file adds, removes and changes, though every later record has moved', async () => {
    const stage = await plain();
    const first = await stage.process('first', hotOf([1, 2, 3, 4].map((n) => sale(n))));
    const { file } = await stage.process('second', gzipSync(hotOf([sale(2), sale(3, 12_000), sale(4), sale(5)])));
    const before = JSON.stringify(await stage.ledger());
    const view = await diff(stage, file);
    expect(view).toMatchObject({
      outcome: 'publish',
      replaces: [{ name: 'first', dropId: first.file.dropId, isWhole: true }],
      before: { transactions: 4, totals: [{ amount: '400.00' }] },
      after: { transactions: 4, totals: [{ amount: '420.00' }] },
      unchanged: 2,
      removed: [{ subject: '9992400000001' }],
      added: [{ subject: '9992400000005' }],
      changed: [{ subject: '9992400000003' }],
    });
    expect(view.changed[0].differences).toContainEqual({ field: 'total.amount', before: '100.00', after: '120.00' });
    expect(view.effects.join(' ')).toMatch(
      /sends 4 transactions \(EUR 420.00\).*reverse 4 transactions \(EUR 400.00\) of first/,
    );
    expect(JSON.stringify(await stage.ledger())).toBe(before);
    expect(await stage.receipt(file)).toContain(`control numbers\r\n- first, received`);
  });

  test('covers only the interchange that is corrected, and sees a change that no record holds', async () => {
    const stage = await plain();
    await stage.process('three', interchange(1) + interchange(2) + interchange(3));
    const { file } = await stage.process(
      'fix',
      interchange(1) + interchange(2).replace("'UNT+3", "'FTX+AAI+++LATE'UNT+4"),
    );
    expect(await diff(stage, file)).toMatchObject({
      replaces: [{ isWhole: false }],
      before: { transactions: 1 },
      after: { transactions: 1 },
      changed: [{ subject: 'N2', differences: expect.arrayContaining([expect.objectContaining({ after: 'LATE' })]) }],
    });
  });

  test('of a quarantined or partial file shows what a release then publishes', async () => {
    const stage = await plain();
    for (const [content, warning] of [
      [withoutTrailer(salesHot(3, 1)), /lacks its end/],
      [miscounted(salesHot(3, 2)), /booked twice/],
    ]) {
      const { file } = await stage.process('file', content);
      const { added, warnings } = await diff(stage, file);
      expect(warnings[0]).toMatch(warning);
      const { events } = await stage.operate(release, file);
      expect([events.length > 0, added.map(({ subject }) => subject)]).toEqual([
        true,
        events.map(({ subject }) => subject),
      ]);
    }
    await expect(diff(stage, (await stage.process('junk', 'junk')).file)).rejects.toThrow('release nothing');
  });
});

describe('an undo', () => {
  test('brings a whole file back under a new id, takes its claims back, and can itself be undone', async () => {
    const stage = await plain();
    const right = await stage.process('right', gzipSync(salesHot(3)));
    const wrong = await stage.operate(release, (await stage.process('wrong', salesHot(1))).file);
    expect(await marks(stage, '9992400010002')).toEqual(['right>wrong']);

    const back = await stage.operate(undo, wrong.file);
    const wrongId = wrong.file.file.id;
    expect(back.file).toMatchObject({
      status: 'completed',
      file: { supersedes: [wrongId], replaces: [{ fileId: wrongId, from: 0, to: 0 }] },
    });
    expect(booked(right, wrong, back)).toEqual(booked(right));
    expect(await marks(stage, '9992400010000')).toEqual(['right>wrong', 'wrong>right', 'right>']);
    expect(await verify(stage.services, await stage.dropOf(back.file))).toEqual([]);
    expect(back.file.archive.raw).not.toBe(right.file.archive.raw);
    await expect(stage.operate(undo, wrong.file)).rejects.toThrow('undone already');
    await expect(stage.operate(undo, right.file)).rejects.toThrow('nothing to undo');

    const again = await stage.operate(undo, back.file);
    expect(booked(right, wrong, back, again)).toEqual(['9992400010000']);
    const third = await stage.operate(release, (await stage.process('third', salesHot(2))).file);
    expect(booked(right, wrong, back, again, third)).toEqual(['9992400010000', '9992400010001']);
    await expect(stage.operate(undo, again.file)).rejects.toThrow('third');
  });

  test('brings back just the interchanges that were replaced, from each earlier file, and answers none again', async () => {
    const stage = await plain({ partners: [{ id: 'acme', acknowledgements: { when: 'always' } }] });
    const one = await stage.process(
      'one.zip',
      zipOf([
        ['a', interchange(1) + interchange(2)],
        ['b', interchange(3)],
      ]),
    );
    const held = await stage.process('fix', interchange(2, 'X2') + interchange(3, 'X3') + interchange(4));
    const fix = await stage.operate(release, held.file);
    expect([await marks(stage, 'N1'), await marks(stage, 'N2')]).toEqual([['a>'], ['a>fix']]);
    const answers = async () => (await stage.keys('dropBucket', 'outbox/')).filter((key) => !key.includes('receipt'));
    const before = await answers();
    const back = await stage.operate(undo, fix.file);
    expect([back.statuses, booked(one, fix, back), await answers()]).toEqual([
      ['completed', 'completed'],
      ['N1', 'N2', 'N3', 'N4'],
      before,
    ]);
  });

  test('publishes once, though the answer to its claim or its commit is lost', async () => {
    for (const nth of [4, 5]) {
      let left = Number.POSITIVE_INFINITY;
      const stage = await plain({
        without: ['index', 'settle'],
        async around({ by, command }, send) {
          const result = await send();
          if (by === 'intake' && command === 'PutItem' && --left === 0) throw new Error('The answer was lost');
          return result;
        },
      });
      const right = await stage.process('right', salesHot(2));
      const wrong = await stage.operate(release, (await stage.process('wrong', salesHot(1))).file);
      left = nth;
      const back = await stage.operate(undo, wrong.file);
      expect([left <= 0, back.file.status, booked(right, wrong, back)], `${nth}`).toEqual([
        true,
        'completed',
        booked(right),
      ]);
    }
  });

  test('does not put a fragment in place of the whole file, and says so if the raw copy is gone', async () => {
    const stage = await plain();
    await stage.operate(release, (await stage.process('cut', withoutTrailer(salesHot(1)))).file);
    const whole = await stage.operate(release, (await stage.process('whole', salesHot(2))).file);
    await expect(stage.operate(undo, whole.file)).rejects.toThrow('never replaces');

    const other = await stage.operate(release, (await stage.process('other', salesHot(3))).file);
    await stage.services.archive.remove({ key: whole.file.archive.raw });
    expect(await stage.operate(undo, other.file)).toMatchObject({
      events: [],
      file: { status: 'quarantined', issues: [{ code: 'not-repeated' }] },
    });
  });

  test('collects nothing twice, and closes the exceptions of the wrong release', async () => {
    const stage = operating(await openSettlement(open));
    const cash = (length) =>
      hotOf(
        Array.from({ length }, (_, i) => ({
          number: `999240000070${i}`,
          fare: 10_000,
          passenger: 'NOVAK/IVA MS',
          legs: [['AMS', 'PRG']],
        })),
      );
    expect(await stage.cutOff(cash(3))).toHaveLength(3);
    const wrong = await stage.operate(release, (await stage.process('wrong', cash(1))).files.at(-1));
    expect([await stage.cutOff(), (await stage.exceptions()).length]).toEqual([[], 2]);
    await stage.operate(undo, wrong.files.at(-1));
    expect([await stage.cutOff(), await stage.exceptions()]).toEqual([[], []]);
  });

  test('restores a file of the first release', async () => {
    const stage = operating(await openStored(open));
    const held = { dropId: STORED.drops.held };
    expect(await diff(stage, held)).toMatchObject({
      replaces: [{ name: 'corrected.hot' }],
      before: { transactions: 1 },
      added: { length: 1 },
    });
    const wrong = await stage.operate(release, held);
    const back = await stage.operate(undo, held);
    expect([back.events.length, booked(wrong, back).length]).toEqual([1, 1]);
  });
});

test('a correction that the first release stored, with `supersedes` alone, marks its file', async () => {
  const stage = operating(await openStored(open));
  const { services } = stage;
  const supersedes = [(await services.drops.get(STORED.drops.completed)).file.id];
  await services.drops.change(STORED.drops.corrected, ({ publication }) => ({
    publication: { ...publication, file: { ...publication.file, supersedes } },
  }));
  await catchUp(services);
  expect(await marks(stage, '9992400010002')).toEqual(['completed.hot>corrected.hot']);
});

test('erasing a file takes its undo, its rejected numbers and its item on the work list with it', async () => {
  const stage = await plain();
  const { services } = stage;
  const right = await stage.process('right', miscounted(salesHot(2)));
  const wrong = await stage.operate(release, (await stage.process('wrong', salesHot(3))).file);
  const back = await stage.operate(undo, wrong.file);
  expect([await stage.listed(), (await find(services, '9992400010000')).items.length]).toEqual([['partial right'], 3]);
  const erased = await erase(services, await planErasure(services, [await stage.dropOf(right.file)]), 'sam');
  expect(erased.map(({ dropId }) => dropId)).toEqual([right.file.dropId, back.file.dropId]);
  expect([await stage.listed(), await marks(stage, '9992400010000')]).toEqual([[], ['wrong>right']]);
});
