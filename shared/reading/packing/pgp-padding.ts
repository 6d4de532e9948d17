import { readBytes, type Source } from '../source.ts';
import { isPadding } from './layer.ts';

const LONGEST_HEADER = 6;

interface Header {
  /** Of the header and what it announces. */
  length: number;
  /** Another length follows, with no tag before it. */
  isPartial?: boolean;
}

/** RFC 9580, section 4.2.1. */
function newLength(bytes: Buffer, at: number): Header {
  const first = bytes.readUInt8(at);
  if (first < 192) return { length: at + 1 + first };
  if (first < 224) return { length: at + 2 + ((first - 192) << 8) + bytes.readUInt8(at + 1) + 192 };
  if (first < 255) return { length: at + 1 + 2 ** (first & 31), isPartial: true };
  return { length: at + 5 + bytes.readUInt32BE(at + 1) };
}

function headerOf(bytes: Buffer): Header {
  const tag = bytes.readUInt8(0);
  if (tag & 0x40) return newLength(bytes, 1);
  const width = 1 << (tag & 3);
  // The legacy format may leave the length open, and the packet then runs to the end.
  return { length: width === 8 ? Number.POSITIVE_INFINITY : 1 + width + bytes.readUIntBE(1, width) };
}

/** Where a binary message's packets end, if only padding follows them. Otherwise its size, and the library judges it. */
export async function withoutPadding(source: Source): Promise<number> {
  if (!(await readBytes(source, source.size - 1, source.size)).every(isPadding)) return source.size;
  let [next, isPartial, position] = [0, false, 0];
  let end: number | undefined;
  let rest: Buffer = Buffer.alloc(0);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* source.read(0, source.size);
    yield Buffer.alloc(LONGEST_HEADER);
  }
  for await (const chunk of chunks()) {
    const bytes = Buffer.concat([rest, chunk]);
    while (end === undefined && next - position + LONGEST_HEADER <= bytes.length) {
      const here = bytes.subarray(next - position);
      if (!isPartial && here.readUInt8(0) < 0x80) end = next;
      else {
        const header: Header = isPartial ? newLength(here, 0) : headerOf(here);
        [next, isPartial] = [next + header.length, Boolean(header.isPartial)];
      }
    }
    if (end !== undefined && !bytes.subarray(Math.max(0, end - position)).every(isPadding)) return source.size;
    rest = bytes.subarray(-LONGEST_HEADER);
    position += bytes.length - rest.length;
  }
  return end ?? source.size;
}
