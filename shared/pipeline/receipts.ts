import type { FileEvent } from '../../events/event.ts';
import { ISSUE_CODES } from '../../events/issue-codes.ts';
import type { FinalStatus } from '../../events/names.ts';
import { describeIssue } from '../formats/kit/issues.ts';
import { describeTotals } from '../formats/kit/money.ts';
import type { Drop } from '../store/drop.ts';
import { outboxKey } from '../store/keys.ts';

const MEANINGS: Record<FinalStatus, string> = {
  completed: 'Every transaction was accepted.',
  partial: 'Some transactions were rejected. Send those again, corrected, in a new file with new control numbers.',
  quarantined: 'Nothing was accepted. Correct the file and send it again.',
  duplicate: 'This file had been accepted before. Nothing was processed twice.',
  held: 'An accepted file has the same control numbers. This one waits for an operator.',
  unpacked: 'The file was unpacked. Each file in it has a receipt of its own.',
  vanished: 'The file was deleted or overwritten before it could be read. Send it again.',
  failed: 'A technical fault on our side stopped the work. You need not send the file again.',
  overdue: 'An expected file has not arrived.',
  missing: 'One or more files have not arrived.',
};

/** What a drop's receipts and acknowledgements are named after. The id keeps today's from overwriting yesterday's. */
export const outboxPrefix = (drop: Drop): string =>
  outboxKey(drop.partner, `${drop.name.replace(/^\./, '_')}.${drop.dropId.slice(0, 8)}.`);

export function receiptsOf(drop: Drop, { data, time }: FileEvent): { text: string; json: string } {
  const { dropId, attempt, file, status, transactions, rejected, totals, issues, issueCount, members } = data;
  const remedies = Object.fromEntries(
    issues.filter(({ severity }) => severity === 'error').map(({ code }) => [code, ISSUE_CODES[code].remedy]),
  );
  const facts = {
    File: drop.name,
    'Packed in': drop.parent?.name,
    Received: drop.arrivedAt,
    Reference: dropId,
    Format: file.format,
    Status: status,
    Accepted: transactions,
    Rejected: rejected,
    Totals: describeTotals(totals) || undefined,
  };
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ['', title, ...lines.map((line) => `- ${line}`)] : [];
  const lines = [
    ...Object.entries(facts).flatMap(([name, value]) =>
      value === undefined ? [] : [`${`${name}:`.padEnd(11)}${value}`],
    ),
    '',
    MEANINGS[status],
    ...section(
      'What to fix',
      Object.entries(remedies).map(([code, remedy]) => `${code}: ${remedy}`),
    ),
    ...section(
      issueCount > issues.length ? `The first ${issues.length} of ${issueCount} issues` : 'Issues',
      issues.map(describeIssue),
    ),
  ];
  const receipt = {
    dropId,
    attempt,
    file,
    receivedAt: drop.arrivedAt,
    time,
    status,
    meaning: MEANINGS[status],
    transactions,
    rejected,
    totals,
    members,
    issues,
    issueCount,
    remedies,
  };
  return {
    text: `${lines.map((line) => line.replace(/\p{Cc}/gu, '?')).join('\r\n')}\r\n`,
    json: `${JSON.stringify(receipt, null, 2)}\n`,
  };
}
