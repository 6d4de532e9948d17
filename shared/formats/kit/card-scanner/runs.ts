import { codeAt } from '../text.ts';

/** The most characters between two digits of one number. */
export const LONGEST_GAP = 4;
/** Anything but a letter or a digit parts the groups of a number: blanks, punctuation, dashes and line ends. */
export const SEPARATOR = '[^\\dA-Za-z\\u00c0-\\u1fff\\u3040-\\ud7ff]';

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean =>
  code < 0xc0 ? (code | 32) >= 97 && (code | 32) <= 122 : code < 0x2000 || (code >= 0x3040 && code < 0xd800);

/** Digits that stand together, or with short separators between them. */
export interface Run {
  text: string;
  /** The place of each digit in the text. */
  places: number[];
}

/** The run whose first digit is at `start`. */
export function runAt(text: string, start: number): Run {
  const places = [start];
  for (let at = start + 1, last = start; at < text.length && at - last <= LONGEST_GAP + 1; at++) {
    const code = codeAt(text, at);
    if (isDigit(code)) {
      places.push(at);
      last = at;
    } else if (isLetter(code)) break;
  }
  return { text, places };
}

export const placeOf = ({ places }: Run, i: number): number => places[i] as number;
export const digitOf = (run: Run, i: number): number => codeAt(run.text, placeOf(run, i)) - 48;

/** Whether a group of digits begins at `i`. The end of the run counts as one. */
export const isEdge = (run: Run, i: number): boolean =>
  i === 0 || i >= run.places.length || placeOf(run, i) - placeOf(run, i - 1) > 1;

/** The separator before the digit at `i`. */
export const gapBefore = (run: Run, i: number): string =>
  i === 0 || i >= run.places.length ? '' : run.text.slice(placeOf(run, i - 1) + 1, placeOf(run, i));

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
