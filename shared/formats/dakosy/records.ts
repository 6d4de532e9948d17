import type { Reader } from '../kit/format.ts';
import { BOM, codeAt, decodeText, decodeWindows1252, indexOrEnd, isAscii, isValidUtf8 } from '../kit/text.ts';
import { RECORD_LENGTH } from './frame.ts';

export interface PhysicalRecord {
  /** Decoded, and padded to the full length: editors and transfers trim lines. */
  text: string;
  offset: number;
  end: number;
  /** The line held nothing at all, not even blanks. */
  isEmpty: boolean;
  hasLineEnd: boolean;
}

const UTF8_RECORD = new RegExp(`^(?:[\\x00-\\x7f]|[\\xc2-\\xf4][\\x80-\\xbf]{1,3}){0,${RECORD_LENGTH}}`);
const LINE_END = / {0,200}(?:\r{0,2}\n|\r)/y;
/** A character takes up to four bytes in UTF-8. */
const WIDEST = 4;
/** The widest record, and the longest line end. */
const LOOK_AHEAD = RECORD_LENGTH * WIDEST + 210;

function lineEndLength(text: string, at: number): number {
  LINE_END.lastIndex = at;
  return LINE_END.test(text) ? LINE_END.lastIndex - at : 0;
}

/** The bytes of the first 80 characters of a line, and their text. */
function firstRecord(line: string): { bytes: number; record: string } {
  const narrow = line.slice(0, RECORD_LENGTH);
  const wide = UTF8_RECORD.exec(line)?.[0] ?? '';
  // Columns are counted in UTF-16 units from here on.
  const record = isValidUtf8(wide) ? decodeText(wide).replace(/[\u{10000}-\u{10ffff}]/gu, '\ufffd') : '';
  if (record.length < RECORD_LENGTH && (record === '' || wide.length < line.length))
    return { bytes: narrow.length, record: isValidUtf8(narrow) ? decodeText(narrow) : decodeWindows1252(narrow) };
  return { bytes: wide.length, record };
}

/** Cuts records of 80 characters, not bytes, whether or not line ends follow them. */
export function splitRecords(start: number, isLatin1: boolean, onRecord: (record: PhysicalRecord) => void): Reader {
  let [rest, base] = ['', start];

  function cut(text: string, keep: number): void {
    const isNarrow = isLatin1 || isAscii(text);
    let [from, lf, cr] = [0, -1, -1];
    while (text.length - from > keep) {
      if (codeAt(text, from) === 0xef && text.startsWith(BOM, from)) from += BOM.length;
      if (lf < from) lf = indexOrEnd(text, '\n', from);
      if (cr < from) cr = indexOrEnd(text, '\r', from);
      const lineEnd = Math.min(lf, cr, from + RECORD_LENGTH * WIDEST + 1);
      let bytes = Math.min(lineEnd - from, RECORD_LENGTH);
      let record = text.slice(from, from + bytes);
      if (!isNarrow && !isAscii(record)) ({ bytes, record } = firstRecord(text.slice(from, lineEnd)));
      const ending = lineEndLength(text, from + bytes);
      const offset = base + from;
      from += bytes + ending;
      if (record.length < RECORD_LENGTH) record = record.padEnd(RECORD_LENGTH);
      onRecord({ text: record, offset, end: base + from, isEmpty: bytes === 0, hasLineEnd: ending > 0 });
    }
    base += from;
    rest = text.slice(from);
  }

  return { write: (text) => cut([rest, text].join(''), LOOK_AHEAD), end: () => cut(rest, 0) };
}
