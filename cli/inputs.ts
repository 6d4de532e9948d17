import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { Places } from '../shared/formats/kit/format.ts';
import { LayoutError } from '../shared/formats/layout/load/error.ts';
import { codePageOf, unknownCodePage } from '../shared/reading/code-pages.ts';
import type { StoredLayout } from '../shared/store/layouts.ts';
import { UsageError } from './terminal.ts';

export async function requireFiles(paths: readonly string[]): Promise<void> {
  for (const path of paths.filter((name) => name !== '-')) {
    const stats = await stat(path).catch((fault) => {
      throw new UsageError(fault.code === 'ENOENT' ? `There is no file ${path}` : fault.message);
    });
    if (stats.isDirectory())
      throw new UsageError(`${path} is a folder. Name the files in it, or all of them with ${join(path, '*')}`);
  }
}

/** Settings and keys, also as Windows saves them: with a byte-order mark, or in UTF-16. */
export async function readTextFile(path: string): Promise<string> {
  if (path === '-') return text(process.stdin);
  await requireFiles([path]);
  const bytes = await readFile(path);
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes);
}

/** UN/LOCODE comes in several files, so lists of one kind are joined. */
export async function readPlaceLists(paths: readonly string[]): Promise<Places> {
  await requireFiles(paths);
  const { loadPlaces } = await import('../shared/reading/places/load.ts');
  const places: Places = {};
  for (const path of paths) {
    const lists = await loadPlaces(await readFile(path)).catch((fault) =>
      Promise.reject(new UsageError(`${path}: ${fault.message}`)),
    );
    for (const kind of ['ports', 'terminals'] as const)
      if (lists[kind]) places[kind] = { ...places[kind], ...lists[kind] };
    if (lists.airlines) places.airlines = { ...places.airlines, ...lists.airlines };
  }
  return places;
}

export async function requireCodePage({ encoding }: { encoding?: string }): Promise<void> {
  if (encoding !== undefined && !(await codePageOf(encoding))) throw new UsageError(unknownCodePage(encoding));
}

export async function readLayoutFiles(paths: readonly string[]): Promise<StoredLayout[]> {
  const layouts: StoredLayout[] = [];
  for (const path of paths) {
    const [source, { loadLayout }] = [await readTextFile(path), await import('../shared/formats/layout/load/index.ts')];
    const layout = await loadLayout(source, path).catch((fault) =>
      Promise.reject(fault instanceof LayoutError ? new UsageError(fault.message) : fault),
    );
    if (layouts.some((other) => other.layout.id === layout.id))
      throw new UsageError(`Expected each layout once, found ${layout.id} twice`);
    layouts.push({ source, layout });
  }
  return layouts;
}
