// A Lambda function that stores each ticket once in DynamoDB. Give it the transactions queue as its event source, with
// `reportBatchItemFailures` on, and a table with the string key `id` in the variable TABLE.
import { ConditionalCheckFailedException, DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { GetObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { DynamoDBDocument } from '@aws-sdk/lib-dynamodb';
import middy from '@middy/core';
import sqsPartialBatchFailure from '@middy/sqs-partial-batch-failure';
import type { SQSEvent, SQSRecord } from 'aws-lambda';
import type { TransactionEvent } from 'hotdrop';

export function createHandler(s3: S3Client, dynamodb: DynamoDBClient, table: string): middy.MiddyfiedHandler<SQSEvent> {
  const documents = DynamoDBDocument.from(dynamodb);

  /** An event over 256 KiB comes as a reference to the archive. */
  async function whole(body: string): Promise<TransactionEvent> {
    const event = JSON.parse(body);
    if (!event.dataref) return event;
    const { host, pathname } = new URL(event.dataref);
    const object = await s3.send(new GetObjectCommand({ Bucket: host, Key: pathname.slice(1) }));
    return JSON.parse((await object.Body?.transformToString()) ?? '');
  }

  async function book(body: string): Promise<void> {
    const event = await whole(body);
    if (event.type !== 'hotdrop.document.v1' || event.data.file.test) return;
    const { file, index, record } = event.data;
    try {
      // The effect and the record of its id are one write, so an event that comes again changes nothing.
      await documents.put({
        TableName: table,
        Item: { id: event.id, fileId: file.id, index, record },
        ConditionExpression: 'attribute_not_exists(id)',
      });
    } catch (fault) {
      if (!(fault instanceof ConditionalCheckFailedException)) throw fault;
    }
  }

  // The middleware turns the rejected promises into the list of messages that SQS must deliver again.
  // Its own logger would write each failed message, with the passenger's name, to the log.
  const logger = (fault: Error, { messageId }: SQSRecord): void => console.error(messageId, fault.name);
  return middy<SQSEvent>()
    .use(sqsPartialBatchFailure({ logger }))
    .handler(({ Records }) => Promise.allSettled(Records.map(({ body }) => book(body))));
}

export const handler = createHandler(new S3Client(), new DynamoDBClient(), process.env.TABLE ?? '');
