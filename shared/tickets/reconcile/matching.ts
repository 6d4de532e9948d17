import { createHash } from 'node:crypto';
import type { Money } from '../../../events/records/values.ts';
import { sameAmount } from '../../formats/kit/money.ts';
import { isNegative } from '../amounts.ts';
import { daysApart } from '../transaction.ts';
import type { Reason } from './coverage.ts';
import { type Difference, differencesOf } from './differences.ts';
import { type Entry, isSameNumber } from './entries.ts';
import type { Item } from './netting.ts';
import type { Tolerance } from './tolerance.ts';

export const FINDINGS = ['differs', 'only-left', 'only-right', 'void-on-one-side', 'duplicate'] as const;
export const OUTCOMES = ['matched', ...FINDINGS, 'memo', 'not-due'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** What one side says of a transaction. */
export interface LineSide {
  file: string;
  eventId: string;
  format: string;
  date?: string;
  /** All that the side has for it: zero for a void, and twice the total for a sale that is billed twice. */
  amount?: Money;
  voided?: true;
  /** The events of further copies, and of its void. */
  otherEventIds?: string[];
}

export interface ReconciledLine {
  number: string;
  kind: Item['kind'];
  outcome: Outcome;
  /** Of a finding. It stays the same until either side says something else. */
  id?: string;
  differences?: Difference[];
  /** Why it is a duplicate, or which of period, agent and airline lies outside the other side. */
  reason?: string;
  agent?: string;
  left?: LineSide;
  right?: LineSide;
  accepted?: { by: string; at: string; note: string };
}

export const isFinding = ({ outcome }: Pick<ReconciledLine, 'outcome'>): boolean =>
  (FINDINGS as readonly string[]).includes(outcome);

export interface Rules {
  tolerance: Tolerance;
  /** Why the other side cannot be expected to hold an entry. */
  excuse(entry: Entry): Reason | undefined;
  isOfCards: boolean;
}

/** A number that comes again after this long belongs to another ticket. */
const LONGEST_APART_DAYS = 366;

/** Lower is likelier. Undefined for two that cannot be the same. */
function distance(left: Item, right: Item): number | undefined {
  const [a, b] = [left.entries[0], right.entries[0]];
  const isSameWay =
    left.share && right.share
      ? isNegative(left.share.amount) === isNegative(right.share.amount)
      : left.kind === right.kind;
  const days = daysApart(a, b);
  if (!isSameWay || days > LONGEST_APART_DAYS) return undefined;
  if (!left.numbers.some((ours) => right.numbers.some((theirs) => isSameNumber(ours, theirs)))) return undefined;
  const isSameAmount = left.amount && right.amount && sameAmount(left.amount.amount, right.amount.amount);
  const isSameApproval = left.share?.card?.approvalCode === right.share?.card?.approvalCode;
  return (isSameAmount ? 0 : 4000) + (isSameApproval ? 0 : 2000) + (a.number === b.number ? 0 : 1000) + days;
}

function sideOf({ entries: [first, ...others], booked, isVoided }: Item): LineSide {
  return {
    file: first.fileName,
    eventId: first.id,
    format: first.format,
    date: first.day,
    amount: booked,
    voided: isVoided || undefined,
    otherEventIds: others.length > 0 ? others.map(({ id }) => id) : undefined,
  };
}

/** Only a BSP has a record of these. */
const isMemo = ({ kind, entries: [{ documentType, format }] }: Item): boolean =>
  kind.endsWith('-memo') || (documentType === 'service-fee' && format === 'iata-hot');

function judge(
  left: Item | undefined,
  right: Item | undefined,
  rules: Rules,
): Pick<ReconciledLine, 'outcome' | 'differences' | 'reason'> {
  const duplicate = left?.duplicate
    ? `${left.duplicate} on the left`
    : right?.duplicate && `${right.duplicate} on the right`;
  if (duplicate) return { outcome: 'duplicate', reason: duplicate };
  if (left && right) {
    if (left.isVoided || right.isVoided)
      return { outcome: left.isVoided === right.isVoided ? 'matched' : 'void-on-one-side' };
    const differences = differencesOf(left, right, rules.tolerance);
    return differences.length > 0 ? { outcome: 'differs', differences } : { outcome: 'matched' };
  }
  const lone = (left ?? right) as Item;
  // A void nets its sale to nothing, and nothing is what the other side has.
  if (lone.isVoided) return { outcome: 'matched' };
  if (isMemo(lone) && !lone.share) return { outcome: 'memo' };
  const reason = rules.excuse(lone.entries[0]);
  return reason ? { outcome: 'not-due', reason } : { outcome: left ? 'only-left' : 'only-right' };
}

/** It does not depend on which side is called left, or on the files that the reports came in. */
function idOf({ number, kind, outcome, differences = [], left, right }: ReconciledLine): string {
  const sides = [left, right].map((side) => JSON.stringify([side?.date, side?.amount, side?.voided])).sort();
  const values = differences.map((difference) => [difference.field, [difference.left, difference.right].sort()]);
  const text = JSON.stringify([number, kind, outcome.replace(/-(?:left|right)$/, ''), sides, values]);
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

function toLine(left: Item | undefined, right: Item | undefined, rules: Rules): ReconciledLine {
  const [ours, theirs] = [left?.entries[0], right?.entries[0]];
  const fuller = (ours && (!theirs || ours.number.length >= theirs.number.length) ? ours : theirs) as Entry;
  const { outcome, differences, reason } = judge(left, right, rules);
  const line: ReconciledLine = {
    number: fuller.number,
    kind: ((left ?? right) as Item).kind,
    outcome,
    id: undefined,
    differences,
    reason,
    agent: ours?.agent ?? theirs?.agent,
    left: left && sideOf(left),
    right: right && sideOf(right),
  };
  if (isFinding(line)) line.id = idOf(line);
  return line;
}

/** Pairs the items of one group, the likeliest pairs first. Each item stands in one line. */
export function linesOf(left: readonly Item[], right: readonly Item[], rules: Rules): ReconciledLine[] {
  const candidates = left.flatMap((ours) =>
    right.flatMap((theirs) => {
      const apart = distance(ours, theirs);
      return apart === undefined ? [] : { ours, theirs, apart };
    }),
  );
  const [partners, taken] = [new Map<Item, Item>(), new Set<Item>()];
  for (const { ours, theirs } of candidates.sort((a, b) => a.apart - b.apart)) {
    // A void stands against every card payment of its sale.
    const isFree = (item: Item): boolean =>
      !taken.has(item) || (rules.isOfCards && item.isVoided && ours.isVoided !== theirs.isVoided);
    if (!isFree(ours) || !isFree(theirs)) continue;
    partners.set(taken.has(ours) ? { ...ours } : ours, theirs);
    taken.add(ours).add(theirs);
  }
  // Against a CSI a void that was never charged is no card payment at all.
  const isLeftOver = (item: Item): boolean => !taken.has(item) && !(rules.isOfCards && item.isVoided);
  return [
    ...[...partners].map(([ours, theirs]) => toLine(ours, theirs, rules)),
    ...left.filter(isLeftOver).map((item) => toLine(item, undefined, rules)),
    ...right.filter(isLeftOver).map((item) => toLine(undefined, item, rules)),
  ];
}
