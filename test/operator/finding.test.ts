import { describe, expect, test } from 'vitest';
import { findFiles, reindex } from '../../shared/operator/lookup.ts';
import { findDrop, release } from '../../shared/pipeline/operations.ts';
import { find } from '../../shared/search/find.ts';
import { openStored, STORED } from '../release/stored.ts';
import { interchange, miscounted, salesHot } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';
import { operating } from './support.ts';

const open = usePipeline();
const plain = async (options) => operating(await open({ without: ['settle'], ...options }));

test("a file is found by its reference, its receipt's name or a part of its own, also from the first release", async () => {
  const stage = await openStored(open);
  const { dropId } = (await stage.process('Größe_260114.HOT', 'junk', { partner: 'borealis' })).file;
  const names = async (text, page) => (await findFiles(stage.services, text, page)).items.map(({ name }) => name);
  for (const text of [
    dropId,
    dropId.slice(0, 8).toUpperCase(),
    `x.${dropId.slice(0, 8)}.receipt.txt`,
    'größe',
    '260114.hot',
  ])
    expect(await names(text), text).toEqual(['Größe_260114.HOT']);
  expect([await names(STORED.drops.held.slice(0, 8)), await names('nothing')]).toEqual([['held.hot'], []]);
  expect((await findDrop(stage.services, STORED.drops.held.slice(0, 8))).name).toBe('held.hot');

  const first = await findFiles(stage.services, 'ed.hot', { limit: 2 });
  expect([...first.items.map(({ name }) => name), ...(await names('ed.hot', { cursor: first.cursor }))]).toEqual([
    'corrected.hot',
    'quarantined.hot',
    'completed.hot',
  ]);
});

test('reindex finds what was published while search was off', async () => {
  const config = { search: false };
  const stage = await plain({ config });
  await stage.process('a', miscounted(salesHot(2)));
  const hits = async () =>
    (await Promise.all(['9992400010000', '9992400010001'].map((text) => find(stage.services, text)))).flatMap(
      ({ items }) => items,
    );
  expect(await hits()).toEqual([]);
  stage.servicesOf('index').config.search = true;
  expect(await reindex(stage.services, stage.services.drops.listAll({}))).toEqual({ files: 1, transactions: 1 });
  await stage.settle();
  expect([(await hits()).length, (await stage.take()).events]).toEqual([2, []]);
});

describe('a receipt', () => {
  test('names the rejected ticket, which search finds as rejected until it is released', async () => {
    const stage = await plain();
    const { file } = await stage.process('day.hot', miscounted(salesHot(3)));
    expect(await stage.receipt(file)).toContain(
      'Rejected transactions\r\n- 9992400010000 (sale), transaction 1 of the file: ',
    );
    expect(JSON.parse(await stage.receipt(file, 'json')).rejections).toMatchObject([
      { index: 0, subject: '9992400010000', code: 'record-count' },
    ]);
    const found = async () =>
      (await find(stage.services, '999-2400010000')).items.map(({ rejected }) => Boolean(rejected));
    expect(await found()).toEqual([true]);
    await stage.operate(release, file);
    expect(await found()).toEqual([false]);
  });

  test.each([1, 2, 100])('names every container of a rejected message, with parts of %i', async (transactions) => {
    const stage = await plain({ partSize: { bytes: 2 ** 20, transactions } });
    const boxes = ['CSQU3054383', 'MSKU9070323', 'TCNU1234565'];
    const message = (n, count) =>
      `UNH+${n}+COARRI:D:95B:UN'BGM+98+D${n}+9'${boxes.map((box) => `EQD+CN+${box}'`).join('')}UNT+${count}+${n}'`;
    const { file } = await stage.process(
      'a.edi',
      `UNB+UNOA:3+A+B+260203:0915+1'${message(1, 6)}${message(2, 9)}${message(3, 6)}UNZ+3+1'${interchange(2)}`,
    );
    const { rejections } = JSON.parse(await stage.receipt(file, 'json'));
    expect(rejections.map(({ index, subject }) => `${index} ${subject}`)).toEqual(
      boxes.map((box, i) => `${i + 3} ${box}`),
    );
  });

  test('lists the accepted formats, names the original of a duplicate, and asks only for the rest of a cut file', async () => {
    const stage = await plain({ partners: [{ id: 'acme', formats: ['iata-hot'] }] });
    const receiptOf = async (name, content) => stage.receipt((await stage.process(name, content)).file);
    for (const content of ['a,b,c\n1,2,3\n', interchange(1)]) {
      const text = await receiptOf('other', content);
      expect(text).toMatch(/Formats that we accept from you\r\n- [^\r]*HOT[^\r]*\r\n\r\n/);
      expect(text).not.toMatch(/retry|drop|operator/i);
    }
    const { dropId } = (await stage.process('monday.hot', salesHot(2))).file;
    expect(await receiptOf('again.hot', salesHot(2))).toMatch(
      new RegExp(`Repeats: +monday.hot, received \\S+, reference ${dropId}`),
    );
    expect(await receiptOf('cut.hot', salesHot(2, 2).slice(0, 1000))).toMatch(
      /What to fix\r\n- [\w-]+: Send the whole file again.\r\n\r\n/,
    );
  });
});
