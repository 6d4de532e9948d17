// A value belongs to the group that it stands in, and to nothing else.
import { describe, expect, test } from 'vitest';
import { edifact, kg, tagsOf, x12 } from '../../support/edi.ts';
import { read } from '../../support/read.ts';

async function recordsOf(text, codes = []) {
  const result = await read(text, { map: 'all' });
  expect(result.codes).toEqual(codes);
  return result.records;
}
const recordOf = async (text, codes = []) => (await recordsOf(text, codes))[0];
const cm = (value) => ({ value, unit: 'cm' });

describe('manifests', () => {
  const manifest = (body) => edifact('CUSCAR:D:03B:UN', `BGM+85+M1+9'EQD+CN+A1'EQD+CN+A2'CNI+1+MASTER7'${body}`);
  const bill = (qualifier, n) =>
    `RFF+${qualifier}:H${n}'LOC+9+PORT${n}'TDT+20'RFF+VON:V${n}'NAD+CN+++BUYER${n}'RFF+VA:T${n}'GID+1+${n}:CT'MEA+AAE+G+KGM:${n}0'SGP+A${n}'`;

  test.each(['BM', 'AAA', 'HB', 'HWB'])('each RFF+%s group under one CNI is a consignment', async (qualifier) => {
    const records = await recordsOf(manifest(`CNT+7:30:KGM'${bill(qualifier, 1)}${bill(qualifier, 2)}`));
    expect(records).toMatchObject(
      [1, 2].map((n) => ({
        number: `H${n}`,
        masterNumber: 'MASTER7',
        origin: { code: `PORT${n}` },
        pieces: n,
        grossWeight: kg(`${n}0`),
        parties: [{ name: `BUYER${n}` }],
        equipment: [{ number: `A${n}` }],
      })),
    );
  });

  test('further references of one bill start no other, and a CNI of one bill keeps its number', async () => {
    const { records } = await read(manifest(`RFF+BN:K1'${bill('BM', 1)}RFF+ABT:D1'`));
    expect(records).toMatchObject([{ number: 'MASTER7', pieces: 1 }]);
    const several = await read(manifest(`RFF+MB:M9'LOC+11+NLRTM'${bill('BH', 1)}RFF+BN:K2'${bill('BH', 2)}`));
    expect(several.records.map(({ number, destination }) => number + destination.code)).toEqual(['H1NLRTM', 'H2NLRTM']);
  });

  test('a warning about one bill is on that bill alone', async () => {
    const { events } = await read(manifest(bill('BM', 1) + bill('BM', 2).replace('BUYER2', 'BUYER2+++++XQ')));
    expect(events.map(({ data }) => data.issues.map(({ code }) => code))).toEqual([[], ['invalid-field']]);
    expect(events[1].data.record.parties[0].address).toBeUndefined();
  });

  const PLACED = "SGP+A1'MEA+AAE+G+KGM:300'SGP+A2'MEA+AAE+G+KGM:450.5'";
  test.each([
    [`${PLACED}GID+1+2'`, '750.5', undefined, []],
    [`GID+1+2'${PLACED}`, '750.5', '750.5', []],
    [`GID+1+2'MEA+AAE+G+KGM:760'${PLACED}`, '760', '760', []],
    [`GID+1+2'${PLACED}SGP+A3'`, undefined, undefined, []],
    [`GID+1+2'${PLACED}DGS+IMD'MEA+AAE+G+KGM:5'SGP+A1'MEA+AAE+G+KGM:5'`, '750.5', '750.5', []],
    [`CNT+7:900:KGM'GID+1+2'${PLACED}`, '900', '750.5', ['control-total']],
    ["GID+1+2'MEA+WT+G+MTQ:3'", undefined, undefined, ['invalid-field']],
  ])('IFCSUM weights: %s', async (body, whole, item, codes) => {
    const record = await recordOf(edifact('IFCSUM:D:99B:UN', `BGM+785'CNI+1+C1'${body}`), codes);
    expect([record.grossWeight?.value, record.goods[0].grossWeight?.value]).toEqual([whole, item]);
  });

  test('a 309 warns of a bill whose items do not add up', async () => {
    const body = 'M10*BGUL~P4*3002*20260120~LX*1~M11*BL1**12*PKG~VID*CN**A1~N10*5*TOOLS~N10*6*PARTS';
    expect((await recordOf(x12('309', body), ['control-total'])).pieces).toBe(12);
  });

  test('a 358 lists a deleted bill apart, and is a voyage even if none is left', async () => {
    const trip = (bills) => recordOf(x12('358', `M10*7ZZZ*J****7ZZZT4~P4*0440*20260120~VID*TL**TR9~M7*S77~${bills}`));
    expect(await trip('MBL*7ZZZ*C1*3~MBL*7ZZZ*C2*2')).toMatchObject({
      consignments: ['C2'],
      removedConsignments: ['C1'],
      equipment: [{ seals: ['S77'] }],
    });
    const empty = await trip('MBL*7ZZZ*C1*3');
    expect([empty.number, empty.consignments]).toEqual(['7ZZZT4', undefined]);
  });
});

