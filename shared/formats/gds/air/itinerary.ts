import { clockTime, fromDDMMM, withTime, yearOf } from '../../kit/dates.ts';
import { present } from '../../kit/text.ts';
import { columns, readColumns } from '../common/columns.ts';
import { NO_MASK } from '../common/masks.ts';
import { type Flight, flightNumber } from '../common/tickets.ts';
import { type AirLine, positionsOf, type Scope } from './lines.ts';

const FLIGHT = columns(
  'Flight',
  'carrier 6; flight 5; class 2; bookingClass 2; date 5; departure 5; arrival 5; arrivalDate 5',
);
/** An unticketed flight has the fields of a ticketed one. */
const POSITIONS = positionsOf('H-');

const part = (line: AirLine, name: string): string | undefined => present(line.fields[POSITIONS[name] ?? -1]);

/** A surface gap has no flight, and a hotel or other service has no stopover code before its place. */
export const isFlight = (line: AirLine): boolean =>
  /^\d{3}[OX ]?[A-Z]{3}$/.test(part(line, 'origin') ?? '') && /^\w{2,3} +\w/.test(part(line, 'flight') ?? '');

/** Flights in order. Each takes its year from the one before it, and the first from the day of the record. */
export function flightsOf(lines: readonly AirLine[], issueDate: string | undefined, fares?: Scope): Flight[] {
  const flights = lines.filter(isFlight);
  const bases = fares?.first('M-')?.fields ?? [];
  const validity = fares?.first('O-')?.fields.filter((slot) => !slot.startsWith('LD')) ?? [];
  let reference = issueDate;
  return flights.map((line, i): Flight => {
    const values = readColumns(part(line, 'flight') ?? '', FLIGHT, NO_MASK);
    const isOpen = values.flight === 'OPEN';
    // A ticket may be reissued a few days after the first flight on it has left.
    const recent = i === 0 ? fromDDMMM(values.date ?? '', reference, 'nearest') : undefined;
    const isRecent = recent && reference && Date.parse(reference) - Date.parse(recent) <= 3 * 86_400_000;
    const date = isRecent ? recent : fromDDMMM(values.date ?? '', reference);
    if (yearOf(date)) reference = date;
    const origin = part(line, 'origin') ?? '';
    const limits = /^(\d\d[A-Z]{3}|XX)(\d\d[A-Z]{3}|XX)/.exec(validity[i]?.trim() ?? '');
    const next = flights[i + 1];
    return {
      document: undefined,
      number: undefined,
      from: origin.slice(-3),
      to: part(line, 'destination'),
      carrier: values.carrier,
      flight: flightNumber(values.flight),
      bookingClass: values.bookingClass ?? values.class,
      departure: withTime(date, clockTime(values.departure ?? '')),
      arrival: withTime(fromDDMMM(values.arrivalDate ?? '', date), clockTime(values.arrival ?? '')),
      // The code stands before the origin, so it is the next flight's that speaks of this one's destination.
      stopover: next === undefined || part(next, 'origin')?.charAt(3) !== 'X',
      bookingStatus: isOpen ? undefined : part(line, 'ticketStatus')?.slice(0, 2),
      fareBasis: present(bases[i]?.trim().replace(/ +/, '/')),
      baggage: isOpen ? line.fields.find((value) => /^(?:\d+K|\d?PC) *$/.test(value))?.trim() : part(line, 'baggage'),
      meal: isOpen ? undefined : part(line, 'meal'),
      notValidBefore: fromDDMMM(limits?.[1] ?? '', date ?? reference, date ? 'before' : 'after'),
      notValidAfter: fromDDMMM(limits?.[2] ?? '', date ?? reference),
    };
  });
}
