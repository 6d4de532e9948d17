// npm run bench -- [section...] [--megabytes N] [--only FILE] [--beside DIR]. docs/performance.md describes the method.
import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { missedTargets, verdict } from './report.ts';
import { openWorkspace, type Workspace } from './workspace.ts';

type Section = () => Promise<{ run(workspace: Workspace): Promise<void> }>;

const USUAL: Record<string, Section> = {
  peers: () => import('./sections/peers.ts'),
  formats: () => import('./sections/formats.ts'),
  release: () => import('./sections/release.ts'),
  layouts: () => import('./sections/layouts.ts'),
  reconcile: () => import('./sections/reconcile.ts'),
  diff: () => import('./sections/diff.ts'),
  start: () => import('./sections/start.ts'),
  stack: () => import('./sections/stack.ts'),
  cost: () => import('./sections/cost.ts'),
};
const SECTIONS: Record<string, Section> = {
  ...USUAL,
  // It takes many minutes to fill its stack, so it runs only when it is named.
  console: async () => ({
    async run() {
      const { status } = spawnSync(process.execPath, ['bench/console.ts'], { stdio: 'inherit' });
      verdict('the console', status === 0);
    },
  }),
};

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { megabytes: { type: 'string', default: '10' }, only: { type: 'string' }, beside: { type: 'string' } },
});
const megabytes = Number(values.megabytes);
if (positionals.some((name) => !Object.hasOwn(SECTIONS, name)) || !(megabytes > 0)) {
  console.error(
    `Usage: npm run bench -- [${Object.keys(SECTIONS).join('] [')}] [--megabytes N] [--only FILE] [--beside DIR]`,
  );
  process.exit(2);
}

execFileSync(process.execPath, ['scripts/build.ts', '--functions'], { stdio: 'inherit' });
const workspace = await openWorkspace(megabytes, values.only, values.beside);
process.on('exit', () => rmSync(workspace.folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

console.log(
  `Measured on ${cpus().length} cores of ${cpus()[0]?.model.trim()} with ${Math.round(totalmem() / 2 ** 30)} GiB,`,
  `${process.platform} ${process.arch}, Node ${process.versions.node}.\n`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(USUAL))
  await (await SECTIONS[name]?.())?.run(workspace);

console.error(missedTargets.length > 0 ? `Missed: ${missedTargets.join('; ')}` : 'Every target is met');
process.exitCode = missedTargets.length > 0 ? 1 : 0;
