import { readFileSync } from 'node:fs';
import { App, Duration, SecretValue, Stack, Validations } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Table } from 'aws-cdk-lib/aws-dynamodb';
import { AccountPrincipal, Role } from 'aws-cdk-lib/aws-iam';
import { Key } from 'aws-cdk-lib/aws-kms';
import { HostedZone } from 'aws-cdk-lib/aws-route53';
import { Bucket, ObjectLockRetention } from 'aws-cdk-lib/aws-s3';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, test } from 'vitest';
import { Hotdrop } from '../../dist/cdk.js';
import { createHandler } from '../../functions/sftp-auth.ts';
import { localContext } from '../../local/runner.ts';
import { renewPassword } from '../../shared/store/passwords.ts';
import { usePipeline } from '../support/pipeline.ts';
import { isAllowed, resolveTemplate, synthesized } from '../support/template.ts';

const stack = resolveTemplate(synthesized());
const open = usePipeline();
const { context } = JSON.parse(readFileSync('cdk.json', 'utf8'));

/** A user's own app, which must pass cdk-nag and the template validator too. */
function synthesize(build) {
  const app = new App({ context, outdir: `${process.env.HOTDROP_TEST_DIR}/cdk-${Math.random()}` });
  const scope = new Stack(app, 'Mine');
  build(scope);
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  return resolveTemplate(Template.fromStack(scope).toJSON());
}

test('what holds data keeps its logical id, so that no upgrade replaces it', () => {
  const kept = ['S3::Bucket', 'KMS::Key', 'DynamoDB::Table'].flatMap(stack.all);
  expect(kept.map(({ logicalId }) => logicalId).sort()).toEqual([
    'HotdropAccessLogs4EF3CD52',
    'HotdropAlarmKeyF2A825B4',
    'HotdropArchiveBucketEFC17DB3',
    'HotdropDataKeyF9BF1B08',
    'HotdropDropBucket529C10DA',
    'HotdropLedger9269B00D',
    'HotdropRawKey9086FB20',
    expect.stringMatching(/^HotdropSearchTable/),
  ]);
  for (const { DeletionPolicy, UpdateReplacePolicy } of kept)
    expect([DeletionPolicy, UpdateReplacePolicy]).toEqual([
      expect.stringMatching(/^Retain(ExceptOnCreate)?$/),
      'Retain',
    ]);
});

test('buckets are versioned, private and TLS-only, and the rest is encrypted', async () => {
  for (const { Properties } of stack.all('S3::Bucket')) {
    expect(Properties).toMatchObject({
      VersioningConfiguration: { Status: 'Enabled' },
      PublicAccessBlockConfiguration: { BlockPublicPolicy: true },
      LifecycleConfiguration: {},
    });
  }
  for (const id of ['DropBucket', 'ArchiveBucket'])
    expect(JSON.stringify(stack.get(id).Properties.BucketEncryption)).toContain(stack.arnOf('RawKey'));
  const read = (secure) =>
    isAllowed(stack, 'SplitRole', 's3:GetObject', `${stack.arnOf('ArchiveBucket')}/raw/a`, {
      context: { 'aws:SecureTransport': secure },
    });
  expect([await read('true'), await read('false')]).toEqual([true, false]);
  expect(stack.all('SQS::Queue').every(({ Properties }) => Properties.SqsManagedSseEnabled)).toBe(true);
  expect(stack.get('Ledger').Properties).toMatchObject({
    SSESpecification: { SSEEnabled: true },
    PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
  });
});

test('each queue that a function reads has a dead-letter queue, a fitting visibility timeout and capped concurrency', () => {
  const mappings = stack.all('Lambda::EventSourceMapping');
  expect(mappings.length).toBeGreaterThanOrEqual(2);
  for (const { Properties: mapping } of mappings) {
    const queue = stack.all('SQS::Queue').find(({ id }) => stack.arnOf(id) === mapping.EventSourceArn).Properties;
    const lambda = stack.all('Lambda::Function').find(({ id }) => id.toLowerCase() === mapping.FunctionName).Properties;
    expect(queue.VisibilityTimeout).toBeGreaterThanOrEqual(6 * lambda.Timeout);
    expect(queue.RedrivePolicy.maxReceiveCount).toBeGreaterThanOrEqual(5);
    expect(mapping).toMatchObject({
      FunctionResponseTypes: ['ReportBatchItemFailures'],
      ScalingConfig: { MaximumConcurrency: expect.any(Number) },
    });
  }
});

