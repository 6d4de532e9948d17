import { codeAt } from '../text.ts';

/** The most characters between two digits of one number. */
const LONGEST_GAP = 4;

// Anything but a letter or a digit parts the groups of a number: blanks, punctuation, dashes and line ends.
const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean =>
  code < 0xc0 ? (code | 32) >= 97 && (code | 32) <= 122 : code < 0x2000 || (code >= 0x3040 && code < 0xd800);

/** Digits that stand together, or with short separators between them. */
export interface Run {
  text: string;
  /** For each digit, 16 times its place in the text, plus its value. Reading it from the text again would be slower. */
  digits: number[];
}

/** Room for a card. Spelt out, it runs twice as fast as with a count. */
export const STRETCH = `\\d${'[^A-Za-z]'.repeat(11)}`;
const NEXT_STRETCH = new RegExp(STRETCH, 'g');

/** Where the next run begins that has 14 digits, or 12 without a separator. -1 if there is none. */
export function nextRun(text: string, from: number): number {
  NEXT_STRETCH.lastIndex = from;
  while (NEXT_STRETCH.test(text)) {
    let at = NEXT_STRETCH.lastIndex - 12;
    for (let start = at, last = at, count = 0, group = 0; at < text.length && at - last <= LONGEST_GAP + 1; at++) {
      const code = codeAt(text, at);
      if (isDigit(code)) {
        group = at - last > 1 ? 1 : group + 1;
        last = at;
        if (++count === 14 || group === 12) return start;
      } else if (isLetter(code)) break;
    }
    NEXT_STRETCH.lastIndex = at;
  }
  return -1;
}

/** The run whose first digit is at `start`. */
export function runAt(text: string, start: number): Run {
  const digits = [start * 16 + codeAt(text, start) - 48];
  for (let at = start + 1, last = start; at < text.length && at - last <= LONGEST_GAP + 1; at++) {
    const code = codeAt(text, at);
    if (isDigit(code)) {
      digits.push(at * 16 + code - 48);
      last = at;
    } else if (isLetter(code)) break;
  }
  return { text, digits };
}

export const placeOf = ({ digits }: Run, i: number): number => (digits[i] as number) >> 4;
export const digitOf = ({ digits }: Run, i: number): number => (digits[i] as number) & 15;

/** Whether a group of digits begins at `i`. The end of the run counts as one. */
export const isEdge = (run: Run, i: number): boolean =>
  i === 0 || i >= run.digits.length || placeOf(run, i) - placeOf(run, i - 1) > 1;

/** The separator before the digit at `i`. */
export const gapBefore = (run: Run, i: number): string =>
  i === 0 || i >= run.digits.length ? '' : run.text.slice(placeOf(run, i - 1) + 1, placeOf(run, i));

/** Where the group that holds the digit at `i` ends. */
export function endOfGroup(run: Run, i: number): number {
  let end = i + 1;
  while (!isEdge(run, end)) end++;
  return end;
}

/** The digits from `from` up to `to`, with their separators. */
export const written = (run: Run, from: number, to: number): string =>
  run.text.slice(placeOf(run, from), placeOf(run, to - 1) + 1);

export const prefixAt = (run: Run, i: number): number =>
  digitOf(run, i) * 1000 + digitOf(run, i + 1) * 100 + digitOf(run, i + 2) * 10 + digitOf(run, i + 3);

export function passesLuhnAt(run: Run, from: number, to: number): boolean {
  let sum = 0;
  for (let i = to - 1; i >= from; i--) {
    const digit = digitOf(run, i);
    sum += (to - i) % 2 === 1 ? digit : digit < 5 ? digit * 2 : digit * 2 - 9;
  }
  return sum % 10 === 0;
}
