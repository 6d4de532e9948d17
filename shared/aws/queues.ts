import { setTimeout as sleep } from 'node:timers/promises';
import {
  ChangeMessageVisibilityCommand,
  DeleteMessageBatchCommand,
  GetQueueAttributesCommand,
  type Message,
  ReceiveMessageCommand,
  SendMessageBatchCommand,
  type SQSClient,
} from '@aws-sdk/client-sqs';

export interface Outgoing {
  /** ASCII only, so that its length is its size and SQS allows every character. */
  body: string;
  attributes?: Record<string, string | undefined>;
  /** The tenant on a standard queue; the unit of order on a FIFO one. */
  group?: string;
  deduplicationId?: string;
  /** On a standard queue, up to 900. */
  delaySeconds?: number;
}

export interface Sender {
  /** Resolves at once unless too many batches are under way. */
  send(message: Outgoing): Promise<void>;
  /** Resolves when SQS has taken every message. */
  flush(): Promise<void>;
}

export interface Queues {
  sender(url: string): Sender;
  sendAll(url: string, messages: Iterable<Outgoing>): Promise<void>;
  receive(
    url: string,
    options?: { most?: number; waitSeconds?: number; hideSeconds?: number; signal?: AbortSignal },
  ): Promise<Message[]>;
  remove(url: string, messages: readonly Message[]): Promise<void>;
  /** About how many messages wait to be received. */
  backlog(url: string): Promise<number>;
  /** Sets when a received message comes back. */
  delay(url: string, receiptHandle: string, seconds: number): Promise<void>;
}

const BATCH = { entries: 10, bytes: 1024 * 1024 };
const BATCHES_AT_ONCE = 8;
const TRIES = 5;

/** `JSON.stringify` leaves characters raw that SQS refuses. */
export const escapeNonAscii = (json: string): string =>
  json.replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

export function toAsciiJson(value: unknown): string {
  const json = JSON.stringify(value);
  return Buffer.byteLength(json) === json.length ? json : escapeNonAscii(json);
}

const attributesOf = ({ attributes = {} }: Outgoing): [string, string][] =>
  Object.entries(attributes).filter((entry): entry is [string, string] => Boolean(entry[1]));

const sizeOf = (message: Outgoing): number =>
  attributesOf(message).reduce(
    (size, [name, value]) => size + name.length + value.length + 'String'.length,
    message.body.length,
  );

/** A batch call can succeed while some of its entries fail. */
async function sendBatch(sqs: SQSClient, QueueUrl: string, batch: Outgoing[]): Promise<void> {
  let Entries = batch.map((message, i) => ({
    Id: String(i),
    MessageBody: message.body,
    MessageAttributes:
      message.attributes &&
      Object.fromEntries(
        attributesOf(message).map(([name, StringValue]) => [name, { DataType: 'String', StringValue }]),
      ),
    MessageGroupId: message.group,
    MessageDeduplicationId: message.deduplicationId,
    DelaySeconds: message.delaySeconds,
  }));
  for (let tries = 1; ; tries++) {
    const { Successful = [], Failed = [] } = await sqs.send(new SendMessageBatchCommand({ QueueUrl, Entries }));
    Entries = Entries.filter(({ Id }) => !Successful.some((entry) => entry.Id === Id));
    if (Entries.length === 0) return;
    if (tries === TRIES || Failed.some((entry) => entry.SenderFault))
      throw new Error(`SQS refused ${Entries.length} messages: ${Failed[0]?.Code}`);
    await sleep(Math.random() * 25 * 2 ** tries);
  }
}

function createSender(sqs: SQSClient, url: string): Sender {
  const underWay = new Set<Promise<void>>();
  const faults: unknown[] = [];
  // A FIFO queue keeps the order of a group only if its batches go one at a time.
  const atOnce = url.endsWith('.fifo') ? 1 : BATCHES_AT_ONCE;
  let batch: Outgoing[] = [];
  let bytes = 0;

  async function dispatch(): Promise<void> {
    const full = batch;
    [batch, bytes] = [[], 0];
    while (underWay.size >= atOnce) await Promise.race(underWay);
    if (faults.length > 0) throw faults[0];
    const call: Promise<void> = sendBatch(sqs, url, full)
      .catch((fault) => void faults.push(fault))
      .finally(() => underWay.delete(call));
    underWay.add(call);
  }

  return {
    async send(message) {
      const size = sizeOf(message);
      if (batch.length === BATCH.entries || (batch.length > 0 && bytes + size > BATCH.bytes)) await dispatch();
      batch.push(message);
      bytes += size;
    },
    async flush() {
      if (batch.length > 0) await dispatch();
      await Promise.all(underWay);
      if (faults.length > 0) throw faults[0];
    },
  };
}

export const openQueues = (sqs: SQSClient): Queues => ({
  sender: (url) => createSender(sqs, url),
  async sendAll(url, messages) {
    const sender = createSender(sqs, url);
    for (const message of messages) await sender.send(message);
    await sender.flush();
  },
  async receive(QueueUrl, { most = 10, waitSeconds = 0, hideSeconds, signal } = {}) {
    const command = new ReceiveMessageCommand({
      QueueUrl,
      MaxNumberOfMessages: most,
      WaitTimeSeconds: waitSeconds,
      VisibilityTimeout: hideSeconds,
      MessageSystemAttributeNames: ['ApproximateReceiveCount'],
    });
    return (await sqs.send(command, { abortSignal: signal })).Messages ?? [];
  },
  async remove(QueueUrl, messages) {
    if (messages.length === 0) return;
    const Entries = messages.map(({ ReceiptHandle }, i) => ({ Id: String(i), ReceiptHandle }));
    // An entry that fails comes back later, and all our work can be done twice.
    await sqs.send(new DeleteMessageBatchCommand({ QueueUrl, Entries }));
  },
  async backlog(QueueUrl) {
    const command = new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ['ApproximateNumberOfMessages'] });
    return Number((await sqs.send(command)).Attributes?.ApproximateNumberOfMessages ?? 0);
  },
  async delay(QueueUrl, ReceiptHandle, VisibilityTimeout) {
    await sqs.send(new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout }));
  },
});
