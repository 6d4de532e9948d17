// RFC 4180, as people write it. A reader must know each row's bytes and go on from any of them, and must not depend on
// where its input is cut. The tests hold this to csv-parse.
import type { Reader } from '../../kit/format.ts';
import { Unreadable } from '../../kit/issues.ts';
import { BOM, codeAt, indexOrEnd, isAscii } from '../../kit/text.ts';
import { LAYOUT_LIMITS, type Row } from '../types.ts';

export const tooLong = (offset: number, hint = ''): Unreadable =>
  new Unreadable('limit-exceeded', `A record is longer than the limit of ${LAYOUT_LIMITS.recordBytes} bytes${hint}`, {
    offset,
  });

/** A row that holds a quote. It ends with the text if a quote is not closed. */
function quotedRow(
  text: string,
  from: number,
  separator: string,
): { cells: string[]; end: number; isMisquoted: boolean } {
  const cells: string[] = [];
  let [at, isMisquoted] = [from, false];
  for (; ; at++) {
    let [start, quoted]: [number, string | undefined] = [at, undefined];
    while (text[start] === ' ' && separator !== ' ') start++;
    // A spreadsheet is told by ="0123" to keep a leading zero.
    if (text[start] === '=' && text[start + 1] === '"') start++;
    if (text[start] === '"') {
      let close = indexOrEnd(text, '"', start + 1);
      while (text[close + 1] === '"') close = indexOrEnd(text, '"', close + 2);
      if (close === text.length) return { cells, end: close, isMisquoted: true };
      quoted = text.slice(start + 1, close).replaceAll('""', '"');
      at = close + 1;
    }
    start = at;
    while (at < text.length && text[at] !== separator && text[at] !== '\n' && text[at] !== '\r') at++;
    if (quoted !== undefined && at > start && text.slice(start, at).trim() !== '') isMisquoted = true;
    cells.push(quoted ?? text.slice(start, at));
    if (text[at] !== separator) return { cells, end: at, isMisquoted };
  }
}

/** Quicker than `split`, which leaves the engine for every line. */
function cellsOf(line: string, separator: string, usual: number): string[] {
  const cells = new Array<string>(usual);
  let count = 0;
  for (let from = 0, end = 0; end < line.length; from = end + 1) {
    end = indexOrEnd(line, separator, from);
    cells[count++] = line.slice(from, end);
  }
  if (count < usual) cells.length = count;
  return cells;
}

/** Without a separator it cuts plain lines. `isTranslated` says that the text is characters, one for each byte. */
export function splitRows(
  offset: number,
  separator: string | undefined,
  onRow: (row: Row) => void,
  isTranslated = false,
): Reader {
  let [rest, base] = ['', offset];
  /** A row most often has as many cells as the one before, and a list that need not grow is quicker to fill. */
  let width = 0;

  function cut(text: string, isLast: boolean): void {
    const isDecoded = isTranslated || isAscii(text);
    let from = 0;
    let lf = -1;
    let cr = -1;
    let quote = separator ? -1 : text.length;
    while (from < text.length) {
      if (lf < from) lf = indexOrEnd(text, '\n', from);
      if (cr < from) cr = indexOrEnd(text, '\r', from);
      if (quote < from) quote = indexOrEnd(text, '"', from);
      const start = !isDecoded && text.startsWith(BOM, from) ? from + BOM.length : from;
      const quoted = separator && quote < Math.min(lf, cr) ? quotedRow(text, start, separator) : undefined;
      const end = quoted ? quoted.end : Math.min(lf, cr);
      if (end - from > LAYOUT_LIMITS.recordBytes)
        throw tooLong(base + from, separator && '. A quote may lack its partner');
      // A CR at the very end may be half of a CRLF.
      const isCr = end < text.length && codeAt(text, end) === 0x0d;
      if (!isLast && end >= text.length - (isCr ? 1 : 0)) break;
      const next = Math.min(
        text.length,
        end + (isCr && end + 1 < text.length && codeAt(text, end + 1) === 0x0a ? 2 : 1),
      );
      const line = text.slice(start, end);
      const cells = quoted ? quoted.cells : separator ? cellsOf(line, separator, width) : undefined;
      width = cells?.length ?? 0;
      onRow({
        offset: base + from,
        end: base + next,
        text: line,
        cells,
        isDecoded,
        isUnended: end === text.length,
        isMisquoted: quoted?.isMisquoted,
      });
      from = next;
    }
    base += from;
    rest = text.slice(from);
  }

  return { write: (text) => cut(rest === '' ? text : [rest, text].join(''), false), end: () => cut(rest, true) };
}
