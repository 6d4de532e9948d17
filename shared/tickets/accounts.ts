import { groupBy } from './group-by.ts';
import { isLikeRefund, LONGEST_LIFE_DAYS, refundsOf } from './refunds.ts';
import { byRound, byText, type Report, relatedOf } from './reports.ts';
import { isLikeIssue, issuesOf } from './sales.ts';
import { openSets } from './sets.ts';
import { linesOf, statementsOf } from './statements.ts';
import { daysApart, nearest, numbersOf, type Transaction } from './transaction.ts';
import { applyVoids } from './voids.ts';

/** The whole life of a ticket: its sale, the exchanges that follow from it, and their refunds. A memo has one of its own. */
export interface Account<R extends Report = Report> {
  /** By day of issue. */
  transactions: Transaction<R>[];
  /** The documents that it exchanges or refunds, and of which there is no report. */
  unseen: string[];
}

const SORTS: Record<Report['kind'], Transaction['kind'] | 'void' | undefined> = {
  sale: 'sale',
  exchange: 'sale',
  refund: 'refund',
  'debit-memo': 'debit-memo',
  'credit-memo': 'credit-memo',
  void: 'void',
  'refund-void': 'void',
  reinstate: 'void',
  booking: undefined,
};

function transactionsOf<R extends Report>(kind: Transaction['kind'], reports: R[]): Transaction<R>[] {
  const transactions = kind === 'refund' ? refundsOf(reports) : issuesOf(kind, reports);
  for (const transaction of transactions) {
    transaction.reports.sort(byRound);
    transaction.lines = linesOf(transaction);
    transaction.statements = statementsOf(transaction);
  }
  const isLike = kind === 'refund' ? isLikeRefund : isLikeIssue;
  for (const one of transactions) one.lookalikes = transactions.filter((other) => other !== one && isLike(one, other));
  return transactions;
}

/** The documents whose money a transaction carries on or gives back. A direct refund reuses the number of its sale. */
function sourcesOf({ kind, number, reports }: Transaction): { number: string; issueDate?: string }[] {
  const standing = reports.filter(({ replacedBy }) => !replacedBy);
  const said = standing.length > 0 ? standing : reports;
  if (kind === 'sale') return said.flatMap((report) => relatedOf(report, 'exchanged', 'original'));
  if (kind !== 'refund') return [];
  const refunded = said.flatMap((report) => relatedOf(report, 'refunded'));
  return refunded.length > 0 ? refunded : [{ number }];
}

const firstReportOf = ({ reports, voids }: Transaction): Report => (reports[0] ?? voids[0]) as Report;

/** The order of an account. It does not depend on the order in which the files of a round came. */
export const byIssue = (a: Transaction, b: Transaction): number =>
  byText(a.issueDate, b.issueDate) || byRound(firstReportOf(a), firstReportOf(b));

function chain<R extends Report>(all: Transaction<R>[], byNumber: Map<string, Transaction<R>[]>): Account<R>[] {
  // A document that was never reported stands in its chain as its number.
  const { headOf, join } = openSets<Transaction<R> | string>();
  const unseen = new Set<string>();
  for (const transaction of all) {
    for (const { number, issueDate = transaction.issueDate } of sourcesOf(transaction)) {
      if (number === '' || (transaction.kind === 'sale' && number === transaction.number)) continue;
      const sales = (byNumber.get(number) ?? []).filter(
        (one) => one.kind === 'sale' && daysApart(one, transaction) <= LONGEST_LIFE_DAYS,
      );
      const standing = sales.filter(({ status }) => status !== 'withdrawn');
      const source = nearest(standing.length > 0 ? standing : sales, { ...transaction, issueDate });
      if (!source) unseen.add(number);
      join(transaction, source ?? number);
    }
  }
  const unseenOf = groupBy(unseen, headOf);
  return [...groupBy(all, headOf)].map(([head, transactions]) => ({
    transactions,
    unseen: unseenOf.get(head)?.sort() ?? [],
  }));
}

/**
 * Folds reports into one account for each ticket. Copies count once, a correction takes the place of what it corrects,
 * a void ends its transaction, and a conjunction number leads to its set. The order of `reports` changes nothing.
 */
export function accountsOf<R extends Report>(reports: Iterable<R>): Account<R>[] {
  const inOrder = [...reports].sort(byRound);
  const all: Transaction<R>[] = [];
  const voids: R[][] = [];
  // Nothing shows that two reports without a number mean the same document.
  for (const ofNumber of groupBy(inOrder, ({ number, id }) => number || id).values()) {
    for (const [sort, alike] of groupBy(ofNumber, ({ kind }) => SORTS[kind])) {
      if (sort === 'void') voids.push(alike);
      else if (sort) all.push(...transactionsOf(sort, alike));
    }
  }

  const byNumber = new Map<string, Transaction<R>[]>();
  function list(transaction: Transaction<R>): void {
    for (const number of numbersOf(transaction))
      if (number !== '') byNumber.set(number, [...(byNumber.get(number) ?? []), transaction]);
  }
  all.forEach(list);
  for (const ofNumber of voids) {
    const unreported = applyVoids(ofNumber, byNumber.get(ofNumber[0]?.number ?? '') ?? []);
    unreported.forEach(list);
    all.push(...unreported);
  }
  for (const transaction of all) {
    if (transaction.voids.length > 0) transaction.status = 'voided';
    else if (transaction.statements.length === 0) transaction.status = 'withdrawn';
  }
  return chain(all.sort(byIssue), byNumber);
}
