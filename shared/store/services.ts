import { type Bucket, openBucket } from '../aws/bucket.ts';
import type { Clients } from '../aws/clients.ts';
import { openQueues, type Queues } from '../aws/queues.ts';
import type { ReadSecret } from '../aws/secrets.ts';
import { openTable } from '../aws/table.ts';
import type { StackConfig } from './config.ts';
import { type Drops, openDrops } from './drops.ts';
import { RAW } from './keys.ts';
import { LEDGER_LAYOUT, type Ledger } from './ledger.ts';
import { openPartners, type Partners } from './partners.ts';
import type { Telemetry } from './telemetry.ts';

/** All that the pipeline touches. It is the same on AWS and on the embedded servers. */
export interface Services {
  config: StackConfig;
  dropBucket: Bucket;
  archive: Bucket;
  queues: Queues;
  table: Ledger;
  /** The ledger itself on a stack that has no table for search. */
  searchTable: Ledger;
  drops: Drops;
  partners: Partners;
  readSecret: ReadSecret;
  log: Telemetry;
  now(): Date;
}

export function createServices(
  config: StackConfig,
  clients: Clients,
  surroundings: Pick<Services, 'readSecret' | 'log'> & { now?: () => Date },
): Services {
  const { readSecret, log, now = () => new Date() } = surroundings;
  const table = openTable(clients.dynamodb, config.table, LEDGER_LAYOUT);
  return {
    config,
    dropBucket: openBucket(clients.s3, config.dropBucket),
    archive: openBucket(clients.s3, config.archiveBucket, (key) => (key.startsWith(RAW) ? undefined : config.dataKey)),
    queues: openQueues(clients.sqs),
    table,
    searchTable: config.searchTable ? openTable(clients.dynamodb, config.searchTable, LEDGER_LAYOUT) : table,
    drops: openDrops(table, now),
    partners: openPartners(table, now),
    readSecret,
    log,
    now,
  };
}
