import type { Issue, Location } from '../../../../events/event.ts';
import type { DocumentRecord, Payment } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { error, warning } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { spellOut } from '../../kit/taxes.ts';
import { nonEmpty } from '../../kit/text.ts';
import {
  aside,
  currencyIn,
  differences,
  inCurrencyOf,
  isSame,
  lumpTax,
  minus,
  miscellaneousFee,
  newTaxes,
  readMoney,
  readTaxBox,
  refunded,
  sum,
  sumAll,
  unlessZero,
} from '../common/amounts.ts';
import type { Collection } from '../common/exchanges.ts';
import { readCommission, readPayments, settled } from '../common/payments.ts';
import { reissue, wholeTicket } from './exchanges.ts';
import { type AirLine, field, moneyAt, place, type Scope } from './lines.ts';
import { taxesOf } from './taxes.ts';

/** Each fare line with its taxes, in the order in which they say what the passenger pays. */
const FARES = [
  { tag: 'K-', taxTag: 'KFT' },
  { tag: 'KS-', taxTag: 'KST' },
  { tag: 'KN-', taxTag: 'KNT' },
] as const;
/** The letters of a reissue, whose total is what is collected now. */
const REISSUE = /^[RWY](?:[A-Z]{3}|[IB]T| |$)/;

export interface TicketAmounts extends Collection, Pick<DocumentRecord, 'publishedFare' | 'netFare'> {
  isExchange: boolean;
  noTotalBecause?: string;
  location: Location;
}

export const paymentsIn = (lines: readonly AirLine[], currency: string | undefined): Payment[] =>
  flatMap(lines, (line) => readPayments(field(line) ?? '', currency));

/** The payments for the proof. One form that states no amount pays the total, which leaves nothing to prove. */
export const paymentsToProve = (lines: readonly AirLine[], total: Money | undefined): Payment[] | undefined =>
  lines.length > 1 || /\+|\/ *[A-Z]{3} ?[\d.]/.test(lines[0]?.line.bytes ?? '')
    ? settled(paymentsIn(lines, total?.currency), total)
    : undefined;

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

/** The base fare stands after the letter that says what kind of fare it is. */
function baseFare(line: AirLine, issues: Issue[]): Money | undefined {
  const text = field(line, 'fare') ?? '';
  const figure = /^[A-Z](?:[A-Z]{3}| *[IB]T$|$)/.test(text) ? text.slice(1) : text;
  return readMoney(figure, undefined, issues, place(line, 'fare'));
}

function netFareOf(scope: Scope, issues: Issue[]): Money | undefined {
  const line = scope.first('KN-');
  return line && aside(issues, (found) => moneyAt(line, 'equivalent', undefined, found) ?? baseFare(line, found));
}

function unpriced(scope: Scope, ticket: AirLine, issues: Issue[]): TicketAmounts {
  const isExchange = scope.first('FO') !== undefined;
  for (const { tag, taxTag } of FARES) {
    const line = scope.first(tag);
    if (!line || !/(?:IT|BT|BULK)$/.test(field(line, 'total') ?? '')) continue;
    return {
      isExchange,
      taxes: isExchange ? undefined : nonEmpty(taxesOf(scope.first(taxTag), undefined, issues)),
      netFare: netFareOf(scope, issues),
      noTotalBecause: 'the fare line hides the amounts of an IT or bulk fare',
      location: place(line, 'total'),
    };
  }
  const location = place(ticket);
  issues.push(
    error('missing-record', 'Expected a K-, KS- or KN- line with a total for the ticket, found none', location),
  );
  return { isExchange, location };
}

