import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { createMessage, encrypt } from 'openpgp';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createApp, startConsole } from '../../console/server.ts';
import { passwordKey, renewPassword } from '../../shared/store/passwords.ts';
import { BIN, jsonLines, scratch, serve } from '../support/command.ts';
import { miscounted, salesHot, withoutTrailer } from '../support/files.ts';
import { intercept, usePipeline } from '../support/pipeline.ts';

const open = usePipeline();

function clientOf(address) {
  const { origin, searchParams } = new URL(address);
  const token = searchParams.get('token');
  const call = (path, init) =>
    fetch(`${origin}/api${path}`, { headers: { authorization: `Bearer ${token}` }, ...init });
  return { origin, token, call, json: async (path, init) => (await call(path, init)).json() };
}

describe('the API', () => {
  let pipeline, server, api, big, refused;
  const reads = [];
  beforeAll(async () => {
    pipeline = await open({
      without: ['settle'],
      partSize: { bytes: 1e6, transactions: 60 },
      partners: [{ id: 'acme' }, { id: 'rail', formats: ['x12'] }],
    });
    big = (await pipeline.process('=SUM(A1).hot', salesHot(130, 1, '=HYPERLINK(1)/X'))).file;
    refused = (await pipeline.process('cut.hot', withoutTrailer(salesHot(1, 2)))).file;
    for (let n = 0; n < 51; n++) await pipeline.drop(`note-${n}`, `note ${n}`, { partner: 'rail' });
    await pipeline.settle();
    intercept(pipeline.clients, async ({ command, input }, send) => {
      const result = await send();
      reads.push({ command, key: input.Key, items: result.output.Items?.length ?? (result.output.Item ? 1 : 0) });
      return result;
    });
    server = await startConsole(pipeline.services, { port: 0, stackName: 'Test', operator: 'tester' });
    api = clientOf(server.url);
    // The first request of a console looks for drops of the first release.
    await api.call('/attention');
  });
  afterAll(() => server.stop());

  async function costOf(path) {
    reads.length = 0;
    const body = await api.json(path);
    const parts = reads.filter(({ key }) => String(key).startsWith('normalized/')).length;
    return { body, parts, items: reads.reduce((sum, { items }) => sum + items, 0) };
  }

  // `fetch` would not send another Host.
  const statusOf = async (path, headers) =>
    (await once(get(api.origin + path, { headers }), 'response'))[0].resume().statusCode;

  test('it wants its token, and its own origin and host', async () => {
    const authorization = `Bearer ${api.token}`;
    const cases = [
      ['/api/files', {}, 401],
      ['/api/nothing', {}, 401],
      ['/api/files?token=short', {}, 401],
      ['/api/files', { authorization: `${authorization}0` }, 401],
      ['/api/files', { authorization }, 200],
      [`/api/files?token=${api.token}`, { origin: api.origin }, 200],
      ['/api/nothing', { authorization }, 404],
      ['/api/files', { authorization, origin: 'https://example.com' }, 403],
      ['/api/files', { authorization, origin: 'null' }, 403],
      ['/api/files', { authorization, origin: 'http://127.0.0.1:1' }, 403],
      ['/api/files', { authorization, 'sec-fetch-site': 'cross-site' }, 403],
      ['/api/files', { authorization, host: 'example.com' }, 403],
      ['/', { host: 'localhost.example.com' }, 403],
    ];
    for (const [path, headers, status] of cases)
      expect(await statusOf(path, headers), `${path} ${Object.values(headers)}`).toBe(status);
  });

  test('a page needs no token, holds none, and may load nothing from elsewhere', async () => {
    const page = await fetch(`${api.origin}/files/${big.dropId}`);
    expect(await page.text()).toMatch(/^<!doctype html>/);
    expect(page.headers.get('content-security-policy')).toMatch(
      /^default-src 'none'; script-src 'self'; style-src 'self';/,
    );
    expect([page.headers.get('referrer-policy'), page.headers.get('cache-control')]).toEqual([
      'no-referrer',
      'no-store',
    ]);
  });

  test('a list reads what it shows', async () => {
    const first = await costOf('/files');
    expect([first.body.items.length, first.items]).toEqual([50, 50]);
    expect((await api.json(`/files?cursor=${first.body.cursor}`)).items).toHaveLength(3);
    // A pointer and its drop, and none of the other partner's 51.
    expect(await costOf('/files?partner=acme&status=quarantined')).toMatchObject({
      items: 2,
      body: { items: [{ name: 'cut.hot' }] },
    });
    expect(await costOf('/search?q=9992400010077')).toMatchObject({ items: 1, parts: 0 });
    // The counts of two partners, their settings, and the short entries of the work list.
    const overview = await costOf('/overview');
    expect(overview).toMatchObject({ items: 56, body: { attention: [{ status: 'quarantined', count: 52 }] } });
  });

  test('a transaction, or a page of them, takes one part', async () => {
    const { body, parts } = await costOf(`/transactions/${big.file.id}-125`);
    expect([body.event.subject, parts]).toEqual(['9992400010125', 1]);
    expect(body.fields.find(({ tag }) => tag === 'BAR65').values).toContainEqual({
      name: 'PXNM',
      words: 'Passenger name',
      value: '=HYPERLINK(1)/X',
    });
    const indexes = [];
    for (let from = 0; from !== undefined; ) {
      const page = await costOf(`/files/${big.dropId}/transactions?from=${from}`);
      expect(page.parts).toBe(1);
      indexes.push(...page.body.items.map(({ index }) => index));
      from = page.body.next;
    }
    expect(indexes).toEqual([...Array(130).keys()]);
  });

  test('an export has every row, and no formula', async () => {
    const files = (await (await api.call('/files.csv')).text()).trimEnd().split('\r\n');
    const transactions = (await (await api.call(`/files/${big.dropId}/transactions.csv`)).text())
      .trimEnd()
      .split('\r\n');
    expect([files.length, transactions.length]).toEqual([54, 131]);
    expect(files.at(-1)).toContain(`"acme","'=SUM(A1).hot","completed","iata-hot",130,0,"EUR 13000.00"`);
    expect(transactions[1]).toMatch(/^0,"'=HYPERLINK\(1\)\/X","2026-01-14","sale",9992400010000,,100.00,"EUR"/);
  });

  test('a wrong request says what is wrong, and changes nothing', async () => {
    const post = (body) => ({ method: 'POST', body });
    const cases = [
      ['/files?status=lost', 400],
      ['/files?cursor=abc', 400],
      ['/files?from=yesterday', 400],
      ['/overview?days=1000', 400],
      ['/search', 400],
      [`/files/${'0'.repeat(32)}`, 404],
      [`/files/${big.dropId}/issues/0`, 404],
      [`/files/${big.dropId}/receipts/997.x12`, 404],
      [`/transactions/${big.file.id}-130`, 404],
      [`/files/${big.dropId}/release`, 409, post()],
      [`/files/${refused.dropId}/replay`, 409, post()],
      [`/files/${refused.dropId}/release`, 400, post('{')],
      [`/files/${refused.dropId}/release`, 400, post('{"tolerate":["unknown-format"]}')],
    ];
    for (const [path, status, init] of cases) {
      const response = await api.call(path, init);
      expect([response.status, await response.json()], path).toEqual([status, { error: expect.any(String) }]);
    }
    expect(await api.json(`/files/${refused.dropId}`)).toMatchObject({ status: 'quarantined', attempt: 1 });
  });

  test("trying a file uses the partner's settings, and writes nothing", async () => {
    const attempt = (body, partner = '') => api.json(`/try?partner=${partner}`, { method: 'POST', body });
    reads.length = 0;
    expect((await attempt(miscounted(salesHot(3, 7)))).files).toMatchObject([
      {
        status: 'partial',
        transactions: 2,
        issues: [{ issue: { code: 'record-count' }, excerpt: { isHidden: false } }],
      },
    ]);
    expect((await attempt(salesHot(1, 7), 'rail')).files).toMatchObject([
      { status: 'quarantined', issues: [{ issue: { code: 'format-not-allowed' } }] },
    ]);
    expect((await attempt(salesHot(130, 1, '=HYPERLINK(1)/X'), 'acme')).files).toMatchObject([
      { status: 'duplicate', duplicateOf: big.dropId },
    ]);
    const encrypted = await encrypt({ message: await createMessage({ text: salesHot(1) }), passwords: ['secret'] });
    expect((await attempt(encrypted)).error).toContain('no PGP key');
    expect(new Set(reads.map(({ command }) => command))).toEqual(new Set(['GetItem']));
  });

  test('every route wants the token and its own origin', async () => {
    const routes = createApp({}, '', {}).routes.filter(
      ({ method, path }) => method !== 'ALL' && path.startsWith('/api/'),
    );
    expect(routes.map(({ path }) => path)).toEqual(
      expect.arrayContaining(['/api/attention/dismiss', '/api/files/:id/original', '/api/partners/:id']),
    );
    for (const { method, path } of routes) {
      const address = api.origin + path.replace(/:\w+(?:\{.*\})?/g, refused.dropId);
      const foreign = { authorization: `Bearer ${api.token}`, origin: 'https://example.com' };
      const answers = [await fetch(address, { method }), await fetch(address, { method, headers: foreign })];
      expect(
        answers.map(({ status }) => status),
        `${method} ${path}`,
      ).toEqual([401, 403]);
    }
  });

  test('one item that cannot be dismissed or retried does not stop the others', async () => {
    const send = (action, body) => api.json(`/attention/${action}`, { method: 'POST', body: JSON.stringify(body) });
    const { items, count, cursor } = await api.json('/attention');
    expect([count, items.length, (await api.json(`/attention?cursor=${cursor}`)).items.length]).toEqual([52, 50, 2]);
    const ids = [big.dropId, items[1].id, 'nothing', items[2].id];
    expect((await send('dismiss', { ids })).error).toContain('note');
    expect(await send('dismiss', { ids, note: 'Junk' })).toMatchObject({
      done: [ids[1], ids[3]],
      refused: [{ id: ids[0] }, { id: ids[2] }],
    });
    expect((await api.json('/attention')).count).toBe(50);
    expect(await send('retry', { ids, note: 'Once more' })).toMatchObject({ done: [ids[1], ids[3]] });
    await pipeline.settle();
    expect((await api.json('/attention')).count).toBe(52);
  });

  test('the original comes byte for byte as an attachment, on record', async () => {
    const response = await api.call(`/files/${big.dropId}/original`, { method: 'POST', body: '{"note":"Audit"}' });
    expect(response.headers.get('content-disposition')).toBe("attachment; filename*=UTF-8''%3DSUM%28A1%29.hot");
    expect(await response.text()).toBe(salesHot(130, 1, '=HYPERLINK(1)/X'));
    expect((await api.json(`/files/${big.dropId}`)).timeline.at(-1)).toMatchObject({
      action: 'download',
      by: 'tester',
      note: 'Audit',
    });
  });

  test('editing a partner keeps the settings that it does not name, and shows no password hash', async () => {
    const send = (path, body) => api.json(path, { method: 'POST', body: JSON.stringify(body) });
    const kept = { ignore: ['*.ctl'], passwordLogin: true, pgp: { secret: 'own' } };
    expect((await send('/partners', { id: 'kl', guide: 'bnsf-322', ...kept })).warnings).toEqual([
      expect.stringContaining('three characters'),
    ]);
    await renewPassword(pipeline.services.table, 'kl');
    const edited = await send('/partners/kl', {
      guide: null,
      pgp: { signers: [] },
      formats: ['x12'],
      expected: [{ format: 'iata-hot', by: '06:00' }],
    });
    expect([edited.settings, edited.settings.guide, edited.warnings[1]]).toMatchObject([
      kept,
      undefined,
      expect.stringContaining('never be met'),
    ]);
    const { hash } = await pipeline.services.table.get(passwordKey('kl'));
    expect(JSON.stringify([edited, await api.json('/partners')])).not.toContain(hash);
    for (const wrong of [
      { id: 'klm' },
      { formats: ['csv'] },
      { encoding: 'none' },
      { colour: 1 },
      { sshKeys: ['-----BEGIN OPENSSH PRIVATE KEY-----'] },
    ])
      expect((await api.call('/partners/kl', { method: 'POST', body: JSON.stringify(wrong) })).status).toBe(400);
    expect((await send('/partners', { id: 'kl' })).error).toContain('already');
    await send('/partners/kl/remove');
    expect([(await api.call('/partners/kl')).status, await pipeline.services.table.get(passwordKey('kl'))]).toEqual([
      404,
      undefined,
    ]);
  });

  test('replay and retry go on record', async () => {
    await pipeline.take();
    expect(await api.json(`/files/${big.dropId}/replay`, { method: 'POST' })).toEqual({ events: 130 });
    await api.call(`/files/${refused.dropId}/retry`, { method: 'POST' });
    await pipeline.settle();
    expect((await pipeline.take()).events).toHaveLength(130);
    expect((await api.json(`/files/${refused.dropId}`)).timeline.slice(-2)).toMatchObject([
      { action: 'retry', by: 'tester' },
      { status: 'quarantined' },
    ]);
  });
});

