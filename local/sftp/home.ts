import { posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HeadObjectCommand, ListObjectsV2Command, type S3Client } from '@aws-sdk/client-s3';
import type { Bucket } from '../../shared/aws/bucket.ts';
import { isNamed } from '../../shared/aws/clients.ts';
import type { Ignores } from '../../shared/pipeline/ignoring.ts';
import { isIgnored } from '../../shared/store/ignored.ts';

export type Refusal = 'NO_SUCH_FILE' | 'PERMISSION_DENIED' | 'FAILURE' | 'OP_UNSUPPORTED';

/** An answer for the client, and no fault of ours. */
export class SftpError extends Error {
  readonly status: Refusal;

  constructor(status: Refusal, message: string) {
    super(message);
    this.status = status;
  }
}

export interface Entry {
  name: string;
  isFolder: boolean;
  size: number;
  modifiedAt: Date;
}

export interface Mapping {
  Entry: string;
  Target: string;
}

/** The folders that one partner sees. No path leads anywhere but into its mappings. */
export interface Home {
  stat(path: string): Promise<Entry>;
  list(path: string): Promise<Entry[]>;
  read(path: string): Promise<Buffer>;
  /** Throws unless a file may be written there. */
  checkWritable(path: string, isAppend: boolean): Promise<void>;
  write(path: string, bytes: AsyncIterable<Uint8Array>): Promise<void>;
  rename(from: string, to: string): Promise<void>;
  remove(path: string): Promise<void>;
  makeFolder(path: string): Promise<void>;
  removeFolder(path: string): Promise<void>;
}

// Intake takes an upload away within moments, and clients look at what they have just sent.
const REMEMBER_MS = 10_000;
const LONGEST_KEY = 1024;

export const normalize = (path: string): string => posix.resolve('/', path);

const folder = (name: string): Entry => ({ name, isFolder: true, size: 0, modifiedAt: new Date() });
const missing = (): SftpError => new SftpError('NO_SUCH_FILE', 'No such file');

export function openHome(s3: S3Client, bucket: Bucket, mappings: readonly Mapping[], ignores: Ignores): Home {
  const uploaded = new Map<string, Entry>();

  function keyOf(path: string): string {
    const clean = normalize(path);
    const mapping = mappings.find(({ Entry }) => `${clean}/`.startsWith(`${Entry}/`));
    if (!mapping) throw missing();
    return mapping.Target.slice(bucket.name.length + 2) + clean.slice(mapping.Entry.length);
  }

  function inboxKey(path: string): string {
    if (!normalize(path).startsWith('/inbox/')) throw new SftpError('PERMISSION_DENIED', 'Files go into /inbox');
    const key = keyOf(path);
    if (Buffer.byteLength(key) > LONGEST_KEY || /[\\\p{Cc}]/u.test(key))
      throw new SftpError('FAILURE', 'The name is too long, or holds a backslash or a control character');
    return key;
  }

  async function stored(Key: string): Promise<Entry | undefined> {
    try {
      const { ContentLength = 0, LastModified = new Date() } = await s3.send(
        new HeadObjectCommand({ Bucket: bucket.name, Key }),
      );
      return { name: posix.basename(Key), isFolder: false, size: ContentLength, modifiedAt: LastModified };
    } catch (fault) {
      if (isNamed(fault, 'NotFound', 'NoSuchKey')) return undefined;
      throw fault;
    }
  }

  /** The file of that name, if it is one that intake will never take. */
  async function lying(key: string): Promise<Entry | undefined> {
    const file = await stored(key);
    return file && (await ignores({ key, size: file.size })) ? file : undefined;
  }

  function remember(key: string, size: number): void {
    for (const [earlier, { modifiedAt }] of uploaded)
      if (Date.now() - modifiedAt.getTime() > REMEMBER_MS) uploaded.delete(earlier);
    uploaded.set(key, { name: posix.basename(key), isFolder: false, size, modifiedAt: new Date() });
  }

  function remembered(key: string): Entry | undefined {
    const entry = uploaded.get(key);
    return entry && Date.now() - entry.modifiedAt.getTime() <= REMEMBER_MS ? entry : undefined;
  }

  const isBuiltIn = (path: string): boolean =>
    normalize(path) === '/' || mappings.some(({ Entry }) => Entry === normalize(path));

  const home: Home = {
    async stat(path) {
      if (isBuiltIn(path)) return folder(posix.basename(path));
      const key = keyOf(path);
      const file = (await stored(key)) ?? remembered(key);
      if (file) return file;
      const { Contents = [] } = await s3.send(
        new ListObjectsV2Command({ Bucket: bucket.name, Prefix: `${key}/`, MaxKeys: 1 }),
      );
      if (Contents.length === 0) throw missing();
      return folder(posix.basename(key));
    },
    async list(path) {
      if (normalize(path) === '/') return mappings.map(({ Entry }) => folder(Entry.slice(1)));
      if (!(await home.stat(path)).isFolder) throw new SftpError('FAILURE', 'Not a folder');
      const prefix = `${keyOf(path)}/`;
      const entries = new Map<string, Entry>();
      for await (const { key, size, modifiedAt } of bucket.list(prefix)) {
        const [name = '', ...below] = key.slice(prefix.length).split('/');
        if (name !== '')
          entries.set(
            name,
            below.length > 0 ? folder(name) : { name, isFolder: false, size, modifiedAt: new Date(modifiedAt) },
          );
      }
      return [...entries.values()];
    },
    read: async (path) =>
      bucket.get(keyOf(path)).catch((fault) => Promise.reject(isNamed(fault, 'NoSuchKey') ? missing() : fault)),
    async checkWritable(path, isAppend) {
      const key = inboxKey(path);
      // Under a name that counts, each upload is a drop of its own. Under any other, it would replace the one before.
      if (isAppend && (await lying(key))?.size)
        throw new SftpError('OP_UNSUPPORTED', 'A file cannot be appended to or resumed. Send it again from its start');
    },
    async write(path, bytes) {
      const key = inboxKey(path);
      // The embedded S3 would wait for intake to take the earlier file.
      if (!isIgnored(key) && (await lying(key))) await bucket.remove({ key });
      remember(key, (await bucket.putStream(key, bytes)).size);
    },
    async rename(from, to) {
      const [source, target] = [inboxKey(from), inboxKey(to)];
      // Like Transfer Family it never overwrites, but intake gets a moment to free the name.
      for (let tries = 0; await stored(target); tries++) {
        if (tries === 40) throw new SftpError('FAILURE', 'A file of that name is already there');
        await sleep(50);
      }
      const [bytes, taken] = [await bucket.open({ key: source }), remembered(source)];
      if (bytes) await home.write(to, bytes);
      else if (taken) remember(target, taken.size);
      else throw missing();
      uploaded.delete(source);
      await bucket.remove({ key: source });
    },
    async remove(path) {
      if ((await home.stat(path)).isFolder) throw new SftpError('FAILURE', 'That is a folder');
      uploaded.delete(keyOf(path));
      // Without versions, deleting a finished upload could take it away before intake has read it.
      if (!normalize(path).startsWith('/inbox/') || (await lying(keyOf(path))))
        await bucket.remove({ key: keyOf(path) });
    },
    makeFolder: async (path) => bucket.put(`${inboxKey(path)}/`, '', 'application/x-directory'),
    async removeFolder(path) {
      const key = inboxKey(path);
      if ((await home.list(path)).length > 0) throw new SftpError('FAILURE', 'The folder is not empty');
      await bucket.remove({ key: `${key}/` });
    },
  };
  return home;
}
