import type { Coupon } from '../../../../events/records/document.ts';
import { clockTime, fromDDMMM, fromDDMMMYY, withTime } from '../../kit/dates.ts';
import { cell, paddedCell, type Row } from '../../kit/fixed-width.ts';
import { COUPONS_PER_DOCUMENT, type Leg, markSurfaceGaps } from '../../kit/route.ts';
import { present } from '../../kit/text.ts';
import { type ReadAmount, toMoney } from './amounts.ts';
import { continued, optional } from './rows.ts';

export const position = (row: Row, name: string): number | undefined => Number(cell(row, name)) || undefined;

/** Older revisions give no year, and a flight is never before its ticket. */
export function flightTime(
  row: Row,
  dateName: string,
  timeName: string,
  issueDate: string | undefined,
): string | undefined {
  const date = cell(row, dateName);
  return withTime(fromDDMMMYY(date) ?? fromDDMMM(date, issueDate), clockTime(cell(row, timeName)));
}

/** Fills a coupon from the itinerary elements that the row has. */
export function addFlight(coupon: Coupon, row: Row, issueDate: string | undefined): void {
  coupon.from = optional(row, 'ORAC');
  coupon.to = optional(row, 'DSTC');
  coupon.carrier = optional(row, 'CARR');
  coupon.flight = present(cell(row, 'FTNR').replace(/^0+(?=\d)/, ''));
  coupon.bookingClass = optional(row, 'RBKD');
  coupon.departure = flightTime(row, 'FTDA', 'FTDT', issueDate);
  coupon.stopover = cell(row, 'STPO') !== 'X';
  coupon.bookingStatus = optional(row, 'FBST');
  coupon.fareBasis = optional(row, 'FBTD');
  coupon.baggage = optional(row, 'FBAL');
  coupon.notValidBefore = fromDDMMM(
    cell(row, 'NBDA'),
    coupon.departure ?? issueDate,
    coupon.departure ? 'before' : 'after',
  );
  coupon.notValidAfter = fromDDMMM(cell(row, 'NADA'), coupon.departure ?? issueDate);
}

/** Fills a coupon from the EMD elements that the row has. */
export function addService(coupon: Coupon, row: Row, read: ReadAmount, currencyType: string): void {
  if (cell(row, 'EMCV') !== '') coupon.value = toMoney(read(row, 'EMCV'), currencyType);
  if (cell(row, 'EMSC') !== '') coupon.service = { code: cell(row, 'EMSC'), text: optional(row, 'EMRM') };
  if (cell(row, 'EMOC') !== '') coupon.operatingCarrier = cell(row, 'EMOC');
  coupon.associatedDocument = optional(row, 'EMRT');
  coupon.associatedCoupon = position(row, 'EMRC');
}

/** The coupon with this document and position, added to the list if it is not among the last. */
export function couponAt(coupons: Coupon[], document: string | undefined, number: number | undefined): Coupon {
  const known = coupons.slice(-16).find((coupon) => coupon.document === document && coupon.number === number);
  const coupon = known ?? { document, number };
  if (!known) coupons.push(coupon);
  return coupon;
}

/** What `addFlight` gives of a coupon's route. */
export const legOf = (row: Row, document: string | undefined, number: number | undefined): Leg => ({
  document,
  number,
  from: optional(row, 'ORAC'),
  to: optional(row, 'DSTC'),
});

/** A surface gap takes a coupon that is not reported, and that CPUI does not show as a flight. */
export function markGaps<T extends Leg>(legs: T[], rows: readonly Row[]): T[] {
  function isMarked(index: number): boolean {
    const [before, after] = [legs[index - 1], legs[index]];
    const isLast = before?.number === COUPONS_PER_DOCUMENT;
    const [document, number] = isLast ? [after?.document, 1] : [before?.document, (before?.number ?? 0) + 1];
    if (after?.document === document && after?.number === number) return false;
    const row = rows.find((each) => each.layout.byName.CPUI && cell(each, 'TDNR') === document);
    return !row || paddedCell(row, 'CPUI')[number - 1] !== 'F';
  }
  markSurfaceGaps(legs, isMarked, () => continued(rows, 'FRCA'));
  return legs;
}
