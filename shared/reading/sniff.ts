import type { Issue } from '../../events/event.ts';
import { detectUtf16, type Encoding, ebcdic, transcoder } from '../formats/kit/encodings.ts';
import { error } from '../formats/kit/issues.ts';
import { withPlainBlanks } from '../formats/kit/text.ts';
import { type KnownFormat, SIGNATURES } from '../formats/signatures.ts';
import { nelConverter } from './line-ends.ts';
import { looksLike, unreadPacking } from './look-alikes.ts';

/** How much of a file `sniff` wants to see. */
export const SNIFF_BYTES = 64 * 1024;
const HEAD_CHARACTERS = 16 * 1024;

/** How a file's bytes become those that its reader takes. */
export interface Spelling {
  encoding?: Encoding;
  /** Turns NEL into an ordinary line end. */
  convertNel?: (text: string) => string;
}

export type Sniffed = ({ format: KnownFormat; issue?: undefined } & Spelling) | { format?: undefined; issue: Issue };

const latin1 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('latin1');

/** The length of the byte-order mark and blank lines that a file begins with. */
export const preambleLength = (text: string): number =>
  /^(?:\xef\xbb\xbf)*(?:[ \t]*[\r\n])*/.exec(text)?.[0].length ?? 0;

function readAs(bytes: Uint8Array, encoding?: Encoding): Spelling & { head: string } {
  const decoded = latin1(encoding ? transcoder(encoding)(bytes) : bytes);
  const convertNel = nelConverter(decoded);
  const text = convertNel?.(decoded) ?? decoded;
  const start = preambleLength(text);
  const head = text.slice(start, start + HEAD_CHARACTERS).replace(/\x1a[\x1a\r\n]{0,63}$/, '');
  return { encoding, convertNel, head: withPlainBlanks(head) };
}

/** A byte-order mark names an encoding, and so does an EDIFACT syntax identifier beyond those for ASCII. */
const NAMES_ITS_OWN = /^\xef\xbb\xbf|(?<![A-Z])UNB[^\w\s](?:UNO[C-Z]|KECA)/;

/**
 * Tells a file's format from its first bytes alone, or why it has none. The name plays no part.
 * `codePage` is that of text that does not name its own.
 */
export function sniff(firstBytes: Uint8Array, codePage?: Encoding): Sniffed {
  const bytes = firstBytes.subarray(0, SNIFF_BYTES);
  const utf16 = detectUtf16(bytes);
  const isNamed = codePage && !codePage.isEbcdic && !NAMES_ITS_OWN.test(latin1(bytes));
  const plain = readAs(bytes, utf16 ?? (isNamed ? codePage : undefined));
  const { head } = plain;
  const refuse = (code: Issue['code'], message: string): Sniffed => ({ issue: error(code, message, { offset: 0 }) });
  if (head.trim() === '' && firstBytes.length < SNIFF_BYTES) return refuse('empty-file', 'The file is empty');

  const unknown = (words = looksLike(head)): Sniffed =>
    refuse('unknown-format', `Expected a supported format, found what looks like ${words}`);
  const packing = unreadPacking(latin1(bytes.subarray(0, 128)));
  if (packing) return unknown(packing);
  // A message quoted in markup has had its text escaped, so reading it as it stands would misread it.
  if (/^\s*(?:<[?!A-Za-z][^@\n]*>|%PDF-|\{\\rtf)/.test(head.slice(0, 500))) return unknown();

  let readings = SIGNATURES.map((format) => ({ format, ...plain }));
  let claims = readings.filter((reading) => reading.format.sniff(reading.head));
  if (claims.length === 0 && !utf16) {
    const named = codePage?.isEbcdic ? readAs(bytes, codePage) : undefined;
    const usual = { '037': readAs(bytes, ebcdic('037')), '273': readAs(bytes, ebcdic('273')) };
    const mainframe = SIGNATURES.flatMap((format) => {
      const reading = named ?? (format.ebcdic && usual[format.ebcdic]);
      return reading ? [{ format, ...reading }] : [];
    });
    claims = mainframe.filter((reading) => reading.format.sniff(reading.head));
    readings = [...readings, ...mainframe];
  }
  const [claim, rival] = claims;
  if (claim && rival)
    return refuse('unknown-format', `The content could be ${claim.format.title} or ${rival.format.title}`);
  if (claim) return { format: claim.format, encoding: claim.encoding, convertNel: claim.convertNel };

  for (const reading of readings) {
    const reason = reading.format.refusal?.(reading.head);
    if (reason) return refuse('unsupported-revision', reason);
  }
  return unknown();
}
