import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord, RelatedDocument } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { filled, nonEmpty } from '../../kit/text.ts';
import { aside, differences, isSame, sum, sumAll, undoing, unlessZero } from '../common/amounts.ts';
import type { Collection } from '../common/exchanges.ts';
import { withoutAmounts } from '../common/payments.ts';
import { at, type Placed } from '../common/reader.ts';
import { onDocuments, related } from '../common/tickets.ts';
import { type Document, describeTicket, fareOf, type Kind, ticketIn, ticketsOf } from './documents.ts';
import { exchangeTotals, splitExchange } from './exchanges.ts';
import { routeOf } from './itinerary.ts';
import { collected, commissionOf, moneyAt, netFareOf, paymentsOf, readFare, requireFare } from './money.ts';
import { detailsOf, type Item, type Mir, moreOf } from './sections.ts';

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

const isAnExchange = (mir: Mir): boolean => mir.of('A10').length > 0 || mir.header('IN7') === 'Y';

function exchangeOf(mir: Mir, passenger: Item): Item | undefined {
  const all = mir.of('A10');
  return all.find(({ values }) => values.EXI === passenger.values.EIN) ?? (all.length === 1 ? all[0] : undefined);
}

/** The party pays for all its tickets, with or without the carrier's fees. */
function checkParty(mir: Mir, totals: (Money | undefined)[], fees: (Money | undefined)[], issues: Issue[]): void {
  const paid = collected(mir, undefined, issues);
  const location = at(mir.of('A11')[0]?.line ?? mir.first, 'A11', 'AMT');
  const due = totals.includes(undefined) ? undefined : sumAll(totals);
  if (!isSame(sum(due, ...fees), paid)) issues.push(...differences(due, paid, 'the sum of the tickets', location));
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
  const tickets = ticketed(mir, shared).map(({ passenger, position, numbers, isShared }) => {
    const issues: Issue[] = [];
    // Fare 00 is the value of a whole MCO.
    const item = (isShared && mir.of('A07').find(({ values }) => values.FSI === '00')) || fareOf(mir, passenger);
    const exchange = exchangeOf(mir, passenger);
    return { passenger, position, numbers, issues, item, exchange, fare: readFare(mir, item, issues) };
  });
  const isExchange = isAnExchange(mir);
  if (isExchange && mir.of('A10').length === 0)
    shared.push(
      error('missing-record', 'Expected an A10 section in an exchange, found none', at(mir.first, 'T5', 'IN7')),
    );
  const totals =
    isExchange && tickets.length > 0 ? exchangeTotals(mir, tickets, shared) : tickets.map(({ fare }) => fare.total);
  const fees = tickets.map(({ item, fare, issues }) => feesOf(mir, item, fare.total, issues));
  if (!isExchange && mir.of('A29').length === 0) checkParty(mir, totals, fees, shared);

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
  const tickets = ticketed(mir, shared).map(({ passenger, numbers }) => {
    const issues: Issue[] = [];
    const fare = readFare(mir, fareOf(mir, passenger), issues);
    return { passenger, numbers, issues, fare, exchange: exchangeOf(mir, passenger) };
  });
  // The void of an exchange cancels what that collected, and not the whole new ticket.
  const amounts = aside(shared, (found) => {
    if (isAnExchange(mir)) return exchangeTotals(mir, tickets, found);
    const totals = tickets.map(({ fare }) => fare.total);
    checkParty(mir, totals, [], found);
    return totals;
  });
  return tickets.map(({ passenger, numbers, issues }, i) => {
    const { total, voided, restored } = undoing(kind, amounts[i]);
    return {
      total,
      figures: () => ({ kind, number: numbers[0], total }),
      record: (common) => ({ ...describeTicket(common, mir, passenger, numbers), kind, total, voided, restored }),
      issues,
      item: passenger,
    };
  });
}
