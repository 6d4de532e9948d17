import { maskText } from '../formats/kit/cards.ts';

const LONGEST_BYTES = 200;
const ENDING = 16;

/** A partner's name for a file as it may stand in an event, a key or a path: one part, no control codes, no card. */
export function safeName(path: string): string {
  const last = path.split(/[/\\]/).findLast((part) => part !== '') ?? '';
  const characters = [...maskText(last).replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, '_')];
  // Shortened before its ending, which says what kind of file it is.
  characters.splice(LONGEST_BYTES, Math.max(0, characters.length - LONGEST_BYTES - ENDING));
  while (Buffer.byteLength(characters.join('')) > LONGEST_BYTES) characters.splice(-ENDING - 1, 1);
  return /^\.*$/.test(characters.join('')) ? 'unnamed' : characters.join('');
}
