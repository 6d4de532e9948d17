import type { FileHandle } from 'node:fs/promises';
import { Changed } from './destination.ts';
import { isSame, type LocalFile } from './folder.ts';

/** The smallest part that S3 takes. */
export const BLOCK_BYTES = 5 * 1024 * 1024;

/** A file's bytes, all in one buffer in turn. A block is given only if the file was unchanged when it had been read. */
export async function* blocksOf(handle: FileHandle, file: LocalFile): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, file.size));
  for (let position = 0; position < file.size; position += buffer.length) {
    const block = buffer.subarray(0, Math.min(buffer.length, file.size - position));
    for (let at = 0; at < block.length; ) {
      const { bytesRead } = await handle.read(block, at, block.length - at, position + at);
      if (bytesRead === 0) throw new Changed();
      at += bytesRead;
    }
    if (!isSame(file, await handle.stat())) throw new Changed();
    yield block;
  }
}
