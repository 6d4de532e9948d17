import type { Issue } from '../../../../events/event.ts';
import type { Coupon, DocumentRecord, Tax } from '../../../../events/records/document.ts';
import { clockTime, fromDDMMM, fromDDMMMYY, withTime } from '../../kit/dates.ts';
import { warning } from '../../kit/issues.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, lookUp, nonEmpty, present } from '../../kit/text.ts';
import { differences, inCurrencyOf, newTaxes, readMoney, readTaxBox, sum, undoing } from '../common/amounts.ts';
import { readPayments, settled } from '../common/payments.ts';
import { at } from '../common/reader.ts';
import { conjunctionsTo, flightNumber, related } from '../common/tickets.ts';
import { COUPON_STATUSES } from './codes.ts';
import { endsBefore, find, type Screen, type ScreenLine, valueIn, whole } from './screen.ts';

const ID = 'amadeus-e-ticket';
const COUPON =
  /^([1-4]) ?([OX])? ?([A-Z]{3}) (?:ARNK|([A-Z\d]{2}) ?(\d{1,4}[A-Z]?|OPEN) ([A-Z]{1,2})(?: (\d\d[A-Z]{3}) ?(\d{3,4}[APNM]?)?)?(?: (OK|RQ|NS|SA|WL))? (\S+)(.*))/;
const AFTER_FARE_BASIS = /^(?: ([A-Z])\b)?(?: (\d\d[A-Z]{3})? ?(\d\d[A-Z]{3})?)? ?(\w{2,3})?$/;

/** A coupon's line with what the lines around it add. */
interface Leg {
  columns: RegExpExecArray;
  /** What follows the fare basis. */
  rest: RegExpExecArray | null;
  status: string | undefined;
  /** Which ticket of a conjunction set it is on, from 0. */
  booklet: number;
  to: string | undefined;
  stopover: boolean | undefined;
}

/** A coupon shows only where it starts. It ends where the next line starts, and the last line is a city alone. */
function legsOf(lines: readonly ScreenLine[], issues: Issue[]): Leg[] {
  const legs: Leg[] = [];
  let open: Leg | undefined;
  let booklet = 0;
  let previous = 0;
  for (const { text, line } of lines) {
    if (!/^(?:[1-4] ?[OX]? ?[A-Z]{3} |[A-Z]{3}$)/.test(text)) continue;
    const columns = COUPON.exec(text);
    if (!columns && text.length > 3) {
      issues.push(warning('invalid-field', 'Expected a coupon, found a line that cannot be read', at(line, ID)));
      continue;
    }
    if (open) {
      open.to = columns?.[3] ?? text;
      open.stopover = columns?.[2] !== 'X';
    }
    open = undefined;
    if (!columns) continue;
    const position = Number(columns[1]);
    if (position <= previous) booklet++;
    previous = position;
    const isSurface = columns[4] === undefined;
    if (isSurface) continue;
    const rest = AFTER_FARE_BASIS.exec(columns[11] ?? '');
    const status = lookUp(COUPON_STATUSES, rest?.[1]);
    if (!status)
      issues.push(
        warning(
          'unknown-code',
          `Expected a known status for coupon ${position}, found ${rest?.[1] ?? 'none'}`,
          at(line, ID),
        ),
      );
    open = { columns, rest, status, booklet, to: undefined, stopover: undefined };
    legs.push(open);
  }
  return legs;
}

function couponOf(leg: Leg, numbers: readonly string[], issueDate: string | undefined): Coupon {
  const [, position, , from, carrier, flight, bookingClass, day = '', time = '', bookingStatus, fareBasis] =
    leg.columns;
  const [, code, before = '', after = '', baggage] = leg.rest ?? [];
  const date = fromDDMMM(day, issueDate);
  return {
    document: numbers[leg.booklet],
    number: Number(position),
    from,
    carrier,
    flight: flightNumber(flight),
    bookingClass,
    departure: withTime(date, clockTime(time)),
    bookingStatus,
    status: leg.status ?? code,
    fareBasis,
    baggage,
    // Of a single date, only its lost column says which limit it is.
    notValidBefore: after ? fromDDMMM(before, date ?? issueDate, date ? 'before' : 'after') : undefined,
    notValidAfter: fromDDMMM(after, date ?? issueDate),
    to: leg.to,
    stopover: leg.stopover,
  };
}

