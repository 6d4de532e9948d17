// Why a payment that is owed may not be sent without a person. Nothing here reads or writes.
import type { SettlementSettings } from '../../events/partner.ts';
import { describeTotals, sameMoney, sumDecimals } from '../formats/kit/money.ts';
import { byIssue } from '../tickets/accounts.ts';
import { exceeds, isNegative, sumLike, unsigned } from '../tickets/amounts.ts';
import { mostOwed } from '../tickets/owed.ts';
import { type Due, type Entry, type Made, mayHaveMoved } from './dues.ts';
import { drawsOnCaptures, isRefund, leftOn, sawSale, wasPaidOutside } from './refunds.ts';
import type { ExceptionCode, Hold } from './state.ts';

export const hold = (code: ExceptionCode, canAccept: boolean, facts: string, reason: string): Hold => ({
  code,
  canAccept,
  facts,
  reason,
  dismisses: 'due',
});

export const merchantOf = ({ merchants }: SettlementSettings, { line: { report, amount } }: Due) =>
  merchants.find(
    ({ country = report.country, currency = amount.currency }) =>
      country === report.country && currency === amount.currency,
  );

export const describePayment = ({ method, card, amount }: Due['line']): string =>
  `${describeTotals([amount])} ${method === 'card' ? `on card ${card?.number}` : 'in cash'}`;

const sorted = (texts: string[]): string => [...new Set(texts)].sort().join();

/** The chain's other transactions of the same kind and number. */
const namesakesOf = (entry: Entry, all: readonly Entry[]): Entry[] =>
  all.filter(
    (other) => other !== entry && other.folder === entry.folder && other.transaction.kind === entry.transaction.kind,
  );

/** Calls for what the files first said, where this due is what they say instead. A correction may change the day too. */
export function predecessorsOf({ entry }: Due, all: readonly Entry[]): Made[] {
  const corrected = namesakesOf(entry, all).filter(({ transaction }) => transaction.status === 'withdrawn');
  return [entry, ...corrected].flatMap(({ surplus }) => surplus);
}

/** Whether paying it would take the transaction beyond what any one file says of it. */
export function isTooMuch({ entry, rest, underWay }: Due): boolean {
  const paid = entry.payments.filter((one) => mayHaveMoved(one) && !one.isWrittenOff && one !== underWay);
  const owed = paid.filter((one) => !entry.surplus.includes(one));
  return exceeds(sumDecimals([sumLike(rest, owed), unsigned(rest)]), mostOwed(entry.transaction, rest));
}

function changeOf(due: Due, all: readonly Entry[]): Hold | undefined {
  const { entry, line } = due;
  const { transaction, dues, decisions } = entry;
  const earlier = predecessorsOf(due, all);
  const lines = transaction.lines.filter(({ repeat }) => repeat === 0);
  const facts = `${line.key} ${sorted(lines.map(({ key }) => key))} ${sorted(earlier.map(({ key }) => key))}`;
  const paidOtherwise = (reason: string): Hold => hold('changed-payment', true, facts, reason);
  if (line.repeat === 0 && isTooMuch(due))
    return hold('changed-payment', false, facts, 'With the payments already made, it comes to more than the document');
  if (earlier[0])
    return paidOtherwise(
      `A call was already made for this document: ${describePayment({ ...earlier[0].for, amount: earlier[0].amount })}`,
    );
  if (entry.isContradicted) return paidOtherwise('The CSI puts more of this document on cards than the HOT does');
  const dismissed = [entry, ...namesakesOf(entry, all).filter((other) => other.transaction.status === 'withdrawn')]
    .flatMap((one) => (one === entry ? decisions : one.decisions))
    .find(
      (one) =>
        one.action === 'dismiss' &&
        one.dismisses === 'due' &&
        one.for.repeat === 0 &&
        !dues.some((other) => other.line.means === one.for.means && other.state === 'dismissed'),
    );
  if (dismissed)
    return paidOtherwise(`An earlier payment of this document was dismissed: ${describePayment(dismissed.for)}`);
  if (!entry.isDisputed) return undefined;
  const others = lines.filter(({ report }) => report.format === line.report.format && !report.replacedBy);
  const other = others.find(({ means, key }) => means === line.means && key !== line.key);
  if (!other)
    return paidOtherwise(`Files disagree about how this document was paid. The latest is ${line.report.fileId}`);
  const [before, now] = [describeTotals([other.amount]), describeTotals([line.amount])];
  return hold(
    'changed-amount',
    true,
    facts,
    `File ${other.report.fileId} says ${before}, and the latest file, ${line.report.fileId}, says ${now}`,
  );
}

