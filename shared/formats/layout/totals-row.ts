// A table's totals row is a control total that the layout need not declare.
import type { Location } from '../../../events/event.ts';
import type { Sink } from '../kit/format.ts';
import { error, warning } from '../kit/issues.ts';
import { sameAmount, sumDecimals } from '../kit/money.ts';
import { type Entry, type Field, isCurrency, type Trace } from './types.ts';

/** By what they are over: `all`, `part` for the rows since the last totals, or a currency. Each has a sum for every field. */
export type RunningSums = Record<string, string[]>;

export interface TotalsRows {
  add(entry: Entry): void;
  /** Brings the running sums up to date. */
  settle(): void;
  check(read: (field: number) => string | undefined, location: Location): void;
}

const BATCH = 64;

export function openTotalsRows(fields: readonly Field[], sums: RunningSums, sink: Sink, trace?: Trace): TotalsRows {
  const amounts = fields.flatMap(({ type }, i) => (type === 'decimal' ? i : []));
  const currency = fields.findIndex(isCurrency);
  function sumsOf(scope: string): string[] {
    sums[scope] ??= amounts.map(() => '0');
    return sums[scope];
  }

  /** Amounts are added up in batches, which is several times as quick. */
  let waiting: Entry[] = [];

  function addTo(scope: string, more: readonly string[]): void {
    sums[scope] = sumsOf(scope).map((sum, i) => sumDecimals([sum, more[i] as string]));
  }

  function settle(): void {
    for (const code of new Set(waiting.map(({ values }) => values[currency]))) {
      const entries = waiting.filter(({ values }) => values[currency] === code);
      const more = amounts.map((field) => sumDecimals(entries.map(({ values }) => values[field] ?? '0')));
      addTo('part', more);
      if (code && /^[A-Z]{3}$/.test(code)) addTo(code, more);
    }
    waiting = [];
  }

  return {
    settle,
    add(entry) {
      if (amounts.length > 0 && waiting.push(entry) === BATCH) settle();
    },
    check(read, location) {
      settle();
      addTo('all', sumsOf('part'));
      let isChecked = false;
      for (const [i, field] of amounts.entries()) {
        const [stated, { name }] = [read(field), fields[field] as Field];
        if (stated === undefined) continue;
        isChecked = true;
        const match = Object.values(sums).find((each) => sameAmount(each[i] as string, stated));
        const found = (match ?? sumsOf('all'))[i];
        trace?.check({
          title: `the totals row's ${name} to be the sum of the rows`,
          record: location.record ?? 0,
          stated,
          found,
          isMet: Boolean(match),
        });
        if (!match)
          sink.fileIssue(
            error(
              'control-total',
              `Expected the rows' ${name} to add up to ${stated}, as the totals row says, found ${found}`,
              { ...location, field: name },
            ),
          );
      }
      if (!isChecked)
        sink.fileIssue(
          warning(
            'unexpected-record',
            'A totals row has no amount that the layout reads, so it proves nothing',
            location,
          ),
        );
      delete sums.part;
    },
  };
}
