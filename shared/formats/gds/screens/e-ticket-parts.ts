// Agents save whole terminal logs, so a ticket display must be told from the output that follows it.
import { maskPaymentText, maskText } from '../../kit/cards.ts';
import { asShown, type ScreenLine, squeeze } from './screen.ts';

export const E_TICKET = 'amadeus-e-ticket';

export interface Display {
  /** The heading, the passenger and the coupons. */
  head: ScreenLine[];
  /** From the fare to the total. */
  amounts: ScreenLine[];
  /** The text of the first `/FC`, `FE`, `FO`, `FP` and `FT` line, with the lines on which it goes on. */
  elements: Map<string, string>;
  /** Whatever the terminal showed after the ticket. */
  later: ScreenLine[];
}

const ELEMENT = /^(\/FC|F[EOPT])(?: |$)/;
const NOTICE = /^(?:NON-?(?:ENDORSABLE|REFUNDABLE|EXCHANGEABLE)|FOR TAX\/FEE DETAILS|SAC-)/;
const WIDTH = 64;
const MOST_LINES = 4;

/** Joins an element's lines, which are cut in mid-word. Gives its text and the number of its lines. */
function elementAt(lines: readonly ScreenLine[], first: number, tag: string): [text: string, count: number] {
  const indent = asShown(lines[first] as ScreenLine).search(/\S/);
  let text = '';
  let count = 0;
  for (let goesOn = true; goesOn; ) {
    const shown = asShown(lines[first + count] as ScreenLine);
    const piece = shown.slice(Math.min(indent, shown.search(/\S/)), indent + 400);
    const cut = piece.length > WIDTH ? piece.trimEnd() : piece;
    // A blank in the last column is lost when the screen is saved.
    text += cut.length === WIDTH - 1 ? `${cut} ` : cut;
    const next = lines[first + ++count]?.text;
    // Some displays break the fare calculation earlier.
    const isFull = cut.trimEnd().length >= WIDTH - 1 || (tag === '/FC' && (cut.length >= 50 || !text.includes('END')));
    goesOn =
      isFull &&
      count <= MOST_LINES &&
      next !== undefined &&
      !ELEMENT.test(next) &&
      !NOTICE.test(next) &&
      next[0] !== '>';
  }
  const value = squeeze(text).slice(tag.length + 1);
  // A card that the cut ran through is whole again.
  return [count === 1 ? value : tag === 'FP' ? maskPaymentText(value) : maskText(value), count];
}

/** The amounts end at `/FC`. On a display that has none, they end with the total and any `ADD COLL`. */
function endOfAmounts(lines: readonly ScreenLine[], first: number): number {
  let afterTotal: number | undefined;
  for (let i = first; i < lines.length; i++) {
    const { text } = lines[i] as ScreenLine;
    if (ELEMENT.test(text)) return i;
    if (text[0] === '>' || NOTICE.test(text)) return afterTotal ?? i;
    if ((afterTotal === undefined && text.startsWith('TOTAL ')) || (afterTotal === i && text.startsWith('ADD COLL')))
      afterTotal = i + 1;
  }
  return afterTotal ?? lines.length;
}

export function partsOf(lines: readonly ScreenLine[]): Display {
  const found = lines.findIndex(({ text }) => /^(?:FARE|EQUIV|TAX|TOTAL|TOTALTAX) /.test(text));
  const first = found < 0 ? lines.length : found;
  const end = endOfAmounts(lines, first);
  const elements = new Map<string, string>();
  let next = end;
  while (next < lines.length) {
    const { text } = lines[next] as ScreenLine;
    const tag = ELEMENT.exec(text)?.[1];
    // Every ticket has a payment, so text before it is still the ticket's.
    if (!tag && !NOTICE.test(text) && (text[0] === '>' || elements.has('FP') || elements.size === 0)) break;
    const [value, count] = tag ? elementAt(lines, next, tag) : ['', 1];
    if (tag && !elements.has(tag)) elements.set(tag, value);
    next += count;
  }
  return { head: lines.slice(0, first), amounts: lines.slice(first, end), elements, later: lines.slice(next) };
}
