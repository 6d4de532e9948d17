import type { Issue } from '../../../../events/event.ts';
import { cell, locate, type Row } from '../../kit/fixed-width.ts';
import { error, quote } from '../../kit/issues.ts';
import { integer, isCurrencyType, showAmount } from '../common/amounts.ts';
import { amount } from './amounts.ts';

const COLUMNS = ['GROS', 'TREM', 'TCOM', 'TTMF', 'TTCA'] as const;

/** In minor units. NaN stands for a sum that an unreadable amount has made unknown. */
export type Sums = Record<(typeof COLUMNS)[number], number>;

const noSums = (): Sums => ({ GROS: 0, TREM: 0, TCOM: 0, TTMF: 0, TTCA: 0 });

/** Each total record, with what it sums. Every level adds up the figures that the level below declares. */
const LEVELS = [
  { id: 'BOT93', covers: 'transactions' },
  { id: 'BOT94', covers: 'BOT93 records' },
  { id: 'BCT95', covers: 'BOT94 records' },
  { id: 'BFT99', covers: 'BCT95 records' },
] as const;

/** JSON has no NaN, so an unknown sum is null here. */
export interface ControlsState {
  waiting: [key: string, sums: Record<string, number | null>][][];
  hasStray: boolean;
}

export interface Controls {
  state(): ControlsState;
  addTransaction(code: string, currencyType: string, sums: Sums): void;
  /** Checks a total record. `offices` is the number of BOH03 that its OFCC should give. */
  check(row: Row, offices: number): void;
  /** Reports what still waits for its total record, up to the level of `id`. */
  close(id: 'BOT94' | 'BCT95' | 'BFT99', offset: number): void;
}

export function createControls(report: (issue: Issue) => void, saved?: ControlsState): Controls {
  const waiting = LEVELS.map(() => new Map<string, Sums>());
  // Once a transaction's code or currency is unreadable, nobody can say which subtotal it belongs to.
  let hasStray = saved?.hasStray ?? false;

  function add(level: number, key: string, sums: Sums): void {
    const total = waiting[level]?.get(key) ?? noSums();
    for (const column of COLUMNS) total[column] += sums[column];
    waiting[level]?.set(key, total);
  }

  for (const [level, entries] of saved?.waiting.entries() ?? [])
    for (const [key, sums] of entries)
      add(level, key, Object.fromEntries(COLUMNS.map((column) => [column, sums[column] ?? Number.NaN])) as Sums);

  return {
    state: () => ({ waiting: waiting.map((sums) => [...sums]), hasStray }),

    addTransaction(code, currencyType, sums) {
      if (code !== '' && isCurrencyType(currencyType)) add(0, `${code} in ${currencyType}`, sums);
      else if (COLUMNS.some((column) => sums[column] !== 0)) hasStray = true;
    },

    check(row, offices) {
      const level = LEVELS.findIndex(({ id }) => id === row.layout.id);
      const currencyType = cell(row, 'CUTP');
      const key = level === 0 ? `${cell(row, 'TRNC')} in ${currencyType}` : currencyType;
      const counted = waiting[level]?.get(key) ?? noSums();
      const declared = noSums();
      waiting[level]?.delete(key);
      for (const column of COLUMNS) {
        declared[column] = amount(row, column);
        if (Number.isNaN(declared[column])) {
          report(error('control-total', `Expected a total, found ${quote(cell(row, column))}`, locate(row, column)));
        } else if (
          declared[column] !== counted[column] &&
          !Number.isNaN(counted[column]) &&
          !(level === 0 && hasStray)
        ) {
          const [expected, found] = [counted[column], declared[column]].map((units) => showAmount(units, currencyType));
          report(
            error(
              'control-total',
              `Expected ${expected}, the sum of the ${LEVELS[level]?.covers}, found ${found}`,
              locate(row, column),
            ),
          );
        }
      }
      if (!isCurrencyType(currencyType) && (currencyType !== '' || COLUMNS.some((column) => declared[column] !== 0))) {
        report(
          error(
            'control-total',
            `Expected a currency type such as EUR2, found ${quote(currencyType)}`,
            locate(row, 'CUTP'),
          ),
        );
      }
      if (row.layout.byName.OFCC && integer(row, 'OFCC') !== offices) {
        report(
          error(
            'envelope-count',
            `Expected ${offices}, the number of BOH03 records, found ${quote(cell(row, 'OFCC'))}`,
            locate(row, 'OFCC'),
          ),
        );
      }
      add(level + 1, currencyType, declared);
    },

    close(id, offset) {
      hasStray = false;
      for (const [level, { id: due }] of LEVELS.entries()) {
        for (const [key, sums] of waiting[level] ?? []) {
          // The last BFT99 is all that proves the file whole, so it is due even for a sum of zero.
          if (due !== 'BFT99' && COLUMNS.every((column) => sums[column] === 0)) continue;
          report(
            error('missing-trailer', `Expected a ${due} total for ${quote(key)}, found none`, { offset, tag: due }),
          );
          add(level + 1, key.slice(-4), sums);
        }
        waiting[level]?.clear();
        if (due === id) break;
      }
    },
  };
}
