// From the reports of one side to what that side finally says.
import type { Money } from '../../../events/records/values.ts';
import { isZero, sumDecimals } from '../../formats/kit/money.ts';
import { accountsOf } from '../accounts.ts';
import { moneyKey } from '../amounts.ts';
import { groupBy } from '../group-by.ts';
import { isWhole, relatedOf, type Share } from '../reports.ts';
import { daysBetween, type Line, numbersOf, type Transaction } from '../transaction.ts';
import type { Entry } from './entries.ts';

/** One transaction of one side or, against a CSI, one card payment. */
export interface Item {
  kind: Transaction['kind'];
  /** Its own numbers and, for a refund, those of the tickets that it pays back. */
  numbers: string[];
  /** Its sources, the one that counts most first. */
  entries: [Entry, ...Entry[]];
  isVoided: boolean;
  /** What it moves, once. */
  amount?: Money;
  /** What its side has for it in all, which is more where it is billed again. */
  booked?: Money;
  /** Why it is more than one copy. */
  duplicate?: string;
  /** The card payment that it stands for. */
  share?: Share;
}

/** Of several formats on one side, the nearer to the bill counts. */
const RANKS = ['iata-hot', 'iata-ret', 'amadeus-air', 'galileo-mir', 'sabre-iur'];
const rankOf = ({ format }: Entry): number => (RANKS.includes(format) ? RANKS.indexOf(format) : RANKS.length);

/** A GDS sends a record again whenever it is asked to, so there a second one is only a copy. */
const REPEATS_ITSELF = ['amadeus-air', 'galileo-mir', 'sabre-iur', 'gds-screen'];

/** Gives a day without a year the year that brings it nearest to `near`, a whole date. */
export function withYear(entry: Entry, near: string | undefined): Entry {
  const { day } = entry;
  if (!day?.startsWith('--')) return entry;
  const year = Number(near?.slice(0, 4) ?? 2000);
  const distance = (issueDate: string): number => Math.abs(daysBetween({ issueDate: near }, { issueDate })) || 0;
  const [issueDate] = [year, year + 1, year - 1]
    .map((each) => `${each}${day.slice(1)}`)
    .sort((a, b) => distance(a) - distance(b));
  return { ...entry, issueDate };
}

/** The most reports that any one file has, or any one series of numbered HOTs. Daily and period files are two series. */
function timesBilled(entries: readonly Entry[]): number {
  const billed = entries.filter(({ format, replacedBy }) => !replacedBy && !REPEATS_ITSELF.includes(format));
  if (billed.length < 2) return 1;
  const countIn = (alike: Entry[]): number =>
    Math.max(...[...groupBy(alike, ({ fileId }) => fileId).values()].map(({ length }) => length));
  const series = groupBy(billed, ({ series, sequence, fileId }) => (sequence ? series : fileId)).values();
  return Math.max(
    ...[...series].map((ofSeries) =>
      [...groupBy(ofSeries, ({ sequence }) => sequence).values()].reduce((sum, ofFile) => sum + countIn(ofFile), 0),
    ),
  );
}

const times = (money: Money, count: number): Money =>
  count === 1 ? money : { ...money, amount: sumDecimals(Array(count).fill(money.amount)) };

function numbersFor(transaction: Transaction<Entry>): string[] {
  const refunded =
    transaction.kind === 'refund' ? transaction.reports.flatMap((report) => relatedOf(report, 'refunded')) : [];
  return [...new Set([...numbersOf(transaction), ...refunded.map(({ number }) => number)])];
}

/** A GDS that sends a record twice in one file makes two refunds of it, which are one. */
const isResent = ({ kind, reports: [first], lookalikes }: Transaction<Entry>, all: Transaction<Entry>[]): boolean =>
  kind === 'refund' &&
  REPEATS_ITSELF.includes(first?.format ?? '') &&
  lookalikes.length + all.length > 1 &&
  all.some(
    ({ reports: [other] }) =>
      other?.kind === 'refund' &&
      other.fileId === first?.fileId &&
      other.index < first.index &&
      other.number === first.number &&
      other.day === first.day &&
      other.sameness === first.sameness,
  );

