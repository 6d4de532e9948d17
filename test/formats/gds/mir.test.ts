import { expect, test } from 'vitest';
import {
  FILES,
  MIR_REFUND,
  MIR_SALE,
  mirFare,
  mirFlight,
  mirLine,
  mirPassenger,
  mirPayment,
  writeMir,
} from '../../../examples/sources/gds/mir.ts';
import { conformance } from '../../support/conformance.ts';
import { eur, mayEndAfter, summary } from '../../support/documents.ts';
import { read } from '../../support/read.ts';

const FILE = FILES['galileo-mir.txt'];
const PASSENGER = mirPassenger('KESSLER/JANA MS', '2400000001');
const SIMPLE = [PASSENGER, mirFare('100.00', '100.00'), mirPayment('100.00')];
const recordsOf = async (items, header) => (await read(writeMir(items, header))).records;

// A MIR is whole once the last section that its header counts has begun.
conformance('MIR', {
  format: 'galileo-mir',
  text: FILE,
  secrets: ['4111111111111111'],
  mayEndAt: mayEndAfter(FILE, /\rA16|\rRA:.{43}|^T5.{13}00414.*\rA11.{15}/s),
});

test('a sale gives an event for each passenger, a refund its own amount, and a void zero', async () => {
  const { records, events, codes } = await read(FILE);
  expect(codes).toEqual([]);
  expect(summary(records)).toEqual([
    'sale 9992400000601 495.50',
    'sale 9992400000602 495.50',
    'refund 9992400000561 -115.00',
    'void 9992400000603 0.00',
  ]);
  expect(records[0]).toMatchObject({
    issueDate: '2026-01-14',
    taxes: [{ code: 'YQ' }, { code: 'RN' }, { code: 'CJ', amount: eur('14.20') }, { code: 'PT' }],
    coupons: [{ fareBasis: 'YFLEX', baggage: '1PC', arrival: '2026-03-10T11:45:00' }, { number: 2 }],
    payments: [{ amount: eur('495.50'), card: { number: '411111******1111', expiry: '1228', approvalCode: '731904' } }],
    services: [
      { type: 'hotel', name: 'HOTEL MIRADOURO', end: '2026-03-17', confirmation: '88213407', price: eur('118.00') },
    ],
    endorsements: 'NONREF',
  });
  expect(JSON.stringify(events[0])).not.toContain('EIRIK');
  expect(records[2]).toMatchObject({
    key: 'refund/9992400000561/01-14/115',
    fare: eur('-150.00'),
    penalty: eur('50.00'),
  });
  expect(records[3].voided).toEqual(eur('212.40'));
});

test.each([
  [
    'A',
    SIMPLE,
    { kind: 'booking', related: [{ relation: 'listed', number: '9992400000001' }], quotes: [eur('100.00')] },
  ],
  ['N', SIMPLE, { kind: 'booking' }],
  ['U', SIMPLE, { kind: 'reinstate', total: eur('0.00'), restored: eur('100.00') }],
  ['S', [PASSENGER], { kind: 'void', total: { amount: '0' } }],
  ['C', MIR_REFUND, { kind: 'refund-void', total: eur('0.00'), voided: eur('115.00') }],
  [
    'H',
    [...SIMPLE, 'A19MCOZZ\rST:DEPOSIT\rTN:9992400000777RI:D'],
    { documentType: 'mco', reason: { code: 'D', text: 'DEPOSIT' }, related: [{ number: '9992400000777' }] },
  ],
  ['H', [mirPassenger('KESSLER/JANA MS', '')], { kind: 'booking' }],
])('the command %s', async (IN12, items, expected) => {
  expect(await recordsOf(items, { IN12 })).toMatchObject([expected]);
});

test('a retransmission keeps the key and the transmission id, and warns', async () => {
  const { records, events } = await read(writeMir(SIMPLE) + writeMir(SIMPLE, { IN1: 'Y' }));
  expect(records.map(({ key, transmission }) => [key, transmission])).toEqual(
    [false, true].map((repeat) => ['issue/9992400000001', { id: '7QX2/14JAN26/00412', repeat }]),
  );
  expect(events.map(({ data }) => data.issues.map(({ code }) => code))).toEqual([[], ['possible-duplicate']]);
});

test('a surface gap takes a coupon of a conjunction, and flights run into the next year', async () => {
  const legs = [
    ['AMS', 'SIN', '30DEC'],
    ['SIN', 'HAN', '02JAN'],
    ['SGN', 'SIN', '09JAN'],
    ['SIN', 'AMS', '10JAN'],
  ];
  const [record] = await recordsOf([
    mirPassenger('KESSLER/JANA MS', '2400000009', { NBK: '02' }),
    ...legs.map((leg, i) => mirFlight(i + 1, ...leg)),
    ...SIMPLE.slice(1),
  ]);
  expect(
    record.coupons.map(({ document, number, departure }) => `${document}/${number} ${departure.slice(0, 4)}`),
  ).toEqual(['9992400000009/1 2026', '9992400000009/2 2027', '9992400000009/4 2027', '9992400000010/1 2027']);
});

