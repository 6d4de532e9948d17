import { mayHoldSecret } from '../../kit/cards.ts';
import type { Format } from '../../kit/format.ts';
import { error } from '../../kit/issues.ts';
import { decodeText } from '../../kit/text.ts';
import { cardsIn, masksFor, maskTyped, type Typed } from '../common/masks.ts';
import { at, type GdsState, type Line, openRecords, type RawRecord, type Reading } from '../common/reader.ts';
import { documentLog } from './document-log.ts';
import { eTicket } from './e-ticket.ts';
import { worldspanHistory } from './histories.ts';
import { endsBefore, type Screen, type ScreenLine, squeeze } from './screen.ts';
import { PREAMBLE, PROOF_LINES, SCREENS, screenAt, signature, tokens, WIDEST_LINE } from './signature.ts';

const PAYMENT = /\bFO?P\d?\b/;
/** A report has a line for each document, and one of the greatest size has fewer than these. */
const MOST_LINES = 250_000;

function tokensOf(line: Line): string {
  line.text ??= tokens(line.bytes);
  return line.text;
}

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

/** Terminal screens of Amadeus and Worldspan, saved as text. */
export const screens: Format<GdsState> = {
  ...signature,
  revision: 2,
  open: openRecords({ name: 'screen', starts, padding: PREAMBLE, mostLines: MOST_LINES, read }),
  describe: (tag, field) => (field === undefined ? SCREENS.find(({ id }) => id === tag)?.title : undefined),
};
