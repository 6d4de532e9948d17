import type { Duration, SecretValue } from 'aws-cdk-lib';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IHostedZone } from 'aws-cdk-lib/aws-route53';
import type { IBucket, ObjectLockRetention } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { FormatId, Omission, RecordType } from '../functions/wiring.ts';

/** One more queue for events. Filters that are given must all match. */
export interface RouteProps {
  /** Names the queue in `routeQueues` and in the stack. */
  readonly name: string;
  /**
   * A queue of your own, standard or FIFO. The functions are allowed to send to it.
   * @default - a queue is made, with a dead-letter queue
   */
  readonly queue?: IQueue;
  /**
   * Makes the new queue FIFO. Its message group is the partner and the event's subject.
   * @default false
   */
  readonly fifo?: boolean;
  /** @default - every transaction type, and no file events */
  readonly types?: readonly `hotdrop.${RecordType | 'file'}.v1`[];
  /** @default - every format */
  readonly formats?: readonly FormatId[];
  /** Only the events of these layouts, by their ids. @default - no such filter */
  readonly layouts?: readonly string[];
  /** @default - every partner */
  readonly partners?: readonly string[];
  /**
   * `fields` leaves `data.fields` out of its events. `personal` also leaves out names, birth dates, travel documents,
   * contacts and free text.
   * @default - whole events
   */
  readonly omit?: Omission;
}

export interface SftpProps {
  /**
   * An Ed25519 or ECDSA private key, so that partners know the server again after a rebuild. It cannot be RSA:
   * Transfer Family makes an RSA key of its own, and serves the oldest of each type.
   * @example SecretValue.secretsManager('sftp-host-key')
   * @default - only the key that Transfer Family makes
   */
  readonly hostKey?: SecretValue;
  /** @default 'TransferSecurityPolicy-2024-01' */
  readonly securityPolicy?: string;
  /**
   * Puts the server in your VPC, behind addresses that never change.
   * @default - a public endpoint, whose addresses AWS may change
   */
  readonly vpc?: SftpVpcProps;
  /**
   * The name to give to partners, which outlives a rebuild of the server.
   * @default - the name that Transfer Family makes from the server's id
   */
  readonly domainName?: string;
  /**
   * Where the record for `domainName` is made.
   * @default - you make the CNAME record, to the output `SftpEndpoint`
   */
  readonly hostedZone?: IHostedZone;
  /**
   * Keeps this much of the account's Lambda concurrency for logins. Lambda refuses that unless 100 stay unreserved.
   * @default - none
   */
  readonly reservedLogins?: number;
  /**
   * Lets a partner log in with the password that `hotdrop partner password` has made for it.
   * @default false
   */
  readonly passwords?: boolean;
}

export interface SftpVpcProps {
  readonly vpcId: string;
  /** One to three public subnets, each in another availability zone. */
  readonly subnetIds: readonly string[];
  /**
   * Elastic IPs of your own, one for each subnet.
   * @default - one is made for each subnet, and retained with the stack's data
   */
  readonly addressAllocationIds?: readonly string[];
  /**
   * The IPv4 ranges that may connect.
   * @default - all; each partner's `allowedAddresses` still holds
   */
  readonly allowedAddresses?: readonly string[];
}

/** What an earlier stack left behind, or what you have restored. The construct makes whatever is not given. */
export interface ExistingProps {
  /** With the keys and the four indexes of the ledger. */
  readonly table?: ITable;
  readonly searchTable?: ITable;
  /** Versioned, with `rawKey` as its default key and no notification for `inbox/`. */
  readonly dropBucket?: IBucket;
  /** With `rawKey` as its default key. */
  readonly archiveBucket?: IBucket;
  readonly rawKey?: IKey;
  readonly dataKey?: IKey;
}

export interface OperatorProps {
  /**
   * Also raw files, which hold card numbers, and receipts. `verify`, `doctor` and the console's issue view need that.
   * @default false
   */
  readonly raw?: boolean;
  /**
   * Also `hotdrop erase`, which deletes from the archive for good.
   * @default false
   */
  readonly erase?: boolean;
}

export interface HotdropProps {
  /**
   * `false` leaves Transfer Family out, which bills by the hour even when idle. Partners then upload to S3.
   * @default - a public SFTP server
   */
  readonly sftp?: SftpProps | false;
  /** @default - only the transactions queue and the files queue */
  readonly routes?: readonly RouteProps[];
  /**
   * What the transactions queue leaves out of its events, as on a route.
   * @default - whole events
   */
  readonly omit?: Omission;
  /**
   * `false` leaves the settlement functions out. With them, settlement is still off until a partner's settings turn it on.
   * @default true
   */
  readonly settlement?: boolean;
  /**
   * `false` leaves out the function that fetches from partners' SFTP sources. It does nothing until a partner lists one.
   * @default true
   */
  readonly pull?: boolean;
  /**
   * `false` writes no search index, which saves about two DynamoDB writes for each transaction. The console's counts stay.
   * @default true
   */
  readonly search?: boolean;
  /**
   * The write units a second that the search table is warmed for, and that indexing stays below. Warming is billed once.
   * @default 4000, which a new table has anyway
   */
  readonly searchWriteUnits?: number;
  /**
   * How many functions may run at once, in all. Give your account's Lambda quota if it is low: a new account may have 10.
   * @default - 190 for the functions that read queues
   */
  readonly concurrency?: number;
  /** @default - everything is made new */
  readonly existing?: ExistingProps;
  /**
   * Keeps every version in the archive from being deleted for a time.
   * @example ObjectLockRetention.governance(Duration.days(365))
   * @default - no Object Lock
   */
  readonly objectLock?: ObjectLockRetention;
  /**
   * When raw files, and with them the card numbers, are deleted. `retry`, `release` and `verify` need the raw file.
   * @default - never
   */
  readonly rawExpiration?: Duration;
  /**
   * When the normalized parts and large events are deleted. `replay`, Athena and the console need them.
   * @default - never
   */
  readonly normalizedExpiration?: Duration;
  /**
   * When a transaction's search entries are deleted, counted from the arrival of its file.
   * @default - never
   */
  readonly searchExpiration?: Duration;
  /**
   * Where the alarms go. It must let CloudWatch publish.
   * @default - a topic is made
   */
  readonly alarmTopic?: ITopic;
  /** @default - nobody is subscribed to the topic */
  readonly alarmEmail?: string;
  /**
   * Where your copy of the runbook is. Each alarm's description adds its heading.
   * @default 'docs/runbook.md'
   */
  readonly runbookUrl?: string;
  /**
   * What the names of the secrets in Secrets Manager begin with.
   * @default - the stack's name and a slash
   */
  readonly secretPrefix?: string;
}
