import { describe, expect, test } from 'vitest';
import { FILES, HOUSES, MANIFEST, STATUS, WAYBILL } from '../../../examples/sources/type-b/cargo-imp.ts';
import { conformance } from '../../support/conformance.ts';
import { read } from '../../support/read.ts';

const kg = (value) => ({ value, unit: 'kg' });
const eur = (amount) => ({ amount, currency: 'EUR' });
const manifest = (...lines) => ['FFM/8', '1/ZZ412/15JAN/AMS', ...lines, 'LAST', ''].join('\n');
const LINE = '999-41200003AMSJFK/T4K86.5/BULBS';
const ALL = FILES['air-cargo.txt'];

conformance('An FFM', { format: 'cargo-imp', text: MANIFEST });
conformance('Cargo-IMP in envelopes', {
  format: 'cargo-imp',
  text: ALL.replace('4111111111111112', '4111111111111111'),
  secrets: ['4111111111111111'],
  // A file proves the end of each message, but not that no other was to follow.
  mayEndAt: (length) => /(?:LAST|\x03)\s*$/.test(ALL.slice(0, length)),
});

describe('FFM', () => {
  test('gives each consignment line its flight, point of unloading and ULD', async () => {
    const { records, codes, events } = await read(MANIFEST);
    expect(codes).toEqual([]);
    expect(
      records.map((r) => [
        r.number,
        r.pieces,
        r.totalPieces,
        r.grossWeight,
        r.transport[0].to.code,
        r.equipment?.[0].number,
      ]),
    ).toEqual([
      ['999-41200003', 4, 4, kg('86.5'), 'JFK', undefined],
      ['999-41200014', 6, 10, kg('1210'), 'JFK', 'PMC40117ZZ'],
      ['999-41200014', 4, 10, kg('702.4'), 'JFK', 'AKE51003ZZ'],
      ['999-41200025', 2, 5, { value: '310', unit: 'lb' }, 'ORD', undefined],
    ]);
    expect(records[0]).toMatchObject({
      origin: { code: 'AMS', scheme: 'iata' },
      volume: { value: '0.42', unit: 'm3' },
      description: 'TULIP BULBS',
      handling: [{ code: 'PER' }, { code: 'COL' }],
      transport: [
        {
          mode: 'air',
          carrier: 'ZZ',
          number: 'ZZ412',
          id: 'PHZZA',
          departure: '--01-15T22:15:00',
          arrival: '--01-16T00:40:00',
        },
      ],
      dimensions: [
        { length: { value: '80', unit: 'cm' }, pieces: 3, weight: kg('60.5') },
        { height: { value: '20' }, pieces: 1 },
      ],
      header: { version: '8', part: 1, lastPart: true },
    });
    expect(records[1]).toMatchObject({
      status: { code: 'T1' },
      equipment: [{ kind: 'uld', operator: 'ZZ', stowage: 'M' }],
      transport: [{}, { stage: 'on-carriage', number: 'ZZ88', to: { code: 'YYZ' }, departure: '--01-17' }],
      customsInformation: [
        { country: 'NL', subject: 'ISS', code: 'RA', text: '00412-01' },
        { code: 'SM', text: 'XRY' },
      ],
    });
    expect(events[2].data.fields.map(({ tag }) => tag)).toEqual([
      'FFM',
      'flight',
      'airport',
      'ULD',
      'consignment',
      'end',
    ]);
  });

  test.each([
    ['4', '/EAW/GEN'],
    ['5', '/EAWGEN'],
  ])('version %s has its handling codes on the consignment line', async (version, codes) => {
    const { records } = await read(
      manifest('JFK', LINE + codes)
        .replace('FFM/8', `FFM/${version}`)
        .replace('LAST', 'CONT'),
    );
    expect(records).toMatchObject([
      { description: 'BULBS', handling: [{ code: 'EAW' }, { code: 'GEN' }], header: { version, lastPart: false } },
    ]);
  });

  test.each(['ADL', 'PNL', 'CAM', 'FNA', 'COR', 'OSI', 'COR//16JAN0040'])('%s is an airport here', async (airport) => {
    const { records, codes } = await read(manifest('JFK', LINE, 'OSI/NIL', airport, LINE));
    expect([codes, records.map(({ transport }) => transport[0].to.code)]).toEqual([[], ['JFK', airport.slice(0, 3)]]);
  });

  test('a NIL manifest is complete, and a total of 0 is unknown', async () => {
    expect(await read(manifest('JFK/NIL'))).toMatchObject({ status: 'completed', records: [] });
    expect((await read(manifest('JFK', '999-41200003AMSJFK/P4K86T0/BULBS'))).records[0].totalPieces).toBeUndefined();
  });

  test('a wrong check digit is a warning', async () => {
    // 4120000 is 7 x 588571 + 3.
    const { status, report } = await read(manifest('JFK', LINE.replace('00003', '00004')));
    expect([status, report.issues[0].message]).toEqual([
      'completed',
      'Expected the air waybill check digit 3, found 4',
    ]);
  });

  test('with no end mark it is cut off, or rejected if another message follows', async () => {
    const open = MANIFEST.replace('LAST\r\n', '');
    expect(await read(open)).toMatchObject({ status: 'quarantined', codes: ['missing-trailer'] });
    expect(await read(open + STATUS)).toMatchObject({
      status: 'partial',
      codes: ['missing-trailer'],
      report: { rejected: 4, transactions: 1 },
    });
  });

  test.each([
    ['a letter in a weight', LINE.replace('86.5', '8G.5'), 'unreadable-number'],
    ['no weight', LINE.replace('K86.5', ''), 'unreadable-number'],
    ['a damaged number after free text', LINE.slice(2), 'unreadable-syntax'],
    ['a damaged ULD line after free text', 'LD/AKE51003ZZ', 'unreadable-syntax'],
  ])('%s rejects that line alone, even leniently', async (_name, line, code) => {
    const { status, codes, records } = await read(manifest('JFK', LINE, 'OSI/FRAGILE', line, LINE), { lenient: true });
    expect([status, codes, records.length]).toEqual(['partial', [code], 2]);
  });
});

