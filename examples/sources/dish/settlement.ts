import { type CsiTransaction, writeCsi } from './csi-writer.ts';

export const csiOfDay = (issueDate: string, transactions: CsiTransaction[], header = {}): string =>
  writeCsi({
    header: { PRDA: issueDate, ...header },
    issueDate,
    invoices: [{ scheme: 'VI', batches: [{ agent: '57200006', transactions }] }],
  });

const FAMILY = { card: '4012888888881881', approvalCode: '604417', authorized: 98_000 };

/** A family pays for three tickets at once. Only the first has the itinerary and the scheme's transaction id. */
export const DAY_ONE: CsiTransaction[] = [
  {
    ...FAMILY,
    number: '9992400000501',
    amount: 36_000,
    passenger: 'BAKKER/FEMKE MRS',
    legs: [
      ['AMS', 'BCN'],
      ['BCN', 'AMS'],
    ],
    departure: '24APR',
    transactionId: '386021554109237',
  },
  { ...FAMILY, number: '9992400000502', amount: 36_000, passenger: 'BAKKER/JORIS MR' },
  { ...FAMILY, number: '9992400000503', amount: 26_000, passenger: 'BAKKER/TESS MISS' },
];

/** One of them adds a bag, one ticket is partly refunded, and so is a ticket from before our time. */
export const DAY_TWO: CsiTransaction[] = [
  {
    number: '9992400000503',
    amount: -20_000,
    card: FAMILY.card,
    passenger: 'BAKKER/TESS MISS',
    related: '9992400000503',
  },
  {
    number: '9998200000021',
    code: 'EMDA',
    amount: 4500,
    card: FAMILY.card,
    approvalCode: '771203',
    passenger: 'BAKKER/JORIS MR',
    services: [{ code: '0CC', ticket: '9992400000502', coupon: 1 }],
    values: { RFIC: 'C' },
  },
  { number: '9992300000877', amount: -15_500, passenger: 'MOREAU/LUC MR', related: '9992300000877' },
];

export const FILES = {
  'settlement-day-1.csi': csiOfDay('260202', DAY_ONE),
  'settlement-day-2.csi': csiOfDay('260203', DAY_TWO),
};
