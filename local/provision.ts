import { setTimeout as sleep } from 'node:timers/promises';
import { CreateTableCommand, DescribeTableCommand } from '@aws-sdk/client-dynamodb';
import { CreateBucketCommand, PutBucketNotificationConfigurationCommand } from '@aws-sdk/client-s3';
import { CreateQueueCommand } from '@aws-sdk/client-sqs';
import { FILE_EVENT_TYPE } from '../events/names.ts';
import {
  FUNCTION_NAMES,
  type FunctionName,
  INDEX_SORT_KEY,
  MAX_RECEIVES,
  TABLE_INDEXES,
  visibilitySeconds,
  wiringOf,
} from '../functions/wiring.ts';
import { type Clients, EMBEDDED_REGION, isNamed } from '../shared/aws/clients.ts';
import { nonEmpty } from '../shared/formats/kit/text.ts';
import type { Route, StackConfig } from '../shared/store/config.ts';
import { INBOX } from '../shared/store/keys.ts';

/** A route of the embedded stack names its queue, which is made if need be. A name that ends in `.fifo` makes it FIFO. */
export type LocalRoute = Omit<Route, 'queueUrl'> & { queue: string };

export interface Provisioned {
  config: StackConfig;
  /** The URLs of the queues that consumers read, by name. */
  outputs: { transactions: string; files: string } & Record<string, string>;
}

export interface Layout {
  /** What every name begins with. */
  name: string;
  routes: readonly LocalRoute[];
  /** Functions that are switched off. */
  without: readonly FunctionName[];
  search?: boolean;
  /** Of the transactions queue. */
  omit?: Route['omit'];
}

const ACCOUNT = '000000000000';

export const dropBucketName = (stack: string): string => `${stack}-drop`;
export const workQueueName = (stack: string, name: FunctionName): string => `${stack}-${name}`;
const arnOf = (queue: string): string => `arn:aws:sqs:${EMBEDDED_REGION}:${ACCOUNT}:${queue}`;

const unlessThere =
  (...names: string[]) =>
  (fault: unknown): void => {
    if (!isNamed(fault, ...names)) throw fault;
  };

async function createTable({ dynamodb }: Clients, TableName: string, indexes: [string, string][] = []): Promise<void> {
  const keys = (partition: string, sort: string) => [
    { AttributeName: partition, KeyType: 'HASH' as const },
    { AttributeName: sort, KeyType: 'RANGE' as const },
  ];
  const command = new CreateTableCommand({
    TableName,
    BillingMode: 'PAY_PER_REQUEST',
    AttributeDefinitions: [
      ...new Set(['pk', 'sk', ...indexes.flatMap(([, partition]) => [partition, INDEX_SORT_KEY])]),
    ].map((AttributeName) => ({
      AttributeName,
      AttributeType: 'S',
    })),
    KeySchema: keys('pk', 'sk'),
    GlobalSecondaryIndexes: nonEmpty(indexes)?.map(([IndexName, partition]) => ({
      IndexName,
      KeySchema: keys(partition, INDEX_SORT_KEY),
      Projection: { ProjectionType: 'ALL' },
    })),
  });
  await dynamodb.send(command).catch(unlessThere('ResourceInUseException'));
  for (
    let tries = 0;
    (await dynamodb.send(new DescribeTableCommand({ TableName }))).Table?.TableStatus !== 'ACTIVE';
    tries++
  ) {
    if (tries === 1000) throw new Error('The embedded table did not become active');
    await sleep(5);
  }
}

/** Makes on the embedded servers what the CDK stack makes on AWS. What is there already stays. */
export async function provision(
  clients: Clients,
  endpoint: string,
  { name: stack, routes, without, search, omit }: Layout,
): Promise<Provisioned> {
  const config: StackConfig = {
    dropBucket: dropBucketName(stack),
    archiveBucket: `${stack}-archive`,
    table: `${stack}-ledger`,
    searchTable: search === false ? undefined : `${stack}-search`,
    secretPrefix: '',
    queues: {},
    routes: [],
    search,
    embedded: true,
  };

  async function createQueue(QueueName: string, attributes: Record<string, string> = {}): Promise<string> {
    const Attributes = {
      MessageRetentionPeriod: String(14 * 86_400),
      ...attributes,
      ...(QueueName.endsWith('.fifo') && { FifoQueue: 'true' }),
    };
    await clients.sqs.send(new CreateQueueCommand({ QueueName, Attributes })).catch(unlessThere('QueueNameExists'));
    return `${endpoint}/${ACCOUNT}/${QueueName}`;
  }

  const outputs: Provisioned['outputs'] = {
    transactions: await createQueue(`${stack}-transactions`),
    files: await createQueue(`${stack}-files`),
  };
  config.routes.push({ queueUrl: outputs.transactions, omit }, { queueUrl: outputs.files, types: [FILE_EVENT_TYPE] });
  for (const { queue, ...filter } of routes) {
    outputs[queue] = await createQueue(queue);
    config.routes.push({ queueUrl: outputs[queue], ...filter });
  }

  for (const name of FUNCTION_NAMES) {
    const wiring = wiringOf(name);
    if (!wiring.queue || without.includes(name)) continue;
    const queue = workQueueName(stack, name);
    const deadLetterUrl = await createQueue(`${queue}-dead`);
    const RedrivePolicy = JSON.stringify({
      deadLetterTargetArn: arnOf(`${queue}-dead`),
      maxReceiveCount: MAX_RECEIVES,
    });
    const url = await createQueue(queue, { VisibilityTimeout: String(visibilitySeconds(wiring)), RedrivePolicy });
    config.queues[name] = { url, deadLetterUrl };
    if (wiring.queue.takesFileEvents) config.routes.push({ queueUrl: url, types: [FILE_EVENT_TYPE] });
  }

  for (const Bucket of [config.dropBucket, config.archiveBucket]) {
    await clients.s3.send(new CreateBucketCommand({ Bucket })).catch(unlessThere('BucketAlreadyOwnedByYou'));
  }
  const notification = {
    QueueArn: arnOf(workQueueName(stack, 'register')),
    Events: ['s3:ObjectCreated:*' as const],
    Filter: { Key: { FilterRules: [{ Name: 'prefix' as const, Value: INBOX }] } },
  };
  await clients.s3.send(
    new PutBucketNotificationConfigurationCommand({
      Bucket: config.dropBucket,
      NotificationConfiguration: { QueueConfigurations: [notification] },
    }),
  );
  await createTable(clients, config.table, Object.entries(TABLE_INDEXES));
  if (config.searchTable) await createTable(clients, config.searchTable);
  return { config, outputs };
}
