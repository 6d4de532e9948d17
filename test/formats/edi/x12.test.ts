import { describe, expect, test } from 'vitest';
import { x12File, x12Set } from '../../../examples/sources/edi/edi-writer.ts';
import { containerLoop, FILES } from '../../../examples/sources/edi/x12.ts';
import { x12 } from '../../../shared/formats/edi/x12/index.ts';
import { conformance, readChopped } from '../../support/conformance.ts';
import { read } from '../../support/read.ts';

const CARD = '4111111111111111';
const GATE = ['Q5*I*20260114*0712*LT**DULUTH', 'N7*CSQU*305438', 'R4*7*UN*USCHI'];
const one = (segments = GATE, envelope = {}, type = '322') => x12File([x12Set(type, 1, segments)], envelope);
const two = x12File([x12Set('322', 1, GATE), x12Set('322', 2, GATE)]);
const valuesOf = (event, tag) => event.data.fields.find((field) => field.tag === tag).values;
const wrap = (text, width) => text.replaceAll('\n', '').replace(new RegExp(`.{${width}}`, 'g'), '$&\r\n');

const SAMPLE = x12File([
  x12Set('322', 1, [
    GATE[0],
    ...containerLoop('BGUU204418', 43459, 'USTIW*TACOMA'),
    ...containerLoop('BGUU317702', 38120, 'USTIW*TACOMA'),
    'L3*81579*G',
  ]),
  x12Set('214', 2, ['B10*1*2*BGUL', `NTE**PAID BY CARD ${CARD}`, 'N1*CN*MÜLLER']),
  x12Set('322', 3, GATE),
]);
conformance('X12', {
  format: 'x12',
  text: SAMPLE,
  secrets: [CARD],
  mayEndAt: (length) => /^~?\n?$/.test(SAMPLE.slice(length)),
});

describe('322', () => {
  test('each N7 loop is a movement with the status of its set', async () => {
    const { events, records, report } = await read(FILES['rail-322.x12']);
    expect(report.issues).toEqual([]);
    expect(records.map(({ status }) => status.text)).toEqual([
      'In gate',
      'Loaded on rail',
      'Loaded on rail',
      'Out gate',
    ]);
    expect(events[2].data.fields.map(({ tag }) => tag).join(' ')).toBe(
      'ISA GS ST Q5 N7 DTM M7 W2 V1 R4 R4 R4 N1 N1 N9 N9 SE',
    );
    const { offset, length } = events[2].data.origin;
    expect(FILES['rail-322.x12'].slice(offset, offset + length)).toMatch(/^N7\*BGUU\*317702.*BGULTAC317702~$/s);
    expect(events[2].data.file.test).toBe(true);
    expect(records[2]).toMatchObject({
      time: '2026-01-14T15:40:00',
      timeZone: 'America/Los_Angeles',
      place: { role: 'activity', code: 'USTIW', scheme: 'unlocode', name: 'TACOMA', state: 'WA', country: 'US' },
      equipment: {
        grossWeight: { value: '38120', unit: 'lb' },
        tareWeight: { value: '8400', unit: 'lb' },
        full: true,
        seals: ['BG317702'],
      },
      consignment: 'BGULTAC317702',
      transport: [{ mode: 'sea', imo: '9074729', name: 'BLUE GULL', number: '014E' }],
      header: {
        sender: 'PRAIRIERAIL',
        receiver: 'BLUEGULL',
        reference: '0002',
        version: '004010',
        createdAt: '2026-01-15T08:30:00',
      },
    });
  });

  // CSQU3054383 is the example of ISO 6346.
  test.each([
    ['N7*CSQU*305438****************3', 'CSQU3054383', []],
    ['N7*CSQU*3054383****************3', 'CSQU3054383', []],
    ['N7*CSQU*305438****************4', 'CSQU3054384', ['check-digit']],
    ['N7*CSQU*5438', 'CSQU005438', []],
    ['N7*TTGX*5438', 'TTGX5438', []],
  ])('%s is %s', async (n7, number, warnings) => {
    const { events, codes, status } = await read(one([GATE[0], n7, GATE[2]]));
    expect([events[0].subject, codes, status]).toEqual([number, warnings, 'completed']);
  });

  test.each([
    ['0712*ES', '2026-01-14T07:12:00-05:00'],
    ['07123099*UT', '2026-01-14T07:12:30Z'],
    ['0712*02', '2026-01-14T07:12:00+02:00'],
    ['0712*20', '2026-01-14T07:12:00-05:00'],
    ['2400*LT', '2026-01-15T00:00:00'],
  ])('the time %s', async (time, expected) => {
    expect((await read(one([`Q5*I*20260114*${time}`, GATE[1]]))).records[0].time).toBe(expected);
  });

  test('a date that does not exist is left out with a warning, and a weight that is no number rejects', async () => {
    const date = await read(one(['Q5*I*20260230*0712', ...GATE.slice(1)]));
    expect([date.status, date.codes, date.records[0].time]).toEqual(['completed', ['unreadable-date'], undefined]);
    const weight = await read(one([GATE[0], 'N7*CSQU*305438*12,500*G', GATE[2]]), { lenient: true });
    expect(weight.report.issues).toMatchObject([
      { code: 'unreadable-number', location: { tag: 'N7', field: 'N703', segment: 5 } },
    ]);
    expect(weight.events).toEqual([]);
  });
});

