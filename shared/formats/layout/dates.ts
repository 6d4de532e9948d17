// Each gives ISO 8601, or nothing where the text is no date of its kind.
import { isoDate } from '../kit/dates.ts';
import type { DateOrder } from './types.ts';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const monthOf = (text: string): number =>
  /^\d/.test(text) ? Number(text) : MONTHS.findIndex((name) => name.startsWith(text.toLowerCase())) + 1;

/** A two-digit year lies in 1970 to 2069, as everywhere. */
const yearOf = (text: string): number => Number(text) + (text.length > 2 ? 0 : Number(text) < 70 ? 2000 : 1900);

const dayOf = (year: string | undefined, month = '', day = ''): string | undefined =>
  isoDate(year === undefined ? undefined : yearOf(year), monthOf(month), Number(day));

function timeOf(hours: number, minutes = '00', seconds = '00'): string | undefined {
  return hours < 24 && minutes < '60' && seconds < '60'
    ? `${String(hours).padStart(2, '0')}:${minutes}:${seconds}`
    : undefined;
}

/** `0930`, `093015`, `9:30` or `9:30:15 PM`. */
export function readTime(text: string): string | undefined {
  const [, hours, minutes, seconds, half] =
    /^(\d\d?):(\d\d)(?::(\d\d)(?:\.\d{1,9})?)? ?([AP]M)?$/i.exec(text) ?? /^(\d\d)(\d\d)(\d\d)?$/.exec(text) ?? [];
  if (hours === undefined || (half && Number(hours) > 12)) return undefined;
  return timeOf(half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours), minutes, seconds);
}

const TOKENS: Record<string, [part: string, source: string]> = {
  YYYY: ['year', '\\d{4}'],
  CCYY: ['year', '\\d{4}'],
  YY: ['year', '\\d\\d'],
  MMM: ['month', '[A-Za-z]{3}'],
  MM: ['month', '\\d\\d'],
  M: ['month', '\\d\\d?'],
  DD: ['day', '\\d\\d'],
  D: ['day', '\\d\\d?'],
  hh: ['hours', '\\d\\d'],
  HH: ['hours', '\\d\\d'],
  mm: ['minutes', '\\d\\d'],
  ss: ['seconds', '\\d\\d'],
};
const TOKEN = new RegExp(`${Object.keys(TOKENS).join('|')}|.`, 'gs');

/** A reader for a pattern such as `DDMMMYY` or `YYYY-MM-DD hh:mm`, or nothing if it is no pattern. */
export function patternReader(pattern: string): ((text: string) => string | undefined) | undefined {
  const tokens = pattern.length <= 40 ? (pattern.match(TOKEN) ?? []) : [];
  const parts = tokens.flatMap((token) => TOKENS[token]?.[0] ?? []);
  const isKnown = tokens.every((token) => token in TOKENS || /^[-/.:, T]$/.test(token));
  // With D or M beside another number, 1112 could be 11 December or 1 November.
  const isLoose = tokens.some(
    (token, i) => /^[DM]$/.test(token) && [i - 1, i + 1].some((j) => /^(?!MMM)[A-SU-z]/.test(tokens[j] ?? '')),
  );
  if (!isKnown || isLoose || new Set(parts).size < parts.length || !parts.includes('day') || !parts.includes('month'))
    return undefined;
  const expression = new RegExp(
    `^${tokens.map((token) => (TOKENS[token] ? `(${TOKENS[token][1]})` : `[${token}]`)).join('')}$`,
  );
  const [year, month, day, hours, minutes, seconds] = ['year', 'month', 'day', 'hours', 'minutes', 'seconds'].map(
    (part) => parts.indexOf(part) + 1 || tokens.length + 1,
  ) as [number, number, number, number, number, number];
  return (text) => {
    const found = expression.exec(text);
    const date = found ? dayOf(found[year], found[month], found[day]) : undefined;
    if (!date || found?.[hours] === undefined) return date;
    const time = timeOf(Number(found[hours]), found[minutes], found[seconds]);
    return time && `${date}T${time}`;
  };
}

function readDay(text: string, order: DateOrder): string | undefined {
  let found = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/.exec(text) ?? /^((?:19|20)\d\d)()(\d\d)(\d\d)$/.exec(text);
  if (found) return dayOf(found[1], found[3], found[4]);
  found = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(text);
  if (found) return order === 'dmy' ? dayOf(found[4], found[3], found[1]) : dayOf(found[4], found[1], found[3]);
  found = /^(\d\d?)[-/. ]{0,2}([A-Za-z]{3,9})[-/., ]{0,2}(\d{4}|\d\d)$/.exec(text);
  if (found) return dayOf(found[3], found[2], found[1]);
  found = /^([A-Za-z]{3,9})\.?[- ](\d\d?)(?:, ?|[- ])(\d{4})$/.exec(text);
  return found ? dayOf(found[3], found[1], found[2]) : undefined;
}

/** A date as people write it, perhaps with a time. Midnight is what a spreadsheet adds to a plain day, so it is left out. */
export function readDate(text: string, order: DateOrder): string | undefined {
  if (text.length > 40) return undefined;
  if (!text.includes(':')) return readDay(text, order);
  const [, written = '', clock = '', zone = ''] = /^(.+?)(?:T|,? +)(\d\d?:.+?)(Z|[+-]\d\d:\d\d)?$/.exec(text) ?? [];
  const [day, time] = [readDay(written, order), readTime(clock)];
  if (!day || !time) return undefined;
  return time === '00:00:00' && !zone ? day : `${day}T${time}${zone}`;
}
