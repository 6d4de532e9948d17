import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Endpoints } from '../shared/aws/clients.ts';
import { builtPath } from '../shared/host/built.ts';

/** What the thread is told first. Its second message tells it to stop. */
export interface DrainJob {
  endpoints: Endpoints;
  outlets: { url: string; path: string }[];
  /** How many messages it has written from each outlet. */
  counts: Int32Array;
}

export interface Drain {
  start(endpoints: Endpoints, outlets: DrainJob['outlets']): void;
  count(outlet: number): number;
  /** Rejects as soon as the thread fails, and otherwise resolves once it has been stopped and its files are closed. */
  ended: Promise<unknown>;
  stop(): void;
}

/**
 * Writes what queues deliver to files, as a consumer would. That takes two of every three requests of a run, so it has
 * a thread of its own, which loads while the stack starts.
 */
export function createDrain(): Drain {
  const thread = new Worker(builtPath('drain-thread.js'));
  const ended = once(thread, 'exit');
  ended.catch(() => {});
  let counts: Int32Array = new Int32Array(0);
  return {
    start({ endpoint, dynamodbEndpoint }, outlets) {
      counts = new Int32Array(new SharedArrayBuffer(4 * outlets.length));
      thread.postMessage({ endpoints: { endpoint, dynamodbEndpoint }, outlets, counts } satisfies DrainJob);
    },
    count: (outlet) => counts[outlet] ?? 0,
    ended,
    stop: () => thread.postMessage(undefined),
  };
}
