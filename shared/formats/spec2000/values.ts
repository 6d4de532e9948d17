import { fromCCYYMMDD, fromDDMMYY, isoDate } from '../kit/dates.ts';
import { fromMinorUnits, readDecimal } from '../kit/money.ts';

/** A batch file writes prices with two implied decimals, and a message with a point. */
export type Channel = 'batch' | 'message';

export const isPrice = (text: string, channel: Channel): boolean =>
  channel === 'batch' ? /^\d{1,12}$/.test(text) : /^(?:\d{1,12}|(?=.{2,13}$)\d*\.\d*)$/.test(text);

export function readPrice(text: string | undefined, channel: Channel): string | undefined {
  if (text === undefined || !isPrice(text, channel)) return undefined;
  return channel === 'batch' ? fromMinorUnits(Number(text), 2) : readDecimal(text);
}

/** Hundredths of a percent, unless the sender writes a point. */
export function readPercent(text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,4}$/.test(text)) return fromMinorUnits(Number(text), 2);
  return /^\d{0,2}\.\d{1,2}$/.test(text) ? readDecimal(text) : undefined;
}

export const readCount = (text: string | undefined): number | undefined =>
  text && /^\d{1,9}$/.test(text) ? Number(text) : undefined;

/** Day and month, then a year of one, two or four digits. One digit names no decade, so that date has no year. */
export function readDate(text = ''): string | undefined {
  if (text.length === 5 && /^\d{5}$/.test(text))
    return isoDate(undefined, Number(text.slice(2, 4)), Number(text.slice(0, 2)));
  return text.length === 8
    ? fromCCYYMMDD(text.slice(4) + text.slice(2, 4) + text.slice(0, 2))
    : text.length === 6
      ? fromDDMMYY(text)
      : undefined;
}
