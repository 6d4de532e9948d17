import { type Context, findCards } from './card-scanner/find.ts';
import { nextRun, placeOf, runAt, STRETCH } from './card-scanner/runs.ts';
import { isCardNumber } from './card-scanner/schemes.ts';
import { codeAfter, hideLabelledCodes, LABEL_PART } from './card-scanner/security-codes.ts';

export { isCardNumber };

// Every mask keeps the length of the text, so columns stay where they are.

/** The end of a card that is masked already, which its security code may still follow. */
const MASKED_END = /[*Xx][*Xx][*Xx][*Xx][ -]?\d\d\d\d(?=.)/gs;
// The flag for either case would slow all of it down.
const CODE_SIGN = new RegExp(
  `[*Xx][*Xx][*Xx][*Xx]|${LABEL_PART.source.replace(/[A-Z]/g, (letter) => `[${letter}${letter.toLowerCase()}]`)}`,
);
const ANY_SIGN = new RegExp(`${STRETCH}|${CODE_SIGN.source}`);
/** Half of the texts of this length have a sign, so looking for any of them first would save nothing. */
const LONG_TEXT = 20;
/** `CVV123` */
const SHORTEST_SECRET = 6;
const [SHOWN_FIRST, SHOWN_LAST] = [6, 4];

const hasAnySign = (text: string): boolean => text.length >= SHORTEST_SECRET && ANY_SIGN.test(text);

/** A quick test that spares most text the scanner. */
export const mayHoldSecret = (text: string): boolean =>
  hasAnySign(text) && (nextRun(text, 0) >= 0 || LABEL_PART.test(text) || text.search(MASKED_END) >= 0);

type Span = [from: number, to: number];

function hideDigits(text: string, spans: Span[]): string {
  let [masked, done] = ['', 0];
  for (const [from, to] of spans.length > 1 ? spans.sort((a, b) => a[0] - b[0]) : spans) {
    if (to <= done) continue;
    const start = Math.max(from, done);
    masked += text.slice(done, start) + text.slice(start, to).replace(/\d/g, '*');
    done = to;
  }
  return masked + text.slice(done);
}

function scan(text: string, context: Context): string {
  if (text.length < LONG_TEXT && !hasAnySign(text)) return text;
  const spans: Span[] = [];
  for (let start = nextRun(text, 0), next = 0; start >= 0; start = nextRun(text, next)) {
    const run = runAt(text, start);
    const count = run.digits.length;
    next = placeOf(run, count - 1) + 1;
    // Most runs are ticket numbers. So short a run is a card only by its mark, or as an old Visa number.
    if (count <= 13 && text[start] !== '4' && !text.slice(Math.max(0, start - 7), start).includes('CC')) continue;
    for (const { from, to, end } of findCards(run, context)) {
      spans.push([placeOf(run, from + SHOWN_FIRST), placeOf(run, to - SHOWN_LAST - 1) + 1]);
      if (end > to) spans.push([placeOf(run, to), placeOf(run, end - 1) + 1]);
      const code = codeAfter(text, placeOf(run, Math.min(to, end) - 1) + 1, context === 'payment');
      if (code) spans.push(code);
    }
  }
  if (!CODE_SIGN.test(text)) return spans.length === 0 ? text : hideDigits(text, spans);
  MASKED_END.lastIndex = 0;
  while (MASKED_END.test(text)) {
    const code = codeAfter(text, MASKED_END.lastIndex, context === 'payment');
    if (code) spans.push(code);
  }
  const masked = hideLabelledCodes(text, context === 'payment');
  return spans.length === 0 ? masked : hideDigits(masked, spans);
}

/** Free text and file names: masks cards in any spelling, and hides their security codes. */
export const maskText = (text: string): string => scan(text, 'text');

/** Text about a payment, where any number of 15 digits or more counts as a card. */
export const maskPaymentText = (text: string): string => scan(text, 'payment');

/** A line of columns or fields. A card may touch other digits there, and neighbouring figures are not taken for one. */
export const maskUnparsed = (text: string): string => scan(text, 'unparsed');

/** One field of any meaning. Without a blank it is taken for a reference, whose inner digits are not searched. */
export const maskValue = (text: string): string =>
  text.length < SHORTEST_SECRET ? text : scan(text, text.trim().includes(' ') ? 'text' : 'reference');

/** A field that is meant for a card number: all but its first six and last four digits go, Luhn or not. */
export function maskCardNumber(value: string): string {
  if (/^\d{11,18} *$/.test(value)) {
    const shown = value.trimEnd().length - SHOWN_LAST;
    return value.slice(0, SHOWN_FIRST).padEnd(shown, '*') + value.slice(shown);
  }
  const digits = value.replace(/\D/g, '');
  // What follows a whole card is its expiry or its code. Past 19 digits, nothing else shows where the card ends.
  const length =
    digits.length < 19 || isCardNumber(digits)
      ? digits.length
      : ([16, 15, 19, 14].find((end) => isCardNumber(digits.slice(0, end))) ?? (digits.length > 19 ? 0 : 19));
  let seen = 0;
  const masked = value.replace(/\d/g, (digit) =>
    ++seen <= SHOWN_FIRST || (seen > length - SHOWN_LAST && seen <= length) ? digit : '*',
  );
  return hideLabelledCodes(masked, true);
}

/** Masks the numbers that a transaction's own card fields hold, wherever else they stand. */
export function maskKnownCards(text: string, cards: readonly string[]): string {
  let masked = text;
  for (const card of cards)
    if (card.length > 10 && masked.includes(card)) masked = masked.replaceAll(card, maskCardNumber(card));
  return masked;
}

const FEW_CARDS = 16;

/** `maskKnownCards` for many texts, in a time that does not grow with the number of cards. */
export function knownCardsMask(cards: readonly string[]): (text: string) => string {
  if (cards.length <= FEW_CARDS) return (text) => maskKnownCards(text, cards);
  const known = new Set(cards.filter((card) => card.length > 10));
  const lengths = new Set([...known].map((card) => card.length));
  return (text) => {
    const masked = text.split('');
    for (const length of lengths) {
      for (let at = 0; at + length <= text.length; at++) {
        const candidate = text.slice(at, at + length);
        if (!known.has(candidate)) continue;
        const hidden = maskCardNumber(candidate);
        for (let i = 0; i < length; i++) if (hidden[i] === '*') masked[at + i] = '*';
      }
    }
    return masked.join('');
  };
}

/** Masks text that runs on over several lines, so that a card or a code that a line end cuts is found too. */
export function maskAcross(lines: readonly string[], masker: (text: string) => string = maskText): string[] {
  if (lines.length === 1) return [masker(lines[0] as string)];
  const pieces = lines.map((line) => line.trim());
  const tight = pieces.join('');
  if (!mayHoldSecret(tight)) return lines.slice();
  // The scanner takes a line end for either a separator or nothing. A label that it cuts is whole without it.
  const [parted, labelled] = [masker(pieces.join('\n')), hideLabelledCodes(tight)];
  let at = 0;
  return lines.map((line, i) => {
    const piece = pieces[i] as string;
    const [one, other] = [parted.slice(at + i, at + i + piece.length), labelled.slice(at, at + piece.length)];
    at += piece.length;
    if (one === piece && other === piece) return line;
    const masked = other === piece ? one : one.replace(/\d/g, (digit, j) => (other[j] === '*' ? '*' : digit));
    const indent = line.length - line.trimStart().length;
    return line.slice(0, indent) + masked + line.slice(indent + piece.length);
  });
}
