import type { Issue } from '../../../../events/event.ts';
import type { Coupon, DocumentRecord } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { isZero } from '../../kit/money.ts';
import { airlineName } from '../../kit/names.ts';
import { nonEmpty } from '../../kit/text.ts';
import { differences, lumpTax, minus, readMoney, sum, unsigned } from '../common/amounts.ts';
import type { Entry } from '../common/columns.ts';
import { readPayment, returned, settled } from '../common/payments.ts';
import { at, type Checked, NO_FIGURES, type Placed } from '../common/reader.ts';
import { flightNumber, following, issuanceReason, refundedDocuments, related, wholeNumber } from '../common/tickets.ts';
import { readAccounting } from './accounting.ts';
import { accountingOf, airlineOf, type Context, numberOf, passengerOf, voided } from './context.ts';
import { flightsOf } from './itinerary.ts';
import { type Item, serialOf } from './sections.ts';

const emdCoupon = (
  { values }: Entry,
  document: string,
  value: Money | undefined,
  associatedDocument?: string,
): Coupon => ({
  document,
  number: wholeNumber(values.number),
  from: values.from,
  to: values.to,
  flight: flightNumber(values.flight),
  departure: fromDDMMMYY(values.date ?? ''),
  value,
  service: values.subCode ? { code: values.subCode, text: values.service } : undefined,
  associatedDocument,
});

export function emdOf(context: Context, emd: Item, isVoid: boolean, issues: Issue[]): Checked {
  const { values } = emd;
  const read = (name: string, currency: string | undefined) =>
    readMoney(values[name], currency, issues, at(emd.line, 'MG', name));
  const { number = '', ticket = '' } = values;
  const published = read('fare', values.currency);
  const fare = (values.equivalentCurrency && read('equivalent', values.equivalentCurrency)) || published;
  const tax = fare && read('tax', fare.currency);
  const total = fare && sum(fare, tax);
  if (!/^\d{13}$/.test(number) || !values.fare)
    issues.push(
      error(
        'unreadable-number',
        'Expected an EMD number and a fare, found one missing or unreadable',
        at(emd.line, 'MG'),
      ),
    );
  const item = accountingOf(context, number.slice(3));
  const line = item && readAccounting(item, fare?.currency, issues);
  const isExchange = /[AE]/.test(item?.code('flag') ?? '');
  if (!isExchange)
    issues.push(
      ...differences(line?.total, total, 'the fare and tax of the accounting line', at(emd.line, 'MG', 'fare')),
    );
  const moved = isExchange ? line?.total : total;
  const coupons = emd.more.filter(({ tag }) => tag === 'MG coupon');
  if (!isVoid && Number(values.coupons) > coupons.length) {
    const message = `Expected ${Number(values.coupons)} coupons as the MG counts, found ${coupons.length} that can be read`;
    issues.push(warning('record-count', message, at(emd.line, 'MG', 'coupons')));
  }
  const couponValues = coupons.map((coupon) =>
    readMoney(coupon.values.value, values.currency, issues, at(coupon.line, 'MG', 'value')),
  );

  function described(common: DocumentRecord): DocumentRecord {
    const associated = /^\d{13}$/.test(ticket) && !isZero(ticket) ? ticket : undefined;
    return {
      ...common,
      number,
      documentType: 'emd',
      related: nonEmpty([...(line?.exchanged ?? []), ...(associated ? [related('associated', associated)] : [])]),
      airline: number.slice(0, 3),
      carrier: values.carrier,
      passenger: passengerOf(context, emd),
      coupons: nonEmpty(coupons.map((coupon, i) => emdCoupon(coupon, number, couponValues[i], associated))),
      reason: issuanceReason(values.reason),
    };
  }
  if (isVoid) return voided(number, moved, described);
  const commission = read('commission', fare?.currency);
  const kind = isExchange ? 'exchange' : 'sale';
  const collected = isExchange ? line?.fare : fare;
  const taxes = nonEmpty(lumpTax(isExchange ? line?.tax : tax));
  const figures = (): Placed => ({
    kind,
    number,
    documentType: 'emd',
    total: moved,
    fare: collected,
    publishedFare: published,
    taxes,
    coupons: coupons.map((coupon) => ({ document: number, number: wholeNumber(coupon.code('number')) })),
    location: at(emd.line, 'MG', 'fare'),
  });

  function record(common: DocumentRecord): DocumentRecord {
    const payment =
      line?.payment() ?? (values.payment ? readPayment(values.payment + (values.card ?? ''), undefined) : undefined);
    return {
      ...described(common),
      kind,
      total: moved,
      fare: collected,
      publishedFare: published,
      taxes,
      commission: commission && { amount: minus(commission) },
      payments: settled(payment ? [payment] : [], moved),
    };
  }
  return { total: moved, figures, record };
}

