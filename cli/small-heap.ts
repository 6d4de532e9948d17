// Reading keeps almost nothing alive, but V8 sizes its heap by the machine, and on a large one lets hundreds of MiB of
// garbage pile up. A worker's heap can be given limits, so large input is read in one.
import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import { builtPath } from '../shared/host/built.ts';
import { printBytes, UsageError } from './terminal.ts';

const LIMITS = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };
const SHARED_BYTES = 512 * 1024;
/** A packed file of this size may hold a hundred times as much. */
const LARGE_BYTES = 1024 * 1024;

export interface ReadingJob {
  command: 'parse' | 'inspect';
  paths: string[];
  flags: object;
  /** The worker puts its output here, and says how much there is. */
  shared: Uint8Array;
}

/** A length of output, which is answered when it is written, or how the job ended. */
export type JobMessage = number | { exitCode: number } | { usage: string };

export async function isLarge(paths: readonly string[]): Promise<boolean> {
  let bytes = 0;
  for (const path of paths) {
    const stats = path === '-' ? undefined : await stat(path);
    bytes += stats?.isFile() ? stats.size : LARGE_BYTES;
  }
  return bytes >= LARGE_BYTES;
}

/** Gives the command's exit code. */
export async function inSmallHeap(job: Omit<ReadingJob, 'shared'>): Promise<number> {
  const shared = new Uint8Array(new SharedArrayBuffer(SHARED_BYTES));
  const worker = new Worker(builtPath('reading-thread.js'), { workerData: { ...job, shared }, resourceLimits: LIMITS });
  let ending: Exclude<JobMessage, number> | undefined;
  worker.on('message', (message: JobMessage) => {
    if (typeof message === 'number') void printBytes(shared.subarray(0, message)).then(() => worker.postMessage(0));
    else ending = message;
  });
  await once(worker, 'exit');
  if (!ending) throw new Error('The reading stopped before its end');
  if ('usage' in ending) throw new UsageError(ending.usage);
  return ending.exitCode;
}
