import { type HotFile, writeHot } from './hot-writer.ts';

/** A day of two agents, with each kind of transaction. */
export const DAILY_HOT: HotFile = {
  header: { FSQN: 41 },
  offices: [
    {
      agent: '57200006',
      transactions: [
        {
          number: '9992400000101',
          passenger: 'VERMEULEN/ANOUK MS',
          locator: 'K7QW2P',
          legs: [
            ['AMS', 'LIS'],
            ['LIS', 'AMS', '17MAR26'],
          ],
          fare: 42_000,
          taxes: [
            ['YQ', 3000],
            ['RN', 2150],
            ['CJ', 1420],
            ['PT', 980],
          ],
          commission: -420,
          commissionTax: -88,
          paymentText: ['CASH'],
        },
        {
          number: '9992400000102',
          passenger: 'OYELARAN/TUNDE MR',
          locator: 'M3XD8R',
          legs: [
            ['AMS', 'DXB'],
            ['DXB', 'SIN', '11MAR26'],
            ['SIN', 'SYD', '14MAR26'],
            ['SYD', 'SIN', '28MAR26'],
            ['SIN', 'AMS', '29MAR26'],
          ],
          fare: 215_000,
          taxes: [['YQ', 24_000]],
          commission: -2150,
          paymentText: ['CCVI4111111111111111/1228+CASH'],
          payments: [{ FPTP: 'CCVI4111', FPAM: 200_000, FPAC: '4111111111111111', EXDA: '1228', APLC: '731904' }],
        },
        {
          number: '9992400000104',
          passenger: 'LINDQVIST/MAJA MRS',
          locator: 'T9BN4C',
          legs: [['AMS', 'ARN']],
          fare: 6000,
          taxes: [['YQ', 500]],
          records: [
            [
              'BKS46',
              { ORIT: '9992400000090', ORIL: 'AMS', ORID: '05JAN26', ORIA: '57200006', ENRS: 'NONREF/CHG FEE APPLIES' },
            ],
          ],
          payments: [{ FPTP: 'EX', FPAC: '999240000009041' }],
        },
        {
          number: '9998200000011',
          code: 'EMDA',
          passenger: 'VERMEULEN/ANOUK MS',
          locator: 'K7QW2P',
          legs: [['AMS', 'LIS']],
          fare: 4500,
          document: { RFIC: 'C' },
          records: [
            ['BMD75', { EMCP: 1, EMCV: 4500, EMRT: '9992400000101', EMRC: 1, EMSC: '0CC', EMNS: 1 }],
            ['BMD76', { EMCP: 1, EMRM: 'FIRST CHECKED BAG' }],
          ],
        },
        { number: '9992400000105', code: 'CANX', payments: [{ FPTP: 'VD' }] },
        {
          number: '9996000000007',
          code: 'ADMA',
          fare: 2500,
          records: [['BKS45', { RMED: '260114', RTDN: '9992400000055', RMIC: 'FARE' }]],
        },
        {
          number: '9992400000061',
          code: 'RFND',
          fare: -30_000,
          taxes: [
            ['YQ', -3000],
            ['CP', 5000],
          ],
          commission: 300,
          records: [['BKS45', { RMED: '260114', RTDN: '9992400000061', RCPN: '1200', DIRD: '251220' }]],
        },
        { number: '9998900000003', code: 'ACMA', fare: -1200 },
      ],
    },
    {
      agent: '57200010',
      transactions: [
        {
          number: '9992400000201',
          currency: 'JPY0',
          passenger: 'HOSHINO/REN MR',
          locator: 'W5HC6J',
          legs: [['NRT', 'AMS']],
          fare: 98_000,
          taxes: [['SW', 2460]],
        },
        {
          number: '9992400000202',
          currency: 'KWD3',
          passenger: 'HADDAD/LAYLA MS',
          locator: 'P2LZ7V',
          legs: [['KWI', 'AMS']],
          fare: 187_250,
          taxes: [['GZ', 2000]],
        },
      ],
    },
  ],
};

export const FILES = { 'daily.hot': writeHot(DAILY_HOT) };