describe('answers of customs', () => {
  const answer = (body, codes = []) => recordOf(edifact('CUSRES:D:99B:UN', `BGM+962+OWN1+11'${body}`), codes);

  test('each document of a CUSRES has its own status, time and remarks', async () => {
    const record = await answer(
      "DOC+705+B1'FTX+AAI+++FREE'DTM+58:202601140900:203'GIS+4'DOC+1'RFF+HWB:B2'FTX+AAI+++X-RAY'GIS+7'",
    );
    expect(record.items).toMatchObject([
      { reference: 'B1', outcome: 'accepted', time: '2026-01-14T09:00:00', remarks: ['FREE'] },
      { reference: 'B2', outcome: 'held', status: { text: 'Goods detained' }, remarks: ['X-RAY'] },
    ]);
    expect([record.outcome, record.status, record.remarks]).toEqual(['partly-accepted', undefined, undefined]);
  });

  test.each([
    ["DOC+1+A'GIS+4'DOC+1+B'GIS+4'", 'accepted', '4'],
    ["DOC+1+A'GIS+4'DOC+1+B'", 'information', undefined],
    ["GIS+1'DOC+1+A'GIS+7'", 'held', '7'],
    ["GIS+4'DOC+1+A'DOC+1+B'GIS+7'", 'partly-accepted', undefined],
    ["TAX+1'GIS+4'", 'information', undefined],
    ["FTX+AHN+++CONSOLIDATED STATUS:HELD'", 'held', 'HELD'],
    ["FTX+AHN+++CONSOLIDATED STATUS:CONDCLEAR'", 'conditionally-accepted', 'CONDCLEAR'],
  ])('the whole of %s is %s', async (body, outcome, code) => {
    const record = await answer(body);
    expect([record.outcome, record.status?.code]).toEqual([outcome, code]);
  });

  test("Australia's advice is no error, and the sender's reference is the one answered", async () => {
    const group = (marker, code) => `ERP+1'ERC+${marker}:80:95'ERC+${code}:6:95'FTX+AAO+++TEXT ${code}'`;
    const warned = await answer(`RFF+ABO:MINE7::002'${group('ADVICE', 'MS5202')}${group('WARN', 'CG0100')}CNT+55:0'`);
    expect(warned).toMatchObject({
      outcome: 'accepted',
      answers: { reference: 'MINE7' },
      notices: [{ code: 'CG0100' }],
    });
    expect(warned.errors).toBeUndefined();
    const refused = await answer(`${group('ADVICE', 'MS5201')}${group('ERROR', 'CG0001')}CNT+55:1'`);
    expect(refused).toMatchObject({
      outcome: 'rejected',
      answers: { reference: 'OWN1' },
      errors: [{ code: 'CG0001', text: 'TEXT CG0001' }],
    });
  });

  test("a reference that a sender puts among a bill's remarks stays that bill's", async () => {
    const body = 'M10*BGUL~P4*3002*20260120~X4*B1****20260114**1H~N9*BN*K1~K1*EXAM~X4*B2****20260115**1C';
    const record = await recordOf(x12('350', body), ['unexpected-record']);
    expect([record.items[0], record.remarks]).toMatchObject([
      { references: [{ value: 'K1' }], remarks: ['EXAM'] },
      undefined,
    ]);
  });

  test('each bill of a 350 has its own status', async () => {
    const record = await recordOf(
      x12(
        '350',
        'M10*BGUL~P4*3002*20260120~K1*OF THE TRIP~X4*B1****20260114*0700*1H~K1*EXAM~N7*AB*1~X4*B2****20260115*0800*1C',
      ),
    );
    expect(record.items).toEqual([
      { reference: 'B1', status: { code: '1H' }, time: '2026-01-14T07:00:00', equipment: ['AB1'], remarks: ['EXAM'] },
      { reference: 'B2', status: { code: '1C' }, time: '2026-01-15T08:00:00' },
    ]);
    expect([record.status, record.remarks, record.dates]).toEqual([undefined, ['OF THE TRIP'], undefined]);
  });
});

