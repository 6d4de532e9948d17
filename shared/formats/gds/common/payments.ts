import type { DocumentRecord, Payment } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { isZero, readDecimal } from '../../kit/money.ts';
import { nonEmpty, splitAt } from '../../kit/text.ts';
import { minus, sum, sumAll } from './amounts.ts';

const CASH = /^(?:CA|CASH|CK|CHECK|CHEQUE|INV|INVOICE|AGT|NONREF(?:AGT)?)(?![A-Z])/;
const CARD = /^(?:CC? ?|\*)?([A-Z]{2}) ?([\dX*]{12,})/;
const AMOUNT = /^[A-Z]{3} ?[\d.]{1,18}$/;

/** One form of payment in masked text, such as `CASH/EUR20.00` or `CCVI411111******1111/1228/A731904`. */
export function readPayment(text: string, currency: string | undefined): Payment {
  const pieces = splitAt(text, '/');
  const form = pieces[0]?.trim() ?? '';
  let stated: string | undefined;
  let expiry: string | undefined;
  let approvalCode: string | undefined;
  for (let i = 1; i < pieces.length; i++) {
    const piece = pieces[i]?.trim() ?? '';
    if (AMOUNT.test(piece) && piece.startsWith(currency ?? '')) stated ??= piece;
    else if (/^\d{4}(?!\d)/.test(piece)) expiry ??= piece.slice(0, 4);
    // A letter before the approval code says whether the system or the agent obtained it.
    else if (/^[ANM]\w{2,8}$/.test(piece)) approvalCode ??= piece.slice(1);
  }
  const figure = stated && readDecimal(stated.slice(3));
  const amount = figure ? { amount: figure, currency: stated?.slice(0, 3) } : undefined;
  const card = CARD.exec(form) ?? /^CC([A-Z]{2})/.exec(form);
  const scheme = card?.[1];
  if (!scheme || scheme === 'GR' || scheme === 'MS')
    return { method: CASH.test(form) ? 'cash' : 'other', code: /^[A-Z]+/.exec(form)?.[0], amount };
  return { method: 'card', code: `CC${scheme}`, amount, card: { scheme, number: card[2], expiry, approvalCode } };
}

/** The forms in an Amadeus payment line. On an exchange the old ones come first, after `O/`, and are left out. */
export function readPayments(text: string, currency: string | undefined): Payment[] {
  const forms = text.trim().replace(/^(?:PAX|INF) /, '');
  const fresh = forms.startsWith('O/') ? (/\+\/(.*)/.exec(forms)?.[1] ?? '') : forms;
  const payments: Payment[] = [];
  for (const form of splitAt(fresh, '+')) if (form.trim() !== '') payments.push(readPayment(form, currency));
  return payments;
}

/** An exchange whose payment line names the old payment and no new one has collected nothing. */
export const isOnlyOld = (text: string): boolean => /^(?:(?:PAX|INF) )?O\/(?!.*\+\/\s*\S)/.test(text.trim());

/** Where the collection is unknown, an amount beside a payment may be that of the whole ticket. */
export const withoutAmounts = (payments: Payment[]): Payment[] | undefined =>
  nonEmpty(payments.map((payment) => ({ ...payment, amount: undefined })));

/** Signs the amounts like the total. A single form with no amount pays what the others leave. */
export function settled(payments: Payment[], total: Money | undefined): Payment[] | undefined {
  const isRefund = total?.amount.startsWith('-');
  const signed = payments.map((payment) =>
    isRefund && !payment.amount?.amount.startsWith('-') ? { ...payment, amount: minus(payment.amount) } : payment,
  );
  const open = signed.filter(({ amount }) => amount === undefined);
  if (open.length === 1 && open[0] && total)
    open[0].amount = sum(total, minus(sumAll(signed.map(({ amount }) => amount))));
  const paid = signed.filter(({ method, amount }) => method === 'card' || !amount || !isZero(amount.amount));
  // Payments of zero stay where they contradict the total.
  return nonEmpty(paid.length === 0 && total && !isZero(total.amount) ? signed : paid);
}

/** Amadeus commission: `5`, `5.00P`, `12.50A` or `1.00P/28.28A`. The amount is signed as on a sale. */
export function readCommission(text: string, currency: string | undefined): DocumentRecord['commission'] {
  if (text === '') return undefined;
  const commission: DocumentRecord['commission'] = {};
  for (const piece of splitAt(text.replace(/^(?:PAX |INF )?\*\w\*/, ''), '/')) {
    const match = /^([\d.]{1,18})([A-Z]?)$/.exec(piece.trim());
    const value = readDecimal(match?.[1] ?? '');
    if (value === undefined) continue;
    if (match?.[2] === 'A') commission.amount ??= minus({ amount: value, currency });
    else commission.rate ??= value;
  }
  return (commission.amount ?? commission.rate) ? commission : undefined;
}

/** The commission of a sale as it goes back with a refund. */
export const returned = (commission: DocumentRecord['commission']): DocumentRecord['commission'] =>
  commission && { ...commission, amount: minus(commission.amount) };
