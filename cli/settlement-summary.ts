import type { SandboxOutcome } from '../local/sandbox-settlement.ts';
import { addToTotals, describeTotals, isZero, listTotals, type Totals } from '../shared/formats/kit/money.ts';
import type { Balance } from '../shared/settlement/balance.ts';
import type { CallRequest } from '../shared/settlement/gateway.ts';
import type { Decision, Exception } from '../shared/settlement/state.ts';
import { table } from './terminal.ts';

/** A line for each type of call, with its count and totals. */
export function describeCalls(calls: readonly Pick<CallRequest, 'type' | 'amount'>[]): string {
  const rows = ['cash', 'authorize', 'capture', 'refund', 'credit'].flatMap((type) => {
    const totals: Totals = new Map();
    const ofType = calls.filter((call) => call.type === type);
    for (const { amount } of ofType) addToTotals(totals, amount);
    return ofType.length > 0 ? [[`  ${type}`, String(ofType.length), describeTotals(listTotals(totals))]] : [];
  });
  return table(rows) || '  none';
}

export const describeException = ({ number, amount, code, reason }: Exception): string =>
  `${number} ${describeTotals([amount])} ${code}: ${reason}`;

export function describeDecision(decision: Decision): string {
  const { at, action, by, note } = decision;
  return `${at} ${action === 'accept' ? 'accepted' : 'dismissed'} by ${by}${note ? ` (${note})` : ''}: ${describeException(decision)}`;
}

export function describeBalance({
  currency = '',
  reported,
  settled,
  waiting,
  dismissed,
  repeats,
  unexplained,
}: Balance): string {
  const rest = isZero(unexplained) ? '' : ` + ${unexplained} unexplained`;
  return `${currency} ${reported} reported = ${settled} settled + ${waiting} waiting + ${dismissed} dismissed + ${repeats} repeats${rest}`;
}

const MOST_EXCEPTIONS = 20;

export function describeSandboxRun({ logPath, calls, exceptions }: SandboxOutcome): string {
  const lines = exceptions.slice(0, MOST_EXCEPTIONS).map((exception) => `  ${describeException(exception)}`);
  if (exceptions.length > lines.length) lines.push(`  and ${exceptions.length - lines.length} more, in the outbox`);
  return [
    `Gateway calls, in ${logPath}`,
    describeCalls(calls),
    ...(lines.length > 0 ? ['Exceptions', ...lines] : []),
  ].join('\n');
}
