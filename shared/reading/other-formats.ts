// Readers pass over a little stray text with a warning. That text must never be the transactions of another format.
import type { Issue } from '../../events/event.ts';
import type { FormatId } from '../../events/names.ts';
import type { Format } from '../formats/kit/format.ts';
import { error } from '../formats/kit/issues.ts';
import { LIMITS } from '../formats/kit/limits.ts';
import { FORMATS } from '../formats/registry.ts';
import type { Content, Scan } from './scan.ts';
import { slices } from './source.ts';

/** How the formats begin. This only finds the places that are worth a sniff. */
const OPENING =
  /(?<![A-Za-z\d])(?:UN[ABH][^\w\s]|ISA[^\w\s]|(?:GS|ST)[*|^]|[BC]FH0{7}1|1\d{6}[A-Z\d ]{4}2\d\d[A-Z ]{4}|AIR-BLK|T51[GV]|AA\d\d[A-Z]{3}\d{4}M0|DAKO[ \r\n]|RTC \d\d\/|(?:PNL|ADL|CAM|F[MN]A|F[A-Z]{2}\/\d\d?)[\r\n]|(?:TKT|EMD)-\d)/g;
/** A file that was joined to another begins after a line end, a teletype signal, a segment terminator or padding. */
const BEFORE_OPENING = /[\x00-\x20'~\xbf]|^$/;
const SNIFFED = 4096;

interface Found {
  format: Format;
  at: number;
}

function firstOpening(text: string, to: number, formats: readonly Format[]): Found | undefined {
  for (const { index } of text.matchAll(OPENING)) {
    if (index >= to) break;
    if (!BEFORE_OPENING.test(text.charAt(index - 1))) continue;
    const head = text.slice(index, index + SNIFFED);
    // The sniff of an EDI format looks further down too, where this loop will come by itself.
    const format = formats.find((each) => each.sniff(head) && (!isEdi(each) || each.sniff(head.slice(0, 120))));
    if (format) return { format, at: index };
  }
  return undefined;
}

const isEdi = ({ id }: Format): boolean => id === 'edifact' || id === 'x12';

/** Whether a file of any format begins somewhere in the text. */
export const holdsTransactions = (text: string): boolean => firstOpening(text, text.length, FORMATS) !== undefined;

async function findOther({ source, start, end }: Content, formats: readonly Format[]): Promise<Found | undefined> {
  let [text, base] = ['', start];
  const search = (to: number): Found | undefined => {
    const found = firstOpening(text, to, formats);
    return found && { ...found, at: base + found.at };
  };
  for await (const chunk of source.read(start, end, { borrows: true })) {
    for (const slice of slices(chunk, 16 * SNIFFED)) {
      text += slice;
      const to = Math.max(0, text.length - SNIFFED);
      const found = search(to);
      if (found) return found;
      // One character stays, to show what stands before an opening. It is blanked if it could begin one itself.
      if (to > 0) [text, base] = [text.slice(to - 1).replace(/^[A-Z\d]/, 'x'), base + to - 1];
    }
  }
  return search(text.length);
}

/** They share one reader of envelopes, which rejects another family's message by itself, in a `partial` file. */
const TELETYPE: readonly FormatId[] = ['cargo-imp', 'type-b-pnl', 'spec2000'];

/** Their records have no closing line or count, so what follows the last one may be taken for a part of it. */
const OPEN_ENDED: readonly FormatId[] = [...TELETYPE, 'galileo-mir', 'sabre-iur', 'gds-screen'];

/** What readers say of text that they could not place. */
const UNPLACED: readonly Issue['code'][] = [
  'unexpected-record',
  'unknown-record',
  'unknown-format',
  'malformed-tag',
  'record-length',
  'missing-header',
  'missing-trailer',
];

/** Quarantines a file that also holds another format. Where the reader has placed every byte, nothing is read again. */
export async function refuseMixed<T extends Scan>(scanned: T, content: Content & { format: Format }): Promise<T> {
  const { format } = content;
  const { status, issues, issueCount } = scanned;
  const isInDoubt =
    OPEN_ENDED.includes(format.id) || issueCount > issues.length || issues.some(({ code }) => UNPLACED.includes(code));
  if (status === 'quarantined' || !isInDoubt) return scanned;
  const isRelative = ({ id }: Format): boolean =>
    status === 'partial' && TELETYPE.includes(id) && TELETYPE.includes(format.id);
  const other = await findOther(
    content,
    FORMATS.filter((each) => each !== format && !isRelative(each)),
  );
  if (!other) return scanned;
  const message = `Expected only ${format.title} in this file, found ${other.format.title} too. Send each format in a file of its own`;
  return {
    ...scanned,
    status: 'quarantined',
    transactions: 0,
    rejected: scanned.transactions + scanned.rejected,
    totals: [],
    parts: [],
    issues: [error('unreadable-syntax', message, { offset: other.at }), ...issues].slice(0, LIMITS.issues),
    issueCount: issueCount + 1,
  };
}
