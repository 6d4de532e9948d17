import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord, Payment, Tax } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { nonEmpty } from '../../kit/text.ts';
import {
  currencyIn,
  differences,
  inCurrencyOf,
  minus,
  newTaxes,
  readMoney,
  readTaxBox,
  refunded,
  sum,
  sumAll,
  unlessZero,
} from '../common/amounts.ts';
import { readCommission, readPayments } from '../common/payments.ts';
import { type AirLine, field, moneyAt, place, type Scope } from './lines.ts';

/** Each fare line with its taxes, in the order in which they say what the passenger pays. */
const FARES = [
  { tag: 'K-', taxTag: 'KFT' },
  { tag: 'KS-', taxTag: 'KST' },
  { tag: 'KN-', taxTag: 'KNT' },
] as const;
/** The letters of a reissue, whose total is what is collected now. */
const REISSUE = /^[RWY]/;
/** A flag, a currency, an amount and a code. */
const TAX_SLOT = /^([A-Z ]?)([A-Z]{3})([\d. ]{1,9}|EXEMPT {0,3})([A-Z][A-Z\d]{1,2}|\d[A-Z])/;

export type Amounts = Pick<DocumentRecord, 'total' | 'fare' | 'publishedFare' | 'taxes' | 'penalty'>;

function taxesOf(line: AirLine | undefined, issues: Issue[]): Tax[] {
  const taxes: Tax[] = [];
  for (let i = 1; line && i < line.fields.length; i++) {
    const slot = line.fields[i];
    if (!slot || !/\d|EXEMPT/.test(slot)) continue;
    const match = TAX_SLOT.exec(slot);
    if (!match) {
      issues.push(
        error('unreadable-number', `Expected a tax with currency, amount and code, found ${quote(slot)}`, place(line)),
      );
      continue;
    }
    const [, flag, currency, figure = '', code = ''] = match;
    if (figure.startsWith('EXEMPT')) taxes.push({ code, amount: { amount: '0', currency }, exempt: true });
    const amount = readMoney(figure, currency, issues, place(line));
    if (amount) taxes.push({ code, amount, paid: flag === 'O' || undefined });
  }
  return taxes;
}

export const paymentsIn = (lines: readonly AirLine[], currency: string | undefined): Payment[] =>
  flatMap(lines, (line) => readPayments(field(line) ?? '', currency));

export const commissionIn = (line: AirLine | undefined, total: Money | undefined): DocumentRecord['commission'] =>
  readCommission(field(line) ?? '', total?.currency);

export function fareLine(scope: Scope): { fare: AirLine; taxes?: AirLine } | undefined {
  for (const { tag, taxTag } of FARES) {
    const fare = scope.first(tag);
    if (fare && !/^(?:[A-Z]{3})? *(?:IT|BT|BULK)?$/.test(field(fare, 'total') ?? ''))
      return { fare, taxes: scope.first(taxTag) };
  }
  return undefined;
}

/** The amounts of one passenger's ticket. */
export function ticketAmounts(scope: Scope, ticket: AirLine, isExchange: boolean, issues: Issue[]): Amounts {
  const { fare: line, taxes: taxLine } = fareLine(scope) ?? {};
  if (!line) {
    issues.push(
      error('missing-record', 'Expected a K-, KS- or KN- line with a total for the ticket, found none', place(ticket)),
    );
    return {};
  }
  const text = field(line, 'fare') ?? '';
  const published = readMoney(
    /^[A-Z]{4}/.test(text) || text.length === 1 ? text.slice(1) : text,
    undefined,
    issues,
    place(line, 'fare'),
  );
  const paidCurrency = currencyIn(field(line, 'equivalent')) ?? published?.currency;
  let total = moneyAt(line, 'total', paidCurrency, issues);
  const boxes = scope.first('TAX-');
  const taxes =
    taxLine || !boxes
      ? taxesOf(taxLine, issues)
      : flatMap(boxes.fields, (box) => readTaxBox(box, total?.currency, issues, place(boxes)));
  let fare = inCurrencyOf(total, moneyAt(line, 'equivalent', undefined, issues), published);
  const reissue = isExchange ? scope.first('ATC-') : undefined;
  const isWholeTicket = isExchange && !REISSUE.test(text);

  if (isWholeTicket) {
    total = moneyAt(reissue, 'collection', total?.currency, issues) ?? total;
    const source = reissue ? 'the collection of the ATC- line' : 'that whole amount';
    issues.push(
      warning(
        'amount-equation',
        `Expected the fare line of an exchange to give the collection, found the whole ticket, so the total is ${source}`,
        place(line, 'total'),
      ),
    );
    fare = undefined;
  } else if (isExchange) fare = total && sum(total, minus(newTaxes(taxes)));
  else
    issues.push(
      ...differences(fare && sum(fare, newTaxes(taxes)), total, 'the fare plus the taxes', place(line, 'total')),
    );
  return {
    total,
    fare,
    publishedFare: published,
    taxes: isWholeTicket ? undefined : nonEmpty(taxes),
    penalty: unlessZero(moneyAt(reissue, 'penalty', total?.currency, issues)),
  };
}

/** The payments are as written, without the sign of a refund. */
export function refundAmounts(scope: Scope, document: AirLine, issues: Issue[]): Amounts & { payments(): Payment[] } {
  const line = scope.first('RFD');
  const taxes = taxesOf(scope.first('KRF'), issues);
  const currency = currencyIn(field(line, 'farePaid')) ?? taxes[0]?.amount.currency;
  const read = (name: string): Money | undefined => moneyAt(line, name, currency, issues);
  const payments = () => paymentsIn([...scope.all('FP'), ...scope.all('MFP')], currency);
  const paid = read('farePaid');
  const penalty = read('cancellationFee');
  const fare = unlessZero(read('netRefund')) ?? read('fareRefund') ?? (paid && sum(paid, minus(read('fareUsed'))));
  const tax =
    line && readMoney(field(line, 'taxRefund')?.replace(/^XT/, ''), currency, issues, place(line, 'taxRefund'));
  const computed = fare && sum(fare, tax ?? newTaxes(taxes), minus(penalty), minus(read('otherFee')));
  const stated = read('total') ?? sumAll(payments().map(({ amount }) => amount));
  const location = place(line ?? document, 'total');
  issues.push(...differences(computed, stated, 'the fare and taxes refunded less the fees', location));
  if (!stated) {
    const consequence = computed
      ? 'so it is worked out from the fare, taxes and fees'
      : 'and no figures to work it out from, so the record has no total';
    issues.push(warning('missing-field', `Expected a refund total, found none, ${consequence}`, location));
  }
  return {
    total: minus(stated ?? computed),
    fare: minus(fare),
    taxes: nonEmpty(refunded(taxes)),
    penalty: unlessZero(penalty),
    payments,
  };
}
