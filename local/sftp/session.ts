import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import ssh2, { type Attributes, type SFTPWrapper } from 'ssh2';
import { EMBEDDED_MAX_BYTES } from '../../shared/pipeline/judge.ts';
import { type Entry, type Home, normalize, SftpError } from './home.ts';

const { OPEN_MODE, STATUS_CODE } = ssh2.utils.sftp;

/** An upload goes to a scratch file, and becomes a drop only when the client closes it. */
interface Upload {
  kind: 'upload';
  path: string;
  scratchPath: string;
  file: FileHandle;
  size: number;
  written: number;
  isAppend: boolean;
  isBroken: boolean;
}

type Handle = Upload | { kind: 'download'; bytes: Buffer } | { kind: 'listing'; entries: Entry[] };

const MOST_HANDLES = 100;
const NAMES_AT_ONCE = 50;

function attributesOf({ isFolder, size, modifiedAt }: Omit<Entry, 'name'>): Attributes {
  const time = Math.floor(modifiedAt.getTime() / 1000);
  return {
    mode: isFolder ? constants.S_IFDIR | 0o755 : constants.S_IFREG | 0o644,
    uid: 0,
    gid: 0,
    size,
    atime: time,
    mtime: time,
  };
}

/** Some clients read the `ls -l` line rather than the attributes. */
function toName(entry: Entry) {
  const [, day, month, , time = ''] = entry.modifiedAt.toUTCString().split(' ');
  const longname = `${entry.isFolder ? 'drwxr-xr-x' : '-rw-r--r--'} 1 partner partner ${String(entry.size).padStart(10)} ${month} ${day} ${time.slice(0, 5)} ${entry.name}`;
  return { filename: entry.name, longname, attrs: attributesOf(entry) };
}

async function discard({ file, scratchPath }: Upload): Promise<void> {
  await file.close();
  await rm(scratchPath, { force: true });
}

/** scp fails without an exit status, and ssh2 has a public way to send one only for a command. */
function exit(sftp: SFTPWrapper): void {
  const channel = sftp as unknown as {
    outgoing: { id: number; state: string };
    _protocol: { exitStatus(channel: number, status: number): void };
  };
  if (channel.outgoing.state === 'open') channel._protocol.exitStatus(channel.outgoing.id, 0);
  sftp.end();
}

