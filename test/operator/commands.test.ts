import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { expect, onTestFinished, test } from 'vitest';
import { inspect, parse } from '../../shared/library/index.ts';
import { jsonLines, scratch, serve } from '../support/command.ts';
import { salesHot } from '../support/files.ts';

test("an operator's day on the command line", async () => {
  const stack = await serve(scratch(), ['--console-port', '0']);
  onTestFinished(() => stack.stop());
  const { operator } = stack;
  const json = async (...words) => jsonLines((await operator(...words, '--json')).stdout);
  const files = { 'right.hot': salesHot(3), 'wrong.hot': salesHot(2), a: 'junk', b: 'more junk' };
  for (const [name, Body] of Object.entries(files)) {
    await stack.clients.s3.send(new PutObjectCommand({ Bucket: stack.dropBucket, Key: `inbox/local/${name}`, Body }));
    await stack.receive('files', (events) => events.length > 0);
  }
  const items = await json('attention', '--partner', 'LOCAL');
  expect(items.map(({ status, name }) => `${status} ${name}`)).toEqual([
    'held wrong.hot',
    'quarantined a',
    'quarantined b',
  ]);
  const [held, ...junk] = items.map(({ dropId }) => dropId.slice(0, 8));

  expect(await json('diff', held)).toMatchObject([{ added: [], changed: [], removed: [{ subject: '9992400010002' }] }]);
  expect((await operator('release', held, '--note', 'Asked for')).stdout).toMatch(/release by .*Asked for/);
  expect(await json('undo', held)).toMatchObject([{ status: 'completed', transactions: 3 }]);
  expect((await operator('find', '9992400010002')).stdout).toContain(`replaced by wrong.hot (${held})`);
  const folder = scratch();
  await operator('download', held, '--out', folder);
  expect(readFileSync(join(folder, 'wrong.hot'), 'utf8')).toBe(files['wrong.hot']);

  expect((await json('retry', ...junk)).map(({ attempt }) => attempt)).toEqual([2, 2]);
  expect(await operator('dismiss', held, ...junk, '--note', 'Junk')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not on the work list'),
  });
  expect((await operator('attention')).stdout).toBe('Nothing needs attention.\n');
  expect(await operator('files', '--status', 'HELD', '--partner', 'locl')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Did you mean local?'),
  });
  expect(await operator('partner', 'add', 'kl')).toMatchObject({
    stdout: expect.stringContaining(stack.sftp.hostKey),
    stderr: expect.stringContaining('three characters'),
  });
});

test.each([
  [{ guide: 'spain-apis' }, /no guide "spain-apis".*spain-apis-paxlst/],
  [{ tolerate: ['nonsense'] }, /no issue code "nonsense"/],
  [{ lenent: true }, /no option "lenent"/],
  [{ map: 'some' }, /"some"/],
])('the library refuses %j', async (options, message) => {
  await expect(inspect('examples/files/daily.hot', options)).rejects.toThrow(message);
  await expect(parse('examples/files/daily.hot', options).next()).rejects.toThrow(message);
});
