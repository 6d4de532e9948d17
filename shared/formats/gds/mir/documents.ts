import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import type { Person } from '../../../../events/records/traveller.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { isZero } from '../../kit/money.ts';
import { airlineName } from '../../kit/names.ts';
import { nonEmpty } from '../../kit/text.ts';
import { undoing } from '../common/amounts.ts';
import { at, type Checked, NO_FIGURES, type Placed } from '../common/reader.ts';
import { following, issuanceReason, onDocuments, refundedDocuments, related, unlessZeros } from '../common/tickets.ts';
import { constructionOf, flightsOf } from './itinerary.ts';
import { moneyAt, readRefund } from './money.ts';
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

export function fareOf(mir: Mir, passenger: Item): Item | undefined {
  const fares = mir.of('A07');
  return fares.find(({ values }) => values.FSI === passenger.values.FIN) ?? (fares.length === 1 ? fares[0] : undefined);
}

/** What describes a passenger's ticket or MCO, whatever happens to it. */
export function describeTicket(common: DocumentRecord, mir: Mir, passenger: Item, numbers: string[]): DocumentRecord {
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
