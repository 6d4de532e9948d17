import { RECORDS, TEXT } from '../../../shared/formats/gds/iur/layouts.ts';
import { columnLine, padded } from './gds-writer.ts';

type Values = Parameters<typeof columnLine>[1];

export const iurLine = (tag: string, values: Values, ...more: string[]): string =>
  [columnLine(RECORDS[tag] ?? TEXT, { id: tag.slice(0, 2), ...values }), ...more].join('\r\n');

/** A whole IUR, with its counts worked out. */
export function writeIur(type: string, records: string[], header: Values = {}): string {
  const counts = [...'123456789A'].map((digit) => [
    `M${digit}`,
    padded(records.filter((record) => record[1] === digit).length, 3),
  ]);
  const control = {
    origin: 'AA',
    date: '14JAN',
    time: '0215',
    type,
    version: '17',
    invoice: '0000412',
    agency: '57 20000 6',
    locator: 'HWKQZT',
    issuingOffice: 'K3VB',
    issuingAgent: 'LV',
    creationDate: '14JAN',
  };
  return `${[iurLine('M0', { ...control, ...Object.fromEntries(counts), ...header }, ...Array(15).fill('')), ...records].join('\r\n')}\r\n\r\f`;
}

export const iurPassenger = (name: string): string =>
  iurLine('M1', { number: '01', name, ticketed: '1' }, '0102', '01', '', '', '');

export const iurTicket = (serial: string, values: Values = {}, payment = 'CA', ...old: string[]): string =>
  iurLine(
    'M2',
    {
      passenger: '01',
      passengerType: 'ADT',
      fareCurrency: 'EUR',
      fare: ['420.00'],
      tax1: ['54.00YQ'],
      tax2: ['21.50RN'],
      total: 'EUR  495.50',
      carrier: 'ZZ',
      serial,
      conjunctions: '0',
      ...values,
    },
    '0102',
    '01',
    payment,
    ...old,
  );

const flight = (number: string, from: string, to: string, date: string): string =>
  iurLine(
    'M3',
    {
      number,
      product: '1',
      status: 'HK',
      date,
      kind: 'AIR',
      from,
      to,
      carrier: 'ZZ',
      flight: [`1${number}`],
      bookingClass: 'Y',
      departure: '0930',
      arrival: '1145',
      dayChange: '0',
      ticketed: '1',
      year: '2026',
    },
    '',
  );

export const IUR_TRIP = [
  flight('01', 'AMS', 'LIS', '10MAR'),
  flight('02', 'LIS', 'AMS', '17MAR'),
  ...['01', '02'].map((segment) =>
    iurLine('M4', { segment, passengerType: 'ADT', stopover: 'O', status: 'OK', baggage: '1PC', fareBasis: 'YFLEX' }),
  ),
];

export const iurSale = (name: string, serial: string): string[] => [
  iurPassenger(name),
  iurTicket(serial, { approvalCode: '731904', expiry: '1228' }, '*VI4111111111111111#12/28'),
  ...IUR_TRIP,
  `M50101  ZZ#${serial}/   4.20/  420.00/  75.50/ONE/CCVI4111111111111111 1.1${name.replace('/', ' ')}/1/F/E`,
  `M901PT-SSR TKNE ZZ HK1 AMSLIS0101Y10MAR/999${serial}C1`,
];

const NAME = 'OBUYA/GRACE MS';
const SALE = iurSale(NAME, '2400000801');
const [SOLD = '', TICKETED = ''] = SALE.slice(-2);
const EMD = iurLine(
  'MG',
  {
    passenger: '01',
    passengerType: 'ADT',
    date: '14JAN2026',
    carrier: 'ZZ',
    number: '9998200000081',
    ticket: '9992400000801',
    reason: 'C',
    currency: 'EUR',
    fare: ['45.00'],
    tax: ['0'],
    payment: 'CA',
    coupons: '01',
  },
  iurLine('MG coupon', {
    number: '01',
    value: ['45.00'],
    subCode: '0CC',
    service: 'FIRST CHECKED BAG',
    from: 'AMS',
    to: 'LIS',
    date: '10MAR2026',
  }),
);
const BAG = 'M50201  ZZ#8200000081/      0/   45.00/      0/ONE/CA 1.1OBUYA GRACE MS/1/I/EMD';
const REFUND = 'M50301 RZZ#2400000801/   2.10/EUR210.00/27.00/ONE/CA 1.1OBUYA GRACE MS/1/2/F0000031/F/E';

/** One booking's sale, bag EMD and refund. Each record repeats the accounting lines before it. */
export const FILES = {
  'sabre.iur': [
    writeIur('1', SALE),
    writeIur('A', [iurPassenger(NAME), SOLD, BAG, TICKETED, EMD], { invoice: '0000413' }),
    writeIur('2', [iurPassenger(NAME), SOLD, BAG, REFUND, TICKETED], { invoice: '0000414' }),
  ].join(''),
};
