import { read } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

// Importing node:util for `promisify` would load a dozen of Node's own modules at every start.
const readInto = (buffer: Buffer): Promise<number> =>
  new Promise((resolve, reject) =>
    read(0, buffer, 0, buffer.length, null, (fault, bytesRead) => (fault ? reject(fault) : resolve(bytesRead))),
  );

/** Standard input in one buffer, which each chunk writes over. A stream would leave a buffer behind for every chunk. */
export async function* standardInput(): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(256 * 1024);
  for (;;) {
    try {
      const bytesRead = await readInto(buffer);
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
