import type { ReadOptions } from '../../kit/format.ts';
import { blankNoBreak, decodeText, fromUtf8, isAscii, isValidUtf8, lookUp } from '../../kit/text.ts';
import type { Syntax } from '../common/spelling.ts';

/** The syntax identifiers of single-byte sets beyond Latin-1, and Korea's. */
const ENCODINGS: Readonly<Record<string, string>> = {
  UNOD: 'iso-8859-2',
  UNOE: 'iso-8859-5',
  UNOF: 'iso-8859-7',
  UNOG: 'iso-8859-3',
  UNOH: 'iso-8859-4',
  UNOI: 'iso-8859-6',
  UNOJ: 'iso-8859-8',
  UNOK: 'iso-8859-9',
  UNOL: 'iso-8859-15',
  KECA: 'euc-kr',
};
const UNICODE = ['UNOW', 'UNOY'];
const ASCII = ['UNOA', 'UNOB', 'IATA', 'IATB'];

const asSent = (value: string): string => value;
const toBytes = (value: string): Buffer => Buffer.from(value, 'latin1');

const pages = new Map<string, { decode(value: string): string; repertoire: string }>();

function pageOf(encoding: string) {
  let page = pages.get(encoding);
  if (!page) {
    const decoder = new TextDecoder(encoding);
    page = {
      decode: (value) => blankNoBreak(decoder.decode(toBytes(value))),
      repertoire: decoder.decode(Uint8Array.from({ length: 256 }, (_, byte) => byte)),
    };
    pages.set(encoding, page);
  }
  return page;
}

/**
 * Many senders write UTF-8 whatever they declare. But two Cyrillic capitals can be valid UTF-8 by chance, so under
 * such a set the bytes must also be impossible in it, or give letters that it has.
 */
function isUtf8Instead(bytes: string, encoding: string | undefined): boolean {
  if (!isValidUtf8(bytes)) return false;
  if (!encoding || /[\x80-\x9f]/.test(bytes)) return true;
  const { repertoire } = pageOf(encoding);
  return [...fromUtf8(bytes)].every((character) => repertoire.includes(character));
}

export function decoderFor(
  bytes: string,
  { charset }: Syntax,
  { transcodedTo }: ReadOptions,
): (value: string) => string {
  if (isAscii(bytes)) return asSent;
  if (transcodedTo === 'latin1') return blankNoBreak;
  const encoding = lookUp(ENCODINGS, charset);
  if (transcodedTo === 'utf-8' || isUtf8Instead(bytes, encoding)) return fromUtf8;
  return encoding ? pageOf(encoding).decode : decodeText;
}

/** No character is ever dropped: bytes that do not fit the declared set are read in the likeliest way, with a warning. */
export function characterFault(bytes: string, { charset }: Syntax, { transcodedTo }: ReadOptions): string | undefined {
  if (!charset || transcodedTo) return undefined;
  const encoding = lookUp(ENCODINGS, charset);
  const isUtf8 = isUtf8Instead(bytes, encoding);
  const isDeclared = UNICODE.includes(charset)
    ? isUtf8
    : !isUtf8 && !ASCII.includes(charset) && (encoding !== undefined || charset === 'UNOC');
  return isDeclared
    ? undefined
    : `Expected characters of the set ${charset}, found others, which are read as ${isUtf8 ? 'UTF-8' : 'Windows-1252'}`;
}
