import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { edifactFile, edifactMessage } from '../../../examples/sources/edi/edi-writer.ts';
import { edifact as format } from '../../../shared/formats/edi/edifact/index.ts';
import { checkFile } from '../../../shared/reading/check.ts';
import { bufferSource } from '../../../shared/reading/source.ts';
import { conformance, readChopped } from '../../support/conformance.ts';
import { edifact, kg, message, valuesOf } from '../../support/edi.ts';
import { read } from '../../support/read.ts';

const CARD = '4111111111111111';
const STATUS = 'IFTSTA:D:00B:UN';
const WHOLE = { bytes: 1e9, transactions: 1e9 };
const note = (text, envelope = {}) =>
  edifactFile([edifactMessage(STATUS, 1, ['BGM+23', `FTX+AAI+++${text}`])], envelope);
const noteOf = async (input) => valuesOf((await read(input)).events[0], 'FTX')[0][3];
const wrap = (text, width) => text.replaceAll('\n', '').replace(new RegExp(`.{${width}}`, 'g'), '$&\r\n');

const SAMPLE = `UNA:+.? '\n${edifactFile([
  message(
    'PAXLST:D:05B:UN:IATA',
    "BGM+745'TDT+20+ZZ1'LOC+125+AMS'NAD+FL+++O?'NEIL:RENÉE'DTM+329:840312'NAD+FL+++HOSHINO:REN'NAD+FM+++BERG:ODA'CNT+42:3'",
    1,
  ),
  message(STATUS, "BGM+23+S1'CNI+1+A'DTM+7:20260230:102'STS++1'STS++2'CNI+2+B'CNI+3+C'STS++3'CNI+4+D'", 2),
  message('PNRGOV:11:1:IA', `SRC'RCI+ZZ:K7PQ2M'FOP+CC:::VI:${CARD}:1228'SRC'RCI+ZZ:W3ZD8R'`, 3),
  message(
    'BAPLIE:D:95B:UN',
    "BGM++1+9'LOC+147+0010182'MEA+WT++KGM:9000'EQD+CN+CSQU3054383'EQD+CN+X2'LOC+147+0010184'EQD+CN+X3'",
    4,
  ),
  message('ORDERS:D:96A:UN', "BGM+220+7'", 5),
])}`;
conformance('EDIFACT', {
  format: 'edifact',
  text: SAMPLE,
  secrets: [CARD],
  mayEndAt: (length) => /^'?\n?$/.test(SAMPLE.slice(length)),
});

describe('release and repetition', () => {
  test.each([
    ['WHY????', 'WHY??'],
    ["DOCK???'S", "DOCK?'S"],
    ['A?:B?+C?? D', 'A:B+C? D'],
    ['NEED?LESS', 'NEEDLESS'],
    ['A??:B', ['A?', 'B']],
    ["CUT?\r\n'HERE", "CUT'HERE"],
    ['ONE\n:TWO', ['ONE', 'TWO']],
    ['2 * 3', '2 * 3'],
  ])('%j', async (text, value) => expect(await noteOf(note(text))).toEqual(value));

  test('repetition exists only in version 4', async () => {
    expect(await noteOf(`UNA:+.?*'${note('A*B', { syntax: 'IATA:1' })}`)).toBe('A*B');
    expect(await noteOf(`UNA:+.? '${note('A*B', { syntax: 'UNOC:4' })}`)).toBe('A*B');
    const text = note('A*B:C?*', { syntax: 'UNOC:4', sender: 'X*Y' });
    expect(await noteOf(text)).toEqual({ repeats: ['A', ['B', 'C*']] });
    expect((await read(text)).records[0]).toMatchObject({ remarks: ['A*B C*'], header: { sender: 'X*Y' } });
  });
});

