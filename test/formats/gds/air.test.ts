import { expect, test } from 'vitest';
import { AIR_FARE, AIR_REFUND, AIR_TRIP, airLine, FILES, writeAir } from '../../../examples/sources/gds/air.ts';
import { conformance } from '../../support/conformance.ts';
import { eur, summary } from '../../support/documents.ts';
import { read } from '../../support/read.ts';

const FILE = FILES['amadeus.air'];
const PASSENGER = ['I-001;01LUND/KAI MR;;;;', 'T-K999-2400000001'];
const SALE = [...AIR_TRIP, ...AIR_FARE, ...PASSENGER];
const FO = 'FO999-2400000100AMS05JAN26/57200006/999-24000001105E12';
const recordsOf = async (lines, header) => (await read(writeAir(lines, header))).records;

conformance('AIR', {
  format: 'amadeus-air',
  text: FILE,
  secrets: ['4111111111111111'],
  mayEndAt: (length) => /ENDX\s*$/.test(FILE.slice(0, length)),
});

test('a ticket and its EMD are two sales, and a refund is negative', async () => {
  const { records, codes } = await read(FILE);
  expect(codes).toEqual([]);
  expect(summary(records)).toEqual([
    'sale 9992400000701 495.50',
    'sale 9998200000071 45.00',
    'refund 9992400000661 -115.00',
    'void 9992400000702 0',
  ]);
  expect(records[0]).toMatchObject({
    commission: { rate: '1' },
    payments: [{ card: { approvalCode: '731904' } }],
    remarks: ['CARD ON FILE 411111******1111'],
  });
  expect(records[1]).toMatchObject({
    documentType: 'emd-associated',
    payments: [{ method: 'cash' }],
    coupons: [{ associatedDocument: '9992400000701', associatedCoupon: 1 }],
  });
  expect(records[2]).toMatchObject({
    key: 'refund/9992400000661/01-14/115',
    penalty: eur('50.00'),
    commission: { amount: eur('1.50') },
  });
  expect(records[3].issueDate).toBe('--01-14');
});

test('blanks at the end of lines change nothing', async () => {
  expect((await read(FILE.replaceAll('\r\n', '  \r\n'))).records).toEqual((await read(FILE)).records);
});

test('an exchange totals what is collected, and leaves out the old payment', async () => {
  const fare = [airLine('K-', { 0: 'REUR480.00', 12: 'EUR65.00' }), 'KFTR;OEUR54.00    YQ AC; EUR5.00     RN DP'];
  expect(
    await recordsOf([
      ...AIR_TRIP,
      ...fare,
      ...PASSENGER,
      FO,
      'FPO/CCVI+/CASH/EUR15.00+CCAX378282246310005/0129*CV1234',
    ]),
  ).toMatchObject([
    {
      kind: 'exchange',
      total: eur('65.00'),
      fare: eur('60.00'),
      taxes: [{ paid: true }, { amount: eur('5.00') }],
      related: [
        { relation: 'exchanged', number: '9992400000110', coupons: [1, 2] },
        { relation: 'original', number: '9992400000100' },
      ],
      payments: [
        { amount: eur('15.00') },
        { amount: eur('50.00'), card: { number: '378282*****0005', expiry: '0129' } },
      ],
    },
  ]);
});

test('an exchange that shows the whole ticket takes its total from ATC-', async () => {
  const { records, codes } = await read(
    writeAir([
      airLine('K-', { 0: 'BEUR900.00', 12: 'EUR950.00' }),
      airLine('ATC-', { 9: 'EUR120.00' }),
      ...PASSENGER,
      FO,
    ]),
  );
  expect([summary(records), codes]).toEqual([['exchange 9992400000001 120.00'], ['amount-equation']]);
});

test('parts stand alone and differ in their transmission id, which a retransmission keeps', async () => {
  const part = (sequence, end) => writeAir(SALE, { sequence, end });
  const { records, codes } = await read(
    part(' 1400000001;1/2;', 'END') + part(' 1400000001;2/2;', 'ENDX') + part('R1400000001;1/2;', 'END'),
  );
  const [first, second, again] = records.map(({ transmission }) => transmission);
  expect([first.id === second.id, again, codes]).toEqual([false, { ...first, repeat: true }, ['possible-duplicate']]);
});

