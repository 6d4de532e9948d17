import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as moves from '../../shared/store/moves.ts';
import { salesHot } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();

test('the ledger refuses a change of status that is not in the table', async () => {
  const pipeline = await open();
  const { dropId } = (await pipeline.process('a.hot', salesHot(1))).file;
  const { drops } = pipeline.services;
  await expect(drops.change(dropId, () => ({ status: 'received' }))).rejects.toThrow(/no move/);
  await expect(drops.change(dropId, (drop) => moves.retry(drop, 'sam', new Date()))).rejects.toThrow(
    /from completed to received by retry/,
  );
  expect(await drops.get(dropId)).toMatchObject({ status: 'completed', attempt: 1 });
});

test('the state diagram shows every move that changes the status, and no other', () => {
  const drawn = [...readFileSync('docs/architecture.md', 'utf8').matchAll(/^ +(\w+) --> (\w+): (.+)$/gm)].flatMap(
    ([, from, to, names]) => names.split(', ').map((name) => `${name} ${from} ${to}`),
  );
  const allowed = Object.entries(moves.MOVES).flatMap(([name, ways]) =>
    Object.entries(ways).flatMap(([from, targets]) =>
      targets.flatMap((to) => (to === from ? [] : `${name} ${from} ${to}`)),
    ),
  );
  expect(drawn.sort()).toEqual(allowed.sort());
});