function taxesOf(lines: readonly ScreenLine[], currency: string | undefined, issues: Issue[]): Tax[] {
  const taxes: Tax[] = [];
  for (const { text, line } of lines) {
    if (!text.startsWith('TAX ')) continue;
    const box = text.slice(4).replace(/^([A-Z]{3}) (?=PD|EXEMPT)/, '');
    taxes.push(...readTaxBox(box, currency, issues, at(line, ID)));
  }
  return taxes;
}

/** What the display says of a ticket besides its amounts. */
function describeTicket(
  lines: readonly ScreenLine[],
  kind: DocumentRecord['kind'],
  legs: Leg[],
  original: string,
): DocumentRecord {
  const [airline = '', serial, last] = find(lines, /^TKT- ?(\d{3})-?(\d{10})(?:-(\d{1,3}))?/).groups;
  const numbers = [airline + serial, ...conjunctionsTo(airline + serial, last)];
  const issueDate = fromDDMMMYY(valueIn(lines, /DOI-(\w+)/) ?? '');
  const [, name = '', type] =
    /^(.*?)(?: \(?(ADT|CHD|INF)\)?)?(?: ST| S I)?$/.exec(valueIn(lines, /^1\. ?(.*)/) ?? '') ?? [];
  return {
    kind,
    number: numbers[0],
    documentType: 'ticket',
    conjunctions: nonEmpty(numbers.slice(1)),
    related: original ? [related('original', original)] : undefined,
    airline,
    issueDate,
    locator: valueIn(lines, /LOC-(\w+)/),
    system: '1A',
    agent: filled({ code: valueIn(lines, /IOI-(\d+)/) }),
    passenger: filled({ ...airlineName(name), type }),
    coupons: nonEmpty(legs.map((leg) => couponOf(leg, numbers, issueDate))),
  };
}

export const eTicket: Screen = {
  id: ID,
  title: 'Amadeus e-ticket display',
  start: /^TKT- ?\d{3}-?\d{10}\S* RCI-/,
  proof: /^OD-\w* .*DOI-/,
  read(lines) {
    const issues: Issue[] = [];
    const money = (pattern: RegExp, currency?: string) => {
      const { line = lines[0].line, groups } = find(lines, pattern);
      return readMoney(groups[0], currency, issues, at(line, ID));
    };
    const totalLine = find(lines, /^TOTAL (\S.*)/).line;
    const published = money(/^FARE (?:[A-Z] )?(.*)/);
    const equivalent = money(/^EQUIV (.*?)(?: BSR.*)?$/);
    const total = money(/^TOTAL (.*)/, equivalent?.currency ?? published?.currency);
    if (!totalLine || (totalLine.isUnfinished && !total)) return endsBefore(lines, 'the TOTAL of the ticket');

    const legs = legsOf(lines, issues);
    const taxes = taxesOf(lines, total?.currency, issues);
    const lump = taxes.length === 0 ? money(/^TOTALTAX (?!.*PD)(.*)/, total?.currency) : undefined;
    if (lump) taxes.push({ code: 'XT', amount: lump });
    const original = find(lines, /^FO (\d{3})-?(\d{10})/).groups.join('');
    const isExchange = original !== '' || lines.some(({ text }) => /^FARE [RWY] |^TOTAL .*(?:ADC|\d ?A)$/.test(text));
    const fare = isExchange ? undefined : inCurrencyOf(total, equivalent, published);
    issues.push(
      ...differences(
        fare && sum(fare, newTaxes(taxes)),
        total,
        'the fare plus the taxes',
        at(totalLine, ID, 'TOTAL'),
        'error',
      ),
    );

    const isVoid = legs.length > 0 && legs.every(({ status }) => status === 'voided');
    const undone = isVoid ? undoing('void', total) : undefined;
    const record = (): DocumentRecord => ({
      ...describeTicket(lines, isVoid ? 'void' : isExchange ? 'exchange' : 'sale', legs, original),
      total: undone?.total ?? total,
      voided: undone?.voided,
      fare: isVoid ? undefined : fare,
      taxes: isVoid ? undefined : nonEmpty(taxes),
      payments: isVoid ? undefined : settled(readPayments(valueIn(lines, /^FP (.*)/) ?? '', total?.currency), total),
      publishedFare: published,
      tourCode: valueIn(lines, /^FT (.*)/),
      endorsements: valueIn(lines, /^FE (.*)/),
      fareCalculation: present(valueIn(lines, /^\/FC (.*)/)),
    });
    return whole(ID, lines, { total: undone?.total ?? total, record }, issues);
  },
};
