import type { Reader } from './format.ts';
import { LIMITS, tooLarge } from './limits.ts';
import { BOM, indexOrEnd, isAscii, isValidUtf8 } from './text.ts';

/**
 * Gets a line's bytes without its line end, where it starts, and where the next one does.
 * `isPlain` spares most lines a check of their own: with `blocking`, it says that this one is ASCII without zero bytes.
 */
export type OnLine = (bytes: string, offset: number, end: number, isPlain: boolean) => void;

export interface Blocking {
  length: number;
  /** Matches the first bytes of any record. */
  start: RegExp;
}

// A character takes up to four bytes in UTF-8.
const WIDEST = 4;
const PEEK = 32;

/** Where a record ends when the next follows with no line end, or -1. `limit` is where the line or the text ends. */
function blockEnd(text: string, from: number, limit: number, { length, start }: Blocking): number {
  const startsAt = (at: number): boolean => start.test(text.slice(at, Math.min(limit, at + PEEK)));
  if (startsAt(from + length)) return from + length;
  let end = from;
  for (let characters = 0; characters < length && end < limit; characters++) {
    do end++;
    while ((text.charCodeAt(end) & 0xc0) === 0x80);
  }
  const record = text.slice(from, end);
  if (!isAscii(record) && isValidUtf8(record) && startsAt(end)) return end;
  return limit - from > length * WIDEST ? from + length : -1;
}

/**
 * Cuts bytes into lines at CR, LF or CRLF, and drops the byte-order mark that joined files leave at a line's start.
 * With `blocking`, it also cuts fixed-length records that have no line ends.
 */
export function splitLines(offset: number, onLine: OnLine, blocking?: Blocking): Reader {
  const lookAhead = blocking ? blocking.length * WIDEST + PEEK : Number.POSITIVE_INFINITY;
  let rest = '';
  let base = offset;

  function cut(text: string, start: number, isLast: boolean): void {
    base -= start;
    const isPlain = blocking !== undefined && isAscii(text) && !text.includes('\0');
    let from = start;
    let lf = -1;
    let cr = -1;
    while (from < text.length) {
      if (lf < from) lf = indexOrEnd(text, '\n', from);
      if (cr < from) cr = indexOrEnd(text, '\r', from);
      let end = Math.min(lf, cr);
      let next = end === cr && lf === cr + 1 && lf < text.length ? end + 2 : Math.min(end + 1, text.length);
      // A CR at the very end may be half of a CRLF.
      const isOpen = !isLast && (end === text.length || (end === cr && end === text.length - 1));
      if (isOpen && end - from <= lookAhead) break;
      if (text.charCodeAt(from) === 0xef && text.startsWith(BOM, from)) from += BOM.length;
      if (blocking && end - from > blocking.length) {
        const block = blockEnd(text, from, end, blocking);
        if (block >= 0) end = next = block;
      }
      if (end - from > LIMITS.lineBytes) throw tooLarge('A line', LIMITS.lineBytes, base + from);
      onLine(text.slice(from, end), base + from, base + next, isPlain);
      from = next;
    }
    base += from;
    rest = text.slice(from);
    if (rest.length > LIMITS.lineBytes + 1) throw tooLarge('A line', LIMITS.lineBytes, base);
  }

  return {
    write(text) {
      // Only the line that was left open is copied. Joining makes it flat, which is quicker to index than a pair.
      const end = rest === '' ? 0 : text.indexOf('\n') + 1 || text.length;
      if (end > 0) cut([rest, text.slice(0, end)].join(''), 0, false);
      if (end < text.length) cut(text, end, false);
    },
    end: () => cut(rest, 0, true),
  };
}
