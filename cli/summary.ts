import type { Issue } from '../events/event.ts';
import type { Money } from '../events/records/values.ts';
import { describeTotals } from '../shared/formats/kit/money.ts';
import { issueLines, plural } from './terminal.ts';

export interface FileSummary {
  file: { name: string; parent?: string; format?: string; layout?: string; test?: boolean };
  status: string;
  transactions: number;
  rejected: number;
  totals: Money[];
  issues: Issue[];
  issueCount: number;
  members?: number;
}

const displayName = ({ name, parent }: FileSummary['file']): string => (parent ? `${name} (in ${parent})` : name);

/** A file's outcome for a person to read. */
export function summarize(summary: FileSummary, mostIssues: number): string {
  const { file, status, transactions, rejected, totals, members } = summary;
  const counts =
    status === 'partial'
      ? `${plural(transactions, 'transaction')}, ${rejected} rejected`
      : plural(transactions, 'transaction');
  const facts = [
    status,
    file.format && `${file.format}${file.layout ? ` ${file.layout}` : ''}${file.test ? ' (test)' : ''}`,
    members === undefined ? counts : plural(members, 'file'),
  ];
  const details = [
    totals.length > 0 && `totals: ${describeTotals(totals)}`,
    ...issueLines(summary.issues, summary.issueCount, mostIssues),
  ];
  return [
    `${displayName(file)}: ${facts.filter(Boolean).join(', ')}`,
    ...details.filter(Boolean).map((line) => `  ${line}`),
  ].join('\n');
}