describe('FWB', () => {
  test('gives parties, routing, rates and charges', async () => {
    const { records, codes } = await read(WAYBILL);
    expect(codes).toEqual([]);
    expect(records).toMatchObject([
      {
        number: '999-41200014',
        pieces: 10,
        grossWeight: kg('1912.4'),
        description: 'CENTRIFUGAL PUMP PARTS AND SEALS',
        customsValue: eur('18500.00'),
        goods: [
          {
            chargeableWeight: kg('1912.5'),
            rate: eur('2.10'),
            charge: eur('4016.25'),
            rateClass: { code: 'Q' },
            commodityCodes: ['841391'],
          },
        ],
        transport: [
          { number: 'ZZ412', from: { code: 'RTM' }, to: { code: 'JFK' }, departure: '2025-12-31' },
          { number: 'ZZ88', from: { code: 'JFK' }, to: { code: 'YYZ' }, departure: '2026-01-02' },
        ],
        parties: [
          {
            role: 'shipper',
            id: '40017',
            name: 'MAASOEVER POMPEN BV',
            contacts: [{ type: 'phone', value: '31105550112' }],
          },
          {
            role: 'consignee',
            address: { lines: ['88 ORCHARD LINE'], city: 'GUELPH', state: 'ON', postalCode: 'N1H 6J2', country: 'CA' },
          },
          { role: 'agent', id: '5747001/0012', name: 'POLDER FORWARDING' },
        ],
        dates: [{ type: 'issue', time: '2025-12-30' }],
      },
    ]);
    expect(records[0].declaredValue).toBeUndefined();
    expect(
      records[0].charges.map(({ type, amount, payment, dueTo = '' }) =>
        `${type} ${amount.amount} ${payment} ${dueTo}`.trim(),
      ),
    ).toEqual([
      'MY 382.50 prepaid carrier',
      'AW 15 prepaid agent',
      'weight 4016.25 prepaid',
      'other-charges 15 prepaid agent',
      'other-charges 382.50 prepaid carrier',
      'total 4413.75 prepaid',
    ]);
  });

  test('version 16 gives the same parties by position', async () => {
    const older = WAYBILL.replace('FWB/17', 'FWB/16').replace(/^(?:NAM|ADR|LOC)/gm, '');
    expect((await read(older)).records[0].parties).toEqual((await read(WAYBILL)).records[0].parties);
  });

  test('masks a card field that fails the Luhn check, and a card that a line end cuts', async () => {
    const { events } = await read(WAYBILL.replace('ACC/', 'SSR/BILL TO 55555555\r\n/55554444\r\nACC/'));
    expect(events[0].data.fields).toContainEqual({ tag: 'ACC', values: ['CRN', '411111******1112'] });
    expect(events[0].data.record.remarks).toEqual(['BILL TO 555555**', '****4444']);
  });

  test.each([
    ['a total that is off', 'CT4413.75', 'CT4413.00', 'completed', 'amount-equation'],
    [
      'text that runs on without a slash',
      'ACC/',
      'SSR/CALL ON\r\nARRIVAL PLEASE\r\nACC/',
      'completed',
      'malformed-tag',
    ],
    ['no routing', /RTG.*\r\n/, '', 'partial', 'missing-record'],
    ['a comma in a rate', 'R2.10', 'R2,10', 'partial', 'unreadable-number'],
    ['an end before REF', /REF.*/s, '', 'quarantined', 'missing-trailer'],
  ])('%s', async (_name, from, to, status, code) => {
    expect(await read(WAYBILL.replace(from, to))).toMatchObject({ status, codes: [code] });
  });

  test('a part needs no mandatory lines', async () => {
    const { records, status } = await read(WAYBILL.replace(/CVD.*/s, 'PART/1/CONT\r\n'));
    expect([status, records[0].header]).toEqual(['completed', { version: '17', part: 1, lastPart: false }]);
  });
});

