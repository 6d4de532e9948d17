import { describe, expect, test } from 'vitest';
import { FILES } from '../../../examples/sources/edi/edifact.ts';
import { edifact, kg, tagsOf, valuesOf, x12 } from '../../support/edi.ts';
import { read } from '../../support/read.ts';

async function accepted(text) {
  const result = await read(text);
  expect(result.report.issues).toEqual([]);
  return result;
}
const recordOf = async (text) => (await accepted(text)).records[0];

describe('people', () => {
  test('PAXLST: each person has the flight, and the total that follows the last', async () => {
    const { records, events } = await accepted(FILES['passengers.edi']);
    expect(records.map(({ name, birthDate, seat, flightTotal }) => [name, birthDate, seat, flightTotal])).toEqual([
      ['VERMEULEN/ANOUK', '1984-03-12', '12A', 3],
      ['VERMEULEN/TIJS', '2019-07-30', '12B', 3],
      ["D'ANGELO/PIA MARIA", '1957-11-05', '3C', 3],
    ]);
    expect(tagsOf(events[1])).toBe(
      'UNB UNH BGM NAD COM TDT LOC DTM LOC DTM NAD ATT DTM LOC LOC NAT RFF RFF DOC DTM LOC CNT UNT',
    );
  });

  test('PAXLST: nobody is born after the flight', async () => {
    const people = ['260115', '260116'].map((born) => `NAD+FL+++A:B'DTM+329:${born}'`).join('');
    const { records } = await accepted(edifact('PAXLST:D:05B:UN', `BGM+745'TDT+20+ZZ1'${people}`));
    expect(records.map(({ birthDate }) => birthDate)).toEqual(['2026-01-15', '1926-01-16']);
  });

  test('PAXLST: legs, bags, and references that are not mixed up between people', async () => {
    const { records } = await accepted(
      edifact(
        'PAXLST:D:05B:UN',
        `BGM+745+XR'RFF+TN:T1'TDT+20+ZZ9'LOC+92+LIM'DTM+189:2601150100:201'LOC+92+BOG'DTM+232:2601150400:201'
        TDT+20+ZZ10'LOC+125+BOG'DTM+189:2601150600:201'LOC+87+MAD'DTM+232:2601152200:201'LOC+130+BCN'
        NAD+DDU+++A:B'MEA+CT++:2'MEA+WT++KGM:31'FTX+BAG+++ZZ000001'RFF+ABO:P1'NAD+FL+++C:D'`,
      ),
    );
    expect(records[0]).toMatchObject({
      action: 'cancel',
      inTransit: true,
      baggage: { pieces: 2, weight: kg('31'), tags: ['ZZ000001'] },
    });
    expect(records[0].flight).toMatchObject({
      carrier: 'ZZ',
      number: 'ZZ10',
      departure: '2026-01-15T06:00:00',
      arrival: '2026-01-15T22:00:00',
    });
    expect(records[0].legs.map(({ from, to }) => from.code + to.code)).toEqual(['LIMBOG', 'BOGMAD', 'MADBCN']);
    expect(records.map(({ references }) => references.map(({ value }) => value))).toEqual([['T1', 'P1'], ['T1']]);
  });

  test('PNRGOV: a booking as it stands, without its history and with no total', async () => {
    const { records, events } = await accepted(
      edifact(
        'PNRGOV:11:1:IA',
        `MSG+:22'TVL+150126:2240:160126:0615+AMS+NBO+ZZ+0565'EQN+1'SRC'RCI+ZZ:K7PQ2M::021225:1010'ORG+ZZ:AMS+57212345:AMS1'
        TIF+VERMEULEN+ANOUK MS:A:1'SSR+DOCS:HK:1:ZZ:::::/P/NLD/NX0000011/NLD/12MAR84/F/30JUN31/VERMEULEN/ANOUK'
        SSR+DOCS:HK:1:ZZ:::::/P/NLD/NX0000019/NLD/01MAY25/MI/30JUN30/VERMEULEN/BAS'TKT+9992400000010:T'
        FOP+CC::812.00:VI:9999000011112222:1228'TIF+VERMEULEN+BAS:IN:2'
        TVL+150126:2240::0615:1+AMS+NBO+ZZ+0565:M'RPI+2+HK'DAT'TRI++1'TIF+VERMEULEN+ANOUK MS:A:1'
        ABI+1'SAC+++X'TVL+140126:2240+AMS+NBO+ZZ+0565:M'LTS+FP 9999000011112222/1228'`,
      ),
    );
    expect(records[0]).toMatchObject({
      kind: 'booking',
      locator: 'K7PQ2M',
      issueDate: '2025-12-02',
      agent: { code: '57212345' },
      flight: { number: 'ZZ565', arrival: '2026-01-16T06:15:00' },
      passengers: [
        {
          givenName: 'ANOUK',
          title: 'MS',
          type: 'ADT',
          birthDate: '1984-03-12',
          documents: [{ number: 'NX0000011', expiryDate: '2031-06-30' }],
        },
        { givenName: 'BAS', type: 'INF', gender: 'M', birthDate: '2025-05-01' },
      ],
      coupons: [{ from: 'AMS', flight: '565', bookingClass: 'M', arrival: '2026-01-16T06:15:00', bookingStatus: 'HK' }],
      related: [{ relation: 'listed', number: '9992400000010' }],
      payments: [{ method: 'card', card: { scheme: 'VI', number: '999900******2222', expiry: '1228' } }],
    });
    expect([records[0].total, valuesOf(events[0], 'LTS')]).toEqual([undefined, [['FP 999900******2222/1228']]]);
  });
});

