// The command carries the packages that would burden an install: those that ask for a newer Node, or run an install script.
// They are development dependencies, and whatever `dependencies` lists stays outside the bundle.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { BuildOptions, Metafile, Plugin } from 'esbuild';
import manifest from '../package.json' with { type: 'json' };

/** ssh2 tries its native parts, and does without them. */
const OPTIONAL = ['cpu-features', '*/sshcrypto.node'];

/** What every bundle of other packages needs. Those in CommonJS ask for `require`, and for where they lie. */
export const FOR_PACKAGES: BuildOptions = {
  external: OPTIONAL,
  mainFields: ['module', 'main'],
  define: { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' },
  banner: {
    js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
  },
};

/**
 * The command keeps a copy of two installed packages: the AWS SDK, whose new versions are dropping Node 20, and `yaml`,
 * whose seventy files take longer to load than a layout takes to read.
 */
const INSTALLED = Object.keys(manifest.dependencies).filter((name) => !name.startsWith('@aws-sdk/') && name !== 'yaml');

const NATIVE = ['classic-level', '@photostructure/sqlite'];

/** These look for their prebuilt binaries beside themselves, and are sent to the copies in dist/native/. */
const nativeBinaries: Plugin = {
  name: 'native-binaries',
  setup(build) {
    build.onResolve({ filter: /^node-gyp-build$/ }, ({ importer }) => {
      const path = NATIVE.find((name) => importer.replaceAll('\\', '/').includes(`/node_modules/${name}/`));
      return path ? { path, namespace: 'native' } : undefined;
    });
    build.onLoad({ filter: /./, namespace: 'native' }, ({ path }) => {
      const copy = `dist/native/${path}/prebuilds`;
      if (!existsSync(copy)) cpSync(`node_modules/${path}/prebuilds`, copy, { recursive: true });
      return {
        resolveDir: resolve('.'),
        contents: `const { builtPath } = require('./shared/host/built.ts');
          module.exports = () => require('node-gyp-build')(builtPath('native/${path}'));`,
      };
    });
  },
};

/**
 * dynalite requires its actions by computed names, which esbuild follows only when they have their ending. It also calls
 * `url.parse`, which Node warns about unless the caller lies in node_modules.
 */
const dynalite: Plugin = {
  name: 'dynalite',
  setup(build) {
    build.onLoad({ filter: /dynalite[\\/]index\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8')
        .replaceAll("/' + action)", "/' + action + '.js')")
        .replace('url.parse(req.url, true).query', "require('node:querystring').parse(req.url.split('?')[1])"),
    }));
  },
};

export const BUNDLING: BuildOptions = {
  ...FOR_PACKAGES,
  external: [...INSTALLED, ...OPTIONAL],
  alias: { 'node:sqlite': './local/sqlite.ts' },
  plugins: [nativeBinaries, dynalite],
};

/** The licences of bundled packages ask that their text goes with every copy. */
export function writeNotices(builds: readonly (Metafile | undefined)[]): void {
  const inputs = builds.flatMap((metafile) => Object.keys(metafile?.inputs ?? {}));
  const ofConsole = ['preact', 'chart.js', '@kurkle/color'].map((name) => `node_modules/${name}`);
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const notices = [...new Set([...folders, ...ofConsole])].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const texts = readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && /^(?:licen[cs]e|notice)/i.test(entry.name))
      .map((entry) => readFileSync(join(folder, entry.name), 'utf8').trim());
    return [`${name} ${version}${license ? ` (${license})` : ''}`, ...texts].join('\n\n');
  });
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`);
}
