import middy from '@middy/core';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { inParallel } from '../shared/aws/concurrency.ts';
import { maskUnparsed } from '../shared/formats/kit/cards.ts';
import { queueOf } from '../shared/store/config.ts';
import type { Services } from '../shared/store/services.ts';
import { type FunctionName, wiringOf } from './wiring.ts';

export type QueueHandler = (event: SQSEvent, context: Context) => Promise<SQSBatchResponse>;

/** 5 seconds, 20, 80 and so on up to a quarter of an hour. Nothing local is worth waiting for that long. */
const retryDelay = (receives: number, isEmbedded: boolean): number =>
  isEmbedded ? 1 : Math.min(900, 5 * 4 ** (receives - 1));

/** A JSON error quotes its input, which may come from a file. */
const describe = (fault: unknown): string =>
  fault instanceof SyntaxError
    ? 'SyntaxError'
    : maskUnparsed(fault instanceof Error ? `${fault.name}: ${fault.message}` : String(fault));

/** Works on each message by itself and reports just those that failed, so that one bad message holds up no other. */
export function queueHandler(
  name: FunctionName,
  getServices: () => Services,
  work: (services: Services, record: SQSRecord, context: Context) => Promise<void>,
): QueueHandler {
  // Middy would answer just before the timeout, and leave the work running into the next invocation.
  return middy<SQSEvent, SQSBatchResponse>({ timeoutEarlyInMillis: 0 }).handler(async ({ Records }, context) => {
    const services = getServices();
    const { config, log, queues } = services;
    const batchItemFailures: SQSBatchResponse['batchItemFailures'] = [];
    await inParallel(Records, wiringOf(name).queue?.isSideBySide ? Records.length : 1, async (record) => {
      try {
        await work(services, record, context);
      } catch (fault) {
        const { messageId, receiptHandle, attributes, body } = record;
        const receives = Number(attributes.ApproximateReceiveCount) || 1;
        batchItemFailures.push({ itemIdentifier: messageId });
        log.error('Message failed', {
          function: name,
          messageId,
          receives,
          dropId: /"dropId":"(\w+)"/.exec(body)?.[1],
          fault: describe(fault),
        });
        log.metric('FailedMessages', 1);
        await queues
          .delay(queueOf(config, name).url, receiptHandle, retryDelay(receives, Boolean(config.embedded)))
          .catch((cause) => {
            log.warn('The message will come back only after its visibility timeout', {
              messageId,
              fault: describe(cause),
            });
          });
      }
    });
    return { batchItemFailures };
  });
}
