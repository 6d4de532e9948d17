import { setTimeout as sleep } from 'node:timers/promises';
import { type Patience, sweep } from '../shared/pipeline/sweep.ts';
import { queueDueCutOffs } from '../shared/settlement/schedule.ts';
import { keepPolling } from './runner.ts';
import type { LocalStack } from './stack.ts';

const EVERY_MS = 2000;

/** With every queue empty, whatever is unfinished has been left behind. While work waits, nothing has. */
const IDLE: Patience = { notification: 10_000, progress: 10_000, gap: 5000 };
const BUSY: Patience = { notification: Number.POSITIVE_INFINITY, progress: Number.POSITIVE_INFINITY, gap: 60_000 };

/** Only one process uses a data folder, so every lease that it finds there belongs to a dead one. */
export async function expireLeases({ services: { drops } }: LocalStack): Promise<void> {
  for await (const { dropId } of drops.open()) await drops.change(dropId, ({ lease }) => lease && { lease: undefined });
}

/** Nobody waits five minutes at a terminal, so the embedded stack sweeps far more often than the schedule says. */
export function startSweeping(stack: LocalStack): () => Promise<void> {
  const stopping = new AbortController();
  const running = keepPolling(stack.services, stopping.signal, async () => {
    await sleep(EVERY_MS, undefined, { signal: stopping.signal });
    await sweep(stack.services, (await stack.isIdle()) ? IDLE : BUSY);
    await queueDueCutOffs(stack.services);
  });
  return () => {
    stopping.abort();
    return running;
  };
}
