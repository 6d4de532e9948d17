// Writes the example files. Each module in sources/ exports `FILES`, by name. Everyone in them is invented.
import { globSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { LAYOUT_SAMPLES } from './sources/layouts.ts';
import { exampleWeek } from './sources/week.ts';

export async function exampleFiles(): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  const modules = globSync('sources/**/*.ts', { cwd: import.meta.dirname });
  for (const module of modules.sort((a, b) => (basename(a) < basename(b) ? -1 : 1))) {
    const { FILES = {} } = await import(new URL(module, import.meta.url).href);
    for (const [name, content] of Object.entries<string | Uint8Array>(FILES)) files.set(name, Buffer.from(content));
  }
  return files;
}

const WEEK = ['2026-01-12', '2026-01-13', '2026-01-14', '2026-01-15', '2026-01-16', '2026-01-17'];

/** By their path in week/. */
export const weekFiles = (): Map<string, string> =>
  new Map(exampleWeek(WEEK).map(({ source, name, content }) => [`${source}/${name}`, content]));

if (import.meta.main) {
  for (const [path, content] of weekFiles()) {
    mkdirSync(new URL(`week/${dirname(path)}`, import.meta.url), { recursive: true });
    writeFileSync(new URL(`week/${path}`, import.meta.url), content);
  }
  for (const [name, content] of Object.entries(LAYOUT_SAMPLES))
    writeFileSync(new URL(`layouts/${name}`, import.meta.url), content);
  for (const [name, content] of await exampleFiles()) writeFileSync(new URL(`files/${name}`, import.meta.url), content);
}