describe('containers', () => {
  test('COARRI', async () => {
    expect((await accepted(FILES['discharge-report.edi'])).records[1]).toMatchObject({
      status: { code: '98', text: 'Discharged' },
      time: '2026-01-15T06:05:00',
      place: { code: 'NLRTM', scheme: 'unlocode' },
      equipment: { sizeType: '45G1', full: true, grossWeight: kg('23140'), seals: ['BG610981'], operator: 'BGU' },
      consignment: 'BGULTAC610981',
      transport: [{ imo: '9074729', name: 'BLUE GULL', arrival: '2026-01-15T04:10:00' }],
    });
  });

  test('CODECO: goods go to the container that they are placed in', async () => {
    const { records } = await accepted(
      edifact(
        'CODECO:D:95B:UN',
        "BGM+36+1+9'NAD+CF+BGU'GID+1'FTX+AAA+++PAINT'SGP+B2'DGS+IMD+3+1263+23:CEL+2'EQD+CN+A1'EQD+CN+B2++++4'DTM+7:202601150700:203'LOC+165+NLRTM'CNT+16:2'",
      ),
    );
    expect(records[0].goods).toBeUndefined();
    expect(records[1]).toMatchObject({
      status: { text: 'Gate out' },
      time: '2026-01-15T07:00:00',
      place: { code: 'NLRTM' },
      equipment: { full: false },
      goods: [{ description: 'PAINT' }],
      dangerousGoods: [{ unNumber: '1263', class: '3', packingGroup: 'II', flashPoint: { value: '23', unit: 'C' } }],
    });
  });

  test('BAPLIE: a cell belongs to the containers after it, and an empty cell is kept', async () => {
    const text = edifact(
      'BAPLIE:D:95B:UN',
      `BGM++1+9'DTM+137:2601150800:201'TDT+20+014E'LOC+5+NLRTM'LOC+61+DEHAM'DTM+178:2601140400:201'DTM+133:2601151800:201'DTM+132:2601161200:201'
      LOC+147+0010182'MEA+WT++KGM:9000'LOC+11+DEHAM'RFF+BM:1'EQD+CN+A1'LOC+147+0010184'MEA+WT++KGM:0'RFF+BM:1'
      LOC+147+0030282'MEA+VGM++KGM:4100'RFF+BM:1'EQD+CN+B2'EQD+CN+C3'`,
    );
    const { records, events } = await accepted(text);
    expect(records.map(({ equipment }) => equipment)).toMatchObject([
      { number: 'A1', stowage: '0010182', grossWeight: kg('9000') },
      { number: 'B2', stowage: '0030282', verifiedGrossMass: kg('4100') },
      { number: 'C3', stowage: '0030282' },
    ]);
    expect([records[0].consignment, records[2].equipment.verifiedGrossMass]).toEqual([undefined, undefined]);
    expect(records[0].transport[0]).toMatchObject({ departure: '2026-01-15T18:00:00', arrival: '2026-01-16T12:00:00' });
    expect(valuesOf(events[1], 'LOC')).toContainEqual(['147', '0010184']);
    expect(text.slice(events[0].data.origin.offset).slice(0, events[0].data.origin.length)).toMatch(
      /^LOC\+147\+0010182.*A1'$/s,
    );
  });

  test('COPRAR and VERMAS', async () => {
    expect(
      await recordOf(
        edifact('COPRAR:D:95B:UN', "BGM+45+1+5'RFF+BN:1'TDT+20+1'LOC+9+NLRTM'NAD+CF+BGU'EQD+CN+A1'CNT+16:1'"),
      ),
    ).toMatchObject({
      status: { text: 'To be loaded' },
      action: 'replace',
      place: { code: 'NLRTM' },
    });
    expect(
      await recordOf(
        edifact(
          'VERMAS:D:16A:UN',
          "BGM+749+1+9'EQD+CN+A1'MEA+AAE+VGM+KGM:21548'DTM+798:202601141100:203'DOC+SM1'NAD+SPC+++ORCHARD'",
        ),
      ),
    ).toMatchObject({
      time: '2026-01-14T11:00:00',
      equipment: { verifiedGrossMass: kg('21548') },
      parties: [{ role: 'weight-responsible', name: 'ORCHARD' }],
    });
  });

  test('IFTSTA: each status has its own consignment', async () => {
    const { records } = await accepted(
      edifact(
        'IFTSTA:D:00B:UN',
        "BGM+23'CNI+1+A'STS+1+21:::Delivered+9'DTM+334:20260114:102'EQD+CN+A1'EQD+CN+A2'STS+1+22'CNI+2+B'STS+1+23'",
      ),
    );
    expect(records.map(({ consignment, status }) => consignment + status.code)).toEqual(['A21', 'A22', 'B23']);
    expect(records[0]).toMatchObject({
      status: { text: 'Delivered' },
      reasons: [{ code: '9' }],
      equipment: { number: 'A1' },
      otherEquipment: [{ number: 'A2' }],
    });
  });

  test('315', async () => {
    const body =
      'B4***VD*20260114*1815*USTIW*CSQU*305438*L*45G1*USTIW*UN*3~N9*BM*BL1~Q2*9074729*PA*******014E***L*BLUE GULL~R4*L*UN*USTIW*TACOMA~DTM*140*20260114*1815*PS';
    expect(await recordOf(x12('315', body))).toMatchObject({
      status: { text: 'Vessel departure' },
      time: '2026-01-14T18:15:00',
      place: { name: 'TACOMA', dates: [{ type: 'actual', time: '2026-01-14T18:15:00-08:00' }] },
      equipment: { number: 'CSQU3054383', full: true },
      consignment: 'BL1',
      transport: [{ imo: '9074729', number: '014E', name: 'BLUE GULL' }],
    });
  });
});