describe('315 and 322', () => {
  const status = (code, rest) => recordOf(x12('315', `B4***${code}*20260114*1815**CSQU*305438***NLRTM*UN~${rest}`));
  const gate = (n7, rest = '') => recordOf(x12('322', `Q5*I*20260114*0712~${n7}~R4*5*UN*USTIW~${rest}`));

  test('the last free day is no time of an event', async () => {
    const record = await status('NF', 'R4*D*UN*NLRTM');
    expect([record.time, record.dates]).toEqual([undefined, [{ type: 'last-free-day', time: '2026-01-14T18:15:00' }]]);
  });

  test("the place is the one with the event's time, or else only its code", async () => {
    const ports = (time) =>
      `R4*D*UN*NLRTM*DELTA*NL~DTM*140*20260110*0400~R4*E*UN*NLRTM*DEPOT*NL~DTM*140*20260114*${time}`;
    expect((await status('D', ports('1815'))).place).toMatchObject({ role: 'delivery', name: 'DEPOT' });
    expect((await status('D', ports('0900'))).place).toEqual({
      role: 'activity',
      code: 'NLRTM',
      scheme: 'unlocode',
      country: 'NL',
    });
  });

  test("an N9 gives the check digit of the same container, its seals and the carrier's code", async () => {
    const references = 'N9*EQ*CSQU 305438-3~N9*SN*S5~N9*SCA*BGUL';
    for (const record of [await status('VA', `${references}~R4*D`), await gate('N7*CSQU*305438', references)])
      expect(record).toMatchObject({
        equipment: { number: 'CSQU3054383', seals: ['S5'] },
        transport: [{ carrier: 'BGUL' }],
      });
    expect((await gate('N7*CSQU*305439', references)).equipment.number).toBe('CSQU305439');
  });

  test('a tare is no gross weight', async () => {
    const { equipment } = await gate('N7*CSQU*305438*3900*T*************K');
    expect([equipment.tareWeight, equipment.grossWeight]).toEqual([kg('3900'), undefined]);
  });

  test("a container's L3 is in its own event alone", async () => {
    const { events } = await read(x12('322', 'Q5*I~N7*AB*1~R4*5~L3*100*G~N7*AB*2~R4*5'));
    expect(events.map(tagsOf)).toEqual(['ISA GS ST Q5 N7 R4 L3 SE', 'ISA GS ST Q5 N7 R4 SE']);
  });
});

