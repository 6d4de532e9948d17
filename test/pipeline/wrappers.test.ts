import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { salesHot } from '../support/files.ts';
import { usePipeline } from '../support/pipeline.ts';
import { read } from '../support/read.ts';
import { mailOf, mimePart, NOTE, tarOf } from '../support/wrappers.ts';

const open = usePipeline();
const EDI = readFileSync('examples/files/passengers.edi');
const outcomes = ({ files }) => files.map(({ file, status }) => `${file.name} ${status}`).sort();

test('each file of a tar or a mail is a drop of its own, and a single attachment is the drop itself', async () => {
  const pipeline = await open();
  const tar = gzipSync(
    tarOf([
      ['a.hot', salesHot(2)],
      ['b.edi', EDI],
    ]),
  );
  expect(outcomes(await pipeline.process('day.tgz', tar))).toEqual([
    'a.hot completed',
    'b.edi completed',
    'day.tgz unpacked',
  ]);
  const attached = (number) => mimePart(salesHot(1, number), 'base64', { name: `${number}.hot` });
  expect(outcomes(await pipeline.process('one.eml', mailOf([NOTE, attached(2)])))).toEqual(['2.hot completed']);
  expect(outcomes(await pipeline.process('two.eml', mailOf([attached(3), attached(4)])))).toEqual([
    '3.hot completed',
    '4.hot completed',
    'two.eml unpacked',
  ]);
});

test.each([
  ['a tar', tarOf([['a.edi', `\n${EDI}`]])],
  ['a MIME part', mimePart(EDI, 'binary')],
  ['NEL', Buffer.from(String(EDI).replaceAll('\n', '\x85'))],
])('intake gives %s the ids and records that the library does', async (_what, bytes) => {
  const { events } = await (await open()).process('file', bytes);
  const essence = ({ id, data }) => [id, data.origin, data.record];
  expect(events.map(essence)).toEqual((await read(bytes, { partner: 'acme' })).events.map(essence));
  expect(events.length).toBeGreaterThan(0);
});

test("a partner's code page is used, and stays with the published file", async () => {
  const pipeline = await open({ partners: [{ id: 'acme', encoding: 'windows-1251' }] });
  const air = readFileSync('examples/files/amadeus.air', 'utf8').replace('NAKAGAWA', 'ИВАНОВА');
  const { events, file } = await pipeline.process('a.air', iconv.encode(air, 'windows-1251'));
  expect(JSON.stringify(events)).toContain('ИВАНОВА');
  expect((await pipeline.services.drops.get(file.dropId)).publication.settings.encoding).toBe('windows-1251');
});

test('a file of two syntaxes is quarantined', async () => {
  const both = Buffer.concat([readFileSync('examples/files/rail-322.x12'), EDI]);
  const { events, file } = await (await open()).process('both', both);
  expect([events, file.status, file.issues[0].message]).toEqual([
    [],
    'quarantined',
    expect.stringMatching(/EDIFACT too/),
  ]);
});
