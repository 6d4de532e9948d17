// Plays a story through the real settlement code, and holds it to the oracle.
import assert from 'node:assert/strict';
import { decide } from '../../../shared/settlement/exceptions.ts';
import { openWorld, readFile } from '../memory.ts';
import { diceOf, storyOf } from './lives.ts';
import { lifeOf, openOracle } from './oracle.ts';

class Crash extends Error {}

async function play(story, orderSeed, { oracle, crashRate = 0 }) {
  const [order, operator] = [diceOf(orderSeed), diceOf(story.seed + 7)];
  const [tried, answered] = [new Set(), new Set()];
  let [round, isRunning] = [0, false];
  function answer({ type, documents, idempotencyKey }) {
    tried.add(idempotencyKey);
    const { trouble } = story.lives[lifeOf(documents[0])];
    const dice = diceOf(Number.parseInt(idempotencyKey.slice(0, 7), 16) + round);
    const isUnanswered =
      (trouble === 'silent' || trouble === 'lost') && round < story.rounds.length && dice.chance(0.6);
    if (isUnanswered) return trouble;
    answered.add(idempotencyKey);
    const isDeclined = trouble === 'declined' || (trouble === 'declined-once' && round === 0);
    return isDeclined && (type !== 'capture' || dice.chance(0.5)) && dice.chance(0.7) ? 'declined' : undefined;
  }
  function around(write) {
    const crashes = isRunning && order.chance(crashRate);
    if (!crashes || order.chance(0.5)) write();
    if (crashes) throw new Crash();
  }
  const world = openWorld({ cards: story.cards, answer, around });
  async function finish(at) {
    isRunning = true;
    for (let isOver = false; !isOver; ) {
      isOver = await world.run(at).then(
        () => true,
        (fault) => (fault instanceof Crash ? false : Promise.reject(fault)),
      );
    }
    isRunning = false;
  }

  const trace = [];
  // After the last files comes one more cut-off, in which the gateway answers every call.
  for (; round <= story.rounds.length; round++) {
    const files = story.rounds[round] ?? [];
    for (const file of order.shuffle(files)) await world.publish(file.read, file.corrects);
    const at = new Date(world.wait(24 * 60)).toISOString();
    const before = world.gateways.live.accepted.length;
    await finish(at);
    if ((await world.state()).isStalled) {
      world.wait(61);
      await finish(at);
    }
    assert.equal((await world.state()).finished, at, 'The cut-off does not finish');
    const calls = world.gateways.live.accepted.slice(before);
    const summary = await world.summary();
    const balance = summary?.updatedAt >= at ? summary.balance : undefined;
    oracle?.afterCutOff(files, calls, { balance, tried, answered });

    const exceptions = await world.exceptions();
    trace.push(
      calls.map((call) => JSON.stringify(call)).sort(),
      exceptions.map(({ id, code, amount }) => `${id} ${code} ${amount.amount}`),
    );
    if (round === story.rounds.length) return { trace, exceptions };
    for (const exception of exceptions) {
      const action = operator.pick(['accept', 'accept', 'dismiss', undefined, undefined]);
      // That would be a person's word that money was collected elsewhere, which the oracle cannot check.
      if (!action || (action === 'accept' && exception.code === 'exceeds-capture' && exception.canAccept)) continue;
      if (!(await decide(world.services, exception, action, 'sam'))) oracle?.decided(action, exception);
    }
  }
}

/** Throws at the first breach. Gives what the story came to. */
export async function checkStory(seed) {
  const story = storyOf(seed);
  for (const file of story.files) file.read = await readFile(file.content, { id: file.id });
  const oracle = openOracle(story);
  try {
    const first = await play(story, seed + 1, { oracle, crashRate: seed % 16 === 0 ? 0.01 : 0 });
    assert.ok(
      !first.trace.flat().some((text) => text.includes(' unsafe ')),
      'The rules chose a call that the last check had to stop',
    );
    const tally = oracle.atTheEnd(first.exceptions);
    // Every order is held to the oracle. One story in eight is also played again in another order, and without crashes.
    const second = seed % 8 === 0 ? await play(story, seed + 2, {}) : first;
    assert.deepEqual(second.trace, first.trace, 'Invariant 4: the order of arrival changes the outcome');
    return {
      ...tally,
      codes: first.trace.filter((_, i) => i % 2).flatMap((list) => list.map((text) => text.split(' ')[1])),
    };
  } catch (fault) {
    fault.message = `Story ${seed}: ${fault.message}\nCards from ${story.cards}\n${oracle.evidence()}`;
    throw fault;
  }
}
