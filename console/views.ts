// What the API answers. The pages and the routes both take their types from here.
import type { FileEvent, FileInfo, Issue, TransactionEvent } from '../events/event.ts';
import type { IssueCodeInfo } from '../events/issue-codes.ts';
import type { FormatId, Status } from '../events/names.ts';
import type { Consequences } from '../shared/operator/consequences.ts';
import type { Preview } from '../shared/pipeline/preview.ts';
import type { Rejection } from '../shared/pipeline/reports.ts';
import type { Verdict } from '../shared/reading/scan.ts';
import type { Count } from '../shared/search/counts.ts';
import type { Hit } from '../shared/search/entries.ts';
import type { Summary } from '../shared/search/summary.ts';
import type { Batch, BatchSummary } from '../shared/settlement/report.ts';
import type { Call } from '../shared/settlement/state.ts';
import type { Closure, Drop, DropRef } from '../shared/store/drop.ts';
import type { Partner } from '../shared/store/partners.ts';
import type { Replacement } from '../shared/store/replacements.ts';
import type { Excerpt } from './excerpt/index.ts';

export type { DropItem, ExceptionItem, WorkItem, WorkList } from '../shared/operator/work-list.ts';
export type { DropRef };

export interface StackView {
  stackName: string;
  operator: string;
  search: boolean;
  partners: { id: string; name?: string; settles: boolean }[];
  formats: Record<string, string>;
}

export type FileRow = Pick<Drop, 'dropId' | 'partner' | 'name' | 'arrivedAt' | 'status' | 'rejected' | 'totals'> & {
  format?: FormatId;
  transactions: number;
  issue?: Issue;
  /** How it left the work list. */
  closedAs?: 'dismissed' | 'resolved';
  replaced?: 'whole' | 'part';
};

export type FileView = Omit<FileEvent['data'], 'status'> &
  Pick<Drop, 'status' | 'isOpen' | 'partner' | 'name' | 'arrivedAt' | 'restedAt' | 'timeline' | 'erasure'> & {
    size?: number;
    can: Record<'retry' | 'release' | 'replay' | 'undo' | 'download', boolean>;
    /** The errors that a release would tolerate. */
    tolerable: string[];
    needsPerson: boolean;
    closure?: Closure;
    /** What an operator can do about its first issue. */
    remedy?: string;
    releaseWarnings: string[];
    rejections?: Rejection[];
    /** The published file that is whole where this one lacks its end. */
    wholeRival?: DropRef & { transactions: number };
    rivals?: DropRef[];
    corrects: DropRef[];
    replacedBy: Replacement[];
    /** The drop that a duplicate repeats. */
    original?: DropRef;
    restores?: DropRef;
    undoes?: DropRef;
  };

/** Its lists are cut short, and `counts` has their whole lengths. */
export type DiffView = Preview & Consequences & { counts: Record<'added' | 'removed' | 'changed', number> };

export interface BulkView {
  done: string[];
  refused: { id: string; error: string }[];
}

/** Files are looked for only when no transaction is found. */
export interface SearchView {
  items: Hit[];
  cursor?: string;
  files?: FileRow[];
  hasMoreFiles?: boolean;
}

export interface IssueView extends IssueCodeInfo {
  issue: Issue;
  /** The record and the field, in words. */
  place: string[];
  excerpt?: Excerpt;
  /** Why there is no excerpt, where there should be. */
  unreadable?: string;
}

export interface TransactionRow extends Summary {
  id: string;
  index: number;
  name?: string;
  warnings: number;
  isReplaced?: boolean;
}

export interface NamedRecord {
  tag: string;
  words?: string;
  values: { name: string; words?: string; value: string }[];
}

export interface TransactionView {
  dropId: string;
  partner: string;
  summary: Summary;
  event: TransactionEvent;
  fields: NamedRecord[];
  replacedBy?: DropRef;
}

export interface OverviewView {
  days: string[];
  counts: (Count & { day: string; partner: string })[];
  /** The newest few of each status that needs a person, the most urgent status first. */
  attention: { status: Status; count: number; files: FileRow[] }[];
  /** Partners with open settlement exceptions. */
  unsettled: string[];
}

export interface PartnerView {
  settings: Partner;
  /** Its newest drop, which may be word of a file that did not come. */
  last?: FileRow;
  lastFile?: FileRow;
  next?: { format: FormatId; by: string };
  warnings: string[];
}

export interface PartnerDetailsView {
  settings: Partner;
  connection: [name: string, value: string][];
  warnings: string[];
}

/** A page of cut-offs, and what they add up to. */
export interface SettlementView extends Pick<BatchSummary, 'sales' | 'funding' | 'balance'> {
  salesByMethod: Pick<BatchSummary['sales'][number], 'method' | 'count' | 'amount'>[];
  batches: Batch[];
  cursor?: string;
}

export type CallView = Pick<Call, 'request' | 'response' | 'funding'>;

export interface TrialView extends Omit<Verdict, 'status' | 'issues'> {
  file: Pick<FileInfo, 'name'> & Partial<FileInfo>;
  status: Verdict['status'] | 'duplicate';
  duplicateOf?: string;
  issues: IssueView[];
  /** The first few. */
  rows: TransactionRow[];
}
