import type { SendMessageBatchRequest } from '@aws-sdk/client-sqs';
import { AwsJson1_0Protocol } from '@aws-sdk/core/protocols';

type Serialize = AwsJson1_0Protocol['serializeRequest'];

const [QUOTE, BACKSLASH] = [0x22, 0x5c];

/** 1 for a byte that a backslash escapes, and 2 for one that takes more than that. */
const KINDS = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte === QUOTE || byte === BACKSLASH ? 1 : byte < 0x20 ? 2 : 0,
);

// SQS takes 1 MiB in a batch, and escaping at most doubles that.
const plain = Buffer.allocUnsafeSlow(1024 * 1024);
const wire = Buffer.allocUnsafeSlow(3 * 1024 * 1024);

/** Writes the text as the inside of a JSON string, and gives the position after. It gives -1 for a control character. */
function writeEscaped(start: number, text: string): number {
  const length = plain.write(text);
  let [at, kinds] = [start, 0];
  for (let i = 0; i < length; i++) {
    const byte = plain[i] as number;
    const kind = KINDS[byte] as number;
    kinds |= kind;
    wire[at] = BACKSLASH;
    at += kind & 1;
    wire[at++] = byte;
  }
  return kinds < 2 && length < plain.length - 4 ? at : -1;
}

/** Our entries hold only strings and numbers, so their JSON is their wire form. */
export function batchToJson(batch: SendMessageBatchRequest): Buffer {
  let at = wire.write(`{"QueueUrl":${JSON.stringify(batch.QueueUrl)},"Entries":[`);
  for (const [i, { MessageBody = '', ...rest }] of (batch.Entries ?? []).entries()) {
    at += wire.write(`${i > 0 ? ',' : ''}${JSON.stringify(rest).slice(0, -1)},"MessageBody":"`, at);
    at = writeEscaped(at, MessageBody);
    if (at < 0 || at > wire.length - 2 * plain.length) return Buffer.from(JSON.stringify(batch));
    at += wire.write('"}', at);
  }
  at += wire.write(']}', at);
  return Buffer.from(wire.subarray(0, at));
}

/** SQS's own protocol, with a quicker way to write batches. The SDK's took a quarter of all that splitting costs. */
export class QuickBatches extends AwsJson1_0Protocol {
  override async serializeRequest(...[operation, input, context]: Parameters<Serialize>): ReturnType<Serialize> {
    if (operation.name !== 'SendMessageBatch') return super.serializeRequest(operation, input, context);
    const request = await super.serializeRequest(operation, {}, context);
    request.body = batchToJson(input as SendMessageBatchRequest);
    return request;
  }
}
