import type { Money } from '../../events/records/values.ts';
import { negate, sumDecimals } from '../formats/kit/money.ts';
import { keys, type Note, type Run } from './state.ts';

/** What became of reported money. */
export type Fate = 'settled' | 'waiting' | 'dismissed' | 'repeats';

/** What a part of a file, or a document number, adds to a batch's balance. */
export interface BalanceEntry {
  /** The payments in a part of a file, added up as they were taken in. */
  reported?: Money[];
  /** What had been reported in an earlier batch, and was still open. */
  broughtForward?: Money[];
  fates?: { fate: Fate; amount: Money }[];
  notes?: Note[];
  /** It is reason enough to write a report. */
  isNews?: boolean;
}

/** `reported` includes `broughtForward`, and equals the sum of the four fates. All are net of refunds. */
export type Balance = Record<Fate | 'reported' | 'broughtForward' | 'unexplained', string> & { currency?: string };

const FATES: Fate[] = ['settled', 'waiting', 'dismissed', 'repeats'];

/** Writing a name again replaces its entry, so a step that runs twice counts once. */
export const enter = ({ table, partner, batch }: Run, name: string, entry: BalanceEntry): Promise<void> =>
  table.put({ pk: keys.balance(partner, batch), sk: name }, entry);

export function openBalance(): { add(entry: BalanceEntry): void; close(isCutShort: boolean): Balance[] } {
  const rows = new Map<string | undefined, Balance>();
  function addTo(column: Exclude<keyof Balance, 'currency'>, { amount, currency }: Money): void {
    const zeros = { reported: '0', broughtForward: '0', settled: '0', waiting: '0', dismissed: '0', repeats: '0' };
    const row = rows.get(currency) ?? { currency, ...zeros, unexplained: '0' };
    row[column] = sumDecimals([row[column], amount]);
    rows.set(currency, row);
  }
  return {
    add({ reported = [], broughtForward = [], fates = [] }) {
      for (const amount of [...reported, ...broughtForward]) addTo('reported', amount);
      for (const amount of broughtForward) addTo('broughtForward', amount);
      for (const { fate, amount } of fates) addTo(fate, amount);
    },
    close(isCutShort) {
      for (const row of [...rows.values()]) {
        const rest = sumDecimals([row.reported, ...FATES.map((fate) => negate(row[fate]))]);
        // What a run did not reach is still waiting.
        addTo(isCutShort ? 'waiting' : 'unexplained', { amount: rest, currency: row.currency });
        // Every figure gets the currency's decimals.
        const zero = sumDecimals([rest, negate(rest)]);
        for (const column of [...FATES, 'reported', 'broughtForward', 'unexplained'] as const)
          addTo(column, { amount: zero, currency: row.currency });
      }
      return [...rows.values()].sort((a, b) => ((a.currency ?? '') < (b.currency ?? '') ? -1 : 1));
    },
  };
}
