import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** A path in dist/. The package finds itself by name, which works from the sources and from a bundle alike. */
export const builtPath = (name: string): string =>
  join(dirname(createRequire(import.meta.url).resolve('hotdrop/package.json')), 'dist', name);
