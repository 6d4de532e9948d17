import { CfnOutput, Stack } from 'aws-cdk-lib';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { Grant, type IGrantable, type IPrincipal, type IRole } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { CfnServer } from 'aws-cdk-lib/aws-transfer';
import { Construct } from 'constructs';
import { CONFIG_OUTPUT, FUNCTION_NAMES, type FunctionName, type StackConfig } from '../functions/wiring.ts';
import { createAlarms, createAlarmTopic } from './alarms.ts';
import { createAthena, grantAthena } from './athena.ts';
import { capsOf } from './concurrency.ts';
import { createDashboard } from './dashboard.ts';
import { createFunction } from './functions.ts';
import { grantOperator } from './operator.ts';
import { createPartnerRole } from './partners.ts';
import type { HotdropProps, OperatorProps } from './props.ts';
import { createQueues, notifyOfUploads, notifyOfUploadsTo, pascalCase, type QueuePair, type Queues } from './queues.ts';
import { createSftpServer, nameSftpServer, transferFamily } from './sftp.ts';
import { createStorage, retentionOf, type Storage } from './storage.ts';

export type { ExistingProps, HotdropProps, OperatorProps, RouteProps, SftpProps, SftpVpcProps } from './props.ts';

const NEW_TABLE_WRITE_UNITS = 4000;
const PACE_SHARE = 0.9;
const HOLD_SECONDS = 30;

/**
 * The whole pipeline: buckets, ledger, queues, functions, SFTP server, Athena table, alarms and dashboard.
 * Use one to a stack. Partners are not part of it: `hotdrop partner` manages them with no deployment.
 *
 * @example
 * const hotdrop = new Hotdrop(stack, 'Hotdrop', { alarmEmail: 'ops@example.com' });
 * consumer.addEventSource(new SqsEventSource(hotdrop.transactionsQueue));
 * hotdrop.grantReadNormalized(consumer);
 */
export class Hotdrop extends Construct {
  /** Partners' `inbox/` and `outbox/`. */
  readonly dropBucket: IBucket;
  /** Raw files, normalized events and manifests. */
  readonly archiveBucket: IBucket;
  /** Protects whatever may hold a card number. */
  readonly rawKey: IKey;
  /** Protects the rest of the archive. */
  readonly dataKey: IKey;
  /** The ledger: partners, drops and their progress. */
  readonly table: ITable;
  /** Absent with `search: false`. */
  readonly searchTable?: ITable;
  /** Gets every transaction event. */
  readonly transactionsQueue: IQueue;
  /** Gets an event each time a drop comes to rest. */
  readonly filesQueue: IQueue;
  /** The queue of each route, by its name. */
  readonly routeQueues: Record<string, IQueue>;
  readonly functions: Partial<Record<FunctionName, IFunction>> = {};
  readonly alarmTopic: ITopic;
  /** Absent with `sftp: false`. */
  readonly sftpServer?: CfnServer;
  readonly #storage: Storage;
  readonly #queues: Queues;
  readonly #athena: string;

