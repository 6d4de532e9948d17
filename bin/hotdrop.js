#!/usr/bin/env node
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { heapFlags } from './heap.js';

// These commands start no services, so they are over before another Node would have paid for its start.
const BRIEF = [
  'parse',
  'inspect',
  'reconcile',
  'layout',
  'watch',
  'help',
  '--help',
  '-h',
  '--version',
  '-V',
  undefined,
];

/** A clone has Node 24 for its tests, and runs a stack on that too. An installed package has no Node of its own. */
const CLONES_NODE = fileURLToPath(new URL('../node_modules/.bin/node', import.meta.url));

function relaunch(node, flags = []) {
  // The channel closes when this process dies, even by SIGKILL, and the child then ends too.
  const child = spawn(node, [...flags, fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, HOTDROP_RELAUNCHED: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('error', (fault) => {
    console.error(`hotdrop: cannot start ${node}: ${fault.message}`);
    process.exit(3);
  });
  child.on('exit', (code) => process.exit(code ?? 3));
}

if (process.env.HOTDROP_RELAUNCHED && process.channel) {
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel.unref();
}

// The command carries its own AWS SDK, so what later versions need is no concern of the user's.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

const major = Number.parseInt(process.versions.node, 10);
const flags = heapFlags(process.argv.slice(2), major);

const prefersClonesNode =
  major < 24 && !BRIEF.includes(process.argv[2]) && !process.env.HOTDROP_RELAUNCHED && process.platform !== 'win32';

if (flags.length > 0) relaunch(process.execPath, [...process.execArgv, ...flags]);
else if (prefersClonesNode && existsSync(CLONES_NODE)) relaunch(CLONES_NODE, heapFlags(process.argv.slice(2), 24));
else await import('../dist/cli.js');
