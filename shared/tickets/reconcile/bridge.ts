import type { Money } from '../../../events/records/values.ts';
import { addToTotals, isZero, negate, sumDecimals, type Totals } from '../../formats/kit/money.ts';
import { OUTCOMES, type Outcome, type ReconciledLine } from './matching.ts';

/** How one currency's total on the left becomes its total on the right: `left` and the steps add up to `right`. */
export interface Bridge {
  currency?: string;
  left: string;
  /** A step of matched lines is what the tolerances allow, and totals that only one side gives. */
  steps: { outcome: Outcome; count: number; amount: string }[];
  right: string;
}

export interface Summary {
  counts: Record<Outcome, number>;
  /** The findings that nobody has accepted. */
  open: number;
  bridges: Bridge[];
  /** The largest findings, largest first. */
  findings: ReconciledLine[];
}

/** The right less the left, for each currency that the line has. */
export function gapsOf({ left, right }: ReconciledLine): Money[] {
  const [ours, theirs] = [left?.amount, right?.amount];
  if (ours && theirs && ours.currency === theirs.currency)
    return [
      { ...ours, amount: ours.amount === theirs.amount ? '0' : sumDecimals([theirs.amount, negate(ours.amount)]) },
    ];
  return [...(ours ? [{ ...ours, amount: negate(ours.amount) }] : []), ...(theirs ? [theirs] : [])];
}

/** Only for sorting. Where the totals agree, the largest other difference counts. */
function sizeOf(line: ReconciledLine): number {
  const figure = (text: string): number => Number(/^(?:[A-Z]{3} )?(-?[\d.]+)$/.exec(text)?.[1]);
  const others = (line.differences ?? []).map(({ left, right }) => Math.abs(figure(left) - figure(right)) || 0);
  return Math.max(0, ...gapsOf(line).map(({ amount }) => Math.abs(Number(amount))), ...others);
}

/** `mostFindings` bounds the memory of a run in which nothing matches. */
export function summarize(lines: Iterable<ReconciledLine>, mostFindings: number): Summary {
  const counts = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0])) as Summary['counts'];
  const [lefts, rights]: Totals[] = [new Map(), new Map()] as [Totals, Totals];
  const steps = new Map(
    OUTCOMES.map((outcome) => [
      outcome,
      { totals: new Map() as Totals, counts: new Map<string | undefined, number>() },
    ]),
  );
  let sized: { line: ReconciledLine; size: number }[] = [];
  let open = 0;
  const keepLargest = (): void => {
    sized = sized
      .sort((a, b) => Number(Boolean(a.line.accepted)) - Number(Boolean(b.line.accepted)) || b.size - a.size)
      .slice(0, mostFindings);
  };

  for (const line of lines) {
    counts[line.outcome]++;
    if (line.left?.amount) addToTotals(lefts as Totals, line.left.amount);
    if (line.right?.amount) addToTotals(rights as Totals, line.right.amount);
    const step = steps.get(line.outcome);
    for (const gap of step ? gapsOf(line) : []) {
      if (line.outcome === 'matched' && isZero(gap.amount)) continue;
      addToTotals(step?.totals as Totals, gap);
      step?.counts.set(gap.currency, (step.counts.get(gap.currency) ?? 0) + 1);
    }
    if (!line.id) continue;
    if (!line.accepted) open++;
    if (sized.push({ line, size: sizeOf(line) }) > 2 * mostFindings) keepLargest();
  }
  keepLargest();

  const currencies = [...new Set([...(lefts as Totals).keys(), ...(rights as Totals).keys()])].sort();
  const bridges = currencies.flatMap((currency): Bridge[] => {
    const [left = '0', right = '0'] = [lefts?.get(currency), rights?.get(currency)];
    // Adding it gives every figure the currency's decimals.
    const zero = sumDecimals([left, right, negate(left), negate(right)]);
    const padded = (amount: string): string => sumDecimals([amount, zero]);
    const taken = [...steps].flatMap(([outcome, step]) => {
      const amount = step.totals.get(currency);
      return amount === undefined ? [] : { outcome, count: step.counts.get(currency) ?? 0, amount: padded(amount) };
    });
    // A void may name no currency.
    const isEmpty = currency === undefined && [left, right, ...taken.map(({ amount }) => amount)].every(isZero);
    return isEmpty ? [] : [{ currency, left: padded(left), steps: taken, right: padded(right) }];
  });
  return { counts, open, bridges, findings: sized.map(({ line }) => line) };
}
