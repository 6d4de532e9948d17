import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { surface } from './surface.ts';

// v1/surface.json is what `surface()` gave at commit abdb8c0. It is never edited: additions pass, and a removal fails.
const released = JSON.parse(readFileSync('test/release/v1/surface.json', 'utf8'));
const today = surface();

test.each(Object.keys(released))('all released %s are still there', (kind) => {
  expect(released[kind].length).toBeGreaterThan(10);
  expect(released[kind].filter((entry) => !today[kind].includes(entry))).toEqual([]);
});
