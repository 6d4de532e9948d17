import { moneyKey } from './amounts.ts';
import { byText, type Report } from './reports.ts';
import { daysApart, isSamePlace, nearest, startTransaction, type Transaction } from './transaction.ts';

/** No number is issued twice in a week, so within one another date is a slip or a date of processing. */
const SAME_SALE_DAYS = 7;
/** A ticket is valid for a year. Within that time its number should not come again. */
const SUSPECT_SALE_DAYS = 366;
const SUSPECT_MEMO_DAYS = 31;

/** Sorts the sales, or the memos of one kind, that share a number into documents by their BSP and day of issue. */
export function issuesOf<R extends Report>(kind: Transaction['kind'], reports: readonly R[]): Transaction<R>[] {
  const days = kind === 'sale' ? SAME_SALE_DAYS : 0;
  const issues: Transaction<R>[] = [];
  // The reports that say most go first, so that the others find their place among them.
  const inOrder = reports.toSorted(
    (a, b) =>
      Number(!a.issueDate) - Number(!b.issueDate) ||
      Number(!a.bsp) - Number(!b.bsp) ||
      byText(a.issueDate, b.issueDate),
  );
  for (const report of inOrder) {
    let issue = nearest(
      issues.filter((one) => isSamePlace(one, report) && daysApart(one, report) <= days),
      report,
    );
    if (!issue) {
      issue = startTransaction(kind, report);
      issues.push(issue);
    }
    issue.reports.push(report);
  }
  return issues;
}

export function isLikeIssue(a: Transaction, b: Transaction): boolean {
  if (!isSamePlace(a, b)) return false;
  if (a.kind === 'sale') return daysApart(a, b) <= SUSPECT_SALE_DAYS;
  return (
    daysApart(a, b) <= SUSPECT_MEMO_DAYS &&
    a.lines.some((line) => b.lines.some(({ amount }) => moneyKey(amount) === moneyKey(line.amount)))
  );
}
