import { setTimeout as sleep } from 'node:timers/promises';
import { createHandler } from '../functions/pull.ts';
import { sourcesOf } from '../shared/pull/pull.ts';
import { type SourceState, sourceKey } from '../shared/pull/state.ts';
import { keepPolling, localContext } from './runner.ts';
import type { LocalStack } from './stack.ts';

const EVERY_MS = 2000;

/** Runs the pull function far more often than its schedule does. Each source is still visited only when it is due. */
export async function startPulling({ services }: LocalStack): Promise<() => Promise<void>> {
  // Only one process uses a data folder, so every lease that it finds there belongs to a dead one.
  for (const place of await sourcesOf(services))
    await services.table.change<SourceState>(
      sourceKey(place),
      (state) => state?.lease && { ...state, lease: undefined },
    );
  const stopping = new AbortController();
  const { signal } = stopping;
  const handler = createHandler(() => services);
  const running = keepPolling(services, signal, async () => {
    await sleep(EVERY_MS, undefined, { signal });
    const context = localContext('pull');
    const getRemainingTimeInMillis = (): number => (signal.aborted ? 0 : context.getRemainingTimeInMillis());
    await handler({}, { ...context, getRemainingTimeInMillis });
  });
  return () => {
    stopping.abort();
    return running;
  };
}
