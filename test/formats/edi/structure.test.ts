import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { edifactFile, x12File } from '../../../examples/sources/edi/edi-writer.ts';
import { edifact as edifactFormat } from '../../../shared/formats/edi/edifact/index.ts';
import { x12 as x12Format } from '../../../shared/formats/edi/x12/index.ts';
import { pnl } from '../../../shared/formats/type-b/pnl/index.ts';
import { scan } from '../../../shared/reading/scan.ts';
import { bufferSource } from '../../../shared/reading/source.ts';
import { readChopped } from '../../support/conformance.ts';
import { edifact, message, set, tagsOf, x12 } from '../../support/edi.ts';
import { read } from '../../support/read.ts';

const contentOf = (text) => ({ source: bufferSource(Buffer.from(text)), start: 0, end: text.length });
const placesOf = (issues) => issues.map(({ code, location }) => [code, location.tag, location.field].join(' ').trim());

async function answerTo(format, text, options) {
  const { envelopes } = await scan(format, contentOf(text), options);
  const context = {
    quarantined: false,
    when: 'always',
    x12: 'auto',
    time: '2026-01-15T09:05:00Z',
    nextControlNumber: () => 1,
  };
  return Buffer.from(
    format.acknowledge(
      envelopes.map(({ detail }) => detail),
      context,
    )[0].content,
  ).toString();
}

const STATUS = 'B4***VA*20260114*1815**CSQU*305438~N9*BM*BL1~R4*D*UN*NLRTM~DTM*140*20260114*1815';
const GATE = "BGM+34+G1+9'NAD+CF+BGU'EQD+CN+A1'RFF+BN:K1'MEA+AAE+G+KGM:900'SEL+S1'CNT+16:1'";