describe('FHL', () => {
  test('gives each house with its master', async () => {
    expect((await read(HOUSES)).records).toMatchObject([
      {
        number: 'PF2600871',
        masterNumber: '999-41200025',
        pieces: 3,
        grossWeight: kg('211.5'),
        destination: { code: 'ORD' },
        customsValue: eur('4200'),
        goods: [{ description: 'FRAMED ART PRINTS', commodityCodes: ['491191'] }],
        parties: [{ name: 'ATELIER VELDKAMP' }, { role: 'consignee', address: { city: 'EVANSTON', state: 'IL' } }],
      },
      { number: 'PF2600872', masterNumber: '999-41200025', pieces: 2, grossWeight: kg('140.5'), description: 'BOOKS' },
    ]);
  });

  test('version 4 has the name on the line of the tag', async () => {
    const older = HOUSES.replace('FHL/5', 'FHL/4')
      .replaceAll('\r\nNAM', '')
      .replace(/^(?:ADR|LOC)/gm, '');
    expect((await read(older)).records[0].parties).toEqual((await read(HOUSES)).records[0].parties);
  });
});

describe('FSU and FSA', () => {
  const statusOf = async (...lines) =>
    (await read(['FSA/14', '999-41200003AMSJFK/T4', ...lines].join('\n'))).records[0];

  test('a departure has its actual time, and the arrival its day change', async () => {
    expect((await read(STATUS)).records).toMatchObject([
      {
        status: { code: 'DEP', text: 'Departed' },
        time: '--01-15T22:31:00',
        place: { role: 'activity', code: 'AMS' },
        consignment: '999-41200003',
        pieces: 4,
        weight: kg('86.5'),
        equipment: { number: 'AKE51003ZZ' },
        transport: [{ number: 'ZZ412', to: { code: 'JFK' }, arrival: '--01-16T00:55:00' }],
      },
    ]);
  });

  test('several statuses are one event with a history', async () => {
    const record = await statusOf(
      'RCS/14JAN0910/AMS/T4K86.5/POLDER',
      'RCF/ZZ412/31JAN0105-N/JFK/P3K60',
      'DIS//01FEB0300/JFK/MSCA/P1',
    );
    expect(record.history.map(({ status, time, place, pieces }) => [status.code, time, place.code, pieces])).toEqual([
      ['RCS', '--01-14T09:10:00', 'AMS', 4],
      ['RCF', '--02-01T01:05:00', 'JFK', 3],
      ['DIS', '--02-01T03:00:00', 'JFK', 1],
    ]);
    expect(record).toMatchObject({
      status: { code: 'DIS' },
      reasons: [{ code: 'MSCA', text: 'Missing cargo' }],
      totalPieces: 4,
    });
  });

  test('the day after 28 February is unknown without a year, and an unknown status is kept', async () => {
    expect((await statusOf('RCF/ZZ412/28FEB0105-N/JFK/T4')).time).toBeUndefined();
    expect(await statusOf('XYZ/16JAN0300/JFK/T4')).toMatchObject({
      status: { code: 'XYZ' },
      time: '--01-16T03:00:00',
      pieces: 4,
    });
  });
});

