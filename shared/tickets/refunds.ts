import { moneyKey } from './amounts.ts';
import { isWhole, type Report, relatedOf } from './reports.ts';
import { daysApart, isSamePlace, startTransaction, type Transaction } from './transaction.ts';

/** A number that comes again after this long belongs to another ticket. */
export const LONGEST_LIFE_DAYS = 800;

/** Each refunded coupon, with the number of its document. */
export const couponsOf = (report: Report): string[] =>
  relatedOf(report, 'refunded')
    .flatMap(({ number, coupons = [] }) => coupons.map((coupon) => `${number}/${coupon}`))
    .sort();

const cardAmounts = (reports: readonly Report[]): string[] =>
  reports.flatMap(({ shares }) =>
    shares.filter(({ method }) => method === 'card').map(({ amount }) => moneyKey(amount)),
  );

/** Puts copies together. Reports that are alike within one `scope` are no copies of each other, but further refunds. */
function gather<R extends Report>(
  reports: readonly R[],
  nameOf: (report: R) => string,
  scopeOf: (report: R) => string,
): Transaction<R>[] {
  const [counts, named] = [new Map<string, number>(), new Map<string, Transaction<R>[]>()];
  for (const report of reports) {
    const name = `${report.issueDate} ${nameOf(report)}`;
    const counter = `${name} ${report.bsp} ${report.country} ${scopeOf(report)}`;
    const count = counts.get(counter) ?? 0;
    counts.set(counter, count + 1);
    const alike = named.get(name) ?? [];
    named.set(name, alike);
    let refund = alike.filter((one) => isSamePlace(one, report))[count];
    if (!refund) {
      refund = startTransaction('refund', report);
      alike.push(refund);
    }
    refund.reports.push(report);
  }
  return [...named.values()].flat();
}

/**
 * Sorts the refunds that share a number into transactions. A ticket can be refunded in parts, which a HOT tells apart
 * by day and coupons. A CSI names no coupons, so there it is day, card and amount. The file of a billing period repeats
 * those of its days, but two CSIs that were made on one day may each hold a refund of their own.
 */
export function refundsOf<R extends Report>(reports: readonly R[]): Transaction<R>[] {
  const whole = gather(
    reports.filter(isWhole),
    (report) => report.sameness ?? couponsOf(report).join(),
    ({ fileId }) => fileId,
  );
  const onCards = gather(
    reports.filter((report) => !isWhole(report)),
    ({ shares: [share] }) => `${share?.card?.number} ${share && moneyKey(share.amount)}`,
    ({ produced, fileId, replacedBy }) => (produced && !replacedBy ? produced.slice(0, 6) : fileId),
  );

  // Each card refund joins the refund of its day that lists its amount, or else one that no card refund has joined.
  const unmatched = new Map(
    whole.map((refund) => [
      refund,
      cardAmounts([refund.reports.findLast(({ replacedBy }) => !replacedBy) ?? []].flat()),
    ]),
  );
  const ofSameDay = (part: Transaction<R>): Transaction<R>[] =>
    whole.filter((refund) => daysApart(refund, part) === 0 && isSamePlace(refund, part));
  const rest = onCards.filter((part) => {
    const [amount = ''] = cardAmounts(part.reports);
    const home = ofSameDay(part).find((refund) => unmatched.get(refund)?.includes(amount));
    const amounts = home && unmatched.get(home);
    amounts?.splice(amounts.indexOf(amount), 1);
    home?.reports.push(...part.reports);
    return !home;
  });
  const alone = rest.filter((part) => {
    const home = ofSameDay(part).find((refund) => refund.reports.every(isWhole));
    home?.reports.push(...part.reports);
    return !home;
  });
  return [...whole, ...alone];
}

export function isLikeRefund(a: Transaction, b: Transaction): boolean {
  if (daysApart(a, b) > LONGEST_LIFE_DAYS) return false;
  const [ours, theirs] = [a.reports.flatMap(couponsOf), b.reports.flatMap(couponsOf)];
  if (ours.length > 0 && theirs.length > 0) return ours.some((coupon) => theirs.includes(coupon));
  if (daysApart(a, b) > 0) return false;
  // One file that has both knows them as two, unless it repeats itself.
  const isInOneFile = a.reports.some(({ fileId }) => b.reports.some((other) => other.fileId === fileId));
  return a.lines.some((line) =>
    b.lines.some((other) => (isInOneFile ? other.key === line.key : other.card?.scheme === line.card?.scheme)),
  );
}
