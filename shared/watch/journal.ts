// What a watcher must know again after a restart, in the hidden folder `.hotdrop-watch`. A file's step is the name of
// an empty file there, so no crash can leave half an entry.
import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { orNothing } from './folder.ts';

/** Part of it may lie at the destination; all of it does, under a temporary name; it is delivered. */
export type Step = 'sending' | 'staged' | 'delivered';

export interface Journal {
  /** By token. */
  steps: ReadonlyMap<string, Step>;
  note(token: string, step: Step): Promise<void>;
  clear(token: string): Promise<void>;
  /** Where other state may be kept. */
  folder: string;
  close(): Promise<void>;
}

export class AlreadyWatched extends Error {}

const HEARTBEAT_MS = 10_000;

/** A stack deletes a temporary name after 30 days, and its absence then proves nothing. */
const STAGED_MS = 7 * 24 * 60 * 60_000;

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch (fault) {
    return (fault as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** After a reboot another program may have the number, so a lock counts only while its holder keeps touching it. */
async function lock(path: string): Promise<() => Promise<void>> {
  const held = await stat(path).catch(orNothing);
  if (held) {
    const pid = Number(await readFile(path, 'utf8'));
    if (isRunning(pid) && Date.now() - held.mtimeMs < 6 * HEARTBEAT_MS)
      throw new AlreadyWatched(`Another hotdrop watch (process ${pid}) is at work on this folder`);
    await rm(path, { force: true });
  }
  await writeFile(path, String(process.pid), { flag: 'wx' });
  const heartbeat = setInterval(() => utimes(path, new Date(), new Date()).catch(() => {}), HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    return rm(path, { force: true });
  };
}

/** Each destination has a journal of its own, since what was sent to one says nothing of another. */
export async function openJournal(watched: string, destination: string): Promise<Journal> {
  const home = join(watched, '.hotdrop-watch');
  const folder = join(home, createHash('sha256').update(destination).digest('hex').slice(0, 12));
  await mkdir(folder, { recursive: true });
  const close = await lock(join(home, 'lock'));
  const steps = new Map<string, Step>();
  const pathOf = (token: string): string => join(folder, `${token}.${steps.get(token)}`);

  async function note(token: string, step: Step): Promise<void> {
    const path = join(folder, `${token}.${step}`);
    await (steps.has(token) ? rename(pathOf(token), path) : writeFile(path, ''));
    steps.set(token, step);
  }

  for (const name of await readdir(folder)) {
    const [, token, step] = /^(\w+)\.(sending|staged|delivered)$/.exec(name) ?? [];
    if (!token) continue;
    steps.set(token, step as Step);
    if (step === 'staged' && Date.now() - (await stat(pathOf(token))).mtimeMs > STAGED_MS) await note(token, 'sending');
  }
  return {
    steps,
    note,
    async clear(token) {
      await rm(pathOf(token), { force: true });
      steps.delete(token);
    },
    folder,
    close,
  };
}
