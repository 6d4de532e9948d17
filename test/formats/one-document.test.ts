import { expect, test } from 'vitest';
import { csiOf } from '../../examples/sources/dish/csi-writer.ts';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { retOf } from '../../examples/sources/dish/ret-writer.ts';
import { AIR_FARE, AIR_TRIP, writeAir } from '../../examples/sources/gds/air.ts';
import { iurSale, writeIur } from '../../examples/sources/gds/iur.ts';
import { mirFare, mirFlight, mirPassenger, mirPayment, writeMir } from '../../examples/sources/gds/mir.ts';
import { eur } from '../support/documents.ts';
import { read } from '../support/read.ts';

const [SERIAL, NAME, CARD] = ['2400000001', 'THORSEN/LIV MS', '4111111111111111'];
const sale = {
  number: `999${SERIAL}`,
  passenger: NAME,
  legs: [
    ['AMS', 'LIS', '10MAR26'],
    ['LIS', 'AMS', '17MAR26'],
  ],
  taxes: [
    ['YQ', 5400],
    ['RN', 2150],
  ],
};
const payments = [{ FPTP: 'CCVI4111', FPAC: CARD, FPAM: 49_550, EXDA: '1228', APLC: '731904' }];

const FILES = {
  'iata-hot': hotOf([{ ...sale, fare: 42_000, payments }]),
  'iata-ret': retOf([{ ...sale, total: 49_550, payments }]),
  'iata-csi': csiOf([{ ...sale, amount: 49_550, card: CARD, approvalCode: '731904' }]),
  'galileo-mir': writeMir([
    mirPassenger(NAME, SERIAL),
    mirFlight(1, 'AMS', 'LIS', '10MAR'),
    mirFlight(2, 'LIS', 'AMS', '17MAR'),
    mirFare('420.00', '495.50', 'T1:   54.00YQT2:   21.50RN'),
    mirPayment('495.50', { TYP: 'CC', CCC: 'VI', CCN: CARD, EXP: '1228', APP: '  731904' }),
  ]),
  'amadeus-air': writeAir([
    ...AIR_TRIP,
    ...AIR_FARE,
    `I-001;01${NAME};;;;`,
    `T-K999-${SERIAL}`,
    `FPCCVI${CARD}/1228/A731904`,
  ]),
  'sabre-iur': writeIur('1', iurSale(NAME, SERIAL)),
};

test.each(Object.entries(FILES))('one card sale reads the same from %s', async (format, text) => {
  const { records, report } = await read(text);
  expect([report.file.format, report.issues]).toEqual([format, []]);
  expect(records).toMatchObject([
    {
      kind: 'sale',
      number: '9992400000001',
      key: format === 'iata-csi' ? 'issue/9992400000001/2026-01-14/1111' : 'issue/9992400000001',
      issueDate: '2026-01-14',
      agent: { code: '57200006' },
      passenger: { name: NAME, surname: 'THORSEN', givenName: 'LIV', title: 'MS' },
      coupons: [
        {
          document: '9992400000001',
          number: 1,
          from: 'AMS',
          to: 'LIS',
          carrier: 'ZZ',
          departure: '2026-03-10T09:30:00',
        },
        { document: '9992400000001', number: 2, from: 'LIS', to: 'AMS', carrier: 'ZZ' },
      ],
      total: eur('495.50'),
      taxes: [
        { code: 'YQ', amount: eur('54.00') },
        { code: 'RN', amount: eur('21.50') },
      ],
      payments: [
        {
          method: 'card',
          amount: eur('495.50'),
          card: { scheme: 'VI', number: '411111******1111', expiry: '1228', approvalCode: '731904' },
        },
      ],
    },
  ]);
});

test.each(['galileo-mir', 'amadeus-air', 'sabre-iur'])(
  'records of %s read the same when joined by any line end',
  async (format) => {
    const texts = [
      FILES[format].trimEnd(),
      `\ufeff${FILES[format].replaceAll(SERIAL, '2400000002')}`,
      FILES[format].replaceAll(SERIAL, '2400000003'),
    ];
    const alone = (await Promise.all(texts.map((text) => read(text)))).flatMap(({ records }) => records);
    expect(alone.length).toBe(3);
    for (const end of ['\n', '\r', '\r\n']) expect((await read(texts.join(end))).records).toEqual(alone);
  },
);
