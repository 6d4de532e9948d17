import { shortCode } from '../../kit/short-codes.ts';
import { codeAt } from '../../kit/text.ts';

/** The tag at `at`, if it is spelt in the ordinary way. */
export function plainTag(
  text: string,
  at: number,
  to: number,
  separator: number,
  shortest: number,
): string | undefined {
  const end = at + 2 === to || codeAt(text, at + 2) === separator ? at + 2 : at + 3;
  if (end > to || end - at < shortest || (end < to && codeAt(text, end) !== separator)) return undefined;
  return codeAt(text, at) >= 65 ? shortCode(text, at, end) : undefined;
}

const RECENT_KEYS = new Int32Array(256);
const RECENT_TAGS = new Array<string | undefined>(256).fill(undefined);

/** A file has few tags, so a small table of them is quicker than reading each anew. `bytes` begins with a copy of `text`. */
export function recentTag(
  text: string,
  bytes: Uint8Array,
  at: number,
  to: number,
  separator: number,
  shortest: number,
): string | undefined {
  const first = bytes[at] as number;
  const end = shortest === 2 && bytes[at + 2] === separator ? at + 2 : at + 3;
  if (end >= to || first < 65 || bytes[end] !== separator) return undefined;
  const key =
    (first << 16) | ((bytes[at + 1] as number) << 8) | (end === at + 2 ? 0 : (bytes[at + 2] as number) | (1 << 24));
  const slot = Math.imul(key, 0x9e3779b1) >>> 24;
  if (RECENT_KEYS[slot] !== key) {
    RECENT_KEYS[slot] = key;
    RECENT_TAGS[slot] = shortCode(text, at, end);
  }
  return RECENT_TAGS[slot];
}
