import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord, Payment, RelatedDocument, Tax } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { isZero, readDecimal } from '../../kit/money.ts';
import { filled, nonEmpty } from '../../kit/text.ts';
import {
  aside,
  differences,
  inCurrencyOf,
  isSame,
  lumpTax,
  minus,
  newTaxes,
  paidBefore,
  readMoney,
  sumAll,
  unsigned,
} from '../common/amounts.ts';
import { markPenalty } from '../common/exchanges.ts';
import { readPayment, settled } from '../common/payments.ts';
import { at, type Checked, type Placed } from '../common/reader.ts';
import { following, onDocuments, related } from '../common/tickets.ts';
import { type AccountingLine, readAccounting } from './accounting.ts';
import { accountingOf, airlineOf, type Context, numberOf, passengerOf, voided } from './context.ts';
import { fareCalculationOf, flightsOfTicket, routeOfTicket } from './itinerary.ts';
import { type Item, serialOf } from './sections.ts';
import { taxesOf } from './taxes.ts';

function exchangedBy(ticket: Item): RelatedDocument[] {
  return flatMap(ticket.more, (entry) => {
    if (!/^\s*\d{13}/.test(entry.line.bytes)) return [];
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

/** A line flagged M is a further payment of the same ticket. The lines are its shares if together they make its total. */
function sharesOf(
  { iur }: Context,
  serial: string,
  first: AccountingLine | undefined,
  currency: string | undefined,
  issues: Issue[],
): AccountingLine[] {
  const further = iur.of('M5').filter((item) => item.code('flag') === 'M' && serialOf(item) === serial);
  const lines = aside(issues, (found) => further.map((item) => readAccounting(item, currency, found)));
  return first ? [first, ...lines] : lines;
}

/** Boxes that mark no tax as paid may show all taxes of the new ticket. The accounting line has what was collected. */
const collectedTaxes = (taxes: Tax[], collected: Money | undefined): Tax[] =>
  isSame(newTaxes(taxes), collected) || (paidBefore(taxes).length > 0 && newTaxes(taxes))
    ? taxes
    : [...paidBefore(taxes), ...lumpTax(collected)];

export function ticketOf(context: Context, ticket: Item, isVoid: boolean, issues: Issue[]): Checked {
  const { values } = ticket;
  const read = (name: string, currency: string | undefined, into = issues) =>
    readMoney(values[name], currency, into, at(ticket.line, 'M2', name));
  // Real records hold stray text in these columns. The total does not rest on them, so it only warns.
  const readAside = (name: string, currency: string | undefined) =>
    values[name] ? aside(issues, (found) => read(name, currency, found)) : undefined;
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
  const shares = sharesOf(context, serial, line, currency, issues);
  const accounted = sumAll(shares.map((share) => share.total));
  const old = exchangedBy(ticket);
  const isExchange = old.length > 0 || /[AEG]/.test(item?.code('flag') ?? '') || /ADC|\dA$/.test(values.total ?? '');
  const isRefunding = item?.code('flag') === 'G' || values.totalSign === '-';
  // On an exchange, only a total marked as a collection is sure not to be the whole new ticket.
  const isSure = stated && (!isExchange || /ADC|A$/.test(values.total ?? '')) && item?.code('flag') !== 'G';
  const amount = isSure ? stated : accounted;
  const total = isRefunding ? minus(unsigned(amount)) : amount;
  const location = at(ticket.line, 'M2', 'total');
  const isHidden = /(?:IT|BT|BULK)$/.test(values.total ?? '');
  if (!total && !stated && !isHidden && !isVoid)
    issues.push(error('missing-field', 'Expected a total in the M2 or its M5, found none', location));
  issues.push(...differences(accounted, amount, 'the fare and tax of the accounting line', location));
  const number = numberOf(context, carrier, serial);
  const conjunctions = following(number, Number(values.conjunctions));

  function described(common: DocumentRecord): DocumentRecord {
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
  if (isVoid) return voided(number, total, described);
  const published = readAside('fare', values.fareCurrency);
  const commission = readAside('commission', currency);
  const paid = isExchange
    ? undefined
    : inCurrencyOf(total, readAside('equivalent', values.equivalentCurrency), published);
  const shown = taxesOf(context.iur, ticket, currency, issues);
  const taxTotal = isExchange ? undefined : readAside('taxTotal', currency);
  const accountedTax = sumAll(shares.map((share) => share.tax));
  const own = !isExchange
    ? (nonEmpty(shown) ?? lumpTax(taxTotal ?? accountedTax))
    : isRefunding || !total
      ? paidBefore(shown)
      : collectedTaxes(shown, line ? accountedTax : isZero(total.amount) ? undefined : newTaxes(shown));
  const { taxes, within: penalty } = isExchange ? markPenalty(own, undefined) : { taxes: own, within: undefined };
  const kind = isExchange ? 'exchange' : 'sale';
  const fare = isExchange && isRefunding ? undefined : (paid ?? sumAll(shares.map((share) => share.fare)));

  function payments(): Payment[] | undefined {
    if (shares.length < 2) return settled(paymentOf(ticket, line?.payment()), total);
    const forms = flatMap(shares, (share, i) => {
      const payment = share.payment();
      const amount = isSame(accounted, unsigned(total)) ? share.total : undefined;
      // The expiry and approval of the M2 are those of the first payment.
      return (i === 0 ? paymentOf(ticket, payment) : payment ? [payment] : []).map((form) => ({ ...form, amount }));
    });
    return settled(forms, total);
  }

  function figures(found: Issue[]): Placed {
    found.push(...differences(newTaxes(taxes), taxTotal, 'the sum of the taxes', at(ticket.line, 'M2', 'taxTotal')));
    return {
      kind,
      number,
      conjunctions,
      total,
      fare,
      publishedFare: published,
      taxes,
      penalty,
      // A single payment is given the total.
      payments: shares.length < 2 ? undefined : payments(),
      coupons: onDocuments(routeOfTicket(context.iur, ticket), [number, ...conjunctions]),
      location,
      noTotalBecause: `the M2 ${isHidden ? 'hides an IT or bulk fare' : 'may show the whole new ticket'}, and no M5 shows what was collected`,
    };
  }

  const record = (common: DocumentRecord): DocumentRecord => ({
    ...described(common),
    kind,
    total,
    fare,
    publishedFare: published,
    taxes: nonEmpty(taxes),
    penalty,
    commission: filled({
      amount: minus(commission) ?? line?.commission?.amount,
      rate: readDecimal(values.commissionRate ?? '') ?? line?.commission?.rate,
    }),
    payments: payments(),
    tourCode: values.tourCode,
    endorsements: ticket.more[5]?.values.text,
    fareCalculation: fareCalculationOf(context.iur, ticket),
  });
  return { total, figures, record };
}
