import { setTimeout as sleep } from 'node:timers/promises';
import { GetQueueAttributesCommand, type Message, type SQSClient } from '@aws-sdk/client-sqs';
import type { Context, SQSEvent, SQSRecord } from 'aws-lambda';
import * as index from '../functions/index.ts';
import * as intake from '../functions/intake.ts';
import type { QueueHandler } from '../functions/queue-handler.ts';
import * as register from '../functions/register.ts';
import * as settle from '../functions/settle.ts';
import * as split from '../functions/split.ts';
import { FUNCTION_NAMES, type FunctionName, wiringOf } from '../functions/wiring.ts';
import type { Services } from '../shared/store/services.ts';
import { openFairQueue } from './fair-queue.ts';

/** The functions that read a queue. */
export const QUEUE_HANDLERS: Partial<Record<FunctionName, (getServices: () => Services) => QueueHandler>> = {
  register: register.createHandler,
  intake: intake.createHandler,
  split: split.createHandler,
  index: index.createHandler,
  settle: settle.createHandler,
};

/** They share one thread, so more would only hold more in memory. */
const POLLERS_PER_QUEUE = 4;

export const toSqsEvent = (messages: readonly Message[]): SQSEvent => ({
  Records: messages.map(
    ({ MessageId, ReceiptHandle, Body, Attributes }) =>
      ({
        messageId: MessageId,
        receiptHandle: ReceiptHandle,
        body: Body,
        attributes: Attributes ?? {},
        eventSource: 'aws:sqs',
      }) as SQSRecord,
  ),
});

export function localContext(name: FunctionName): Context {
  const deadline = Date.now() + wiringOf(name).timeoutSeconds * 1000;
  return { functionName: name, getRemainingTimeInMillis: () => deadline - Date.now() } as Context;
}

/** How many messages a queue holds, in flight or not. */
export async function depthOf(sqs: SQSClient, QueueUrl: string): Promise<number> {
  const AttributeNames = [
    'ApproximateNumberOfMessages',
    'ApproximateNumberOfMessagesNotVisible',
    'ApproximateNumberOfMessagesDelayed',
  ] as const;
  const { Attributes = {} } = await sqs.send(
    new GetQueueAttributesCommand({ QueueUrl, AttributeNames: [...AttributeNames] }),
  );
  return AttributeNames.reduce((sum, name) => sum + Number(Attributes[name] ?? 0), 0);
}

/** Runs `poll` again and again until the signal comes. A fault is logged and outlived. */
export async function keepPolling(
  { log }: Pick<Services, 'log'>,
  signal: AbortSignal,
  poll: () => Promise<void>,
): Promise<void> {
  while (!signal.aborted) {
    await poll().catch(async (fault) => {
      if (signal.aborted) return;
      log.error('Polling failed', { fault: String(fault) });
      await sleep(200);
    });
  }
}

/** Does what Lambda's event source mappings do. The result stops them, and resolves when running work has ended. */
export function startFunctions(services: Services): () => Promise<void> {
  const stopping = new AbortController();
  const { signal } = stopping;
  const pollers = FUNCTION_NAMES.map(async (name) => {
    const [url, handler] = [services.config.queues[name]?.url, QUEUE_HANDLERS[name]?.(() => services)];
    if (!url || !handler) return;
    const queue = openFairQueue(services.queues, url, signal);
    const poll = async (): Promise<void> => {
      const messages = await queue.take(wiringOf(name).queue?.batchSize ?? 1);
      if (messages.length === 0) return;
      const { batchItemFailures } = await handler(toSqsEvent(messages), localContext(name));
      const hasFailed = ({ MessageId }: Message): boolean =>
        batchItemFailures.some(({ itemIdentifier }) => itemIdentifier === MessageId);
      await services.queues.remove(
        url,
        messages.filter((message) => !hasFailed(message)),
      );
    };
    await Promise.all(Array.from({ length: POLLERS_PER_QUEUE }, () => keepPolling(services, signal, poll)));
    // A message that cannot be handed back is taken back at the next start.
    await queue.close().catch(() => {});
  });
  return async () => {
    stopping.abort();
    await Promise.all(pollers);
  };
}
