import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { generateSshKey } from '../../local/sftp/host-keys.ts';
import { BROWSER, launchBrowser } from '../support/browser.ts';
import { hotdrop, jsonLines, scratch, scratchFile, serve } from '../support/command.ts';
import { connectSftp } from '../support/sftp.ts';

const [LAYOUT, SAMPLE] = ['examples/layouts/agency-sales.yaml', 'examples/layouts/agency-sales.csv'];

test('a draft reads its sample, and try shows the work as the manual says', async () => {
  const [draft, trial] = await Promise.all([
    hotdrop(['layout', 'draft', SAMPLE]),
    hotdrop(['layout', 'try', LAYOUT, SAMPLE, '--records', '1']),
  ]);
  const { stdout, stderr } = await hotdrop([
    'parse',
    '--lenient',
    '--layout',
    scratchFile('draft.yaml', draft.stdout),
    SAMPLE,
  ]);
  // The draft adds up the refund as a sale, so the totals row does not fit.
  expect(stderr).toMatch(/control-total.*1103\.00.*1826\.00/);
  expect(jsonLines(stdout)[0].data.record.values).toMatchObject({
    issueDate: '2026-01-12',
    ticket: '9992400300010',
    total: '171.50',
  });
  const page = readFileSync('docs/layouts.md', 'utf8');
  for (const output of [draft.stdout, trial.stdout]) expect(page).toContain(output);
});

test('a mistake in a layout is wrong usage, and run takes a layout through the pipeline', async () => {
  const wrong = scratchFile('wrong.yaml', 'id: a\nframing: tabel\n');
  const out = join(scratch(), 'out');
  const [refused] = await Promise.all([
    hotdrop(['inspect', '--layout', wrong, SAMPLE]),
    hotdrop(['run', '--layout', LAYOUT, SAMPLE, '--out', out]),
  ]);
  expect([refused.code, refused.stderr]).toEqual([
    2,
    expect.stringMatching(/wrong\.yaml, line 2: .*Did you mean "table"/),
  ]);
  expect(jsonLines(readFileSync(join(out, 'events.ndjson')))).toHaveLength(4);
});

test('a layout that is added to a running stack takes a file from SFTP to the queue', async () => {
  const key = generateSshKey();
  const stack = await serve(scratch(), [
    '--console-port',
    '0',
    '--partner',
    `acme=${scratchFile('key.pub', key.public)}`,
  ]);
  onTestFinished(() => stack.stop());
  await stack.operator('layout', 'add', LAYOUT);
  await stack.operator('partner', 'edit', 'acme', '--layout', 'agency-sales');
  const sftp = await connectSftp(stack.sftp.port, 'acme', { privateKey: key.private });
  await sftp.writeFile('/inbox/sales.csv', readFileSync(SAMPLE));
  sftp.client.end();
  const events = await stack.receive('transactions', ({ length }) => length === 4);
  expect(events.map(({ data }) => data.record.total.amount).sort()).toEqual(['-361.50', '171.50', '361.50', '931.50']);
  await expect
    .poll(async () => (await stack.operator('find', '9992400300030')).stdout, { timeout: 30_000 })
    .toContain('sales.csv');

  const [listed, removed] = await Promise.all([
    stack.operator('layout', 'list', '--json'),
    stack.operator('layout', 'remove', 'agency-sales'),
  ]);
  expect([jsonLines(listed.stdout), removed.code]).toMatchObject([[{ id: 'agency-sales', partners: ['acme'] }], 1]);

  if (!BROWSER) return;
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(stack.console);
  await page.getByRole('link', { name: 'Try a file' }).click();
  await page.locator('input[type=file]').setInputFiles({
    name: 'a.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from('Name,Card number\n<b>ADA</b>,4000123412341235\n'),
  });
  await page.getByRole('button', { name: 'Draft from the file' }).click();
  const reading = page.getByRole('region', { name: 'How it reads the file' });
  await reading.getByText('<b>ADA</b>').first().waitFor();
  expect(await reading.textContent()).toMatch(/400012\*{6}1235.*400012\*{6}1235/);
  await page.getByLabel('Layout', { exact: true }).fill('id: a\nframing: tabel\n');
  await page.getByRole('button', { name: 'Try the layout' }).click();
  await reading.getByText('line 2').waitFor();
});