function repeatOf(due: Due, all: readonly Entry[]): Hold | undefined {
  const { entry, line } = due;
  if (line.repeat > 0)
    return hold('repeated', !isTooMuch(due), line.key, `File ${line.report.fileId} reports this payment twice`);
  // No capture limits a refund whose sale was never seen, so one that a later file merely redates would be paid twice.
  const isRedated = (other: Entry): boolean =>
    isRefund(due) &&
    other.ticket === entry.ticket &&
    !sawSale(entry.ticket) &&
    other.transaction.issueDate !== entry.transaction.issueDate &&
    other.dues.some((one) => one.line.means === line.means && sameMoney(one.line.amount, line.amount));
  const twin = namesakesOf(entry, all).find(
    (other) =>
      (entry.transaction.lookalikes.includes(other.transaction) || isRedated(other)) &&
      other.transaction.status !== 'withdrawn' &&
      (other.payments.some(({ status }) => status !== 'declined') ||
        (other.dues.length > 0 && byIssue(other.transaction, entry.transaction) < 0) ||
        (other.transaction.status === 'voided' && other.transaction.kind === 'sale')),
  );
  if (!twin || due.payments.some(mayHaveMoved)) return undefined;
  const { kind, issueDate, reports, voids } = twin.transaction;
  const file = (reports[0] ?? voids[0])?.fileId;
  return hold('repeated', true, line.key, `It may be the ${kind} of ${issueDate} in file ${file}, reported again`);
}

function refundLimitOf(due: Due): Hold | undefined {
  const { line, rest, entry } = due;
  const { ticket } = entry;
  if (!isRefund(due) || !sawSale(ticket)) return undefined;
  const left = leftOn(ticket, rest.currency, due.underWay);
  const isCovered = !exceeds(unsigned(rest), left);
  if (isCovered && (line.method === 'cash' || drawsOnCaptures(due))) return undefined;
  const sales = ticket.entries
    .flatMap(({ dues }) => dues)
    .filter((one) => one.state === 'waiting' && !isNegative(one.line.amount));
  if (sales.length > 0)
    return hold('original-pending', false, line.key, 'The sale that it refunds has not been collected yet');
  if (isCovered)
    return hold('other-card', true, line.key, `The ticket's captures on card ${line.card?.number} do not cover it`);
  const most = describeTotals([{ ...rest, amount: exceeds(left, '0') ? left : '0' }]);
  return hold(
    'exceeds-capture',
    wasPaidOutside(ticket),
    line.key,
    `Expected at most ${most}, which is left of what was collected for the ticket`,
  );
}

export function holdsOn(due: Due, all: readonly Entry[], settings: SettlementSettings): Hold[] {
  const { entry, line, payments, underWay } = due;
  const [doubt] = entry.transaction.doubts;
  const declines = payments.filter(({ status }) => status === 'declined');
  const [latest] = declines.toSorted((a, b) => (a.since < b.since ? 1 : -1));
  const holds = [
    entry.folder.test &&
      settings.gateway.live &&
      hold('test-file', false, '', 'It comes from a test file, and the gateway is live'),
    !underWay &&
      !merchantOf(settings, due) &&
      hold('no-merchant', false, '', `No merchant id is set for ${line.report.country} and ${line.amount.currency}`),
    latest && !underWay && hold('declined', true, sorted(declines.map(({ key }) => key)), latest.reason ?? ''),
    doubt &&
      hold(
        'withdrawn',
        true,
        `${line.key} ${doubt.issueDate}`,
        `File ${doubt.fileId} voids a transaction of this number, and does not say which`,
      ),
    changeOf(due, all),
    repeatOf(due, all),
    refundLimitOf(due),
  ];
  return holds.filter((one) => typeof one === 'object');
}
