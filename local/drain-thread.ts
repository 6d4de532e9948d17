// The thread that drain.ts starts. The first fault ends it, such as a full disk.
import { open } from 'node:fs/promises';
import { parentPort } from 'node:worker_threads';
import { embeddedClients } from '../shared/aws/clients.ts';
import { openQueues } from '../shared/aws/queues.ts';
import type { DrainJob } from './drain.ts';

/** Enough to keep up with the functions, which have 32 batches under way. */
const MOST_POLLERS = 32;
const FULL_BATCH = 10;
/** With nothing to fall back on, a request to our own busy server is worth many tries. */
const ATTEMPTS = 10;

async function drain({ endpoints, outlets, counts }: DrainJob, signal: AbortSignal): Promise<void> {
  const { sqs } = embeddedClients(endpoints, ATTEMPTS);
  const queues = openQueues(sqs);

  async function drainOne({ url, path }: DrainJob['outlets'][number], outlet: number): Promise<void> {
    const file = await open(path, 'w');
    let writing = Promise.resolve();
    let pollers = 1;

    /** One poller waits for messages. A full batch calls in another, which stays while it finds full batches too. */
    async function poll(isFirst: boolean): Promise<void> {
      const others: Promise<void>[] = [];
      while (!signal.aborted) {
        const messages = await queues
          .receive(url, { waitSeconds: isFirst ? 1 : 0, hideSeconds: 600, signal: AbortSignal.any([signal]) })
          .catch((fault) => (signal.aborted ? [] : Promise.reject(fault)));
        const isFull = messages.length === FULL_BATCH;
        if (isFull && pollers < MOST_POLLERS) {
          pollers++;
          others.push(poll(false));
        }
        writing = writing.then(() => file.appendFile(messages.map(({ Body }) => `${Body}\n`).join('')));
        await writing;
        Atomics.add(counts, outlet, messages.length);
        await queues.remove(url, messages);
        if (!isFirst && !isFull) break;
      }
      pollers--;
      await Promise.all(others);
    }
    await poll(true);
    await file.close();
  }

  await Promise.all(outlets.map(drainOne));
  sqs.destroy();
}

const stopping = new AbortController();
parentPort?.on('message', (job: DrainJob | undefined) => {
  if (job) return void drain(job, stopping.signal);
  stopping.abort();
  parentPort?.close();
});