/** Answers one SFTP session's requests, in the order in which they come. */
export function serveSession(
  sftp: SFTPWrapper,
  home: Home,
  scratchDir: string,
  onFault: (fault: unknown) => void,
): void {
  const handles = new Map<string, Handle>();
  let [queue, nextHandle] = [Promise.resolve(), 0];

  function on<Args extends unknown[]>(request: string, answer: (id: number, ...args: Args) => unknown): void {
    sftp.on(request, (id: number, ...args: Args) => {
      queue = queue.then(async () => {
        try {
          await answer(id, ...args);
        } catch (fault) {
          if (!(fault instanceof SftpError)) onFault(fault);
          sftp.status(
            id,
            STATUS_CODE[fault instanceof SftpError ? fault.status : 'FAILURE'],
            fault instanceof SftpError ? fault.message : 'The server failed',
          );
        }
      });
    });
  }

  const ok = (id: number): void => sftp.status(id, STATUS_CODE.OK);

  async function hand(id: number, make: () => Promise<Handle>): Promise<void> {
    if (handles.size === MOST_HANDLES) throw new SftpError('FAILURE', 'Too many open files');
    const name = String(nextHandle++);
    handles.set(name, await make());
    sftp.handle(id, Buffer.from(name));
  }

  function handleOf<Kind extends Handle['kind']>(name: Buffer, ...kinds: Kind[]): Extract<Handle, { kind: Kind }> {
    const handle = handles.get(name.toString());
    if (!handle || !kinds.includes(handle.kind as Kind)) throw new SftpError('FAILURE', 'No such handle');
    return handle as Extract<Handle, { kind: Kind }>;
  }

  on('REALPATH', (id, path: string) =>
    sftp.name(id, [{ filename: normalize(path), longname: normalize(path), attrs: {} as Attributes }]),
  );
  for (const request of ['STAT', 'LSTAT'])
    on(request, async (id, path: string) => sftp.attrs(id, attributesOf(await home.stat(path))));
  on('FSTAT', (id, name: Buffer) => {
    const handle = handleOf(name, 'upload', 'download');
    sftp.attrs(
      id,
      attributesOf({
        isFolder: false,
        size: handle.kind === 'upload' ? handle.size : handle.bytes.length,
        modifiedAt: new Date(),
      }),
    );
  });
  // S3 has no modes or times to set. An error here would make clients report a good upload as failed.
  for (const request of ['SETSTAT', 'FSETSTAT']) on(request, ok);

  on('OPENDIR', (id, path: string) => hand(id, async () => ({ kind: 'listing', entries: await home.list(path) })));
  on('READDIR', (id, name: Buffer) => {
    const entries = handleOf(name, 'listing').entries.splice(0, NAMES_AT_ONCE);
    return entries.length > 0 ? sftp.name(id, entries.map(toName)) : sftp.status(id, STATUS_CODE.EOF);
  });

  on('OPEN', (id, path: string, flags: number) =>
    hand(id, async () => {
      if (!(flags & OPEN_MODE.WRITE)) return { kind: 'download', bytes: await home.read(path) };
      const isAppend = Boolean(flags & OPEN_MODE.APPEND);
      await home.checkWritable(path, isAppend);
      const scratchPath = join(scratchDir, randomUUID());
      return {
        kind: 'upload',
        path,
        scratchPath,
        file: await open(scratchPath, 'w+', 0o600),
        size: 0,
        written: 0,
        isAppend,
        isBroken: false,
      };
    }),
  );
  on('READ', (id, name: Buffer, offset: number, length: number) => {
    const { bytes } = handleOf(name, 'download');
    return offset < bytes.length
      ? sftp.data(id, bytes.subarray(offset, offset + Math.min(length, 128 * 1024)))
      : sftp.status(id, STATUS_CODE.EOF);
  });
  on('WRITE', async (id, name: Buffer, offset: number, data: Buffer) => {
    const upload = handleOf(name, 'upload');
    try {
      if (offset + data.length > EMBEDDED_MAX_BYTES)
        throw new SftpError('FAILURE', 'The file is larger than the limit of 256 MiB');
      upload.written += (await upload.file.write(data, 0, data.length, offset)).bytesWritten;
    } catch (fault) {
      upload.isBroken = true;
      throw fault;
    }
    upload.size = Math.max(upload.size, offset + data.length);
    ok(id);
  });
  on('CLOSE', async (id, name: Buffer) => {
    const handle = handleOf(name, 'upload', 'download', 'listing');
    handles.delete(name.toString());
    if (handle.kind !== 'upload') return ok(id);
    try {
      if (handle.isBroken || handle.written < handle.size)
        throw new SftpError('FAILURE', 'Part of the file never arrived. Send it again from its start');
      // Another session may have written the name since this one opened it.
      if (handle.isAppend) await home.checkWritable(handle.path, true);
      await home.write(handle.path, handle.file.createReadStream({ start: 0, autoClose: false }));
    } finally {
      await discard(handle);
    }
    ok(id);
  });

  on('RENAME', (id, from: string, to: string) => home.rename(from, to).then(() => ok(id)));
  on('REMOVE', (id, path: string) => home.remove(path).then(() => ok(id)));
  on('MKDIR', (id, path: string) => home.makeFolder(path).then(() => ok(id)));
  on('RMDIR', (id, path: string) => home.removeFolder(path).then(() => ok(id)));

  // OpenSSH waits for our end of the stream before it exits.
  sftp.on('end', () => void queue.then(() => exit(sftp)));
  sftp.on('error', () => sftp.end());
  sftp.on('close', () => {
    queue = queue.then(async () => {
      for (const handle of handles.values()) if (handle.kind === 'upload') await discard(handle).catch(onFault);
      handles.clear();
    });
  });
}