describe('consignments', () => {
  test('CUSCAR: a consignment takes the containers that hold its goods, and none is lost', async () => {
    const boxes = Array.from({ length: 12 }, (_, i) => `EQD+CN+BOX${i}'SEL+S${i}'`).join('');
    const bill = (n) =>
      `CNI+${n}'RFF+BM:BL${n}'LOC+9+USTIW'NAD+CN++LAKESIDE:1 PIER ROAD'GID+1+5:CT'MEA+AAE+G+KGM:10.5'SGP+BOX${n}'GID+2+2:CT'MEA+AAE+G+KGM:4'`;
    const { records, events } = await accepted(edifact('CUSCAR:D:95B:UN', `BGM+85+M1+4'${boxes}${bill(1)}${bill(2)}`));
    expect(records[1]).toMatchObject({
      number: 'BL2',
      action: 'change',
      origin: { code: 'USTIW' },
      pieces: 7,
      grossWeight: kg('14.5'),
      equipment: [{ number: 'BOX2', seals: ['S2'] }],
      parties: [{ role: 'consignee', name: 'LAKESIDE', address: { lines: ['1 PIER ROAD'] } }],
    });
    expect(events.map((event) => valuesOf(event, 'EQD').length)).toEqual([12, 1]);
  });

  test('IFCSUM: weights in different units are not added', async () => {
    const record = await recordOf(
      edifact('IFCSUM:D:01B:UN', "BGM+785'CNI+1+C1'CNT+11:9'GID+1'MEA+WT+G+KGM:1'GID+2'MEA+WT+G+LBR:1'"),
    );
    expect([record.number, record.pieces, record.grossWeight]).toEqual(['C1', 9, undefined]);
  });

  test('309: each bill has the port that it stands under, and its own amendment', async () => {
    const { records } = await accepted(
      x12(
        '309',
        `M10*BGUL*O*PA*9074729*BLUE GULL*014E~P4*3002*20260120~LX*1~M13*BGUL*3002*M*BL1~M11*BL1*42157*12*PKG*900*K~
        VID*CN*CSQU*3054383*S1~N10*12*HAND TOOLS****4000*K*900~N10**AND PARTS~LX*2~M13*BGUL*3002*D*BL2~P4*2704*20260124~LX*3~M11*BL3~LX*4~M11*BL4`,
      ),
    );
    expect(records.map(({ number, action, destination }) => [number, action, destination.code])).toEqual([
      ['BL1', 'change', '3002'],
      ['BL2', 'cancel', '3002'],
      ['BL3', undefined, '2704'],
      ['BL4', undefined, '2704'],
    ]);
    expect(records[0]).toMatchObject({
      pieces: 12,
      grossWeight: kg('900'),
      goods: [{ description: 'HAND TOOLS AND PARTS', equipment: ['CSQU3054383'] }],
    });
  });
});

