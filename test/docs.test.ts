import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, globSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { expect, onTestFinished, test } from 'vitest';
import { readRoutes } from '../cli/settings.ts';
import { PartnerSettings } from '../events/partner.ts';
import { generateSshKey } from '../local/sftp/host-keys.ts';
import { referenceFiles } from '../scripts/reference.ts';
import { BIN, execute, scratch, scratchFile, serve } from './support/command.ts';
import { salesHot } from './support/files.ts';

const PAGES = ['README.md', ...globSync('docs/**/*.md')];
const text = (path) => readFileSync(path, 'utf8');
const blocks = (page, language) =>
  [...text(page).matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);

test('what `npm run reference` writes is up to date', async () => {
  for (const [path, content] of await referenceFiles()) expect(text(path) === content, path).toBe(true);
});

test('every link leads to a file and a heading that exist', () => {
  const anchorsOf = (page) =>
    text(page)
      .match(/(?<=^#+ ).*/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = PAGES.flatMap((page) =>
    [...text(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : [`${page} ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

/** A folder like a reader's own, with the examples and a partner's key. */
function readersFolder() {
  const folder = scratch();
  symlinkSync(resolve('examples'), join(folder, 'examples'));
  writeFileSync(join(folder, 'acme.pub'), generateSshKey().public);
  return folder;
}

test('the commands in the docs run', async () => {
  const cwd = readersFolder();
  const stack = await serve(join(cwd, '.hotdrop'));
  onTestFinished(() => stack.stop());
  const lines = PAGES.flatMap((page) => blocks(page, 'sh')).flatMap((code) => code.split('\n'));
  // Those that keep running, reach AWS or hold a placeholder have tests of their own.
  const commands = lines.filter(
    (line) => /^hotdrop (parse|inspect|run|partner) /.test(line) && !/--stack|\b[A-Z]{4,}\b|--places/.test(line),
  );
  expect(commands.length).toBeGreaterThanOrEqual(9);
  for (const command of commands) {
    const { code, stderr } = await execute(
      'sh',
      ['-c', `"$0" "$1" ${command.slice('hotdrop '.length)}`, process.execPath, BIN],
      { cwd },
    );
    expect(code, `${command}\n${stderr}`).toBe(0);
  }
});

test.each([
  ['docs/consuming.md', /^iata-hot\ncompleted .*9992400000101 \{ amount: '495.50'/s],
  ['docs/reconciliation.md', /^1829\.50 1428\.00\n9992400300080 only-left\n$/],
  ['docs/deployment.md', /^\[ 'sales' \]/],
])('the program in %s runs', async (page, output) => {
  const { stdout, stderr } = await execute(process.execPath, ['--input-type=module'], { input: blocks(page, 'js')[0] });
  expect(stdout, stderr).toMatch(output);
});

test('the settings in the docs are accepted', async () => {
  expect(PartnerSettings.parse(JSON.parse(blocks('docs/settlement.md', 'json')[0])).settlement.cutOff).toBe('03:00');
  expect(await readRoutes(scratchFile('routes.json', blocks('docs/commands.md', 'json')[0]))).toHaveLength(1);
});

test('the worked consumer books each transaction once, and follows the correction of one logical file', async () => {
  const [stack, books] = [await serve(scratch()), join(scratch(), 'books.db')];
  const consumer = spawn(process.execPath, ['examples/consumer.ts', stack.endpoint, books]);
  onTestFinished(() => consumer.kill() && stack.stop());
  const drop = (Body) =>
    stack.clients.s3.send(new PutObjectCommand({ Bucket: stack.dropBucket, Key: 'inbox/local/day.hot', Body }));
  const nextLine = async () => String((await once(consumer.stdout, 'data'))[0]);

  await drop(salesHot(3) + salesHot(1, 2));
  expect(await nextLine()).toBe('day.hot: all 4 transactions are booked\n');
  await stack.operator('replay', '--partner', 'local', '--from', '2026-01-01');
  await drop(salesHot(2));
  const held = async () => (await stack.operator('files', '--status', 'held', '--json')).stdout;
  await expect.poll(held, { timeout: 30_000 }).not.toBe('');
  const [line] = await Promise.all([nextLine(), stack.operator('release', JSON.parse(await held()).dropId)]);
  expect(line).toBe('day.hot: all 2 transactions are booked\n');
  const count = (table) =>
    new DatabaseSync(books, { timeout: 5000 }).prepare(`SELECT count(*) AS n FROM ${table}`).get().n;
  expect([count('transactions'), count('current')]).toEqual([6, 3]);
});
