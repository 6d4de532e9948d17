// Readers pass over a little stray text with a warning. That text must never be the transactions of another format.
import type { Issue } from '../../events/event.ts';
import type { FormatId } from '../../events/names.ts';
import type { Format, Signature } from '../formats/kit/format.ts';
import { error } from '../formats/kit/issues.ts';
import { LIMITS } from '../formats/kit/limits.ts';
import { SIGNATURES } from '../formats/signatures.ts';
import type { Content, Scan } from './scan.ts';
import { readBytes, slices } from './source.ts';

/** How the formats begin. This only finds the places that are worth a sniff. */
const OPENINGS: Partial<Record<FormatId, RegExp>> = {
  edifact: /UN[ABH][^\w\s]/,
  x12: /ISA[^\w\s]|GS[*|^]|ST[*|^]/,
  'iata-hot': /BFH0{7}1/,
  'iata-csi': /CFH0{7}1/,
  'iata-ret': /1\d{6}[A-Z\d ]{4}2\d\d[A-Z ]{4}/,
  'amadeus-air': /AIR-BLK/,
  'galileo-mir': /T51[GV]/,
  'sabre-iur': /AA\d\d[A-Z]{3}\d{4}M0/,
  'gds-screen': /TKT-\d|EMD-\d/,
  'cargo-imp': /F[MN]A[\r\n]|F[A-Z]{2}\/\d\d?[\r\n]/,
  'type-b-pnl': /PNL[\r\n]|ADL[\r\n]/,
  dakosy: /DAKO[ \r\n]/,
  spec2000: /RTC \d\d\/|CAM[\r\n]/,
};
/** A file that was joined to another begins after a line end, a teletype signal, a segment terminator or padding. */
const BEFORE_OPENING = /[\x00-\x20'~\xbf]|^$/;
const SNIFFED = 4096;
/** The sniff of an EDI format looks further down too, where the search comes by itself. */
const SNIFFED_OF_EDI = 200;

/** gzip, zip, PGP, or a MIME part whose text has been encoded. */
const PACKED =
  /\x1f\x8b\x08|PK\x03\x04|-----BEGIN PGP MESSAGE|^Content-Transfer-Encoding:\s*(?:base64|quoted-printable)/im;
const PACKED_WITHIN = 16 * 1024;

interface Found {
  title: string;
  at: number;
}

/** Gives a function that finds where one of the formats begins in a text, before `to`. */
function finderOf(formats: readonly Signature[]): (text: string, to: number) => Found | undefined {
  const known = formats.flatMap((format) => {
    const source = OPENINGS[format.id]?.source;
    return source ? [{ format, source, start: new RegExp(`^(?:${source})`) }] : [];
  });
  const any = new RegExp(known.map(({ source }) => source).join('|'), 'g');
  return (text, to) => {
    for (const { index, 0: opening } of text.matchAll(any)) {
      if (index >= to) break;
      const format =
        BEFORE_OPENING.test(text.charAt(index - 1)) && known.find(({ start }) => start.test(opening))?.format;
      if (!format) continue;
      const length = format.id === 'edifact' || format.id === 'x12' ? SNIFFED_OF_EDI : SNIFFED;
      if (format.sniff(text.slice(index, index + length))) return { title: format.title, at: index };
    }
    return undefined;
  };
}

/** Whether a file of any format begins somewhere in the text. */
export const holdsTransactions = (text: string): boolean => finderOf(SIGNATURES)(text, text.length) !== undefined;

async function findOther({ source, start, end }: Content, formats: readonly Signature[]): Promise<Found | undefined> {
  const find = finderOf(formats);
  let [text, base] = ['', start];
  const search = (to: number): Found | undefined => {
    const found = find(text, to);
    return found && { ...found, at: base + found.at };
  };
  for await (const chunk of source.read(start, end, { borrows: true })) {
    for (const slice of slices(chunk, 16 * SNIFFED)) {
      text += slice;
      const to = Math.max(0, text.length - SNIFFED);
      const found = search(to);
      if (found) return found;
      // One character stays, to show what stands before an opening. It is replaced if it could begin one itself.
      if (to > 0) [text, base] = [text.slice(to - 1, to).replace(/[A-Z\d]/, 'x') + text.slice(to), base + to - 1];
    }
  }
  return search(text.length);
}

/** A message may carry packed data of its own, so this looks only near the text that a reader has passed over. */
async function findPacked({ source }: Content, issues: readonly Issue[]): Promise<Found | undefined> {
  const offsets = issues.flatMap(({ code, location }) =>
    code === 'unexpected-record' && location ? location.offset : [],
  );
  let seen = 0;
  for (const offset of offsets.sort((a, b) => a - b)) {
    if (offset + PACKED_WITHIN / 2 <= seen) continue;
    // A reader takes the first byte of gzip for padding.
    const from = Math.max(0, offset - 1);
    seen = offset + PACKED_WITHIN;
    const at = (await readBytes(source, from, seen)).toString('latin1').search(PACKED);
    if (at >= 0) return { title: 'a packed file', at: from + at };
  }
  return undefined;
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
  // A user's layout says itself what its records may hold.
  if (status === 'quarantined' || !isInDoubt || format.id === 'layout') return scanned;
  const isRelative = ({ id }: Signature): boolean =>
    status === 'partial' && TELETYPE.includes(id) && TELETYPE.includes(format.id);
  const others = SIGNATURES.filter((each) => each.id !== format.id && !isRelative(each));
  const other = (await findOther(content, others)) ?? (await findPacked(content, issues));
  if (!other) return scanned;
  const message = `Expected only ${format.title} in this file, found ${other.title} too. Send each as a file of its own`;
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
