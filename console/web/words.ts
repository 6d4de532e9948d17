import type { Money } from '../../events/records/values.ts';

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

export const number = (count: number): string => count.toLocaleString('en-US');
export const plural = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Grouped as text: an amount is never a float. */
export function money({ amount, currency }: Money): string {
  const [whole = '', fraction] = amount.split('.');
  const grouped = whole.replace(/\B(?=(?:\d{3})+$)/g, ',').replace('-', '−');
  return `${grouped}${fraction ? `.${fraction}` : ''}${currency ? `\u00a0${currency}` : ''}`;
}

export const shortDay = (iso: string): string => `${Number(iso.slice(8, 10))} ${MONTHS[Number(iso.slice(5, 7)) - 1]}`;

/** As it is written, with no zone applied: our own times are UTC, and a sender's are local. */
export function moment(iso: string, withSeconds = false): string {
  const [, year, month, day, time] = /^(\d{4}|-)-(\d\d)(?:-(\d\d))?(?:T(.{8}))?/.exec(iso) ?? [];
  if (!month) return iso;
  const date = [day && Number(day), MONTHS[Number(month) - 1], year !== '-' && year].filter(Boolean).join(' ');
  return time ? `${date}, ${time.slice(0, withSeconds ? 8 : 5)}` : date;
}

export function relative(iso: string): string {
  const minutes = Math.round((Date.parse(iso) - Date.now()) / 60_000);
  const words = new Intl.RelativeTimeFormat('en');
  if (minutes === 0) return 'just now';
  if (Math.abs(minutes) < 60) return words.format(minutes, 'minute');
  if (Math.abs(minutes) < 36 * 60) return words.format(Math.round(minutes / 60), 'hour');
  return words.format(Math.round(minutes / 1440), 'day');
}

export function size(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return power === 0 ? plural(bytes, 'byte') : `${(bytes / 1024 ** power).toFixed(1)} ${'KMG'[power - 1]}iB`;
}

/** `issueDate` and `debit-memo` as words. A sender's code in capitals stays. */
export function inWords(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/(?<=[a-z])-/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}
