import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openOverflow } from '../../local/overflow.ts';
import { scratch } from '../support/command.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();

test('a queue that nobody reads stays small, and later delivers everything, also after a restart', async () => {
  const { services, outputs, messagesOf } = await open();
  const [url, path] = [outputs.transactions, join(scratch(), 'overflow.db')];
  const bodies = Array.from({ length: 75 }, (_, i) => `message ${i}`);
  const first = openOverflow(services.queues, path, [url], 20);
  await first.refill();
  const sender = first.queues.sender(url);
  for (const body of bodies) await sender.send({ body, attributes: { partner: 'acme' } });
  await sender.flush();
  await first.refill();
  first.close();

  const second = openOverflow(services.queues, path, [url], 20);
  const rounds = [];
  for (let round = 0; round < 5; round++) {
    rounds.push(await messagesOf(url));
    await second.refill();
  }
  second.close();
  expect(rounds.map(({ length }) => length)).toEqual([20, 20, 20, 15, 0]);
  expect(rounds.flat().sort()).toEqual(bodies.sort());
});