test.each([
  ['IM', '', SALE, { kind: 'booking', related: [{ relation: 'listed' }], quotes: [eur('495.50')] }],
  ['MA', 'RSTD14JAN', PASSENGER, { kind: 'reinstate' }],
  ['MA', 'TRFX14JAN', PASSENGER, { kind: 'refund-void' }],
  ['MA', 'VOID02JAN', [...PASSENGER, 'R-999-2400000001;31DEC25'], { kind: 'refund-void', issueDate: '2026-01-02' }],
  ['7A', '', [...AIR_FARE, PASSENGER[0], 'T-K999-2400000099-01'], { conjunctions: ['9992400000100', '9992400000101'] }],
  ['7A', '', ['K-', airLine('KS-', { 0: 'IEUR80.00', 12: 'EUR80.00' }), ...PASSENGER], { total: eur('80.00') }],
  [
    '7M',
    '',
    [airLine('MCO', { 1: '006ZZ', 13: 'F', 48: 'EUR 25.00' }), ...PASSENGER, 'TMCM999-4000000001;;L6'],
    { documentType: 'mco', total: eur('25.00') },
  ],
  ['RF', '', AIR_REFUND.filter((line) => !line.startsWith('RFD')), { total: eur('-115.00') }],
])('type %s %s', async (type, action, lines, expected) => {
  expect(await recordsOf(lines, { type, sequence: ` 1400000001;1/1;${action}` })).toMatchObject([expected]);
});

const withService = (text, ...more) => read(writeAir([`U-004;003MIS 1A HK02 10MAR;LIS;${text};P1`, ...SALE, ...more]));

test('a miscellaneous U-line fills a service from all its tags', async () => {
  const tags =
    ' VC-88/IVN-TEJO CARS/PC-TRF/SD-10MAR26/ST1215/ED-11MAR/ET-0115/CF-T55/ BC-GBP/BP-30.00 /SC-EUR/SP-38.00/SL-PIER 2/4/EL-OLD TOWN/PD-RIDE';
  const { records, codes } = await withService(tags, 'RM*IFV/TEJO HOLDING;S3');
  expect(codes).toEqual([]);
  expect(records[0].services).toEqual([
    {
      type: 'other',
      segment: 3,
      status: 'HK',
      quantity: 2,
      city: 'LIS',
      supplier: '88',
      name: 'TEJO CARS',
      financialVendor: 'TEJO HOLDING',
      product: 'TRF',
      description: 'RIDE',
      start: '2026-03-10T12:15:00',
      end: '2026-03-11T01:15:00',
      from: 'PIER 2/4',
      to: 'OLD TOWN',
      confirmation: 'T55',
      price: eur('38.00'),
      cost: { amount: '30.00', currency: 'GBP' },
    },
  ]);
});

test('one price stands for both, and a date and time may share a tag', async () => {
  const { records } = await withService('PC-TRF/SDT-10MAR 1215/EDT-10MAR 1315/DE-CASCAIS/BC-EUR/BP-30.00');
  expect(records[0].services).toMatchObject([
    { price: eur('30.00'), cost: eur('30.00'), end: '2026-03-10T13:15:00', from: 'LIS', to: 'CASCA' },
  ]);
});

test.each([
  ['SC-EUR/SP-1', 'missing-field', 'PC'],
  ['PC-TRF', 'missing-field', 'SC'],
  ['PC-TRF/SC-EUR', 'missing-field', 'SP'],
  ['PC-TRF/SP-1', 'missing-field', 'SC'],
  ['PC-TRF/BC-EUR', 'missing-field', 'BP'],
  ['PC-TRF/BP-1', 'missing-field', 'BC'],
  ['PC-TRF/SC-EUR/SP-1,50', 'unreadable-number', 'SP'],
  ['PC-TRF/SC-USD/SP-1/BC-GBP/BP-1', 'business-rule', 'SC'],
])('the U-line %s gives an issue that names the tag', async (text, code, tag) => {
  const { report } = await withService(text);
  expect(report.issues).toMatchObject([{ code, message: expect.stringContaining(tag), location: { field: tag } }]);
});

test.each([
  ['a cut record before a whole one', writeAir(SALE, { end: '' }) + writeAir(SALE), 'partial', 'missing-trailer'],
  ['an unreadable total', writeAir(SALE).replace('495.50', '495,50'), 'partial', 'unreadable-number'],
  ['a ticket with no fare', writeAir(PASSENGER), 'partial', 'missing-record'],
  ['an unknown type', writeAir(SALE, { type: 'QQ' }), 'partial', 'unknown-code'],
  ['an address that begins like a header', writeAir([...SALE, 'AMDAMRAK 1,AMSTERDAM']), 'completed', undefined],
  [
    'a hidden published fare',
    writeAir([airLine('K-', { 12: 'EUR IT' }), airLine('KS-', { 12: 'EUR1' }), ...PASSENGER]),
    'completed',
    undefined,
  ],
  ['a refund with no amount', writeAir(PASSENGER, { type: 'RF' }), 'completed', 'missing-field'],
  ['an unknown line', writeAir([...SALE, 'ZZTOP']), 'completed', 'unknown-record'],
  ['text between records', `${writeAir(SALE)}HELLO\n`, 'quarantined', 'unexpected-record'],
])('%s', async (_name, text, status, code) => {
  const result = await read(text);
  expect([result.status, result.codes[0]]).toEqual([status, code]);
});