describe('containers', () => {
  test('BAPLIE 1.5', async () => {
    const record = await recordOf(
      edifact(
        'BAPLIE:1:911:UN:SMDG15',
        `BGM++1+9'TDT+20+014E++9074729:146::BLUE GULL:PA++:172:20:GULL LINE'LOC+5+NLRTM'LOC+61+DEHAM'DTM+136:2601151800:201'
        DTM+132:2601161200:201'LOC+147+0010182'MEA+WT++KGM:9000'LOC+6+USTIW'LOC+12+DEHAM'EQD+CN+A1'`,
      ),
    );
    expect(record.transport).toMatchObject([
      {
        imo: '9074729',
        name: 'BLUE GULL',
        flag: 'PA',
        carrierName: 'GULL LINE',
        departure: '2026-01-15T18:00:00',
        arrival: '2026-01-16T12:00:00',
      },
    ]);
    expect(record.places.map(({ role, dates }) => dates ?? role)).toEqual([
      'departure',
      'next-call',
      'loading',
      'discharge',
    ]);
  });

  test('BAPLIE 3.1: the shipping name, over-gauge, and weights that are not the box', async () => {
    const record = await recordOf(
      edifact(
        'BAPLIE:D:13B:UN:SMDG31',
        `BGM+658'TDT+20'UNS+D'LOC+147+0010182'EQD+CN+A1+++6'DIM+5+CMT:20'DIM+8+CMT::15'DIM+13+CMT:::80'EQA+RG+G1'NAD+CF+OTHER'
        DGS+IMD+3+1263'ATT+26+TNM+:::XYLENE'ATT+26+PSN+:::PAINT'MEA+AAE+G+KGM:40'CNT+8:1'`,
      ),
    );
    expect(record.equipment).toEqual({
      number: 'A1',
      kind: 'container',
      status: 'transshipment',
      stowage: '0010182',
      overGauge: { front: cm('20'), left: cm('15'), height: cm('80') },
    });
    expect(record.dangerousGoods).toEqual([{ unNumber: '1263', class: '3', name: 'PAINT' }]);
  });

  test('CODECO 95B: the temperature of the goods, damage, and no empty item', async () => {
    const records = await recordsOf(
      edifact(
        'CODECO:D:95B:UN',
        "BGM+34'NAD+CF+BGU'GID+1'TMP+2+-18:CEL'SGP+A2'GID+2'EQD+CN+A1+++2'DAM+1+DT+:::LEFT DOOR'DAM+1+:::HOLE'EQD+CN+A2+++3'CNT+16:2'",
      ),
    );
    expect(records.map(({ equipment, goods }) => [equipment.status, equipment.temperature?.value, goods])).toEqual([
      ['export', undefined, undefined],
      ['import', '-18', undefined],
    ]);
    expect(records[0].equipment.damages).toEqual([
      { kind: { code: 'DT' }, area: { code: '', text: 'LEFT DOOR' } },
      { kind: { code: '', text: 'HOLE' } },
    ]);
  });

  test('in a long list of goods, each container has only its own, and the first event has them all', async () => {
    const each = (make) => Array.from({ length: 12 }, (_, n) => make(n)).join('');
    const body = `BGM+126'NAD+CF+BGU'${each((n) => `GID+${n}'FTX+AAI+++NOTE${n}'NAD+CN+C${n}'SGP+A${n}'`)}${each((n) => `EQD+CN+A${n}'`)}`;
    const { events, records } = await read(edifact('COPARN:D:00B:UN', body), { map: 'all' });
    expect(records[5]).toMatchObject({ remarks: ['NOTE5'], parties: [{ id: 'BGU' }, { id: 'C5' }] });
    expect([0, 5].map((n) => tagsOf(events[n]).match(/GID/g).length)).toEqual([12, 1]);
  });

  test('a status has its own time and place, and not those of its container', async () => {
    const record = await recordOf(
      edifact('IFTSTA:D:03B:UN', "BGM+23'CNI+1+A'STS++1'EQD+CN+A1'LOC+9+USTIW'DTM+7:20260101:102'"),
    );
    expect([record.time, record.place]).toEqual([undefined, undefined]);
  });
});

