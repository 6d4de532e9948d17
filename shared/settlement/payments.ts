import type { TransactionEvent } from '../../events/event.ts';
import type { SettlementSettings } from '../../events/partner.ts';
import type { DocumentRecord } from '../../events/records/document.ts';
import { isZero, sumDecimals } from '../formats/kit/money.ts';
import { nonEmpty } from '../formats/kit/text.ts';
import { digest } from '../store/digest.ts';
import type { Details, Payment } from './state.ts';

export function detailsOf({ passenger, coupons = [] }: DocumentRecord): Details {
  const legs = coupons.flatMap(({ from, to, carrier, flight, departure }) =>
    from && to ? [{ from, to, carrier, flight, departure }] : [],
  );
  return {
    passenger: passenger?.name,
    travelDate: coupons.find(({ departure }) => departure)?.departure?.split('T')[0],
    itinerary: nonEmpty(legs),
    baggage: coupons.find(({ baggage }) => baggage)?.baggage,
    meal: coupons.find(({ meal }) => meal)?.meal,
  };
}

const sideOf = ({ kind, issueDate }: DocumentRecord): string =>
  kind === 'exchange' ? 'sale' : kind === 'refund' ? `refund ${issueDate}` : kind;

/** The payments that a HOT or CSI transaction asks for. Their keys say nothing of the file or the amount. */
export function paymentsIn(
  { data }: TransactionEvent<'document'>,
  partner: string,
  settings: SettlementSettings,
  contentKey: string,
): Payment[] {
  const { record, file, index, origin } = data;
  if (record.kind === 'void') return [];
  const { number = '', related = [], payments = [] } = record;
  const takes = {
    cash: settings.cash && file.format === 'iata-hot',
    card: file.format === `iata-${settings.cards}`,
    other: false,
  };
  const coupons = related.flatMap((other) => (other.relation === 'refunded' ? (other.coupons ?? []) : [])).join('');
  const merged = new Map<string, Payment>();

  for (const { method, amount, card: used } of payments) {
    if (method === 'other' || !takes[method] || !amount) continue;
    const { authorized: _, ...card } = used ?? {};
    const key = digest(partner, String(file.test), number, sideOf(record), method === 'card' ? card.number : 'cash');
    const variant = record.kind === 'refund' ? coupons : method === 'card' ? (card.approvalCode ?? '') : '';
    const earlier = merged.get(key + variant);
    if (earlier) {
      earlier.amount = { ...amount, amount: sumDecimals([earlier.amount.amount, amount.amount]) };
      continue;
    }
    merged.set(key + variant, {
      key,
      number,
      test: file.test,
      side: sideOf(record),
      variant,
      method,
      amount,
      ...(method === 'cash' ? { remittance: record.remittance } : { card }),
      documentType: record.documentType,
      related: related
        .filter(({ relation }) => relation === 'refunded' || relation === 'associated')
        .map((other) => other.number),
      details: detailsOf(record),
      isOpenDated: record.coupons?.some(({ flight }) => flight === 'OPEN') || undefined,
      locator: record.locator,
      agent: record.agent?.code,
      country: record.billing?.country,
      origin: { fileId: file.id, index, format: file.format, key: contentKey, ...origin },
      status: 'pending',
    });
  }
  return [...merged.values()].filter(({ amount }) => !isZero(amount.amount));
}

export const isMoneyBack = ({ amount }: Payment): boolean => amount.amount.startsWith('-');

/** The card sales of one purchase share this. Without an approval code nothing ties a sale to another. */
export function groupOf(payment: Payment): string {
  const { card, amount, country, test, key } = payment;
  return card?.approvalCode && !isMoneyBack(payment)
    ? digest(String(test), card.number, card.approvalCode, amount.currency, country)
    : key;
}

export const SALES = '1';
export const REFUNDS = '2';

export const pendingSortKey = (payment: Payment): string =>
  `${isMoneyBack(payment) ? REFUNDS : SALES}#${groupOf(payment)}#${payment.key}`;
