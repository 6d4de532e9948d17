/** Bytes that can be read more than once and from any place: a local file, an S3 object, a buffer. */
export interface Source {
  size: number;
  /**
   * The bytes from `start` up to, but not including, `end`.
   * A caller that `borrows` is done with each chunk before it asks for the next, so one buffer may serve for all.
   */
  read(start: number, end: number, options?: { borrows: boolean }): AsyncIterable<Uint8Array>;
}

/** Stores a stream, so that it can be read again: in a temporary file, or in the raw archive. */
export type Spool<S extends Source = Source> = (name: string, bytes: AsyncIterable<Uint8Array>) => Promise<S>;

export const bufferSource = (bytes: Uint8Array): Source => ({
  size: bytes.length,
  async *read(start, end) {
    yield bytes.subarray(start, end);
  },
});

export async function readBytes(source: Source, start: number, end: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  const last = Math.min(end, source.size);
  if (start < last) for await (const chunk of source.read(start, last)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** `see` may keep none of the chunks. */
export async function eachChunk(source: Source, see: (chunk: Uint8Array) => void): Promise<void> {
  let size = 0;
  if (source.size === 0) return;
  for await (const chunk of source.read(0, source.size, { borrows: true })) {
    see(chunk);
    size += chunk.length;
  }
  if (size !== source.size) throw new Error(`Read ${size} bytes of a file of ${source.size}`);
}

const SLICE_BYTES = 16 * 1024;

/** Bytes as the Latin-1 slices that readers take. Small slices keep what a reader holds short-lived. */
export function* slices(chunk: Uint8Array, size = SLICE_BYTES): Generator<string> {
  const buffer = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  for (let at = 0; at < buffer.length; at += size) yield buffer.toString('latin1', at, at + size);
}
