import { readdirSync, readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { ebcdicPage } from '../../shared/formats/kit/ebcdic.ts';
import { alignColumns, defineLayout } from '../../shared/formats/kit/fixed-width.ts';
import { decodeText } from '../../shared/formats/kit/text.ts';
import { read } from '../support/read.ts';

const example = (name) => readFileSync(`examples/files/${name}`, 'utf8');
const latin1 = (text) => Buffer.from(text, 'latin1');
const asBytes = (text) => Buffer.from(text).toString('latin1');
const paxlst = (name, set = 'UNOA') =>
  `UNB+${set}:3+ZZ+BORDER+260203:1015+1'UNH+1+PAXLST:D:05B:UN:IATA'BGM+745'NAD+FL+++${name}:INA'CNT+42:1'UNT+5+1'UNZ+1+1'`;
const nameIn = async (bytes, options) => (await read(bytes, options)).records[0].name;
const inPage = (text, name) => Buffer.from([...text].map((character) => ebcdicPage(name).indexOf(character)));

test.each(readdirSync('examples/files'))('%s reads the same with NEL and with no-break spaces', async (name) => {
  const text = example(name);
  const { records } = await read(text);
  const spellings = {
    'NEL in UTF-8': text.replace(/\r\n?|\n/g, '\x85'),
    'NEL in Latin-1': latin1(text.replace(/\r\n?|\n/g, '\x85')),
    'no-break spaces in UTF-8': text.replaceAll('  ', '\xa0 '),
    'no-break spaces in Latin-1': latin1(text.replaceAll('  ', '\xa0 ')),
    'EBCDIC 500': inPage(text, 'ibm500'),
  };
  for (const [spelling, bytes] of Object.entries(spellings)) {
    const encoding = spelling === 'EBCDIC 500' ? 'ibm500' : undefined;
    expect((await read(bytes, { encoding })).records, spelling).toEqual(records);
  }
});

test('the byte 85 stays data as an ellipsis, and inside a letter', async () => {
  expect(await nameIn(latin1(paxlst('A\x85B\x85C\x85D', 'UNOC')))).toBe('A…B…C…D/INA');
  expect(await nameIn(paxlst('ÅSÅKÅ', 'UNOW'))).toBe('ÅSÅKÅ/INA');
  expect(await nameIn(latin1(asBytes(paxlst('ÅSхÖ', 'UNOW')).replaceAll("'", "'\x85")))).toBe('ÅSхÖ/INA');
});

test.each([
  ['windows-1251', 'ИВАНОВА'],
  ['gbk', '王小明'],
  ['shift_jis', '能登ソラ'],
  ['cp949', '김똠방'],
  ['cp850', 'MÜLLER'],
])('text in %s is read when that is named', async (encoding, name) => {
  expect(await nameIn(iconv.encode(paxlst(name), encoding), { encoding })).toBe(`${name}/INA`);
  const air = await read(iconv.encode(example('amadeus.air').replace('NAKAGAWA', name), encoding), { encoding });
  expect([JSON.stringify(air.records).includes(name), air.codes]).toEqual([true, []]);
});

test('a file that names its own encoding is believed', async () => {
  const options = { encoding: 'windows-1251' };
  expect(await nameIn(latin1(paxlst('MÜLLER', 'UNOC')), options)).toBe('MÜLLER/INA');
  expect(await nameIn(`\ufeff${paxlst('MÜLLER')}`, options)).toBe('MÜLLER/INA');
  expect(await nameIn(iconv.encode(paxlst('MÜLLER'), 'utf-16'), options)).toBe('MÜLLER/INA');
});

test('EBCDIC is 037 unless another page is named', async () => {
  // In page 273, Ü is 5A and ß is A1. Page 037 has ! and ~ there, and 1141 has € at 9F.
  const bytes = inPage(paxlst('M!~¤'), 'ibm037');
  expect([...inPage('!~¤', 'ibm037')]).toEqual([0x5a, 0xa1, 0x9f]);
  const names = await Promise.all([undefined, 'ibm273', 'cp1141'].map((encoding) => nameIn(bytes, { encoding })));
  expect(names).toEqual(['M!~¤/INA', 'MÜß¤/INA', 'MÜß€/INA']);
  expect(await nameIn(paxlst('MÜLLER', 'UNOW'), { encoding: 'ibm273' })).toBe('MÜLLER/INA');
});

test('bytes that the code page lacks get a warning, and an unknown name an error', async () => {
  expect((await read(latin1(paxlst('A\xffB')), { encoding: 'shift_jis' })).codes).toContain('character-set');
  for (const encoding of ['klingon', 'base64', ''])
    await expect(read(paxlst('A'), { encoding })).rejects.toThrow('Expected the name of a code page');
});

test('a stray byte leaves the UTF-8 of its line alone', () => {
  expect(decodeText(`Zo\xeb ${asBytes('Müller–Łoś Иван')}`)).toBe('Zoë Müller–Łoś Иван');
  expect(decodeText('\xabGro\xdf\xbb CAF\xc9\x85')).toBe('«Groß» CAFÉ…');
});

test('columns hold whole characters, however the sender counted them', () => {
  const layout = defineLayout('test', 10, [
    { name: 'name', length: 6, kind: 'text' },
    { name: 'number', length: 4, kind: 'digits' },
  ]);
  expect(alignColumns(asBytes('ABCDE𠮷1234'), layout)).toBe('ABCDE\ufffd1234');
  expect(alignColumns(asBytes('𠮷田    1234'), layout)).toBe('𠮷田   1234');
  expect(alignColumns(asBytes('王小明1234'), layout)).toBe('王小明   1234');
});

test('a zero byte after a text is not part of it', async () => {
  const text = example('amadeus.air');
  expect((await read(text.replaceAll('\r\n', '\0\r\n'))).records).toEqual((await read(text)).records);
});
