import { Duration, Stack } from 'aws-cdk-lib';
import { Metric } from 'aws-cdk-lib/aws-cloudwatch';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { type FunctionName, METRIC_NAMESPACE, type MetricName } from '../functions/wiring.ts';
import type { Queues } from './queues.ts';

export interface Watched {
  queues: Queues;
  functions: Partial<Record<FunctionName, IFunction>>;
  tables: Record<string, ITable | undefined>;
}

export const PERIOD = Duration.minutes(5);

/** One of the metrics that the functions write. */
export const ownMetric = (scope: Construct, metricName: MetricName, dimensions: Record<string, string> = {}): Metric =>
  new Metric({
    namespace: METRIC_NAMESPACE,
    metricName,
    dimensionsMap: { service: Stack.of(scope).stackName, ...dimensions },
    statistic: 'Sum',
    period: PERIOD,
  });