/** The amounts of one passenger's ticket. */
export function ticketAmounts(scope: Scope, ticket: AirLine, issues: Issue[]): TicketAmounts {
  const { fare: line, taxes: taxLine } = fareLine(scope) ?? {};
  if (!line) return unpriced(scope, ticket, issues);
  const letter = field(line, 'fare') ?? '';
  const isReissue = REISSUE.test(letter);
  const isExchange = isReissue || scope.first('FO') !== undefined;
  const publishedFare = baseFare(line, issues);
  const total = moneyAt(line, 'total', currencyIn(field(line, 'equivalent')) ?? publishedFare?.currency, issues);
  const boxes = taxLine ? undefined : scope.first('TAX-');
  const taxes = boxes
    ? spellOut(
        flatMap(boxes.fields, (box) => readTaxBox(box, total?.currency, issues, place(boxes))),
        () => field(scope.first('Q-')),
      )
    : taxesOf(taxLine, total?.currency, issues);
  const equivalent = moneyAt(line, 'equivalent', undefined, issues);
  const fare = inCurrencyOf(total, equivalent, publishedFare);
  const netFare = netFareOf(scope, issues);
  const location = place(line, 'total');
  if (!isExchange || !total)
    return { isExchange, total, fare, taxes: nonEmpty(taxes), publishedFare, netFare, location };

  const shown = { line, total, taxes, fare: letter.startsWith('F') && !equivalent && !netFare ? fare : undefined };
  return {
    ...(isReissue ? reissue(scope, shown, issues) : wholeTicket(scope, shown, issues)),
    isExchange,
    publishedFare,
    netFare,
    noTotalBecause: 'the fare line shows the whole new ticket, and nothing shows what was collected',
    location,
  };
}

/** A ticket has one fare. A second line of its kind, or a selling fare with another total, would go unnoticed. */
export function checkOtherFares(scope: Scope, issues: Issue[]): void {
  const used = fareLine(scope);
  if (!used) return;
  for (const { tag } of used.taxes ? [used.fare, used.taxes] : [used.fare]) checkSingle(scope, tag, issues);
  const selling = used.fare.tag === 'K-' ? scope.first('KS-') : undefined;
  const total = moneyAt(selling, 'total', undefined, []);
  if (selling && total && !isSame(total, moneyAt(used.fare, 'total', undefined, [])))
    issues.push(passedOver(`The KS- line, whose total of ${total.amount} is not that of K-,`, place(selling)));
}

function checkSingle(scope: Scope, tag: AirLine['tag'], issues: Issue[]): void {
  const lines = tag === 'unknown' ? [] : scope.all(tag);
  const other = lines.find(({ line }) => line.bytes !== lines[0]?.line.bytes);
  if (other) issues.push(passedOver(`A second ${tag} line`, place(other)));
}

export interface RefundAmounts extends Collection {
  location: Location;
  /** The lines that name the payments. */
  forms: AirLine[];
  /** Holds the figures of RFD to each other and to KRF. */
  check(issues: Issue[]): void;
}

export function refundAmounts(scope: Scope, document: AirLine, issues: Issue[]): RefundAmounts {
  const line = scope.first('RFD');
  const named = currencyIn(field(line, 'farePaid'));
  const taxes = taxesOf(scope.first('KRF'), named, issues);
  const currency = named ?? taxes[0]?.amount.currency;
  const read = (name: string): Money | undefined => moneyAt(line, name, currency, issues);
  const forms = [...scope.all('FP'), ...scope.all('MFP')];
  const paid = read('farePaid');
  const unused = paid && sum(paid, minus(read('fareUsed')));
  const fareRefund = read('fareRefund');
  const penalty = read('cancellationFee');
  const otherFee = read('otherFee');
  const fare = unlessZero(read('netRefund')) ?? fareRefund ?? unused;
  const tax =
    line && readMoney(field(line, 'taxRefund')?.replace(/^XT/, ''), currency, issues, place(line, 'taxRefund'));
  const stated = read('total') ?? sumAll(paymentsIn(forms, currency).map(({ amount }) => amount));
  const total = stated ?? (fare && sum(fare, tax ?? newTaxes(taxes), minus(penalty), minus(otherFee)));
  const location = place(line ?? document, 'total');
  if (total && !stated) {
    const message = 'Expected a refund total, found none, so it is worked out from the fare, taxes and fees';
    issues.push(warning('missing-field', message, location));
  }
  return {
    total: minus(total),
    fare: minus(fare),
    taxes: nonEmpty([...refunded(nonEmpty(taxes) ?? lumpTax(tax)), ...miscellaneousFee(otherFee)]),
    penalty: unlessZero(penalty),
    location,
    forms,
    check(found) {
      checkSingle(scope, 'RFD', found);
      checkSingle(scope, 'KRF', found);
      if (!line) return;
      found.push(
        ...differences(unused, fareRefund, 'the fare paid less the fare used', place(line, 'fareRefund')),
        ...differences(newTaxes(taxes), tax, 'the sum of the taxes in KRF', place(line, 'taxRefund')),
      );
    },
  };
}
