// What trying a layout finds, and its words on the command line and in the console.
import type { Issue } from '../../../events/event.ts';
import type { Money } from '../../../events/records/values.ts';
import type { Fit, Trace } from './types.ts';

export type TracedRecord = Parameters<Trace['record']>[0];

/** How often a check held. `example` is its first failure, or else its last result. */
export interface CheckResult {
  title: string;
  met: number;
  failed: number;
  example: Parameters<Trace['check']>[0];
}

export interface LayoutTrial {
  status: 'completed' | 'partial' | 'quarantined';
  transactions: number;
  rejected: number;
  totals: Money[];
  issueCount: number;
  /** The built-in format that has claimed the file, which no layout then sees. */
  claimedBy?: string;
  fit?: Fit;
  /** The first records, and the first of each type. */
  records: TracedRecord[];
  recordCount: number;
  checks: CheckResult[];
  issues: Issue[];
}

const SEPARATORS: Record<string, string> = { ',': 'commas', ';': 'semicolons', '\t': 'tabs' };

export function describeFit({ layout, separator, isWorkbook, encoding, gap, words, decimal, dateOrder }: Fit): string {
  const findings = [
    isWorkbook ? 'a workbook' : separator && `separated by ${SEPARATORS[separator] ?? separator}`,
    encoding,
    gap === 0 && 'no line ends',
    words &&
      `${words.isLittleEndian ? 'little' : 'big'}-endian descriptor words that ${words.countsItself ? 'count' : 'do not count'} themselves${words.isBlocked ? ', in blocks' : ''}`,
    decimal && `a decimal ${decimal}`,
    dateOrder && (dateOrder === 'dmy' ? 'the day before the month' : 'the month before the day'),
  ].filter(Boolean);
  return `The file has the layout ${layout}${findings.length > 0 ? `: ${findings.join(', ')}` : ''}.`;
}

export function describeCheck({ met, failed, example }: CheckResult): string {
  const { title, record, stated = 'nothing', found } = example;
  const times = met + failed > 1 ? ` ${failed || met} of ${met + failed} times` : '';
  return `${failed > 0 ? 'Check failed' : 'Check passed'}${times}: expected ${title}. Record ${record} has ${stated}${failed > 0 ? `, where ${found} is due` : ''}.`;
}
