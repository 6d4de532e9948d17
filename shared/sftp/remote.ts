import { posix } from 'node:path';
import type { FileEntryWithStats, SFTPWrapper, Stats } from 'ssh2';
import { connect, type Login, Unreachable } from './connect.ts';

export interface RemoteFile {
  name: string;
  size: number;
  /** In seconds, by the server's clock. */
  modified: number;
}

/** An SFTP session. Once its connection is lost, every call fails at once. */
export interface Remote {
  /** The regular files of a folder, and the links to such. */
  list(folder: string): Promise<RemoteFile[]>;
  /** Nothing if there is no such file. */
  stat(path: string): Promise<RemoteFile | undefined>;
  /** Fills `into` from `position` on, or throws. */
  read(path: string, position: number, into: Buffer): Promise<void>;
  /** It is done with each block before it asks for the next. */
  write(path: string, blocks: AsyncIterable<Buffer>): Promise<void>;
  /** It fails where the new name is taken. */
  rename(from: string, to: string): Promise<void>;
  remove(path: string): Promise<void>;
  makeFolder(path: string): Promise<void>;
  isOpen(): boolean;
  close(): void;
}

/** Every server takes requests of this size. Many go out at once, or each would wait for a round trip. */
const REQUEST_BYTES = 32 * 1024;
const REQUESTS_AT_ONCE = 32;
const NO_SUCH_FILE = 2;

type Done<T> = (fault: Error | null | undefined, value?: T) => void;

function fileOf(name: string, { size, mtime }: Stats): RemoteFile {
  if (size === undefined || mtime === undefined)
    throw new Error('The server gives no size or time for its files, so nothing shows when one is finished');
  return { name, size, modified: mtime };
}

/** Runs `work` on each piece of `length` bytes, in order and several at a time, and ends only when none is at work. */
async function inPieces(length: number, work: (from: number, to: number) => Promise<void>): Promise<void> {
  let next = 0;
  async function lane(): Promise<void> {
    while (next < length) {
      const from = next;
      next += REQUEST_BYTES;
      await work(from, Math.min(next, length));
    }
  }
  for (const result of await Promise.allSettled(Array.from({ length: REQUESTS_AT_ONCE }, lane)))
    if (result.status === 'rejected') throw result.reason;
}

/** A server that leaves a request unanswered for `patienceMs` counts as lost. */
export async function openRemote(login: Login, patienceMs: number): Promise<Remote> {
  const client = await connect(login);
  const waiting = new Set<(fault: Error) => void>();
  let lost: Error | undefined;
  function lose(reason: string): void {
    lost ??= new Unreachable(`The connection to ${login.host}:${login.port} ${reason}`);
    for (const fail of waiting) fail(lost);
    client.destroy();
  }
  client.on('error', ({ message }) => lose(`failed: ${message}`)).on('close', () => lose('was lost'));

  // ssh2 never answers a request that is made after the connection has gone.
  const ask = <T = void>(request: (done: Done<T>) => void): Promise<T> =>
    new Promise((resolve, reject) => {
      if (lost) return reject(lost);
      const timer = setTimeout(() => lose('gave no answer in time'), patienceMs);
      const done: Done<T> = (fault, value) => {
        clearTimeout(timer);
        waiting.delete(done);
        // Only an answer of the server has a status code.
        if (fault && !lost && typeof (fault as { code?: unknown }).code !== 'number') lose(`failed: ${fault.message}`);
        if (fault) reject(lost ?? fault);
        else resolve(value as T);
      };
      waiting.add(done);
      request(done);
    });

  const sftp = await ask<SFTPWrapper>((done) => client.sftp(done));
  sftp.on('error', () => lose('was lost')).on('end', () => lose('was lost'));

  const statOf = (path: string): Promise<Stats | undefined> =>
    ask<Stats>((done) => sftp.stat(path, done)).catch((fault) =>
      fault.code === NO_SUCH_FILE ? undefined : Promise.reject(fault),
    );

  return {
    async list(folder) {
      const files: RemoteFile[] = [];
      for (const { filename, attrs } of await ask<FileEntryWithStats[]>((done) => sftp.readdir(folder, done))) {
        // A name with a slash would lead out of the folder.
        if (filename.includes('/')) continue;
        const isVague = attrs.isSymbolicLink() || [attrs.mode, attrs.size, attrs.mtime].some((it) => it === undefined);
        const stats = isVague ? await statOf(posix.join(folder, filename)) : attrs;
        // Some servers give permissions without a type.
        if (stats && (stats.isFile() || !(stats.mode >> 12))) files.push(fileOf(filename, stats));
      }
      return files;
    },
    async stat(path) {
      const stats = await statOf(path);
      return stats && fileOf(posix.basename(path), stats);
    },
    async read(path, position, into) {
      const handle = await ask<Buffer>((done) => sftp.open(path, 'r', done));
      try {
        await inPieces(into.length, async (from, to) => {
          for (let at = from; at < to; ) {
            const count = await ask<number>((done) => sftp.read(handle, into, at, to - at, position + at, done));
            if (!count) throw new Error('The file is shorter than its listing says');
            at += count;
          }
        });
      } finally {
        await ask((done) => sftp.close(handle, done)).catch(() => {});
      }
    },
    async write(path, blocks) {
      const handle = await ask<Buffer>((done) => sftp.open(path, 'w', done));
      let position = 0;
      try {
        for await (const block of blocks) {
          await inPieces(block.length, (from, to) =>
            ask((done) => sftp.write(handle, block, from, to - from, position + from, done)),
          );
          position += block.length;
        }
      } catch (fault) {
        // Closing the handle would tell the server that the file is whole.
        lose('was closed in the middle of a file');
        throw fault;
      }
      await ask((done) => sftp.close(handle, done));
    },
    rename: (from, to) => ask((done) => sftp.rename(from, to, done)),
    remove: (path) => ask((done) => sftp.unlink(path, done)),
    makeFolder: (path) => ask((done) => sftp.mkdir(path, done)),
    isOpen: () => !lost,
    close() {
      client.end();
      lose('is closed');
    },
  };
}
