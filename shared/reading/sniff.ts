import type { Issue } from '../../events/event.ts';
import { detectUtf16, type Encoding, transcoder } from '../formats/kit/encodings.ts';
import type { Format } from '../formats/kit/format.ts';
import { error } from '../formats/kit/issues.ts';
import { FORMATS } from '../formats/registry.ts';
import { looksLike } from './look-alikes.ts';

/** How much of a file `sniff` wants to see. */
export const SNIFF_BYTES = 64 * 1024;
const HEAD_CHARACTERS = 16 * 1024;

export type Sniffed = { format: Format; encoding?: Encoding; issue?: undefined } | { format?: undefined; issue: Issue };

const latin1 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('latin1');

/** The length of the byte-order mark and blank lines that a file begins with. */
export const preambleLength = (text: string): number =>
  /^(?:\xef\xbb\xbf)*(?:[ \t]*[\r\n])*/.exec(text)?.[0].length ?? 0;

function headOf(bytes: Uint8Array, encoding?: Encoding): string {
  const text = latin1(encoding ? transcoder(encoding)(bytes) : bytes);
  const start = preambleLength(text);
  return text.slice(start, start + HEAD_CHARACTERS).replace(/\x1a[\x1a\r\n]{0,63}$/, '');
}

/** Tells a file's format from its first bytes alone, or why it has none. The name plays no part. */
export function sniff(firstBytes: Uint8Array): Sniffed {
  const bytes = firstBytes.subarray(0, SNIFF_BYTES);
  const utf16 = detectUtf16(bytes);
  const head = headOf(bytes, utf16);
  const refuse = (code: Issue['code'], message: string): Sniffed => ({ issue: error(code, message, { offset: 0 }) });
  if (head.trim() === '' && firstBytes.length < SNIFF_BYTES) return refuse('empty-file', 'The file is empty');

  const unknown = (): Sniffed =>
    refuse('unknown-format', `Expected a supported format, found what looks like ${looksLike(head)}`);
  // A message quoted in markup has had its text escaped, so reading it as it stands would misread it.
  if (/^\s*(?:<[?!A-Za-z][^@\n]*>|%PDF-|\{\\rtf)/.test(head.slice(0, 500))) return unknown();

  let readings = FORMATS.map((format) => ({ format, encoding: utf16, head }));
  let claims = readings.filter((reading) => reading.format.sniff(reading.head));
  if (claims.length === 0 && !utf16) {
    const heads = { '037': headOf(bytes, 'ebcdic-037'), '273': headOf(bytes, 'ebcdic-273') };
    const mainframe = FORMATS.flatMap((format) =>
      format.ebcdic ? [{ format, encoding: `ebcdic-${format.ebcdic}` as const, head: heads[format.ebcdic] }] : [],
    );
    claims = mainframe.filter((reading) => reading.format.sniff(reading.head));
    readings = [...readings, ...mainframe];
  }
  const [claim, rival] = claims;
  if (claim && rival)
    return refuse('unknown-format', `The content could be ${claim.format.title} or ${rival.format.title}`);
  if (claim) return { format: claim.format, encoding: claim.encoding };

  for (const reading of readings) {
    const reason = reading.format.refusal?.(reading.head);
    if (reason) return refuse('unsupported-revision', reason);
  }
  return unknown();
}