function transactionsOf(entries: Entry[]): Transaction<Entry>[] {
  // Sources differ in whether they name a refund's coupons. All give its day and its amount.
  for (const entry of entries)
    if (entry.kind === 'refund') entry.sameness = entry.total ? moneyKey({ amount: entry.total.amount }) : '';
  const all = accountsOf(entries).flatMap(({ transactions }) => transactions);
  return all.filter((one) => one.status !== 'withdrawn' && !isResent(one, all));
}

function toItem(transaction: Transaction<Entry>): Item {
  const { kind, status, statements, reports, voids, lookalikes } = transaction;
  const said = statements.map(({ report }) => report).sort((a, b) => rankOf(a) - rankOf(b));
  const standing = reports.filter(({ replacedBy }) => !replacedBy);
  const entries = [...new Set([...said, ...standing, ...voids])] as Item['entries'];
  const total = entries.find((entry) => entry.total && !voids.includes(entry))?.total;
  const isVoided = status === 'voided';
  const amount = isVoided ? { amount: '0', currency: (total ?? voids[0]?.total)?.currency } : total;
  const item = { kind, numbers: numbersFor(transaction), entries, isVoided, amount, booked: amount };
  if (isVoided || (standing.length === 1 && lookalikes.length === 0)) return item;

  const count = timesBilled(reports);
  const totals = new Set(standing.flatMap((entry) => (entry.total ? moneyKey({ amount: entry.total.amount }) : [])));
  const isIssuedAgain =
    kind === 'sale' && lookalikes.some((other) => other.status === 'standing' && daysBetween(other, transaction) > 0);
  const duplicate =
    count > 1
      ? `It is reported ${count} times`
      : totals.size > 1
        ? 'It is reported more than once, with different totals'
        : isIssuedAgain
          ? 'Its number was issued on an earlier day too'
          : undefined;
  return { ...item, booked: amount && times(amount, count), duplicate };
}

export const itemsOf = (entries: Entry[]): Item[] => (entries.length === 0 ? [] : transactionsOf(entries).map(toItem));

function cardLinesOf(transaction: Transaction<Entry>, item: Item): Line<Entry>[] {
  const statement = transaction.statements.find(({ report }) => report === item.entries[0]);
  return statement?.lines.filter(({ method, amount }) => method === 'card' && !isZero(amount.amount)) ?? [];
}

/** A voided transaction is one item without a payment, since a HOT does not say how it had been paid. */
export function cardItemsOf(entries: Entry[]): Item[] {
  return (entries.length === 0 ? [] : transactionsOf(entries)).flatMap((transaction) => {
    const item = toItem(transaction);
    if (item.isVoided) return item;
    const lines = cardLinesOf(transaction, item);
    return lines
      .filter(({ repeat }) => repeat === 0)
      .map((line): Item => {
        const isSame = (other: Line): boolean =>
          other.card?.number === line.card?.number &&
          other.card?.approvalCode === line.card?.approvalCode &&
          moneyKey(other.amount) === moneyKey(line.amount);
        const again = lines.filter(
          (other) =>
            other.repeat > 0 &&
            other.card?.number === line.card?.number &&
            other.card?.approvalCode === line.card?.approvalCode,
        );
        const charged = isWhole(line.report) ? Array(timesBilled(transaction.reports)).fill(line) : [line, ...again];
        const booked = { ...line.amount, amount: sumDecimals(charged.map(({ amount }) => amount.amount)) };
        const duplicate =
          charged.length > 1 && charged.every(isSame) ? `It is reported ${charged.length} times` : undefined;
        // Charges of different amounts under one approval code are one payment in parts.
        return {
          ...item,
          entries: [line.report],
          share: line,
          amount: duplicate ? line.amount : booked,
          booked,
          duplicate,
        };
      });
  });
}
