import type { Report, Share } from './reports.ts';

/** One share in one report. */
export interface Line<R extends Report = Report> extends Share {
  id: string;
  report: R;
  /** 0, unless its file has reported the same payment before. */
  repeat: number;
  /** The means of payment and `repeat`. */
  means: string;
  /** The means and the amount. Copies of a payment share it. */
  key: string;
}

/** What the files of one format say of a transaction, once corrections are taken out. */
export interface Statement<R extends Report = Report> {
  format: string;
  /** The sender's last word. */
  report: R;
  lines: Line<R>[];
  /** Another file says otherwise, and neither corrects the other. */
  isDisputed: boolean;
}

/** One thing that happened to a document, however often and by whomever it was reported. */
export interface Transaction<R extends Report = Report> {
  /** An exchange is a sale. */
  kind: 'sale' | 'refund' | 'debit-memo' | 'credit-memo';
  number: string;
  issueDate?: string;
  bsp?: string;
  country?: string;
  /** `voided` covers a cancelled refund. `withdrawn` means that every report of it has been corrected away. */
  status: 'standing' | 'voided' | 'withdrawn';
  /** All of them, replaced ones too, earliest round first. A sale that only its void tells of has none. */
  reports: R[];
  lines: Line<R>[];
  statements: Statement<R>[];
  /** The reports that void or cancel it. */
  voids: R[];
  /** Voids that may be meant for it, or for another transaction of its number. */
  doubts: R[];
  /** Other transactions of its number that may be this one, reported in another way. */
  lookalikes: Transaction<R>[];
}

export type Place = Pick<Report, 'bsp' | 'country'>;

export function startTransaction<R extends Report>(kind: Transaction['kind'], first: R): Transaction<R> {
  const { number, issueDate, bsp, country } = first;
  const lists = { reports: [], lines: [], statements: [], voids: [], doubts: [], lookalikes: [] };
  return { kind, number, issueDate, bsp, country, status: 'standing', ...lists };
}

/** A CSI names no BSP, and its country need not be that of the HOT, so it fits any HOT. */
export function isSamePlace(a: Place, b: Place): boolean {
  if (Boolean(a.bsp) !== Boolean(b.bsp)) return true;
  return a.bsp === b.bsp && (!a.country || !b.country || a.country === b.country);
}

const DAY_MS = 86_400_000;

/** How many days `later` comes after `earlier`. A missing date fits any other. */
export const daysBetween = (earlier: { issueDate?: string }, later: { issueDate?: string }): number =>
  earlier.issueDate && later.issueDate && earlier.issueDate !== later.issueDate
    ? (Date.parse(later.issueDate) - Date.parse(earlier.issueDate)) / DAY_MS
    : 0;

export const daysApart = (a: { issueDate?: string }, b: { issueDate?: string }): number => Math.abs(daysBetween(a, b));

/** Of the transactions that a report may mean: one of its own country, then one that is not younger, then the nearest. */
export function nearest<T extends Transaction<Report>>(
  candidates: readonly T[],
  to: Place & { issueDate?: string },
): T | undefined {
  if (candidates.length < 2) return candidates[0];
  const distance = (one: T): number =>
    (isSamePlace(one, to) ? 0 : 4e6) +
    (one.country === to.country ? 0 : 2e6) +
    (daysBetween(one, to) < 0 ? 1e6 : 0) +
    daysApart(one, to);
  return candidates.toSorted((a, b) => distance(a) - distance(b))[0];
}

export const numbersOf = ({ number, reports }: Transaction<Report>): string[] => [
  ...new Set([number, ...reports.flatMap(({ conjunctions = [] }) => conjunctions)]),
];
