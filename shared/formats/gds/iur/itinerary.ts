import type { Coupon, Service } from '../../../../events/records/document.ts';
import { addDays, clockTime, fromDDMMM, fromDDMMMYY, withTime, yearOf } from '../../kit/dates.ts';
import { type Leg, markSurfaceGaps } from '../../kit/route.ts';
import { lookUp, present } from '../../kit/text.ts';
import { groupBy } from '../common/groups.ts';
import { flightNumber, legOf, wholeNumber } from '../common/tickets.ts';
import type { Item, Iur } from './sections.ts';

/** Sabre sells flights up to 331 days ahead. */
const BOOKING_HORIZON_DAYS = 335;
const PRODUCTS: Record<string, Service['type']> = { 2: 'tour', 3: 'hotel', 4: 'cruise', A: 'car' };

const datedFlight = ({ values: { date = '', year = '' } }: Item): string | undefined => fromDDMMMYY(date + year);

/** The header has no year. An EMD's date gives it, or else the last flight does. */
export function dateInRecord(iur: Iur, day: string): string | undefined {
  const issued = fromDDMMMYY(iur.of('MG')[0]?.values.date ?? '');
  if (issued) return fromDDMMM(day, issued, 'nearest');
  const flown = iur.of('M3').map(datedFlight).findLast(Boolean);
  const date = fromDDMMM(day, flown, 'before');
  return flown && date && yearOf(date) && addDays(date, BOOKING_HORIZON_DAYS) < flown ? fromDDMMM(day, flown) : date;
}

/** Flights, each with the M4 record at its place in `coupons`. */
export function flightsOf(
  flights: readonly Item[],
  coupons: readonly (Item | undefined)[],
  issueDate: string | undefined,
): Coupon[] {
  return flights.map((flight, i) => {
    const { values } = flight;
    const coupon = coupons[i]?.values ?? {};
    const date = datedFlight(flight) ?? fromDDMMM(values.date ?? '', issueDate);
    const days = wholeNumber(values.dayChange);
    const arrival = clockTime(values.arrival ?? '');
    return {
      document: undefined,
      number: undefined,
      from: values.from,
      to: values.to,
      carrier: values.carrier === '**' ? undefined : values.carrier,
      flight: flightNumber(values.flight),
      bookingClass: values.bookingClass,
      departure: withTime(date, clockTime(values.departure ?? '')),
      arrival:
        date && yearOf(date) && arrival && days !== undefined && days <= 2
          ? withTime(days === 0 ? date : addDays(date, days), arrival)
          : undefined,
      // The code stands before the origin, so it is the next coupon's that speaks of this one's destination.
      stopover: coupons[i] && coupons[i + 1]?.values.stopover !== 'X',
      bookingStatus: coupon.status ?? values.status,
      fareBasis: coupon.fareBasis,
      baggage: coupon.baggage,
      notValidBefore: fromDDMMM(coupon.validFrom ?? '', date, 'before'),
      notValidAfter: fromDDMMM(coupon.validTo ?? '', date),
    };
  });
}

/** A line of two-digit numbers after an M2: first those of its M4 records, then those of its M6. */
const numbersAfter = (ticket: Item, line: number): string[] =>
  /^(?:\d\d){1,99}$/.exec(ticket.more[line]?.line.bytes.trim() ?? '')?.[0].match(/\d\d/g) ?? [];

/** The calculation may follow a form of payment and the blanks that fill it up to column 103. */
function calculationIn({ line, values: { text = '' } }: Item): string | undefined {
  if (/^.{92} {10}\S/.test(line.bytes))
    return present(text.slice(text.length - line.bytes.slice(102).trimEnd().length));
  return /^(?:(?:CASH|CHECK|CHEQUE|CK)$|[A-Z]{2}[\dX*]{12})/.test(text) ? undefined : present(text);
}

/** An M6 has no number of its own: it is named by its position. Two passengers of one type can have different ones. */
export function fareCalculationOf(iur: Iur, ticket: Item): string | undefined {
  const all = iur.of('M6');
  const named = all[Number(numbersAfter(ticket, 1)[0]) - 1];
  const candidates = named
    ? [named]
    : all.filter((item) => item.code('passengerType') === ticket.code('passengerType'));
  return candidates.length === 1 ? calculationIn(candidates[0] as Item) : undefined;
}

/** A ticket's M3 flights, each with the number of its M4. A surface gap is a segment with no airports. */
function segmentsOf(iur: Iur, ticket: Item): { flight: Item; coupon: string | undefined }[] {
  const numbers = numbersAfter(ticket, 0);
  const ticketed = iur.of('M3').filter((flight) => flight.code('ticketed') === '1');
  const segments =
    ticketed.length === numbers.length || numbers.length === 0
      ? ticketed.map((flight, i) => ({ flight, coupon: numbers[i] }))
      : iur
          .of('M3')
          .map((flight) => ({ flight, coupon: flight.code('number') }))
          .filter(({ coupon }) => numbers.includes(coupon ?? ''));
  return segments.filter(({ flight }) => flight.code('from') ?? flight.code('to'));
}

/** A surface gap is a segment of the booking, so it shows as a number that the flights pass over. */
function markGaps(legs: Leg[], segments: readonly { flight: Item }[], iur: Iur, ticket: Item): void {
  const numberAt = (i: number): number => Number(segments[i]?.flight.code('number'));
  markSurfaceGaps(
    legs,
    (i) => numberAt(i) > numberAt(i - 1) + 1,
    () => fareCalculationOf(iur, ticket),
  );
}

/** The route of `flightsOfTicket`. */
export function routeOfTicket(iur: Iur, ticket: Item): Leg[] {
  const segments = segmentsOf(iur, ticket);
  const legs = segments.map(({ flight }) => legOf(flight.code('from'), flight.code('to')));
  markGaps(legs, segments, iur, ticket);
  return legs;
}

export function flightsOfTicket(iur: Iur, ticket: Item, issueDate: string | undefined): Coupon[] {
  const segments = segmentsOf(iur, ticket);
  const records = groupBy(iur.of('M4'), ({ values }) => values.segment);
  const details = segments.map(({ coupon }) => {
    const candidates = coupon === undefined ? undefined : records.get(coupon);
    return candidates?.find(({ values }) => values.passengerType === ticket.values.passengerType) ?? candidates?.[0];
  });
  const coupons = flightsOf(
    segments.map(({ flight }) => flight),
    details,
    issueDate,
  );
  markGaps(coupons, segments, iur, ticket);
  return coupons;
}

/** Beyond their first columns, the layouts of hotels, cars and tours are not public. */
export const servicesOf = (iur: Iur, issueDate: string | undefined): Service[] =>
  iur.of('M3 service').map(({ values }) => ({
    type: lookUp(PRODUCTS, values.product) ?? 'other',
    segment: wholeNumber(values.number),
    status: values.status,
    description: present(values.text?.replace(/ {2,}/g, ' ')),
    start: fromDDMMM(values.date ?? '', issueDate),
    confirmation: /\/CF-(\w+)/.exec(values.text ?? '')?.[1],
  }));
