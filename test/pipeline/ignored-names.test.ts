import { expect, test } from 'vitest';
import { matches } from '../../shared/store/ignored.ts';
import { salesHot } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();

test("temporary names, empty markers and a partner's own names are no drops, until they have lain for a day", async () => {
  const pipeline = await open({ partners: [{ id: 'acme', ignore: ['*.ctl', 'TMP_*', '*.md5'] }, { id: 'other' }] });
  const names = async () => {
    await pipeline.sweep();
    await pipeline.settle();
    return (await pipeline.take()).files
      .map(({ file, status, issues }) => `${file.name} ${issues[0]?.code ?? status}`)
      .sort();
  };
  for (const name of ['a.hot.1a2b.partial', 'b.hot.WRITING', 'tmp_c.hot']) await pipeline.drop(name, salesHot(1));
  for (const name of ['a.hot.done', 'a.ctl']) await pipeline.drop(name, '');
  await pipeline.drop('a.hot.md5', '0'.repeat(32));
  await pipeline.drop('data.done', salesHot(1));
  await pipeline.drop('tmp_c.hot', salesHot(1), { partner: 'other' });
  await pipeline.settle();
  pipeline.clock.ahead = 23 * 3_600_000;
  expect(await names()).toEqual(['data.done completed', 'tmp_c.hot completed']);
  pipeline.clock.ahead = 25 * 3_600_000;
  expect(await names()).toEqual([
    'a.hot.1a2b.partial name-ignored',
    'b.hot.WRITING name-ignored',
    'tmp_c.hot name-ignored',
  ]);
  expect(await names()).toEqual([]);
});

test.each([
  ['*', 'a', true],
  ['*.hot', 'A.HOT', true],
  ['*.hot', 'a.hot.gz', false],
  ['a?c', 'ac', false],
  ['*a*b', 'xaxbxb', true],
  ['a.c', 'abc', false],
  [`${'*a'.repeat(40)}b`, 'a'.repeat(200), false],
])('the pattern %s on %s gives %s', (pattern, name, result) => expect(matches(pattern, name)).toBe(result));
