import { codeAt } from './text.ts';

// Every function gives ISO 8601 text, or undefined for a date or time that does not exist.

const MONTHS = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];
const DAYS = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAY_MS = 86_400_000;

const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'));
const two = (value: number): string => TWO_DIGITS[value] ?? `${value}`;

const FIRST_YEAR = 1900;
const YEARS = Array.from({ length: 200 }, (_, i) => `${FIRST_YEAR + i}`);

/** `-MM-DD` by month and day, both from 0. */
const MONTH_DAYS = DAYS.map((days, month) =>
  Array.from({ length: days }, (_, day) => `-${two(month + 1)}-${two(day + 1)}`),
);

/** The number that two digits make, or -1. */
function pairAt(text: string, at: number): number {
  if (at + 2 > text.length) return -1;
  const tens = codeAt(text, at) - 48;
  const ones = codeAt(text, at + 1) - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : -1;
}

const isLeap = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);

/** With no year, `--MM-DD`. */
export function isoDate(year: number | undefined, month: number, day: number): string | undefined {
  const monthDay = MONTH_DAYS[month - 1]?.[day - 1];
  if (monthDay === undefined) return undefined;
  if (year === undefined) return `-${monthDay}`;
  if (!(year >= 1000 && year <= 9999) || (month === 2 && day === 29 && !isLeap(year))) return undefined;
  return (YEARS[year - FIRST_YEAR] ?? `${year}`) + monthDay;
}

/** A two-digit year lies in the hundred years that end with `latest`. For a birth date, pass the document's year. */
const fullYear = (year: number, latest = 2069): number => latest - ((latest - year) % 100);

export const yearOf = (date: string | undefined): number | undefined =>
  date && pairAt(date, 0) >= 0 ? pairAt(date, 0) * 100 + pairAt(date, 2) : undefined;

export function fromYYMMDD(text: string, latestYear?: number): string | undefined {
  if (text.length !== 6 || pairAt(text, 0) < 0) return undefined;
  return isoDate(fullYear(pairAt(text, 0), latestYear), pairAt(text, 2), pairAt(text, 4));
}

export function fromCCYYMMDD(text: string): string | undefined {
  if (text.length !== 8 || pairAt(text, 2) < 0) return undefined;
  return isoDate(pairAt(text, 0) * 100 + pairAt(text, 2), pairAt(text, 4), pairAt(text, 6));
}

export const fromDDMMYY = (text: string, latestYear?: number): string | undefined =>
  fromYYMMDD(text.slice(4) + text.slice(2, 4) + text.slice(0, 2), latestYear);

/** `14JAN26` or `14JAN2026`. */
export function fromDDMMMYY(text: string, latestYear?: number): string | undefined {
  if (text.length === 7 && pairAt(text, 0) >= 0 && pairAt(text, 5) >= 0)
    return isoDate(fullYear(pairAt(text, 5), latestYear), MONTHS.indexOf(text.slice(2, 5)) + 1, pairAt(text, 0));
  const match = text !== '' && /^(\d\d?)([A-Z]{3})(\d\d|\d{4})$/.exec(text);
  if (!match) return undefined;
  const year = match[3]?.length === 2 ? fullYear(Number(match[3]), latestYear) : Number(match[3]);
  return isoDate(year, MONTHS.indexOf(match[2] ?? '') + 1, Number(match[1]));
}

/** Days since the start of the calendar. Counting years from March puts the leap day last. */
function dayNumber(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return 365 * years + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day;
}

/**
 * `14JAN`, in the year that puts it on or after, on or before, or nearest to the `reference` date.
 * A day's slack allows for time zones. With no reference the date has no year.
 */
export function fromDDMMM(
  text: string,
  reference?: string,
  side: 'after' | 'before' | 'nearest' = 'after',
): string | undefined {
  const day = text.length === 5 ? pairAt(text, 0) : text.length === 4 ? pairAt(`0${text}`, 0) : -1;
  if (day < 0) return undefined;
  const month = MONTHS.indexOf(text.slice(-3)) + 1;
  const year = yearOf(reference);
  if (reference === undefined || year === undefined) return isoDate(undefined, month, day);
  const origin = dayNumber(year, pairAt(reference, 5), pairAt(reference, 8));
  let best: string | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (let candidate = year - 1; candidate <= year + 1; candidate++) {
    const days = dayNumber(candidate, month, day) - origin;
    if (Math.abs(days) >= least || (side === 'after' && days < -1) || (side === 'before' && days > 1)) continue;
    const date = isoDate(candidate, month, day);
    if (date === undefined) continue;
    best = date;
    least = Math.abs(days);
  }
  return best ?? isoDate(undefined, month, day);
}

/** `0714`, `071430`, or the airlines' `715A`, `1015P`, `12N` and `12M`, as `hh:mm:ss`. */
export function clockTime(text: string): string | undefined {
  const second = text.length === 4 ? 0 : text.length === 6 ? pairAt(text, 4) : -1;
  const hour = pairAt(text, 0);
  const minute = pairAt(text, 2);
  if (hour >= 0 && minute >= 0 && second >= 0) {
    const exists = hour === 24 ? minute + second === 0 : hour < 24 && minute < 60 && second < 60;
    return exists ? `${two(hour)}:${two(minute)}:${two(second)}` : undefined;
  }
  const [, hours, minutes = '00', half] = /^(\d\d?)([0-5]\d)?([APNM])$/.exec(text) ?? [];
  if (!half || Number(hours) > 12 || ('NM'.includes(half) && hours !== '12')) return undefined;
  return `${two((Number(hours) % 12) + ('PN'.includes(half) ? 12 : 0))}:${minutes}:00`;
}

export const toDDMMM = (date: string): string => date.slice(8, 10) + MONTHS[Number(date.slice(5, 7)) - 1];

export const addDays = (date: string, days: number): string =>
  new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);

export function withTime(date: string | undefined, time: string | undefined): string | undefined {
  if (!date || !time) return date;
  // Few libraries read ISO's 24:00.
  return time === '24:00:00' && date[0] !== '-' ? `${addDays(date, 1)}T00:00:00` : `${date}T${time}`;
}
