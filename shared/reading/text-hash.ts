import { isAscii } from 'node:buffer';
import { createHash } from 'node:crypto';
import { decodeText } from '../formats/kit/text.ts';

export interface TextHash {
  update(bytes: Uint8Array): void;
  digest(): string;
}

/** Blanks may turn out to be the last of the content, and a letter's bytes may go on in the next chunk. */
const isUndecided = (byte: number): boolean => byte === 0x20 || byte === 0x1a || byte >= 0x80;
const LONGEST_UNDECIDED = 1024 * 1024;

/** Closes the gaps in place. */
function without(bytes: Buffer, unwanted: number): Buffer {
  let end = bytes.indexOf(unwanted);
  if (end < 0) return bytes;
  for (let from = end + 1; from < bytes.length; ) {
    const found = bytes.indexOf(unwanted, from);
    const to = found < 0 ? bytes.length : found;
    bytes.copyWithin(end, from, to);
    end += to - from;
    from = to + 1;
  }
  return bytes.subarray(0, end);
}

/** A hash of text that is the same with any line ends, and in UTF-8 as in Windows-1252. */
export function createTextHash(): TextHash {
  const hash = createHash('sha256');
  let undecided: Buffer = Buffer.alloc(0);
  function add(bytes: Buffer): void {
    if (isAscii(bytes)) hash.update(bytes);
    else
      hash.update(
        bytes
          .toString('latin1')
          .replace(/[\x80-\xff]+/g, decodeText)
          .replace(/[\ufeff\x85]/g, ''),
      );
  }
  return {
    update(bytes) {
      const text = without(without(Buffer.concat([undecided, bytes]), 0x0a), 0x0d);
      let end = text.length;
      while (end > 0 && undecided.length < LONGEST_UNDECIDED && isUndecided(text[end - 1] as number)) end--;
      add(text.subarray(0, end));
      undecided = text.subarray(end);
    },
    digest() {
      add(undecided.subarray(0, undecided.findLastIndex((byte) => byte > 0x20) + 1));
      return hash.digest('hex').slice(0, 32);
    },
  };
}

/** For records with packed numbers, in which no byte is a line end. */
export function createByteHash(): TextHash {
  const hash = createHash('sha256');
  return { update: (bytes) => void hash.update(bytes), digest: () => hash.digest('hex').slice(0, 32) };
}
