import { maskKnownCards, maskPaymentText, maskText, maskUnparsed, mayHoldSecret } from '../../kit/cards.ts';
import { once } from '../../kit/once.ts';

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
const LONG_NUMBER = /\d{12}/;

/** The numbers that stand as cards in the lines of a payment. */
export function cardsIn(paymentLines: readonly string[]): string[] {
  const cards: string[] = [];
  for (const line of paymentLines) {
    if (!LONG_NUMBER.test(line)) continue;
    const masked = maskPaymentText(line);
    for (const match of line.matchAll(/\d{12,}/g)) if (masked[match.index + 6] === '*') cards.push(match[0]);
  }
  return cards;
}

const withoutSecurityCode = (text: string): string =>
  text.includes('CV') ? text.replace(/(?<=[*/]CV)\d{3,4}/g, (code) => '*'.repeat(code.length)) : text;

/** The masks of one record. Its cards are masked wherever they stand, and looked for when a text could hold one. */
export function masksFor(findCards: () => string[]): Masks {
  const cards = once(() => [...new Set(findCards())].slice(0, MOST_CARDS));
  const known = (text: string): string => (LONG_NUMBER.test(text) ? maskKnownCards(text, cards()) : text);
  const payment = (text: string): string => withoutSecurityCode(maskPaymentText(known(text)));
  return {
    text: {
      field: (text) => (mayHoldSecret(text) ? maskText(known(text)) : text),
      unparsed(text) {
        if (!mayHoldSecret(text)) return text;
        const masked = known(text);
        // Most long numbers are tickets. Where the stricter mask finds nothing, the other need not look.
        return masked === text && maskUnparsed(text) === text ? text : maskUnparsed(maskText(masked));
      },
    },
    payment: {
      field: (text) => (mayHoldSecret(text) ? payment(text) : text),
      unparsed: (text) => (mayHoldSecret(text) ? maskUnparsed(payment(text)) : text),
    },
  };
}

/** For part of a line that is masked already. */
export const NO_MASK: Mask = { field: (text) => text, unparsed: maskUnparsed };