test('no function can change a partner or delete from the archive, and the sweep reads no file', async () => {
  for (const { id } of stack.all('Lambda::Function')) {
    const role = id.replace(/Function$/, 'Role');
    expect(
      await isAllowed(stack, role, 'dynamodb:PutItem', stack.arnOf('Ledger'), {
        context: { 'dynamodb:LeadingKeys': ['partner'] },
      }),
      role,
    ).toBe(false);
    expect(await isAllowed(stack, role, 's3:DeleteObject', `${stack.arnOf('ArchiveBucket')}/raw/a`), role).toBe(false);
  }
  expect(await isAllowed(stack, 'SweepRole', 'kms:Decrypt', stack.arnOf('RawKey'))).toBe(false);
});

test('each alarm goes to the topic and names a heading of the runbook', () => {
  const headings = readFileSync('docs/runbook.md', 'utf8')
    .match(/(?<=^## ).*/gm)
    .map((heading) => heading.toLowerCase().replaceAll(' ', '-'));
  for (const { Properties: alarm } of stack.all('CloudWatch::Alarm')) {
    expect(headings).toContain(alarm.AlarmDescription.split('docs/runbook.md#')[1]);
    expect(alarm.AlarmActions).toEqual(['alarmtopic']);
  }
});

test("Athena's partitions are the folders of the normalized archive", async () => {
  const pipeline = await open();
  const { file, events } = await pipeline.process('a.hot', readFileSync('examples/files/daily.hot'));
  const { Parameters } = stack.get('EventLinesTable').Properties.TableInput;
  const values = { format: 'iata-hot', partner: 'acme', date: events[0].time.slice(0, 10) };
  expect(
    `${Parameters['storage.location.template'].replace(/\$\{(\w+)\}/g, (_, name) => values[name])}${file.file.id}/`,
  ).toBe(`s3://archivebucket/${file.archive.normalized}`);
});

/** What a role may do in the drop bucket, as a list of the things that are allowed. */
async function reach(template, role, sessionPolicy) {
  const bucket = template.arnOf('DropBucket');
  const allowed = [];
  for (const prefix of ['inbox/acme/', 'outbox/acme/', 'inbox/acme-two/', 'outbox/other/', 'inbox/acme', 'inbox/']) {
    for (const action of ['PutObject', 'GetObject', 'DeleteObjectVersion']) {
      if (await isAllowed(template, role, `s3:${action}`, `${bucket}/${prefix}file`, { sessionPolicy }))
        allowed.push(`${action} ${prefix}`);
    }
    if (await isAllowed(template, role, 's3:ListBucket', bucket, { sessionPolicy, context: { 's3:prefix': prefix } }))
      allowed.push(`List ${prefix}`);
  }
  if (await isAllowed(template, role, 'kms:GenerateDataKey', template.arnOf('RawKey'), { sessionPolicy }))
    allowed.push('Encrypt');
  if (await isAllowed(template, role, 's3:GetObject', `${template.arnOf('ArchiveBucket')}/raw/a`, { sessionPolicy }))
    allowed.push('Archive');
  return allowed;
}

const OWN_FOLDERS = [
  'PutObject inbox/acme/',
  'GetObject inbox/acme/',
  'List inbox/acme/',
  'GetObject outbox/acme/',
  'List outbox/acme/',
  'Encrypt',
];

describe('sftp-auth', () => {
  const KEY = `ssh-ed25519 AAAA${'C'.repeat(64)}`;
  const REQUEST = { username: 'acme', protocol: 'SFTP', sourceIp: '192.0.2.7' };
  const ask = async (request, id = 'acme') => {
    const pipeline = await open({
      partners: [{ id, sshKeys: [KEY], allowedAddresses: ['192.0.2.0/24', '2001:db8::/32'] }, { id: 'keyless' }],
    });
    const { dropBucket, sftp } = JSON.parse(
      stack.get('SftpAuthFunction').Properties.Environment.Variables.HOTDROP_CONFIG,
    );
    const services = pipeline.servicesOf('sftp-auth');
    return createHandler(() => ({ ...services, config: { ...services.config, dropBucket, sftp } }))(
      request,
      localContext('sftp-auth'),
    );
  };

  test("gives a partner its keys, its home, and a policy that denies every other partner's prefix", async () => {
    const answer = await ask(REQUEST);
    expect(answer).toMatchObject({ Role: stack.arnOf('SftpRole'), PublicKeys: [KEY], HomeDirectoryType: 'LOGICAL' });
    expect(JSON.parse(answer.HomeDirectoryDetails)).toEqual([
      { Entry: '/inbox', Target: '/dropbucket/inbox/acme' },
      { Entry: '/outbox', Target: '/dropbucket/outbox/acme' },
    ]);
    expect(await reach(stack, 'SftpRole', JSON.parse(answer.Policy))).toEqual(
      OWN_FOLDERS.toSpliced(4, 0, 'DeleteObjectVersion outbox/acme/'),
    );
    const mayDelete = (key) =>
      isAllowed(stack, 'SftpRole', 's3:DeleteObjectVersion', `${stack.arnOf('DropBucket')}/inbox/${key}`, {
        sessionPolicy: JSON.parse(answer.Policy),
      });
    const keys = ['acme/a.hot.part', 'acme/.a.hot', 'acme/a.hot', 'acme/.hidden/a.hot', 'other/a.hot.part'];
    expect(await Promise.all(keys.map(mayDelete))).toEqual([true, true, false, false, false]);
  });

  test('keeps the policy within 2,048 characters for the longest names', async () => {
    const username = 'p'.repeat(63);
    const { Policy } = await ask({ ...REQUEST, username, sourceIp: '2001:db8::1' }, username);
    expect(
      Policy.replaceAll('dropbucket', 'b'.repeat(63)).replace('rawkey', 'k'.repeat(50)).length,
    ).toBeLessThanOrEqual(2048);
  });

  test('takes a password only where both the stack and the partner allow it, and then gives no keys', async () => {
    const pipeline = await open({ partners: [{ id: 'acme', sshKeys: [KEY], passwordLogin: true }, { id: 'off' }] });
    const services = pipeline.servicesOf('sftp-auth');
    const answerTo = async (username, passwordLogin) =>
      createHandler(() => ({ ...services, config: { ...services.config, passwordLogin } }))(
        { ...REQUEST, username, password: await renewPassword(pipeline.services.table, username) },
        localContext('sftp-auth'),
      );
    expect(await answerTo('acme', true)).toMatchObject({ Role: expect.any(String), PublicKeys: undefined });
    expect([await answerTo('acme', undefined), await answerTo('off', true)]).toEqual([{}, {}]);
    expect(stack.get('SftpServer').Properties.IdentityProviderDetails.SftpAuthenticationMethods).toBe('PUBLIC_KEY');
  });

  test.each([
    { password: 'anything' },
    { protocol: 'FTP' },
    { sourceIp: '198.51.100.7' },
    { sourceIp: undefined },
    { username: 'nobody' },
    { username: 'keyless' },
    { username: '../acme' },
  ])('refuses %j', async (change) => expect(await ask({ ...REQUEST, ...change })).toEqual({}));
});

describe('the construct', () => {
  const custom = synthesize((scope) => {
    const theirs = new Queue(scope, 'Theirs', { encryption: QueueEncryption.KMS, enforceSSL: true });
    const hotdrop = new Hotdrop(scope, 'Hotdrop', {
      sftp: { hostKey: SecretValue.secretsManager('host-key') },
      routes: [
        { name: 'sales', fifo: true, formats: ['iata-hot'], omit: 'personal' },
        { name: 'audit', queue: theirs, types: ['hotdrop.file.v1'] },
      ],
      objectLock: ObjectLockRetention.governance(Duration.days(30)),
      rawExpiration: Duration.days(400),
      normalizedExpiration: Duration.days(200),
      searchExpiration: Duration.days(100),
      omit: 'fields',
      alarmEmail: 'ops@example.com',
    });
    hotdrop.addPartnerRole('acme', new AccountPrincipal('111122223333'));
    const analyst = new Role(scope, 'Analyst', { assumedBy: new AccountPrincipal('111122223333') });
    hotdrop.grantQuery(analyst);
    for (const [id, rights] of [
      ['Operator', {}],
      ['Auditor', { raw: true }],
      ['Eraser', { erase: true }],
    ]) {
      const role = new Role(scope, id, { assumedBy: new AccountPrincipal('111122223333') });
      hotdrop.grantOperator(role, rights);
      Validations.of(role).acknowledge({ id: 'AwsSolutions-IAM5', reason: 'Reads objects by their prefix.' });
    }
    Validations.of(theirs).acknowledge({
      id: 'AwsSolutions-SQS3',
      reason: 'Stands for a queue that a user already has.',
    });
    Validations.of(theirs).acknowledge({
      id: 'AwsSolutions-KMS5',
      reason: 'Stands for a queue that a user already has.',
    });
    Validations.of(analyst).acknowledge({ id: 'AwsSolutions-IAM5', reason: 'Reads every normalized object.' });
  });

  test("sends to routes, its own and the user's", async () => {
    const { routes } = JSON.parse(custom.get('SplitFunction').Properties.Environment.Variables.HOTDROP_CONFIG);
    expect(routes).toEqual(
      expect.arrayContaining([
        { queueUrl: 'transactionsqueue', omit: 'fields' },
        { queueUrl: 'routesalesqueue', formats: ['iata-hot'], omit: 'personal' },
        { queueUrl: 'theirs', types: ['hotdrop.file.v1'] },
      ]),
    );
    expect(custom.get('RouteSalesQueue').Properties.FifoQueue).toBe(true);
    expect(await isAllowed(custom, 'SplitRole', 'sqs:SendMessage', custom.arnOf('Theirs'))).toBe(true);
    expect(await isAllowed(custom, 'SplitRole', 'kms:GenerateDataKey', custom.arnOf('TheirsKey'))).toBe(true);
  });

  test('takes a host key by reference, and Object Lock', () => {
    expect(custom.get('SftpHostKey').Properties.HostKeyBody).toBe(
      '{{resolve:secretsmanager:host-key:SecretString:::}}',
    );
    expect(custom.get('ArchiveBucket').Properties.ObjectLockConfiguration.Rule.DefaultRetention).toEqual({
      Days: 30,
      Mode: 'GOVERNANCE',
    });
  });

  test('shows a partner its folders while they are empty', () => {
    expect(custom.get('SftpServer').Properties.S3StorageOptions).toEqual({ DirectoryListingOptimization: 'ENABLED' });
  });

  test('keeps no older version of a raw file that has expired', () => {
    const { Rules } = custom.get('ArchiveBucket').Properties.LifecycleConfiguration;
    expect(Rules.find(({ Prefix }) => Prefix === 'raw/')).toMatchObject({
      ExpirationInDays: 400,
      NoncurrentVersionExpiration: { NoncurrentDays: 1 },
    });
  });

  test('lets events and search entries expire only when told to', () => {
    const expiring = (template) =>
      template
        .get('ArchiveBucket')
        .Properties.LifecycleConfiguration.Rules.flatMap(({ Prefix, ExpirationInDays }) =>
          ExpirationInDays ? `${Prefix} ${ExpirationInDays}` : [],
        );
    const retention = (template) =>
      JSON.parse(template.get('IndexFunction').Properties.Environment.Variables.HOTDROP_CONFIG).retention;
    expect([expiring(stack), retention(stack)]).toEqual([[], undefined]);
    expect([expiring(custom), retention(custom).search]).toEqual([['raw/ 400', 'normalized/ 200', 'large/ 200'], 100]);
    expect(custom.get('SearchTable').Properties.TimeToLiveSpecification).toEqual({
      AttributeName: 'expiresAt',
      Enabled: true,
    });
  });

  test('lets only an operator with the right to erase delete from the archive, and no manifest', async () => {
    const [archive, drop] = [custom.arnOf('ArchiveBucket'), custom.arnOf('DropBucket')];
    const requests = [
      ...['raw', 'normalized', 'large', 'reports'].map((prefix) => [
        's3:DeleteObjectVersion',
        `${archive}/${prefix}/a`,
      ]),
      ['s3:DeleteObjectVersion', `${drop}/outbox/acme/a`],
      ['s3:ListBucketVersions', archive],
      ['s3:GetBucketObjectLockConfiguration', archive],
      ['s3:GetObjectLegalHold', `${archive}/raw/a`],
      ['dynamodb:Scan', custom.arnOf('SearchTable')],
      ['s3:DeleteObjectVersion', `${archive}/manifests/a`],
      ['s3:BypassGovernanceRetention', `${archive}/raw/a`],
      ['s3:GetObject', `${archive}/raw/a`],
    ];
    const answers = async (role) =>
      (await Promise.all(requests.map((request) => isAllowed(custom, role, ...request)))).map(Number).join('');
    expect([await answers('Eraser'), await answers('Auditor')]).toEqual(['111111111000', '000000000001']);
  });

  test('limits an S3 partner to its own prefixes', async () => {
    expect(await reach(custom, 'PartnerRoleacme')).toEqual(OWN_FOLDERS);
  });

  test('lets an S3 partner store under the raw key alone', async () => {
    const header = 's3:x-amz-server-side-encryption';
    const key = `${header}-aws-kms-key-id`;
    const requests = [
      {},
      { [header]: 'aws:kms', [key]: custom.arnOf('RawKey') },
      { [header]: 'AES256' },
      { [header]: 'aws:kms' },
      { [header]: 'aws:kms', [key]: custom.arnOf('TheirsKey') },
    ];
    const put = (context) =>
      isAllowed(custom, 'PartnerRoleacme', 's3:PutObject', `${custom.arnOf('DropBucket')}/inbox/acme/a`, { context });
    expect(await Promise.all(requests.map(put))).toEqual([true, true, false, false, false]);
  });

  test('lets nothing stay in the inbox for longer than a raw file would', () => {
    const { Rules } = custom.get('DropBucket').Properties.LifecycleConfiguration;
    expect(Rules.filter(({ Prefix }) => Prefix === 'inbox/')).toMatchObject([
      { ExpirationInDays: 30 },
      { ExpirationInDays: 400 },
    ]);
  });

  test('gives an operator the ledger and the queues, and raw files only when asked', async () => {
    const requests = [
      ['dynamodb:Query', `${custom.arnOf('Ledger')}/index/status`],
      ['dynamodb:Query', custom.arnOf('SearchTable')],
      ['sqs:SendMessage', custom.arnOf('SettleQueue')],
      ['s3:ListBucket', custom.arnOf('ArchiveBucket')],
      ['s3:GetObject', `${custom.arnOf('ArchiveBucket')}/reports/a`],
      ['s3:GetObject', `${custom.arnOf('ArchiveBucket')}/raw/a`],
      ['kms:Decrypt', custom.arnOf('RawKey')],
      ['s3:PutObject', `${custom.arnOf('DropBucket')}/inbox/acme/a`],
    ];
    const answers = (role) =>
      Promise.all(requests.map(async (request) => Number(await isAllowed(custom, role, ...request))));
    expect([(await answers('Operator')).join(''), (await answers('Auditor')).join('')]).toEqual([
      '11111000',
      '11111110',
    ]);
  });

  test('fits a quota of ten, behind fixed addresses and a name, on what an earlier stack left', () => {
    const again = synthesize((scope) => {
      const key = (id) => Key.fromKeyArn(scope, id, `arn:aws:kms:us-east-1:123456789012:key/${id}`);
      new Hotdrop(scope, 'Hotdrop', {
        concurrency: 10,
        settlement: false,
        sftp: {
          vpc: { vpcId: 'vpc-0123456789abcdef0', subnetIds: ['subnet-0123456789abcdef0', 'subnet-0123456789abcdef1'] },
          domainName: 'sftp.example.com',
          hostedZone: HostedZone.fromHostedZoneAttributes(scope, 'Zone', {
            hostedZoneId: 'Z0123456789',
            zoneName: 'example.com',
          }),
        },
        existing: {
          table: Table.fromTableName(scope, 'Table', 'old-ledger'),
          dropBucket: Bucket.fromBucketName(scope, 'Drop', 'old-drop'),
          archiveBucket: Bucket.fromBucketName(scope, 'Archive', 'old-archive'),
          rawKey: key('raw'),
          dataKey: key('data'),
        },
      });
    });
    const caps = again
      .all('Lambda::EventSourceMapping')
      .map(({ Properties }) => Properties.ScalingConfig.MaximumConcurrency);
    expect(caps).toEqual([2, 2, 2, 2]);
    expect([again.all('S3::Bucket'), again.get('Ledger'), again.get('RawKey')]).toEqual([[], undefined, undefined]);
    expect(JSON.parse(again.get('IntakeFunction').Properties.Environment.Variables.HOTDROP_CONFIG)).toMatchObject({
      table: 'old-ledger',
      dropBucket: 'old-drop',
      archiveBucket: 'old-archive',
    });
    expect(again.get('DropNotifications').Properties.NotificationConfiguration.QueueConfigurations).toMatchObject([
      { QueueArn: again.arnOf('RegisterQueue') },
    ]);
    expect(again.get('SftpServer').Properties).toMatchObject({
      EndpointType: 'VPC',
      EndpointDetails: { AddressAllocationIds: { length: 2 } },
    });
    expect(again.get('SftpName').Properties).toMatchObject({ Name: 'sftp.example.com.', Type: 'CNAME' });
  });

  test('refuses a second one in the same stack, and turns no ACL on in an app without feature flags', () => {
    const scope = new Stack(new App({ outdir: `${process.env.HOTDROP_TEST_DIR}/cdk-plain` }), 'Mine');
    new Hotdrop(scope, 'One');
    expect(JSON.stringify(Template.fromStack(scope).toJSON())).not.toContain('LogDeliveryWrite');
    expect(() => new Hotdrop(scope, 'Two')).toThrow('a stack of its own');
  });

  test('lets a reader of the normalized archive at neither the raw files nor their key', async () => {
    const archive = custom.arnOf('ArchiveBucket');
    const requests = [
      ['s3:GetObject', `${archive}/normalized/a`],
      ['kms:Decrypt', custom.arnOf('DataKey')],
      ['s3:GetObject', `${archive}/raw/a`],
      ['kms:Decrypt', custom.arnOf('RawKey')],
    ];
    expect(await Promise.all(requests.map((request) => isAllowed(custom, 'Analyst', ...request)))).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });

  test('leaves Transfer Family out when told to', () => {
    const plain = synthesize((scope) => new Hotdrop(scope, 'Hotdrop', { sftp: false }));
    expect([
      plain.all('Transfer::Server'),
      plain.get('SftpAuthFunction'),
      stack.all('Transfer::Server').length,
    ]).toEqual([[], undefined, 1]);
  });

  test.each([
    [[{ name: 'files' }], 'Two routes are named files'],
    [[{ name: 'none', formats: [] }], 'would match nothing'],
    [[{ name: 'lean', omit: 'personnel' }], 'Expected fields or personal'],
    [Array.from({ length: 30 }, (_, i) => ({ name: `route${i}` })), 'Use fewer routes'],
  ])('refuses routes that cannot work', (routes, message) => {
    expect(() => new Hotdrop(new Stack(new App(), 'Mine'), 'Hotdrop', { routes })).toThrow(message);
  });
});