describe('responses', () => {
  test.each([
    [
      "BGM+7+1+9+RE'RFF+ACW:M7'ERC+E1'FTX+AAO+++NO SUCH SHIP'",
      { outcome: 'rejected', answers: { reference: 'M7' }, errors: [{ code: 'E1', text: 'NO SUCH SHIP' }] },
    ],
    ["BGM++1+29'", { outcome: 'accepted' }],
  ])('APERAK %s', async (body, record) =>
    expect(await recordOf(edifact('APERAK:D:00A:UN', body))).toMatchObject(record),
  );

  test.each([
    ["BGM+:::687+C1+11'GIS+17'", 'received'],
    ["BGM+:::687+C1+11'GIS+14'", 'rejected'],
    ["BGM+:::687+C1+64'GIS+33'", 'information'],
    ["BGM+962+C1+11'GIS+66'ERP+1'ERC+V67'", 'accepted'],
    ["BGM+962+C1+11'GIS+7'", 'held'],
  ])('CUSRES %s', async (body, outcome) =>
    expect(await recordOf(edifact('CUSRES:D:00A:UN', body))).toMatchObject({ outcome, answers: { reference: 'C1' } }),
  );

  test('350', async () => {
    expect(
      await recordOf(x12('350', 'M10*7ZZZ*J****7ZZZT1~P4*0453*20260115~X4*7ZZZC1****20260115*0900*1C')),
    ).toMatchObject({
      answers: { reference: '7ZZZT1' },
      items: [{ reference: '7ZZZC1', status: { code: '1C' } }],
      dates: [{ time: '2026-01-15T09:00:00' }],
    });
  });

  test('any other message is generic', async () => {
    const { events } = await accepted(edifact('ORDERS:D:96A:UN', "BGM+220+PO7+9'DTM+137:20260114:102'QTY+21:many'"));
    expect(events).toMatchObject([
      {
        type: 'hotdrop.message.v1',
        subject: 'PO7',
        data: { record: { type: 'ORDERS', header: { version: 'D.96A', createdAt: '2026-01-14' } } },
      },
    ]);
  });
});
