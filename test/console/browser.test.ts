import { readFileSync } from 'node:fs';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, launchBrowser } from '../support/browser.ts';
import { scratch, serve } from '../support/command.ts';
import { miscounted, salesHot } from '../support/files.ts';

const MARKUP = '<img src=x onerror=alert(origin)>';

if (!BROWSER)
  process.stderr.write("Skipped the console's browser tests: there is no Chromium on PATH or in HOTDROP_CHROMIUM.\n");

describe.skipIf(!BROWSER)('the console in Chromium', () => {
  let stack, browser, page, origin;
  const mishaps = [];
  const drop = (name, Body) =>
    stack.clients.s3.send(new PutObjectCommand({ Bucket: stack.dropBucket, Key: `inbox/local/${name}`, Body }));
  const see = (text, within = page) => within.getByText(text, { exact: true }).first().waitFor();
  const follow = (name) => page.getByRole('link', { name, exact: true }).first().click();
  const card = (name) => page.getByRole('region', { name });
  const heading = () => page.locator('.page-head');

  beforeAll(async () => {
    [stack, browser] = await Promise.all([serve(scratch(), ['--console-port', '0']), launchBrowser()]);
    origin = new URL(stack.console).origin;
    page = await (await browser.newContext()).newPage();
    page.on('dialog', (dialog) => mishaps.push(dialog.message()) && dialog.dismiss());
    page.on('pageerror', (fault) => mishaps.push(fault.message));
    page.on('console', (message) => message.type() === 'error' && mishaps.push(message.text()));
    page.on('request', (request) => new URL(request.url()).origin !== origin && mishaps.push(request.url()));
    await page.goto(stack.console);
  });
  afterEach(() => expect(mishaps.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser?.close(), stack?.stop()]));

  test('a dropped file appears and completes, and its ticket is found by keyboard', async () => {
    await see('Nothing needs attention');
    await follow('Files');
    await see('No files yet');
    await drop('monday.hot', salesHot(3));
    await see('Completed', page.getByRole('row', { name: 'monday.hot' }));

    await page.keyboard.press('/');
    await page.keyboard.type('999-2400010001');
    await page.keyboard.press('Enter');
    await follow('Sale 9992400010001');
    await see('ACHTERBERG/NOOR MS', card('Normalized record'));
    await card('Source fields').getByText('Passenger name').waitFor();
  });

  test('a quarantined file shows its faulty field, and is released', async () => {
    await drop('tuesday.hot', salesHot(2, 2).replace(/^(BFT\d{10}AMS)00001/m, '$100007'));
    await follow('Overview');
    await card('Needs attention').getByRole('link', { name: 'tuesday.hot' }).click();
    await see('Quarantined', heading());
    await card('Issues').getByRole('link').click();
    expect(await page.locator('mark').textContent()).toBe('00007');
    await follow('tuesday.hot');
    await card('Receipts').getByText('Nothing was accepted').waitFor();

    await heading().getByRole('button', { name: 'Release' }).click();
    await page.getByRole('dialog').getByRole('button', { name: 'Release' }).click();
    await see('Completed', heading());
    await see('9992400020001', card('Transactions'));
    expect(await card('Timeline').textContent()).toMatch(/Quarantined.*Release by .*, tolerating .*Completed/);
  });

  test('markup in a passenger and in a file name stays text', async () => {
    const staysText = async (within) => {
      await within.getByText(MARKUP).first().waitFor();
      expect(await page.locator('img').count()).toBe(0);
    };
    await drop(`${MARKUP}.hot`, miscounted(salesHot(2, 3, MARKUP)));
    await follow('Files');
    await page.getByRole('row', { name: 'Partial' }).getByRole('link').click();
    await staysText(heading());
    await staysText(card('Transactions'));
    await follow('Work list');
    await staysText(card('Needs attention'));
    await card('Needs attention').getByRole('link').click();
    await heading().getByRole('button', { name: 'Dismiss' }).click();
    await page.getByRole('dialog').getByRole('textbox').fill(MARKUP);
    await page.keyboard.press('Enter');
    await staysText(card('Timeline'));
    await follow('record-count');
    await staysText(card('In the file'));
    await page.goto(`${origin}/search?q=9992400030001`);
    await staysText(card('History'));
    await follow('Sale 9992400030001');
    await staysText(card('Normalized record'));
    await staysText(card('Source fields'));
  });

  test('a file that is dragged in is judged and not published, and the list exports', async () => {
    await follow('Try a file');
    const dataTransfer = await page.evaluateHandle(
      (text) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], 'trial.hot'));
        return transfer;
      },
      miscounted(salesHot(3, 4)),
    );
    await page.locator('.dropzone').dispatchEvent('drop', { dataTransfer });
    await card('trial.hot')
      .getByText(/2 transactions would be published, worth 200.00\sEUR, and 1 rejected/)
      .waitFor();

    await follow('Files');
    await page.getByLabel('Status').selectOption('completed');
    await page.getByText('Clear filters').waitFor();
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Export CSV').click()]);
    expect(readFileSync(await download.path(), 'utf8').match(/\w+\.hot/g)).toEqual(['tuesday.hot', 'monday.hot']);
  });

  test('a correction shows its changes as text, is released, and is undone', async () => {
    const confirm = async (name) => {
      await heading().getByRole('button', { name }).click();
      await page.getByRole('dialog').getByRole('button', { name }).click();
    };
    await drop('wrong.hot', salesHot(1, 1, MARKUP));
    await follow('Work list');
    await follow('wrong.hot');
    await card('If you release it').locator('ins').getByText(MARKUP).first().waitFor();
    expect(await page.locator('img').count()).toBe(0);
    await confirm('Release');
    await see('Completed', heading());
    await card('Details').getByRole('link', { name: 'monday.hot' }).click();
    await see('Replaced', heading());
    await see('Replaced', card('Transactions'));
    await follow('wrong.hot');
    await confirm('Undo');
    await see('9992400010002', card('Transactions'));

    await heading().getByRole('button', { name: 'Download' }).click();
    const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Enter')]);
    expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
      'monday.hot',
      salesHot(3),
    ]);
  });

  test('a partner is added and edited, and gets a page of connection details', async () => {
    await follow('Partners');
    await follow('Add a partner');
    await page.locator('[name=id]').fill('Acme');
    await page.getByLabel('Name', { exact: true }).fill(MARKUP);
    await page.locator('[name=formats][value=x12]').check();
    await page.getByRole('button', { name: 'Add a deadline' }).click();
    await card('Deadlines').getByLabel('Format').selectOption('iata-hot');
    await page.getByRole('button', { name: 'Save' }).click();
    await page.getByRole('alert').getByText('lower-case').waitFor();
    expect(mishaps.splice(0)).toEqual([expect.stringContaining('400')]);
    await page.getByLabel('Other settings').fill('{ "ignore": ["*.ctl"], "passwordLogin": true }');
    await page.locator('[name=id]').fill('acme');
    await page.keyboard.press('Enter');
    await page.getByText('can never be met').waitFor();
    await see(stack.sftp.hostKey, card('Connection details'));
    await see(MARKUP, heading());

    await follow('Edit');
    await page.locator('[name=formats][value=iata-hot]').check();
    expect(JSON.parse(await page.getByLabel('Other settings').inputValue())).toEqual({
      ignore: ['*.ctl'],
      passwordLogin: true,
    });
    await page.getByLabel('Other settings').fill('{ "ignore": ["*.ctl"] }');
    await stack.operator('partner', 'edit', 'acme', '--tolerate', 'check-digit');
    await page.getByRole('button', { name: 'Save' }).click();
    await card('Connection details').waitFor();
    expect(await card('Connection details').textContent()).not.toContain('Password');
    expect([await page.getByText('can never be met').count(), await page.locator('img').count()]).toEqual([0, 0]);
    expect(JSON.parse((await stack.operator('partner', 'list', '--json')).stdout.split('\n')[0])).toMatchObject({
      formats: ['x12', 'iata-hot'],
      tolerate: ['check-digit'],
      ignore: ['*.ctl'],
      expected: [{ format: 'iata-hot', by: '06:00' }],
    });
  });

  test('a link holds no token: it works in another tab, and tells a stranger what to do', async () => {
    await page.goto(stack.console.replace('/?', '/partners?'));
    await card('local').waitFor();
    expect(page.url()).toBe(`${origin}/partners`);
    const [tab, stranger] = [await page.context().newPage(), await browser.newPage()];
    await Promise.all([tab.goto(page.url()), stranger.goto(page.url())]);
    await see('Next file due', tab);
    await see('This browser has not been let in', stranger);
  });
});
