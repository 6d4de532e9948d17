import { Duration, Stack, Validations } from 'aws-cdk-lib';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { type CfnBucket, EventType, type IBucket } from 'aws-cdk-lib/aws-s3';
import { SqsDestination } from 'aws-cdk-lib/aws-s3-notifications';
import {
  DeduplicationScope,
  FifoThroughputLimit,
  type IQueue,
  Queue,
  QueueEncryption,
  type QueueProps,
} from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import {
  FILE_EVENT_TYPE,
  type FunctionName,
  MAX_RECEIVES,
  OMISSIONS,
  type Route,
  visibilitySeconds,
  wiringOf,
} from '../functions/wiring.ts';
import type { HotdropProps, RouteProps } from './props.ts';

export interface QueuePair {
  queue: Queue;
  deadLetters: Queue;
}

export interface Queues {
  /** By the function that reads them. */
  work: Partial<Record<FunctionName, QueuePair>>;
  /** The ones that we make for consumers, by name. */
  outputs: Record<string, QueuePair>;
  routes: { name: string; queue: IQueue; filter: Omit<Route, 'queueUrl'> }[];
}

const SECURE: QueueProps = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };

export const pascalCase = (name: string): string =>
  name.replace(/(?:^|[^A-Za-z0-9]+)(.)/g, (_, first: string) => first.toUpperCase());

/** A message keeps its age when it is moved, so the dead-letter queue holds it for longer. */
function createPair(scope: Construct, id: string, maxReceiveCount: number, props: QueueProps): QueuePair {
  const deadLetters = new Queue(scope, `${id}DeadLetters`, {
    ...SECURE,
    fifo: props.fifo,
    retentionPeriod: Duration.days(14),
  });
  const queue = new Queue(scope, `${id}Queue`, {
    ...SECURE,
    retentionPeriod: Duration.days(10),
    deadLetterQueue: { queue: deadLetters, maxReceiveCount },
    ...props,
  });
  return { queue, deadLetters };
}

const FIFO: QueueProps = {
  fifo: true,
  deduplicationScope: DeduplicationScope.MESSAGE_GROUP,
  fifoThroughputLimit: FifoThroughputLimit.PER_MESSAGE_GROUP_ID,
};

export function createQueues(
  scope: Construct,
  functions: readonly FunctionName[],
  { routes: userRoutes = [], omit: omitted }: HotdropProps,
): Queues {
  const queues: Queues = { work: {}, outputs: {}, routes: [] };
  const routes: RouteProps[] = [
    { name: 'transactions', omit: omitted },
    { name: 'files', types: [FILE_EVENT_TYPE] },
    ...userRoutes,
  ];
  for (const [index, { name, queue, fifo, types, formats, layouts, partners, omit }] of routes.entries()) {
    if (routes.findIndex((other) => pascalCase(other.name) === pascalCase(name)) !== index)
      throw new Error(`Two routes are named ${name}. The names transactions and files are taken`);
    if (queue && fifo !== undefined && fifo !== queue.fifo)
      throw new Error(`The route ${name} says fifo: ${fifo}, and its queue is not so. Leave fifo out`);
    if ([types, formats, layouts, partners].some((filter) => filter?.length === 0))
      throw new Error(`An empty filter of the route ${name} would match nothing. Leave it out to match all`);
    // Settings from cdk.json have no types, and a misspelt one must not let personal data through.
    if (omit !== undefined && !OMISSIONS.includes(omit))
      throw new Error(`The route ${name} says omit: ${omit}. Expected ${OMISSIONS.join(' or ')}`);
    const pair = queue
      ? undefined
      : createPair(scope, `${index < 2 ? '' : 'Route'}${pascalCase(name)}`, 10, {
          visibilityTimeout: Duration.minutes(6),
          ...(fifo && FIFO),
        });
    if (pair) queues.outputs[name] = pair;
    queues.routes.push({
      name,
      queue: queue ?? (pair as QueuePair).queue,
      filter: {
        types: types?.slice(),
        formats: formats?.slice(),
        layouts: layouts?.slice(),
        partners: partners?.slice(),
        omit,
      },
    });
  }
  for (const name of functions) {
    const wiring = wiringOf(name);
    if (!wiring.queue) continue;
    const pair = createPair(scope, pascalCase(name), MAX_RECEIVES, {
      visibilityTimeout: Duration.seconds(visibilitySeconds(wiring)),
    });
    queues.work[name] = pair;
    if (wiring.queue.takesFileEvents)
      queues.routes.push({ name: `${name} function`, queue: pair.queue, filter: { types: [FILE_EVENT_TYPE] } });
  }
  return queues;
}

/** Set on the bucket itself: the CDK's own way adds a function that may rewrite any bucket's notifications. */
export function notifyOfUploads(bucket: IBucket, queue: Queue): void {
  // The bucket waits for this policy, so the policy cannot name it. Intake ignores word of any other bucket.
  const { policyDependable } = queue.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal('s3.amazonaws.com')],
      actions: ['sqs:SendMessage'],
      resources: [queue.queueArn],
      conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(bucket).account } },
    }),
  );
  const resource = bucket.node.defaultChild as CfnBucket;
  resource.notificationConfiguration = {
    queueConfigurations: [
      {
        event: 's3:ObjectCreated:*',
        queue: queue.queueArn,
        filter: { s3Key: { rules: [{ name: 'prefix', value: 'inbox/' }] } },
      },
    ],
  };
  if (policyDependable) resource.node.addDependency(policyDependable);
}

/** A bucket that the stack does not own can only be told through the CDK's function. */
export function notifyOfUploadsTo(existing: IBucket, queue: Queue): void {
  existing.addEventNotification(EventType.OBJECT_CREATED, new SqsDestination(queue), { prefix: 'inbox/' });
  const reason =
    "This is the CDK's own function, which sets the notification of an existing bucket while the stack deploys.";
  for (const handler of Stack.of(existing).node.children.filter(({ node }) =>
    node.id.startsWith('BucketNotificationsHandler'),
  ))
    for (const id of ['AwsSolutions-IAM4', 'AwsSolutions-IAM5']) Validations.of(handler).acknowledge({ id, reason });
}
