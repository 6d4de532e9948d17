import { yearOf } from './dates.ts';

/** Reads a date whose year, if it has two digits, lies in the hundred years that end with `latestYear`. */
export type DateReader = (latestYear?: number) => string | undefined;

/** Readers have no clock. This year is known to have begun, and a passport of that year can run until the other. */
const [YEAR_REACHED, LATEST_EXPIRY] = [2026, 2036];
const LONGEST_VALIDITY = 10;

/** A date that cannot lie after `today`, such as a birth date. Nothing if a full year puts it there. */
export function pastDate(read: DateReader, today: string): string | undefined {
  const year = yearOf(today) ?? YEAR_REACHED;
  const date = read(year)?.slice(0, 10);
  if (date === undefined || date <= today) return date;
  const earlier = read(year - 1)?.slice(0, 10);
  return earlier && earlier <= today ? earlier : undefined;
}

/**
 * Nobody is born after their flight. Where its year is unknown, the passport's expiry bounds it, and a date that fits
 * both a small child and a person of about ninety is given as `--MM-DD`.
 */
export function birthDateOf(
  read: DateReader,
  today: string | undefined,
  expiry?: string,
  isChild = false,
): string | undefined {
  if (today && yearOf(today)) return pastDate(read, today);
  const latest = yearOf(expiry) ?? LATEST_EXPIRY;
  const date = read(latest)?.slice(0, 10);
  const year = yearOf(date);
  if (!date || !year || isChild || year <= Math.max(YEAR_REACHED, latest - LONGEST_VALIDITY)) return date;
  return read(year - 1)?.slice(0, 10) === date ? date : `-${date.slice(4)}`;
}
