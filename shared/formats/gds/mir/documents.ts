import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord, RelatedDocument } from '../../../../events/records/document.ts';
import type { Person } from '../../../../events/records/traveller.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { isZero } from '../../kit/money.ts';
import { airlineName } from '../../kit/names.ts';
import { nonEmpty, present } from '../../kit/text.ts';
import { differences, minus, newTaxes, sum, sumAll, undoing, unlessZero } from '../common/amounts.ts';
import { at, type Checked } from '../common/reader.ts';
import { following, issuanceReason, onDocuments, refundedDocuments, related } from '../common/tickets.ts';
import { flightsOf } from './itinerary.ts';
import {
  checkFare,
  collected,
  commissionOf,
  exchangeTotals,
  moneyAt,
  paymentsOf,
  readFare,
  readRefund,
} from './money.ts';
import { detailsOf, type Item, type Mir, moreOf } from './sections.ts';

export type Kind = DocumentRecord['kind'];

/** One event's document, and the A02 or A29 item that is its own. */
export interface Document extends Checked {
  issues: Issue[];
  item?: Item;
}

const CONSTRUCTION_WIDTH = 61;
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

/** A passenger's ticket and its conjunctions. The airline's prefix is zeros when there is none. */
export function ticketsOf({ header }: Mir, { values: { TKT = '', NBK } }: Item): string[] {
  if (!/^\d{10}$/.test(TKT) || isZero(TKT)) return [];
  const ISA = header('ISA') ?? '';
  const number = (/^\d{3}$/.test(ISA) && !isZero(ISA) ? ISA : '') + TKT;
  return [number, ...following(number, Number(NBK) - 1)];
}

function fareOf(mir: Mir, passenger: Item): Item | undefined {
  const fares = mir.of('A07');
  return fares.find(({ values }) => values.FSI === passenger.values.FIN) ?? (fares.length === 1 ? fares[0] : undefined);
}

function constructionOf(mir: Mir, fare: string | undefined): string | undefined {
  const item = [...mir.of('A09'), ...mir.of('A24')].find(({ values }) => values.FSI === fare && values.text);
  // Values are trimmed, so a blank at the cut shows only in the line itself.
  const lines = item ? [item, ...item.more] : [];
  const pieces = lines.map(({ values: { text = '' }, line: { bytes } }, i) =>
    (i > 0 && bytes.startsWith(' ') ? ` ${text}` : text).padEnd(Math.min(CONSTRUCTION_WIDTH, text.length + 2)),
  );
  return present(pieces.join('').replace(/ {2,}/g, ' '));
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
  if (miscellaneous) {
    const { RI, ST, EB, TN } = detailsOf(miscellaneous);
    const ticket = ticketIn(TN);
    return {
      ...common,
      number,
      conjunctions,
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

export function issuedTickets(mir: Mir, shared: Issue[]): Document[] {
  const exchanges = mir.of('A10');
  const tickets = ticketed(mir, shared).map(({ passenger, position, numbers, isShared }) => {
    const issues: Issue[] = [];
    // Fare 00 is the value of a whole MCO.
    const item = (isShared && mir.of('A07').find(({ values }) => values.FSI === '00')) || fareOf(mir, passenger);
    const exchange =
      exchanges.find(({ values }) => values.EXI === passenger.values.EIN) ??
      (exchanges.length === 1 ? exchanges[0] : undefined);
    return { passenger, position, numbers, issues, item, exchange, fare: readFare(item, issues) };
  });
  const isExchange = exchanges.length > 0 || mir.header('IN7') === 'Y';
  if (isExchange && exchanges.length === 0)
    shared.push(
      error('missing-record', 'Expected an A10 section in an exchange, found none', at(mir.first, 'T5', 'IN7')),
    );
  const totals =
    isExchange && tickets.length > 0 ? exchangeTotals(mir, tickets, shared) : tickets.map(({ fare }) => fare.total);
  const fees = tickets.map(({ item }) => {
    const section = mir.of('A27').find(({ values }) => values.FSI === item?.values.FSI);
    return unlessZero(moneyAt(section, 'TFA', section?.values.CRF, shared));
  });
  if (!isExchange && mir.of('A29').length === 0 && fees.every((fee) => !fee))
    shared.push(
      ...differences(
        sumAll(totals),
        collected(mir, undefined, shared),
        'the sum of the tickets',
        at(mir.of('A11')[0]?.line ?? mir.first, 'A11', 'AMT'),
      ),
    );

  return tickets.map(({ passenger, position, numbers, issues, item, exchange, fare }, i) => {
    const total = totals[i];
    if (!isExchange) checkFare(fare, item, passenger, issues);
    const penalty = moneyAt(exchange, 'PEN', total?.currency, issues);
    function record(common: DocumentRecord): DocumentRecord {
      const described = describeTicket(common, mir, passenger, numbers);
      // Apollo's A07 repeats the old ticket's taxes, and an even exchange collects none.
      const isSplit = !isExchange || (mir.header('TRC') === '1G' && !isZero(total?.amount ?? '0'));
      return {
        ...described,
        kind: isExchange ? 'exchange' : 'sale',
        related: nonEmpty([...exchanged(exchange), ...(described.related ?? [])]),
        issueDate: fromDDMMMYY(detailsOf(passenger).TD ?? '') ?? common.issueDate,
        total,
        fees: fees[i],
        fare: !isExchange ? fare.paid : isSplit && total ? sum(total, minus(newTaxes(fare.taxes))) : undefined,
        publishedFare: fare.published,
        taxes: isSplit ? nonEmpty(fare.taxes) : undefined,
        penalty: unlessZero(penalty),
        commission: commissionOf(mir),
        payments: paymentsOf(mir, position, tickets.length, total),
        tourCode: mir.header('ITC'),
      };
    }
    return { total, record, issues, item: passenger };
  });
}

/** Voids, spoiled tickets and unvoids. */
export function undoneTickets(mir: Mir, kind: Kind, shared: Issue[]): Document[] {
  return ticketed(mir, shared).map(({ passenger, numbers }) => {
    const issues: Issue[] = [];
    const { total, voided, restored } = undoing(kind, readFare(fareOf(mir, passenger), issues).total);
    return {
      total,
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
        total,
        fare,
        taxes,
        penalty,
        commission,
        payments: amounts.payments(),
      };
    }
    return { total: (undone ?? amounts).total, record, issues, item: passenger };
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
  return { total: undefined, record, issues };
}
