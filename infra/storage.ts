import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { AttributeType, BillingMode, type ITable, Table, TableEncryption } from 'aws-cdk-lib/aws-dynamodb';
import { AnyPrincipal, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { type IKey, Key } from 'aws-cdk-lib/aws-kms';
import {
  BlockPublicAccess,
  Bucket,
  BucketEncryption,
  type BucketProps,
  type IBucket,
  StorageClass,
} from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { INDEX_SORT_KEY, onlyUnderKey, type StackConfig, TABLE_INDEXES } from '../functions/wiring.ts';
import type { HotdropProps } from './props.ts';

export interface Storage {
  rawKey: IKey;
  dataKey: IKey;
  dropBucket: IBucket;
  archiveBucket: IBucket;
  table: ITable;
  searchTable?: ITable;
}

/** Kept whatever happens to the stack, unless the deployment that made it is rolled back. */
export const KEPT = { removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE };
const PRIVATE: BucketProps = {
  ...KEPT,
  versioned: true,
  enforceSSL: true,
  minimumTLSVersion: 1.2,
  blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
};
const TIDY = { abortIncompleteMultipartUploadAfter: Duration.days(2), expiredObjectDeleteMarker: true };

/** Longer than a message lives in a queue, so that only what hotdrop ignores is left to expire. */
const INBOX_DAYS = 30;
const LARGEST_FILE = 10 * 2 ** 30;

function createBuckets(
  scope: Construct,
  rawKey: IKey,
  { existing = {}, objectLock, rawExpiration, normalizedExpiration }: HotdropProps,
): Pick<Storage, 'dropBucket' | 'archiveBucket'> {
  let accessLogs: Bucket | undefined;
  // The raw key is each bucket's default, so that whatever is written without naming a key is the better protected.
  function create(id: string, prefix: string, props: BucketProps): Bucket {
    accessLogs ??= new Bucket(scope, 'AccessLogs', {
      ...PRIVATE,
      encryption: BucketEncryption.S3_MANAGED,
      lifecycleRules: [{ expiration: Duration.days(400), noncurrentVersionExpiration: Duration.days(30) }, TIDY],
    });
    const guarded = {
      encryptionKey: rawKey,
      bucketKeyEnabled: true,
      serverAccessLogsBucket: accessLogs,
      serverAccessLogsPrefix: prefix,
    };
    return new Bucket(scope, id, { ...PRIVATE, ...guarded, ...props });
  }

  const dropBucket =
    existing.dropBucket ??
    create('DropBucket', 'drop/', {
      lifecycleRules: [
        // Intake deletes what it has archived. What is left of older versions is temporary names and fetched receipts.
        { ...TIDY, noncurrentVersionExpiration: Duration.days(30) },
        { prefix: 'outbox/', expiration: Duration.days(90) },
        { prefix: 'inbox/', objectSizeLessThan: LARGEST_FILE + 1, expiration: Duration.days(INBOX_DAYS) },
        // A file that is too large has no copy in the archive, so it stays as long as a raw file would.
        ...(rawExpiration
          ? [{ prefix: 'inbox/', objectSizeGreaterThan: LARGEST_FILE, expiration: rawExpiration }]
          : []),
      ],
    });
  if (!existing.dropBucket) {
    for (const statement of onlyUnderKey(dropBucket.bucketArn, rawKey.keyArn)) {
      const denial = PolicyStatement.fromJson(statement);
      denial.addPrincipals(new AnyPrincipal());
      dropBucket.addToResourcePolicy(denial);
    }
  }
  const archiveBucket =
    existing.archiveBucket ??
    create('ArchiveBucket', 'archive/', {
      objectLockDefaultRetention: objectLock,
      lifecycleRules: [
        {
          ...TIDY,
          noncurrentVersionExpiration: Duration.days(90),
          transitions: [{ storageClass: StorageClass.INTELLIGENT_TIERING, transitionAfter: Duration.days(0) }],
        },
        // In a versioned bucket, expiry only makes an object an older version.
        ...Object.entries({
          'raw/': rawExpiration,
          'normalized/': normalizedExpiration,
          'large/': normalizedExpiration,
        })
          .filter(([, expiration]) => expiration)
          .map(([prefix, expiration]) => ({ prefix, expiration, noncurrentVersionExpiration: Duration.days(1) })),
      ],
    });
  return { dropBucket, archiveBucket };
}

const attribute = (name: string) => ({ name, type: AttributeType.STRING });

const TABLE = {
  partitionKey: attribute('pk'),
  sortKey: attribute('sk'),
  billingMode: BillingMode.PAY_PER_REQUEST,
  encryption: TableEncryption.AWS_MANAGED,
  pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
};

function createLedger(scope: Construct): Table {
  // A rollback could not delete a protected table, and would fail on it.
  const table = new Table(scope, 'Ledger', { ...TABLE, removalPolicy: RemovalPolicy.RETAIN, deletionProtection: true });
  for (const [indexName, partition] of Object.entries(TABLE_INDEXES))
    table.addGlobalSecondaryIndex({
      indexName,
      partitionKey: attribute(partition),
      sortKey: attribute(INDEX_SORT_KEY),
    });
  return table;
}

/** Apart from the ledger, so that indexing a large file cannot throttle the pipeline. */
const createSearchTable = (scope: Construct, { searchWriteUnits }: HotdropProps): Table =>
  new Table(scope, 'SearchTable', {
    ...TABLE,
    ...KEPT,
    // Always on, since only an entry that is written under `searchExpiration` has the attribute.
    timeToLiveAttribute: 'expiresAt',
    warmThroughput: searchWriteUnits ? { writeUnitsPerSecond: searchWriteUnits } : undefined,
  });

/** In whole days, which is all that S3 counts in. */
export function retentionOf(props: HotdropProps): StackConfig['retention'] {
  const days = (name: 'rawExpiration' | 'normalizedExpiration' | 'searchExpiration'): number | undefined => {
    const count = props[name]?.toDays();
    if (count === 0) throw new Error(`Expected ${name} to be a day or more. Leave it out to keep the data`);
    return count;
  };
  const retention = {
    raw: days('rawExpiration'),
    normalized: days('normalizedExpiration'),
    search: days('searchExpiration'),
  };
  return Object.values(retention).some(Boolean) ? retention : undefined;
}

function checkExisting({ existing = {}, objectLock, rawExpiration, normalizedExpiration }: HotdropProps): void {
  if ((existing.dropBucket || existing.archiveBucket) && !existing.rawKey)
    throw new Error('An existing bucket needs existing.rawKey too, since its objects are under that key');
  if (existing.archiveBucket && !existing.dataKey)
    throw new Error('An existing archive needs existing.dataKey too, since its events are under that key');
  if (existing.archiveBucket && (objectLock || rawExpiration || normalizedExpiration))
    throw new Error(
      'Object Lock and expiry cannot be set on an existing archive from here. Set them on the bucket itself',
    );
}

/** What holds data. The ids here are the logical ids of users' stacks: changing one replaces the resource. */
export function createStorage(scope: Construct, props: HotdropProps): Storage {
  checkExisting(props);
  const { existing = {} } = props;
  const createKey = (id: string, covers: string): Key =>
    new Key(scope, id, { ...KEPT, enableKeyRotation: true, description: `hotdrop: ${covers}` });
  const rawKey = existing.rawKey ?? createKey('RawKey', 'files as partners sent them, with card numbers');
  return {
    rawKey,
    dataKey: existing.dataKey ?? createKey('DataKey', 'normalized events and manifests, with cards masked'),
    ...createBuckets(scope, rawKey, props),
    table: existing.table ?? createLedger(scope),
    searchTable: props.search === false ? undefined : (existing.searchTable ?? createSearchTable(scope, props)),
  };
}
