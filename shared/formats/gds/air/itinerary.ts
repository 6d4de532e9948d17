import type { Issue } from '../../../../events/event.ts';
import type { Coupon } from '../../../../events/records/document.ts';
import { clockTime, fromDDMMM, withTime, yearOf } from '../../kit/dates.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { once } from '../../kit/once.ts';
import { type Leg, markSurfaceGaps } from '../../kit/route.ts';
import { present } from '../../kit/text.ts';
import { columns, readColumns } from '../common/columns.ts';
import { NO_MASK } from '../common/masks.ts';
import { flightNumber, legOf } from '../common/tickets.ts';
import { type AirLine, field, place, positionsOf, type Scope } from './lines.ts';

const FLIGHT = columns(
  'Flight',
  'carrier 6; flight 5; class 2; bookingClass 2; date 5; departure 5; arrival 5; arrivalDate 5',
);
/** An unticketed flight has the fields of a ticketed one. */
const POSITIONS = positionsOf('H-');

const part = (line: AirLine, name: string): string | undefined => present(line.fields[POSITIONS[name] ?? -1]);

/** A surface gap has no flight, and a hotel or other service has no stopover code before its place. */
const ROUTE = /^[^;]*; *\d{3}[OX ]?([A-Z]{3}) *;[^;]*;([^;]*);[^;]*; *\w{2,3} +\w/;
const SURFACE = /; *(?:VOID|ARNK) *(?:;|$)/;

export const isFlight = ({ line }: AirLine): boolean => ROUTE.test(line.bytes);

const isSurface = ({ line }: AirLine): boolean => SURFACE.test(line.bytes);

function markGaps(legs: Leg[], lines: readonly AirLine[], fares: Scope | undefined): void {
  const marks = once(() =>
    lines.flatMap((line, i) => (isFlight(line) ? [i > 0 && isSurface(lines[i - 1] as AirLine)] : [])),
  );
  markSurfaceGaps(
    legs,
    (index) => marks()[index] === true,
    () => field(fares?.first('Q-')),
  );
}

/** The route of `flightsOf`, with a warning for each H- line that gives no coupon. */
export function routeOf(scope: Scope, issues: Issue[]): Leg[] {
  const lines = scope.all('H-');
  const legs: Leg[] = [];
  for (const line of lines) {
    const match = ROUTE.exec(line.line.bytes);
    if (match) legs.push(legOf(match[1], present(match[2])));
    else if (!isSurface(line) && /\w/.test(line.line.bytes.slice(2)))
      issues.push(passedOver('An H- line that cannot be read as a flight', place(line)));
  }
  markGaps(legs, lines, scope);
  return legs;
}

/** An X- line has the operating flight, and a Y- line the operating airline, of the flight with the same element number. */
function addOperator(coupon: Coupon, line: AirLine, scope: Scope): void {
  const isOwn = (other: AirLine): boolean => field(other, 'element') === part(line, 'element');
  const airline = scope.all('Y-').find(isOwn);
  const code = field(airline, 'carrier') ?? field(scope.all('X-').find(isOwn), 'flight')?.split(' ')[0];
  const name = field(airline, 'name') ?? (coupon.flight === 'OPEN' ? undefined : part(line, 'operator'));
  if (code) coupon.operatingCarrier = code;
  if (name) coupon.operatingCarrierName = name;
}

/**
 * Flights in order. Each takes its year from the one before it, and the first from the day of the record.
 * The fare lines speak of a ticket's flights, and so not of a booking's.
 */
export function flightsOf(
  lines: readonly AirLine[],
  issueDate: string | undefined,
  scope: Scope,
  isTicket: boolean,
): Coupon[] {
  const flights = lines.filter(isFlight);
  const fares = isTicket ? scope : undefined;
  const bases = fares?.first('M-')?.fields ?? [];
  const validity = fares?.first('O-')?.fields.filter((slot) => !slot.startsWith('LD')) ?? [];
  let reference = issueDate;
  const coupons = flights.map((line, i) => {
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
    const coupon: Coupon = {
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
    addOperator(coupon, line, scope);
    return coupon;
  });
  markGaps(coupons, lines, fares);
  return coupons;
}
