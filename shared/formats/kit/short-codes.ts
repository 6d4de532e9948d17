import { codeAt } from './text.ts';

/** Digits and capitals count from 1, and any other character is 0. */
const DIGITS = Uint8Array.from({ length: 256 }, (_, code) =>
  code >= 65 && code <= 90 ? code - 54 : code >= 48 && code <= 57 ? code - 47 : 0,
);
const BASE = 37;

const CODES = new Array<string | undefined>(BASE ** 3).fill(undefined);

/**
 * The one string for a code of one to three digits and capitals, or undefined for other text. Tags and qualifiers
 * are compared and looked up far more often than they are read, and that is cheap only with the engine's own copy.
 */
export function shortCode(text: string, from: number, to: number): string | undefined {
  let key = 0;
  for (let at = from; at < to; at++) {
    const digit = DIGITS[codeAt(text, at)] ?? 0;
    if (digit === 0) return undefined;
    key = key * BASE + digit;
  }
  // The engine interns the short strings of JSON.
  CODES[key] ??= JSON.parse(`"${text.slice(from, to)}"`);
  return CODES[key];
}
