import { sumDecimals } from '../formats/kit/money.ts';
import { exceeds, sumLike, unsigned } from '../tickets/amounts.ts';
import { mostOwed } from '../tickets/owed.ts';
import { type Due, mayHaveMoved } from './dues.ts';
import { drawsOnCaptures, isRefund, leftOfCapture, leftOn, sawSale, wasPaidOutside } from './refunds.ts';
import { isAccepted } from './review.ts';
import type { Payment } from './state.ts';

/**
 * The last check before a call leaves, made on the call itself and apart from the rules that chose it.
 * Gives the invariant that the call would break, or undefined.
 */
export function breachOf(due: Due, payment: Payment): string | undefined {
  const { transaction, ticket, payments } = due.entry;
  const { amount, key, type, originalKey } = payment;
  if (transaction.status !== 'standing') return `The ${transaction.kind} is ${transaction.status}`;

  const others = payments.filter((one) => one.key !== key && mayHaveMoved(one) && !one.isWrittenOff);
  if (exceeds(sumDecimals([sumLike(amount, others), unsigned(amount)]), mostOwed(transaction, amount)))
    return `More would be paid for the ${transaction.kind} than any file reports`;

  if (!isRefund(due) || !sawSale(ticket)) return undefined;
  if (exceeds(unsigned(amount), leftOn(ticket, amount.currency, due.underWay)))
    return isAccepted(due, 'exceeds-capture') && wasPaidOutside(ticket)
      ? undefined
      : 'More would go back than was collected for the ticket';
  // A credit that was first tried before its sale came stays a credit, since it may have taken effect.
  const isRetry = due.underWay && drawsOnCaptures(due);
  if (type === 'credit')
    return isRetry || isAccepted(due, 'other-card') || isAccepted(due, 'exceeds-capture')
      ? undefined
      : 'The refund of a known sale would go as a credit';
  if (type !== 'refund') return undefined;
  const capture = ticket.entries.flatMap((entry) => entry.payments).find((one) => one.key === originalKey);
  if (!capture || capture.for.card?.number !== due.line.card?.number) return 'The refund would reach another card';
  return exceeds(unsigned(amount), leftOfCapture(ticket, capture, due.underWay))
    ? 'More would go back than is left of the capture'
    : undefined;
}
