import { createHash, randomUUID } from 'node:crypto';
import { ScanCommand } from '@aws-sdk/client-dynamodb';
import { afterAll, beforeAll } from 'vitest';
import { PartnerSettings } from '../../events/partner.ts';
import * as sweep from '../../functions/sweep.ts';
import { FUNCTION_NAMES, wiringOf } from '../../functions/wiring.ts';
import { startDynamoDb } from '../../local/dynamodb-server.ts';
import { provision } from '../../local/provision.ts';
import { localContext, QUEUE_HANDLERS, toSqsEvent } from '../../local/runner.ts';
import { startS3AndSqs } from '../../local/s3-sqs-server.ts';
import { embeddedClients } from '../../shared/aws/clients.ts';
import { createServices } from '../../shared/store/services.ts';
import { recordCall, recordMetric } from './records.ts';

/** Starts the embedded servers once for a test file. Each `open` then makes a stack of its own on them. */
export function usePipeline() {
  const servers = [];
  const endpoints = {};
  beforeAll(async () => {
    servers.push(
      await startS3AndSqs({ port: 0, seed: 1, dropBucket: '', isDraining: () => false }, []),
      await startDynamoDb(),
    );
    Object.assign(endpoints, { endpoint: servers[0].endpoint, dynamodbEndpoint: servers[1].endpoint });
  });
  afterAll(() => Promise.all(servers.map((server) => server.stop())));
  return (options) => openPipeline(endpoints, options);
}

/** For `contextOf`: intake functions whose time is nearly up once they have looked at the clock so often. */
export const shortLives = (looks) => (name) => {
  let left = looks;
  return name === 'intake' ? { getRemainingTimeInMillis: () => (left-- > 0 ? 900_000 : 180_000) } : localContext(name);
};

/** Puts `around({ command, input }, send)` around every call of the clients. `send` may be given another input. */
export function intercept(clients, around) {
  for (const client of Object.values(clients)) {
    const middleware = (next, context) => (args) =>
      around({ command: context.commandName.replace(/Command$/, ''), input: args.input }, (input = args.input) =>
        next({ ...args, input }),
      );
    client.middlewareStack.add(middleware, { step: 'initialize', priority: 'high' });
  }
  return clients;
}

/** The embedded S3 keeps no versions, so each is kept under a key of its own and the calls are steered there. */
function keepVersions(versions) {
  return async ({ command, input }, send) => {
    if (input.WaitTimeSeconds) return send({ ...input, WaitTimeSeconds: 0 });
    if (command === 'ListObjectVersions')
      return { output: { $metadata: {}, Versions: [...versions.values()] }, response: {} };
    if (!input.VersionId) return send();
    return send({ ...input, Key: `versions/${input.VersionId}`, VersionId: undefined }).then((result) => {
      if (command === 'DeleteObject') versions.delete(input.VersionId);
      return result;
    });
  };
}

/**
 * The real handlers on the embedded servers, run one invocation at a time by `settle`.
 * `around(call, send)` sees every AWS call that a function makes, and `call.by` names the function.
 */