describe('syntax', () => {
  const clean = one();
  test.each(
    Object.entries({
      'one line': clean.replaceAll('\n', ''),
      'line ends as terminators': clean.replaceAll('~', ''),
      'CRLF as terminator, indented, none at the end': clean.replaceAll('~\n', '\r\n  ').trimEnd(),
      'hex 15 as terminator': clean.replaceAll('~\n', '\x15'),
      'a terminator of three bytes': clean.replaceAll('~', '…'),
      'other separators': clean.replaceAll('*', '|').replace('>', '\\'),
      'an empty segment': clean.replace('N7', '~N7'),
      'a last word that ends like a header': `${clean}PAID BY VISA.`,
      'a mail around it': `From: ops\nSubject: gate moves\n\n${clean}\nRegards`,
      ...Object.fromEntries([2, 15, 35, 53, 80, 104].map((width) => [`wrapped at ${width}`, wrap(clean, width)])),
    }),
  )('reads %s, however it is chunked', async (_name, text) => {
    const { records, status } = await read(text);
    expect([status, records]).toEqual(['completed', (await read(clean)).records]);
    const [bytes, whole] = [Buffer.from(text), { bytes: 1e9, transactions: 1e9 }];
    const { output } = await readChopped(bytes, [bytes.length], whole);
    for (const size of [1, 2, 7, 106]) expect((await readChopped(bytes, [size], whole)).output).toBe(output);
  });

  test('each ISA brings its own delimiters', async () => {
    const { records, status } = await read(clean + one(GATE, { control: 2 }).replaceAll('*', '|').replaceAll('~', '!'));
    expect([status, records.map(({ place }) => place.name)]).toEqual(['completed', ['DULUTH', 'DULUTH']]);
  });

  test('ISA11 is a repetition separator only from version 00402 on', async () => {
    const segments = ['REF*A^B>C*D>E'];
    const [old, recent] = [one(segments, {}, '850').replace('*U*', '*^*'), one(segments, { version: '005010' }, '850')];
    expect(valuesOf((await read(old)).events[0], 'REF')).toEqual([
      ['A^B', 'C'],
      ['D', 'E'],
    ]);
    expect(valuesOf((await read(recent)).events[0], 'REF')).toEqual([{ repeats: ['A', ['B', 'C']] }, ['D', 'E']]);
  });

  test('a separator in a simple element stays in the record', async () => {
    expect((await read(one([...GATE, 'K1*WEIGHT > 20 T']))).records[0].remarks).toEqual(['WEIGHT > 20 T']);
  });

  test('an ISA that is not padded is a warning', async () => {
    const { events, status } = await read(clean.replace(/ +/g, ''));
    expect([status, events[0].data.issues[0].message]).toEqual([
      'completed',
      'Expected an ISA of 106 characters, found 75',
    ]);
  });

  test('a set that was saved without its envelope is a warning', async () => {
    const { codes, records } = await read(x12Set('322', 1, GATE).join('\n'));
    expect([codes, records[0].place.name]).toEqual([['no-envelope'], 'DULUTH']);
  });

  test('BIN is counted out, whatever it holds', async () => {
    const text = one(['BIN*11*A~SE*3*1~\nB', 'BDS*NOF*3*\x00~\xff'], {}, '841');
    const { events, status } = await read(Buffer.from(text, 'latin1'));
    expect([status, events[0].type]).toEqual(['completed', 'hotdrop.message.v1']);
    expect(valuesOf(events[0], 'BIN')).toEqual(['11', 'A~SE*3*1~\nB']);
    expect(valuesOf(events[0], 'BDS')).toEqual(['NOF', '3', { base64: 'AH7/' }]);
    expect((await read(one(['BIN*2*ABC'], {}, '841'))).codes).toEqual(['record-count']);
    expect((await read(one(['BIN*2x*AB'], {}, '841'))).codes).toEqual(['unreadable-number']);
  });

  test('BIN may pass the limit of other segments', async () => {
    const data = 'x'.repeat(2 ** 21);
    expect((await read(one([`BIN*${data.length}*${data}`], {}, '841'))).status).toBe('completed');
    expect((await read(one([`NTE*${data}`], {}, '841'))).codes).toEqual(['limit-exceeded']);
    expect((await read(one(['BIN*9000000*x'], {}, '841'))).codes).toEqual(['limit-exceeded']);
  });

  test('names its segments and elements', () => {
    expect([x12.describe('N7'), x12.describe('N7', 17), x12.describe('ZZZ')]).toEqual([
      'Equipment',
      'Check digit',
      undefined,
    ]);
  });
});

