import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadCodePage } from '../formats/layout/code-pages.ts';
import type { Layout } from '../formats/layout/types.ts';

/** The path or URL of a layout's file, its YAML as text or bytes, the same as an object, or what `loadLayout` gave. */
export type LayoutInput = string | URL | Uint8Array | object;

const isLoaded = (input: LayoutInput): input is Layout =>
  typeof input === 'object' && 'version' in input && Array.isArray((input as Layout).records);

/** Checks a layout, so that it can be used for many files. A mistake throws a `LayoutError` that names its line. */
export async function loadLayout(input: LayoutInput): Promise<Layout> {
  if (isLoaded(input)) return loadCodePage(input.encoding).then(() => input);
  const { loadLayout: load } = await import('../formats/layout/load/index.ts');
  if (input instanceof Uint8Array) return load(Buffer.from(input).toString());
  if (input instanceof URL) return load(await readFile(input, 'utf8'), basename(fileURLToPath(input)));
  if (typeof input !== 'string') return load(JSON.stringify(input, null, 1));
  return /\n|^\s*\{/.test(input) ? load(input) : load(await readFile(input, 'utf8'), input);
}

export async function loadLayouts(inputs: readonly LayoutInput[] | undefined): Promise<Layout[] | undefined> {
  const layouts = inputs && (await Promise.all([inputs].flat().map(loadLayout)));
  const twice = layouts?.find(({ id }, i) => layouts.findIndex((other) => other.id === id) < i);
  if (twice) throw new RangeError(`Expected each layout once, found ${twice.id} twice`);
  return layouts;
}
