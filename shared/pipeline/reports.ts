import type { Issue } from '../../events/event.ts';
import type { RecordType } from '../../events/names.ts';
import type { Envelope } from '../formats/kit/format.ts';
import { LIMITS } from '../formats/kit/limits.ts';
import { digest } from '../store/digest.ts';
import type { Drop } from '../store/drop.ts';
import { reportKey } from '../store/keys.ts';
import { FORMAT_VERSION } from '../store/ledger.ts';
import type { Facts } from '../store/moves.ts';
import type { Services } from '../store/services.ts';

/** A transaction that was not published, with its first error. */
export interface Rejection extends Pick<Issue, 'code' | 'message'> {
  index: number;
  type?: RecordType;
  subject?: string;
  kind?: string;
}

/** What checking a drop found, which is too much for a ledger item. */
export interface Report {
  issues: Issue[];
  issueCount: number;
  envelopes: Envelope[];
  /** Where the interchanges or logical files begin that an earlier file had published. */
  skipped?: number[];
  repeatedIdentities?: string[];
  /** Up to 1,000, of a partial file. */
  rejections?: Rejection[];
}

export const NOTHING_FOUND: Report = { issues: [], issueCount: 0, envelopes: [] };

export const withIssue = <R extends Report>(report: R, issue: Issue): R => ({
  ...report,
  issues: [issue, ...report.issues].slice(0, LIMITS.issues),
  issueCount: report.issueCount + 1,
});

/** The file lacks its end, whether or not that has been tolerated. */
export const isCutOff = ({ isFragment, status }: Drop, { issues }: Pick<Report, 'issues'>): boolean =>
  Boolean(isFragment) ||
  issues.some(
    ({ code, severity, tolerated }) =>
      code === 'missing-trailer' && (tolerated || (severity === 'error' && status === 'quarantined')),
  );

const ISSUES_IN_LEDGER = 3;

/** The key is made from the content, so a report never changes under a drop that points to it. */
export async function saveReport(
  { archive }: Services,
  drop: Drop,
  { issues, issueCount, envelopes, skipped, repeatedIdentities, rejections }: Report,
): Promise<Facts> {
  const json = JSON.stringify({
    formatVersion: FORMAT_VERSION,
    issues,
    issueCount,
    envelopes,
    skipped,
    repeatedIdentities,
    rejections,
  });
  const key = reportKey(drop, digest(json).slice(0, 12));
  await archive.put(key, json, 'application/json');
  return { reportKey: key, issues: issues.slice(0, ISSUES_IN_LEDGER), issueCount };
}

/** With the drop's notice as its first issue. */
export async function loadReport({ archive }: Services, drop: Drop): Promise<Report> {
  const report = drop.reportKey ? await archive.getJson<Report>(drop.reportKey) : NOTHING_FOUND;
  return drop.notice
    ? { ...report, issues: [drop.notice, ...report.issues], issueCount: report.issueCount + 1 }
    : report;
}
