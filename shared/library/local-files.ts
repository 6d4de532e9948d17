import { mkdtemp, open, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Source, Spool } from '../reading/source.ts';

const CHUNK_BYTES = 256 * 1024;

export function fileSource(path: string | URL, size: number): Source {
  /** Absent while it is lent out. */
  let spare: Buffer | undefined;
  return {
    size,
    async *read(start, end, options) {
      if (start >= end) return;
      const file = await open(path);
      const lent = options?.borrows ? (spare ?? Buffer.allocUnsafe(Math.min(CHUNK_BYTES, size))) : undefined;
      if (lent) spare = undefined;
      try {
        for (let at = start; at < end; ) {
          const buffer = lent ?? Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - at));
          const { bytesRead } = await file.read(buffer, 0, Math.min(buffer.length, end - at), at);
          if (bytesRead === 0) return;
          at += bytesRead;
          yield buffer.subarray(0, bytesRead);
        }
      } finally {
        spare ??= lent;
        await file.close();
      }
    },
  };
}

/** Temporary files for what must be read twice but is not a file. They may hold card numbers, so only we can read them. */
export function temporarySpool(): { spool: Spool; dispose(): Promise<void> } {
  let folder: Promise<string> | undefined;
  let count = 0;
  return {
    async spool(_name, bytes) {
      folder ??= mkdtemp(join(tmpdir(), 'hotdrop-'));
      const name = String(count++);
      const path = join(await folder, name);
      // It writes each chunk before it asks for the next, so the giver may use one buffer for all.
      await writeFile(path, bytes, { mode: 0o600 });
      return fileSource(path, (await stat(path)).size);
    },
    async dispose() {
      if (folder) await rm(await folder, { recursive: true, force: true });
    },
  };
}
