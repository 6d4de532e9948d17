// A consumer of the embedded stack that books each transaction once, and says when it has all of a file.
// Usage: node examples/consumer.js ENDPOINT DATABASE. The build makes that file from this one.
import { GetObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { DeleteMessageCommand, ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import type { FileEvent, TransactionEvent } from 'hotdrop';
// This is `node:sqlite`, also on a Node that lacks it.
import { DatabaseSync } from 'hotdrop/sqlite';

const [endpoint = 'http://127.0.0.1:4566', path = ':memory:'] = process.argv.slice(2);
// On AWS, leave these settings out and take the queue URLs from the stack's outputs.
const settings = {
  endpoint,
  region: 'us-east-1',
  credentials: { accessKeyId: 'any', secretAccessKey: 'any' },
  defaultsMode: 'standard' as const,
};
const sqs = new SQSClient({ ...settings, useQueueUrlAsEndpoint: false });
const s3 = new S3Client({ ...settings, forcePathStyle: true });

const books = new DatabaseSync(path);
books.exec(`
  CREATE TABLE IF NOT EXISTS transactions (id TEXT PRIMARY KEY, file TEXT, subject TEXT, record TEXT);
  CREATE INDEX IF NOT EXISTS by_file ON transactions (file);
  CREATE TABLE IF NOT EXISTS files (id TEXT PRIMARY KEY, name TEXT, expected INTEGER, told INTEGER DEFAULT -1);
  CREATE TABLE IF NOT EXISTS superseded (file TEXT PRIMARY KEY);
  CREATE TABLE IF NOT EXISTS replaced (file TEXT, first INTEGER, last INTEGER, PRIMARY KEY (file, first, last));
  DROP VIEW IF EXISTS current;
  -- An event's id is its file's id, a dash and its index.
  CREATE VIEW current AS SELECT * FROM transactions t WHERE file NOT IN superseded AND NOT EXISTS
    (SELECT 1 FROM replaced r WHERE r.file = t.file AND CAST(substr(t.id, 34) AS INTEGER) BETWEEN first AND last);
`);

async function whole(body: string): Promise<TransactionEvent | FileEvent> {
  const event = JSON.parse(body);
  if (!event.dataref) return event;
  const { host, pathname } = new URL(event.dataref);
  const object = await s3.send(new GetObjectCommand({ Bucket: host, Key: pathname.slice(1) }));
  return JSON.parse((await object.Body?.transformToString()) ?? '');
}

function book(event: TransactionEvent | FileEvent): void {
  const { id = '', name, test, supersedes = [], replaces = [] } = event.data.file;
  if (test) {
    if (event.type === 'hotdrop.file.v1') console.log(`${name}: not booked, because it is marked as a test`);
    return;
  }
  if (event.type !== 'hotdrop.file.v1') {
    // The primary key makes a repeat harmless.
    books
      .prepare('INSERT OR IGNORE INTO transactions VALUES (?, ?, ?, ?)')
      .run(event.id, id, event.subject ?? null, JSON.stringify(event.data.record));
  } else if (event.data.status === 'completed' || event.data.status === 'partial') {
    const upsert =
      'INSERT INTO files (id, name, expected) VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET expected = max(expected, excluded.expected)';
    books.prepare(upsert).run(id, name, event.data.transactions);
    for (const file of supersedes) books.prepare('INSERT OR IGNORE INTO superseded VALUES (?)').run(file);
    for (const { fileId, from, to } of replaces)
      books.prepare('INSERT OR IGNORE INTO replaced VALUES (?, ?, ?)').run(fileId, from, to);
  }
  const tell =
    'UPDATE files SET told = expected WHERE id = ?1 AND told < expected AND expected = (SELECT count(*) FROM transactions WHERE file = ?1) RETURNING expected';
  const done = books.prepare(tell).get({ '?1': id });
  if (done) console.log(`${name}: all ${done.expected} transactions are booked`);
}

async function consume(queue: string): Promise<void> {
  const QueueUrl = `${endpoint}/000000000000/${queue}`;
  for (;;) {
    const { Messages = [] } = await sqs.send(
      new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10, WaitTimeSeconds: 20 }),
    );
    for (const { Body = '', ReceiptHandle } of Messages) {
      book(await whole(Body));
      // Only now: a crash before this line brings the message back.
      await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
    }
  }
}

await Promise.all([consume('hotdrop-transactions'), consume('hotdrop-files')]);