/** A later sale, or a later refund of the same ticket, was invoiced after this refund had been. */
function isRepeated(lines: readonly Item[], item: Item): boolean {
  const later = lines.slice(lines.indexOf(item) + 1);
  return later.some((other) => other.code('flag') !== 'R' || serialOf(other) === serialOf(item));
}

/**
 * An accounting line flagged R. It has no date, so its key takes the day of the record. A line that is known to be old
 * would get a second key that way, so it is a booking, like every other copy.
 */
export function refundOf(context: Context, item: Item, issues: Issue[]): Checked {
  const location = at(item.line, 'M5');
  const serial = serialOf(item);
  const line = readAccounting(item, undefined, issues);
  if (!serial || !line.total)
    issues.push(
      error('unreadable-number', 'Expected a ticket serial and a fare, found one missing or unreadable', location),
    );
  const total = minus(unsigned(line.total));
  const carrier = item.code('carrier');
  const number = numberOf(context, carrier, serial ?? '');
  const lines = context.iur.of('M5');
  if (isRepeated(lines, item)) {
    const message =
      'Later accounting lines show that an earlier record reported this refund, so it is read as a booking';
    issues.push(warning('possible-duplicate', message, location));
    const copy = (common: DocumentRecord): DocumentRecord => ({
      ...common,
      number,
      related: [related('listed', number)],
      passenger: passengerOf(context, item),
      quotes: total && [total],
    });
    return { total: undefined, figures: NO_FIGURES, record: copy };
  }
  if (item !== lines.at(-1)) {
    const message =
      'Other refunds follow this one, so an earlier record may have reported it, under the key of an earlier day: compare the number and total';
    issues.push(warning('possible-duplicate', message, location));
  }
  const fare = minus(unsigned(line.fare));
  const taxes = nonEmpty(lumpTax(minus(unsigned(line.tax))));

  function record(common: DocumentRecord): DocumentRecord {
    const payment = line.payment();
    return {
      ...common,
      kind: 'refund',
      number,
      conjunctions: nonEmpty(following(number, line.documents - 1)),
      airline: airlineOf(number),
      carrier,
      related: refundedDocuments([number], [line.coupons ?? '']),
      passenger: passengerOf(context, item),
      total,
      fare,
      taxes,
      commission: returned(line.commission),
      payments: settled(payment ? [payment] : [], total),
    };
  }
  return { total, figures: () => ({ kind: 'refund', number, total, fare, taxes, location }), record };
}

export function shortVoidOf({ iur: { header } }: Context, issues: Issue[]): Checked {
  const { document = '', documents } = header.values;
  const number = /^\d{13}/.exec(document)?.[0];
  if (!number)
    issues.push(
      error(
        'unreadable-number',
        `Expected a document number, found ${quote(document)}`,
        at(header.line, 'M0', 'document'),
      ),
    );
  return voided(number, undefined, (common) => ({
    ...common,
    number,
    conjunctions: nonEmpty(following(number ?? '', Number(documents) - 1)),
    airline: number?.slice(0, 3),
  }));
}

/** An itinerary or invoice. Its accounting lines repeat sales that other records reported. */
export function bookingOf(context: Context, common: DocumentRecord): DocumentRecord {
  const { iur } = context;
  const passengers = iur.of('M1').map(({ values }) => airlineName(values.name ?? ''));
  const listed = flatMap(iur.of('M5'), (item) => {
    const serial = serialOf(item);
    return serial ? [numberOf(context, item.values.carrier, serial)] : [];
  });
  return {
    ...common,
    related: nonEmpty([...new Set(listed)].map((number) => related('listed', number))),
    passenger: passengers[0],
    passengers: nonEmpty(passengers),
    coupons: nonEmpty(flightsOf(iur.of('M3'), [], common.issueDate)),
  };
}
