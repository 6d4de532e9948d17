import type { Money } from '../../events/records/values.ts';
import { exceeds, sumLike } from './amounts.ts';
import { isWhole, type Report } from './reports.ts';
import type { Line, Statement, Transaction } from './transaction.ts';

/** What each means of payment owes for a transaction. */
export interface Owed<R extends Report = Report> {
  /** None unless the transaction stands. */
  lines: Line<R>[];
  /** Two files of one format disagree. */
  isDisputed: boolean;
  /** The CSI puts more on cards than the file that lists all payments. */
  isContradicted: boolean;
}

/** The statement that lists all payments, and the one that lists card payments alone. */
function sidesOf<R extends Report>({
  status,
  statements,
}: Transaction<R>): { whole?: Statement<R>; csi?: Statement<R> } {
  if (status !== 'standing') return {};
  return {
    whole: statements.find(({ format }) => format === 'iata-hot') ?? statements.find(isWhole),
    csi: statements.find((statement) => !isWhole(statement)),
  };
}

const cardsOf = <R extends Report>(statement?: Statement<R>): Line<R>[] =>
  statement?.lines.filter(({ method }) => method === 'card') ?? [];

const withoutRepeats = <R extends Report>(lines: Line<R>[] = []): Line<R>[] =>
  lines.filter(({ repeat }) => repeat === 0);

/** Cards are compared by their sum: a HOT and a CSI often disagree on the last digits of one card. */
const hasMore = (lines: Line[], others: Line[]): boolean =>
  lines.some(({ amount }) => exceeds(sumLike(amount, lines), sumLike(amount, others)));

/** `cards` says which side card payments are read from. By default it is the CSI where there is one. */
export function owedOn<R extends Report>(transaction: Transaction<R>, cards?: 'csi' | 'whole'): Owed<R> {
  const { whole, csi } = sidesOf(transaction);
  const source = cards === 'whole' ? whole : cards === 'csi' ? csi : (csi ?? whole);
  return {
    lines: [...(whole?.lines.filter(({ method }) => method !== 'card') ?? []), ...cardsOf(source)],
    isDisputed: Boolean(whole?.isDisputed || source?.isDisputed),
    isContradicted: Boolean(whole && source === csi && hasMore(withoutRepeats(cardsOf(csi)), cardsOf(whole))),
  };
}

/** The most that any one side says the transaction moves, unsigned, in the currency and direction of `like`. */
export function mostOwed(transaction: Transaction, like: Money): string {
  const { whole, csi } = sidesOf(transaction);
  const listed = sumLike(like, withoutRepeats(whole?.lines));
  const onCards = sumLike(like, whole ? withoutRepeats(csi?.lines) : (csi?.lines ?? []));
  return exceeds(onCards, listed) ? onCards : listed;
}

/** The card payments of the file that lists all payments, where CSIs do not cover their sum. */
export function missingFromCsi<R extends Report>(transaction: Transaction<R>): Line<R>[] {
  const { whole, csi } = sidesOf(transaction);
  const [listed, billed] = [withoutRepeats(cardsOf(whole)), cardsOf(csi)];
  if (!hasMore(listed, billed)) return [];
  const unmatched = listed.filter(
    (line) =>
      !billed.some(({ card, amount }) => card?.scheme === line.card?.scheme && amount.amount === line.amount.amount),
  );
  return unmatched.length > 0 ? unmatched : listed;
}