describe('envelopes', () => {
  test.each([
    ['SE*5*0001', 'SE*6*0001', 'partial', 'record-count'],
    ['SE*5*0001', 'SE*5*0009', 'partial', 'control-reference'],
    ['SE*5*0001~', '', 'partial', 'missing-trailer'],
    ['SE*5*0001', 'n9*BN*1~SE*6*0001', 'partial', 'malformed-tag'],
    ['GE*2*1', 'GE*3*1', 'quarantined', 'envelope-count'],
    ['GE*2*1', 'GE*2*7', 'quarantined', 'control-reference'],
    ['GE*2*1~', '', 'quarantined', 'missing-trailer'],
    ['IEA*1*', 'IEA*2*', 'quarantined', 'envelope-count'],
    ['IEA*1*000000001', 'IEA*1*000000002', 'quarantined', 'control-reference'],
    ['GE*', 'N9*BN*1~GE*', 'quarantined', 'unexpected-record'],
    ['IEA*1*000000001~', 'IEA*1*000000001~GE*1*2~', 'quarantined', 'missing-header'],
    ['IEA*1*000000001~\n', 'IEA*1*000000001~IS', 'quarantined', 'missing-trailer'],
  ])('%s as %s', async (from, to, status, code) => {
    const text = two.replace(from, to);
    const strict = await read(text);
    expect([strict.status, strict.codes, strict.events.length]).toEqual([status, [code], status === 'partial' ? 1 : 0]);
    expect((await read(text, { lenient: true })).events.length).toBe(2);
  });

  test('leading zeros make no difference in a numeric reference', async () => {
    expect((await read(two.replace('GE*2*1', 'GE*0002*0001'))).codes).toEqual([]);
  });

  test('a value that is cut off is never published, even leniently', async () => {
    const text = x12File([x12Set('322', 1, GATE), x12Set('322', 2, [GATE[0], 'N7*CSQU*305438*43459'])]);
    const { events, status } = await read(text.slice(0, text.indexOf('43459') + 3), { lenient: true });
    expect([status, events.length]).toEqual(['partial', 1]);
  });
});

describe('secrets', () => {
  const text = one([...GATE, `N9*CR*${CARD}`, 'N9*PSM*9999000011112222', 'K1*VISA 4111 1111 1111 1111 CVV 737'], {
    password: 'OPENSESAME',
  });

  test('cards are masked and passwords dropped', async () => {
    const { events, records } = await read(text);
    expect(records[0].references.map(({ value }) => value)).toEqual(['411111******1111', '999900******2222']);
    expect(records[0].remarks).toEqual(['VISA 4111 11** **** 1111 CVV ***']);
    expect(valuesOf(events[0], 'ISA').slice(0, 4)).toEqual(['00', '', '01', '']);
  });

  test('no damage to the ISA shows the password, in events, issues, plans or receipts', async () => {
    const damaged = [text.slice(0, text.indexOf('305438')) + text];
    for (let at = 0; at < 107; at++)
      for (const [cut, insert] of [
        [1, ''],
        [0, '*'],
        [0, '**'],
        [0, '~'],
      ])
        damaged.push(text.slice(0, at) + insert + text.slice(at + cut));
    for (const input of damaged) {
      const options = { tolerate: ['missing-trailer', 'record-count'] };
      const { output } = await readChopped(Buffer.from(input), [999], { bytes: 1, transactions: 1 }, options);
      expect(output).not.toContain('OPENSESAME');
    }
  });
});
