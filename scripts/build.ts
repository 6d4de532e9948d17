// Builds dist/: the command and the library always, the Lambda bundles with --functions, the console's pages with
// --console, and all those and the types with --package.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';
import { FUNCTION_NAMES } from '../functions/wiring.ts';
import { BUNDLING, FOR_PACKAGES, writeNotices } from './bundling.ts';

const isPackage = process.argv.includes('--package');
const common: BuildOptions = {
  bundle: true,
  metafile: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
};

rmSync(isPackage ? 'dist' : 'dist/chunks', { recursive: true, force: true });

// Split into chunks, so that `parse` loads neither the AWS SDK nor the embedded servers.
const chunked: BuildOptions = { ...common, outdir: 'dist', chunkNames: 'chunks/[name]-[hash]', splitting: true };
const entryPoints = {
  cli: 'cli/main.ts',
  sqlite: 'local/sqlite.ts',
  'demo-week': 'examples/demo-week.ts',
  'drain-thread': 'local/drain-thread.ts',
  's3-sqs-thread': 'local/s3-sqs-thread.ts',
};
const bundled = [(await build({ ...chunked, ...BUNDLING, entryPoints })).metafile];

// These carry no other package, so that a user's own bundler can take them.
await build({ ...chunked, entryPoints: { index: 'shared/library/index.ts' }, packages: 'external' });
await build({ ...common, entryPoints: ['infra/hotdrop.ts'], outfile: 'dist/cdk.js', packages: 'external' });

// Each function carries its own AWS SDK, so that it runs with the version that it was tested with.
for (const name of isPackage || process.argv.includes('--functions') ? FUNCTION_NAMES : []) {
  rmSync(`dist/functions/${name}`, { recursive: true, force: true });
  const { metafile } = await build({
    ...common,
    target: 'node24',
    entryPoints: { index: `functions/${name}.ts` },
    outdir: `dist/functions/${name}`,
    outExtension: { '.js': '.mjs' },
    splitting: true,
    ...FOR_PACKAGES,
    minifyWhitespace: true,
    minifySyntax: true,
  });
  bundled.push(metafile);
}

if (isPackage || process.argv.includes('--console')) {
  const vite = await import('vite');
  await vite.build({
    configFile: false,
    root: 'console/web',
    logLevel: 'warn',
    // The Content-Security-Policy allows nothing inline.
    build: { outDir: '../../dist/console', emptyOutDir: true, assetsDir: '', assetsInlineLimit: 0 },
  });
}

if (isPackage) {
  writeNotices(bundled);
  // Node strips no types inside node_modules.
  await build({ entryPoints: ['examples/consumer.ts'], outdir: 'examples', target: 'node20' });
  const flags = ['--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'];
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags], { stdio: 'inherit' });
}
