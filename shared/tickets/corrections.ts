import type { FileInfo } from '../../events/event.ts';
import { groupBy } from './group-by.ts';
import type { Report } from './reports.ts';

/** A range of `index` in the file `fileId`, both ends included, that the file `by` replaces. */
export interface Correction {
  by: string;
  fileId: string;
  from: number;
  to: number;
  /** With this, only the reports of these BSPs are replaced. */
  bsps?: readonly string[];
}

const LAST_INDEX = 2 ** 31;

/**
 * What a file corrects. `bsps` are those that it has transactions of. The first release named a whole upload in
 * `supersedes` when one of its logical files was corrected, so without ranges the other BSPs' reports are spared.
 */
export function correctionsOf(
  { id: by, supersedes = [], replaces }: Pick<FileInfo, 'id' | 'supersedes' | 'replaces'>,
  bsps: readonly string[] = [],
): Correction[] {
  const limit = replaces || bsps.length === 0 ? {} : { bsps };
  return [
    ...supersedes.map((fileId) => ({ by, fileId, from: 0, to: LAST_INDEX, ...limit })),
    ...(replaces ?? []).filter(({ fileId }) => !supersedes.includes(fileId)).map((range) => ({ by, ...range })),
  ];
}

export const corrects = (
  { fileId, from, to, bsps }: Correction,
  report: Pick<Report, 'fileId' | 'index' | 'bsp'>,
): boolean =>
  report.fileId === fileId &&
  report.index >= from &&
  report.index <= to &&
  (!bsps || !report.bsp || bsps.includes(report.bsp));

/** The reports, with `replacedBy` on those that are corrected. A correction that is itself corrected still counts. */
export function withCorrections<R extends Report>(reports: readonly R[], corrections: readonly Correction[]): R[] {
  const byFile = groupBy(corrections, ({ fileId }) => fileId);
  return reports.map((report) => {
    const correction = byFile.get(report.fileId)?.find((one) => corrects(one, report));
    return correction ? { ...report, replacedBy: correction.by } : report;
  });
}
