import type { FileEvent, Issue } from '../../events/event.ts';
import { ISSUE_CODES } from '../../events/issue-codes.ts';
import type { FinalStatus } from '../../events/names.ts';
import { describeIssue } from '../formats/kit/issues.ts';
import { describeTotals } from '../formats/kit/money.ts';
import { FORMATS } from '../formats/registry.ts';
import type { Drop, DropRef } from '../store/drop.ts';
import { outboxKey } from '../store/keys.ts';
import type { Partner } from '../store/partners.ts';
import type { Rejection } from './reports.ts';

const MEANINGS: Record<FinalStatus, string> = {
  completed: 'Every transaction was accepted.',
  partial: 'Some transactions were rejected. Send only those again, corrected, in a new file with new control numbers.',
  quarantined: 'Nothing was accepted. Please see "What to fix" below.',
  duplicate: 'We had accepted this content before, and nothing was processed twice. You need not do anything.',
  held: 'Nothing was accepted yet, because an accepted file has the same control numbers and other content.',
  unpacked: 'The file was unpacked. Each file in it has a receipt of its own.',
  vanished: 'The file was deleted or overwritten before it could be read. Send it again.',
  failed: 'A technical fault on our side stopped the work. You need not send the file again.',
  overdue: 'An expected file has not arrived.',
  missing: 'One or more files have not arrived.',
};

const CUT_OFF = ['missing-trailer', 'partial-upload', 'cut-off-record'];
const WRONG_FORMAT = ['unknown-format', 'format-not-allowed', 'unsupported-revision'];

/** What a drop's receipts and acknowledgements are named after. The id keeps today's from overwriting yesterday's. */
export const outboxPrefix = (drop: Drop): string =>
  outboxKey(drop.partner, `${drop.name.replace(/^\./, '_')}.${drop.dropId.slice(0, 8)}.`);

/** What a receipt says beyond the file event. */
export interface ReceiptFacts {
  partner: Partner;
  rejections?: Rejection[];
  /** The drop that a duplicate repeats. */
  original?: DropRef;
}

const describeDrop = ({ name, arrivedAt, dropId }: DropRef): string =>
  `${name}, received ${arrivedAt}, reference ${dropId}`;

const describeRejection = ({ index, subject, kind, message }: Rejection): string =>
  `${[subject ?? 'Without a readable number', kind && `(${kind})`].filter(Boolean).join(' ')}, transaction ${index + 1} of the file: ${message}`;

/** The half record at the end of a cut-off file has faults of its own, and the whole file mends them all. */
function remediesOf(status: FinalStatus, issues: readonly Issue[]): Record<string, string> {
  const codes = issues.filter(({ severity }) => severity === 'error').map(({ code }) => code);
  const cut = status === 'quarantined' ? codes.find((code) => CUT_OFF.includes(code)) : undefined;
  return Object.fromEntries((cut ? [cut] : codes).map((code) => [code, ISSUE_CODES[code].remedy]));
}

function meaningOf({ restores, notice }: Drop, status: FinalStatus, transactions: number): string {
  if (restores && transactions > 0)
    return 'We have undone a correction, and accepted the content of the earlier file again. You need not do anything.';
  if (restores) return 'We tried to undo a correction. It still stands, and you need not do anything.';
  // Other reasons than a deadline share this status.
  return status === 'overdue' && notice && notice.code !== 'file-overdue'
    ? ISSUE_CODES[notice.code].meaning
    : MEANINGS[status];
}

const section = (title: string, lines: string[]): string[] =>
  lines.length > 0 ? ['', title, ...lines.map((line) => `- ${line}`)] : [];

export function receiptsOf(
  drop: Drop,
  { data, time }: FileEvent,
  { partner, rejections = [], original }: ReceiptFacts,
): { text: string; json: string } {
  const { dropId, attempt, file, status, transactions, rejected, totals, issues, issueCount, members } = data;
  const remedies = remediesOf(status, issues);
  const formats = issues.some(({ code }) => WRONG_FORMAT.includes(code))
    ? FORMATS.filter(({ id }) => partner.formats.length === 0 || partner.formats.includes(id))
        .map(({ id, title }): { id: string; title: string } => ({ id, title }))
        .concat((partner.layouts ?? []).map((id) => ({ id, title: `The layout ${id}` })))
    : undefined;
  const rivals = status === 'held' ? drop.rivals : undefined;
  const meaning = meaningOf(drop, status, transactions);
  const isAbsent = status === 'overdue' || status === 'missing';
  const facts = {
    File: isAbsent && drop.notice?.code !== 'name-ignored' ? undefined : drop.name,
    'Packed in': drop.parent?.name,
    [drop.notice?.code === 'file-overdue' ? 'Due' : isAbsent ? 'Noticed' : 'Received']: drop.arrivedAt,
    Reference: dropId,
    Format: file.format,
    Status: status,
    ...(!isAbsent && { Accepted: transactions, Rejected: rejected }),
    Totals: describeTotals(totals) || undefined,
    Repeats: original && describeDrop(original),
    Restores: drop.restores && describeDrop(drop.restores.earlier),
    Undoes: drop.restores && describeDrop(drop.restores.undoes),
  };
  const lines = [
    ...Object.entries(facts).flatMap(([name, value]) =>
      value === undefined ? [] : [`${`${name}:`.padEnd(11)}${value}`],
    ),
    '',
    meaning,
    ...section('Accepted with the same control numbers', rivals?.map(describeDrop) ?? []),
    ...section(
      rejected > rejections.length
        ? `The first ${rejections.length} of ${rejected} rejected transactions`
        : 'Rejected transactions',
      rejections.map(describeRejection),
    ),
    ...section(
      'What to fix',
      drop.restores ? [] : Object.entries(remedies).map(([code, remedy]) => `${code}: ${remedy}`),
    ),
    ...section('Formats that we accept from you', formats?.map(({ title }) => title) ?? []),
    ...section(
      issueCount > issues.length ? `The first ${issues.length} of ${issueCount} issues` : 'Issues',
      issues.map(describeIssue),
    ),
    '',
    'If you ask us about this, please quote the reference.',
  ];
  const ordered = ({ dropId: id, name, arrivedAt }: DropRef): object => ({ dropId: id, name, receivedAt: arrivedAt });
  const receipt = {
    dropId,
    attempt,
    file,
    receivedAt: drop.arrivedAt,
    time,
    status,
    meaning,
    transactions,
    rejected,
    totals,
    members,
    duplicateOf: original && ordered(original),
    sameControlNumbersAs: rivals?.map(ordered),
    rejections: rejections.length > 0 ? rejections : undefined,
    acceptedFormats: formats?.map(({ id }) => id),
    issues,
    issueCount,
    remedies,
  };
  return {
    text: `${lines.map((line) => line.replace(/\p{Cc}/gu, '?')).join('\r\n')}\r\n`,
    json: `${JSON.stringify(receipt, null, 2)}\n`,
  };
}
