#!/usr/bin/env node
import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { heapFlags } from './heap.js';

// These commands start no services, so they run on whatever Node started us.
const PORTABLE = ['parse', 'inspect', 'watch', 'help', '--help', '-h', '--version', '-V', undefined];

/** The Node 24 that npm installs as an optional dependency, from the package for this platform. */
function bundledNode() {
  const platform = `${process.platform.replace('win32', 'win')}-${process.arch}`;
  const name = platform === 'darwin-arm64' ? `node-bin-${platform}` : `node-${platform}`;
  try {
    const require = createRequire(import.meta.url);
    return join(dirname(require.resolve(`${name}/package.json`)), require(`${name}/package.json`).bin.node);
  } catch {
    return undefined;
  }
}

function relaunch(node, flags = []) {
  // The channel closes when this process dies, even by SIGKILL, and the child then ends too.
  const child = spawn(node, [...flags, fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, HOTDROP_RELAUNCHED: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('error', (fault) => {
    console.error(`hotdrop: cannot start ${node}: ${fault.message}. Install Node 24.`);
    process.exit(3);
  });
  child.on('exit', (code) => process.exit(code ?? 3));
}

if (process.env.HOTDROP_RELAUNCHED && process.channel) {
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel.unref();
}

const major = Number.parseInt(process.versions.node, 10);
const flags = heapFlags(process.argv.slice(2), major);

if (flags.length > 0) {
  relaunch(process.execPath, [...process.execArgv, ...flags]);
} else if (major >= 24 || PORTABLE.includes(process.argv[2])) {
  await import('../dist/cli.js');
} else if (bundledNode() && !process.env.HOTDROP_RELAUNCHED) {
  relaunch(bundledNode());
} else {
  console.error(`hotdrop ${process.argv[2]} needs Node 24, and this is ${process.version}.`);
  console.error('Install Node 24, or install hotdrop again with its optional dependencies.');
  process.exit(3);
}
