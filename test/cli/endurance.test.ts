import { PutObjectCommand } from '@aws-sdk/client-s3';
import { expect, onTestFinished, test } from 'vitest';
import { depthOf } from '../../local/runner.ts';
import { generateSshKey } from '../../local/sftp/host-keys.ts';
import { jsonLines, scratch, scratchFile, serve } from '../support/command.ts';
import { salesHot } from '../support/files.ts';
import { connectSftp } from '../support/sftp.ts';

async function start(data, args) {
  const stack = await serve(data, args);
  onTestFinished(() => stack.stop('SIGKILL'));
  return stack;
}

test('killed in the middle of a file, serve completes it after a restart', async () => {
  const [data, COUNT] = [scratch(), 6000];
  const first = await start(data);
  await first.clients.s3.send(
    new PutObjectCommand({ Bucket: first.dropBucket, Key: 'inbox/local/big.hot', Body: salesHot(COUNT) }),
  );
  await expect
    .poll(() => depthOf(first.clients.sqs, first.queues.transactions), { timeout: 60_000, interval: 5 })
    .toBeGreaterThan(0);
  await first.stop('SIGKILL');

  // The parts' visibility timeout is half an hour, so the test's own timeout shows that nothing waits for it.
  const second = await start(data);
  const [file] = await second.receive('files', ({ length }) => length > 0);
  const sent = await depthOf(second.clients.sqs, second.queues.transactions);
  const events = await second.receive('transactions', ({ length }) => length === sent);
  expect(file.data).toMatchObject({ status: 'completed', transactions: COUNT });
  expect(sent, 'the kill came while events were being sent').toBeGreaterThan(COUNT);
  expect([
    new Set(events.map(({ id }) => id)).size,
    new Set(events.map((event) => JSON.stringify(event))).size,
  ]).toEqual([COUNT, COUNT]);
  expect((await second.operator('verify')).code).toBe(0);
});

test("200 files from 20 partners at once all complete, and none sees another's", { timeout: 300_000 }, async () => {
  const partners = Array.from({ length: 20 }, (_, i) => ({ id: `partner${i}`, key: generateSshKey() }));
  const stack = await start(
    scratch(),
    partners.flatMap(({ id, key }) => ['--partner', `${id}=${scratchFile('id.pub', key.public)}`]),
  );
  const sessions = await Promise.all(
    partners.map(({ id, key }) => connectSftp(stack.sftp.port, id, { privateKey: key.private })),
  );
  await Promise.all(
    sessions.map(async (sftp, i) => {
      for (let number = 1; number <= 10; number++)
        await sftp.writeFile(`/inbox/from-${i}-${number}.hot`, salesHot(2, number));
    }),
  );

  const isFile = ({ data }) => data.status !== 'missing';
  const files = (await stack.receive('files', (events) => events.filter(isFile).length >= 200)).filter(isFile);
  const events = await stack.receive('transactions', ({ length }) => length >= 400);
  expect(files.filter(({ data }) => data.status === 'completed')).toHaveLength(200);
  expect(new Set(events.map(({ id }) => id)).size).toBe(400);
  expect(events.every(({ source, data }) => source === `/partners/partner${data.file.name.split('-')[1]}`)).toBe(true);

  for (const [i, sftp] of sessions.entries()) {
    const names = (await sftp.readdir('/outbox'))
      .map(({ filename }) => filename)
      .filter((name) => name.startsWith('from-'));
    const neighbour = `partner${(i + 1) % 20}`;
    expect([names.length, names.every((name) => name.startsWith(`from-${i}-`))]).toEqual([20, true]);
    await expect(sftp.readdir(`/outbox/../${neighbour}`)).rejects.toThrow();
    await expect(sftp.readFile(`/../outbox/${neighbour}/${names[0]}`)).rejects.toThrow();
    await expect(sftp.writeFile(`/inbox/../${neighbour}/forged.hot`, 'x')).rejects.toThrow();
    sftp.client.end();
  }
  expect(
    jsonLines((await stack.operator('files', '--partner', 'partner7', '--status', 'completed', '--json')).stdout),
  ).toHaveLength(10);
});
