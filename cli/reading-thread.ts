import { once } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { READERS } from './reading.ts';
import type { JobMessage, ReadingJob } from './small-heap.ts';
import { UsageError } from './terminal.ts';

const { command, paths, flags, shared }: ReadingJob = workerData;
const port = parentPort as MessagePort;
const post = (message: JobMessage): void => port.postMessage(message);

/** The main thread writes one piece while this one makes the next. */
let written: Promise<unknown> | undefined;

async function write(bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length; at += shared.length) {
    const piece = bytes.subarray(at, at + shared.length);
    await written;
    shared.set(piece);
    written = once(port, 'message');
    post(piece.length);
  }
}

try {
  const exitCode = await READERS[command](paths, flags, write);
  await written;
  post({ exitCode });
} catch (fault) {
  if (!(fault instanceof UsageError)) throw fault;
  post({ usage: fault.message });
}
