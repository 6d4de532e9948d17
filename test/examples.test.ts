import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exampleFiles, weekFiles } from '../examples/generate.ts';
import { LAYOUT_SAMPLES } from '../examples/sources/layouts.ts';
import { read } from './support/read.ts';

const files = await exampleFiles();

test('the folder holds just what `npm run examples` writes', () => {
  expect(readdirSync('examples/files').sort()).toEqual([...files.keys()].sort());
  for (const [name, content] of files) expect(readFileSync(`examples/files/${name}`).equals(content), name).toBe(true);
  for (const [name, content] of Object.entries(LAYOUT_SAMPLES))
    expect(readFileSync(`examples/layouts/${name}`, 'utf8'), name).toBe(content);
  for (const [path, content] of weekFiles()) expect(readFileSync(`examples/week/${path}`, 'utf8'), path).toBe(content);
});

test.each([...files])('%s is accepted', async (_name, content) => {
  const { status, events } = await read(content);
  expect(status).toBe('completed');
  expect(events.length).toBeGreaterThan(0);
});

test.each([...files])(
  'a card number written over the blanks or words of %s is in no output',
  async (_name, content) => {
    const CARD = '5555555555554444';
    const text = content.toString('latin1');
    const places = [...text.matchAll(/(?<=[^\d])[A-Z /]{5,16}(?!\d)/g)];
    const step = Math.ceil(places.length / 40);
    expect(places.length).toBeGreaterThan(0);
    for (const { index: at, 0: words } of places.filter((_, i) => i % step === 0)) {
      const { events, report } = await read(
        Buffer.from(text.slice(0, at) + CARD + text.slice(at + words.length), 'latin1'),
        {
          lenient: true,
        },
      );
      expect(JSON.stringify([events, report]), `at byte ${at}`).not.toContain(CARD);
    }
  },
);
