// Writes the example files. Each module in sources/ exports `FILES`, by name. Everyone in them is invented.
import { globSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';

export async function exampleFiles(): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  const modules = globSync('sources/**/*.ts', { cwd: import.meta.dirname });
  for (const module of modules.sort((a, b) => (basename(a) < basename(b) ? -1 : 1))) {
    const { FILES = {} } = await import(new URL(module, import.meta.url).href);
    for (const [name, content] of Object.entries<string | Uint8Array>(FILES)) files.set(name, Buffer.from(content));
  }
  return files;
}

if (import.meta.main) {
  for (const [name, content] of await exampleFiles()) writeFileSync(new URL(`files/${name}`, import.meta.url), content);
}