test("an exchange shares the party's payment by each new ticket less its old fare", async () => {
  const exchange = (EXI, old) =>
    `${mirLine('A10', { EXI, DOI: '05JAN26', TYP: 'A' })}\rTI:99924000001${EXI}012\r${mirLine('A10 amounts', { CUR: 'EUR', OTF: [old] })}`;
  const records = await recordsOf(
    [
      mirPassenger('KESSLER/JANA MS', '2400000001', { EIN: '01' }),
      mirPassenger('KESSLER/TIM MSTR', '2400000002', { FIN: '02', EIN: '02' }),
      mirFare('400.00', '410.00', 'T1:   10.00YQ'),
      mirFare('300.00', '300.00', '', '02'),
      exchange('01', '350.00'),
      exchange('02', '280.00'),
      mirPayment('80.00'),
    ],
    { IN7: 'Y' },
  );
  expect(summary(records)).toEqual(['exchange 9992400000001 60.00', 'exchange 9992400000002 20.00']);
  expect(records[1].related[0]).toEqual({ relation: 'exchanged', number: '9992400000102', coupons: [1, 2] });
});

test('an Apollo exchange may pay money back', async () => {
  const exchange = mirLine('A10 Apollo', { EXI: '01', OTN: '9992400000100', TYP: 'R', CUR: 'EUR', OTF: ['130.00'] });
  const records = await recordsOf(
    [PASSENGER, mirFare('100.00', '100.00'), exchange, mirPayment('30.00', { REF: 'Y' })],
    { TRC: '1V', IN7: 'Y' },
  );
  expect(records).toMatchObject([
    { kind: 'exchange', system: '1V', total: eur('-30.00'), related: [{ number: '9992400000100' }, {}] },
  ]);
});

test('an EMD record does not sell its ticket again', async () => {
  const emd = mirLine('A29', {
    TYP: 'A',
    RFI: 'C',
    NME: 'KESSLER/JANA MS',
    EMD: '9998200000001',
    CRT: 'EUR',
    TTA: ['45.00'],
    FOP: 'S',
  });
  expect(summary(await recordsOf([...SIMPLE, emd], { IN12: 'F' }))).toEqual(['sale 9998200000001 45.00']);
});

test('cars, tours and cruises are services, and a card paid to a vendor is masked', async () => {
  const { records, events } = await read(
    writeMir([
      ...SIMPLE,
      mirLine('A16 B', { TYP: 'B', NUM: '02', DTE: '30DEC26', CAR: 'RENTIT', CDT: '02JAN', CCT: 'ECAR' }),
      `${mirLine('A16 6', { TYP: '6', NUM: '03', DTE: '31DEC26', VNN: 'FJORD WALKS' })}\r${mirLine('A16 DP', { DCR: 'NOK', DPD: ['900.00'] })}`,
      [
        mirLine('A17', { CTI: 'C', PSD: '03JAN27' }),
        mirLine('A17 FC', { CUR: 'EUR', TTL: ['1800.00'] }),
        mirLine('A17 PS', { CCN: '1234567890123456' }),
      ].join('\r'),
    ]),
  );
  expect(records[0].services).toMatchObject([
    { type: 'car', product: 'ECAR', end: '2027-01-02' },
    { type: 'tour', name: 'FJORD WALKS', price: { amount: '900.00', currency: 'NOK' } },
    { type: 'cruise', start: '2027-01-03', price: eur('1800.00') },
  ]);
  expect(JSON.stringify(events)).toContain('123456******3456');
});

const SALE = writeMir(MIR_SALE);
test.each([
  ['a lost form feed', SALE.slice(0, -3), 'completed', 'missing-trailer'],
  ['a wrong size', writeMir(SIMPLE, { SZE: '09999' }), 'completed', 'record-length'],
  ['a wrong count', writeMir(SIMPLE, { PHN: '002' }), 'completed', 'record-count'],
  ['an unknown section', writeMir([...SIMPLE, 'A77NEW DATA']), 'completed', 'unknown-record'],
  ['another delivery', `\x9f${SALE.replace(/ *\r/g, '\r\n').replace('\f', '*** ')}`, 'completed', 'record-length'],
  ['a cut record before a whole one', `${SALE.slice(0, SALE.indexOf('A11'))}${SALE}`, 'partial', 'cut-off-record'],
  ['a cut record at the end', SALE + SALE.slice(0, SALE.indexOf('A11')), 'quarantined', 'cut-off-record'],
  ['records run together', SALE.slice(0, -3) + SALE, 'partial', 'unreadable-syntax'],
  ['an unreadable total', writeMir([PASSENGER, mirFare('100.00', '1OO.00')]), 'partial', 'unreadable-number'],
  ['moved columns', writeMir(SIMPLE).replace('JANA MS ', 'JANA MS'), 'partial', 'unreadable-number'],
  ['an unknown command', writeMir(SIMPLE, { IN12: 'Q' }), 'partial', 'unknown-code'],
])('%s', async (_name, text, status, code) => {
  const result = await read(Buffer.from(text, 'latin1'));
  expect([result.status, result.codes[0]]).toEqual([status, code]);
});
