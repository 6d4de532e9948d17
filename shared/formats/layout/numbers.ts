// Each gives a decimal string, or nothing where the text is no number of its kind.
import { codeAt } from '../kit/text.ts';
import type { DecimalMark } from './types.ts';

const LONGEST = 40;

export function isDigits(text: string): boolean {
  for (let i = 0; i < text.length; i++) if ((codeAt(text, i) - 48) >>> 0 > 9) return false;
  return text.length > 0;
}

function withPlaces(digits: string, places: number, isNegative: boolean): string {
  let first = 0;
  while (first < digits.length && codeAt(digits, first) === 48) first++;
  const sign = isNegative && first < digits.length ? '-' : '';
  const point = digits.length - places;
  if (places === 0) return sign + (digits.slice(first) || '0');
  return first < point
    ? `${sign}${digits.slice(first, point)}.${digits.slice(point)}`
    : `${sign}0.${digits.slice(first).padStart(places, '0')}`;
}

/** Digits with implied places, and perhaps a sign before or after them. */
export function readImplied(text: string, places: number): string | undefined {
  if (text.length > LONGEST) return undefined;
  if (isDigits(text)) return places === 0 && codeAt(text, 0) !== 48 ? text : withPlaces(text, places, false);
  const [, before, digits, after] = /^([+-]?) *(\d+)([+-]?)$/.exec(text) ?? [];
  return digits && !(before && after) ? withPlaces(digits, places, (before || after) === '-') : undefined;
}

export function readOverpunch(text: string, places: number): string | undefined {
  const place = '{ABCDEFGHI}JKLMNOPQR0123456789'.indexOf(text.charAt(text.length - 1));
  const digits = text.slice(0, -1) + (place % 10);
  return text.length <= LONGEST && place >= 0 && isDigits(digits)
    ? withPlaces(digits, places, place >= 10 && place < 20)
    : undefined;
}

/** Two digits a byte. The last half-byte is the sign: B and D are minus, and A, C, E and F are plus. */
export function readPacked(bytes: string, places: number): string | undefined {
  const [, digits, sign] = /^(\d{1,39})([a-f])$/.exec(Buffer.from(bytes, 'latin1').toString('hex')) ?? [];
  return digits ? withPlaces(digits, places, sign === 'd' || sign === 'b') : undefined;
}

const PLAIN_NUMBER = /^-?(?:0|[1-9]\d{0,29})(?:\.\d{1,20})?$/;

/** Signs, brackets for a negative amount, and a currency symbol on either side. */
const DRESSED = /^(\()?([+-])? ?[€$£¥]? ?([+-])? ?([\d.,](?:[\d.,' ]*[\d.,])?) ?[€$£¥]? ?([+-])?(\))?$/;
/** In threes, or in India's twos before the last three. */
const GROUPED = /^[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*$|^[1-9]\d?(?:,\d\d)+,\d{3}$/;

/** A number as people write it, such as `-1.234,50` or `($12.00)`. */
export function readWritten(text: string, mark: DecimalMark): string | undefined {
  if (text.length > LONGEST) return undefined;
  if (mark === 'point' && text.charCodeAt(0) !== 45 && PLAIN_NUMBER.test(text)) return text;
  const plain = text.replace('−', '-').replaceAll('’', "'").replaceAll('\u202f', ' ');
  const [, open, first, second, body, last, close] = DRESSED.exec(plain) ?? [];
  const signs = [open && '-', first, second, last].filter(Boolean);
  if (!body || signs.length > 1 || Boolean(open) !== Boolean(close)) return undefined;
  const [whole = '', fraction = '', more] = body.split(mark === 'point' ? '.' : ',');
  const digits = (GROUPED.test(whole) ? whole.replace(/\D/g, '') : whole) + fraction;
  return more === undefined && isDigits(digits) ? withPlaces(digits, fraction.length, signs[0] === '-') : undefined;
}

/** What a spreadsheet makes of a long number, such as `9.9924E+12`. The other digits are gone. */
export const isSpoilt = (text: string): boolean =>
  text.length < 28 &&
  text.length > 4 &&
  codeAt(text, text.length - 3) === 43 &&
  /^-?\d(?:[.,]\d+)?E\+\d\d$/i.test(text);
