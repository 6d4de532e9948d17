import { crc32, gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { loadPlaces } from '../../shared/reading/places/load.ts';
import { edifact, x12 } from '../support/edi.ts';
import { read } from '../support/read.ts';

/** A zip file whose members are stored as they are. */
function zip(files) {
  const [locals, entries] = [[], []];
  for (const [name, text] of Object.entries(files)) {
    const [data, common, offset] = [Buffer.from(text), Buffer.alloc(26), Buffer.alloc(14)];
    common.writeUInt32LE(crc32(data), 10);
    for (const at of [14, 18]) common.writeUInt32LE(data.length, at);
    common.writeUInt16LE(name.length, 22);
    offset.writeUInt32LE(Buffer.concat(locals).length, 10);
    locals.push(Buffer.from('PK\x03\x04'), common, Buffer.from(name), data);
    entries.push(Buffer.concat([Buffer.from('PK\x01\x02\0\0'), common, offset, Buffer.from(name)]));
  }
  const end = Buffer.from('PK\x05\x06'.padEnd(22, '\0'));
  for (const at of [8, 10]) end.writeUInt16LE(entries.length, at);
  end.writeUInt32LE(Buffer.concat(entries).length, 12);
  end.writeUInt32LE(Buffer.concat(locals).length, 16);
  return Buffer.concat([...locals, ...entries, end]);
}

// The places are invented. 12°30'36" is 12.51 degrees, and 45°15'00" is 45.25.
const HEADINGS =
  'UNLOCODE,Alternative UNLOCODEs,Terminal Code,Terminal Facility Name,Latitude (DMS),Longitude (DMS),Latitude,Longitude,Valid until';
const TERMINALS = `${HEADINGS}\r\nXAGUL,XAHVN,NORD ,"NØRD ""A"" &\r\nQUAY","S 12°30'36""","W 045°15'00""",-12.51,-45.25,\r\n`;
const NORD = { name: 'NØRD "A" & QUAY', latitude: -12.51, longitude: -45.25 };
const PORTS =
  ',"XA",,".ATLANTIS",,,,,,,,\n,"XA","GUL","Gullhavn","Gullhavn","01","1-------","AI","2601",,"1230S 04515W",\n';

const cells = (row) => row.map((text, i) => `<c r="${'ACDEFG'[i]}1" t="s"><v>${text}</v></c>`).join('<c r="Z1"/>');
const STRINGS = [
  'UNLOCODE',
  'Alternative\nUNLOCODEs',
  'Terminal\nCode',
  'Terminal Facility Name',
  'Latitude\n(DMS)',
  'Longitude\n(DMS)',
]
  .concat(
    'XAGUL',
    'XAHVN',
    'NORD',
    'N&#216;RD &quot;A&quot;</t></r><r><t xml:space="preserve"> &amp; QUAY',
    'S 12°30\'36"',
    'W 045°15\'00"',
  )
  .map((text) => `<si><r><t>${text}</t></r></si>`);
const WORKBOOK = zip({
  'xl/sharedStrings.xml': `<sst>${STRINGS.join('')}</sst>`,
  'xl/worksheets/sheet1.xml': `<sheetData><row r="1"></row><row r="2">${cells([0, 1, 2, 3, 4, 5])}</row><row r="3">${cells([6, 7, 8, 9, 10, 11])}</row></sheetData>`,
});

describe('loading', () => {
  test.each(
    Object.entries({
      'UTF-8': Buffer.from(TERMINALS),
      'Windows-1252': iconv.encode(TERMINALS, 'windows-1252'),
      'Windows-1252 after a false byte-order mark': Buffer.concat([
        Buffer.from('\ufeff'),
        iconv.encode(TERMINALS, 'windows-1252'),
      ]),
      'semicolons and decimal commas': Buffer.from(`\ufeff${TERMINALS.replaceAll(',', ';').replaceAll('.', ',')}`),
      'only degrees, with the letter last': Buffer.from(
        TERMINALS.replace('-12.51,-45.25', ',').replace(/"([SW]) (.*?"")"/g, '"$2 $1"'),
      ),
      'an ended entry for the same code': Buffer.from(`${TERMINALS}XAGUL,,NORD,OLD QUAY,,,1,1,2019-01-01`),
      'a workbook': WORKBOOK,
    }),
  )('a terminal list in %s', async (_name, bytes) => {
    expect(await loadPlaces(bytes)).toEqual({ terminals: { 'XAGUL NORD': NORD, 'XAHVN NORD': NORD } });
  });

  test('UN/LOCODE as released, zipped, and as a gzipped table with headings', async () => {
    const ports = { XAGUL: { name: 'Gullhavn', latitude: -12.5, longitude: -45.25 } };
    expect(await loadPlaces(Buffer.from(PORTS))).toEqual({ ports });
    expect(
      await loadPlaces(zip({ 'CodeListPart1.csv': PORTS, 'SubdivisionCodes.csv': '"XA","001","North","Province"' })),
    ).toEqual({ ports });
    expect(await loadPlaces(gzipSync('locode\tname\nXAGUL\tGullhavn\n'))).toEqual({
      ports: { XAGUL: { name: 'Gullhavn' } },
    });
  });

  test.each(['', 'a,b\n1,2', HEADINGS])('refuses %j', async (text) => {
    await expect(loadPlaces(Buffer.from(text))).rejects.toThrow('Expected an SMDG terminal code list');
  });

  test('refuses a damaged workbook', () =>
    expect(loadPlaces(WORKBOOK.subarray(0, 200))).rejects.toThrow('cannot be unpacked'));
});

describe('looking up', async () => {
  const places = { ...(await loadPlaces(Buffer.from(TERMINALS))), ...(await loadPlaces(Buffer.from(PORTS))) };
  const GULLHAVN = { name: 'Gullhavn', latitude: -12.5 };

  test.each([
    ['XAGUL:139:6+NORD:TER:306', { name: 'Gullhavn', terminalName: NORD.name, latitude: -12.51 }, []],
    ['XAHVN+NORD', { terminalName: NORD.name, longitude: -45.25 }, []],
    ['XAGUL:::GULL HARBOUR', { name: 'GULL HARBOUR', latitude: -12.5 }, []],
    ['XAGUL+BK9:72:ZZZ', GULLHAVN, []],
    ['XAGUL+SYD:TER:306', GULLHAVN, ['unknown-place']],
    ['XAZZZ+NORD:TER:306', { code: 'XAZZZ', terminal: 'NORD' }, ['unknown-place']],
    ['DEPOT::87', { code: 'DEPOT' }, []],
  ])('LOC %s', async (location, place, warnings) => {
    const text = edifact('CODECO:D:95B:UN', `BGM+34+G1+9'NAD+CF+BGU'EQD+CN+A1'LOC+165+${location}'CNT+16:1'`);
    const { records, codes, status } = await read(text, { places });
    expect([records[0].place, codes, status]).toMatchObject([place, warnings, 'completed']);
    expect((await read(text)).codes).toEqual([]);
  });

  test('R4', async () => {
    const text = x12('322', 'Q5*I*20260114*0712*PT~N7*A*1~R4*5*UN*XAGUL~R4*6*UN*XAZZZ~R4*7*SL*876411');
    const { records, codes } = await read(text, { places });
    expect([records[0].place, codes]).toMatchObject([GULLHAVN, ['unknown-place']]);
  });
});
