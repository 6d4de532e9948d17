import { read } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

/** Standard input in one buffer, which each chunk writes over. A stream would leave a buffer behind for every chunk. */
export async function* standardInput(): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(256 * 1024);
  for (;;) {
    try {
      const { bytesRead } = await promisify(read)(0, buffer, 0, buffer.length, null);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    } catch (fault) {
      const { code } = fault as NodeJS.ErrnoException;
      // Windows ends a pipe with an error, and a pipe that does not block may have nothing yet.
      if (code === 'EOF') return;
      if (code !== 'EAGAIN') throw fault;
      await sleep(5);
    }
  }
}
