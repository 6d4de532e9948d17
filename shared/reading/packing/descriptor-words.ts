// A binary transfer from z/OS may keep four bytes before each record: its length, big-endian and counting those four,
// and two zeros. A block of records may have a word of the same shape before it.
import { readBytes, type Source } from '../source.ts';
import { damaged, fromLatin1, isPadding, type Member } from './layer.ts';

const WORD = 4;
const LONGEST = 32_760;
const [LINE_FEED, EBCDIC_NEW_LINE] = [0x0a, 0x15];

/** The length that the word at `at` gives, or 0 if no word stands there. */
function lengthAt(bytes: Buffer, at: number): number {
  if (at + WORD > bytes.length || bytes.readUInt16BE(at + 2) !== 0) return 0;
  const length = bytes.readUInt16BE(at);
  return length >= WORD && length <= LONGEST ? length : 0;
}

/** The whole records that `bytes` begins with, and where they end. */
function recordsOf(bytes: Buffer): { records: Buffer[]; end: number } {
  const records: Buffer[] = [];
  let end = 0;
  for (let length = lengthAt(bytes, 0); length > 0 && end + length <= bytes.length; length = lengthAt(bytes, end)) {
    records.push(bytes.subarray(end + WORD, end + length));
    end += length;
  }
  return { records, end };
}

export function isDescribed(head: string, size: number): boolean {
  if (head.slice(2, WORD) !== '\0\0') return false;
  const bytes = fromLatin1(head);
  const length = lengthAt(bytes, 0);
  if (length === 0 || length > size) return false;
  const isBlock = lengthAt(bytes, WORD) > 0;
  return length === size || isBlock || lengthAt(bytes, length) > 0;
}

/** In EBCDIC a blank is 40 and all letters and digits lie above 7F. In ASCII text few bytes are either. */
const isEbcdic = (text: Buffer): boolean =>
  text.filter((byte) => byte === 0x40 || byte > 0x7f).length > text.length / 2;

async function* lines(source: Source, isPacked: (head: string) => boolean): AsyncGenerator<Uint8Array> {
  const outer = recordsOf(await readBytes(source, 0, 2 * LONGEST)).records;
  const [first = Buffer.alloc(0)] = outer;
  const isBlocked = first.length > 0 && recordsOf(first).end === first.length;
  const sample = Buffer.concat(isBlocked ? outer.flatMap((block) => recordsOf(block).records) : outer);
  // A packed file was merely cut into records, and has no lines.
  const lineEnd = Buffer.from(
    isPacked(sample.toString('latin1')) ? [] : [isEbcdic(sample) ? EBCDIC_NEW_LINE : LINE_FEED],
  );
  let rest: Buffer = Buffer.alloc(0);
  let offset = 0;
  let isOver = false;

  function unblock(block: Buffer): Buffer[] {
    const { records, end } = recordsOf(block);
    if (end < block.length) throw damaged('Expected records that fill their block, found a wrong length', offset);
    return records;
  }

  for await (const chunk of source.read(0, source.size)) {
    rest = Buffer.concat([rest, chunk]);
    if (!isOver) {
      const { records, end } = recordsOf(rest);
      yield Buffer.concat((isBlocked ? records.flatMap(unblock) : records).flatMap((record) => [record, lineEnd]));
      [rest, offset] = [rest.subarray(end), offset + end];
      isOver = rest.length >= WORD && lengthAt(rest, 0) === 0;
    }
    if (isOver && !rest.every(isPadding)) throw damaged('Expected a record descriptor word, found other data', offset);
    if (isOver) rest = Buffer.alloc(0);
  }
  if (lengthAt(rest, 0) > 0 || !rest.every(isPadding))
    throw damaged('Expected a record as long as its descriptor word says, found the end of the file', offset);
}

/** The records as lines, in the code page that they are in. */
export async function* openRecords(source: Source, isPacked: (head: string) => boolean): AsyncGenerator<Member> {
  yield { bytes: lines(source, isPacked) };
}
