import { mod7, passesLuhn } from './check-digits.ts';

// Every mask keeps the length of the text, so columns stay where they are.

/** Issuer ranges and lengths of the schemes, for 15 digits and more. */
const LONG_CARD =
  /^(?:3[47]\d{13}|(?:4\d{3}|5[0-8]\d\d|2[2-7]\d\d|6\d{3}|35\d\d|3[0689]\d\d|8[12]\d\d)\d{12}|(?:4\d|5[06-8]|6\d|35)\d{17})$/;
const DINERS = /^3(?:0[0-5]|[689]\d)\d{11}$/;
const SECURITY_LABEL = /C(?:V|ID|SC)|SEC/i;
const DIGIT_RUN = /\d(?:[ .-]?\d){11,}/g;
/** Too short for a card in groups, and no group is one by itself: a telephone number, say. */
const SHORT_GROUPS = /^(?!.*\d{12})(?:\d[ .-]?){0,13}$/;
// Spelt out, it runs twice as fast as with a count.
const MAY_HOLD_SECRET = new RegExp(`\\d${'[ .-]?\\d'.repeat(11)}|${SECURITY_LABEL.source}`, 'i');
const RUN_ON = new RegExp('\\d'.repeat(17));
/** `CVV123` */
const SHORTEST_SECRET = 6;
/** What follows `CCVI` is a card, whatever its digits. */
const CARD_MARK = /(?:^|[^A-Z]|FP)CC ?(?!EX)[A-Z]{2}[ /:]?$/;
/** These also stand for airlines and for cash, so a ticket number may follow. */
const CARD_HINT = /(?:VI|CA|MC|IK|AX|DC|DS|TP|JC|CC|VISA|AMEX|UATP|CARD|CARD (?:NO|NR|NUMBER))[ /:*#.-]{0,3}$/i;
const SECURITY_CODE = /((?<![A-Z])(?:CV[VCN]2?|CID|CSC|SEC(?:URITY)? ?CODE)[ :=/#-]{0,3})(\d{3,4})(?!\d)/gi;

/** A field that is meant for a card number: all but its first six and last four digits go, Luhn or not. */
export function maskCardNumber(value: string): string {
  if (/^\d{11,} *$/.test(value)) {
    const shown = value.trimEnd().length - 4;
    return value.slice(0, 6).padEnd(shown, '*') + value.slice(shown);
  }
  const total = value.replace(/\D/g, '').length;
  let seen = 0;
  return value.replace(/\d/g, (digit) => (++seen <= 6 || seen > total - 4 ? digit : '*'));
}

/** Thirteen digits are a ticket number, and so are fourteen that end in its check digit. */
export function isCardNumber(digits: string): boolean {
  if (digits.length === 14)
    return DINERS.test(digits) && passesLuhn(digits) && mod7(digits.slice(0, 13)) !== Number(digits[13]);
  return LONG_CARD.test(digits) && passesLuhn(digits);
}

/** A card with its expiry date run on: the card is masked as usual, and what follows is hidden. */
function maskRunOn(digits: string): string | undefined {
  const length = [16, 15].find((candidate) => digits.length > candidate && isCardNumber(digits.slice(0, candidate)));
  return length ? maskCardNumber(digits.slice(0, length)).padEnd(digits.length, '*') : undefined;
}

type Trust = 'marked' | 'hinted' | 'payment' | 'none';

function isCard(digits: string, trust: Trust): boolean {
  if (isCardNumber(digits)) return true;
  if (trust === 'marked') return digits.length >= 12;
  if (trust === 'none') return false;
  if (digits.length >= 15) return true;
  return trust === 'hinted' && (DINERS.test(digits) || /^4\d{12}$/.test(digits)) && passesLuhn(digits);
}

/** Masks the cards in a run of digit groups, such as `4111 1111 1111 1111 1228`. */
function maskRun(run: string, firstTrust: Trust): string {
  const pieces = run.split(/([ .-])/);
  for (let first = 0; first < pieces.length; first += 2) {
    const trust = first === 0 || firstTrust === 'payment' ? firstTrust : 'none';
    const alone = pieces[first] ?? '';
    if (alone.length >= 12) {
      const runOn =
        !isCardNumber(alone) && (trust !== 'none' || alone.length === 19 || alone.length === 20) && maskRunOn(alone);
      pieces[first] = runOn || (isCard(alone, trust) ? maskCardNumber(alone) : alone);
      continue;
    }
    // Printed cards start with a group of four, or of eight.
    if (alone.length !== 4 && alone.length !== 8) continue;
    const spans: { last: number; digits: string }[] = [];
    for (let last = first + 2, digits = alone; /^\d{3,8}$/.test(pieces[last] ?? '') && digits.length < 19; last += 2) {
      digits += pieces[last];
      if (digits.length >= 14 && digits.length <= 19) spans.push({ last, digits });
    }
    const span = spans.find(({ digits }) => isCardNumber(digits)) ?? spans.find(({ digits }) => isCard(digits, trust));
    if (!span) continue;
    const masked = maskCardNumber(pieces.slice(first, span.last + 1).join('')).split(/([ .-])/);
    pieces.splice(first, masked.length, ...masked);
    first = span.last;
  }
  return pieces.join('');
}

/** A quick test that spares most text the masks. */
export const mayHoldSecret = (text: string): boolean => text.length >= SHORTEST_SECRET && MAY_HOLD_SECRET.test(text);

function mask(text: string, unmarked: Trust): string {
  const masked = text.replace(DIGIT_RUN, (run, at: number) => {
    const before = text.slice(Math.max(0, at - 16), at);
    // Most runs are ticket numbers. So short a run is a card only by its mark, or as an old Visa number.
    if (run.length <= 13 ? run[0] !== '4' && !before.includes('CC') : SHORT_GROUPS.test(run)) return run;
    return maskRun(run, CARD_MARK.test(before) ? 'marked' : CARD_HINT.test(before) ? 'hinted' : unmarked);
  });
  return SECURITY_LABEL.test(masked)
    ? masked.replace(SECURITY_CODE, (_, label: string, code: string) => label + '*'.repeat(code.length))
    : masked;
}

/** Free text: masks what is a card by range, length and Luhn or by its label, and hides security codes. */
export const maskText = (text: string): string => (mayHoldSecret(text) ? mask(text, 'none') : text);

/** Text about a payment, where any number of 15 digits or more counts as a card. */
export const maskPaymentText = (text: string): string => (mayHoldSecret(text) ? mask(text, 'payment') : text);

/** Text of unknown layout, where a card may touch other digits on either side. */
export function maskUnparsed(text: string): string {
  if (!mayHoldSecret(text)) return text;
  if (!RUN_ON.test(text)) return mask(text, 'none');
  return maskText(
    text.replace(/\d{17,}/g, (run) => {
      const masked = [...run];
      for (let at = 0; at + 15 <= run.length; at++) {
        const length = [16, 15].find(
          (candidate) => at + candidate <= run.length && isCardNumber(run.slice(at, at + candidate)),
        );
        if (length) masked.fill('*', at + 6, at + length - 4);
      }
      return masked.join('');
    }),
  );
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

/** Masks text that runs on over several lines, so that a card cut by a line end is found too. */
export function maskAcross(lines: readonly string[], masker: (text: string) => string = maskText): string[] {
  if (lines.length === 1) return lines.map((line) => masker(line));
  const joined = masker(lines.join(''));
  let at = 0;
  return lines.map((line) => {
    // Joining can hide a card that ends a line when the next starts with a digit, so each is masked alone as well.
    const [alone, together] = [masker(line), joined.slice(at, at + line.length)];
    at += line.length;
    return alone === line
      ? together
      : alone
          .split('')
          .map((character, i) => (together[i] === '*' ? '*' : character))
          .join('');
  });
}
