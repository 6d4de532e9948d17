import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { Unreachable, WrongHostKey } from '../sftp/connect.ts';
import { blocksOf } from './blocks.ts';
import { Changed, type Destination } from './destination.ts';
import { type LocalFile, listFolder, moveToSent } from './folder.ts';
import type { Journal } from './journal.ts';

export interface Watch {
  folder: string;
  destination: Destination;
  journal: Journal;
  /** How long a file must keep its size and time before it counts as finished. */
  quietMs: number;
  signal: AbortSignal;
  onSent(name: string): void;
  /** `subject` is a file's name, or else what was being done. */
  onFault(subject: string, fault: Error): void;
}

export interface Round {
  sent: number;
  /** Files that have not been quiet for long enough. */
  changing: string[];
  failed: number;
  /** How many of those failures were the destination's. */
  remoteFaults: number;
}

const isLocal = (fault: unknown): boolean => fault instanceof Error && 'path' in fault;

/** The SDK marks an answer of S3 with its status. Any other fault of its own means that none came. */
const isUnreachable = (fault: unknown): boolean =>
  fault instanceof Unreachable || (fault instanceof Error && '$metadata' in fault && !('$fault' in fault));

/** Each step is noted before the next begins, so that whatever breaks off can go on without a second delivery. */
async function deliver({ folder, destination, journal }: Watch, file: LocalFile): Promise<void> {
  const { name, token } = file;
  if ((journal.steps.get(token) ?? 'sending') === 'sending') {
    const handle = await open(join(folder, name));
    try {
      // A fresh entry, since a staged file is trusted by its entry's age.
      await journal.clear(token);
      await journal.note(token, 'sending');
      await journal.note(token, (await destination.send(file, blocksOf(handle, file))) ? 'staged' : 'delivered');
    } finally {
      await handle.close();
    }
  }
  if (journal.steps.get(token) === 'staged') {
    await destination.commit(file);
    await journal.note(token, 'delivered');
  }
  await moveToSent(folder, file);
  await journal.clear(token);
}

/** Forgets the files that have changed or gone while they were being sent. */
async function clearAway({ destination, journal }: Watch, files: LocalFile[]): Promise<void> {
  const present = new Set(files.map(({ token }) => token));
  for (const [token, step] of [...journal.steps].filter(([known]) => !present.has(known))) {
    // Noted first, so that the missing temporary name is never taken for a delivery.
    if (step !== 'delivered') await journal.note(token, 'sending').then(() => destination.discard(token));
    await journal.clear(token);
  }
}

/** Gives a function that looks at the folder once, and sends what has not changed since earlier looks. */
export function createWatcher(watch: Watch): () => Promise<Round> {
  let quietSince = new Map<string, number>();

  return async () => {
    const round: Round = { sent: 0, changing: [], failed: 0, remoteFaults: 0 };
    function fail(subject: string, fault: unknown): void {
      if (fault instanceof WrongHostKey) throw fault;
      round.failed++;
      if (!isLocal(fault)) round.remoteFaults++;
      watch.onFault(subject, fault as Error);
    }

    const now = performance.now();
    const files = await listFolder(watch.folder, fail).catch((fault) => fail(watch.folder, fault));
    if (!files) return round;
    quietSince = new Map(files.map(({ token }) => [token, quietSince.get(token) ?? performance.now()]));
    const isQuiet = ({ token }: LocalFile): boolean => now - (quietSince.get(token) as number) >= watch.quietMs;
    round.changing = files.filter((file) => !isQuiet(file)).map(({ name }) => name);

    for (const file of files.filter(isQuiet)) {
      if (watch.signal.aborted) break;
      try {
        await deliver(watch, file);
        watch.onSent(file.name);
        round.sent++;
      } catch (fault) {
        if (fault instanceof Changed) round.changing.push(file.name);
        else fail(file.name, fault);
        // A file that is locked or refused holds up no other. Without a connection, all wait and keep their order.
        if (isUnreachable(fault)) return round;
      }
    }
    await clearAway(watch, files).catch((fault) => fail('Clearing away', fault));
    return round;
  };
}
