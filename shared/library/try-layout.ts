import { Unreadable } from '../formats/kit/issues.ts';
import type { CheckResult, LayoutTrial, TracedRecord } from '../formats/layout/trial.ts';
import type { Layout, Trace } from '../formats/layout/types.ts';
import { checkFile } from '../reading/check.ts';
import { unpack } from '../reading/packing/unpack.ts';
import { refusedScan } from '../reading/scan.ts';
import { type Input, toSource } from './files.ts';
import { temporarySpool } from './local-files.ts';

/** Checks a file against one layout, and shows its work. Of a packed file it takes the first member. */
export async function tryLayoutOn(
  layout: Layout,
  input: Input,
  mostRecords: number,
  tolerate?: readonly string[],
): Promise<LayoutTrial> {
  const [records, checks, seen] = [[] as TracedRecord[], new Map<string, CheckResult>(), new Set<string>()];
  let recordCount = 0;
  const trace: Trace = {
    record(record) {
      if (recordCount++ < mostRecords || !seen.has(record.name)) records.push(record);
      seen.add(record.name);
    },
    check(example) {
      const { title, isMet } = example;
      const result = checks.get(title) ?? { title, met: 0, failed: 0, example };
      if (result.failed === 0) result.example = example;
      result[isMet ? 'met' : 'failed']++;
      checks.set(title, result);
    },
  };
  const { spool, dispose } = temporarySpool();
  async function check() {
    const { files } = await unpack({ name: 'sample', source: await toSource(input, spool) }, spool, {
      layouts: [layout],
    });
    const [file] = files as [(typeof files)[number]];
    return checkFile(file.source, 'local', spool, { layouts: [layout], trace, tolerate });
  }
  try {
    const { status, transactions, rejected, totals, issues, issueCount, format, fit } = await check().catch((fault) => {
      if (fault instanceof Unreadable) return { ...refusedScan(fault.issue), format: undefined, fit: undefined };
      throw fault;
    });
    const claimedBy = format && !fit ? format.title : undefined;
    return {
      status,
      transactions,
      rejected,
      totals,
      issues,
      issueCount,
      claimedBy,
      fit,
      records,
      recordCount,
      checks: [...checks.values()],
    };
  } finally {
    await dispose();
  }
}
