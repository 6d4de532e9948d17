// Variable-length records, each after four bytes that give its length. Programs differ in the order of those bytes, in
// whether they count themselves, and in whether blocks of records have such a word too.
import type { Reader } from '../../kit/format.ts';
import { Unreadable } from '../../kit/issues.ts';
import type { DescriptorWords } from '../types.ts';

const WORD = 4;

/** Blocked comes first, since its blocks would also pass for records. */
export const VARIANTS: DescriptorWords[] = [true, false].flatMap((isBlocked) =>
  [false, true].flatMap((isLittleEndian) =>
    [true, false].map((countsItself) => ({ isLittleEndian, countsItself, isBlocked })),
  ),
);

/** With the word itself, or 0 if no word stands there. A little-endian length may stand in either half. */
function lengthAt(bytes: string, at: number, { isLittleEndian, countsItself }: DescriptorWords): number {
  const [a, b, c, d] = [0, 1, 2, 3].map((i) => bytes.charCodeAt(at + i)) as [number, number, number, number];
  const stated = isLittleEndian
    ? c + d === 0
      ? a + 256 * b
      : a + b === 0
        ? c + 256 * d
        : -1
    : c + d === 0
      ? 256 * a + b
      : -1;
  const length = countsItself ? stated : stated + WORD;
  return stated > 0 && length >= WORD ? length : 0;
}

export function splitDescribed(
  offset: number,
  words: DescriptorWords,
  firstBlockLeft: number,
  onRecord: (bytes: string, offset: number, end: number, blockLeft: number) => void,
): Reader {
  let [rest, base, blockLeft] = ['', offset, firstBlockLeft];
  return {
    write(text) {
      const bytes = rest + text;
      let from = 0;
      for (;;) {
        const at = from + (words.isBlocked && blockLeft === 0 ? WORD : 0);
        if (at + WORD > bytes.length) break;
        const [length, room] = [
          lengthAt(bytes, at, words),
          at > from ? lengthAt(bytes, from, words) - WORD : blockLeft,
        ];
        if (length === 0 || (words.isBlocked && length > room))
          throw new Unreadable('unreadable-syntax', 'Expected a record descriptor word, found other data', {
            offset: base + from,
          });
        if (at + length > bytes.length) break;
        onRecord(bytes.slice(at + WORD, at + length), base + from, base + at + length, blockLeft);
        [from, blockLeft] = [at + length, words.isBlocked ? room - length : 0];
      }
      [rest, base] = [bytes.slice(from), base + from];
    },
    end() {
      if (rest !== '' || blockLeft > 0)
        throw new Unreadable(
          'cut-off-record',
          'Expected a record as long as its descriptor word says, found the end of the file',
          { offset: base },
        );
    },
  };
}