test('the message that an FNA or FMA repeats is no new transaction', async () => {
  const { events, records } = await read(
    `FNA/1\nACK/UNKNOWN\n/DESTINATION\n${WAYBILL}FMA\nACK/RECEIVED\n${MANIFEST}${STATUS}`,
  );
  expect(events.map(({ type }) => type)).toEqual(['hotdrop.response.v1', 'hotdrop.response.v1', 'hotdrop.movement.v1']);
  expect(records[0]).toMatchObject({
    outcome: 'rejected',
    answers: { type: 'FWB', reference: '999-41200014' },
    errors: [{ text: 'UNKNOWN DESTINATION' }],
  });
  expect(records[1]).toMatchObject({ outcome: 'received', answers: { type: 'FFM', reference: 'ZZ412/15JAN' } });
  expect(JSON.stringify(events)).not.toContain('4111111111111112');
});

test('another Cargo-IMP message is refused by name', async () => {
  expect((await read('FFR/6\n999-41200003AMSJFK/T4K86.5/BULBS\n')).report.issues[0].message).toContain(
    'the Cargo-IMP message FFR/6',
  );
});

test.each(['FSU/14', 'FSA/14'])(
  'an %s of a split shipment is one event, with the status of each part',
  async (identifier) => {
    const parts = (total) => [
      identifier,
      '999-41200003AMSJFK/P4T9',
      'DEP/ZZ1/15JAN/AMSJFK/P4',
      `999-41200003AMSJFK/P5K70T${total}`,
      'RCS/15JAN/AMS/P5K70',
    ];
    const { records, codes } = await read(parts(9).join('\n'));
    expect([codes, records]).toMatchObject([
      [],
      [{ totalPieces: 9, history: [{ pieces: 4 }, { pieces: 5, weight: kg('70') }] }],
    ]);
    const odd = await read(parts(8).join('\n'));
    expect([odd.codes, odd.records[0].totalPieces]).toEqual([['control-total'], undefined]);
    expect((await read(parts(9).with(3, '999-41200014AMSJFK/P5K70T9').join('\n'))).codes).toEqual(['malformed-tag']);
  },
);

test.each([
  ['31', '01JAN26', '2025-12-31'],
  ['26', '02MAR26', '2026-02-26'],
  ['12', '15JAN26', '2026-01-12'],
  ['02', '29JAN26', '2026-02-02'],
  ['30DEC', '02JAN26', '2025-12-30'],
])('the flight day %s of a waybill issued on %s is %s', async (day, issued, departure) => {
  const lines = [
    'FWB/16',
    '999-41200003AMSJFK/T4K86.5',
    `FLT/ZZ412/${day}`,
    'RTG/JFKZZ',
    `ISU/${issued}/AMS`,
    'REF/AMSFFZZ',
  ];
  expect((await read(lines.join('\n'), { lenient: true })).records[0].transport).toMatchObject([
    { number: 'ZZ412', departure },
  ]);
});
