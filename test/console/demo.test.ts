import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { BROWSER, launchBrowser } from '../support/browser.ts';
import { scratch, serve } from '../support/command.ts';

/** With this set to a folder, each step leaves a picture there, in light and in dark. */
const PICTURES = process.env.HOTDROP_SCREENSHOTS;

/** What sticks out of the window, or is cut off by a box that scrolls sideways. A record's excerpt is meant to scroll. */
function offScreen() {
  const width = document.documentElement.clientWidth;
  return [...document.querySelectorAll('body *')]
    .filter((element) => !element.closest('.excerpt, .unseen, .skip') && element.checkVisibility())
    .filter((element) => {
      const { left, right } = element.getBoundingClientRect();
      return (
        left < -1 || right > width + 1 || (element.matches('.scroll') && element.scrollWidth > element.clientWidth + 1)
      );
    })
    .map((element) => `${element.tagName} ${element.textContent.slice(0, 40)}`);
}

describe.skipIf(!BROWSER)("the demo's work list is emptied by keyboard alone", () => {
  const filled = scratch();
  let browser;
  beforeAll(async () => {
    [browser] = await Promise.all([
      launchBrowser(),
      serve(filled, ['--demo', '--console-port', '0']).then((stack) => stack.stop()),
    ]);
  });
  afterAll(() => browser?.close());

  test.each([1400, 390])('at %i px', { timeout: 240_000 }, async (width) => {
    const data = scratch();
    cpSync(filled, data, { recursive: true });
    const stack = await serve(data, ['--console-port', '0']);
    onTestFinished(() => stack.stop());
    const page = await browser.newPage({ viewport: { width, height: 900 } });
    const faults = [];
    page.on('pageerror', (fault) => faults.push(fault.message));

    const [list, heading, dialog] = [
      page.getByRole('region', { name: 'Needs attention' }),
      page.locator('.page-head'),
      page.getByRole('dialog'),
    ];
    const rows = list.getByRole('listitem');
    const button = (within, name) => within.getByRole('button', { name, exact: true });
    async function press(target, key = 'Enter') {
      const element = await target.first().elementHandle();
      await element.waitForElementState('enabled');
      // The navigation comes first on the page, so it is reached backwards.
      const direction = () =>
        element.evaluate((it) =>
          it === document.activeElement
            ? undefined
            : it.compareDocumentPosition(document.activeElement) & Node.DOCUMENT_POSITION_FOLLOWING
              ? 'Shift+Tab'
              : 'Tab',
        );
      for (let [tabs, step] = [0, await direction()]; step; step = await direction()) {
        expect(++tabs, `${target} is within reach`).toBeLessThan(100);
        await page.keyboard.press(step);
      }
      await page.keyboard.press(key);
    }
    async function look(name) {
      await page.locator('.skeleton').first().waitFor({ state: 'detached' });
      expect(await page.evaluate(offScreen), name).toEqual([]);
      for (const colorScheme of PICTURES ? ['dark', 'light'] : []) {
        await page.emulateMedia({ colorScheme });
        await page.waitForTimeout(300);
        await page.screenshot({
          path: join(PICTURES, `${name}-${width}-${colorScheme}.png`),
          fullPage: !(await dialog.count()),
        });
      }
    }
    async function go(name) {
      await press(page.getByRole('navigation', { name: 'Sections' }).getByRole('link', { name }));
      await page.getByRole('heading', { level: 1, name }).waitFor();
    }
    async function release(row, name, promise) {
      await press(rows.filter({ hasText: row }).getByRole('link'));
      await page.getByRole('region', { name: 'If you release it' }).getByRole('table').waitFor();
      await look(name);
      await press(button(heading, 'Release'));
      await dialog.getByText(promise).waitFor();
      await look(`${name}-release`);
      await press(button(dialog, 'Release'));
      await button(heading, 'Replay').waitFor();
      await page
        .getByRole('region', { name: 'Receipts' })
        .getByText(/Status: +completed/)
        .waitFor();
    }

    await page.goto(stack.console);
    await rows.first().waitFor();
    await look('overview');
    const tile = Number(
      await page.locator('.figures > div', { hasText: 'Need attention' }).locator('dd').first().textContent(),
    );
    await go('Work list');
    const expectRows = (count) => expect.poll(() => rows.count(), { timeout: 30_000 }).toBe(count);
    await expectRows(tile);

    await release('Held', 'held', /Consumers are told to reverse \d+ transactions of COARRI/);
    const container = await page.getByRole('row', { name: 'Removed' }).getByRole('link').textContent();
    await page.keyboard.press('/');
    await page.keyboard.type(`${container}\n`);
    await page.getByText('Replaced', { exact: true }).waitFor();
    await look('search');
    await go('Work list');
    await expectRows(tile - 1);

    // The refused file had come in time, so its day's overdue item goes with it.
    await release(/Quarantined.*\.x12/, 'quarantined', /A release sends \d+ transactions/);
    await go('Work list');
    await expectRows(tile - 3);
    await release('Partial', 'partial', /A release sends 1 transaction/);
    await go('Work list');
    await expectRows(tile - 4);

    await press(button(rows.filter({ hasText: 'passenger' }), 'Accept'));
    await press(button(dialog, 'Accept'));
    await expectRows(tile - 5);
    await press(list.getByLabel('Select all'), 'Space');
    await look('list');
    await press(button(list, 'Dismiss selected'));
    await dialog.waitFor();
    await page.keyboard.type('Agreed with the partners');
    await look('dismiss');
    await page.keyboard.press('Enter');
    await list.getByText('Nothing needs attention').waitFor();
    await look('empty');

    for (const name of ['Files', 'Settlement', 'Reconciliation', 'Try a file', 'Partners']) {
      await go(name);
      await look(name.toLowerCase().replaceAll(' ', '-'));
    }
    await press(page.getByRole('link', { name: 'Connection' }));
    await page.getByText('Host key').waitFor();
    await look('connection');
    await press(heading.getByRole('link', { name: 'Edit' }));
    await button(page, 'Save').waitFor();
    await look('edit');
    expect([faults, (await stack.operator('attention', '--json')).stdout]).toEqual([[], '']);
  });
});
