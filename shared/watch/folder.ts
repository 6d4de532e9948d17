import { createHash } from 'node:crypto';
import { lstat, mkdir, readdir, rename, stat } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { isTemporary } from '../store/ignored.ts';

export interface LocalFile {
  name: string;
  size: number;
  mtimeMs: number;
  /** The same for as long as the file is, also after a restart. */
  token: string;
}

/** Galileo keeps its next file name in mirfile.txt, and starts again without it. Windows writes the other two. */
const LEFT_ALONE = /^(?:mirfile\.txt|desktop\.ini|thumbs\.db)$/i;

export const orNothing = (fault: NodeJS.ErrnoException): undefined => {
  if (fault.code !== 'ENOENT') throw fault;
};

export const isSame = (file: LocalFile, now: Pick<LocalFile, 'size' | 'mtimeMs'> | undefined): boolean =>
  file.size === now?.size && file.mtimeMs === now.mtimeMs;

/** The files that are to be sent, oldest first. An empty one has not been written yet. */
export async function listFolder(folder: string, onFault: (name: string, fault: Error) => void): Promise<LocalFile[]> {
  const files: LocalFile[] = [];
  for (const name of await readdir(folder)) {
    if (isTemporary(name) || LEFT_ALONE.test(name)) continue;
    const stats = await stat(join(folder, name))
      .catch(orNothing)
      .catch((fault) => onFault(name, fault));
    if (!stats?.isFile() || stats.size === 0) continue;
    const { size, mtimeMs, ino, birthtimeMs } = stats;
    const token = createHash('sha256')
      .update(JSON.stringify([name, size, mtimeMs, ino, birthtimeMs]))
      .digest('hex');
    files.push({ name, size, mtimeMs, token: token.slice(0, 32) });
  }
  return files.sort((a, b) => a.mtimeMs - b.mtimeMs || (a.name < b.name ? -1 : 1));
}

/** `AIR_1.txt`, or else `AIR_1.2.txt` and so on. A rename would overwrite, on Windows too. */
async function freePath(folder: string, name: string): Promise<string> {
  const { name: stem, ext } = parse(name);
  for (let copy = 1; ; copy++) {
    const path = join(folder, copy === 1 ? name : `${stem}.${copy}${ext}`);
    if (!(await lstat(path).catch(orNothing))) return path;
  }
}

/** Moves a file that has been delivered into `sent/`. One that has been written to since stays, and is sent again. */
export async function moveToSent(folder: string, file: LocalFile): Promise<void> {
  const path = join(folder, file.name);
  await mkdir(join(folder, 'sent'), { recursive: true });
  const target = await freePath(join(folder, 'sent'), file.name);
  if (!isSame(file, await stat(path).catch(orNothing))) return;
  await rename(path, target);
  // The write may have come between the look and the move.
  if (!isSame(file, (await stat(target).catch(orNothing)) ?? file))
    await rename(target, await freePath(folder, file.name));
}