describe('a break warns, and rejects a message that is validated', () => {
  test('a sound message passes', async () => {
    for (const text of [x12('315', STATUS), edifact('CODECO:D:95B:UN', GATE)])
      expect((await read(text, { validate: true })).report).toMatchObject({ status: 'completed', issues: [] });
  });

  test.each([
    ['B4***VA*20260114*1815**CSQU*305438~', '', 'missing-record N9', 'AK3*B4*2**3~'],
    ['BL1~', 'BL1~XYZ*1~', 'unknown-record XYZ', 'AK3*XYZ*4**6~'],
    ['NLRTM~', 'NLRTM~N9*BN*K1~', 'unexpected-record N9', 'AK3*N9*5**7~'],
    ['BL1~', 'BL1~Q2*A~Q2*B~', 'unexpected-record Q2', 'AK3*Q2*5**5~'],
    ['BL1~', `BL1~${'R4*T~'.repeat(20)}`, 'unexpected-record R4', 'AK3*R4*24**4~'],
    ['N9*BM', 'N9*', 'missing-field N9 N901', 'AK3*N9*3**8~AK4*1**1~'],
    ['BM*BL1', 'BM', 'missing-field N9 N902', 'AK3*N9*3**8~AK4*2**2~'],
    ['NLRTM', 'NLRTM******X', 'invalid-field R4 R409', 'AK3*R4*4**8~AK4*9**3~'],
    ['N9*BM', 'N9*B', 'invalid-field N9 N901', 'AK3*N9*3**8~AK4*1**4~'],
    ['BL1', 'B'.repeat(31), 'invalid-field N9 N902', 'AK3*N9*3**8~AK4*2**5~'],
    ['B4**', 'B4**X', 'invalid-field B4 B402', 'AK3*B4*2**8~AK4*2**6~'],
    ['140*20260114', '140*20260230', 'unreadable-date DTM DTM02', 'AK3*DTM*5**8~AK4*2**8~'],
  ])('X12: %s as %s', async (from, to, place, answer) => {
    const text = x12('315', STATUS.replace(from, to));
    const { events, status } = await read(text);
    expect([status, placesOf(events[0].data.issues)]).toEqual(['completed', [place]]);
    expect(await answerTo(x12Format, text, {})).toContain('AK9*A*1*1*1');
    expect((await read(text, { validate: true })).events).toEqual([]);
    expect(await answerTo(x12Format, text, { validate: true })).toContain(`AK2*315*0001~${answer}AK5*R*5~`);
  });

  test.each([
    ["NAD+CF+BGU'", '', 'missing-record EQD', "UCS+2+13'"],
    ["SEL+S1'", "SEL+S1'XYZ+1'", 'unknown-record XYZ', "UCS+8+15'"],
    ["SEL+S1'", "SEL+S1'LOC+9+NLRTM'", 'unexpected-record LOC', "UCS+8+15'"],
    ["SEL+S1'", "SEL+S1'".repeat(10), 'unexpected-record SEL', "UCS+16+35'"],
    ["NAD+CF+BGU'", "NAD+CF+BGU'".repeat(10), 'unexpected-record NAD', "UCS+12+36'"],
    ['RFF+BN', 'RFF+', 'missing-field RFF 1.1', "UCS+5'UCD+13+2:1'"],
    ['K1', 'K'.repeat(36), 'invalid-field RFF 1.2', "UCS+5'UCD+39+2:2'"],
    ['K1', 'K1+MORE', 'invalid-field RFF 2', "UCS+5'UCD+16+3'"],
    ['16:1', '16:ONE', 'invalid-field CNT 1.2', "UCS+8'UCD+37+2:2'"],
  ])('EDIFACT: %s as %s', async (from, to, place, answer) => {
    const text = edifact('CODECO:D:95B:UN', GATE.replace(from, to));
    const { events, status } = await read(text);
    expect([status, placesOf(events[0].data.issues)]).toEqual(['completed', [place]]);
    expect((await read(text, { validate: true })).events).toEqual([]);
    expect(await answerTo(edifactFormat, text, { validate: true })).toContain(`:UN+4'${answer}`);
  });

  test('two sets of a group with one control number', async () => {
    const text = x12File([1, 2, 7, 2].map((number) => set('315', STATUS, number)));
    expect((await read(text)).events.map(({ data }) => data.issues.length)).toEqual([0, 0, 0, 1]);
    expect(await answerTo(x12Format, text, { validate: true })).toContain('AK2*315*0002~AK5*R*23~AK9*P*4*4*3~');
  });

  const SPAIN = `BGM+745'TDT+20+ZZ3'LOC+125+LIM'DTM+189:2601150100:201'LOC+87+MAD'DTM+232:2601151900:201'NAD+FL+++BERG:ODA'
    DTM+329:570121'LOC+178+LIM'LOC+179+MAD'NAT+2+NOR'RFF+AVF:K7PQ2M'DOC+P+N77'DTM+36:300101'CNT+42:1'`;
  const RAIL = 'Q5*I*20260114*0712*PT~N7*CSQU*305438~M7*S1~R4*5*SL*876411';
  test.each([
    ['spain-apis-paxlst', edifact('PAXLST:D:02B:UN', SPAIN), '02B', '05B'],
    ['spain-apis-paxlst', edifact('PAXLST:D:02B:UN', SPAIN), '300101', '20300101'],
    ['spain-apis-paxlst', edifact('PAXLST:D:02B:UN', SPAIN), 'K7PQ2M', 'K'.repeat(36)],
    ['bnsf-322', x12('322', RAIL), 'M7*S1', 'M7*S'],
    ['bnsf-322', x12('322', RAIL), /(M7\*S1~\n)(R4.*\n)/, '$2$1'],
    ['bnsf-322', x12('322', RAIL), 'SE*6', `${'R4*6*SL*876411~'.repeat(6)}SE*12`],
  ])('%s, case %#', async (guide, sound, from, to) => {
    expect((await read(sound, { guide, validate: true })).codes).toEqual([]);
    const text = sound.replace(from, to);
    expect((await read(text, { guide })).events[0].data.issues).toMatchObject([{ severity: 'warning' }]);
    expect((await read(text, { guide, validate: true })).events).toEqual([]);
  });
});