describe('spelling', () => {
  const clean = edifact(STATUS, "BGM+23+S1'CNI+1+A'STS++1'LOC+175+NLRTM'", { sender: 'PORT_A' });
  const spelt = (from, to) => clean.replaceAll('\n', '').replace(/[:+']/g, (character) => to[from.indexOf(character)]);
  test.each(
    Object.entries({
      'a UNA with other characters': `UNA!^,\\ ~${spelt(":+'", '!^~')}`,
      'a UNA that names the line end': `UNA:+.? \n${clean.replaceAll("'", '')}`,
      'a UNA with no release character': `UNA:+.  '${clean}`,
      'level B separators': spelt(":+'", '\x1f\x1d\x1c'),
      'padded and indented lines': clean.replaceAll('\n', '    \r\n\t'),
      'a blank after a tag': clean.replace('STS+', 'STS +'),
      'empty segments': clean.replace('CNI', "''CNI"),
      'a teletype frame': `\x01QD MADAPXH\r\n.AMSKKZZ 150830\r\n\x02UNA:+.? '${clean}\x03\r\nNNNN`,
      'a last word that ends like a tag': `${clean}SEE YOU IN JUNE`,
      'a last word that ends like a header': `${clean}CARGO IS TUNA.\n`,
      'a mail around it': `Subject: status\n\nUNAUTHORIZED USE IS FORBIDDEN\n${clean}\nSent by UN staff, UNTIL NEXT TIME`,
      ...Object.fromEntries([2, 5, 8, 64].map((width) => [`wrapping at ${width}`, wrap(`UNA:+.? '${clean}`, width)])),
    }),
  )('reads %s, however it is chunked', async (_name, text) => {
    const { records, status } = await read(text);
    expect([status, records]).toEqual(['completed', (await read(clean)).records]);
    const bytes = Buffer.from(text);
    const { output } = await readChopped(bytes, [bytes.length], WHOLE);
    for (const size of [1, 3, 50]) expect((await readChopped(bytes, [size], WHOLE)).output).toBe(output);
  });

  test('a UNA holds for its own interchange', async () => {
    const odd = `UNA!^,\\ ~${spelt(":+'", '!^~')}`;
    const { records, status } = await read(odd + clean + odd);
    expect([status, records.map(({ place }) => place.code)]).toEqual(['completed', ['NLRTM', 'NLRTM', 'NLRTM']]);
  });

  test.each([`UNA:+?'${clean}`, `UNA::.? '${clean}`, spelt(":+'", '!^~')])(
    'never guesses at separators',
    async (text) => {
      expect((await read(text, { lenient: true })).codes).toEqual(['unreadable-syntax']);
    },
  );

  test('a segment may be only a tag', async () => {
    const { events, status } = await read(edifact('PNRGOV:11:1:IA', "SRC'SRC'"));
    expect([status, events.map((event) => valuesOf(event, 'SRC'))]).toEqual(['completed', [[[]], [[]]]]);
  });

  test('names its segments and elements', () => {
    expect([format.describe('NAD'), format.describe('NAD', 5)]).toEqual(['Name and address', 'City']);
  });
});

describe('character sets', () => {
  test.each([
    ['UNOC', 'latin1', 'Tromsø', []],
    ['UNOD', 'iso-8859-2', 'Łódź', []],
    ['UNOE', 'iso-8859-5', 'Мурманск', []],
    ['UNOE', 'iso-8859-5', 'ТА', []],
    ['UNOF', 'iso-8859-7', 'Πειραιάς', []],
    ['UNOK', 'iso-8859-9', 'İzmir', []],
    ['UNOY', 'utf8', '上海港', []],
    ['UNOW', 'utf8', 'Göteborg', []],
    ['UNOA', 'utf8', 'Ålesund', ['character-set']],
    ['UNOB', 'latin1', 'Ålesund', ['character-set']],
    ['UNOE', 'utf8', 'Мурманск', ['character-set']],
    ['UNOY', 'latin1', 'Málaga', ['character-set']],
  ])('%s holding %s', async (charset, encoding, text, warnings) => {
    const bytes = iconv.encode(note(text, { syntax: `${charset}:4` }), encoding);
    const { records, codes } = await read(bytes);
    expect([records[0].remarks, codes]).toEqual([[text], warnings]);
    expect((await readChopped(bytes, [1], WHOLE)).output).toContain(text);
  });
});

describe('numbers and dates', () => {
  const container = async (body) => read(edifact('CODECO:D:00B:UN', `BGM+34'NAD+CF+BGU'EQD+CN+CSQU3054383'${body}`));

  test('both decimal marks, and a sign', async () => {
    const { records } = await container("MEA+AAE+G+KGM:2010,75'MEA+AAE+T+KGM:.5'TMP+2+-021:CEL'");
    expect(records[0].equipment).toMatchObject({
      grossWeight: kg('2010.75'),
      tareWeight: kg('0.5'),
      temperature: { value: '-21', unit: 'C' },
    });
  });

  test('a weight that is no number rejects its message', async () => {
    const { report } = await container("MEA+AAE+G+KGM:1.250,75'");
    expect(report).toMatchObject({
      status: 'partial',
      issues: [{ code: 'unreadable-number', location: { tag: 'MEA', field: '3.2' } }],
    });
  });

  test.each([
    ['2601150830:201', { time: '2026-01-15T08:30:00' }],
    ['20260115083059:204', { time: '2026-01-15T08:30:59' }],
    ['202601150830?+0530:205', { time: '2026-01-15T08:30:00+05:30' }],
    ['202601150830-03:303', { time: '2026-01-15T08:30:00-03:00' }],
    ['202601150830UTC:303', { time: '2026-01-15T08:30:00Z' }],
    ['202601150830CST:303', { time: '2026-01-15T08:30:00' }],
    ['20260115-20260131:718', { time: '2026-01-15', until: '2026-01-31' }],
    ['20260115:203', { time: '2026-01-15' }],
    ['260115', { time: '2026-01-15' }],
  ])('DTM %s', async (value, dated) => {
    const { records, codes } = await container(`DTM+7:${value}'`);
    expect([records[0].dates, codes]).toEqual([[{ type: 'effective', qualifier: '7', ...dated }], []]);
  });

  test.each(['20260229:102', '202601152530:203', '202601150830:201'])(
    'DTM %s is left out with a warning',
    async (value) => {
      const { records, codes } = await container(`DTM+7:${value}'`);
      expect([records[0].dates, codes]).toEqual([undefined, ['unreadable-date']]);
    },
  );

  test('check digits of containers and ships are warnings', async () => {
    const { codes, status } = await read(
      edifact('COARRI:D:00B:UN', "BGM+98'TDT+20+1+1+++++9074728:146'NAD+CF+BGU'EQD+CN+CSQU3054384'"),
    );
    expect([status, codes]).toEqual(['completed', ['check-digit', 'check-digit']]);
  });
});

describe('envelopes', () => {
  const messages = [1, 2].map((n) => message(STATUS, "BGM+23'CNI+1+A'STS++1'STS++2'", n));
  const two = edifactFile(messages);
  const grouped = two
    .replace('UNH', "UNG+IFTSTA+A+B+260115:0830+9+UN+D:00B+GROUPWORD'UNH")
    .replace('UNZ+2', "UNE+2+9'UNZ+1");

  test.each([
    ['UNT+6+1', 'UNT+7+1', 'partial', 'record-count'],
    ['UNT+6+1', 'UNT+6+01', 'partial', 'control-reference'],
    ["UNT+6+1'", '', 'partial', 'missing-trailer'],
    ["STS++2'\nUNT+6+1", "STS++2'LT'UNT+7+1", 'partial', 'malformed-tag'],
    ['UNE+2+9', 'UNE+1+9', 'quarantined', 'envelope-count'],
    ['UNE+2+9', 'UNE+2+8', 'quarantined', 'control-reference'],
    ["UNE+2+9'", '', 'quarantined', 'missing-trailer'],
    ['UNZ+1+1', 'UNZ+2+1', 'quarantined', 'envelope-count'],
    ["UNZ+1+1'", "UNZ+1+1'UNZ+1+2'", 'quarantined', 'missing-header'],
    ["UNZ+1+1'\n", "UNZ+1+1'UNB", 'quarantined', 'missing-trailer'],
    ["UNZ+1+1'\n", "UNZ+1+1'UN", 'quarantined', 'missing-trailer'],
    ["UNZ+1+1'\n", "UNZ+1+1'UNB+UNOC:3+A", 'quarantined', 'missing-trailer'],
  ])('%s as %s', async (from, to, status, code) => {
    const text = grouped.replace(from, to);
    const strict = await read(text);
    expect([strict.status, strict.codes, strict.events.length]).toEqual([status, [code], status === 'partial' ? 2 : 0]);
    expect((await read(text, { lenient: true })).events.length).toBe(4);
  });

  test('UNZ counts groups where there are any', async () => expect((await read(grouped)).codes).toEqual([]));

  test('messages with no interchange are accepted with a warning, unless the last is cut off', async () => {
    const bare = `${messages.flat().join("'")}'`;
    const { status, events } = await read(bare);
    expect([status, events.map(({ data }) => data.issues.map(({ code }) => code))]).toEqual([
      'completed',
      Array(4).fill(['no-envelope']),
    ]);
    expect((await read(bare.replace("UNT+6+2'", ''))).status).toBe('quarantined');
  });

  test('a wrong count at the end rejects the people in every part', async () => {
    const text = edifact('PAXLST:D:05B:UN', `TDT+20+ZZ1'${"NAD+FL+++A:B'".repeat(9)}`).replace('UNT+12', 'UNT+11');
    const { output, parts } = await readChopped(Buffer.from(text), [50], { bytes: 1, transactions: 1 });
    expect([parts, JSON.parse(output).verdict.rejected, JSON.parse(output).events]).toEqual([9, 9, []]);
  });

  test('a head that every event would repeat is limited', async () => {
    const text = edifact('PAXLST:D:05B:UN', `${"FTX+AAI+++LONG TEXT'".repeat(20_000)}${"NAD+FL+++A:B'".repeat(3)}`);
    expect((await read(text)).codes).toEqual(['limit-exceeded']);
  });

  test('so is a tail that grows between the units, which every part would store', async () => {
    const { report } = await read(edifact('PAXLST:D:05B:UN', "NAD+FL'CNT'".repeat(50_000)));
    expect(report.issues[0].code).toBe('limit-exceeded');
    expect(report.rejected).toBeLessThan(10_000);
  });

  test('so is the sum of what is repeated', async () => {
    const text = edifact('PAXLST:D:05B:UN', `${"FTX+AAI+++LONG TEXT'".repeat(10_000)}${"NAD+FL'".repeat(1000)}`);
    expect((await read(text)).codes).toEqual(['limit-exceeded']);
  });

  test('a manifest with a long list of containers is cut into few parts, with the same events', async () => {
    const boxes = Array.from({ length: 4000 }, (_, i) => `EQD+CN+BOX${i}+45G1'`).join('');
    const bills = Array.from(
      { length: 2000 },
      (_, i) => `CNI+${i}+BL${i}'GID+1'FTX+AAA+++${'TOOLS '.repeat(30)}'SGP+BOX${2 * i}'`,
    ).join('');
    const bytes = Buffer.from(edifact('CUSCAR:D:95B:UN', boxes + bills));
    const { output, parts } = await readChopped(bytes, [9999], { bytes: 1, transactions: 1 });
    expect([parts, output === (await readChopped(bytes, [9999], WHOLE)).output]).toEqual([3, true]);
    expect(JSON.parse(output).events[1999].data.record.equipment).toMatchObject([{ number: 'BOX3998' }]);
  });

  test('passwords and cards are in no event, plan or receipt', async () => {
    const body = `FTX+AAI+++VISA 4111 1111:1111 1111'RFF+AIU:9999000011112222'RFF+CR:${CARD}'CNI+1+A'STS++1'STS++2'`;
    const whole = edifact(STATUS, body, { password: 'OPENSESAME:BB' }).replace(
      'UNH',
      "UNG+IFTSTA+A+B+260115:0830+9+UN+D:00B+GROUPWORD'UNH",
    );
    for (const text of [whole, whole.slice(0, whole.indexOf('STS++2') + 6) + whole]) {
      const options = {
        tolerate: ['missing-trailer', 'record-count', 'envelope-count'],
        partSize: { bytes: 1, transactions: 1 },
      };
      const { parts, envelopes } = await checkFile(bufferSource(Buffer.from(text)), 'local', undefined, options);
      const { events } = await read(text, options);
      expect(parts.length).toBeGreaterThan(1);
      expect(JSON.stringify([parts, envelopes, events])).not.toMatch(
        /OPENSESAME|GROUPWORD|4111111111111111|9999000011112222/,
      );
      expect(valuesOf(events[0], 'FTX')[0][3]).toEqual(['VISA 4111 11**', '**** 1111']);
    }
  });
});
