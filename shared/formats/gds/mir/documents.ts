import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord, RelatedDocument } from '../../../../events/records/document.ts';
import type { Person } from '../../../../events/records/traveller.ts';
import type { Money } from '../../../../events/records/values.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { isZero } from '../../kit/money.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, nonEmpty } from '../../kit/text.ts';
import { aside, differences, isSame, sum, sumAll, undoing, unlessZero } from '../common/amounts.ts';
import type { Collection } from '../common/exchanges.ts';
import { withoutAmounts } from '../common/payments.ts';
import { at, type Checked, NO_FIGURES, type Placed } from '../common/reader.ts';
import { following, issuanceReason, onDocuments, refundedDocuments, related, unlessZeros } from '../common/tickets.ts';
import { exchangeTotals, splitExchange } from './exchanges.ts';
import { constructionOf, flightsOf, routeOf } from './itinerary.ts';
import { collected, commissionOf, moneyAt, netFareOf, paymentsOf, readFare, readRefund, requireFare } from './money.ts';
import { detailsOf, type Item, type Mir, moreOf } from './sections.ts';

export type Kind = DocumentRecord['kind'];

/** One event's document, and the A02 or A29 item that is its own. */
export interface Document extends Checked {
  issues: Issue[];
  item?: Item;
}

export const ticketIn = (text: string | undefined): string | undefined => /^\d{13}/.exec(text ?? '')?.[0];

export function personOf(item: Item): Person {
  const details = detailsOf(item);
  return {
    ...airlineName(details.EN ?? item.values.NME ?? ''),
    type: item.values.PIC,
    gender: details.G,
    nationality: details.C,
  };
}

/** A passenger's ticket and its conjunctions. */
export function ticketsOf(mir: Mir, { values: { TKT = '', NBK } }: Item): string[] {
  if (!/^\d{10}$/.test(TKT) || isZero(TKT)) return [];
  const number = (mir.prefix() ?? '') + TKT;
  return [number, ...following(number, Number(NBK) - 1)];
}

function fareOf(mir: Mir, passenger: Item): Item | undefined {
  const fares = mir.of('A07');
  return fares.find(({ values }) => values.FSI === passenger.values.FIN) ?? (fares.length === 1 ? fares[0] : undefined);
}

function exchanged(exchange: Item | undefined): RelatedDocument[] {
  if (!exchange) return [];
  const issueDate = fromDDMMMYY(exchange.values.DOI ?? detailsOf(exchange).DOI ?? '');
  const tickets = flatMap([exchange, ...exchange.more], ({ tag, values }) => {
    const number = ticketIn(tag === 'A10 OI' ? undefined : (values.TIT ?? values.OTN));
    return number ? [related('exchanged', number, values.TIN ?? values.OCI)] : [];
  });
  const original = ticketIn(moreOf(exchange, 'OI').OTN) ?? tickets[0]?.number;
  return original ? [...tickets, related('original', original, '', issueDate)] : tickets;
}

/** What describes a passenger's ticket or MCO, whatever happens to it. */
function describeTicket(common: DocumentRecord, mir: Mir, passenger: Item, numbers: string[]): DocumentRecord {
  const miscellaneous = mir.of('A19')[0];
  const number = numbers[0];
  const conjunctions = nonEmpty(numbers.slice(1));
  const invoiceNumber = unlessZeros(passenger.values.INV);
  if (miscellaneous) {
    const { RI, ST, EB, TN } = detailsOf(miscellaneous);
    const ticket = ticketIn(TN);
    return {
      ...common,
      number,
      conjunctions,
      invoiceNumber,
      passenger: personOf(passenger),
      documentType: /SF/.test(miscellaneous.values.MPD ?? '') ? 'service-fee' : 'mco',
      related: ticket ? [related('associated', ticket)] : undefined,
      reason: RI ? { code: RI, text: ST ?? issuanceReason(RI)?.text } : undefined,
      endorsements: EB,
    };
  }
  const fare = fareOf(mir, passenger)?.values.FSI;
  const basis = mir.of('A08').find(({ values }) => values.FSI === fare);
  return {
    ...common,
    number,
    conjunctions,
    invoiceNumber,
    passenger: personOf(passenger),
    documentType: 'ticket',
    coupons: onDocuments(flightsOf(mir, mir.of('A04'), fare), numbers),
    endorsements: moreOf(basis, 'EF').text ?? basis?.values.E?.replace(/ +E:/g, ' '),
    fareCalculation: constructionOf(mir, fare),
  };
}

