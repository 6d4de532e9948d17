import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type buildApp, startFauxqs } from 'fauxqs';
import { explainListenFault, isFromBrowser, LOOPBACK } from '../shared/host/loopback.ts';
import { isIgnored } from '../shared/store/ignored.ts';
import type { EmbeddedServer } from './dynamodb-server.ts';

type App = ReturnType<typeof buildApp>;

const BODY_LIMIT = 300 * 1024 * 1024;
const LONGEST_WAIT_MS = 10_000;

export interface S3SqsOptions {
  port: number;
  /** Without a folder everything lives in memory. */
  folder?: string;
  /** Makes the shuffling of standard queues repeatable. */
  seed?: number;
  dropBucket: string;
  /** Whether functions are running that take uploads out of the inbox. */
  isDraining(): boolean;
}

/** fauxqs keeps no versions, so these hooks stand in for them: nothing is overwritten unread, or deleted unseen. */
function protectInbox(app: App, { dropBucket, isDraining }: S3SqsOptions): void {
  const etagAt = async (url: string): Promise<unknown> =>
    (await app.inject({ method: 'HEAD', url: url.split('?')[0] })).headers.etag;
  const turns = new Map<string, Promise<void>>();

  app.addHook('preHandler', async (request, reply) => {
    const { bucket, '*': key = '' } = (request.params ?? {}) as Record<string, string | undefined>;
    if (bucket !== dropBucket || isIgnored(key)) return;
    const wanted = request.headers['if-match'];
    if (request.method === 'DELETE' && wanted && (await etagAt(request.url)) !== wanted) {
      return reply.code(412).type('application/xml').send('<Error><Code>PreconditionFailed</Code></Error>');
    }
    const isPart = 'uploadId' in (request.query as object);
    if (!(request.method === 'PUT' && !isPart) && !(request.method === 'POST' && isPart)) return;

    const before = turns.get(key);
    const turn = new Promise<void>((done) => reply.raw.once('close', done));
    turns.set(key, turn);
    void turn.then(() => turns.get(key) === turn && turns.delete(key));
    await before;
    for (let waited = 0; isDraining() && waited < LONGEST_WAIT_MS && (await etagAt(request.url)); waited += 20)
      await sleep(20);
  });
}

function harden(app: App, options: S3SqsOptions): void {
  const listen = app.listen.bind(app) as (address: { port: number; host: string }) => Promise<string>;
  // fauxqs asks for every interface, and has no authentication.
  Object.assign(app, { listen: ({ port }: { port: number }) => listen({ port, host: LOOPBACK }) });
  app.addHook('onRequest', async (request, reply) =>
    isFromBrowser(request.headers) ? reply.code(403).send() : undefined,
  );
  app.addHook('onRoute', (route) => {
    route.bodyLimit = BODY_LIMIT;
  });
  protectInbox(app, options);
}

/** Messages that a dead process had received would otherwise stay hidden for their whole visibility timeout. */
async function takeBackMessages(folder: string, queueNames: readonly string[]): Promise<void> {
  const path = join(folder, 'fauxqs.db');
  if (!existsSync(path)) return;
  const { DatabaseSync } = await import('node:sqlite');
  const database = new DatabaseSync(path);
  const reset = database.prepare(
    'UPDATE sqs_messages SET receipt_handle = NULL, visibility_deadline = NULL WHERE queue_name = ?',
  );
  for (const name of queueNames) reset.run(name);
  database.close();
}

export async function startS3AndSqs(options: S3SqsOptions, ownQueues: readonly string[]): Promise<EmbeddedServer> {
  if (options.folder) await takeBackMessages(options.folder, ownQueues);
  const onCreated = (message: unknown): void => harden((message as { fastify: App }).fastify, options);
  subscribe('fastify.initialization', onCreated);
  // It builds its server before its first await, so the channel cannot catch another.
  const starting = startFauxqs({
    port: options.port,
    logger: false,
    dataDir: options.folder,
    defaultRegion: 'us-east-1',
    ordering: { seed: options.seed },
  });
  unsubscribe('fastify.initialization', onCreated);
  const server = await starting.catch((fault) => Promise.reject(explainListenFault(fault, options.port)));
  return { endpoint: `http://${LOOPBACK}:${server.port}`, stop: () => server.stop() };
}
