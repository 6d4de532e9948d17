import { describeIssue } from '../formats/kit/issues.ts';
import type { Report } from './files.ts';

/** A file was quarantined, or some of its transactions were rejected. */
export class RefusedError extends Error {
  override readonly name = 'RefusedError';
  /** One for each file that was not accepted whole. */
  readonly reports: Report[];

  constructor(reports: Report[]) {
    super(
      reports
        .map(({ file, status, issues }) => `${file.name} is ${status}: ${issues.slice(0, 1).map(describeIssue)}`)
        .join('\n'),
    );
    this.reports = reports;
  }
}
