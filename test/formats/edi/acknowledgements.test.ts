import { Readable } from 'node:stream';
import { Parser } from 'edifact';
import { X12Parser } from 'node-x12';
import { describe, expect, test } from 'vitest';
import { X12parser } from 'x12-parser';
import { edifactFile, x12File } from '../../../examples/sources/edi/edi-writer.ts';
import { checkFile } from '../../../shared/reading/check.ts';
import { bufferSource } from '../../../shared/reading/source.ts';
import { edifact, message, set, x12 } from '../../support/edi.ts';
import { read } from '../../support/read.ts';

async function answers(text, settings = {}, options = {}) {
  const { format, envelopes, status } = await checkFile(bufferSource(Buffer.from(text)), 'local', undefined, options);
  let next = 41;
  const context = {
    quarantined: status === 'quarantined',
    when: 'requested',
    x12: 'auto',
    time: '2026-01-15T09:05:00Z',
    nextControlNumber: () => next++,
    ...settings,
  };
  const files = format.acknowledge(
    envelopes.map(({ detail }) => detail),
    context,
  );
  return Object.fromEntries(files.map(({ suffix, content }) => [suffix, Buffer.from(content).toString('latin1')]));
}

async function readBack(text) {
  const { records, report } = await read(Buffer.from(text, 'latin1'));
  expect(report.issues).toEqual([]);
  return records[0];
}

describe('X12', () => {
  const GATE = 'Q5*I*20260114*0712~N7*CSQU*305438';
  const sets = [set('322', GATE, 1), set('322', GATE, 2), set('322', `${GATE}*HEAVY`, 3)];
  const file = (envelope = {}) =>
    x12File(sets, { acknowledge: true, password: 'OPENSESAME', control: 7, ...envelope }).replace(
      'SE*4*0002',
      'SE*5*0002',
    );
  const isa = (control) =>
    `ISA*00*          *00*          *ZZ*BLUEGULL       *ZZ*PRAIRIERAIL    *260115*0905*U*00401*0000000${control}*0*T*>~`;
  const peer = (text) => new X12Parser(true).parse(text);

  test('a TA1, and a 997 that names each rejected set', async () => {
    const files = await answers(file());
    expect(files).toEqual({
      'ta1.x12': `${isa(41)}TA1*000000007*260115*0830*A*000~IEA*0*000000041~`,
      '997.x12':
        `${isa(43)}GS*FA*BLUEGULL*PRAIRIERAIL*20260115*0905*42*X*004010~ST*997*0001~AK1*SO*7~` +
        'AK2*322*0002~AK5*R*4~AK2*322*0003~AK3*N7*3**8~AK4*3**6~AK5*R*5~AK9*P*3*3*1~SE*10*0001~GE*1*42~IEA*1*000000043~',
    });
    expect(await readBack(files['ta1.x12'])).toMatchObject({
      outcome: 'accepted',
      answers: { interchange: '000000007' },
    });
    expect(await readBack(files['997.x12'])).toMatchObject({
      outcome: 'partly-accepted',
      answers: { type: 'SO', group: '7' },
      items: [
        { reference: '0002', outcome: 'rejected', errors: [{ code: '4' }] },
        {
          reference: '0003',
          errors: [{ code: '5' }, { code: '8' }, { code: '6', location: 'N7, segment 3, element 3' }],
        },
      ],
    });
    expect(
      peer(files['997.x12'])
        .functionalGroups[0].transactions[0].segments.map(({ tag }) => tag)
        .join(' '),
    ).toBe('AK1 AK2 AK5 AK2 AK3 AK4 AK5 AK9');
    // The standard puts a TA1 outside any group, where node-x12 allows no segment. So another parser reads it.
    const segments = await Readable.from([Buffer.from(files['ta1.x12'])])
      .pipe(new X12parser())
      .toArray();
    expect(segments).toMatchObject([{ name: 'ISA' }, { name: 'TA1', 1: '000000007', 4: 'A' }, { name: 'IEA' }]);
  });

  test('a 999 for a health-care guide, or when the settings ask', async () => {
    for (const files of [await answers(file({ version: '005010X222A1' })), await answers(file(), { x12: '999' })]) {
      expect(Object.keys(files)).toEqual(['ta1.x12', '999.x12']);
      expect(files['999.x12']).toMatch(
        /\*\^\*00501\*.*ST\*999\*0001\*005010X231A1~.*IK3\*N7\*3\*\*8~IK4\*3\*\*6~IK5\*R\*5~/,
      );
      expect((await readBack(files['999.x12'])).items.length).toBe(2);
      expect(peer(files['999.x12']).functionalGroups[0].transactions.length).toBe(1);
    }
  });

  test.each(['005010', '005040', '004010X098A1'])(
    'a group of version %s gets a 997 in its own version',
    async (version) => {
      const files = await answers(file({ version }));
      expect(Object.keys(files)).toEqual(['ta1.x12', '997.x12']);
      expect(files['997.x12']).toContain(`*X*${version.slice(0, 6)}~ST*997*0001~`);
    },
  );

  test.each([
    [(text) => text.slice(0, text.indexOf('GE*')), 'R*023', 'AK9*R*3*3*0*3'],
    [(text) => text.replace('GE*3', 'GE*4'), 'R*024', 'AK9*R*4*3*0*5'],
    [(text) => text.replace('IEA*1*000000007', 'IEA*1*8'), 'R*001', 'AK9*R*3*3*0'],
    [(text) => text.replace('HEAVY', 'x'.repeat(2 ** 20)), 'R*024', 'AK9*R*2*2*0'],
  ])('a quarantined file is rejected whole', async (damage, ta1, ak9) => {
    const files = await answers(damage(file()));
    expect(files['ta1.x12']).toContain(`*${ta1}~`);
    expect(files['997.x12']).toContain(`~${ak9}~`);
  });

  test('only when asked, and never for an acknowledgement', async () => {
    expect(await answers(x12('322', GATE))).toEqual({});
    expect(Object.keys(await answers(x12('322', GATE), { when: 'always' }))).toEqual(['997.x12']);
    for (const text of Object.values(await answers(file()))) {
      expect(await answers(text.replace('*0*T*', '*1*T*'), { when: 'always' })).toEqual({});
      expect(await answers(text.slice(0, text.indexOf('IEA')), { when: 'always' })).toEqual({});
    }
  });

  test("the delimiters keep clear of the sender's text", async () => {
    const text = x12('322', GATE, { acknowledge: true })
      .replaceAll('*', '|')
      .replaceAll('~', '')
      .replaceAll('PRAIRIERAIL', 'A*B~ST*997~');
    const answer = (await answers(text))['997.x12'];
    expect((await readBack(answer)).header.receiver).toBe('A*B~ST*997~');
    expect(peer(answer).functionalGroups[0].header.valueOf(3)).toBe('A*B~ST*997~');
  });
});

