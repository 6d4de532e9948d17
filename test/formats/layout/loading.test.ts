import { globSync, readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse as fromYaml } from 'yaml';
import { LAYOUT_SAMPLES } from '../../../examples/sources/layouts.ts';
import { LayoutError, loadLayout } from '../../../shared/library/index.ts';
import { shipped, through } from './support.ts';

const lineOf = (text, piece) => text.slice(0, text.indexOf(piece)).split('\n').length;

test.each([
  ['ssim', 'closes: carrier', 'clsoes: carrier', /no key "clsoes"\. Did you mean "closes"/],
  ['ssim', '12-13 int', '12-13 integer', /no type "integer"\. Did you mean "int"/],
  ['ssim', 'aircraft: 73-75', 'aircraft: 73-275', /within the record's 200 bytes/],
  ['ssim', 'date DDMMMYY\n', 'date DDMY\n', /Expected a pattern/],
  ['ssim', 'trailer.lastSerial', 'trailer.lastSerail', /no field "lastSerail"\. Did you mean "lastSerial"/],
  ['ssim', 'type: voyage', 'type: voyages', /Did you mean "voyage"/],
  ['ssim', 'from.code', 'from.cdoe', /no field of transport\.from named "cdoe"\. Did you mean "code"/],
  ['ssim', 'time: "{firstDay}"', 'time: "{weekdays}"', /weekdays to have the type date/],
  ['ssim', '      number: "{airline}{flight}"', '      number: {flight}', /A template needs quotes/],
  ['ssim', 'header: { tag: "1" }', 'header: { tag: "0" }', /tells header from filler/],
  ['ssim', 'leg: 12-13 int', 'variation: 12-13 int', /not valid YAML/],
  ['agency-sales', 'Void: void', 'Void: voided', /no kind "voided"\. Did you mean "void"/],
  ['agency-sales', 'amount: "{total}", ', '', /a value for total\.amount/],
  [
    'interline-cargo',
    'serial: 57-64',
    'serial: 57-64\n      secret: { at: 60-63, mask: drop }',
    /serial overlaps secret/,
  ],
  ['interline-cargo', 'sum: billingCodeTotal.net', 'sum: waybill.serial', /serial to have a type of number/],
])('in %s, %j mistyped as %j is reported with its line', async (name, right, wrong, message) => {
  const fault = await loadLayout(shipped(name).replace(right, wrong)).catch((error) => error);
  expect(fault).toBeInstanceOf(LayoutError);
  expect([fault.line, fault.message]).toEqual([lineOf(shipped(name), right), expect.stringMatching(message)]);
});

test.each([
  [
    'aliases that multiply',
    `a0: &a0 [x, x]\n${Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`).join('\n')}`,
  ],
  ['an alias of itself', shipped('ssim').replace('transport: { mode: air', 'transport: &t { from: *t, mode: air')],
  ['deep nesting', `id: ${'['.repeat(50_000)}\n`],
  ['too much text', `# ${'x'.repeat(300_000)}\n`],
])('a layout with %s is refused', async (_name, text) => {
  await expect(loadLayout(text)).rejects.toThrow(LayoutError);
});

test('the schema for editors accepts every layout here, and no mistyped key', () => {
  const isValid = new Ajv2020({ allowUnionTypes: true }).compile(
    JSON.parse(readFileSync('events/schemas/layout.json', 'utf8')),
  );
  for (const path of globSync(['examples/layouts/*.yaml', '.ci/layouts/*.yaml']))
    expect(isValid(fromYaml(readFileSync(path, 'utf8'))), path).toBe(true);
  expect(isValid(fromYaml(shipped('ssim').replace('closes', 'clsoes')))).toBe(false);
});

test('a damaged layout is refused or reads a damaged file without a crash', { timeout: 0 }, async () => {
  const WORDS = [
    '',
    '0',
    '1-',
    '9999',
    '[]',
    '{}',
    '""',
    'true',
    'all',
    'constructor',
    '__proto__',
    'packed',
    'rdw',
    'table',
    'lines',
    'drop',
    'opens',
    'closes',
    'attach',
    'each',
    'message',
    'document',
    'date',
    'decimal',
  ];
  const changes = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(...WORDS), fc.nat())), {
    minLength: 1,
    maxLength: 2,
  });
  /** Puts another word, from the list or from elsewhere in the text, in the place of one. */
  function changed(text, edits) {
    const pieces = text.replace(/^ *#.*\n/gm, '').split(/([\w.-]+)/);
    const wordAt = (n) => 1 + 2 * (n % (pieces.length >> 1));
    for (const [at, word] of edits) pieces[wordAt(at)] = typeof word === 'string' ? word : pieces[wordAt(word)];
    return pieces.join('');
  }
  let loaded = 0;
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(LAYOUT_SAMPLES)),
    changes,
    changes,
    fc.boolean(),
    async (sample, ofLayout, ofFile, lenient) => {
      const layout = await loadLayout(changed(shipped(sample.split('.')[0]), ofLayout)).catch(
        (fault) => expect(fault).toBeInstanceOf(LayoutError) && undefined,
      );
      if (!layout) return;
      loaded++;
      for (const file of [LAYOUT_SAMPLES[sample], changed(LAYOUT_SAMPLES[sample], ofFile)])
        await through(layout, file, { lenient });
    },
  );
  await fc.assert(property, { seed: 20_260_115, numRuns: Number(process.env.FUZZ_RUNS ?? 250) });
  expect(loaded).toBeGreaterThan(10);
});
