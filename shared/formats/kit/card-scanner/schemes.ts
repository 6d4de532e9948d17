import { mod7, passesLuhn } from '../check-digits.ts';

type Range = [from: number, to: number, lengths: number[], isCommon?: boolean];

/** By the first four digits. Only the common ranges are looked for where digits stand on both sides of a card. */
const RANGES: Range[] = [
  [1000, 1999, [15]], // UATP
  [2200, 2799, [16]], // Mir, and room for Mastercard
  [2221, 2720, [16], true], // Mastercard
  [3000, 3059, [16, 14]], // Diners Club
  [3060, 3099, [16]],
  [3400, 3499, [15], true], // American Express
  [3500, 3599, [16, 19], true], // JCB
  [3600, 3699, [16, 14]], // Diners Club
  [3700, 3799, [15], true], // American Express
  [3800, 3999, [16, 14]], // Diners Club
  [4000, 4999, [16, 19], true], // Visa
  [5000, 5899, [16, 19]], // Maestro
  [5100, 5599, [16], true], // Mastercard
  [6000, 6999, [16, 19]], // Maestro, RuPay and others
  [6011, 6011, [16, 19], true], // Discover
  [6200, 6299, [16, 19], true], // UnionPay
  [6440, 6599, [16, 19], true], // Discover
  [8100, 8299, [16]], // UnionPay and RuPay
];

const NO_RANGE: Range = [0, 0, []];
// A later range wins where two overlap.
const BY_PREFIX = new Uint8Array(10_000).fill(RANGES.length);
for (const [i, [from, to]] of RANGES.entries()) BY_PREFIX.fill(i, from, to + 1);

const rangeOf = (prefix: number): Range => RANGES[BY_PREFIX[prefix] ?? RANGES.length] ?? NO_RANGE;

/** The lengths that a card with these first four digits can have, the most usual first. */
export const lengthsOf = (prefix: number): readonly number[] => rangeOf(prefix)[2];
export const isCommon = (prefix: number): boolean => rangeOf(prefix)[3] === true;
export const isUatp = (prefix: number): boolean => prefix < 2000;

/** Thirteen digits are a ticket number, and so are fourteen that end in its check digit. */
export const isCardNumber = (digits: string): boolean =>
  lengthsOf(Number(digits.slice(0, 4))).includes(digits.length) &&
  passesLuhn(digits) &&
  (digits.length > 14 || mod7(digits.slice(0, 13)) !== Number(digits[13]));
