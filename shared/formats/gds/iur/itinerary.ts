import type { Service } from '../../../../events/records/document.ts';
import { addDays, clockTime, fromDDMMM, fromDDMMMYY, withTime, yearOf } from '../../kit/dates.ts';
import { lookUp, present } from '../../kit/text.ts';
import { groupBy } from '../common/groups.ts';
import { type Flight, flightNumber, wholeNumber } from '../common/tickets.ts';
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
): Flight[] {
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

/** The first line after an M2 lists its M4 records, two digits each. */
export function flightsOfTicket(iur: Iur, ticket: Item, issueDate: string | undefined): Flight[] {
  const numbers = (/^(?:\d\d){1,99}$/.exec(ticket.more[0]?.values.text ?? '')?.[0].match(/\d\d/g) ?? []) as string[];
  const records = groupBy(iur.of('M4'), ({ values }) => values.segment);
  const coupons = numbers.map(
    (number) =>
      records.get(number)?.find(({ values }) => values.passengerType === ticket.values.passengerType) ??
      records.get(number)?.[0],
  );
  const ticketed = iur.of('M3').filter(({ values }) => values.ticketed === '1');
  if (ticketed.length === numbers.length || numbers.length === 0) return flightsOf(ticketed, coupons, issueDate);
  const flights = iur.of('M3').filter(({ values }) => numbers.includes(values.number ?? ''));
  return flightsOf(
    flights,
    flights.map(({ values }) => coupons[numbers.indexOf(values.number ?? '')]),
    issueDate,
  );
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
