import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { CreateTableCommand, ScanCommand } from '@aws-sdk/client-dynamodb';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { expect, onTestFinished, test, vi } from 'vitest';
import { localContext, toSqsEvent } from '../local/runner.ts';
import { scratch, serve } from './support/command.ts';
import { salesHot } from './support/files.ts';
import { usePipeline } from './support/pipeline.ts';

const open = usePipeline();
const live = (text) => text.replaceAll('TEST', 'PROD');

test('the worked consumer books each transaction once, follows a correction, and leaves test files alone', async () => {
  const [stack, books] = [await serve(scratch()), join(scratch(), 'books.db')];
  const consumer = spawn(process.execPath, ['examples/consumer.ts', stack.endpoint, books]);
  onTestFinished(() => consumer.kill() && stack.stop());
  const drop = (Body) =>
    stack.clients.s3.send(new PutObjectCommand({ Bucket: stack.dropBucket, Key: 'inbox/local/day.hot', Body }));
  const nextLine = async () => String((await once(consumer.stdout, 'data'))[0]);

  await drop(salesHot(5));
  expect(await nextLine()).toBe('day.hot: not booked, because it is marked as a test\n');
  await drop(live(salesHot(3) + salesHot(1, 2)));
  expect(await nextLine()).toBe('day.hot: all 4 transactions are booked\n');
  await stack.operator('replay', '--partner', 'local', '--from', '2026-01-01');
  await drop(live(salesHot(2)));
  const held = async () => (await stack.operator('files', '--status', 'held', '--json')).stdout;
  await expect.poll(held, { timeout: 30_000 }).not.toBe('');
  const [line] = await Promise.all([nextLine(), stack.operator('release', JSON.parse(await held()).dropId)]);
  expect(line).toBe('day.hot: all 2 transactions are booked\n');
  const count = (table) =>
    new DatabaseSync(books, { timeout: 5000 }).prepare(`SELECT count(*) AS n FROM ${table}`).get().n;
  expect([count('transactions'), count('current')]).toEqual([6, 3]);
});

test('the Lambda consumer stores each ticket once, also a large one, and fails only the message at fault', async () => {
  const { process, clients, services, config, endpoints } = await open();
  // The module makes clients of its own when it loads.
  const environment = { AWS_ENDPOINT_URL: endpoints.endpoint, AWS_ACCESS_KEY_ID: 'any', AWS_SECRET_ACCESS_KEY: 'any' };
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  const { createHandler } = await import('../examples/lambda-consumer.ts');
  const TableName = `${config.table}-tickets`;
  await clients.dynamodb.send(
    new CreateTableCommand({
      TableName,
      KeySchema: [{ AttributeName: 'id', KeyType: 'HASH' }],
      AttributeDefinitions: [{ AttributeName: 'id', AttributeType: 'S' }],
      BillingMode: 'PAY_PER_REQUEST',
    }),
  );
  const [first, large] = (await process('day.hot', live(salesHot(2)))).lines;
  const [trial] = (await process('trial.hot', salesHot(1))).lines;
  await services.archive.put('large/a.json', large, 'application/json');
  const reference = (name) => JSON.stringify({ dataref: `s3://${services.archive.name}/large/${name}.json` });

  const bodies = [first, first, trial, reference('a'), reference('gone')];
  const event = toSqsEvent(bodies.map((Body, i) => ({ MessageId: `m${i}`, Body })));
  const answer = await createHandler(clients.s3, clients.dynamodb, TableName)(event, localContext('split'));
  expect(answer).toEqual({ batchItemFailures: [{ itemIdentifier: 'm4' }] });
  const { Items } = await clients.dynamodb.send(new ScanCommand({ TableName }));
  expect(Items.map(({ record }) => record.M.number.S).sort()).toEqual(['9992400010000', '9992400010001']);
  expect(readFileSync('docs/consuming.md', 'utf8')).toContain(readFileSync('examples/lambda-consumer.ts', 'utf8'));
});
