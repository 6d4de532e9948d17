import { expect, test } from 'vitest';
import {
  FILES,
  IUR_TRIP,
  iurLine,
  iurPassenger,
  iurSale,
  iurTicket,
  writeIur,
} from '../../../examples/sources/gds/iur.ts';
import { conformance } from '../../support/conformance.ts';
import { eur, mayEndAfter, summary } from '../../support/documents.ts';
import { read } from '../../support/read.ts';

const FILE = FILES['sabre.iur'];
const SALE = iurSale('MBEKI/THEO MR', '2400000001');
const [PASSENGER, SOLD] = [iurPassenger('MBEKI/THEO MR'), SALE.at(-2)];
const line = (flag, serial, amounts, end = '') =>
  `M50201 ${flag}KL#${serial}/0/${amounts}/ONE/CA 1.1MBEKI THEO MR/1/F/E${end}`;
const recordsOf = async (...parts) => (await read(writeIur(...parts))).records;

// An IUR is whole once its last counted record has begun, and its EMD has reached the payment.
conformance('IUR', {
  format: 'sabre-iur',
  text: FILE,
  secrets: ['4111111111111111'],
  mayEndAt: mayEndAfter(FILE, /^.{13}[12].*\nM901|\nMG.{166}/s),
});

test('accounting lines that pile up make no new sale', async () => {
  const { records, codes } = await read(FILE);
  expect([summary(records), codes]).toEqual([
    ['sale 9992400000801 495.50', 'sale 9998200000081 45.00', 'refund 9992400000801 -237.00'],
    [],
  ]);
  expect(records[0]).toMatchObject({
    issueDate: '2026-01-14',
    agent: { code: '57200006' },
    commission: { amount: eur('-4.20') },
    payments: [{ card: { expiry: '1228', approvalCode: '731904' } }],
  });
  expect(records[1].coupons).toMatchObject([
    { from: 'AMS', service: { code: '0CC' }, associatedDocument: '9992400000801' },
  ]);
  expect(records[2]).toMatchObject({ key: 'refund/9992400000801/01-14/237', issueDate: '--01-14' });
});

test('an invoice that lists earlier tickets is a booking', async () => {
  expect(await recordsOf('2', [PASSENGER, SOLD])).toMatchObject([
    { kind: 'booking', related: [{ relation: 'listed', number: '2400000001' }] },
  ]);
});

test('a refund that later lines follow is marked as a possible duplicate', async () => {
  const { events } = await read(
    writeIur('2', [PASSENGER, line('R', '2400000001', '10/1'), line('R', '2400000002', '10/1')]),
  );
  expect(events.map(({ data }) => data.issues.map(({ code }) => code))).toEqual([['possible-duplicate'], []]);
});

test.each([
  ['   NO ADC', 'E', '0/0', '0'],
  ['EUR  65.00A', 'A', '60.00/5.00', '65.00'],
  ['EUR  560.50', 'A', '60.00/2.00/3.00', '65.00'],
])('an exchange with the total %s', async (total, flag, amounts, expected) => {
  const ticket = iurTicket(
    '2400000002',
    { total, tax1: 'PD 54.00YQ' },
    'CA',
    '9992400000001AMS05JAN2657200006',
    '9992400000001/12',
  );
  const [record] = await recordsOf('1', [
    PASSENGER,
    ticket,
    ...IUR_TRIP,
    SOLD,
    line(flag, '2400000002', amounts, '-@9992400000001/12'),
  ]);
  expect(record).toMatchObject({
    kind: 'exchange',
    total: eur(expected),
    taxes: [{ paid: true }, {}],
    related: [{ relation: 'original' }, { coupons: [1, 2] }],
  });
});

test('a void copies the sale and moves nothing, even with the counts of the sale', async () => {
  expect(await recordsOf('F', SALE, { M5: '003' })).toMatchObject([
    { kind: 'void', total: eur('0.00'), voided: eur('495.50') },
  ]);
  const short = iurLine('M0 void', {
    origin: 'AA',
    date: '14JAN',
    time: '0300',
    type: '5',
    document: '9992400000001',
    documents: '02',
  });
  expect((await read(`${short}\r\f`)).records).toMatchObject([
    { kind: 'void', number: '9992400000001', conjunctions: ['9992400000002'] },
  ]);
});

test("the prefix comes from the airline's code where the record does not show it", async () => {
  expect(summary(await recordsOf('1', [PASSENGER, iurTicket('2400000001', { carrier: 'KL' })]))).toEqual([
    'sale 0742400000001 495.50',
  ]);
});

test('the year of issue is the one before a flight early in the next', async () => {
  expect((await recordsOf('1', SALE, { creationDate: '29DEC' }))[0].issueDate).toBe('2025-12-29');
});

test('a record that ends between its EMDs is cut off, though no count covers them', async () => {
  const serials = ['8200000001', '8200000002'];
  const emds = serials.map((serial) =>
    iurLine('MG', { passenger: '01', number: `999${serial}`, currency: 'EUR', fare: ['10'], payment: 'CA' }),
  );
  const text = writeIur('A', [PASSENGER, ...serials.map((serial) => line(' ', serial, '10/0', 'MD')), ...emds]);
  expect((await read(text.trimEnd())).records.length).toBe(2);
  expect((await read(text.slice(0, text.lastIndexOf('MG')))).status).toBe('quarantined');
});

const WHOLE = writeIur('1', SALE);
test.each([
  ['a duplicate flag', writeIur('1', SALE, { duplicate: 'D' }), 'completed', 'possible-duplicate'],
  ['a lost form feed', WHOLE.trimEnd(), 'completed', 'missing-trailer'],
  ['a cut record before a whole one', WHOLE.slice(0, WHOLE.indexOf('M501')) + WHOLE, 'partial', 'cut-off-record'],
  ['an unreadable total', WHOLE.replace('495.50', '4?5.50'), 'partial', 'unreadable-number'],
  ['stray text for the fare', WHOLE.replace('  420.00', '  A/B420'), 'completed', 'unreadable-number'],
  ['an unknown record', writeIur('1', [...SALE, 'MX01DATA']), 'completed', 'unknown-record'],
])('%s', async (_name, text, status, code) => {
  const result = await read(text);
  expect([result.status, result.codes[0]]).toEqual([status, code]);
});
