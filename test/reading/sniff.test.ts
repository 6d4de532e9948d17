import { crc32, deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { exampleFiles } from '../../examples/generate.ts';
import { FORMATS } from '../../shared/formats/registry.ts';
import { SIGNATURES } from '../../shared/formats/signatures.ts';
import { sniff } from '../../shared/reading/sniff.ts';
import { read } from '../support/read.ts';

const examples = [...(await exampleFiles())];
const NAMES = ['daily.hot', 'booking.MIR', 'orders.edi', 'events.x12', 'report.pdf', 'prices.csv', 'data.gz', 'FFM'];
const claimants = (bytes) =>
  FORMATS.filter((format) => format.sniff(bytes.toString('latin1', 0, 16 * 1024))).map(({ id }) => id);

test('every format has a signature, which loads its own reader', async () => {
  expect(SIGNATURES.map(({ id }) => id)).toEqual(FORMATS.map(({ id }) => id));
  for (const [i, { load }] of SIGNATURES.entries()) expect(await load()).toBe(FORMATS[i]);
});

describe.each(examples)('%s', (name, bytes) => {
  test('is claimed by exactly one format, and read the same under any name', async () => {
    const own = await read(bytes, { name });
    expect(claimants(bytes)).toEqual([own.report.file.format]);
    for (const misleading of NAMES) {
      const { report, records } = await read(bytes, { name: misleading });
      expect([report.file.name, report.file.format, records]).toEqual([
        misleading,
        own.report.file.format,
        own.records,
      ]);
    }
  });
});

function numbers(method, width, ...values) {
  const bytes = Buffer.alloc(values.length * width);
  for (const [i, value] of values.entries()) bytes[method](value, i * width, width);
  return bytes;
}

function png() {
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([numbers('writeUIntBE', 4, data.length), body, numbers('writeUIntBE', 4, crc32(body))]);
  };
  const onePixel = Buffer.concat([numbers('writeUIntBE', 4, 1, 1), Buffer.from([8, 0, 0, 0, 0])]);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', onePixel),
    chunk('IDAT', deflateSync(Buffer.from([0, 128]))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

/** A zip file of stored members, as a workbook is. */
function workbook() {
  const [short, long] = [2, 4].map(
    (width) =>
      (...values) =>
        numbers('writeUIntLE', width, ...values),
  );
  const members = {
    '[Content_Types].xml': '<Types/>',
    'xl/workbook.xml': '<workbook/>',
    'xl/worksheets/sheet1.xml': '<worksheet/>',
  };
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [name, text] of Object.entries(members)) {
    const facts = [short(20, 0, 0, 0, 33), long(crc32(text), text.length, text.length), short(name.length, 0)];
    directory = Buffer.concat([
      directory,
      long(0x02014b50),
      short(20),
      ...facts,
      short(0, 0, 0),
      long(0, body.length),
      Buffer.from(name),
    ]);
    body = Buffer.concat([body, long(0x04034b50), ...facts, Buffer.from(name + text)]);
  }
  return Buffer.concat([
    body,
    directory,
    long(0x06054b50),
    short(0, 0, 3, 3),
    long(directory.length, body.length),
    short(0),
  ]);
}

const PROSE = `Dear colleagues,

ISA members, UNB students, and, of course, the DAKOSY desk, asked about the PNL, the ADL, and the CAM messages.
As agreed, we send the HOT, the MIR, and, on Fridays, the FFM/8 manifest, by SFTP.
`;

test.each([
  [
    'a PDF document',
    '%PDF-1.4\n1 0 obj\n<< /Length 30 >>\nstream\nFFM/8\n1/ZZ412/15JAN/AMS\nLAST\nendstream\nendobj\ntrailer\n<< >>\n%%EOF\n',
  ],
  ['an image', png()],
  ['a spreadsheet or office document', workbook()],
  ['a spreadsheet or office document', Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.alloc(504)])],
  ['an XML file', '<?xml version="1.0"?>\n<Manifest>\n<Flight>ZZ412</Flight>\n</Manifest>\n'],
  ['an XML file', '<!-- export -->\n<Parts/>\n'],
  ['a JSON file', '{"flight": "ZZ412"}'],
  ['a table of separated values', 'part;price;note\n4410-27;184,50;"new; boxed"\n'],
  ['an email', 'From: desk@example.com\nSubject: PNL\n\nPNL\nZZ351/16JAN AMS PART1\nENDPNL\n'],
  ['a teletype message of another type', 'QU JFKKLZZ\n.AMSKLZZ 152240\nMVT\nZZ412/15.PHZZA.AMS\nAD2215/2231\n'],
  ['plain text', PROSE],
  ['plain text', 'PNL\nProfit and loss for the year\n'],
  ['plain text', 'CAM\nA rotating part that lifts a valve\n'],
  ['plain text', 'DAKOTA was the name of an aircraft.\n'],
])('%s is claimed by none, and named in the refusal', async (words, content) => {
  expect(claimants(Buffer.from(content))).toEqual([]);
  const { reports } = await read(content, { name: 'daily.hot' });
  expect(reports).toMatchObject([
    {
      status: 'quarantined',
      issues: [{ code: 'unknown-format', message: `Expected a supported format, found what looks like ${words}` }],
    },
  ]);
});

test.each(['<?xml version="1.0"?>\n<edi>\n', '<!DOCTYPE html><pre>\n', '%PDF-1.7\n'])(
  'a message quoted after %j is claimed by none',
  async (wrapper) => {
    for (const [name, content] of await exampleFiles())
      expect(sniff(Buffer.concat([Buffer.from(wrapper), content])).format, name).toBeUndefined();
  },
);
