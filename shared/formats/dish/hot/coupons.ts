import type { Coupon } from '../../../../events/records/document.ts';
import { cell, type Row } from '../../kit/fixed-width.ts';
import { addFlight, addService, flightTime, markGaps, position } from '../common/coupons.ts';
import { optional } from '../common/rows.ts';
import { amount } from './amounts.ts';

const segmentOf = (row: Row): string => `${cell(row, 'TDNR')}/${position(row, 'SEGI')}`;

/** Joins the BKI62, BKI63, BMD75 and BMD76 records that describe the same coupon of the same document. */
export function couponsOfRows(rows: readonly Row[], issueDate: string | undefined, currencyType: string): Coupon[] {
  const coupons: Coupon[] = [];
  /** The types of record that have described each coupon. */
  const described: string[][] = [];

  function couponOf(row: Row, numberName: string): Coupon {
    const document = optional(row, 'TDNR');
    const number = position(row, numberName);
    const type = row.layout.id;
    for (let at = Math.max(0, coupons.length - 8); at < coupons.length; at++) {
      const coupon = coupons[at];
      const types = described[at] ?? [];
      if (!coupon || coupon.document !== document || coupon.number !== number) continue;
      if (!types.includes(type)) types.push(type);
      else if (type !== 'BMD76') continue;
      return coupon;
    }
    const coupon = { document, number };
    coupons.push(coupon);
    described.push([type]);
    return coupon;
  }

  let arrivals: Map<string, Row> | undefined;
  for (const row of rows) {
    if (row.layout.id !== 'BKI62') continue;
    arrivals ??= new Map();
    if (!arrivals.has(segmentOf(row))) arrivals.set(segmentOf(row), row);
  }
  for (const row of rows) {
    if (row.layout.id !== 'BKI63') continue;
    const coupon = couponOf(row, 'SEGI');
    addFlight(coupon, row, issueDate);
    const extra = coupon.document !== undefined && arrivals?.get(segmentOf(row));
    if (extra) coupon.arrival = flightTime(extra, 'FTAD', 'FTAT', issueDate);
  }
  markGaps(coupons, rows);
  for (const row of rows) {
    if (row.layout.id === 'BMD75') {
      addService(couponOf(row, 'EMCP'), row, amount, currencyType);
    } else if (row.layout.id === 'BMD76') {
      const { service } = couponOf(row, 'EMCP');
      if (service) service.text ??= optional(row, 'EMRM');
    }
  }
  return coupons;
}