async function openPipeline(
  endpoints,
  {
    routes = [],
    without = [],
    partners = [{ id: 'acme' }],
    secrets = {},
    versioned = false,
    partSize,
    config: more,
    contextOf = localContext,
    around = (_call, send) => send(),
  } = {},
) {
  const clients = embeddedClients(endpoints);
  const { config, outputs } = await provision(clients, endpoints.endpoint, {
    name: `t${randomUUID().slice(0, 8)}`,
    routes,
    without,
  });
  const [logs, metrics, versions] = [[], [], new Map()];
  const clock = { ahead: 0 };
  const logger = (level) => (message, fields) => logs.push({ level, message, ...fields });
  const log = {
    info: logger('info'),
    warn: logger('warn'),
    error: logger('error'),
    metric(name, value, dimensions) {
      recordMetric(name, dimensions);
      metrics.push({ name, value, dimensions });
    },
  };
  const now = () => new Date(Date.now() + clock.ahead);
  const services = createServices(config, clients, { log, now, readSecret: async (name) => secrets[name] });
  for (const partner of partners) await services.partners.save(PartnerSettings.parse(partner));

  const servicesByFunction = {};
  const everyClient = Object.values(clients);
  function servicesOf(by) {
    if (servicesByFunction[by]) return servicesByFunction[by];
    const inner = versioned ? keepVersions(versions) : (_call, send) => send();
    const watched = (call, send) => {
      recordCall({ ...call, by });
      return around({ ...call, by }, (input = call.input) => inner({ ...call, input }, (last = input) => send(last)));
    };
    const own = intercept(embeddedClients(endpoints, 1), watched);
    everyClient.push(...Object.values(own));
    const readSecret = (SecretId) =>
      watched({ command: 'GetSecretValue', input: { SecretId } }, async () => secrets[SecretId]);
    servicesByFunction[by] = createServices(
      { ...config, embedded: !versioned, partSize, dataKey: 'data-key', ...more },
      own,
      {
        log,
        now,
        readSecret,
      },
    );
    return servicesByFunction[by];
  }

  const send = (name, body) =>
    services.queues.sendAll(config.queues[name].url, [
      { body: typeof body === 'string' ? body : JSON.stringify(body) },
    ]);

  /** One invocation, as Lambda would make it. False if the queue was empty. Intake's comes after all uploads are registered. */
  async function step(name, { isRepeated = () => false } = {}) {
    if (name === 'intake') while (await step('register'));
    const url = config.queues[name]?.url;
    const messages = url ? await services.queues.receive(url, { most: wiringOf(name).queue.batchSize }) : [];
    if (messages.length === 0) return false;
    const { batchItemFailures } = await QUEUE_HANDLERS[name](() => servicesOf(name))(
      toSqsEvent(messages),
      contextOf(name),
    );
    for (const message of messages) {
      const hasFailed = batchItemFailures.some(({ itemIdentifier }) => itemIdentifier === message.MessageId);
      if (hasFailed || isRepeated()) await services.queues.delay(url, message.ReceiptHandle, 0).catch(() => {});
      else await services.queues.remove(url, [message]);
    }
    return true;
  }

  async function messagesOf(url) {
    const all = [];
    for (
      let messages = await services.queues.receive(url);
      messages.length > 0;
      messages = await services.queues.receive(url)
    ) {
      all.push(...messages.map(({ Body }) => Body));
      await services.queues.remove(url, messages);
    }
    return all;
  }

  const pipeline = {
    endpoints,
    config,
    outputs,
    clients,
    services,
    servicesOf,
    logs,
    metrics,
    clock,
    versions,
    send,
    step,
    messagesOf,

    /** For a test that opens stacks by the thousand, whose idle connections would use up the process's open files. */
    close() {
      for (const client of everyClient) client.destroy();
    },

    /** With `notify: false` on a versioned bucket, the notification is lost. */
    async drop(name, content, { partner = 'acme', notify = true } = {}) {
      const [key, body] = [`inbox/${partner}/${name}`, Buffer.from(content)];
      if (!versioned) return services.dropBucket.put(key, body, 'application/octet-stream');
      const [versionId, eTag, time] = [randomUUID(), createHash('md5').update(body).digest('hex'), now()];
      await services.dropBucket.put(`versions/${versionId}`, body, 'application/octet-stream');
      versions.set(versionId, {
        Key: key,
        VersionId: versionId,
        ETag: `"${eTag}"`,
        Size: body.length,
        LastModified: time,
      });
      const object = {
        key: new URLSearchParams({ key }).toString().slice(4).replaceAll('%2F', '/'),
        size: body.length,
        eTag,
        versionId,
      };
      const record = {
        eventVersion: '2.3',
        eventName: 'ObjectCreated:Put',
        eventTime: time.toISOString(),
        s3: { bucket: { name: config.dropBucket }, object },
      };
      if (notify) await send('register', { Records: [record] });
    },

    /** Runs the functions until every queue is empty. */
    async settle(options) {
      for (let isBusy = true; isBusy; ) {
        isBusy = false;
        for (const name of FUNCTION_NAMES) if (await step(name, options)) isBusy = true;
      }
    },

    sweep: () => sweep.createHandler(() => servicesOf('sweep'))({}, localContext('sweep')),

    /** Takes what the two standard queues hold. Events come in the order of their files' transactions. */
    async take() {
      const lines = await messagesOf(outputs.transactions);
      const events = lines
        .map((line) => JSON.parse(line))
        .sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
      const fileLines = await messagesOf(outputs.files);
      const files = fileLines.map((line) => JSON.parse(line)).sort((a, b) => a.time.localeCompare(b.time));
      return {
        lines,
        events,
        fileLines,
        files: files.map(({ data }) => data),
        statuses: files.map(({ data }) => data?.status),
      };
    },

    /** Drops a file, lets the functions finish, and takes what came out. */
    async process(name, content, options) {
      await pipeline.drop(name, content, options);
      await pipeline.settle();
      const taken = await pipeline.take();
      return { ...taken, file: taken.files[0] };
    },

    ledger: async () => (await clients.dynamodb.send(new ScanCommand({ TableName: config.table }))).Items,

    keys: async (bucket, prefix) => (await Array.fromAsync(services[bucket].list(prefix))).map(({ key }) => key),
  };
  return pipeline;
}
