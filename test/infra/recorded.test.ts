import { expect, test, vi } from 'vitest';
import { cloudWatch } from '../../functions/cloudwatch.ts';
import { FUNCTION_NAMES } from '../../functions/wiring.ts';
import { pascalCase } from '../../infra/queues.ts';
import { recorded } from '../support/records.ts';
import { ACCOUNT, isAllowed, resolveTemplate, synthesized } from '../support/template.ts';

const stack = resolveTemplate(synthesized());

/** The IAM actions behind an S3 call, and those that it needs on the object's KMS key. */
function s3Actions({ command, isVersion, isConditional }) {
  if (command === 'GetObject') return [[isVersion ? 's3:GetObjectVersion' : 's3:GetObject'], ['kms:Decrypt']];
  if (command === 'DeleteObject')
    return [[isVersion ? 's3:DeleteObjectVersion' : 's3:DeleteObject', ...(isConditional ? ['s3:GetObject'] : [])], []];
  if (command === 'PutObject') return [['s3:PutObject'], ['kms:GenerateDataKey']];
  if (/Multipart|UploadPart/.test(command))
    return [
      ['s3:PutObject', 's3:AbortMultipartUpload'],
      ['kms:GenerateDataKey', 'kms:Decrypt'],
    ];
  return [
    [{ ListObjectsV2: 's3:ListBucket', ListObjectVersions: 's3:ListBucketVersions' }[command] ?? `s3:${command}`],
    [],
  ];
}

function requestsOf(call) {
  const { command, bucket, key, queue, table, index, partition, secret } = call;
  if (bucket) {
    const [actions, kmsActions] = s3Actions(call);
    const resource = stack.arnOf(`${pascalCase(bucket)}Bucket`) + (key ? `/${key}` : '');
    const kmsKey = stack.arnOf(bucket === 'drop' || key?.startsWith('raw/') ? 'RawKey' : 'DataKey');
    return [...actions.map((action) => [action, resource]), ...kmsActions.map((action) => [action, kmsKey])];
  }
  if (queue) {
    const id = queue.endsWith('-dead') ? `${pascalCase(queue.slice(0, -5))}DeadLetters` : `${pascalCase(queue)}Queue`;
    // A test's own route stands for a route like the one of the transactions queue.
    return [[`sqs:${command.replace(/Batch$/, '')}`, stack.arnOf(stack.get(id) ? id : 'TransactionsQueue')]];
  }
  if (secret)
    return [
      ['secretsmanager:GetSecretValue', `arn:aws:secretsmanager:us-east-1:${ACCOUNT}:secret:Hotdrop/${secret}-AbCdEf`],
    ];
  return [
    [
      `dynamodb:${command}`,
      stack.arnOf(table === 'search' ? 'SearchTable' : 'Ledger') + (index ? `/index/${index}` : ''),
      { context: { 'dynamodb:LeadingKeys': [partition] } },
    ],
  ];
}

test.each(FUNCTION_NAMES)('the role of %s allows every call that it made', async (name) => {
  const calls = recorded('calls').filter(({ by }) => by === name);
  const denied = [];
  for (const request of calls.flatMap(requestsOf))
    if (!(await isAllowed(stack, `${pascalCase(name)}Role`, ...request))) denied.push(JSON.stringify(request));
  expect(calls.length).toBeGreaterThan(0);
  expect(denied).toEqual([]);
});

test('all of the archive but raw/ is written under the data key, and nothing else is', () => {
  const writes = recorded('calls').filter(({ command }) => /^(PutObject|CreateMultipartUpload)$/.test(command));
  expect(writes.map(({ key }) => key)).toEqual(expect.arrayContaining(['raw/name', 'normalized/name', 'outbox/name']));
  expect(
    writes.filter(
      ({ bucket, key, kmsKey }) => (bucket === 'archive' && !key.startsWith('raw/')) !== (kmsKey === 'data-key'),
    ),
  ).toEqual([]);
});

test('every metric that an alarm or the dashboard uses was emitted, with those dimensions', () => {
  vi.stubEnv(
    'POWERTOOLS_SERVICE_NAME',
    stack.get('IntakeFunction').Properties.Environment.Variables.POWERTOOLS_SERVICE_NAME,
  );
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const log = cloudWatch();
  for (const { name, dimensions } of recorded('metrics')) log.metric(name, 1, dimensions);
  const lines = write.mock.calls.map(([line]) => JSON.parse(line));
  write.mockRestore();

  const identify = (namespace, name, pairs) => `${namespace} ${name} ${pairs.map((pair) => pair.join('=')).sort()}`;
  const emitted = lines.flatMap((line) =>
    line._aws.CloudWatchMetrics.flatMap(({ Namespace, Dimensions, Metrics }) =>
      Dimensions.map((names) =>
        identify(
          Namespace,
          Metrics[0].Name,
          names.map((name) => [name, line[name]]),
        ),
      ),
    ),
  );
  const inAlarms = stack.all('CloudWatch::Alarm').map(({ Properties: alarm }) =>
    identify(
      alarm.Namespace,
      alarm.MetricName,
      alarm.Dimensions.map(({ Name, Value }) => [Name, Value]),
    ),
  );
  const inDashboard = JSON.parse(stack.get('Dashboard').Properties.DashboardBody)
    .widgets.flatMap(({ properties }) => properties.metrics ?? [])
    .map((row) => row.filter((item) => typeof item === 'string'))
    .map(([namespace, name, ...rest]) =>
      identify(
        namespace,
        name,
        rest.flatMap((item, i) => (i % 2 === 0 ? [[item, rest[i + 1]]] : [])),
      ),
    );

  const used = [...inAlarms, ...inDashboard].filter((metric) => !metric.startsWith('AWS/'));
  expect(used).toContain('hotdrop Files service=Hotdrop,status=quarantined');
  expect(used.filter((metric) => !emitted.includes(metric))).toEqual([]);
});
