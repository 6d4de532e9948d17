// node test/settlement/model/soak.ts [LIVES] [FIRST SEED]
import { LIVES_A_STORY } from './lives.ts';
import { checkStory } from './play.ts';

const [lives = 100_000, first = 0] = process.argv.slice(2).map(Number);
const tally = { lives: 0, plain: 0, calls: 0 };
for (let seed = first; tally.lives < lives; seed++) {
  const { plain, calls } = await checkStory(seed);
  Object.assign(tally, { lives: tally.lives + LIVES_A_STORY, plain: tally.plain + plain, calls: tally.calls + calls });
}
console.log(
  `${tally.lives} lives hold the invariants. ${tally.plain} of them had to settle without a person, and ${tally.calls} calls moved money.`,
);
