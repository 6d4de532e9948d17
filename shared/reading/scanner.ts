import type { Issue } from '../../events/event.ts';
import type { Money } from '../../events/records/values.ts';
import { detach } from '../formats/kit/detach.ts';
import type { Envelope, ReadOptions, Sink } from '../formats/kit/format.ts';
import { settle, stands, Unreadable } from '../formats/kit/issues.ts';
import { LIMITS, MIB, tooLarge } from '../formats/kit/limits.ts';
import { addToTotals, listTotals, RunningTotals, type Totals } from '../formats/kit/money.ts';
import type { MessageVerdict, Part, PartSize } from './plan.ts';

/** What checking a whole file found. */
export interface Verdict {
  status: 'completed' | 'partial' | 'quarantined';
  test: boolean;
  /** How many transactions are published. None of a quarantined file is. */
  transactions: number;
  rejected: number;
  totals: Money[];
  /** Errors of the file, then errors of transactions, then warnings. */
  issues: Issue[];
  issueCount: number;
}

/** The transactions that a reader reported between two envelopes. */
export interface Stretch {
  firstIndex: number;
  transactions: number;
  accepted: number;
  /** A transaction or message in it was rejected. */
  isFlawed: boolean;
  totals: Money[];
  /** The offsets of its first and its last transaction. */
  first?: number;
  last?: number;
  /** A message was still open at its end, and counts for the next stretch. */
  isTorn?: boolean;
}

export interface Scan extends Verdict {
  parts: Part[];
  envelopes: Envelope[];
  /** One before each envelope, and one after the last. */
  stretches: Stretch[];
}

/** All that a scan has found up to the start of `part`, as plain JSON. */
export interface ScannerState {
  kept: Record<'file' | 'transaction' | 'warning', Issue[]>;
  issueCount: number;
  test: boolean;
  parts: Part[];
  part: Part;
  envelopes: Envelope[];
  stretches: Stretch[];
  stretch: Stretch;
  message?: OpenMessage;
}

interface OpenMessage {
  accepted: number;
  totals: Money[];
  start: number;
  /** The number of the part in which it began, once it has reached over a cut. */
  firstPart?: number;
}

const MOST_FLAWED_TAGS = 16;

function noteFlaw(part: Part, tag: string): void {
  if (!part.flawedTags || part.flawedTags.includes(tag)) return;
  part.flawedTags = part.flawedTags.length < MOST_FLAWED_TAGS ? [...part.flawedTags, detach(tag)] : undefined;
}

const newStretch = (firstIndex: number): Stretch => ({
  firstIndex,
  transactions: 0,
  accepted: 0,
  isFlawed: false,
  totals: [],
  first: undefined,
  last: undefined,
});

export const initialState = (start: number, end: number): ScannerState => ({
  kept: { file: [], transaction: [], warning: [] },
  issueCount: 0,
  test: false,
  parts: [],
  part: { start, end, through: end, firstIndex: 0, transactions: 0, flawedTags: [] },
  envelopes: [],
  stretches: [],
  stretch: newStretch(0),
});

export interface Scanner {
  sink: Sink;
  /** Stops a reader that keeps collecting, before it fills the memory. */
  advance(bytes: number): void;
  /** Why reading stopped comes first, however many issues came before it. */
  stop(issue: Issue): void;
  state(): ScannerState;
  result(): Scan;
}

