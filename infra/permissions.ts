import { ArnFormat, Stack, Validations } from 'aws-cdk-lib';
import { PolicyStatement, type Role } from 'aws-cdk-lib/aws-iam';
import type { FunctionName, StackConfig } from '../functions/wiring.ts';
import type { Queues } from './queues.ts';
import type { Storage } from './storage.ts';

/** What a function may touch. Prefixes are of object keys, and of the ledger's partition keys. */
interface Needs {
  dropBucket?: { read?: string[]; write?: string[]; delete?: string[]; list?: boolean };
  archive?: { read?: string[]; write?: string[]; list?: boolean };
  ledger: { read: string[]; write?: string[]; batches?: string[]; delete?: string[]; indexes?: string[] };
  writesSearch?: boolean;
  sends?: FunctionName[];
  publishes?: boolean;
  readsDeadLetters?: FunctionName[];
  readsSecrets?: boolean;
}

/** Whoever moves a drop keeps its listings. */
const LISTINGS = { batches: ['drop#*'], delete: ['drop#*'] };

/** Whoever announces a drop keeps the work list, and notes what a correction replaces. */
const ANNOUNCING = ['control-numbers#*', 'waiting#*', 'replaced#*'];

/** All that the index function does when search is off. */
const COUNTING = { read: ['drop#*'], write: ['counts', 'counted#*', 'listed#*'], delete: ['listed#*'] };

const NEEDS: Record<FunctionName, Needs> = {
  register: { ledger: { read: ['partner'], write: ['drop#*', 'upload#*'], ...LISTINGS }, sends: ['intake'] },
  intake: {
    dropBucket: { read: ['inbox/'], delete: ['inbox/'], write: ['outbox/'], list: true },
    archive: {
      read: ['raw/', 'reports/', 'places/', 'layouts/', 'normalized/'],
      write: ['raw/', 'reports/', 'manifests/', 'large/'],
      list: true,
    },
    ledger: {
      read: ['partner', 'settings', 'run#*'],
      write: ['drop#*', 'upload#*', 'file#*', 'identity#*', 'sequence', ...ANNOUNCING],
      ...LISTINGS,
      delete: [...LISTINGS.delete, 'identity#*', 'waiting#*'],
      indexes: ['partner'],
    },
    sends: ['intake', 'split'],
    publishes: true,
    readsSecrets: true,
  },
  split: {
    dropBucket: { write: ['outbox/'] },
    archive: {
      read: ['raw/', 'reports/', 'places/', 'layouts/', 'normalized/'],
      write: ['normalized/', 'manifests/', 'large/'],
      list: true,
    },
    ledger: {
      read: ['partner'],
      write: ['drop#*', 'run#*', ...ANNOUNCING],
      ...LISTINGS,
      delete: [...LISTINGS.delete, 'waiting#*'],
      indexes: ['partner'],
    },
    publishes: true,
  },
  index: {
    archive: { read: ['manifests/', 'normalized/', 'reports/'] },
    ledger: COUNTING,
    writesSearch: true,
    sends: ['index'],
  },
  settle: {
    dropBucket: { write: ['outbox/'] },
    archive: { read: ['manifests/', 'normalized/', 'large/', 'raw/'], write: ['settlement/'], list: true },
    ledger: {
      read: ['partner', 'file#*', 'drop#*'],
      write: ['settlement#*'],
      batches: ['settlement#*'],
      delete: ['settlement#*'],
    },
    readsSecrets: true,
  },
  'cut-off': { ledger: { read: ['partner', 'settlement#*'] }, sends: ['settle'] },
  pull: {
    // Reading is for the key: S3 decrypts the parts of an upload when it joins them.
    dropBucket: { read: ['inbox/*/.pulled/'], write: ['inbox/*/.pulled/'], list: true },
    ledger: {
      read: ['partner'],
      write: ['drop#*', 'pull#*'],
      batches: LISTINGS.batches,
      delete: ['pull#*', 'waiting#*'],
    },
    sends: ['intake'],
    readsSecrets: true,
  },
  sweep: {
    dropBucket: { list: true },
    ledger: {
      read: ['partner', 'run#*'],
      write: ['drop#*', 'sequence', 'expected'],
      indexes: ['open', 'partner'],
      ...LISTINGS,
    },
    sends: ['intake'],
    readsDeadLetters: ['register', 'intake', 'split'],
  },
  'sftp-auth': { ledger: { read: ['partner', 'password'] } },
};

const PREFIX_WILDCARDS =
  'Objects and secrets are named at run time, so each statement ends a fixed prefix with a wildcard. No action has one.';

