// Whether a file has a layout, told from its first bytes.
import { ebcdicPage } from '../kit/ebcdic.ts';
import { quote, Unreadable } from '../kit/issues.ts';
import { translatorOf } from './code-pages.ts';
import { cutterOf } from './fields.ts';
import { splitDescribed, VARIANTS } from './framing/descriptor-words.ts';
import { openFraming } from './framing/index.ts';
import { tagMatcher } from './records.ts';
import { findColumns } from './table.ts';
import { type Fit, hasPacked, type Layout, type Row } from './types.ts';

export const SEPARATORS = [',', ';', '\t', '|'];
/** A header stands within so many rows of the top. */
export const HEAD_ROWS = 200;

export interface Head {
  /** As Latin-1, after any byte-order mark and blank lines unless the layout is binary. */
  bytes: string;
  isWhole: boolean;
}

/** The higher `rank`, the more of the file speaks for the layout. */
export type Trial =
  | { fit: Fit; rank: number; objection?: undefined; lacking?: undefined }
  /** `lacking` is how many of a table's columns were not found. */
  | { fit?: undefined; objection: string; lacking?: number };

export function firstRows(layout: Layout, fit: Fit, { bytes, isWhole }: Head): Row[] {
  const rows: Row[] = [];
  const framing = openFraming(layout, fit, 0, 0, (row) => void (rows.length < HEAD_ROWS && rows.push(row)));
  try {
    framing.write(bytes);
    if (isWhole) framing.end();
  } catch (fault) {
    // The reader will say what is wrong.
    if (!(fault instanceof Unreadable)) throw fault;
  }
  return rows;
}

/** `rowsBy` gives the first rows under a separator. */
export function tryTable(
  layout: Layout,
  separators: readonly string[],
  rowsBy: (separator: string) => string[][],
): Trial {
  const [best] = separators
    .flatMap((separator) =>
      rowsBy(separator).map((cells) => {
        const found = findColumns(layout, cells);
        return { separator, width: cells.length, lacking: layout.columns.filter((_, i) => found[i]?.length === 0) };
      }),
    )
    .sort((a, b) => a.lacking.length - b.lacking.length || b.width - a.width);
  if (best?.lacking.length === 0)
    return { fit: { layout: layout.id, separator: best.separator }, rank: 2 + layout.columns.length };
  const { length } = best?.lacking ?? layout.columns;
  const names = (best?.lacking ?? layout.columns).slice(0, 5).map(([name = '']) => quote(name));
  return {
    objection: `no header row has its ${length > 1 ? 'columns' : 'column'} ${names.join(', ')}`,
    lacking: length,
  };
}

/** In EBCDIC a blank is 40 and all letters and digits lie above 7F. Other text has blanks or digits where EBCDIC has controls. */
function isEbcdic(bytes: string): boolean {
  const count = (pattern: RegExp): number => bytes.slice(0, 4096).match(pattern)?.length ?? 0;
  return count(/[\x40\xc1-\xe9\xf0-\xf9]/g) > 3 * count(/[ 0-9]/g) && count(/[\x40\xf0-\xf9]/g) > count(/[ 0-9,;\t]/g);
}

/** The layout's code page. One layout also serves a mainframe's file and the copy that a transfer has converted. */
export function encodingOf(layout: Layout, bytes: string, usual: string | undefined): string | undefined {
  const named = layout.encoding ?? usual;
  if (named === undefined) return isEbcdic(bytes) ? 'ibm037' : undefined;
  return !ebcdicPage(named) || hasPacked(layout) || isEbcdic(bytes) ? named : undefined;
}

export const isBinary = (layout: Layout): boolean => layout.framing === 'rdw' || hasPacked(layout);

function findWords({ bytes, isWhole }: Head): Fit['words'] {
  const reachOf = (words: NonNullable<Fit['words']>): number => {
    let records = 0;
    try {
      const framing = splitDescribed(0, words, 0, () => records++);
      framing.write(bytes);
      if (isWhole) framing.end();
      return records > 0 ? Number.MAX_SAFE_INTEGER : 0;
    } catch {
      // A damaged file still has the variant under which most of it can be read.
      return records;
    }
  };
  return VARIANTS.map((words) => ({ words, reach: reachOf(words) }))
    .filter(({ reach }) => reach > 0)
    .sort((a, b) => b.reach - a.reach)[0]?.words;
}

function framingOfLength(layout: Layout, bytes: string, encoding: string | undefined): Partial<Fit> {
  const { length = 0 } = layout;
  if (isBinary(layout)) {
    const endsLines = (gap: number): boolean =>
      bytes.length >= length + gap &&
      [1, 2, 3, 4, 5, 6].every((n) =>
        /^(?:\r?[\n\x15\x25])?$/.test(bytes.slice(n * (length + gap) - gap, n * (length + gap))),
      );
    // A record could begin with such a byte, but hardly six in a row at the wrong distance.
    return { gap: [2, 1].find(endsLines) ?? 0 };
  }
  const lines = (translatorOf(encoding)?.(bytes) ?? bytes).split(/\r\n?|\n/);
  const first = lines[0]?.length ?? 0;
  if (first >= 2 * length && (first % length === 0 || lines.length < 3)) return { gap: 0 };
  return { isPadded: lines.slice(0, -1).every((line) => line.length >= length || line.trim() === '') };
}

/** For a layout that is no table. `encoding` is that of fixed-width records. */
export function tryRecords(layout: Layout, head: Head, encoding: string | undefined): Trial {
  const words = layout.framing === 'rdw' ? findWords(head) : undefined;
  if (layout.framing === 'rdw' && !words) return { objection: 'it does not begin with a record descriptor word' };
  const fit: Fit = {
    layout: layout.id,
    encoding,
    isBinary: isBinary(layout) || undefined,
    separator: layout.separator,
    words,
    ...(layout.framing === 'length' && framingOfLength(layout, head.bytes, encoding)),
  };
  const start = translatorOf(encoding)?.(head.bytes) ?? head.bytes;
  const [first = { offset: 0, end: 0, text: start, isDecoded: false }] = firstRows(layout, fit, head);
  const unmet = layout.sniff.find(({ at, text }) => cutterOf(at, fit)(first).trim() !== text.trim());
  if (unmet)
    return { objection: `its first record does not have ${quote(unmet.text)} at position ${unmet.at.from + 1}` };
  const isLikely = layout.tag
    ? tagMatcher(layout)(first) >= 0
    : first.text.length === layout.length && (fit.gap === undefined || head.bytes.length % layout.length === 0);
  return { fit, rank: layout.sniff.length > 0 ? 2 + layout.sniff.length : Number(isLikely) };
}
