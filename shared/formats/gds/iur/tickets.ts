import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord, Payment, RelatedDocument } from '../../../../events/records/document.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { readDecimal } from '../../kit/money.ts';
import { filled, nonEmpty } from '../../kit/text.ts';
import { differences, inCurrencyOf, minus, readMoney, readTaxBox, unsigned } from '../common/amounts.ts';
import { readPayment, settled } from '../common/payments.ts';
import { at, type Checked } from '../common/reader.ts';
import { following, onDocuments, related } from '../common/tickets.ts';
import { readAccounting } from './accounting.ts';
import { accountingOf, airlineOf, type Context, numberOf, passengerOf, voided } from './context.ts';
import { flightsOfTicket } from './itinerary.ts';
import type { Item } from './sections.ts';

const TAX_BOXES = ['tax1', 'tax2', 'tax3'];

function exchangedBy(ticket: Item): RelatedDocument[] {
  return flatMap(ticket.more, (entry) => {
    if (entry.line.bytes.length < 13) return [];
    const { text = '' } = entry.values;
    const [, number, coupons, date] = /^(\d{13})\d?(?:\/([1-4]+)|[A-Z]{3}(\d\d[A-Z]{3}\d\d))/.exec(text) ?? [];
    return number
      ? [date ? related('original', number, '', fromDDMMMYY(date)) : related('exchanged', number, coupons)]
      : [];
  });
}

/** The accounting line has the card; the ticket adds its expiry and approval. */
function paymentOf(ticket: Item, stated: Payment | undefined): Payment[] {
  const text = ticket.more
    .map(({ values }) => values.text ?? '')
    .find((line) => /^(?:\*[A-Z]{2}|CC|CA$|CASH|CK|CHECK)/.test(line));
  const payment = stated ?? (text ? readPayment(text, undefined) : undefined);
  const { expiry, approvalCode } = ticket.values;
  if (payment?.card)
    payment.card = {
      ...payment.card,
      expiry:
        expiry ??
        /#(\d\d)\/(\d\d)/
          .exec(text ?? '')
          ?.slice(1)
          .join(''),
      approvalCode,
    };
  return payment ? [payment] : [];
}

export function ticketOf(context: Context, ticket: Item, isVoid: boolean, issues: Issue[]): Checked {
  const { values } = ticket;
  const read = (name: string, currency: string | undefined, into = issues) =>
    readMoney(values[name], currency, into, at(ticket.line, 'M2', name));
  // Real records hold stray text in these columns. The total does not rest on them, so it only warns.
  const readAside = (name: string, currency: string | undefined) => {
    const found: Issue[] = [];
    const money = read(name, currency, found);
    for (const issue of found) issues.push({ ...issue, severity: 'warning' });
    return money;
  };
  const { serial = '', carrier } = values;
  if (!/^\d{10}$/.test(serial))
    issues.push(
      error(
        'unreadable-number',
        `Expected a ticket serial of ten digits, found ${quote(serial)}`,
        at(ticket.line, 'M2', 'serial'),
      ),
    );
  const stated = read('total', values.equivalentCurrency ?? values.fareCurrency);
  const currency = stated?.currency ?? values.equivalentCurrency ?? values.fareCurrency;
  const item = accountingOf(context, serial);
  const line = item && readAccounting(item, currency, issues);
  const old = exchangedBy(ticket);
  const isExchange = old.length > 0 || /[AEG]/.test(item?.values.flag ?? '') || /ADC|\dA$/.test(values.total ?? '');
  const isRefunding = item?.values.flag === 'G' || values.totalSign === '-';
  // On an exchange, only a total marked as a collection is sure not to be the whole new ticket.
  const isSure = stated && (!isExchange || /ADC|A$/.test(values.total ?? '')) && item?.values.flag !== 'G';
  const amount = isSure ? stated : (line?.total ?? stated);
  const total = isRefunding ? minus(unsigned(amount)) : amount;
  if (!total && !isVoid)
    issues.push(
      error('missing-field', 'Expected a total in the M2 or its M5, found none', at(ticket.line, 'M2', 'total')),
    );
  issues.push(
    ...differences(line?.total, amount, 'the fare and tax of the accounting line', at(ticket.line, 'M2', 'total')),
  );

  function described(common: DocumentRecord): DocumentRecord {
    const number = numberOf(context, carrier, serial);
    const conjunctions = following(number, Number(values.conjunctions));
    return {
      ...common,
      number,
      conjunctions: nonEmpty(conjunctions),
      airline: airlineOf(number),
      carrier,
      documentType: 'ticket',
      related: nonEmpty(
        old.some(({ relation }) => relation === 'exchanged') ? old : [...(line?.exchanged ?? []), ...old],
      ),
      passenger: passengerOf(context, ticket),
      coupons: onDocuments(flightsOfTicket(context.iur, ticket, common.issueDate), [number, ...conjunctions]),
    };
  }
  if (isVoid) return voided(total, described);
  const published = readAside('fare', values.fareCurrency);
  const commission = readAside('commission', currency);
  const paid = isExchange
    ? undefined
    : inCurrencyOf(total, readAside('equivalent', values.equivalentCurrency), published);
  const taxes = flatMap(TAX_BOXES, (name) => readTaxBox(values[name], currency, issues, at(ticket.line, 'M2', name)));
  const record = (common: DocumentRecord): DocumentRecord => ({
    ...described(common),
    kind: isExchange ? 'exchange' : 'sale',
    total,
    fare: isExchange && isRefunding ? undefined : (paid ?? line?.fare),
    publishedFare: published,
    taxes: nonEmpty(taxes),
    commission: filled({
      amount: minus(commission) ?? line?.commission?.amount,
      rate: readDecimal(values.commissionRate ?? '') ?? line?.commission?.rate,
    }),
    payments: settled(paymentOf(ticket, line?.payment()), total),
    tourCode: values.tourCode,
    endorsements: ticket.more[5]?.values.text,
    fareCalculation: context.iur.of('M6').find((other) => other.values.passengerType === values.passengerType)?.values
      .text,
  });
  return { total, record };
}
