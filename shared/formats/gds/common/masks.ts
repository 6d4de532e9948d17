import { maskAcross, maskKnownCards, maskPaymentText, maskText, maskUnparsed, maskValue } from '../../kit/cards.ts';
import { once } from '../../kit/once.ts';
import type { Line } from './reader.ts';

export interface Mask {
  /** For a value whose start and end are known. */
  field(text: string): string;
  /** For text in which a card may touch other digits. */
  unparsed(text: string): string;
}

export interface Masks {
  text: Mask;
  payment: Mask;
}

const MOST_CARDS = 100;
// Spelt out, it runs twice as fast as with a count.
const LONG_NUMBER = new RegExp('\\d'.repeat(12));
const LONG_NUMBERS = /\d{12,}/g;

/** The numbers that stand as cards in the lines of a payment. */
export function cardsIn(paymentLines: readonly string[]): string[] {
  const cards: string[] = [];
  for (const line of paymentLines) {
    if (!LONG_NUMBER.test(line)) continue;
    const masked = maskPaymentText(line);
    // The last group of a card with its expiry run on is a long number too, but is hidden from its start.
    for (let found = LONG_NUMBERS.exec(line); found; found = LONG_NUMBERS.exec(line))
      if (masked.indexOf('*', found.index) === found.index + 6) cards.push(found[0]);
  }
  return cards;
}

/** The masks of one record. Its cards are masked wherever they stand, and looked for when a text could hold one. */
export function masksFor(findCards: () => string[]): Masks {
  const cards = once(() => [...new Set(findCards())].slice(0, MOST_CARDS));
  const known = (text: string): string => (LONG_NUMBER.test(text) ? maskKnownCards(text, cards()) : text);
  const payment = (text: string): string => maskPaymentText(known(text));
  return {
    text: {
      field: (text) => maskValue(known(text)),
      unparsed: (text) => maskUnparsed(known(text)),
    },
    payment: { field: payment, unparsed: payment },
  };
}

/** For part of a line that is masked already. */
export const NO_MASK: Mask = { field: (text) => text, unparsed: maskUnparsed };

/** A line that an agent types: its tag, where its text begins, and whether it is a form of payment. */
export interface Typed {
  tag: string;
  from: number;
  isPayment?: boolean;
}

const ENDS_IN_DIGIT = /\d[^A-Za-z\d]{0,3}$/;
const BEGINS_WITH_DIGIT = /^\s*[^A-Za-z\d\s]{0,3} ?\d/;

/**
 * Masks typed text before a record is cut into fields. It may run on into the next line with the same tag, or into
 * an untagged line on which its digits go on. Lines that hold no secret are not copied.
 */
export function maskTyped<Lines extends readonly Line[]>(
  lines: Lines,
  typedOf: (bytes: string) => Typed | undefined,
): Lines {
  let masked: Line[] | undefined;
  for (let first = 0, end = 1; first < lines.length; first = end++) {
    const { bytes } = lines[first] as Line;
    const typed = typedOf(bytes);
    if (!typed) continue;
    const texts = [bytes.slice(typed.from)];
    for (let next = lines[end]; next; next = lines[++end]) {
      const same = typedOf(next.bytes);
      if (same?.tag === typed.tag) texts.push(next.bytes.slice(same.from));
      else if (!same && BEGINS_WITH_DIGIT.test(next.bytes) && ENDS_IN_DIGIT.test(texts.at(-1)?.trimEnd() ?? ''))
        texts.push(next.bytes);
      else break;
    }
    // Its own mask does as much for a payment on one line, and only if the line is read.
    if (typed.isPayment && texts.length === 1) continue;
    for (const [i, text] of maskAcross(texts, typed.isPayment ? maskPaymentText : maskText).entries()) {
      if (text === texts[i]) continue;
      const { bytes: sent, offset, end: after, number, isUnfinished, isPlain } = lines[first + i] as Line;
      masked ??= lines.slice();
      // A spread copy would have another shape, and a joined text another kind, which slows all that reads lines.
      const shown = [sent.slice(0, -text.length), text].join('');
      masked[first + i] = { bytes: shown, offset, end: after, number, isUnfinished, isPlain, text: undefined };
    }
  }
  return (masked as Lines | undefined) ?? lines;
}
