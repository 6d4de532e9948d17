import { expect, test } from 'vitest';
import { checkStory } from './model/play.ts';

// `node test/settlement/model/soak.ts` plays 100,000 lives, and `mutants.ts` beside it breaks each invariant in turn.
const STORIES = 16;

test('generated ticket lives hold the invariants, in any order of their files', { timeout: 120_000 }, async () => {
  const stories = [];
  for (let seed = 0; seed < STORIES; seed++) stories.push(await checkStory(seed));
  // The sample must reach both the plain paths and the troubled ones.
  expect(stories.reduce((sum, { plain }) => sum + plain, 0)).toBeGreaterThan(60);
  expect(stories.flatMap(({ codes }) => codes)).toEqual(
    expect.arrayContaining(['changed-payment', 'declined', 'exceeds-capture', 'other-card', 'unanswered', 'withdrawn']),
  );
});
