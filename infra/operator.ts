import { Stack } from 'aws-cdk-lib';
import { Grant, type IGrantable } from 'aws-cdk-lib/aws-iam';
import type { Construct } from 'constructs';
import { DOCTOR } from '../functions/wiring.ts';
import type { OperatorProps } from './props.ts';
import type { Queues } from './queues.ts';
import type { Storage } from './storage.ts';

const ITEMS = ['GetItem', 'BatchGetItem', 'Query', 'PutItem', 'UpdateItem', 'DeleteItem', 'BatchWriteItem'];
const MASKED = ['normalized/', 'manifests/', 'reports/', 'large/', 'places/', 'layouts/', 'settlement/'];
const ERASABLE = ['raw/', 'normalized/', 'large/', 'reports/'];

/** What the commands and the console call on a deployed stack. */
export function grantOperator(
  scope: Construct,
  storage: Storage,
  { work }: Queues,
  grantee: IGrantable,
  { raw = false, erase = false }: OperatorProps,
): void {
  const { table, searchTable, archiveBucket, dropBucket, dataKey, rawKey } = storage;
  const allow = (
    actions: string[],
    resourceArns: string[],
    conditions?: Record<string, Record<string, unknown>>,
  ): void => void Grant.addToPrincipal({ grantee, actions, resourceArns, conditions });
  const throughS3 = { StringLike: { 'kms:ViaService': 's3.*.amazonaws.com' } };
  const pairs = Object.values(work);

  allow(['cloudformation:DescribeStacks'], [Stack.of(scope).stackId]);
  allow(
    ITEMS.map((action) => `dynamodb:${action}`),
    [table.tableArn, `${table.tableArn}/index/*`, ...(searchTable ? [searchTable.tableArn] : [])],
  );
  allow(
    ['sqs:SendMessage'],
    pairs.map(({ queue }) => queue.queueArn),
  );
  allow(
    ['sqs:GetQueueAttributes'],
    pairs.flatMap(({ queue, deadLetters }) => [queue.queueArn, deadLetters.queueArn]),
  );
  allow(
    ['s3:GetObject'],
    MASKED.map((prefix) => archiveBucket.arnForObjects(`${prefix}*`)),
  );
  allow(
    ['s3:PutObject'],
    ['places/*', 'layouts/*'].map((keys) => archiveBucket.arnForObjects(keys)),
  );
  // Without it, S3 answers "access denied" for an object that is gone.
  allow(['s3:ListBucket'], [archiveBucket.bucketArn]);
  allow(['kms:Decrypt', 'kms:GenerateDataKey'], [dataKey.keyArn], throughS3);
  if (erase) {
    const erasable = ERASABLE.map((prefix) => archiveBucket.arnForObjects(`${prefix}*`));
    allow(['s3:DeleteObjectVersion'], [...erasable, dropBucket.arnForObjects('outbox/*')]);
    allow(['s3:GetObjectRetention', 's3:GetObjectLegalHold'], erasable);
    allow(['s3:GetBucketObjectLockConfiguration'], [archiveBucket.bucketArn]);
    allow(['s3:ListBucketVersions'], [archiveBucket.bucketArn, dropBucket.bucketArn]);
    // For a file whose events have expired, and so cannot say where its entries are.
    allow(['dynamodb:Scan'], [table.tableArn, ...(searchTable ? [searchTable.tableArn] : [])]);
  }
  if (!raw) return;

  allow(['s3:GetObject'], [archiveBucket.arnForObjects('raw/*'), dropBucket.arnForObjects('outbox/*')]);
  allow(['s3:ListBucket'], [dropBucket.bucketArn]);
  allow(['s3:PutObject', 's3:AbortMultipartUpload'], [dropBucket.arnForObjects(`inbox/${DOCTOR}/*`)]);
  allow(['kms:Decrypt', 'kms:GenerateDataKey'], [rawKey.keyArn], throughS3);
}
