import { gapsOf } from '../tickets/reconcile/bridge.ts';
import type { Reconciliation } from '../tickets/reconcile/index.ts';
import type { ReconciledLine } from '../tickets/reconcile/matching.ts';
import { detailOf } from '../tickets/reconcile/words.ts';
import { type Columns, cellsOf, columnsOf, type Table } from './table.ts';

const sideColumns = (side: 'left' | 'right'): Columns<ReconciledLine> => ({
  [`${side}_amount`]: ['decimal', (line) => line[side]?.amount?.amount],
  [`${side}_currency`]: (line) => line[side]?.amount?.currency,
  [`${side}_date`]: ['date', (line) => line[side]?.date],
  [`${side}_voided`]: ['boolean', (line) => line[side]?.voided],
  [`${side}_file`]: (line) => line[side]?.file,
  [`${side}_event_id`]: (line) => line[side]?.eventId,
});

function gapOf(line: ReconciledLine) {
  const [gap, second] = gapsOf(line);
  return second ? undefined : gap;
}

const LINES: Columns<ReconciledLine> = {
  number: (line) => line.number,
  kind: (line) => line.kind,
  outcome: (line) => line.outcome,
  difference: ['decimal', (line) => gapOf(line)?.amount],
  currency: (line) => gapOf(line)?.currency,
  reason: detailOf,
  agent: (line) => line.agent,
  ...sideColumns('left'),
  ...sideColumns('right'),
  finding: (line) => line.id,
  accepted_by: (line) => line.accepted?.by,
  accepted_note: (line) => line.accepted?.note,
};

/** Every line, and the bridge. */
export function tablesOf({ lines, bridges }: Reconciliation): [Table, Table] {
  const cells = cellsOf(LINES);
  function* rows() {
    for (const line of lines()) yield cells(line);
  }
  return [
    { name: 'lines', columns: columnsOf(LINES), rows: rows() },
    {
      name: 'bridge',
      columns: [
        { name: 'currency', type: 'text' },
        { name: 'step', type: 'text' },
        { name: 'lines', type: 'integer' },
        { name: 'amount', type: 'decimal' },
      ],
      rows: bridges.flatMap(({ currency, left, steps, right }) => [
        [currency, 'left', undefined, left],
        ...steps.map(({ outcome, count, amount }) => [currency, outcome, count, amount]),
        [currency, 'right', undefined, right],
      ]),
    },
  ];
}
