import { appendFileSync, globSync, mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import type { Generated } from './generated.ts';

export interface BenchFile {
  path: string;
  bytes: number;
  events: number;
}

export interface Workspace {
  folder: string;
  /** The smaller of the two sizes at which each format is read. */
  megabytes: number;
  /** The one generator in files/ to read at both sizes, if not all. */
  only?: string;
  /** A built checkout of the first release, to measure side by side. */
  beside?: string;
  /** Writes the file of a generator in files/, over the one before. */
  generate(name: string, bytes: number): Promise<BenchFile>;
  /** A module of processes/, compiled beforehand so that stripping its types is not measured. */
  script(name: 'peer' | 'usage'): string;
}

/** The modules in files/, by the name of the file that each writes. */
export const GENERATORS = new Map(
  globSync('files/**/*.ts', { cwd: import.meta.dirname })
    .sort()
    .map((path) => [basename(path, '.ts'), path]),
);

function generatorOf(name: string): Promise<{ generate(bytes: number): Generated }> {
  const path = GENERATORS.get(name);
  if (!path) throw new Error(`Expected one of ${[...GENERATORS.keys()].join(', ')}, found ${name}`);
  return import(new URL(path, import.meta.url).href);
}

function write(path: string, pieces: Generated): BenchFile {
  writeFileSync(path, '');
  let text = '';
  for (;;) {
    const piece = pieces.next();
    if (!piece.done) text += piece.value;
    if (!piece.done && text.length < 1 << 20) continue;
    appendFileSync(path, text, 'latin1');
    text = '';
    if (piece.done) return { path, bytes: statSync(path).size, events: piece.value };
  }
}

export async function openWorkspace(megabytes: number, only?: string, beside?: string): Promise<Workspace> {
  const folder = mkdtempSync(join(tmpdir(), 'hotdrop-bench-'));
  await build({
    entryPoints: ['bench/processes/peer.ts', 'bench/processes/usage.ts'],
    outdir: folder,
    outExtension: { '.js': '.mjs' },
  });
  return {
    folder,
    megabytes,
    only,
    beside,
    generate: async (name, bytes) => write(join(folder, 'input'), (await generatorOf(name)).generate(bytes)),
    script: (name) => join(folder, `${name}.mjs`),
  };
}