describe('tables', () => {
  test('a release has its own segments and lengths, and one that no table covers is not judged', async () => {
    const body = GATE.replace('NAD', "DTM+137:20260114:102'NAD").replace('K1', 'K'.repeat(70));
    const found = async (release) => placesOf((await read(edifact(`CODECO:${release}:UN`, body))).report.issues);
    expect(await found('D:95B')).toEqual(['invalid-field RFF 1.2', 'unexpected-record DTM']);
    expect(await found('D:97A')).toEqual(['invalid-field RFF 1.2']);
    expect([await found('D:00B'), await found('D:21A'), await found('S:93A')]).toEqual([[], [], []]);
  });

  test('a sign, a decimal mark and a release character do not count towards a length', async () => {
    const body = GATE.replace('SEL+S1', 'SEL+123456789?+').replace('EQD', "GID+1'TMP+2+-12.5:CEL'EQD");
    expect((await read(edifact('CODECO:D:95B:UN', body))).codes).toEqual([]);
  });

  test('a kind of break is told once in a message, on the event that has it, however the message is cut', async () => {
    const box = (n) => `EQD+CN+A${n}'SEL+S${n}'${n > 1 ? `MEA+AAE+G+KGM:${n}00'` : ''}`;
    const text = edifact('CODECO:D:00B:UN', `BGM+34'NAD+CF+BGU'${[1, 2, 3, 4].map(box).join('')}`);
    const { events, records } = await read(text);
    expect(events.map(({ data }) => data.issues.length)).toEqual([0, 1, 0, 0]);
    expect(records.map(({ equipment }) => equipment.grossWeight?.value)).toEqual([undefined, '200', '300', '400']);
    const cut = (transactions) => readChopped(Buffer.from(text), [40], { bytes: 1e9, transactions });
    expect((await cut(1)).output).toBe((await cut(9)).output);
  });

  test('a group that the message does not have keeps its own segments', async () => {
    const body = GATE.replace('SEL', "GID+1+4:CT'MEA+AAE+G+KGM:7'SEL").replace("MEA+AAE+G+KGM:900'", '');
    const { records, codes } = await read(edifact('CODECO:D:95B:UN', body));
    expect([codes, records[0].equipment.grossWeight, records[0].goods[0].grossWeight.value]).toEqual([
      ['unexpected-record'],
      undefined,
      '7',
    ]);
  });

  test('the quick patterns judge as the values do', async () => {
    // A line end inside a segment is passed over, and makes every pattern fail.
    const piece = fc.constantFrom(
      '+',
      '+',
      ':',
      ':',
      '1',
      '31',
      '260229',
      '260228',
      'NL',
      'NLD',
      'XQ',
      '91',
      '201',
      '2460',
      'A'.repeat(18),
    );
    const property = fc.asyncProperty(
      fc.constantFrom('DTM+329:', 'DTM+', 'NAT+2+', 'LOC+', 'LOC+91+', 'RFF+', 'NAD+FL++++++++'),
      fc.array(piece, { maxLength: 5 }),
      async (start, pieces) => {
        const found = async (end) => {
          const text = edifact('PAXLST:D:05B:UN', "BGM+745'TDT+20'NAD+FL'ZZZ'").replace(
            "ZZZ'",
            `${start.slice(0, 4)}${end}${start.slice(4)}${pieces.join('')}'`,
          );
          return placesOf((await scan(edifactFormat, contentOf(text), {})).issues);
        };
        expect(await found('')).toEqual(await found('\n'));
      },
    );
    await fc.assert(property, { seed: 15, numRuns: 300 });
  });
});

