import { Duration, Stack } from 'aws-cdk-lib';
import { Alarm, type AlarmProps, ComparisonOperator, type IMetric, TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Key } from 'aws-cdk-lib/aws-kms';
import { type ITopic, Topic } from 'aws-cdk-lib/aws-sns';
import type { Construct } from 'constructs';
import { type FunctionName, wiringOf } from '../functions/wiring.ts';
import { ownMetric, PERIOD, type Watched } from './metrics.ts';
import { pascalCase } from './queues.ts';

interface Watch extends Partial<Omit<AlarmProps, 'metric'>> {
  id: string;
  metric: IMetric;
  /** What has happened. */
  means: string;
  /** The heading in the runbook. */
  entry: string;
}

const FILE_ALARMS = {
  quarantined: 'A file was refused whole',
  partial: 'Transactions of a file were rejected',
  held: 'A file reuses the control numbers of a published one',
  failed: 'A file could not be processed',
  vanished: 'An upload was gone before it could be read',
  overdue: 'An expected file has not arrived',
  missing: 'File sequence numbers were skipped',
};

const SETTLEMENT_ALARMS = [
  ['GatewayDeclines', 'The gateway declined a call', 'declined-calls'],
  ['SettlementExceptions', 'A payment went on the exceptions list', 'settlement-exceptions'],
  ['StalledCutOffs', 'The gateway gives no answer', 'stalled-cut-offs'],
] as const;

function watches(scope: Construct, { queues, functions, tables }: Watched): Watch[] {
  const pairs = [
    ...Object.entries(queues.work).map(([name, pair]) => ({
      id: pascalCase(name),
      name,
      ...pair,
      oldest: Duration.minutes(30),
    })),
    ...Object.entries(queues.outputs).map(([name, pair]) => ({
      id: `Output${pascalCase(name)}`,
      name,
      ...pair,
      oldest: Duration.hours(24),
    })),
  ];
  return [
    ...Object.entries(FILE_ALARMS).map(([status, means]) => ({
      id: `${pascalCase(status)}Files`,
      metric: ownMetric(scope, 'Files', { status }),
      means,
      entry: `${status}-files`,
    })),
    {
      id: 'StuckFiles',
      metric: ownMetric(scope, 'StuckFiles'),
      means: 'A file made no progress and was restarted',
      entry: 'stuck-files',
    },
    {
      id: 'PublishedFragments',
      metric: ownMetric(scope, 'PublishedFragments'),
      means: 'An upload that broke off had already published',
      entry: 'published-fragments',
    },
    {
      id: 'SweptDeadLetters',
      metric: ownMetric(scope, 'DeadLetters'),
      means: 'The sweep found work in a dead-letter queue',
      entry: 'dead-letters',
    },
    ...(functions.settle ? SETTLEMENT_ALARMS : []).map(([id, means, entry]) => ({
      id,
      metric: ownMetric(scope, id),
      means,
      entry,
    })),
    ...(functions.pull
      ? [
          {
            id: 'FailingSources',
            metric: ownMetric(scope, 'FailingSources'),
            means: 'Files cannot be fetched from an SFTP source',
            entry: 'failing-sources',
          },
        ]
      : []),
    // A message that fails once and then succeeds should wake nobody.
    {
      id: 'FailedMessages',
      metric: ownMetric(scope, 'FailedMessages'),
      threshold: 4,
      means: 'Messages keep failing',
      entry: 'function-errors',
    },
    ...pairs.flatMap(({ id, name, queue, deadLetters, oldest }) => [
      {
        id: `${id}DeadLetters`,
        metric: deadLetters.metricApproximateNumberOfMessagesVisible({ period: PERIOD }),
        means: `The ${name} queue has dead letters`,
        entry: 'dead-letters',
      },
      {
        id: `${id}QueueAge`,
        metric: queue.metricApproximateAgeOfOldestMessage({ period: PERIOD }),
        threshold: oldest.toSeconds(),
        means: `A message has waited in the ${name} queue for ${oldest.toHumanString()}`,
        entry: 'queue-age',
      },
    ]),
    ...Object.entries(functions).flatMap(([name, lambda]): Watch[] => {
      const errors = {
        id: `${pascalCase(name)}Errors`,
        metric: lambda.metricErrors({ period: PERIOD }),
        means: `The ${name} function crashed or timed out`,
        entry: 'function-errors',
      };
      const throttles = {
        id: `${pascalCase(name)}Throttles`,
        metric: lambda.metricThrottles({ period: PERIOD }),
        means: `The ${name} function was throttled`,
        entry: 'throttled-functions',
      };
      const { everyMinutes } = wiringOf(name as FunctionName);
      if (!everyMinutes) return [errors, throttles];
      // A new alarm begins without data, so it is quiet after a deployment, and speaks when the data stops.
      const silence = {
        id: `${pascalCase(name)}Silent`,
        metric: lambda.metricInvocations({ period: Duration.minutes(4 * everyMinutes) }),
        comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
        treatMissingData: TreatMissingData.MISSING,
        means: `The ${name} function is not being run`,
        entry: 'silent-schedule',
      };
      return [errors, throttles, silence];
    }),
    ...Object.entries(tables).flatMap(([name, table]) =>
      table
        ? {
            id: `${name}Throttles`,
            metric: table.metric('WriteThrottleEvents', { period: PERIOD, statistic: 'Sum' }),
            // The SDK tries again, so a few do no harm.
            threshold: 50,
            means: `Writes to the ${name.toLowerCase()} table are being throttled`,
            entry: 'throttled-tables',
          }
        : [],
    ),
  ];
}

export function createAlarmTopic(scope: Construct): Topic {
  // CloudWatch cannot publish through the key that AWS manages for SNS.
  const masterKey = new Key(scope, 'AlarmKey', { enableKeyRotation: true, description: 'hotdrop: the alarm topic' });
  const topic = new Topic(scope, 'AlarmTopic', { masterKey, enforceSSL: true });
  const fromCloudWatch = {
    principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
    conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(scope).account } },
  };
  masterKey.addToResourcePolicy(
    new PolicyStatement({ ...fromCloudWatch, actions: ['kms:Decrypt', 'kms:GenerateDataKey*'], resources: ['*'] }),
  );
  // The policy that enforces TLS replaces the default one, which is what would have let CloudWatch in.
  topic.addToResourcePolicy(
    new PolicyStatement({ ...fromCloudWatch, actions: ['sns:Publish'], resources: [topic.topicArn] }),
  );
  return topic;
}

export function createAlarms(scope: Construct, watched: Watched, topic: ITopic, runbookUrl: string): Alarm[] {
  return watches(scope, watched).map(({ id, means, entry, ...props }) => {
    const alarm = new Alarm(scope, `${id}Alarm`, {
      alarmDescription: `${means}. Runbook: ${runbookUrl}#${entry}`,
      threshold: 1,
      evaluationPeriods: 1,
      comparisonOperator: ComparisonOperator.GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
      treatMissingData: TreatMissingData.NOT_BREACHING,
      ...props,
    });
    alarm.addAlarmAction(new SnsAction(topic));
    if (props.treatMissingData === TreatMissingData.MISSING) alarm.addInsufficientDataAction(new SnsAction(topic));
    return alarm;
  });
}
