import type { Dated } from '../../../../events/records/values.ts';
import { clockTime, fromCCYYMMDD, fromDDMMYY, fromYYMMDD, withTime } from '../../kit/dates.ts';
import { passing } from '../common/dialect.ts';
import type { Segment } from '../common/segment.ts';
import { DAY_PATTERN as DAY, named, TIME_PATTERN as TIME } from '../common/values.ts';

import { DATE_TYPES } from './codes.ts';

interface DateFormat {
  /** The digits of the year. */
  year: 2 | 4;
  lengths: number[];
  /** After the digits comes a zone, or a second date that ends a period. */
  rest?: 'zone' | 'end';
}

/** Element 2379 */
const FORMATS = new Map<string, DateFormat>([
  ['101', { year: 2, lengths: [6] }],
  ['201', { year: 2, lengths: [10, 6] }],
  ['202', { year: 2, lengths: [12] }],
  // Senders mix up these three, and with a full year the length leaves no doubt.
  ['102', { year: 4, lengths: [8, 12] }],
  ['203', { year: 4, lengths: [12, 8, 14] }],
  ['204', { year: 4, lengths: [14, 12] }],
  ['205', { year: 4, lengths: [12], rest: 'zone' }],
  ['301', { year: 2, lengths: [10], rest: 'zone' }],
  ['302', { year: 2, lengths: [12], rest: 'zone' }],
  ['303', { year: 4, lengths: [12], rest: 'zone' }],
  ['304', { year: 4, lengths: [14], rest: 'zone' }],
  ['713', { year: 2, lengths: [10], rest: 'end' }],
  ['717', { year: 2, lengths: [6], rest: 'end' }],
  ['718', { year: 4, lengths: [8], rest: 'end' }],
  ['719', { year: 4, lengths: [12], rest: 'end' }],
]);
const FORMAT_BY_LENGTH: Readonly<Record<number, string>> = { 6: '101', 8: '102', 10: '201', 12: '203', 14: '204' };

function fromDigits(digits: string, year: 2 | 4, latestYear: number | undefined): string | undefined {
  const length = year + 4;
  const date = year === 2 ? fromYYMMDD(digits.slice(0, length), latestYear) : fromCCYYMMDD(digits.slice(0, length));
  if (digits.length === length) return date;
  const time = clockTime(digits.slice(length));
  return time && withTime(date, time);
}

/** A zone that is given by another name is ambiguous, so its time stays local. */
function offsetOf(zone: string): string | undefined {
  if (/^(?:UTC|GMT|Z)$/.test(zone)) return 'Z';
  if (/^[A-Z]{1,4}$/.test(zone)) return '';
  const [, sign, hours, minutes = '00'] = /^([+-])(0\d|1[0-4])([0-5]\d)?$/.exec(zone) ?? [];
  return sign && `${sign}${hours}:${minutes}`;
}

/** The start of a DTM's value and, for a period, its end. Undefined for a format that is no date, such as a duration. */
function readPeriod(dtm: Segment, latestYear?: number): [from: string | undefined, until?: string] | undefined {
  const value = dtm.at(1, 2);
  if (value === undefined) return undefined;
  // Birth and expiry dates are most of a passenger list's DTMs.
  if (value.length === 6 && dtm.at(1, 3) === undefined) return [fromYYMMDD(value, latestYear)];
  const code = dtm.at(1, 3) ?? FORMAT_BY_LENGTH[value.length] ?? '102';
  if (code === '2') return [fromDDMMYY(value, latestYear)];
  if (code === '4') return [fromCCYYMMDD(value.slice(4) + value.slice(2, 4) + value.slice(0, 2))];
  const format = FORMATS.get(code);
  if (!format) return undefined;
  const { year, lengths, rest } = format;
  if (!rest) return [lengths.includes(value.length) ? fromDigits(value, year, latestYear) : undefined];
  const length = lengths[0] ?? 0;
  if (rest === 'end') {
    const digits = value.replace('-', '');
    const [from, until] = [digits.slice(0, length), digits.slice(length)].map((half) =>
      fromDigits(half, year, latestYear),
    );
    return digits.length === 2 * length && from && until ? [from, until] : [undefined];
  }

  const time = value.length >= length ? fromDigits(value.slice(0, length), year, latestYear) : undefined;
  const offset = value.length === length ? '' : offsetOf(value.slice(length));
  return [time && offset !== undefined ? time + offset : undefined];
}

/** A two-digit year lies in the hundred years that end with `latestYear`. */
export const timeOf = (dtm: Segment | undefined, latestYear?: number): string | undefined =>
  dtm && readPeriod(dtm, latestYear)?.[0];

export function datedOf(dtm: Segment): Dated | undefined {
  const [time, until] = readPeriod(dtm) ?? [];
  const qualifier = dtm.at(1);
  return time === undefined ? undefined : { type: named(DATE_TYPES, qualifier) ?? 'other', qualifier, time, until };
}

export const checkDate = passing(
  ({ plain, component: then, stop }) => ({
    1: `${plain}*${then}(?:\\d\\d(?:${DAY})(?:${then}101|${TIME}${then}201)?|(?:19|20)\\d\\d(?:${DAY})(?:${then}102|${TIME}${then}203))${stop}`,
  }),
  (dtm, reporter) => {
    const period = readPeriod(dtm);
    if (!period || period[0] !== undefined) return;
    const message = 'Expected a date in the format that the DTM names, found one that does not exist in it';
    reporter.broken({ code: 'unreadable-date', kind: 'date', message, segment: dtm, element: 1, component: 2 });
  },
);

/** The date and time of a UNB or a UNG. Some senders write the century in version 3 too. */
export function preparedAt(header: Segment | undefined): string | undefined {
  const day = header?.at(4, 1) ?? '';
  return withTime(day.length === 8 ? fromCCYYMMDD(day) : fromYYMMDD(day), clockTime(header?.at(4, 2) ?? ''));
}
