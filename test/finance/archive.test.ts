import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { airOf, hotOfDay } from '../../examples/sources/week.ts';
import { BROWSER, launchBrowser } from '../support/browser.ts';
import { jsonLines, scratch, serve } from '../support/command.ts';
import { withoutTrailer } from '../support/files.ts';
import { duckdb, sale } from './support.ts';

const live = (number, ...deals) => hotOfDay('2026-01-12', number, deals).replace('TEST', 'PROD');
const SIDES = [
  '--left-archive',
  'partner=local,format=amadeus-air',
  '--right-archive',
  'partner=local,format=iata-hot',
];
let stack;

/** Sold are 1 and 2. The HOT is corrected, and then bills 2 five euros higher. A test file bills 3, and a broken one 4. */
beforeAll(async () => {
  stack = await serve(scratch(), ['--console-port', '0']);
  async function drop(name, Body) {
    await stack.clients.s3.send(new PutObjectCommand({ Bucket: stack.dropBucket, Key: `inbox/local/${name}`, Body }));
    return (await stack.receive('files', (events) => events.length > 0))[0].data;
  }
  await drop('sold.air', [sale(1), sale(2)].map(airOf).join(''));
  await drop('wrong.hot', live(1, sale(1, { fare: 77_700 }), sale(2)));
  const { dropId } = await drop('corrected.hot', live(1, sale(1), sale(2, { fare: 10_500 })));
  await stack.operator('release', dropId);
  await stack.receive('files', (events) => events.some(({ data }) => data.status === 'completed'));
  await drop('trial.hot', hotOfDay('2026-01-12', 2, [sale(3)]));
  await drop('cut.hot', withoutTrailer(live(3, sale(4))));
});
afterAll(() => stack?.stop());

test('a side from the archive leaves out replaced and test transactions, and names a refused file', async () => {
  const { stdout, stderr } = await stack.operator('reconcile', ...SIDES, '--json');
  expect(jsonLines(stdout).map(({ outcome, right }) => [outcome, right.file])).toEqual([
    ['matched', 'corrected.hot'],
    ['differs', 'corrected.hot'],
  ]);
  expect(stderr).toMatch(/cut\.hot .* is quarantined.*Left 1 test transaction out/s);
});

describe('export', () => {
  const TOTALS = 'SELECT count(*), sum(total)::DECIMAL(9, 2), count(replaced_by), count_if(test) FROM';
  async function exported(format, ...flags) {
    const out = scratch();
    await stack.operator('export', '--format', format, '--out', out, '--file-format', 'iata-hot', ...flags);
    return out;
  }

  test('leaves out replaced and test transactions unless asked, and then marks them', async () => {
    const [usual, all] = await Promise.all([
      exported('parquet'),
      exported('parquet', '--include-replaced', '--include-test'),
    ]);
    expect(readdirSync(usual)).toEqual(['coupons', 'documents', 'payments', 'taxes'].map((name) => `${name}.parquet`));
    expect(await duckdb(usual, `${TOTALS} 'documents.parquet'`)).toEqual([['2', '245.00', '0', '0']]);
    expect(await duckdb(all, `${TOTALS} 'documents.parquet'`)).toEqual([['5', '1282.00', '2', '1']]);
  });

  test('the query in the docs runs in DuckDB', async () => {
    const [, sql] = /```sql\n(.*?)```/s.exec(readFileSync('docs/tables.md', 'utf8'));
    const rows = await duckdb(await exported('parquet'), sql);
    expect(rows.map(([agent, currency, ...figures]) => [agent, currency, ...figures.map(Number)])).toEqual([
      ['57200006', 'EUR', 2, 245, 2],
    ]);
  });
});

test.skipIf(!BROWSER)('the console shows both sides of a finding, and an acceptance holds in later runs', async () => {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(stack.console);
    await page.getByRole('link', { name: 'Reconciliation' }).click();
    await page.getByRole('button', { name: 'Compare' }).click();
    const card = (name) => page.getByRole('region', { name });
    expect(await card('Bridge in EUR').textContent()).toMatch(/Left.*240\.00.*Differs1\+5\.00Right.*245\.00/);
    expect(await card('Left out').textContent()).toMatch(/cut\.hot is quarantined.*1 transaction marked as a test/);
    expect(await card('Findings').textContent()).toMatch(/120\.00.*sold\.air.*125\.00.*corrected\.hot/);
    expect((await stack.operator('reconcile', ...SIDES)).code).toBe(1);

    await page.getByRole('button', { name: 'Accept' }).click();
    await page.getByLabel('Note').fill('<b>Fare rise</b>');
    await page.getByRole('dialog').getByRole('button', { name: 'Accept' }).click();
    await page.getByText('<b>Fare rise</b>').waitFor();
    const later = await stack.operator('reconcile', ...SIDES);
    expect([later.code, later.stdout]).toEqual([0, expect.stringContaining('<b>Fare rise</b>')]);

    await page.getByRole('link', { name: 'Files', exact: true }).click();
    await page.getByRole('link', { name: 'wrong.hot' }).first().click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      card('Transactions').getByRole('button', { name: 'Export CSV' }).click(),
    ]);
    const folder = scratch();
    await download.saveAs(join(folder, 'wrong.csv'));
    expect(await duckdb(folder, "SELECT sum(total), count(replaced_by) FROM 'wrong.csv'")).toEqual([[917, '2']]);
  } finally {
    await browser.close();
  }
});

test('an erased file is named, and not taken for an empty one', async () => {
  const files = jsonLines((await stack.operator('files', '--json')).stdout);
  const erased = await stack.operator('erase', files.find(({ name }) => name === 'trial.hot').dropId, '--yes');
  expect(erased.code, erased.stderr).toBe(0);
  expect((await stack.operator('reconcile', ...SIDES)).stderr).toMatch(/trial\.hot .* is erased/);
});
