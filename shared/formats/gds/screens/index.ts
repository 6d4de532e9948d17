import { mayHoldSecret } from '../../kit/cards.ts';
import type { Format } from '../../kit/format.ts';
import { error } from '../../kit/issues.ts';
import { decodeText } from '../../kit/text.ts';
import { cardsIn, masksFor, maskTyped, type Typed } from '../common/masks.ts';
import { at, type GdsState, type Line, openRecords, type RawRecord, type Reading } from '../common/reader.ts';
import { acknowledgements, couponStatus } from './coupon-status.ts';
import { documentLog } from './document-log.ts';
import { eTicket } from './e-ticket.ts';
import { amadeusHistory, worldspanHistory } from './histories.ts';
import { queryReport } from './query-report.ts';
import { refundRecord } from './refund-record.ts';
import { endsBefore, type Screen, type ScreenLine, squeeze } from './screen.ts';

const SCREENS = [
  eTicket,
  queryReport,
  refundRecord,
  amadeusHistory,
  documentLog,
  couponStatus,
  acknowledgements,
  worldspanHistory,
];

/** What a terminal shows above a screen: the entry that was typed, a title, a rule. */
const PREAMBLE =
  /^\s*(?:>.{0,60}|(?:TWD|twd|TJQ|tjq|TRF|trf|RH|DD|ETR|\*ETA)\S{0,40}|[-=]+|COUPON STATUS DISPLAY|REVALIDATION|CURRENTLY VIEWING \d+ OF \d+|CONFIRMED EXCHANGE REVERSAL)\s*$/;
const PAYMENT = /\bFO?P\d?\b/;
/** A terminal is 80 columns wide. Patterns see no more than this, whatever a line holds. */
const WIDEST_LINE = 400;
/** A report has a line for each document, and one of the greatest size has fewer than these. */
const MOST_LINES = 250_000;
const PROOF_LINES = 12;

const tokens = (bytes: string): string => squeeze(decodeText(bytes.slice(0, WIDEST_LINE)));

function tokensOf(line: Line): string {
  line.text ??= tokens(line.bytes);
  return line.text;
}

/** Most lines begin no screen, which one pattern tells sooner than all in turn. */
const ANY_START = new RegExp(
  SCREENS.flatMap(({ start, heading }) => (heading ? [start.source, heading.source] : start.source)).join('|'),
);

const screenAt = (text: string): Screen | undefined =>
  ANY_START.test(text) ? SCREENS.find(({ start, heading }) => start.test(text) || heading?.test(text)) : undefined;

function starts(line: Line, open: readonly Line[]): boolean {
  const text = tokensOf(line);
  const screen = screenAt(text);
  if (!screen || !open[0] || screen.start.test(text)) return screen !== undefined;
  // Lines of other screens may begin like a history code.
  if (screen === worldspanHistory) return false;
  // A heading goes on with the headings just before it. Column headings further down begin a page of the same report.
  const isSame = screenAt(tokensOf(open[0])) === screen;
  return (
    !isSame ||
    (screen === documentLog && open.length > 1 && open.slice(-PROOF_LINES).some(({ bytes }) => /\d{12}/.test(bytes)))
  );
}

const TYPED = /^[ \d/]{0,12}(?:[A-Z]{2}\/)?(FO?P|FE|R[MCI][A-Z]?|OSI|SSR)\d?\b(?: REMARKS)?/;

function typedOf(bytes: string): Typed | undefined {
  const [start, tag] = TYPED.exec(bytes) ?? [];
  return start && tag ? { tag, from: start.length, isPayment: PAYMENT.test(tag) } : undefined;
}

function maskLines(lines: readonly Line[]): ScreenLine[] {
  const masks = masksFor(() => cardsIn(lines.map(({ bytes }) => bytes).filter((bytes) => PAYMENT.test(bytes))));
  const shown: ScreenLine[] = [];
  for (const line of maskTyped(lines, typedOf)) {
    const { bytes } = line;
    if (bytes.trim() === '') continue;
    let text = tokensOf(line);
    let masked: string | undefined;
    if (bytes.length > WIDEST_LINE || mayHoldSecret(bytes)) {
      masked = (PAYMENT.test(bytes) ? masks.payment : masks.text).unparsed(decodeText(bytes));
      if (masked !== bytes) text = squeeze(masked.slice(0, WIDEST_LINE));
    }
    shown.push({ line, text, masked, source: undefined });
  }
  return shown;
}

function read({ lines }: RawRecord, needsCheck: boolean): Reading {
  const screen = screenAt(tokensOf(lines[0])) as Screen;
  const shown = maskLines(lines) as [ScreenLine, ...ScreenLine[]];
  const reading = screen.read(shown);
  // A figure that is wrong on the file's last, unfinished line has most likely lost its last digits.
  const last = lines.at(-1) ?? lines[0];
  const faults = last.isUnfinished ? [...reading.issues, ...(reading.drafts.at(-1)?.issues ?? [])] : [];
  if (faults.some(({ severity, location }) => severity === 'error' && location?.record === last.number))
    return endsBefore(shown, 'a whole last line');
  if (!needsCheck) return reading;
  // A screen whose first line is lost would otherwise vanish into the one before it.
  const second = shown.filter(({ text }) => eTicket.proof.test(text))[screen === eTicket ? 1 : 0];
  if (second)
    reading.issues.push(
      error(
        'unexpected-record',
        'Expected a TKT line before the ticket details, found none',
        at(second.line, screen.id),
      ),
    );
  return reading;
}

/** The first line after any preamble must begin a screen, and one of the next must prove it. */
function sniff(head: string): boolean {
  const lines = head
    .split(/[\r\n\f]+/, 40)
    .map(tokens)
    .filter(Boolean);
  const first = lines.findIndex((text) => screenAt(text) || !PREAMBLE.test(text));
  const screen = screenAt(lines[first] ?? '');
  const rest = lines.slice(first + 1, first + PROOF_LINES);
  if (screen !== worldspanHistory) return rest.some((text) => screen?.proof.test(text));
  const all = lines.slice(first, first + PROOF_LINES);
  return (
    all.some((text) => screen.proof.test(text)) &&
    all.filter((text) => screenAt(text) === screen).length > 1 &&
    !/[a-z]{3}/.test(all.join())
  );
}

/** Terminal screens of Amadeus and Worldspan, saved as text. */
export const screens: Format<GdsState> = {
  id: 'gds-screen',
  title: 'Saved GDS screen',
  revision: 2,
  sniff,
  open: openRecords({ name: 'screen', starts, padding: PREAMBLE, mostLines: MOST_LINES, read }),
  describe: (tag, field) => (field === undefined ? SCREENS.find(({ id }) => id === tag)?.title : undefined),
};