/** The part of the config that a function uses. Its environment holds only 4 KB. */
export function configFor(name: FunctionName, config: StackConfig): StackConfig {
  const { sends = [], readsDeadLetters = [], publishes, writesSearch } = NEEDS[name];
  const queues = Object.entries(config.queues).filter(([reader]) =>
    [name, ...sends, ...readsDeadLetters].includes(reader as FunctionName),
  );
  return {
    ...config,
    queues: Object.fromEntries(queues),
    routes: publishes ? config.routes : [],
    searchTable: writesSearch ? config.searchTable : undefined,
  };
}

export function grantNeeds(
  role: Role,
  name: FunctionName,
  storage: Storage,
  queues: Queues,
  { secretPrefix, search }: StackConfig,
): void {
  const needs: Needs = name === 'index' && search === false ? { ledger: COUNTING } : NEEDS[name];
  const { dropBucket = {}, archive = {}, ledger, sends = [], publishes, readsDeadLetters = [], readsSecrets } = needs;
  const { table, rawKey, dataKey } = storage;
  const allow = (
    actions: string[],
    resources: (string | undefined)[] = [],
    conditions?: Record<string, unknown>,
  ): void => {
    const arns = resources.filter((arn) => arn !== undefined);
    if (arns.length > 0) role.addToPolicy(new PolicyStatement({ actions, resources: arns, conditions }));
  };

  const inDrop = (prefixes?: string[]) => prefixes?.map((prefix) => storage.dropBucket.arnForObjects(`${prefix}*`));
  const inArchive = (prefixes?: string[]) =>
    prefixes?.map((prefix) => storage.archiveBucket.arnForObjects(`${prefix}*`));
  allow(['s3:GetObject', 's3:GetObjectVersion'], inDrop(dropBucket.read));
  allow(['s3:DeleteObject', 's3:DeleteObjectVersion'], inDrop(dropBucket.delete));
  allow(['s3:PutObject', 's3:AbortMultipartUpload'], inDrop(dropBucket.write));
  // Without these, S3 answers "access denied" for an object that is gone.
  if (dropBucket.list) allow(['s3:ListBucket', 's3:ListBucketVersions'], [storage.dropBucket.bucketArn]);
  if (archive.list) allow(['s3:ListBucket'], [storage.archiveBucket.bucketArn]);
  allow(['s3:GetObject'], inArchive(archive.read));
  allow(['s3:PutObject', 's3:AbortMultipartUpload'], inArchive(archive.write));

  const keysOf = (dropPrefixes: string[] = [], archivePrefixes: string[] = []) => [
    dropPrefixes.length > 0 || archivePrefixes.includes('raw/') ? rawKey.keyArn : undefined,
    archivePrefixes.some((prefix) => prefix !== 'raw/') ? dataKey.keyArn : undefined,
  ];
  const throughS3 = { StringLike: { 'kms:ViaService': 's3.*.amazonaws.com' } };
  allow(['kms:Decrypt'], keysOf(dropBucket.read, archive.read), throughS3);
  allow(['kms:GenerateDataKey'], keysOf(dropBucket.write, archive.write), throughS3);

  const onItems = (actions: string[], partitions: string[] = []): void =>
    allow(actions, partitions.length > 0 ? [table.tableArn] : [], {
      'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': partitions },
    });
  onItems(['dynamodb:GetItem', 'dynamodb:BatchGetItem', 'dynamodb:Query'], [...ledger.read, ...(ledger.write ?? [])]);
  onItems(['dynamodb:PutItem', 'dynamodb:UpdateItem'], ledger.write);
  onItems(['dynamodb:BatchWriteItem'], ledger.batches);
  if (needs.writesSearch) allow(['dynamodb:BatchWriteItem'], [storage.searchTable?.tableArn]);
  onItems(['dynamodb:DeleteItem'], ledger.delete);
  allow(
    ['dynamodb:Query'],
    ledger.indexes?.map((index) => `${table.tableArn}/index/${index}`),
  );

  allow(
    ['sqs:SendMessage'],
    sends.map((reader) => queues.work[reader]?.queue.queueArn),
  );
  allow(
    ['sqs:ReceiveMessage', 'sqs:DeleteMessage'],
    readsDeadLetters.map((reader) => queues.work[reader]?.deadLetters.queueArn),
  );
  allow(
    ['sqs:GetQueueAttributes'],
    readsDeadLetters.map((reader) => queues.work[reader]?.queue.queueArn),
  );
  for (const { queue } of publishes ? queues.routes : []) {
    allow(['sqs:SendMessage'], [queue.queueArn]);
    allow(['kms:GenerateDataKey', 'kms:Decrypt'], [queue.encryptionMasterKey?.keyArn]);
  }

  const secrets = {
    service: 'secretsmanager',
    resource: 'secret',
    resourceName: `${secretPrefix}*`,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  };
  if (readsSecrets) allow(['secretsmanager:GetSecretValue'], [Stack.of(role).formatArn(secrets)]);
  if (archive.read || archive.write || readsSecrets)
    Validations.of(role).acknowledge({ id: 'AwsSolutions-IAM5', reason: PREFIX_WILDCARDS });
}
