// How much may go back on a ticket, and by which calls. Nothing here reads or writes.
import type { Money } from '../../events/records/values.ts';
import { isZero, sumDecimals } from '../formats/kit/money.ts';
import { exceeds, isNegative, minus, unsigned } from '../tickets/amounts.ts';
import { owedOn } from '../tickets/owed.ts';
import { type Due, type Made, mayHaveMoved, type Ticket } from './dues.ts';

/** One call of a refund. Without a capture it is a `credit`, or a `cash` call. */
export interface Draw {
  amount: Money;
  capture?: Made;
}

const paymentsOf = ({ entries }: Ticket): Made[] => entries.flatMap(({ payments }) => payments);

const collected = (ticket: Ticket, currency?: string): Made[] =>
  paymentsOf(ticket).filter(
    ({ amount, status, isWrittenOff }) =>
      status === 'accepted' && !isWrittenOff && !isNegative(amount) && amount.currency === currency,
  );

/** Refunds of the first release that were filed under a number which the chain does not lead to. */
const refundedElsewhere = (ticket: Ticket, { refunds = {} }: Made): string[] =>
  Object.entries(refunds).flatMap(([key, amount]) =>
    paymentsOf(ticket).some((one) => one.key === key) ? [] : [amount],
  );

/** A refund counts from its first try on, and for good: only a decline shows that its money is still there. */
const givenBack = (ticket: Ticket, except?: Made): Made[] =>
  paymentsOf(ticket).filter((one) => one !== except && mayHaveMoved(one) && isNegative(one.amount));

/** What has been collected on a ticket and has not gone back, in cash and cards together. `except` is a call to be tried again. */
export function leftOn(ticket: Ticket, currency?: string, except?: Made): string {
  const back = givenBack(ticket, except).filter(({ amount }) => amount.currency === currency);
  const elsewhere = paymentsOf(ticket).flatMap((one) =>
    one.amount.currency === currency ? refundedElsewhere(ticket, one) : [],
  );
  const net = sumDecimals([...collected(ticket, currency), ...back].map(({ amount }) => amount.amount));
  return minus(net, sumDecimals(elsewhere));
}

export function leftOfCapture(ticket: Ticket, capture: Made, except?: Made): string {
  const drawn = givenBack(ticket, except).flatMap(({ originalKey, amount }) =>
    originalKey === capture.key ? [unsigned(amount)] : [],
  );
  return minus(capture.amount.amount, sumDecimals([...drawn, ...refundedElsewhere(ticket, capture)]));
}

/** Whether any file, or the first release, has told of a sale on the ticket. */
export const sawSale = ({ account, isKnownOnly }: Ticket): boolean =>
  isKnownOnly || account.transactions.some(({ kind }) => kind === 'sale');

/** A credit memo adjusts what the agent owes, and is no refund of what was collected. */
export const isRefund = ({ line, entry: { transaction } }: Due): boolean =>
  isNegative(line.amount) && !transaction.kind.endsWith('memo');

/** Whether some of the ticket was paid for where settlement had no part in it, so that more may rightly go back. */
export function wasPaidOutside({ account, entries, isKnownOnly }: Ticket): boolean {
  return (
    isKnownOnly ||
    account.unseen.length > 0 ||
    entries.some(({ transaction, dues }) => {
      if (transaction.kind !== 'sale') return false;
      if (transaction.reports.length === 0 || dues.some(({ state }) => state === 'elsewhere')) return true;
      return owedOn(transaction).lines.some(({ method }) => !dues.some(({ line }) => line.method === method));
    })
  );
}

/** The refund as calls on the captures of its own card, the newest first. Undefined when they do not hold enough. */
export function drawsOnCaptures({ line, rest, underWay, entry: { ticket } }: Due): Draw[] | undefined {
  const captures = collected(ticket, rest.currency).filter(
    (one) => one.type === 'capture' && one.for.card?.number === line.card?.number,
  );
  const draws: Draw[] = [];
  let wanted = unsigned(rest);
  for (const capture of captures.reverse()) {
    const left = leftOfCapture(ticket, capture, underWay);
    const amount = exceeds(wanted, left) ? left : wanted;
    if (exceeds(amount, '0')) draws.push({ capture, amount: { ...rest, amount: `-${amount}` } });
    else continue;
    wanted = minus(wanted, amount);
  }
  return isZero(wanted) ? draws : undefined;
}

/** The calls that pay a due which is not a card sale. */
export function drawsFor(due: Due): Draw[] {
  const isCovered = !exceeds(unsigned(due.rest), leftOn(due.entry.ticket, due.rest.currency));
  return (due.line.method === 'card' && isRefund(due) && isCovered && drawsOnCaptures(due)) || [{ amount: due.rest }];
}