describe('types that are mapped on request', () => {
  const SHIPMENT = `BGM+340+SI42+9+AP'RFF+BM:BL9'TDT+20+1'LOC+9+USTIW'LOC+11+SGSIN'TDT+30+2'LOC+9+SGSIN'LOC+11+INMAA'NAD+CZ+++ORCHARD'
    LOC+7+DEPOT'GID+1+8:CT'MEA+AAE+WT+KGM:64'EQD+CN++22G1'EQN+2'`;

  test.each(['IFTMIN', 'IFTMCS', 'IFTMBC'])('%s is one consignment, from its first port to its last', async (type) => {
    const text = edifact(`${type}:D:99B:UN`, SHIPMENT);
    expect((await read(text)).events).toMatchObject([{ type: 'hotdrop.message.v1' }]);
    expect(await recordsOf(text)).toMatchObject([
      {
        number: 'SI42',
        status: { text: 'Accepted' },
        origin: { code: 'USTIW' },
        destination: { code: 'INMAA' },
        pieces: 8,
        grossWeight: kg('64'),
        equipment: [{ sizeType: '22G1', count: 2 }],
      },
    ]);
  });

  test('COPARN counts containers that have no numbers yet', async () => {
    const records = await recordsOf(
      edifact('COPARN:D:00B:UN', "BGM+108+R1'NAD+CF+BGU'EQD+CN++45G1'EQN+3'EQD+CN++22G1'EQN+1'"),
    );
    expect(records.map(({ equipment }) => `${equipment.count} ${equipment.sizeType}`)).toEqual(['3 45G1', '1 22G1']);
  });

  test('MOVINS: each cell has the instruction before its run', async () => {
    const cell = (n, rest) => `LOC+147+00${n}'RFF+BM:1'MEA+WT++KGM:${n}'NAD+CA+BGU'${rest}`;
    const head = "BGM++1+9'DTM+137:20260114:102'TDT+20+014E'LOC+5+NLRTM'DTM+132:20260115:102'";
    const records = await recordsOf(
      edifact(
        'MOVINS:D:95B:UN',
        `${head}HAN+DIS'${cell(1, "EQD+CN+A1'")}HAN+LOA'${cell(2, "EQD+CN++22G1'")}${cell(3, '')}`,
      ),
    );
    expect(
      records.map(({ status, equipment: box }) => [
        status.text,
        box.number,
        box.stowage,
        box.grossWeight.value,
        box.operator,
      ]),
    ).toEqual([
      ['To be discharged', 'A1', '001', '1', 'BGU'],
      ['To be loaded', undefined, '002', '2', 'BGU'],
      ['To be loaded', undefined, '003', '3', 'BGU'],
    ]);
  });

  test('214: each status has its own place, and the weight of its loop or carton', async () => {
    const records = await recordsOf(
      x12(
        '214',
        `B10*PRO1*SHIP1*BGUL~LX*1~AT7*X3*NS***20260114*0800*CT~MS1*DULUTH*MN*US~AT7*AF*NS***20260114*0900*CT~AT8*G*L*500*3*2~
        CD3~AT7*A9*NS***20260114*1000~AT8*G*L*20~LX*2~AT7***AB*NA*20260116*0800`,
      ),
    );
    expect(
      records.map((each) => [each.status.code, each.time, each.place?.name, each.weight?.value, each.pieces]),
    ).toEqual([
      ['X3', '2026-01-14T08:00:00', 'DULUTH', '500', 5],
      ['AF', '2026-01-14T09:00:00', undefined, '500', 5],
      ['A9', '2026-01-14T10:00:00', undefined, '20', undefined],
      ['AB', undefined, undefined, undefined, undefined],
    ]);
    expect(records[3]).toMatchObject({
      consignment: 'PRO1',
      references: [{ value: 'SHIP1' }],
      dates: [{ type: 'appointment' }],
    });
  });

  test('214: a weight that follows each status, or stands in another carton, is not shared', async () => {
    const weights = async (body) =>
      (await read(x12('214', `B10*PRO1**BGUL~LX*1~${body}`), { map: 'all' })).records.map(
        ({ weight }) => weight?.value,
      );
    expect(await weights('AT7*X3~AT8*G*L*5~AT7*AF~AT8*G*L*6')).toEqual(['5', '6']);
    expect(await weights('CD3~AT8*G*L*5~CD3~AT7*A9~CD3~AT8*G*L*7')).toEqual([undefined]);
  });

  test('310: each line item is in the container of its loop', async () => {
    const item = (n) => `LX*${n}~N7*AB*${n}~M7*S${n}~L0*${n}***${n}00*G***${n}*CTN**K~L5*${n}*ITEM${n}`;
    const head = 'B3**INV1*BL7*PP**20260114*100~V1**BLUE GULL~N1*SH*ORCHARD~R4*L*UN*USTIW~R4*D*UN*NLRTM';
    expect(await recordOf(x12('310', `${head}~${item(1)}~${item(2)}~L3*300*G*********2*K`))).toMatchObject({
      number: 'BL7',
      origin: { code: 'USTIW' },
      destination: { code: 'NLRTM' },
      pieces: 3,
      grossWeight: kg('300'),
      goods: [1, 2].map((n) => ({ description: `ITEM${n}`, equipment: [`AB${n}`] })),
      equipment: [1, 2].map((n) => ({ number: `AB${n}`, seals: [`S${n}`] })),
    });
  });

  test('301', async () => {
    expect(
      await recordOf(x12('301', 'B1**REQ1*20260114*D~Y3*BK5**20260120~Y4*****2*45R1~W09*CN*-18*CE~R4*L*UN*USTIW')),
    ).toMatchObject({
      number: 'BK5',
      action: 'cancel',
      dates: [{ type: 'estimated-departure', time: '2026-01-20' }],
      equipment: [{ sizeType: '45R1', count: 2, temperature: { value: '-18', unit: 'C' } }],
    });
  });
});
