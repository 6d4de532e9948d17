import { describeTotals } from '../shared/formats/kit/money.ts';
import type { Bridge } from '../shared/tickets/reconcile/bridge.ts';
import type { Reconciliation, SideSummary } from '../shared/tickets/reconcile/index.ts';
import { FINDINGS, type LineSide, OUTCOMES } from '../shared/tickets/reconcile/matching.ts';
import { detailOf, OUTCOME_WORDS } from '../shared/tickets/reconcile/words.ts';
import { plural, table } from './terminal.ts';

const describeSide = ({ documents, files, from, to }: SideSummary): string =>
  `${plural(documents, 'document')} in ${plural(files, 'file')}${from ? `, ${from} to ${to}` : ''}`;

function describeBridge({ currency = 'No currency', left, steps, right }: Bridge): string {
  const rows = [
    ['Left', '', left],
    ...steps.map(({ outcome, count, amount }) => [
      OUTCOME_WORDS[outcome],
      String(count),
      amount.startsWith('-') ? amount : `+${amount}`,
    ]),
    ['Right', '', right],
  ];
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return `${currency}\n${table(rows.map(([step, count = '', amount = '']) => [`  ${step}`, count.padStart(width(1)), amount.padStart(width(2))]))}`;
}

const amountOf = (side: LineSide | undefined): string =>
  side?.voided ? 'void' : side?.amount ? describeTotals([side.amount]) : side ? 'no total' : '';

/** The bridges, and then the findings, largest first. */
export function describeReconciliation({
  compares,
  left,
  right,
  counts,
  bridges,
  findings,
  open,
}: Reconciliation): string {
  const all = FINDINGS.reduce((sum, outcome) => sum + counts[outcome], 0);
  const rows = findings.map((line) => [
    line.number,
    line.kind,
    line.outcome,
    amountOf(line.left),
    amountOf(line.right),
    line.id ?? '',
    line.accepted ? `accepted by ${line.accepted.by}: ${line.accepted.note}` : (detailOf(line) ?? ''),
  ]);
  return [
    `Left:  ${describeSide(left)}\nRight: ${describeSide(right)}${compares === 'card-payments' ? '\nOne side is a CSI, so only card payments are compared.' : ''}`,
    OUTCOMES.flatMap((outcome) => (counts[outcome] > 0 ? `${counts[outcome]} ${outcome}` : [])).join(', ') ||
      'Nothing to compare.',
    ...bridges.map(describeBridge),
    all === 0
      ? 'No findings.'
      : `${plural(all, 'finding')}${open < all ? `, ${all - open} of them accepted` : ''}, largest first\n${table([['NUMBER', 'KIND', 'OUTCOME', 'LEFT', 'RIGHT', 'FINDING', 'DETAIL'], ...rows])}`,
    ...(all > rows.length ? [`and ${all - rows.length} more. --json or --out FILE gives every line.`] : []),
  ].join('\n\n');
}
