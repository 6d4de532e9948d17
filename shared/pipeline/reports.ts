import type { Issue } from '../../events/event.ts';
import type { Envelope } from '../formats/kit/format.ts';
import { digest } from '../store/digest.ts';
import type { Drop } from '../store/drops.ts';
import { reportKey } from '../store/keys.ts';
import { FORMAT_VERSION } from '../store/ledger.ts';
import type { Services } from '../store/services.ts';

/** What checking a drop found, which is too much for a ledger item. */
export interface Report {
  issues: Issue[];
  issueCount: number;
  envelopes: Envelope[];
}

const ISSUES_IN_LEDGER = 3;

/** The key is made from the content, so a report never changes under a drop that points to it. */
export async function saveReport(
  { archive }: Services,
  drop: Drop,
  { issues, issueCount, envelopes }: Report,
): Promise<Partial<Drop>> {
  const json = JSON.stringify({ formatVersion: FORMAT_VERSION, issues, issueCount, envelopes });
  const key = reportKey(drop, digest(json).slice(0, 12));
  await archive.put(key, json, 'application/json');
  return { reportKey: key, issues: issues.slice(0, ISSUES_IN_LEDGER), issueCount };
}

/** With the drop's notice as its first issue. */
export async function loadReport({ archive }: Services, drop: Drop): Promise<Report> {
  const report = drop.reportKey
    ? await archive.getJson<Report>(drop.reportKey)
    : { issues: [], issueCount: 0, envelopes: [] };
  return drop.notice
    ? { ...report, issues: [drop.notice, ...report.issues], issueCount: report.issueCount + 1 }
    : report;
}
