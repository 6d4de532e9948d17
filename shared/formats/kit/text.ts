import { isUtf8 } from 'node:buffer';
import { codeAt } from './code-at.ts';

export { codeAt };

const NON_ASCII = /[^\x00-\x7f]/;

/** The UTF-8 byte-order mark, as a reader sees it. */
export const BOM = '\xef\xbb\xbf';

// Bytes 80 to 9F of Windows-1252, which is Latin-1 everywhere else.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Printable ASCII other than the blank, which no trimming removes. */
export const isVisible = (code: number): boolean => code > 0x20 && code < 0x7f;

/** Where the character next stands, or else the end of the text. */
export function indexOrEnd(text: string, character: string, from: number): number {
  const at = text.indexOf(character, from);
  return at < 0 ? text.length : at;
}

/** The engine's own copy of a name, which it compares and looks up by address. */
export function interned(name: string): string {
  // An object without a prototype is a plain table, so each name does not make a new shape.
  const table = Object.create(null);
  table[name] = 0;
  return Object.keys(table)[0] ?? name;
}

/** Counting bytes is native and vectorised, which pays from a few words on. */
export const isAscii = (text: string): boolean =>
  text.length > 32 ? Buffer.byteLength(text) === text.length : !NON_ASCII.test(text);

export const isValidUtf8 = (bytes: string): boolean => isUtf8(Buffer.from(bytes, 'latin1'));

/** The bytes of one character beyond ASCII, as the source of a pattern. */
export const UTF8_CHARACTER = '[\\xc2-\\xdf][\\x80-\\xbf]|[\\xe0-\\xef][\\x80-\\xbf]{2}|[\\xf0-\\xf4][\\x80-\\xbf]{3}';

/**
 * UTF-8 among other bytes: a run of characters, a Latin letter, or a punctuation mark. Any other pair may be
 * Windows-1252 by chance, as `ß»` is.
 */
const UTF8_OR_BYTE = new RegExp(
  `(?:${UTF8_CHARACTER}){2,}|[\\xc2-\\xc5][\\x80-\\xbf]|\\xe2[\\x80-\\x84][\\x80-\\xbf]|[\\x80-\\xff]`,
  'g',
);

export const blankNoBreak = (text: string): string => text.replaceAll('\xa0', ' ');

export const fromUtf8 = (bytes: string): string => blankNoBreak(Buffer.from(bytes, 'latin1').toString('utf8'));

/** One character for each byte. */
export const decodeWindows1252 = (bytes: string): string =>
  blankNoBreak(bytes.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80)));

/**
 * Bytes of no declared encoding as text: UTF-8 where they are valid as such, else Windows-1252. One line may hold both,
 * when a name was pasted into it. A no-break space becomes a blank.
 */
export function decodeText(bytes: string): string {
  if (isAscii(bytes)) return bytes;
  const buffer = Buffer.from(bytes, 'latin1');
  if (isUtf8(buffer)) return blankNoBreak(buffer.toString('utf8'));
  return bytes.replace(UTF8_OR_BYTE, (found) => (isValidUtf8(found) ? decodeText(found) : decodeWindows1252(found)));
}

/** The bytes with one blank for each no-break space, so that columns stand where they did before the text was pasted. */
export function withPlainBlanks(bytes: string): string {
  if (!bytes.includes('\xa0')) return bytes;
  if (isValidUtf8(bytes)) return bytes.replaceAll('\xc2\xa0', ' ');
  return bytes.replace(UTF8_OR_BYTE, (found) => (found === '\xa0' ? ' ' : found.replaceAll('\xc2\xa0', ' ')));
}

/** Records leave out what is empty. */
export const present = (text: string | undefined): string | undefined => text?.trim() || undefined;

export const nonEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

/** The object, unless all its values are absent. */
export function filled<T extends object>(value: T): T | undefined {
  for (const key in value) if (value[key] !== undefined) return value;
  return undefined;
}

/** Looks a sender's code up without finding `constructor` and its like. */
export const lookUp = <T>(table: Readonly<Record<string, T>>, code: string | undefined): T | undefined =>
  code !== undefined && Object.hasOwn(table, code) ? table[code] : undefined;

/** The entries that are there, or nothing if none is. */
export const listOf = <T>(...entries: (T | undefined | false | '')[]): T[] | undefined =>
  nonEmpty(entries.filter((entry): entry is T => Boolean(entry)));

/** `split` at one character, from `start` on. It is several times as quick on short text, where `split` leaves the engine. */
export function splitAt(text: string, separator: string, start = 0): [string, ...string[]] {
  const pieces: string[] = [];
  const code = separator.charCodeAt(0);
  let from = start;
  while (from < text.length) {
    const to = codeAt(text, from) === code ? from : text.indexOf(separator, from);
    if (to < 0) break;
    pieces.push(to === from ? '' : text.slice(from, to));
    from = to + 1;
  }
  pieces.push(text.slice(from));
  return pieces as [string, ...string[]];
}
