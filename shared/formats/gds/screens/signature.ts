import type { Signature } from '../../kit/format.ts';
import { decodeText } from '../../kit/text.ts';
import { acknowledgements, couponStatus } from './coupon-status.ts';
import { documentLog } from './document-log.ts';
import { eTicket } from './e-ticket.ts';
import { amadeusHistory, worldspanHistory } from './histories.ts';
import { queryReport } from './query-report.ts';
import { refundRecord } from './refund-record.ts';
import { type Screen, squeeze } from './screen.ts';

export const SCREENS = [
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
export const PREAMBLE =
  /^\s*(?:>.{0,60}|(?:TWD|twd|TJQ|tjq|TRF|trf|RH|DD|ETR|\*ETA)\S{0,40}|[-=]+|COUPON STATUS DISPLAY|REVALIDATION|CURRENTLY VIEWING \d+ OF \d+|CONFIRMED EXCHANGE REVERSAL)\s*$/;
/** A terminal is 80 columns wide. Patterns see no more than this, whatever a line holds. */
export const WIDEST_LINE = 400;
export const PROOF_LINES = 12;

export const tokens = (bytes: string): string => squeeze(decodeText(bytes.slice(0, WIDEST_LINE)));

/** Most lines begin no screen, which one pattern tells sooner than all in turn. */
const ANY_START = new RegExp(
  SCREENS.flatMap(({ start, heading }) => (heading ? [start.source, heading.source] : start.source)).join('|'),
);

export const screenAt = (text: string): Screen | undefined =>
  ANY_START.test(text) ? SCREENS.find(({ start, heading }) => start.test(text) || heading?.test(text)) : undefined;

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

export const signature: Signature = {
  id: 'gds-screen',
  title: 'Saved GDS screen',
  sniff,
};
