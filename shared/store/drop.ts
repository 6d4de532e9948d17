import type { FileInfo, Issue } from '../../events/event.ts';
import type { Status } from '../../events/names.ts';
import type { Money } from '../../events/records/values.ts';
import type { ObjectVersion, StoredObject } from '../aws/bucket.ts';
import type { Fit } from '../formats/layout/types.ts';

/** All that a file's events depend on besides its bytes. It is fixed when the file first publishes. */
export interface PublishedSettings {
  tolerate: string[];
  guide?: string;
  validate?: boolean;
  map?: 'all';
  encoding?: string;
  receivedAt?: string;
  /** Archive key of the code lists that were loaded. */
  places?: string;
  /** Archive keys of the partner's layouts, and what was found of the one that the file has. */
  layouts?: string[];
  fit?: Fit;
  transcodedTo?: 'utf-8' | 'latin1';
  partSize: { bytes: number; transactions: number };
}

export interface Publication {
  /** From 1. Releasing a partial file starts another run. */
  run: number;
  file: FileInfo;
  settings: PublishedSettings;
  /** Of the reader that made the plan. Absent stands for 1. */
  readerRevision?: number;
  /** What the run before tolerated. Its events are not sent again. */
  toleratedBefore?: string[];
  planKey: string;
  parts: number;
  /** How many parts share an item of progress. Absent, they all do. */
  partsPerItem?: number;
  isQueued: boolean;
  outcome: 'completed' | 'partial';
}

export interface Step {
  at: string;
  status: Status;
  action?: 'retry' | 'release' | 'replay' | 'restart' | 'dismiss' | 'resolve' | 'undo' | 'download' | 'erase';
  by?: string;
  tolerate?: string[];
  note?: string;
}

/** Another drop, with enough to name it. */
export interface DropRef {
  dropId: string;
  name: string;
  arrivedAt: string;
}

export const refOf = ({ dropId, name, arrivedAt }: DropRef): DropRef => ({ dropId, name, arrivedAt });

/** Why a drop is off the work list: an operator dismissed it, or a later drop removed its cause. */
export interface Closure {
  /** It holds for this attempt only. */
  attempt: number;
  at: string;
  by?: string;
  note?: string;
  resolvedBy?: DropRef;
}

/** What an undo publishes again: the `ranges` of an earlier file, or without any, all of it. */
export interface Restoration {
  earlier: DropRef;
  fileId: string;
  ranges?: [from: number, to: number][];
  raw: StoredObject;
  settings: PublishedSettings;
  undoes: DropRef & { fileId: string };
}

/** Written before anything is deleted. The drop keeps its status, its counts and its claims. */
export interface Erasure {
  by: string;
  at: string;
  /** The versions of objects that were found, and their size. */
  objects: number;
  bytes: number;
  /** The search entries and settlement's passenger details have been deleted. */
  areEntriesGone?: boolean;
  finishedAt?: string;
}

/** One arrival of a file. */
export interface Drop {
  dropId: string;
  partner: string;
  name: string;
  arrivedAt: string;
  updatedAt: string;
  status: Status;
  attempt: number;
  timeline: Step[];
  /** Until the drop has come to rest and its receipt and file event are out. */
  isOpen: boolean;
  restedAt?: string;
  lease?: { holder: string; until: string };
  /** How often a function died while it held the lease, since the check last got any further. */
  deaths?: number;
  /** Where a check that took more than one function has got to, and how often it was handed over. */
  checkpoint?: { key?: string; hops: number };
  /** Absent from a drop of ledger version 1, which stands in the indexes itself. */
  hasListings?: boolean;
  /** The object in the inbox, until it has been archived and deleted. */
  upload?: ObjectVersion & { size: number };
  /** The SFTP session ended while the file was open. */
  isFragment?: boolean;
  raw?: StoredObject;
  unwrapped?: StoredObject;
  /** For the only member of a tar: the bytes that its file id is a hash of, if not its own. */
  identifiedBy?: StoredObject;
  parent?: { dropId: string; name: string };
  members?: number;
  file?: Pick<FileInfo, 'name'> & Partial<FileInfo>;
  /** The encoding of the unwrapped copy, if it was transcoded. */
  transcodedTo?: PublishedSettings['transcodedTo'];
  /** The layouts as they were when the file was last checked, and which of them it has. */
  readBy?: Pick<PublishedSettings, 'layouts' | 'fit'>;
  duplicateOf?: string;
  /** A few of the published files that a held one shares its control numbers with. */
  rivals?: DropRef[];
  /** When a file must have arrived to count as the overdue one. */
  awaited?: { from: string; until: string };
  closure?: Closure;
  restores?: Restoration;
  transactions: number;
  rejected: number;
  /** Transactions that were left out because an earlier file had published them. */
  repeated?: number;
  totals: Money[];
  /** The first few. The report has up to 1,000. */
  issues: Issue[];
  issueCount: number;
  reportKey?: string;
  /** What went wrong around the file rather than in it. */
  notice?: Issue;
  failedWhile?: 'received' | 'publishing';
  /** What operators have allowed. */
  release?: { tolerate: string[]; supersede: boolean };
  publication?: Publication;
  erasure?: Erasure;
  /** The first control number set aside for the acknowledgements of an attempt. */
  controlNumbers?: { attempt: number; first: number };
}