describe('CONTRL', () => {
  const TYPE = 'CODECO:D:95B:UN';
  const messages = [
    message(TYPE, "EQD+CN+A1'", 1),
    message(TYPE, "EQD+CN+A2'", "B?+2?'??"),
    message(TYPE, "EQD+CN+A3'MEA+WT++KGM:HEAVY'", 3),
  ];
  const file = (envelope = {}) =>
    edifactFile(messages, { acknowledge: true, password: 'OPENSESAME', control: 7, ...envelope }).replace(
      'UNT+3+B',
      'UNT+4+B',
    );

  function peer(text) {
    const segments = [];
    const parser = Object.assign(new Parser(), {
      onopensegment: (tag) => segments.push([tag]),
      onelement: () => segments.at(-1).push([]),
      oncomponent: (value) => segments.at(-1).at(-1).push(value),
      onclosesegment() {},
    });
    parser.write(text);
    parser.end();
    return segments;
  }

  test('names each rejected message, with its text released', async () => {
    const text = (await answers(file()))['contrl.edi'];
    expect(text).toBe(
      "UNA:+.? 'UNB+UNOC:3+BORDER:ZZZ+ZEPHYRAIR:ZZZ+260115:0905+41+++++" +
        "+1'UNH+1+CONTRL:D:3:UN'UCI+7+ZEPHYRAIR:ZZZ+BORDER:ZZZ+7'UCM+B?+2?'??+CODECO:D:95B:UN+4+29+UNT'" +
        "UCM+3+CODECO:D:95B:UN+4'UCS+3'UCD+37+4:2'UNT+7+1'UNZ+1+41'",
    );
    expect(await readBack(text)).toMatchObject({
      outcome: 'partly-accepted',
      answers: { interchange: '7' },
      items: [
        { reference: "B+2'?", outcome: 'rejected', errors: [{ code: '29', location: 'UNT' }] },
        { reference: '3', errors: [{ code: '37', location: 'segment 3, element 4.2' }] },
      ],
    });
    expect(
      peer(text)
        .filter(([tag]) => tag === 'UCM')
        .map(([, reference]) => reference),
    ).toEqual([["B+2'?"], ['3']]);
  });

  test('answers groups, in the version and the letters of the sender', async () => {
    const text = file({ syntax: 'UNOW:4', sender: 'TROMSØ?*' })
      .replace('UNH', "UNG+CODECO+A+B+20260115:0830+9+UN+D:95B+GROUPWORD'UNH")
      .replace('UNZ+3', "UNE+3+9'UNZ+1");
    const answer = (await answers(text))['contrl.edi'];
    expect(answer).toMatch(
      /^UNA:\+\.\?\*'UNB\+UNOC:4\+BORDER:ZZZ\+TROMSØ\?\*:ZZZ\+20260115:0905.*CONTRL:4:1:UN.*UCF\+9\+A\+B\+7'UCM/,
    );
    expect((await readBack(answer)).header.receiver).toBe('TROMSØ*');
    expect(answer).not.toMatch(/OPENSESAME|GROUPWORD/);
  });

  test('a broken rule is an error of its segment', async () => {
    const text = edifact('IFTSTA:D:00B:UN', "BGM+23+1'CNI+1'STS++900'RFF+IMP:1'LOC+172+DEHAM'", { acknowledge: true });
    expect((await answers(text, {}, { guide: 'dakosy-iftsta' }))['contrl.edi']).toContain("+4'UCS+4+13'");
  });

  test('a cut-off interchange is rejected whole', async () => {
    const answer = (await answers(file().replace("UNZ+3+7'", '')))['contrl.edi'];
    expect(await readBack(answer)).toMatchObject({ outcome: 'rejected', errors: [{ code: '13', location: 'UNZ' }] });
  });

  test('only when asked, and never for a CONTRL', async () => {
    expect(await answers(edifact(TYPE, "EQD+CN+A1'"))).toEqual({});
    const answer = (await answers(edifact(TYPE, "EQD+CN+A1'"), { when: 'always' }))['contrl.edi'];
    expect((await readBack(answer)).outcome).toBe('accepted');
    expect(await answers(answer, { when: 'always' })).toEqual({});
  });
});