describe('large messages', () => {
  test('a break is found amid a long run of sound segments, which are matched together', async () => {
    const person = (n) =>
      `NAD+FL+++${n % 7 ? 'BERG' : "O?'NEIL"}:ODA'DTM+329:${n === 150 ? 570229 : 570228}'NAT+2+${n === 180 ? 'XQZ' : 'NOR'}'`;
    const people = Array.from({ length: 200 }, (_, n) => person(n)).join('');
    const { events } = await read(edifact('PAXLST:D:05B:UN', `BGM+745'TDT+20'${people}`));
    expect(events.flatMap(({ data }) => data.issues.map(({ code }) => [data.index, code]))).toEqual([
      [150, 'unreadable-date'],
      [180, 'invalid-field'],
    ]);
  });

  test('blocked cells are in one event, so that a bay plan stays under 25 times its size', async () => {
    const cell = (n) => `LOC+147+${1_000_000 + n}:9711:5'`;
    const box = (n) =>
      `${cell(n)}EQD+CN+BOX${n}:6346:5+45G1:6346:5+++5'NAD+CF+BGU:LINES:306'MEA+AAE+VGM+KGM:9000'LOC+9+CNYTN'LOC+11+SGSIN'CNT+8:1'`;
    const blocked = (n) => `${cell(9000 + n)}FTX+AGW++LOST:BLOCKING:306'RFF+EQ:BOX${n}'CNT+8:0'`;
    const all = (count, each) => Array.from({ length: count }, (_, n) => each(n)).join('');
    const text = edifact(
      'BAPLIE:D:13B:UN:SMDG31',
      `BGM+658+P1'TDT+20+014E'LOC+5+CNYTN'UNS+D'${all(400, box)}${all(35, blocked)}`,
    );
    const { output } = await readChopped(Buffer.from(text), [9999], { bytes: 1e9, transactions: 150 });
    const { events, verdict } = JSON.parse(output);
    expect([events.length, verdict.issues, output.match(/BLOCKING/g).length]).toEqual([400, [], 35]);
    expect(tagsOf(events[399])).toMatch(/CNT( LOC FTX RFF CNT){35} UNT$/);
    expect(JSON.stringify(events[399].data.record)).not.toMatch(/BLOCKING|1009000/);
    expect(output.length).toBeLessThan(25 * text.length);
  });

  test.each([
    ['segments', "QTY'".repeat(300_001)],
    ['values', `QTY${'+:'.repeat(250_000)}'`.repeat(10)],
  ])('a transaction of too many %s is refused in the first pass', async (what, body) => {
    const { status, issues } = await scan(
      edifactFormat,
      contentOf(edifact('ORDERS:D:96A:UN', 'BGM').replace("BGM'", body)),
      {},
    );
    expect([status, issues[0].code, issues[0].message.endsWith(what)]).toEqual(['quarantined', 'limit-exceeded', true]);
  });
});

test.each([
  [pnl, `PNL\nZZ1/31FEB AMS\n-LIS9Y\n${'1BERG/ODA\n'.repeat(4)}ENDPNL\n`.repeat(2)],
  [
    edifactFormat,
    edifactFile([
      message(
        'CODECO:D:95B:UN',
        `XYZ'${GATE.replace('CNT+16:1', "EQD+CN+A2'SEL+S2'MEA+AAE+G+KGM:X'EQD+CN+A3'SEL+S3'MEA+WT'")}`,
        1,
      ),
      message('IFTSTA:D:00B:UN', "BGM+23'CNI+1+A'STS++1'STS++2'CNI+2+B'CNI+3+C'STS++3'CNI+4+D'", 2),
      message('CUSCAR:D:95B:UN', "BGM+85'CNI+1+M'RFF+BM:A'GID+1'RFF+BM:B'GID+1'CNI+2+N'LOC+9+NLRTM'", 3),
    ]).repeat(2),
  ],
  [
    x12Format,
    x12File([1, 2, 1].map((number) => set('322', 'N7*CSQU*1~N7*CSQU*2*HEAVY~R4*5~N7*CSQU*3', number))).replace(
      'GE*3',
      'GE*4',
    ),
  ],
])('a first pass that pauses at every part finds what one that runs through does, case %#', async (format, text) => {
  for (const validate of [false, true]) {
    const options = { validate, tolerate: ['envelope-count'], partSize: { bytes: 1, transactions: 1 } };
    let [result, pauses] = [await scan(format, contentOf(text), options, { shouldPause: () => true }), 0];
    for (; result.scanner; pauses++)
      result = await scan(format, contentOf(text), options, {
        from: JSON.parse(JSON.stringify(result)),
        shouldPause: () => true,
      });
    const comparable = ({ parts, ...rest }) => JSON.stringify([rest, parts.map(({ through, ...part }) => part)]);
    expect(JSON.parse(comparable(result))).toEqual(
      JSON.parse(comparable(await scan(format, contentOf(text), options))),
    );
    expect(pauses).toBeGreaterThan(5);
  }
});
