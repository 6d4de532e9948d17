import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { csiOfDay, DAY_ONE, DAY_TWO } from '../../examples/sources/dish/settlement.ts';
import { startSandbox } from '../../local/sandbox-gateway.ts';
import { jsonLines, scratch, serve } from '../support/command.ts';

test('an operator previews a cut-off, runs it, and decides on an exception', async () => {
  const [data, accepted] = [scratch(), []];
  const [sandbox, stack] = [await startSandbox(0, 'key', (call) => accepted.push(call)), await serve(data)];
  onTestFinished(() => Promise.all([sandbox.stop(), stack.stop()]));
  mkdirSync(join(data, 'secrets'));
  writeFileSync(join(data, 'secrets/gateway'), 'key\n');
  expect((await stack.operator('settle')).stderr).toContain('No partner has settlement on');

  const cutOff = new Date(Date.now() - 3_600_000).toISOString().slice(11, 16);
  const settlement = {
    cutOff,
    merchants: [{ merchantId: 'a', creditMerchantId: 'b' }],
    gateway: { url: sandbox.url, live: false, secret: 'gateway' },
  };
  await stack.operator('partner', 'edit', 'local', '--set', `settlement=${JSON.stringify(settlement)}`);
  const Body = csiOfDay('260202', [
    ...DAY_ONE,
    { ...DAY_TWO[1], services: [{ code: '0CC', ticket: '9992400000999' }] },
    DAY_TWO[0],
    DAY_TWO[2],
  ]);
  await stack.clients.s3.send(new PutObjectCommand({ Bucket: stack.dropBucket, Key: 'inbox/local/day.csi', Body }));
  await expect
    .poll(async () => (await stack.operator('settle', '--dry-run')).stdout, { timeout: 60_000 })
    .toMatch(/capture +3 +EUR 980\.00/);
  expect(accepted).toEqual([]);

  expect(jsonLines((await stack.operator('settle', '--json')).stdout)).toMatchObject([
    { finished: true, calls: 6, exceptions: 1, sales: [{ amount: { amount: '625.00' } }] },
  ]);
  const [{ id }] = jsonLines((await stack.operator('exceptions', '--json')).stdout);
  expect((await stack.operator('exceptions', '--accept', id, '--note', 'Seen in the booking')).code).toBe(0);
  expect((await stack.operator('exceptions', '--decided')).stdout).toMatch(
    /accepted by .* \(Seen in the booking\): 9998200000021/,
  );
  // Taking the day's file again repeats nothing.
  const { stdout, stderr } = await stack.operator('settle', '--partner', 'local', '--since', '2020-01-01');
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(
      /^local: 2 calls, 0 declined, 0 exceptions[^$]*EUR 45\.00 reported = 45\.00 settled \+ 0\.00 waiting/,
    ),
    expect.stringContaining('1 file since 2020-01-01'),
  ]);

  // Every call is what the OpenAPI description says, with no field that it does not name.
  const { schemas } = JSON.parse(
    readFileSync('docs/gateway.openapi.json', 'utf8').replaceAll('#/components/schemas/', '#/$defs/'),
  ).components;
  const Call = z.fromJSONSchema({ ...schemas.Call, $defs: schemas });
  expect(accepted.map((call) => Call.safeParse(call).error)).toEqual(Array(8).fill(undefined));
  expect(Call.safeParse({ ...accepted[0], unknown: 1 }).success).toBe(false);
});
