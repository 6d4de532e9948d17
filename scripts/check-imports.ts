// Fails when a source file imports across the folder rules of docs/architecture.md, or when files import each other in a circle.
import { globSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

interface Rule {
  /** Other folders that this one may import. */
  folders: string[];
  /** Packages that it may not. */
  banned?: RegExp;
  /** It reads no clock. */
  isPure?: boolean;
}

const AWS = /^(@aws-|aws-cdk|@middy)/;
const PURE = { banned: /^(@aws-|aws-cdk|@middy|node:(fs|os|net|http|child_process))/, isPure: true };

const PARSERS = ['shared/reading/', 'shared/tickets/', 'shared/formats/', 'events/'];
const STAGE: Rule = { folders: ['shared/store/', 'shared/aws/', ...PARSERS], banned: AWS };

const OVER_STAGES: Rule = {
  ...STAGE,
  folders: ['shared/pipeline/', 'shared/settlement/', 'shared/search/', ...STAGE.folders],
};

const RULES: Record<string, Rule> = {
  'cli/': { folders: ['console/', 'local/', 'functions/', 'shared/', 'events/'] },
  'console/': { folders: ['shared/', 'events/'] },
  'local/': { folders: ['functions/', 'shared/', 'events/'] },
  'infra/': { folders: ['functions/wiring.ts', 'events/'] },
  'functions/': { folders: ['shared/', 'events/'] },
  'shared/library/': { folders: PARSERS, banned: AWS },
  'shared/operator/': OVER_STAGES,
  'shared/erasure/': OVER_STAGES,
  'shared/pipeline/': STAGE,
  'shared/settlement/': STAGE,
  'shared/search/': STAGE,
  'shared/finance/': { ...STAGE, folders: ['shared/tables/', ...STAGE.folders] },
  'shared/tables/': { folders: ['shared/tickets/', 'shared/formats/kit/', 'events/'], banned: AWS },
  'shared/pull/': { ...STAGE, folders: [...STAGE.folders, 'shared/pipeline/', 'shared/sftp/'] },
  'shared/watch/': { folders: ['shared/sftp/', 'shared/aws/', 'shared/store/ignored.ts'], banned: AWS },
  'shared/sftp/': { folders: [], banned: AWS },
  'shared/store/': { folders: ['shared/aws/', 'shared/formats/layout/types.ts', 'events/'], banned: AWS },
  'shared/aws/': { folders: [] },
  'shared/host/': { folders: [], banned: AWS },
  'shared/tickets/': { folders: ['shared/formats/kit/', 'events/'], ...PURE },
  'shared/reading/': { folders: ['shared/formats/', 'events/'], ...PURE },
  'shared/formats/': { folders: ['events/'], ...PURE },
  'events/': { folders: [], ...PURE },
};

const specifiersOf = (source: string): string[] =>
  [...source.matchAll(/(?:\bfrom |\bimport[ (])'([^']+)'/g)].map(([, specifier = '']) => specifier);

const resolve = (file: string, specifier: string): string => posix.join(posix.dirname(file), specifier);

export function faultsOf(file: string, source: string): string[] {
  const [home, rule] = Object.entries(RULES).find(([folder]) => file.startsWith(folder)) ?? [];
  if (!home || !rule) return [`${file}: its folder has no import rule`];
  const isAllowed = (specifier: string): boolean =>
    specifier.startsWith('.')
      ? [home, ...rule.folders].some((folder) => resolve(file, specifier).startsWith(folder))
      : !rule.banned?.test(specifier);
  const faults = specifiersOf(source)
    .filter((specifier) => !isAllowed(specifier))
    .map((specifier) => `${file}: ${home} may not import ${specifier}`);
  if (rule.isPure && /Date\.now\(|new Date\(\)/.test(source)) faults.push(`${file}: reads the clock`);
  return faults;
}

/** An import of types counts too: it ties two files together for their reader as much as any other. */
export function circlesOf(sources: ReadonlyMap<string, string>): string[] {
  const circles: string[] = [];
  const finished = new Set<string>();
  function visit(file: string, path: readonly string[]): void {
    if (path.includes(file)) circles.push(`A circle: ${[...path.slice(path.indexOf(file)), file].join(' -> ')}`);
    if (path.includes(file) || finished.has(file)) return;
    for (const specifier of specifiersOf(sources.get(file) ?? ''))
      if (specifier.startsWith('.')) visit(resolve(file, specifier), [...path, file]);
    finished.add(file);
  }
  for (const file of sources.keys()) visit(file, []);
  return circles;
}

if (import.meta.main) {
  const files = globSync('{events,shared,functions,infra,local,console,cli}/**/*.{ts,tsx}');
  const sources = new Map(files.map((file) => [file.replaceAll('\\', '/'), readFileSync(file, 'utf8')]));
  const faults = [...[...sources].flatMap(([file, source]) => faultsOf(file, source)), ...circlesOf(sources)];
  console.log(faults.join('\n') || `Imports of ${files.length} files follow the folder rules.`);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
