// Text that was converted from EBCDIC may end its lines with NEL: the byte 85, or C2 85 in UTF-8. But 85 is also the
// ellipsis of Windows-1252 and a part of many UTF-8 letters, so the start of the file decides.
import { UTF8_CHARACTER } from '../formats/kit/text.ts';

/** The longest records have 400 characters. An ellipsis in a name or remark is far rarer than that. */
const LONGEST_MEAN_LINE = 520;
const EDI = /^\s*(?:UN[ABGH]|ISA|GS|ST)[^\w\s]/;
const SEGMENT_TAG = /^(?:[A-Z][A-Z\d]{1,2}[^\w ]|\s*$)/;

/** The same number of bytes, so that offsets hold in the file as it was sent. */
const asLineEnd = (found: string): string => (found === '\x85' ? '\n' : found === '\xc2\x85' ? '\r\n' : found);

const BESIDE_UTF8 = new RegExp(`${UTF8_CHARACTER}|\\x85`, 'g');
const BESIDE_LATIN1 = /[\xc2\xc3]?\x85/g;

/** An interchange on one line may well hold an ellipsis. Its NELs are line ends if segments or equal lines lie between. */
function isBetweenSegments(lines: string[]): boolean {
  const isWrapped = lines.length > 2 && lines.slice(0, -1).every(({ length }) => length === lines[0]?.length);
  return isWrapped || lines.slice(1).filter((line) => SEGMENT_TAG.test(line)).length > (lines.length - 1) / 2;
}

/** If NEL ends the lines of a file that begins with `head`, a function that turns it into an ordinary line end. */
export function nelConverter(head: string): ((text: string) => string) | undefined {
  if (!head.includes('\x85')) return undefined;
  // In Latin-1, a letter such as É before the NEL looks like UTF-8 by chance.
  const isUtf8 = head.match(BESIDE_UTF8)?.some((found) => found === '\xc2\x85' || !found.endsWith('\x85'));
  const convert = (text: string): string => text.replace(isUtf8 ? BESIDE_UTF8 : BESIDE_LATIN1, asLineEnd);
  const lines = convert(head).split(/\r\n?|\n/);
  const ordinary = head.split(/\r\n?|\n/).length - 1;
  const nels = lines.length - 1 - ordinary;
  if (nels < 2 || nels <= ordinary || head.length / lines.length > LONGEST_MEAN_LINE) return undefined;
  return !EDI.test(head) || isBetweenSegments(lines) ? convert : undefined;
}

/** Converts a stream of chunks. Call the result with no chunk at the end. */
export function inChunks(convert: (text: string) => string): (chunk?: Buffer) => Buffer {
  let rest = '';
  return (chunk) => {
    const text = rest + (chunk?.toString('latin1') ?? '');
    // A letter's bytes may go on in the next chunk.
    rest = chunk ? (/[\xc2-\xf4][\x80-\xbf]{0,2}$/.exec(text.slice(-3))?.[0] ?? '') : '';
    return Buffer.from(convert(text.slice(0, text.length - rest.length)), 'latin1');
  };
}
