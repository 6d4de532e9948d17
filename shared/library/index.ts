import type { TransactionEvent } from '../../events/event.ts';
import type { FormatId } from '../../events/names.ts';
import { sniff as sniffBytes } from '../reading/sniff.ts';
import { type Input, openFiles, type ParseOptions, type Report } from './files.ts';
import { requireKnownOptions } from './options.ts';
import { RefusedError } from './refused.ts';

export type { FileEvent, FileInfo, Issue, Records, SourceRecord, TransactionEvent } from '../../events/event.ts';
export type { IssueCode } from '../../events/issue-codes.ts';
export type { FormatId, RecordType } from '../../events/names.ts';
export type { DocumentRecord } from '../../events/records/document.ts';
export type { ConsignmentRecord, MovementRecord, VoyageRecord } from '../../events/records/freight.ts';
export type { MessageRecord } from '../../events/records/message.ts';
export type { PartRecord } from '../../events/records/part.ts';
export type { ResponseRecord } from '../../events/records/response.ts';
export type { TravellerRecord } from '../../events/records/traveller.ts';
export type { Money } from '../../events/records/values.ts';
export { LayoutError } from '../formats/layout/load/error.ts';
export type { Bridge } from '../tickets/reconcile/bridge.ts';
export type { Difference } from '../tickets/reconcile/differences.ts';
export { NotComparable, type Reconciliation } from '../tickets/reconcile/index.ts';
export type { Outcome, ReconciledLine } from '../tickets/reconcile/matching.ts';
export type { Tolerance } from '../tickets/reconcile/tolerance.ts';
export { type LayoutInput, loadLayout } from './layouts.ts';
export { type ReconcileOptions, reconcile } from './reconcile.ts';
export type { Input, ParseOptions, Report };
export { RefusedError };

/** The format of an unpacked file, from its first 64 KiB, or undefined. */
export const sniff = (firstBytes: Uint8Array | string): FormatId | undefined =>
  sniffBytes(typeof firstBytes === 'string' ? Buffer.from(firstBytes) : firstBytes).format?.id;

/**
 * The events of a file, which is checked whole before the first one comes.
 * So that no refusal goes unnoticed, a `RefusedError` follows the last event, unless `onReport` takes the reports.
 */
export async function* parse(
  input: Input,
  options: ParseOptions & { onReport?: (report: Report) => void } = {},
): AsyncGenerator<TransactionEvent> {
  requireKnownOptions(options, ['onReport']);
  const refused: Report[] = [];
  for await (const { report, runs } of openFiles(input, options)) {
    if (options.onReport) options.onReport(report);
    else if (report.status !== 'completed') refused.push(report);
    for await (const run of runs()) yield* run;
  }
  if (refused.length > 0) throw new RefusedError(refused);
}

/** Checks without building events. There is one report for each file in the input. */
export async function inspect(input: Input, options: ParseOptions = {}): Promise<Report[]> {
  requireKnownOptions(options, ['onReport']);
  const reports: Report[] = [];
  for await (const { report } of openFiles(input, options)) reports.push(report);
  return reports;
}