/** The sink of the first pass, which takes `state` over. `onCut` is called when a new part has just begun. */
export function createScanner(
  state: ScannerState,
  options: ReadOptions,
  partSize: PartSize,
  onCut: () => void,
): Scanner {
  const { kept, parts, envelopes, stretches } = state;
  const { heldBytes = partSize.bytes } = partSize;
  let { part, stretch, message, issueCount, test } = state;
  let [totals, messageTotals] = [new RunningTotals(stretch.totals), new RunningTotals(message?.totals)];
  let index = part.firstIndex;
  let [fed, lastProgress] = [part.start, part.start];

  /** Keeps the issues, and says whether what they belong to is still sound. */
  function report(issues: Issue[], scope: 'file' | 'transaction'): boolean {
    let isSound = true;
    for (const issue of issues) {
      const isError = stands(issue, options.tolerate);
      const list = isError ? kept[scope] : kept.warning;
      if (list.length < LIMITS.issues) list.push(detach(settle(issue, options.tolerate)));
      issueCount++;
      if (scope === 'transaction') noteFlaw(part, issue.location?.tag ?? '');
      if (isError) [isSound, stretch.isFlawed] = [false, true];
    }
    return isSound;
  }

  /** Every part that a message reaches into must know how it ended. */
  function spread(verdict: MessageVerdict, firstPart: number): void {
    for (const [i, passed] of parts.slice(firstPart).entries()) {
      passed.tail = verdict;
      if (i > 0) passed.head = verdict;
    }
    part.head = verdict;
  }

  const stretchSoFar = (): Stretch => ({
    ...stretch,
    transactions: index - stretch.firstIndex,
    totals: totals.list(),
  });

  const sink: Sink = {
    options,
    building: false,
    needsCheck: () => true,
    stands: (issue) => stands(issue, options.tolerate),
    fileIssue: (issue) => void report([issue], 'file'),
    boundary(offset, snapshot) {
      lastProgress = offset;
      if (part.transactions === 0) return;
      const isFull = offset - part.start >= partSize.bytes || part.transactions >= partSize.transactions;
      if (!isFull && !(message && message.firstPart === undefined && offset - message.start >= heldBytes)) return;
      if (message) message.firstPart ??= parts.length;
      parts.push({ ...part, end: offset, through: fed });
      const { end, through } = part;
      part = {
        start: offset,
        end,
        through,
        firstIndex: index,
        transactions: 0,
        flawedTags: [],
        state: detach(snapshot()),
      };
      onCut();
    },
    transaction(transaction) {
      if (transaction.length > LIMITS.transactionBytes)
        throw tooLarge('A transaction', LIMITS.transactionBytes, transaction.offset);
      lastProgress = Math.max(lastProgress, transaction.offset + transaction.length);
      index++;
      part.transactions++;
      stretch.first ??= transaction.offset;
      stretch.last = transaction.offset;
      if (transaction.test) test = true;
      if (!report(transaction.issues, 'transaction')) return;
      (message ?? stretch).accepted++;
      if (transaction.total) (message ? messageTotals : totals).add(transaction.total);
    },
    openMessage() {
      if (message) throw new Error('A reader opened a message inside a message');
      message = { accepted: 0, totals: [], start: lastProgress, firstPart: undefined };
    },
    closeMessage(issues, trailer) {
      if (!message) throw new Error('A reader closed a message that was not open');
      const isSound = report(issues, 'transaction');
      if (message.firstPart !== undefined) spread(detach({ issues, trailer }), message.firstPart);
      if (isSound) stretch.accepted += message.accepted;
      if (!messageTotals.isEmpty) {
        if (isSound) for (const sum of messageTotals.list()) totals.add(sum);
        messageTotals = new RunningTotals();
      }
      message = undefined;
      return isSound;
    },
    envelope(envelope) {
      if (envelopes.length === LIMITS.envelopes) {
        const words = `The file holds more than the limit of ${LIMITS.envelopes} interchanges`;
        throw new Unreadable('limit-exceeded', words, { offset: lastProgress });
      }
      if (envelope.test) test = true;
      envelopes.push(detach(envelope));
      stretches.push({ ...stretchSoFar(), isTorn: message && true });
      [stretch, totals] = [newStretch(index), new RunningTotals()];
    },
  };

  return {
    sink,
    advance(bytes) {
      if (fed - lastProgress > LIMITS.transactionBytes + MIB)
        throw tooLarge('A transaction', LIMITS.transactionBytes, lastProgress);
      fed += bytes;
    },
    stop(issue) {
      kept.file.unshift(issue);
      issueCount++;
    },
    state: () => ({
      ...state,
      issueCount,
      test,
      part,
      stretch: stretchSoFar(),
      message: message && { ...message, totals: messageTotals.list() },
    }),
    result() {
      const issues = [...kept.file, ...kept.transaction, ...kept.warning].slice(0, LIMITS.issues);
      const common = { test, issues, issueCount, envelopes, stretches: [...stretches, stretchSoFar()] };
      if (kept.file.length > 0)
        return { ...common, status: 'quarantined', transactions: 0, rejected: index, totals: [], parts: [] };
      if (message) throw new Error('A reader left a message open');
      const accepted = common.stretches.reduce((sum, each) => sum + each.accepted, 0);
      return {
        ...common,
        status: kept.transaction.length > 0 ? 'partial' : 'completed',
        transactions: accepted,
        rejected: index - accepted,
        totals: sumTotals(common.stretches.flatMap((each) => each.totals)),
        parts: part.transactions > 0 ? [...parts, part] : parts,
      };
    },
  };
}

export function sumTotals(amounts: readonly Money[]): Money[] {
  const totals: Totals = new Map();
  for (const amount of amounts) addToTotals(totals, amount);
  return listTotals(totals);
}
