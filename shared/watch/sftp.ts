import { posix } from 'node:path';
import type { Login } from '../sftp/connect.ts';
import { openRemote, type Remote } from '../sftp/remote.ts';
import type { Destination } from './destination.ts';

/** Transfer Family renames by copying, which can take minutes. */
const PATIENCE_MS = 5 * 60_000;

/** Copying a larger file may fail, so it goes up under its own name. */
const LARGEST_RENAMED = 1024 ** 3;

export function sftpDestination(login: Login, inbox: string): Destination {
  let session: Remote | undefined;
  async function remote(): Promise<Remote> {
    if (!session?.isOpen()) session = await openRemote(login, PATIENCE_MS);
    return session;
  }
  const temporary = (token: string): string => posix.join(inbox, `.${token}.part`);
  const outbox = inbox.replace(/(?:^|(?<=\/))inbox(?:\/.*)?$/, 'outbox');

  return {
    async send({ name, size, token }, blocks) {
      const isRenamed = size <= LARGEST_RENAMED;
      await (await remote()).write(isRenamed ? temporary(token) : posix.join(inbox, name), blocks);
      return isRenamed;
    },
    async commit({ name, token }) {
      const sftp = await remote();
      // Only a rename takes the temporary name away, so without it the file was delivered before the answer was lost.
      if (!(await sftp.stat(temporary(token)))) return;
      const target = posix.join(inbox, name);
      await sftp.rename(temporary(token), target).catch(async (fault) => {
        if (!sftp.isOpen() || !(await sftp.stat(target)) || !(await sftp.stat(temporary(token)))) throw fault;
        // An earlier file of this name has not been taken yet.
        await sftp.rename(temporary(token), `${target}.${token.slice(0, 8)}`);
      });
    },
    async discard(token) {
      const sftp = await remote();
      if (await sftp.stat(temporary(token))) await sftp.remove(temporary(token));
    },
    async receipts() {
      if (outbox === inbox) return [];
      const sftp = await remote();
      return (await sftp.list(outbox)).map(({ name, size, modified }) => ({
        name,
        version: `${size} ${modified}`,
        async read() {
          const bytes = Buffer.alloc(size);
          await sftp.read(posix.join(outbox, name), 0, bytes);
          return bytes;
        },
      }));
    },
    close: () => session?.close(),
  };
}
