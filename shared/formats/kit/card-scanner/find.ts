import { passesLuhn } from '../check-digits.ts';
import { areOtherNumbers, DATE, isOtherNumber, MONTH } from './look-alikes.ts';
import { endOfGroup, gapBefore, isEdge, passesLuhnAt, placeOf, prefixAt, type Run, written } from './runs.ts';
import { isCardNumber, isCommon, isUatp, lengthsOf } from './schemes.ts';

// One number in ten passes the Luhn check. So a stretch of digits with a scheme's range, length and check digit is a
// card only if it also stands as one, and how much that takes depends on the text around it.

/**
 * - `reference`: a field that holds one identifier. A card must begin it.
 * - `unparsed`: columns or fields that are not told apart. A card may touch other digits, but has its printed groups.
 * - `text`: what a person typed. A card may also be in any other groups.
 * - `payment`: such text about a payment. A long number is a card even with a wrong check digit.
 */
export type Context = 'reference' | 'unparsed' | 'text' | 'payment';

/** In digits of the run. The digits from `to` up to `end` are an expiry or a code that is run on. */
export interface Found {
  from: number;
  to: number;
  end: number;
}

/** What follows `CCVI` is a card, whatever its digits. */
const CARD_MARK = /(?<=(?:^|[^A-Z]|FP)CC ?(?!EX)[A-Z]{2}[ /:\n]?)/y;
/** These also stand for airlines and for cash, so a ticket number may follow. */
const CARD_HINT =
  /(?<=(?:^|[^A-Z\d]|FP)(?:VI|CA|MC|IK|AX|DC|DS|TP|JC|CC|VISA|AMEX|UATP|[A-Z]{0,6}CARD(?: (?:NO|NR|NUMBER))?)[ /:*#._\n-]{0,3})/iy;
const RUN_ON = new RegExp(`^(?:${MONTH}(?:20)?\\d\\d(?:\\d{3,4})?|${DATE}(?:\\d{4}|\\d{6})?)$`);
const EXPIRY = new RegExp(`^\\D*${MONTH}\\D{0,3}(?:20)?\\d\\d(?!\\d)`);

type Label = 'mark' | 'hint' | undefined;

const textBefore = (run: Run, i: number): string => run.text.slice(Math.max(0, placeOf(run, i) - 16), placeOf(run, i));

function labelOf(run: Run): Label {
  CARD_MARK.lastIndex = CARD_HINT.lastIndex = placeOf(run, 0);
  return CARD_MARK.test(run.text) ? 'mark' : CARD_HINT.test(run.text) ? 'hint' : undefined;
}

const breaksAt = (...places: number[]): number => places.reduce((bits, place) => bits | (1 << place), 0);
const PRINTED = [breaksAt(4, 8, 12, 16), breaksAt(4, 10), breaksAt(4, 9)];
const FIRST_BREAKS = breaksAt(4, 8);

/** `whole` has no separator but line ends, which may fall anywhere. */
function groupingOf(run: Run, from: number, to: number): 'whole' | 'halves' | 'printed' | 'other' {
  let [breaks, cuts] = [0, 0];
  for (let i = from + 1; i < to; i++) {
    if (!isEdge(run, i)) continue;
    if (gapBefore(run, i).includes('\n')) cuts |= 1 << (i - from);
    else breaks |= 1 << (i - from);
  }
  if (breaks === 0) return 'whole';
  const pattern = PRINTED.find((places) => (breaks & ~places) === 0);
  if (!pattern || ((breaks | cuts) & FIRST_BREAKS) === 0) return 'other';
  const used = (breaks | cuts) & pattern;
  return (used & (used - 1)) === 0 ? 'halves' : 'printed';
}

/** In groups of the writer's own, a card must be set off from the digits beside it. */
function standsApart(run: Run, from: number, to: number): boolean {
  const number = written(run, from, to);
  const isOff = (gap: string): boolean => gap === '' || gap.includes('\n') || !number.split(/\d+/).includes(gap);
  const end = placeOf(run, to - 1) + 1;
  return (
    isOff(gapBefore(run, from)) &&
    (isOff(gapBefore(run, to)) || EXPIRY.test(run.text.slice(end, end + 14))) &&
    !areOtherNumbers(number + (/^[.,]\d\d(?!\d)/.exec(run.text.slice(end, end + 4))?.[0] ?? ''), textBefore(run, from))
  );
}

/** The digits that are run on after `to`, as far as an expiry and a code can reach. */
const digitsAfter = (run: Run, to: number): string =>
  /^\d*/.exec(run.text.slice(placeOf(run, to), placeOf(run, to) + 15))?.[0] ?? '';

/** Judges a stretch that has a scheme's range, length and check digit. With `run-on`, its expiry or a date follows. */
function judge(run: Run, from: number, to: number, context: Context, label: Label): 'card' | 'run-on' | undefined {
  const [begins, ends] = [isEdge(run, from), isEdge(run, to)];
  const [prefix, length] = [prefixAt(run, from), to - from];
  const grouping = groupingOf(run, from, to);
  const isUsual = length === 15 || length === 16;
  const isTyped = context === 'text' || context === 'payment';
  if (begins && ends) {
    if (grouping !== 'other')
      return length > 14 || label || isCardNumber(written(run, from, to).replace(/\D/g, '')) ? 'card' : undefined;
    if (label === 'mark' || (label && !areOtherNumbers(written(run, from, to), ''))) return 'card';
    return isTyped && isUsual && !isUatp(prefix) && standsApart(run, from, to) ? 'card' : undefined;
  }
  if (grouping === 'other') return undefined;
  if (begins) {
    const tail = digitsAfter(run, to);
    const isCode = !isUatp(prefix) && (length + tail.length === 19 || length + tail.length === 20);
    const isVouchedFor = label !== undefined || context === 'payment' || grouping === 'printed';
    if (RUN_ON.test(tail) || (isUsual && (isVouchedFor || (isCode && grouping === 'whole')))) return 'run-on';
  }
  if (!isUsual || context === 'reference') return undefined;
  if (grouping === 'printed') return ends ? 'card' : undefined;
  const isOnOneLine = placeOf(run, to - 1) - placeOf(run, from) === length - 1;
  // Sixteen digits are a number of their own, and not fifteen with one more.
  const isInLonger = length === 16 || !((begins && isEdge(run, to + 1)) || (ends && isEdge(run, from - 1)));
  return isOnOneLine && isInLonger && (begins || ends || isCommon(prefix)) ? 'card' : undefined;
}

/** Where a number ends that is a card only by its label or by standing in a payment, such as a mistyped one. */
function endOfPresumed(run: Run, from: number, label: Label): number | undefined {
  const end = endOfGroup(run, from);
  const length = end - from;
  if (length >= (label === 'mark' ? 12 : 15)) return end;
  if (length >= 13) {
    const digits = written(run, from, end);
    return label && /^(?:4\d{12}|3(?:0[0-5]|[689]\d)\d{11})$/.test(digits) && passesLuhn(digits) ? end : undefined;
  }
  for (const to of [from + 16, from + 15, from + 19, from + 14]) {
    if (to > run.digits.length || !isEdge(run, to) || (to === from + 14 && label !== 'mark')) continue;
    const grouping = groupingOf(run, from, to);
    if (grouping === 'whole' ? label === 'mark' : grouping !== 'other') return to;
  }
  return undefined;
}

/** The cards in a run, in order. Two may overlap, since either could be the real one. */
export function findCards(run: Run, context: Context): Found[] {
  const found: Found[] = [];
  const count = run.digits.length;
  let covered = 0;
  for (let first = 0, end = 0; first + 12 <= count; first = end) {
    end = endOfGroup(run, first);
    const label = first === 0 ? labelOf(run) : undefined;
    const size = end - first;
    const isVouchedFor = label !== undefined || context === 'payment';
    if (!isVouchedFor && size >= 14 && size <= 28 && isOtherNumber(written(run, first, end), textBefore(run, first)))
      continue;
    const known = found.length;
    // A card can begin inside a group only if that is longer than one, or if the card's printed groups follow.
    const mayBeginInside = context !== 'reference' && (size >= 17 || (size > 4 && end + 7 <= count));
    for (let from = first; from < (mayBeginInside ? end : first + 1) && from + 14 <= count; from++) {
      const lengths = lengthsOf(prefixAt(run, from));
      // A group that is a card as it stands has no other reading, but 19 digits may also be a card and its code.
      if (from === first && lengths.includes(size) && isCardNumber(written(run, first, end))) {
        found.push({ from, to: end, end });
        if (size < 19) break;
      }
      for (const length of lengths) {
        const to = from + length;
        if (to > count || (from === first && to === end) || !passesLuhnAt(run, from, to)) continue;
        const verdict = judge(run, from, to, context, from === first ? label : undefined);
        if (verdict) found.push({ from, to, end: verdict === 'run-on' ? to + digitsAfter(run, to).length : to });
      }
    }
    if (isVouchedFor && first >= covered && found[known]?.from !== first) {
      const to = endOfPresumed(run, first, label);
      // The last four of more digits than a card has could be its security code.
      if (to) found.splice(known, 0, { from: first, to: to - first > 19 ? to + 4 : to, end: to });
    }
    if (found.length > known) covered = Math.max(covered, found.at(-1)?.end ?? 0, found[known]?.end ?? 0);
  }
  return found;
}
