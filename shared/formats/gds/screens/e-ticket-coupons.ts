import type { Issue } from '../../../../events/event.ts';
import type { Coupon } from '../../../../events/records/document.ts';
import { clockTime, fromDDMMM, withTime } from '../../kit/dates.ts';
import { warning } from '../../kit/issues.ts';
import { COUPONS_PER_DOCUMENT } from '../../kit/route.ts';
import { lookUp } from '../../kit/text.ts';
import { at } from '../common/reader.ts';
import { flightNumber } from '../common/tickets.ts';
import { COUPON_STATUSES } from './codes.ts';
import { E_TICKET } from './e-ticket-parts.ts';
import { asShown, type ScreenLine } from './screen.ts';

/** The number, the stopover code and the origin. */
const START = /^(\d\d?) ?([OX])? ?([A-Z]{3}) (.*)/;
const FLIGHT =
  /^([A-Z\d]{2})( ?)((?:\d{1,4}|OPEN)[A-Z\d]{0,2}) ([A-Z]{1,2})(?: (\d\d[A-Z]{3}) ?(\d{3,4}[APNM]?)?)?(?: (OK|RQ|NS|SA|WL))? (\S+)(.*)/;
/** The status, a flag whose meaning is not known, the two limits of validity, and the baggage. */
const AFTER_FARE_BASIS = /^(?: ([A-Z])\b)?(?: [A-Z]\b)?(?: (\d\d[A-Z]{3})? ?(\d\d[A-Z]{3})?)? ?(\w{2,3})?$/;
/** Of a single date, only its distance from the status says which limit it is: three columns for the first. */
const LONE_DATE = / [A-Z]( [A-Z ] (?: {5})?)\d\d[A-Z]{3}(?: +\w{2,3})? *$/;

export const isCouponLine = (text: string): boolean => START.test(text) || /^[A-Z]{3}$/.test(text);

/** The operating carrier of a codeshare is glued to the flight number: `9201YY`. Four digits that fill their columns and one letter are a suffix. */
function splitFlight(token: string, isPadded: boolean): [flight: string, operator?: string] {
  const [, flight, operator] = /^(\d{1,4}|OPEN)([A-Z][A-Z\d]|\d[A-Z])$/.exec(token) ?? [];
  return !flight || (!isPadded && /^\d{4}[A-Z]$/.test(token)) ? [token] : [flight, operator];
}

function couponOf(shown: ScreenLine, columns: RegExpExecArray, issueDate: string | undefined, issues: Issue[]): Coupon {
  const [, carrier, blank, token = '', bookingClass, day = '', time = '', bookingStatus, fareBasis, rest = ''] =
    columns;
  const [, code, first = '', second, baggage] = AFTER_FARE_BASIS.exec(rest) ?? [];
  const status = lookUp(COUPON_STATUSES, code);
  if (!status)
    issues.push(
      warning('unknown-code', `Expected a known coupon status, found ${code ?? 'none'}`, at(shown.line, E_TICKET)),
    );
  const distance = first && !second ? LONE_DATE.exec(asShown(shown))?.[1]?.length : undefined;
  const [before, after] = second ? [first, second] : [distance === 3 ? first : '', distance === 8 ? first : ''];
  const [flight, operatingCarrier] = splitFlight(token, blank === ' ');
  const date = fromDDMMM(day, issueDate);
  return {
    carrier,
    operatingCarrier,
    flight: flightNumber(flight),
    bookingClass,
    departure: withTime(date, clockTime(time)),
    bookingStatus,
    status: status ?? code,
    fareBasis,
    baggage,
    notValidBefore: fromDDMMM(before, date ?? issueDate, date ? 'before' : 'after'),
    notValidAfter: fromDDMMM(after, date ?? issueDate),
  };
}

/**
 * A coupon shows only where it starts. It ends where the next line starts, and the last line is a city alone.
 * The coupons of a conjunction set count on from 5, or start again at 1.
 */
export function couponsOf(
  lines: readonly ScreenLine[],
  numbers: readonly string[],
  issueDate: string | undefined,
  issues: Issue[],
): Coupon[] {
  const coupons: Coupon[] = [];
  let open: Coupon | undefined;
  let [restarts, previous, isAfterSurface] = [0, 0, false];
  for (const shown of lines) {
    if (!isCouponLine(shown.text)) continue;
    const [, digits, stopover, from = shown.text, rest = ''] = START.exec(shown.text) ?? [];
    if (open) {
      open.to = from;
      open.stopover = stopover !== 'X';
    }
    open = undefined;
    if (!digits) continue;
    const position = Number(digits) - 1;
    if (position < previous) restarts++;
    previous = position + 1;
    const columns = FLIGHT.exec(rest);
    if (columns) {
      open = {
        document: numbers[restarts + Math.floor(position / COUPONS_PER_DOCUMENT)],
        number: (position % COUPONS_PER_DOCUMENT) + 1,
        from,
        ...couponOf(shown, columns, issueDate, issues),
        surfaceBefore: isAfterSurface || undefined,
      };
      coupons.push(open);
    }
    isAfterSurface = /^(?:ARNK|VOID)/.test(rest);
    if (!columns && !isAfterSurface)
      issues.push(
        warning('invalid-field', 'Expected a coupon, found a line that cannot be read', at(shown.line, E_TICKET)),
      );
  }
  return coupons;
}