  constructor(scope: Construct, id: string, props: HotdropProps = {}) {
    super(scope, id);
    const stack = Stack.of(this);
    const other = stack.node
      .findAll()
      .find((construct) => construct !== this && construct instanceof Hotdrop && Stack.of(construct) === stack);
    if (other)
      throw new Error(
        `${other.node.path} is in this stack already. Two would share their metrics and outputs, so give each a stack of its own`,
      );
    // An app without this feature flag would turn ACLs on for the bucket of access logs.
    this.node.setContext('@aws-cdk/aws-s3:serverAccessLogsUseBucketPolicy', true);
    const { sftp = {}, routes = [], secretPrefix = `${stack.stackName}/`, runbookUrl = 'docs/runbook.md' } = props;
    const isOn: Partial<Record<FunctionName, boolean>> = {
      'sftp-auth': sftp !== false,
      pull: props.pull,
      settle: props.settlement,
      'cut-off': props.settlement,
    };
    const names = FUNCTION_NAMES.filter((name) => isOn[name] ?? true);

    const storage = createStorage(this, props);
    const queues = createQueues(this, names, props);
    const caps = capsOf(names, props.concurrency);
    const registerQueue = (queues.work.register as QueuePair).queue;
    (props.existing?.dropBucket ? notifyOfUploadsTo : notifyOfUploads)(storage.dropBucket, registerQueue);
    this.#queues = queues;
    this.#athena = createAthena(this, storage.archiveBucket);
    this.searchTable = storage.searchTable;
    this.#storage = storage;
    this.dropBucket = storage.dropBucket;
    this.archiveBucket = storage.archiveBucket;
    this.rawKey = storage.rawKey;
    this.dataKey = storage.dataKey;
    this.table = storage.table;
    this.transactionsQueue = (queues.outputs.transactions as QueuePair).queue;
    this.filesQueue = (queues.outputs.files as QueuePair).queue;
    this.routeQueues = Object.fromEntries(
      queues.routes
        .filter(({ name }) => routes.some((route) => route.name === name))
        .map(({ name, queue }) => [name, queue]),
    );

    const base = {
      dropBucket: this.dropBucket.bucketName,
      archiveBucket: this.archiveBucket.bucketName,
      table: this.table.tableName,
      searchTable: this.searchTable?.tableName,
      dataKey: this.dataKey.keyArn,
      secretPrefix,
      search: props.search,
      passwordLogin: sftp ? sftp.passwords : undefined,
      retention: retentionOf(props),
    };
    const config: StackConfig = {
      ...base,
      searchPace: Math.floor((PACE_SHARE * (props.searchWriteUnits ?? NEW_TABLE_WRITE_UNITS)) / (caps.index ?? 1)),
      holdSeconds: sftp ? HOLD_SECONDS : undefined,
      queues: Object.fromEntries(
        Object.entries(queues.work).map(([name, { queue, deadLetters }]) => [
          name,
          { url: queue.queueUrl, deadLetterUrl: deadLetters.queueUrl },
        ]),
      ),
      routes: queues.routes.map(({ queue, filter }) => ({ queueUrl: queue.queueUrl, ...filter })),
    };
    for (const name of names.filter((other) => other !== 'sftp-auth'))
      this.functions[name] = createFunction(this, name, config, storage, queues, { most: caps[name] });

    const outputs: Record<string, string> = {
      DropBucket: base.dropBucket,
      ArchiveBucket: base.archiveBucket,
      AthenaDatabase: this.#athena,
      AthenaWorkGroup: this.#athena,
    };
    if (sftp) {
      const { roleArn } = createPartnerRole(this, 'SftpRole', '*', transferFamily(this), storage);
      const session = { roleArn, bucketArn: this.dropBucket.bucketArn, keyArn: this.rawKey.keyArn };
      const auth = createFunction(
        this,
        'sftp-auth',
        { ...base, queues: {}, routes: [], sftp: session },
        storage,
        queues,
        { reserved: sftp.reservedLogins },
      );
      this.functions['sftp-auth'] = auth;
      this.sftpServer = createSftpServer(this, sftp, auth, registerQueue);
      Object.assign(outputs, nameSftpServer(this, this.sftpServer, sftp));
    }

    this.alarmTopic = props.alarmTopic ?? createAlarmTopic(this);
    if (props.alarmEmail) this.alarmTopic.addSubscription(new EmailSubscription(props.alarmEmail));
    const watched = { queues, functions: this.functions, tables: { Ledger: this.table, Search: this.searchTable } };
    createDashboard(this, watched, createAlarms(this, watched, this.alarmTopic, runbookUrl));

    for (const [name, { queue }] of Object.entries(queues.outputs))
      outputs[`${pascalCase(name)}QueueUrl`] = queue.queueUrl;
    for (const [name, value] of Object.entries({ ...outputs, AlarmTopic: this.alarmTopic.topicArn }))
      new CfnOutput(this, `${name}Output`, { value });
    // In pieces, since an output's value is short.
    const pieces = [
      ['', base],
      ...Object.entries(config.queues).map(([name, urls]) => [pascalCase(name), { queues: { [name]: urls } }]),
    ];
    for (const [name, piece] of pieces)
      new CfnOutput(this, `Config${name}`, { description: CONFIG_OUTPUT, value: stack.toJsonString(piece) });
  }

  /** Lets a consumer or an analyst read normalized events, large events and manifests, and no raw file. */
  grantReadNormalized(grantee: IGrantable): void {
    const resourceArns = ['normalized/*', 'manifests/*', 'large/*'].map((pattern) =>
      this.archiveBucket.arnForObjects(pattern),
    );
    Grant.addToPrincipal({ grantee, actions: ['s3:GetObject'], resourceArns });
    Grant.addToPrincipal({ grantee, actions: ['s3:GetBucketLocation'], resourceArns: [this.archiveBucket.bucketArn] });
    Grant.addToPrincipal({
      grantee,
      actions: ['s3:ListBucket'],
      resourceArns: [this.archiveBucket.bucketArn],
      conditions: { StringLike: { 's3:prefix': ['normalized/*', 'manifests/*'] } },
    });
    this.dataKey.grantDecrypt(grantee);
  }

  /** Lets an analyst query the normalized archive in the stack's Athena workgroup. */
  grantQuery(grantee: IGrantable): void {
    this.grantReadNormalized(grantee);
    grantAthena(this, this.#athena, grantee);
  }

  /** Lets a person use the commands and the console. That includes adding a partner's SSH key and releasing a file. */
  grantOperator(grantee: IGrantable, props: OperatorProps = {}): void {
    grantOperator(this, this.#storage, this.#queues, grantee, props);
  }

  /** A role for a partner that uploads straight to S3, limited to its own inbox and outbox. */
  addPartnerRole(partnerId: string, assumedBy: IPrincipal): IRole {
    if (!/^[a-z0-9][a-z0-9_-]{0,62}$/.test(partnerId))
      throw new Error(`Expected a partner id of lower-case letters, digits, _ and -, found ${partnerId}`);
    const role = createPartnerRole(this, `PartnerRole-${partnerId}`, partnerId, assumedBy, this.#storage);
    new CfnOutput(this, `PartnerRoleArn-${partnerId}`, { value: role.roleArn });
    return role;
  }
}