/** The passengers with a document of their own. Several may share one MCO. */
function ticketed(
  mir: Mir,
  issues: Issue[],
): { passenger: Item; position: number; numbers: string[]; isShared: boolean }[] {
  const found = new Map<string, ReturnType<typeof ticketed>[number]>();
  let position = 0;
  for (const passenger of mir.of('A02')) {
    const numbers = ticketsOf(mir, passenger);
    const { TKT = '' } = passenger.values;
    position++;
    // The fare number stands after the serial, so it shows whether the columns have moved.
    if (numbers[0] && !/^(?:\d\d)?$/.test(passenger.values.FIN ?? ''))
      issues.push(
        error(
          'unreadable-number',
          'Expected a fare number of two digits, found the columns out of place',
          at(passenger.line, 'A02', 'FIN'),
        ),
      );
    const known = found.get(numbers[0] ?? '');
    if (known) known.isShared = true;
    else if (numbers[0]) found.set(numbers[0], { passenger, position, numbers, isShared: false });
    else if (/[^0]/.test(TKT))
      issues.push(
        error(
          'unreadable-number',
          `Expected a ticket serial of ten digits, found ${quote(TKT)}`,
          at(passenger.line, 'A02', 'TKT'),
        ),
      );
  }
  return [...found.values()];
}

/** The carrier's fees for a fare. The grand total beside them must be the fees plus the fare's total. */
function feesOf(mir: Mir, fare: Item | undefined, total: Money | undefined, issues: Issue[]): Money | undefined {
  const section = mir.of('A27').find(({ values }) => values.FSI === fare?.values.FSI);
  const fees = unlessZero(moneyAt(section, 'TFA', section?.values.CRF, issues));
  if (!section || !fees || !total) return fees;
  const stated = aside(issues, (found) => moneyAt(section, 'GTA', section.values.CRG, found));
  issues.push(...differences(sum(total, fees), stated, 'the total plus the fees', at(section.line, 'A27', 'GTA')));
  return fees;
}

export function issuedTickets(mir: Mir, shared: Issue[]): Document[] {
  const exchanges = mir.of('A10');
  const tickets = ticketed(mir, shared).map(({ passenger, position, numbers, isShared }) => {
    const issues: Issue[] = [];
    // Fare 00 is the value of a whole MCO.
    const item = (isShared && mir.of('A07').find(({ values }) => values.FSI === '00')) || fareOf(mir, passenger);
    const exchange =
      exchanges.find(({ values }) => values.EXI === passenger.values.EIN) ??
      (exchanges.length === 1 ? exchanges[0] : undefined);
    return { passenger, position, numbers, issues, item, exchange, fare: readFare(mir, item, issues) };
  });
  const isExchange = exchanges.length > 0 || mir.header('IN7') === 'Y';
  if (isExchange && exchanges.length === 0)
    shared.push(
      error('missing-record', 'Expected an A10 section in an exchange, found none', at(mir.first, 'T5', 'IN7')),
    );
  const totals =
    isExchange && tickets.length > 0 ? exchangeTotals(mir, tickets, shared) : tickets.map(({ fare }) => fare.total);
  const fees = tickets.map(({ item, fare, issues }) => feesOf(mir, item, fare.total, issues));
  if (!isExchange && mir.of('A29').length === 0) {
    const paid = collected(mir, undefined, shared);
    const location = at(mir.of('A11')[0]?.line ?? mir.first, 'A11', 'AMT');
    const due = totals.includes(undefined) ? undefined : sumAll(totals);
    if (!isSame(sum(due, ...fees), paid)) shared.push(...differences(due, paid, 'the sum of the tickets', location));
  }

  return tickets.map(({ passenger, position, numbers, issues, item, exchange, fare }, i) => {
    const total = totals[i];
    if (!isExchange) requireFare(item, passenger, issues);
    const kind = isExchange ? 'exchange' : 'sale';
    const parts: Collection = isExchange
      ? splitExchange(mir, exchange, fare, total, issues)
      : { fare: fare.paid, taxes: nonEmpty(fare.taxes) };
    const onTop = sum(fees[i], parts.fees);
    const netFare = netFareOf(mir, item, issues);
    const payments = () => paymentsOf(mir, position, tickets.length, total);
    const isTicket = mir.of('A19').length === 0;

    const figures = (): Placed => ({
      kind,
      number: numbers[0],
      conjunctions: numbers.slice(1),
      total,
      fees: onTop,
      fare: parts.fare,
      publishedFare: fare.published,
      taxes: parts.taxes,
      penalty: parts.penalty,
      // A single payment is given the total.
      payments: mir.of('A11').length > 1 ? payments() : undefined,
      coupons: isTicket ? onDocuments(routeOf(mir, item?.values.FSI), numbers) : undefined,
      location: at((item ?? passenger).line, 'A07', 'TTA'),
      noTotalBecause: isExchange
        ? "the record does not show its share of the party's payment"
        : 'A07 hides an IT or bulk fare',
    });

    function record(common: DocumentRecord): DocumentRecord {
      const described = describeTicket(common, mir, passenger, numbers);
      const net = mir.of('A21')[0]?.values;
      return {
        ...described,
        kind,
        related: nonEmpty([...exchanged(exchange), ...(described.related ?? [])]),
        issueDate: fromDDMMMYY(detailsOf(passenger).TD ?? '') ?? common.issueDate,
        total,
        fees: onTop,
        fare: parts.fare,
        publishedFare: fare.published,
        netFare,
        netRemit: net && filled({ agreement: net.NAI, valueCode: net.NVC }),
        taxes: parts.taxes,
        penalty: parts.penalty,
        commission: commissionOf(mir),
        payments: total ? payments() : withoutAmounts(payments() ?? []),
        tourCode: mir.header('ITC'),
      };
    }
    return { total, figures, record, issues, item: passenger };
  });
}

