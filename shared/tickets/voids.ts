import { couponsOf } from './refunds.ts';
import { byProduction, byText, type Report } from './reports.ts';
import { daysApart, daysBetween, isSamePlace, nearest, startTransaction, type Transaction } from './transaction.ts';

/** A void belongs on the day of issue, but files date it by the day on which it was processed. */
const LATEST_VOID_DAYS = 366;
const EARLIEST_VOID_DAYS = -7;

const cancelsRefund = ({ kind, code }: Report): boolean => kind === 'refund-void' || code === 'CANR';

/** RFNC gives back what was billed for a voided sale, so the void is its cause and not its end. */
const isReversal = ({ reports }: Transaction): boolean => reports.some(({ code }) => code === 'RFNC');

const isReported = ({ reports }: Transaction): boolean => reports.some(({ replacedBy }) => !replacedBy);

/** Where a void could mean several transactions, it ends none of them and casts doubt on each. */
function end<R extends Report>(candidates: readonly Transaction<R>[], report: R): void {
  for (const one of candidates) (candidates.length === 1 ? one.voids : one.doubts).push(report);
}

function cancelRefund<R extends Report>(report: R, near: readonly Transaction<R>[]): void {
  const named = couponsOf(report);
  const refunds = near.filter(
    (one) =>
      one.kind === 'refund' &&
      isReported(one) &&
      daysBetween(one, report) >= 0 &&
      (named.length === 0 ||
        one.reports.every((other) => couponsOf(other).length === 0) ||
        one.reports.flatMap(couponsOf).some((coupon) => named.includes(coupon))),
  );
  const last = nearest(refunds, report);
  if (last)
    end(
      refunds.filter((one) => daysApart(one, last) === 0),
      report,
    );
  // The handbook also knows CANR as the void of a sale.
  else if (report.kind === 'void')
    for (const one of near) if (one.kind === 'sale' && daysApart(one, report) === 0) one.doubts.push(report);
}

/** False when there is nothing to void. */
function voidDocument<R extends Report>(report: R, near: readonly Transaction<R>[]): boolean {
  const sales = near.filter(({ kind }) => kind === 'sale');
  const sale = nearest(sales.filter(isReported), report) ?? nearest(sales, report);
  const others = near.filter((one) => one.kind !== 'sale' && daysApart(one, report) === 0 && !isReversal(one));
  if (!sale) {
    end(others, report);
    return others.length > 0;
  }
  sale.voids.push(report);
  for (const one of others) one.doubts.push(report);
  return true;
}

/**
 * Gives the voids and cancellations of one number to the transactions that they end. The result holds a sale for each
 * void whose document was never reported, as in a HOT, which lists a ticket that was voided on its day as one CANX.
 */
export function applyVoids<R extends Report>(
  reports: readonly R[],
  known: readonly Transaction<R>[],
): Transaction<R>[] {
  const standing = reports
    .filter(({ replacedBy }) => !replacedBy)
    .sort((a, b) => byText(a.issueDate, b.issueDate) || byProduction(a, b));
  const unreported: Transaction<R>[] = [];
  for (const report of standing) {
    const near = [...known, ...unreported].filter((one) => {
      const days = daysBetween(one, report);
      return isSamePlace(one, report) && days >= EARLIEST_VOID_DAYS && days <= LATEST_VOID_DAYS;
    });
    if (report.kind === 'reinstate') {
      const voided = nearest(
        near.filter(({ voids }) => voids.length > 0),
        report,
      );
      if (voided) voided.voids = [];
    } else if (cancelsRefund(report)) cancelRefund(report, near);
    else if (!voidDocument(report, near)) unreported.push({ ...startTransaction('sale', report), voids: [report] });
  }
  return unreported.filter(({ voids }) => voids.length > 0);
}
