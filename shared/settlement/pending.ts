import type { Key } from '../aws/table.ts';
import { digest } from '../store/digest.ts';
import { isNegative } from '../tickets/amounts.ts';
import type { Share } from '../tickets/reports.ts';
import { type DocumentRef, keys, type Pending, type TakenReport } from './state.ts';

/** A cut-off first sends the sales. Then it sends the refunds, and records whatever still waits. */
export const SALES = '1';
export const REFUNDS = '2';

/** It sorts after every purchase, so that a ticket's cards have been dealt with by the time its cash is. */
export const ownGroup = ({ number, test }: DocumentRef): string => `x${digest(String(test), number)}`;

/** The card sales of one purchase share this. Without an approval code nothing ties a sale to another. */
export function groupOf(
  test: boolean,
  { number, country }: Pick<TakenReport, 'number' | 'country'>,
  share: Share,
): string {
  const { card, amount } = share;
  return card?.approvalCode && !isNegative(amount)
    ? digest(String(test), card.number, card.approvalCode, amount.currency, country)
    : ownGroup({ number, test });
}

export function pendingItem(
  partner: string,
  { number, test }: DocumentRef,
  phase = SALES,
  group = ownGroup({ number, test }),
): [Key, Pending] {
  const id = `${phase}#${group}#${number}`;
  return [
    { pk: keys.pending(partner), sk: id },
    { id, number, test },
  ];
}