/** Voids, spoiled tickets and unvoids. */
export function undoneTickets(mir: Mir, kind: Kind, shared: Issue[]): Document[] {
  return ticketed(mir, shared).map(({ passenger, numbers }) => {
    const issues: Issue[] = [];
    const { total, voided, restored } = undoing(kind, readFare(mir, fareOf(mir, passenger), issues).total);
    return {
      total,
      figures: () => ({ kind, number: numbers[0], total }),
      record: (common) => ({ ...describeTicket(common, mir, passenger, numbers), kind, total, voided, restored }),
      issues,
      item: passenger,
    };
  });
}

export function refunds(mir: Mir, kind: Kind): Document[] {
  return mir.of('A23').map((refund) => {
    const issues: Issue[] = [];
    const { TKT = '', RTK, DOI = '', NME = '' } = refund.values;
    const number = ticketIn(TKT);
    if (!number)
      issues.push(
        error('unreadable-number', `Expected a ticket number, found ${quote(TKT)}`, at(refund.line, 'A23', 'TKT')),
      );
    const passenger = mir.of('A02').find(({ values }) => values.TKT === number?.slice(3));
    const amounts = readRefund(mir, refund, issues);
    const undone = kind === 'refund' ? undefined : undoing(kind, amounts.total);

    function record(common: DocumentRecord): DocumentRecord {
      const numbers = number ? [number, ...following(number, Number(ticketIn(RTK)) - Number(number))] : [];
      const described = passenger
        ? describeTicket(common, mir, passenger, numbers)
        : { ...common, number, conjunctions: nonEmpty(numbers.slice(1)), passenger: airlineName(NME) };
      const documents = refundedDocuments(numbers, moreOf(refund, 'TI').text?.split('/') ?? [], fromDDMMMYY(DOI));
      const original = moreOf(refund, 'OD');
      const first = ticketIn(original.OID);
      if (first) documents.push(related('original', first, '', fromDDMMMYY(original.OIC ?? '')));
      if (undone) return { ...described, kind, related: documents, ...undone };
      const { total, fare, taxes, penalty, commission } = amounts;
      return {
        ...described,
        kind,
        related: documents,
        invoiceNumber: unlessZeros(refund.values.INV) ?? (passenger && unlessZeros(passenger.values.INV)),
        total,
        fare,
        taxes,
        penalty,
        commission,
        payments: amounts.payments(),
      };
    }
    function figures(found: Issue[]): Placed {
      if (undone) return { kind, number, total: undone.total };
      const { total, fare, taxes, penalty, location } = amounts;
      amounts.check(found);
      return { kind, number, total, fare, taxes, penalty, payments: amounts.payments(), location };
    }
    return { total: (undone ?? amounts).total, figures, record, issues, item: passenger };
  });
}

/** A copy of a booking: its tickets were sold in other records. */
export function booking(mir: Mir): Document {
  const passengers = mir.of('A02');
  const issues: Issue[] = [];
  const quotes = passengers
    .map((item) => fareOf(mir, item))
    .map((fare) => moneyAt(fare, 'TTA', fare?.values.CRT, issues));

  function record(common: DocumentRecord): DocumentRecord {
    const numbers = [
      ...flatMap(passengers, (item) => ticketsOf(mir, item)),
      ...mir.of('A29').flatMap(({ values }) => ticketIn(values.EMD) ?? []),
    ];
    const flights = [...mir.of('A04'), ...mir.of('A05')].sort((a, b) => Number(a.values.ITN) - Number(b.values.ITN));
    const people = passengers.map(personOf);
    return {
      ...common,
      related: nonEmpty([...new Set(numbers)].map((number) => related('listed', number))),
      passenger: people[0],
      passengers: nonEmpty(people),
      coupons: nonEmpty(flightsOf(mir, flights, passengers[0]?.values.FIN)),
      quotes: nonEmpty(quotes.filter((money) => money !== undefined)),
    };
  }
  return { total: undefined, figures: NO_FIGURES, record, issues };
}
