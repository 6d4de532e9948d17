// The app behind cdk.json. Its settings are the context values under "hotdrop" there.
import { readFileSync } from 'node:fs';
import { App, Duration, SecretValue, Stack, Validations } from 'aws-cdk-lib';
import { ArnPrincipal } from 'aws-cdk-lib/aws-iam';
import { ObjectLockRetention } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { Hotdrop, type HotdropProps, type SftpProps } from './hotdrop.ts';

interface Settings
  extends Pick<
    HotdropProps,
    | 'routes'
    | 'omit'
    | 'settlement'
    | 'pull'
    | 'search'
    | 'searchWriteUnits'
    | 'concurrency'
    | 'alarmEmail'
    | 'runbookUrl'
  > {
  stackName?: string;
  sftp?: boolean | Pick<SftpProps, 'securityPolicy' | 'vpc' | 'domainName' | 'reservedLogins' | 'passwords'>;
  /** The name of a secret. */
  hostKeySecret?: string;
  objectLockDays?: number;
  retentionDays?: { raw?: number; normalized?: number; search?: number };
  /** For each partner that uploads to S3, the ARN of the role or account that it does so with. */
  s3Partners?: Record<string, string>;
}

// The cdk command would hand the context over itself, but it also calls AWS. `npm run synth` runs this file alone.
const { context } = JSON.parse(readFileSync(new URL('../cdk.json', import.meta.url), 'utf8'));
const app = new App({ context, outdir: process.env.CDK_OUTDIR ?? 'cdk.out' });
const {
  stackName = 'Hotdrop',
  sftp = true,
  hostKeySecret,
  objectLockDays,
  retentionDays = {},
  s3Partners = {},
  ...props
}: Settings = app.node.tryGetContext('hotdrop') ?? {};

const days = (count?: number): Duration | undefined => (count === undefined ? undefined : Duration.days(count));

const stack = new Stack(app, stackName, { description: 'hotdrop: batch files in, one event per transaction out' });
const hotdrop = new Hotdrop(stack, 'Hotdrop', {
  ...props,
  sftp: sftp && {
    ...(sftp !== true && sftp),
    hostKey: hostKeySecret ? SecretValue.secretsManager(hostKeySecret) : undefined,
  },
  objectLock: objectLockDays ? ObjectLockRetention.governance(Duration.days(objectLockDays)) : undefined,
  rawExpiration: days(retentionDays.raw),
  normalizedExpiration: days(retentionDays.normalized),
  searchExpiration: days(retentionDays.search),
});
for (const [id, arn] of Object.entries(s3Partners)) hotdrop.addPartnerRole(id, new ArnPrincipal(arn));

Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
app.synth();
