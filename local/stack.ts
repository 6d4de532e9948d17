import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { FUNCTION_NAMES } from '../functions/wiring.ts';
import { type Clients, type Endpoints, embeddedClients } from '../shared/aws/clients.ts';
import type { ReadSecret } from '../shared/aws/secrets.ts';
import { builtPath } from '../shared/host/built.ts';
import { createServices, type Services } from '../shared/store/services.ts';
import type { Telemetry } from '../shared/store/telemetry.ts';
import { type EmbeddedServer, startDynamoDb } from './dynamodb-server.ts';
import { dropBucketName, type Layout, type Provisioned, provision, workQueueName } from './provision.ts';
import { depthOf, keepPolling, startFunctions } from './runner.ts';
import { localSecrets, localTelemetry } from './surroundings.ts';

export interface StackOptions extends Partial<Omit<Layout, 'name'>> {
  /** Without one, nothing is kept. */
  dataDir?: string;
  port?: number;
  /** For a stack in memory whose functions run all along: S3 and SQS then get a thread of their own. */
  isOneOff?: boolean;
  log?: Telemetry;
  readSecret?: ReadSecret;
  now?: () => Date;
}

export interface LocalStack extends Provisioned, Endpoints {
  clients: Clients;
  services: Services;
  /** Until this is called, the queues only fill. */
  startFunctions(): void;
  isIdle(): Promise<boolean>;
  /** Resolves when no function has work left. */
  idle(): Promise<void>;
  stop(): Promise<void>;
}

const NAME = 'hotdrop';
const REFILL_MS = 200;

async function startS3AndSqsThread(): Promise<EmbeddedServer> {
  const thread = new Worker(builtPath('s3-sqs-thread.js'), { workerData: dropBucketName(NAME) });
  const [endpoint] = await once(thread, 'message');
  return { endpoint, stop: async () => void (await thread.terminate()) };
}

/** S3, SQS and DynamoDB on loopback, with the buckets, queues and table of a deployed stack. */
export async function startStack(options: StackOptions = {}): Promise<LocalStack> {
  const {
    dataDir,
    port = 0,
    routes = [],
    without = [],
    search,
    omit,
    log = localTelemetry(),
    readSecret = localSecrets(dataDir),
    now,
  } = options;
  let stopFunctions: (() => Promise<void>) | undefined;
  const s3Sqs = options.isOneOff
    ? await startS3AndSqsThread()
    : await (await import('./s3-sqs-server.ts')).startS3AndSqs(
        {
          port,
          folder: dataDir && join(dataDir, 's3-sqs'),
          dropBucket: dropBucketName(NAME),
          isDraining: () => stopFunctions !== undefined,
        },
        FUNCTION_NAMES.map((name) => workQueueName(NAME, name)),
      );
  const dynamodb = await startDynamoDb(dataDir && join(dataDir, 'dynamodb')).catch(async (fault) => {
    await s3Sqs.stop();
    throw fault;
  });
  const endpoints = { endpoint: s3Sqs.endpoint, dynamodbEndpoint: dynamodb.endpoint };
  const clients = embeddedClients(endpoints);
  const provisioned = await provision(clients, endpoints.endpoint, { name: NAME, routes, without, search, omit });
  const direct = createServices(provisioned.config, clients, { log, readSecret, now });
  const overflow = dataDir
    ? (await import('./overflow.ts')).openOverflow(
        direct.queues,
        join(dataDir, 'overflow.db'),
        Object.values(provisioned.outputs),
      )
    : undefined;
  const services = { ...direct, queues: overflow?.queues ?? direct.queues };
  const stopping = new AbortController();
  await overflow?.refill();
  const refilling = overflow && keepPolling(services, stopping.signal, () => sleep(REFILL_MS).then(overflow.refill));

  /** Work moves on before its message is deleted, so looking at the queues in the order of the flow misses none. */
  async function isIdle(): Promise<boolean> {
    for (const queue of Object.values(provisioned.config.queues))
      if (queue && (await depthOf(clients.sqs, queue.url)) > 0) return false;
    return true;
  }

  return {
    ...provisioned,
    ...endpoints,
    clients,
    services,
    startFunctions() {
      stopFunctions ??= startFunctions(services);
    },
    isIdle,
    async idle() {
      while (!(await isIdle())) await sleep(25);
    },
    async stop() {
      await stopFunctions?.();
      stopFunctions = undefined;
      stopping.abort();
      await refilling;
      overflow?.close();
      for (const client of Object.values(clients)) client.destroy();
      await Promise.all([s3Sqs.stop(), dynamodb.stop()]);
    },
  };
}
