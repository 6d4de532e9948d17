import { createHash } from 'node:crypto';

/** Keys derive from their input, so that a step that runs twice writes the same thing twice. */
export const digest = (...parts: (string | number | undefined)[]): string =>
  createHash('sha256').update(parts.join('\n')).digest('hex').slice(0, 32);
