import type { Issue } from '../../events/event.ts';
import type { Money } from '../../events/records/values.ts';
import { detach } from '../formats/kit/detach.ts';
import type { Envelope, Format, ReadOptions, Sink } from '../formats/kit/format.ts';
import { settle, stands, Unreadable } from '../formats/kit/issues.ts';
import { LIMITS, MIB, tooLarge } from '../formats/kit/limits.ts';
import { addToTotals, listTotals, type Totals } from '../formats/kit/money.ts';
import { type MessageVerdict, PART_SIZE, type Part, type PartSize } from './plan.ts';
import { type Source, slices } from './source.ts';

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

export interface Scan extends Verdict {
  parts: Part[];
  envelopes: Envelope[];
}

/** The stretch of a source that holds the content, without byte-order mark and end-of-file mark. */
export interface Content {
  source: Source;
  start: number;
  end: number;
}

export const refusedScan = (issue: Issue): Scan => ({
  status: 'quarantined',
  test: false,
  transactions: 0,
  rejected: 0,
  totals: [],
  issues: [issue],
  issueCount: 1,
  parts: [],
  envelopes: [],
});

interface Tally {
  accepted: number;
  totals: Totals;
}

const MOST_FLAWED_TAGS = 16;

function noteFlaw(part: Part, tag: string): void {
  if (!part.flawedTags || part.flawedTags.includes(tag)) return;
  part.flawedTags = part.flawedTags.length < MOST_FLAWED_TAGS ? [...part.flawedTags, detach(tag)] : undefined;
}

function createScanner(content: Content, options: ReadOptions, partSize: PartSize) {
  const kept = { file: [] as Issue[], transaction: [] as Issue[], warning: [] as Issue[] };
  const file: Tally = { accepted: 0, totals: new Map() };
  const { heldBytes = partSize.bytes } = partSize;
  const parts: Part[] = [];
  const envelopes: Envelope[] = [];
  let part: Part = {
    start: content.start,
    end: content.end,
    through: content.end,
    firstIndex: 0,
    transactions: 0,
    flawedTags: [],
  };
  let message: (Tally & { start: number; verdict?: MessageVerdict }) | undefined;
  let [index, issueCount, test] = [0, 0, false];
  let [fed, lastProgress] = [content.start, content.start];

  /** Keeps the issues, and says whether what they belong to is still sound. */
  function report(issues: Issue[], scope: 'file' | 'transaction'): boolean {
    let isSound = true;
    for (const issue of issues) {
      const isError = stands(issue, options.tolerate);
      const list = isError ? kept[scope] : kept.warning;
      if (list.length < LIMITS.issues) list.push(detach(settle(issue, options.tolerate)));
      issueCount++;
      if (scope === 'transaction') noteFlaw(part, issue.location?.tag ?? '');
      if (isError) isSound = false;
    }
    return isSound;
  }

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
      if (!isFull && !(message && !message.verdict && offset - message.start >= heldBytes)) return;
      if (message) message.verdict ??= { issues: [] };
      parts.push({ ...part, end: offset, through: fed, tail: message?.verdict });
      part = {
        ...part,
        start: offset,
        firstIndex: index,
        transactions: 0,
        flawedTags: [],
        state: detach(snapshot()),
        head: message?.verdict,
      };
    },
    transaction(transaction) {
      if (transaction.length > LIMITS.transactionBytes)
        throw tooLarge('A transaction', LIMITS.transactionBytes, transaction.offset);
      lastProgress = Math.max(lastProgress, transaction.offset + transaction.length);
      index++;
      part.transactions++;
      if (transaction.test) test = true;
      if (!report(transaction.issues, 'transaction')) return;
      const tally = message ?? file;
      tally.accepted++;
      if (transaction.total) addToTotals(tally.totals, transaction.total);
    },
    openMessage() {
      if (message) throw new Error('A reader opened a message inside a message');
      message = { accepted: 0, totals: new Map(), start: lastProgress, verdict: undefined };
    },
    closeMessage(issues, trailer) {
      if (!message) throw new Error('A reader closed a message that was not open');
      const isSound = report(issues, 'transaction');
      if (message.verdict) Object.assign(message.verdict, detach({ issues, trailer }));
      if (isSound) {
        file.accepted += message.accepted;
        for (const [currency, amount] of message.totals) addToTotals(file.totals, { amount, currency });
      }
      message = undefined;
      return isSound;
    },
    envelope(envelope) {
      if (envelopes.length === LIMITS.envelopes) {
        throw new Unreadable(
          'limit-exceeded',
          `The file holds more than the limit of ${LIMITS.envelopes} interchanges`,
          { offset: lastProgress },
        );
      }
      if (envelope.test) test = true;
      envelopes.push(detach(envelope));
    },
  };

  return {
    sink,
    /** Stops a reader that keeps collecting, before it fills the memory. */
    advance(bytes: number): void {
      if (fed - lastProgress > LIMITS.transactionBytes + MIB)
        throw tooLarge('A transaction', LIMITS.transactionBytes, lastProgress);
      fed += bytes;
    },
    /** Why reading stopped comes first, however many issues came before it. */
    stop(issue: Issue): void {
      kept.file.unshift(issue);
      issueCount++;
    },
    result(): Scan {
      const issues = [...kept.file, ...kept.transaction, ...kept.warning].slice(0, LIMITS.issues);
      const common = { test, issues, issueCount, envelopes };
      if (kept.file.length > 0)
        return { ...common, status: 'quarantined', transactions: 0, rejected: index, totals: [], parts: [] };
      if (message) throw new Error('A reader left a message open');
      return {
        ...common,
        status: kept.transaction.length > 0 ? 'partial' : 'completed',
        transactions: file.accepted,
        rejected: index - file.accepted,
        totals: listTotals(file.totals),
        parts: part.transactions > 0 ? [...parts, part] : parts,
      };
    },
  };
}

export interface ScanOptions extends ReadOptions {
  partSize?: PartSize;
}

/** The first pass: checks the whole content and plans its parts. `onBytes` sees every byte of the source, in order, and may keep none. */
export async function scan(
  format: Format,
  content: Content,
  options: ScanOptions,
  onBytes?: (chunk: Uint8Array) => void,
): Promise<Scan> {
  const scanner = createScanner(content, options, options.partSize ?? PART_SIZE);
  const reader = format.open(scanner.sink, content.start);
  let isStopped = false;
  const attempt = (work: () => void): void => {
    try {
      if (!isStopped) work();
    } catch (fault) {
      if (!(fault instanceof Unreadable)) throw fault;
      scanner.stop(fault.issue);
      isStopped = true;
    }
  };

  let position = 0;
  for await (const chunk of content.source.read(0, content.source.size, { borrows: true })) {
    onBytes?.(chunk);
    attempt(() => {
      for (const text of slices(
        chunk.subarray(Math.max(0, content.start - position), Math.max(0, content.end - position)),
      )) {
        scanner.advance(text.length);
        reader.write(text);
      }
    });
    position += chunk.length;
  }
  if (position !== content.source.size) throw new Error(`Read ${position} bytes of a file of ${content.source.size}`);
  attempt(() => reader.end());
  return scanner.result();
}
