import { globSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, test } from 'vitest';
import { omitFrom } from '../events/omit.ts';
import { parse } from '../shared/library/index.ts';

const json = (path) => JSON.parse(readFileSync(path, 'utf8'));
const ajv = new Ajv2020({ schemas: globSync('events/schemas/hotdrop.*.json').map(json) });
const errorsOf = (event) => (ajv.validate(`urn:hotdrop:schema:${event.type}`, event) ? [] : ajv.errors);
const sampleOf = (type) => json(`events/samples/${type}.json`);

describe.each(globSync('events/schemas/hotdrop.*.json').map((path) => basename(path, '.json')))('%s', (type) => {
  test('has a sample, which passes whole and as a reference', () => {
    const { data, ...envelope } = sampleOf(type);
    expect(
      [
        { ...envelope, data },
        { ...envelope, dataref: 's3://archive/large/a.json' },
      ].flatMap(errorsOf),
    ).toEqual([]);
  });

  test('allows codes, formats and fields of later releases', () => {
    const event = sampleOf(type);
    Object.assign(event.data, { later: 1, issues: [{ code: 'later', severity: 'warning', message: '' }] });
    event.data.file.format = 'later';
    expect(errorsOf(event)).toEqual([]);
  });

  test('refuses an event without data, and data of the wrong shape', () => {
    const { data, ...envelope } = sampleOf(type);
    expect(errorsOf(envelope)).not.toEqual([]);
    expect(errorsOf({ ...envelope, data: { ...data, issues: 'none' } })).not.toEqual([]);
  });
});

test('every event of the examples passes, also with parts omitted', async () => {
  for (const path of globSync('examples/files/*'))
    for await (const event of parse(path))
      expect([event, omitFrom(event, 'fields'), omitFrom(event, 'personal')].flatMap(errorsOf), path).toEqual([]);
});
