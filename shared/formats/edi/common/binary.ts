import { maskUnparsed } from '../../kit/cards.ts';
import { LIMITS, tooLarge } from '../../kit/limits.ts';
import type { Flaw } from './faults.ts';

/** What a segment of binary data says before its data. */
export interface BinaryHead {
  /** Its values, of which the last is the length. None if that is no number. */
  leading: string[];
  /** From the start of the tag to the data. */
  bytes: number;
  length: number;
}

/** `start` is the segment's first bytes, and its element number `count` gives the length of the data. */
export function readBinaryHead(start: string, separator: string, count: number, offset: number): BinaryHead {
  const [tag, ...values] = start.split(separator, count + 2);
  const leading = values.length > count && /^\d+$/.test(values[count - 1] ?? '') ? values.slice(0, count) : [];
  const length = Number(leading.at(-1) ?? 0);
  if (length > LIMITS.binarySegmentBytes) throw tooLarge('A binary segment', LIMITS.binarySegmentBytes, offset);
  return { leading, bytes: [tag, ...leading, ''].join(separator).length, length };
}

/** Binary data as text where it is that, and otherwise in Base64. */
export function binaryValue(bytes: string): string | { base64: string } {
  const masked = maskUnparsed(bytes);
  return /[^\t\r\n\x20-\x7e]/.test(masked) ? { base64: Buffer.from(masked, 'latin1').toString('base64') } : masked;
}

/** `found` bytes stand between the head and the next terminator. */
export function binaryFlaw(tag: string, { leading, length }: BinaryHead, found: number): Flaw | undefined {
  if (leading.length === 0)
    return { code: 'unreadable-number', message: `Expected the length of the binary data in ${tag}, found no number` };
  if (found === length) return undefined;
  const message = `${tag} counts ${length} bytes of data, found ${found} before the next terminator`;
  return { code: 'record-count', message };
}
