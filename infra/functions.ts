import { fileURLToPath } from 'node:url';
import { Duration, Stack, Validations } from 'aws-cdk-lib';
import { Rule, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction as LambdaTarget } from 'aws-cdk-lib/aws-events-targets';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import { type FunctionName, type StackConfig, wiringOf } from '../functions/wiring.ts';
import { configFor, grantNeeds } from './permissions.ts';
import { pascalCase, type Queues } from './queues.ts';
import { KEPT, type Storage } from './storage.ts';

export const LOGS = { retention: RetentionDays.ONE_YEAR, ...KEPT };

/** The same place from infra/ and from dist/. */
const bundleOf = (name: FunctionName): string => fileURLToPath(new URL(`../dist/functions/${name}`, import.meta.url));

// Lambda allows 4 KB of environment. A queue's URL or a key's ARN is about this long once CloudFormation has named it.
const ENVIRONMENT_BYTES = 4000;
const RESOLVED_BYTES = 140;

function checkFits(config: StackConfig): void {
  const { length } = JSON.stringify(config).replace(/\$\{Token\[[^\]]+\]\}/g, 'x'.repeat(RESOLVED_BYTES));
  if (length > ENVIRONMENT_BYTES)
    throw new Error(
      `The routes need about ${length} bytes of a function's environment, which holds 4,096. Use fewer routes or shorter filters`,
    );
}

export function createFunction(
  scope: Construct,
  name: FunctionName,
  whole: StackConfig,
  storage: Storage,
  queues: Queues,
  concurrency: { most?: number; reserved?: number },
): LambdaFunction {
  const config = configFor(name, whole);
  const { timeoutSeconds, memoryMb, queue, everyMinutes } = wiringOf(name);
  const id = pascalCase(name);
  const logGroup = new LogGroup(scope, `${id}Logs`, LOGS);
  const role = new Role(scope, `${id}Role`, { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
  logGroup.grantWrite(role);
  grantNeeds(role, name, storage, queues, config);
  checkFits(config);

  const lambda = new LambdaFunction(scope, `${id}Function`, {
    description: `hotdrop ${name}`,
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    code: Code.fromAsset(bundleOf(name)),
    handler: 'index.handler',
    timeout: Duration.seconds(timeoutSeconds),
    memorySize: memoryMb,
    reservedConcurrentExecutions: concurrency.reserved,
    role,
    logGroup,
    environment: {
      HOTDROP_CONFIG: Stack.of(scope).toJsonString(config),
      POWERTOOLS_SERVICE_NAME: Stack.of(scope).stackName,
    },
  });

  const reason = 'The bundles are built for and tested on Node 24, which Lambda supports until April 2028.';
  Validations.of(lambda).acknowledge({ id: 'AwsSolutions-L1', reason });

  const source = queues.work[name]?.queue;
  if (queue && source)
    lambda.addEventSource(
      new SqsEventSource(source, {
        batchSize: queue.batchSize,
        maxConcurrency: concurrency.most,
        reportBatchItemFailures: true,
      }),
    );
  if (everyMinutes) {
    // The next run is the retry, so two never overlap. A throttled event would otherwise be tried for six hours.
    lambda.configureAsyncInvoke({ retryAttempts: 0, maxEventAge: Duration.minutes(1) });
    new Rule(scope, `${id}Schedule`, {
      schedule: Schedule.rate(Duration.minutes(everyMinutes)),
      targets: [new LambdaTarget(lambda)],
    });
  }
  return lambda;
}
