import type { Omission } from '../../events/names.ts';

export {
  eventType,
  FILE_EVENT_TYPE,
  FORMAT_IDS,
  type FormatId,
  OMISSIONS,
  type Omission,
  RECORD_TYPES,
  type RecordType,
} from '../../events/names.ts';

/** A queue that gets the events that match. A filter that is left out matches all. */
export interface Route {
  queueUrl: string;
  /** Left out, every transaction type: file events must be asked for. */
  types?: string[];
  formats?: string[];
  layouts?: string[];
  partners?: string[];
  /** What is left out of its transaction events. */
  omit?: Omission;
}

/** Where a stack's parts are. The functions read it from `HOTDROP_CONFIG`, and operators from a stack output. */
export interface StackConfig {
  dropBucket: string;
  archiveBucket: string;
  table: string;
  /** Where search entries go. Without one they go to the ledger, as they did in its version 1. */
  searchTable?: string;
  /** How many entries one index function may write a second. Without it there is no limit. */
  searchPace?: number;
  /** How long an SFTP upload waits for word that it broke off, unless its format would show that. */
  holdSeconds?: number;
  /** The KMS key for all of the archive but `raw/`, which is under the bucket's default key. */
  dataKey?: string;
  /** What the sessions of Transfer Family are given. */
  sftp?: { roleArn: string; bucketArn: string; keyArn?: string };
  /** Partners that have a password may log in with it. */
  passwordLogin?: boolean;
  /** Where partners connect. Only operators' commands know it. */
  sftpAddress?: { host: string; port: number; fingerprint?: string };
  /** What the names of our secrets begin with. */
  secretPrefix: string;
  /** By the name of the function that reads the queue. */
  queues: Record<string, { url: string; deadLetterUrl: string } | undefined>;
  routes: Route[];
  /** Where files are cut, if not at 4 MiB or 5,000 transactions. */
  partSize?: { bytes: number; transactions: number };
  /** With `false`, the index function only counts files. */
  search?: boolean;
  /** For how many days after a file's arrival its copies and search entries are kept. Absent, they stay. */
  retention?: { raw?: number; normalized?: number; search?: number };
  /** Set by the embedded stack, whose S3 keeps no versions and holds less. */
  embedded?: boolean;
}

export function queueOf(config: StackConfig, name: string): { url: string; deadLetterUrl: string } {
  const queue = config.queues[name];
  if (!queue) throw new Error(`This stack has no ${name} queue`);
  return queue;
}

/** The description of the stack outputs whose JSON values, merged, are the config that operator commands use. */
export const CONFIG_OUTPUT = 'hotdrop operator config';

/** The partner in whose name `hotdrop doctor` sends its file. */
export const DOCTOR = 'hotdrop-doctor';
