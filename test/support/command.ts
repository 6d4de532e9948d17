import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { embeddedClients } from '../../shared/aws/clients.ts';
import { openQueues } from '../../shared/aws/queues.ts';

export const BIN = resolve('bin/hotdrop.js');

export const scratch = () => mkdtempSync(join(process.env.HOTDROP_TEST_DIR, 'case-'));

export function scratchFile(name, content) {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

export const jsonLines = (lines) =>
  String(lines)
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** An environment in which the AWS SDK reaches nothing but `endpoint`. */
export const dummyAws = (endpoint) => ({
  AWS_REGION: 'us-east-1',
  AWS_ACCESS_KEY_ID: 'dummy',
  AWS_SECRET_ACCESS_KEY: 'dummy',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: '/dev/null',
  AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
  AWS_ENDPOINT_URL: endpoint,
});

export async function execute(command, args, { input = '', ...options } = {}) {
  const child = spawn(command, args, options);
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code, stdout, stderr };
}

/** Runs the built command as a user would. `node` holds options for Node itself. */
export const hotdrop = (args, { node = [], ...options } = {}) =>
  execute(process.execPath, [...node, BIN, ...args], options);

/** Starts `hotdrop serve` on free ports, and resolves with its JSON line when it is ready. */
export async function serve(data, args = []) {
  const child = spawn(process.execPath, [
    BIN,
    'serve',
    '--data',
    data,
    '--port',
    '0',
    '--sftp-port',
    '0',
    '--json',
    ...args,
  ]);
  const stderr = text(child.stderr);
  const exited = once(child, 'exit');
  const [line] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    exited.then(async () => Promise.reject(new Error(await stderr))),
  ]);
  const ready = JSON.parse(line);
  const clients = embeddedClients(ready);
  const queues = openQueues(clients.sqs);
  return {
    ...ready,
    clients,
    operator: (...words) => hotdrop([...words, '--data', data]),
    /** Receives from a queue until `isEnough` says so. */
    async receive(name, isEnough) {
      const events = [];
      while (!isEnough(events)) {
        const messages = await queues.receive(ready.queues[name], { waitSeconds: 1 });
        events.push(...messages.map(({ Body }) => JSON.parse(Body)));
        await queues.remove(ready.queues[name], messages);
      }
      return events;
    },
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}