test('with search off, hotdrop console still counts files', async () => {
  const data = scratch();
  const stack = await serve(data, ['--no-search', '--console-port', '0']);
  const child = spawn(process.execPath, [BIN, 'console', '--data', data, '--port', '0', '--json']);
  onTestFinished(() => child.kill() && stack.stop());
  const api = clientOf(JSON.parse((await once(createInterface(child.stdout), 'line'))[0]).console);
  await stack.clients.s3.send(
    new PutObjectCommand({ Bucket: stack.dropBucket, Key: 'inbox/local/a.hot', Body: salesHot(2) }),
  );
  await expect
    .poll(async () => (await api.json('/overview')).counts, { timeout: 30_000 })
    .toMatchObject([{ files: 1, transactions: 2 }]);
  expect((await api.call('/search?q=9992400010000')).status).toBe(409);
  expect(await stack.operator('find', '9992400010000')).toMatchObject({
    code: 1,
    stderr: 'hotdrop: Search is switched off on this stack\n',
  });
});

test('the demo fills a folder once, with a week that has faults and settles', async () => {
  const data = scratch();
  await (await serve(data, ['--demo'])).stop();
  const stack = await serve(data, ['--demo']);
  onTestFinished(() => stack.stop());
  const api = clientOf(stack.console);
  const { counts } = await api.json('/overview?days=30');
  expect(new Set(counts.map(({ day }) => day)).size).toBeGreaterThanOrEqual(6);
  expect(new Set(counts.map(({ status }) => status))).toEqual(
    new Set(['completed', 'partial', 'quarantined', 'held', 'duplicate', 'overdue']),
  );
  expect(counts.filter(({ status }) => status === 'duplicate')).toMatchObject([{ files: 1 }]);

  const { stdout } = await stack.operator('find', '999', '2400100001', '--json');
  expect(jsonLines(stdout).map(({ kind }) => kind)).toEqual(['sale', 'exchange', 'refund']);
  const settlement = '/settlement/bsp-netherlands';
  expect((await api.json(`${settlement}/calls/999-2400100000`)).map(({ request }) => request.type)).toEqual([
    'authorize',
    'capture',
  ]);
  const { items } = await api.json(`${settlement}/exceptions`);
  const [declined, incomplete] = items.sort((a, b) => a.code.localeCompare(b.code));
  expect(items).toMatchObject([{ code: 'declined', number: '9992400103004' }, { code: 'incomplete' }]);
  expect((await api.call(`${settlement}/exceptions/${incomplete.id}/accept`, { method: 'POST' })).status).toBe(200);
  await api.call(`${settlement}/exceptions/${declined.id}/dismiss?note=Paid+by+transfer`, { method: 'POST' });
  expect((await api.json(`${settlement}/decisions`)).items).toMatchObject([
    { note: 'Paid by transfer' },
    { action: 'accept' },
  ]);
  expect((await api.json(`${settlement}/exceptions`)).items).toEqual([]);
  expect(readFileSync(join(data, 'log.ndjson'), { encoding: 'utf8', flag: 'a+' })).not.toContain(api.token);
});
