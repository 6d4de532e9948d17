import type { Reader } from '../../kit/format.ts';
import { Unreadable } from '../../kit/issues.ts';
import { isAscii } from '../../kit/text.ts';
import { decoderOf, translatorOf } from '../code-pages.ts';
import type { Fit, Layout, Row } from '../types.ts';
import { splitDescribed } from './descriptor-words.ts';
import { splitRows } from './separated.ts';

type OnRecord = (bytes: string, offset: number, end: number, blockLeft?: number) => void;

/** Records of one length, without line ends or with `gap` bytes for one. Text may have a line end between any two. */
function splitBlocks(offset: number, length: number, { gap = 0, isBinary }: Fit, onRecord: OnRecord): Reader {
  let [rest, base] = ['', offset];
  function cut(bytes: string, needed: number): void {
    let from = 0;
    for (;;) {
      while (!isBinary && (bytes[from] === '\n' || bytes[from] === '\r')) from++;
      if (from + needed > bytes.length) break;
      const next = Math.min(bytes.length, from + length + gap);
      if (gap > 0 && /[^\n\r\x15\x25]/.test(bytes.slice(from + length, next)))
        throw new Unreadable('unreadable-syntax', `Expected a line end after ${length} bytes, found other data`, {
          offset: base + from,
        });
      onRecord(bytes.slice(from, from + length), base + from, base + next);
      from = next;
    }
    [rest, base] = [bytes.slice(from), base + from];
  }
  return {
    write: (text) => cut(rest === '' ? text : [rest, text].join(''), length + gap),
    end() {
      cut(rest, length);
      if ((isBinary ? /[^\r\n\x1a]/ : /[^\s\0\x1a]/).test(rest))
        throw new Unreadable(
          'cut-off-record',
          `Expected a record of ${length} bytes, found ${rest.length} and the end of the file`,
          { offset: base },
        );
    },
  };
}

/** Cuts a file into rows, as its layout says. */
export function openFraming(
  layout: Layout,
  fit: Fit,
  offset: number,
  blockLeft: number,
  onRow: (row: Row) => void,
): Reader {
  if (fit.separator) return splitRows(offset, fit.separator, onRow);
  const [translate, decode] = [translatorOf(fit.encoding), decoderOf(fit.encoding)];
  const { length = 0, countsCharacters } = layout;

  const onRecord: OnRecord = (bytes, start, end, left) => {
    const text = fit.isBinary && translate ? translate(bytes) : bytes;
    onRow({ offset: start, end, text, raw: bytes, isDecoded: Boolean(translate) || isAscii(bytes), blockLeft: left });
  };

  /** A line that is too long in bytes and just right in characters leaves no doubt about what its positions count. */
  function onLine(row: Row): void {
    const mayCount = !row.isDecoded && (countsCharacters || (length > 0 && row.text.length > length));
    const text = mayCount ? decode(row.text) : undefined;
    onRow(text !== undefined && (countsCharacters || text.length === length) ? { ...row, text, isDecoded: true } : row);
  }

  if (fit.words) return splitDescribed(offset, fit.words, blockLeft, onRecord);
  const inner =
    fit.gap === undefined
      ? splitRows(offset, undefined, onLine, Boolean(translate))
      : splitBlocks(offset, length, fit, onRecord);
  return translate && !fit.isBinary ? { write: (bytes) => inner.write(translate(bytes)), end: inner.end } : inner;
}
