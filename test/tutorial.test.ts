import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { execute, scratch } from './support/command.ts';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Each block of commands, with the block of output that follows it, if any. */
const stepsOf = (page) =>
  [...page.matchAll(/```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?/gs)].map(([, commands, output = '']) => ({
    commands,
    output,
  }));

const comparable = (output) =>
  output
    .replace(/:\d+\/\?token=\w+/, ':CONSOLE')
    .replace(/SHA256:\S+/g, 'KEY')
    .replace(/\b[0-9a-f]{32}\b/g, 'ID')
    .replace(/\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+Z)?/g, 'TIME')
    .split(/\r?\n/);

/** Leaves the commands running, as in a terminal of their own, and gives what they have printed so far. */
function inTerminal(commands, cwd) {
  const shell = spawn('sh', ['-ec', commands], { cwd, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
  const closed = once(shell, 'close');
  let printed = '';
  shell.stdout.setEncoding('utf8').on('data', (chunk) => {
    printed += chunk;
  });
  onTestFinished(async () => {
    if (shell.exitCode === null) process.kill(-shell.pid, 'SIGINT');
    await closed;
  });
  return () => comparable(printed);
}

test('the tutorial prints what it says', async () => {
  const clone = scratch();
  for (const folder of ['bin', 'examples']) symlinkSync(resolve(folder), join(clone, folder));
  const [port, sftpPort] = await freePorts(2);
  const page = readFileSync('docs/tutorial.md', 'utf8').replace(/\b(?:4566|2222)\b/g, (written) =>
    written === '4566' ? port : sftpPort,
  );
  const [start, ...steps] = stepsOf(page);
  expect(steps.length).toBeGreaterThanOrEqual(10);
  const patiently = { timeout: 40_000, interval: 300 };
  await expect.poll(inTerminal(start.commands, clone), patiently).toEqual(comparable(start.output));

  const cwd = join(clone, 'tutorial');
  for (const { commands, output } of steps) {
    const expected = { code: commands.includes(' reconcile ') ? 1 : 0, lines: comparable(output) };
    const run = async () => {
      const { code, stdout } = await execute('sh', ['-ec', commands], { cwd, timeout: 40_000 });
      return { code, lines: comparable(stdout) };
    };
    if (commands.includes('consumer.js')) {
      const printed = inTerminal(commands, cwd);
      await expect.poll(() => printed().sort(), patiently).toEqual(expected.lines.sort());
    } else if (/hotdrop\.js (attention|find)/.test(commands)) {
      // A reader takes longer to type these than the stack takes to catch up.
      await expect.poll(run, patiently).toEqual(expected);
    } else expect(await run(), commands).toEqual(expected);
  }
});
