import { existsSync, globSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readRoutes } from '../cli/settings.ts';
import { PartnerSettings } from '../events/partner.ts';
import { generateSshKey } from '../local/sftp/host-keys.ts';
import { referenceFiles } from '../scripts/reference.ts';
import { BIN, execute, hotdrop, jsonLines, scratch, scratchFile, serve } from './support/command.ts';

const PAGES = globSync(['*.md', 'docs/**/*.md']);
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
  const lines = PAGES.filter((page) => page !== 'docs/tutorial.md')
    .flatMap((page) => blocks(page, 'sh'))
    .flatMap((code) => code.split('\n'));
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
  ['docs/library.md', /^iata-hot\ncompleted .*9992400000101 \{ amount: '495.50'/s],
  ['docs/reconciliation.md', /^1829\.50 1428\.00\n9992400300080 only-left\n$/],
  ['docs/deployment.md', /^\[ 'sales' \]/],
])('the program in %s runs', async (page, output) => {
  const { stdout, stderr } = await execute(process.execPath, ['--input-type=module'], { input: blocks(page, 'js')[0] });
  expect(stdout, stderr).toMatch(output);
});

test("the README's lines and event are those of the example", async () => {
  const file = 'examples/files/daily.hot';
  for (const line of blocks('README.md', 'text')[0].trimEnd().split('\n')) expect(text(file)).toContain(line);
  const [event] = jsonLines((await hotdrop(['parse', file])).stdout);
  expect(event).toMatchObject(JSON.parse(blocks('README.md', 'json')[0]));
});

test('the settings in the docs are accepted', async () => {
  expect(PartnerSettings.parse(JSON.parse(blocks('docs/settlement.md', 'json')[0])).settlement.cutOff).toBe('03:00');
  expect(await readRoutes(scratchFile('routes.json', blocks('docs/deployment.md', 'json')[0]))).toEqual([
    { queue: 'sales.fifo', types: ['hotdrop.document.v1'], partners: ['acme'] },
  ]);
});

test.each([
  [[{ types: ['hotdrop.document.v1'] }], 'Expected a name or a queue'],
  [[{ name: 'files' }], 'are taken'],
  [[{ queue: 'sales', fifo: true }], 'Leave fifo out'],
  [[{ name: 'sales', fifo: true }, { queue: 'sales.fifo' }], 'Expected each queue once'],
  [[{ name: 'sales', type: [] }], 'No such setting. Expected one of name, fifo, queue, types'],
])('the routes %j are refused', (routes, message) =>
  expect(readRoutes(scratchFile('routes.json', JSON.stringify(routes)))).rejects.toThrow(message),
);
