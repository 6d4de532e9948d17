import { describe, expect, test } from 'vitest';
import { csiOf } from '../../examples/sources/dish/csi-writer.ts';
import { hotOf, writeHot } from '../../examples/sources/dish/hot-writer.ts';
import { retOf } from '../../examples/sources/dish/ret-writer.ts';
import { withKey } from '../../shared/formats/kit/document-key.ts';
import { proveDocument } from '../../shared/formats/kit/document-proof.ts';
import { sumDecimals } from '../../shared/formats/kit/money.ts';
import { airlineName } from '../../shared/formats/kit/names.ts';
import { spellOut } from '../../shared/formats/kit/taxes.ts';
import { eur } from '../support/documents.ts';
import { read } from '../support/read.ts';

const [NUMBER, SECOND] = ['9992400000001', '9992400000002'];
const tax = (code, amount, more) => ({ code, amount: eur(amount), ...more });
const leg = (number, from, to, more) => ({ document: NUMBER, number, from, to, ...more });
const SALE = { kind: 'sale', number: NUMBER, total: eur('110.00'), fare: eur('100'), taxes: [tax('YQ', '10.00')] };
const REFUND = { kind: 'refund', total: eur('-75'), fare: eur('-100'), penalty: eur('20') };

function warningsOf(changes) {
  const issues = [];
  proveDocument({ ...SALE, ...changes }, { offset: 7 }, issues);
  for (const issue of issues) expect(issue).toMatchObject({ severity: 'warning', location: { offset: 7 } });
  return issues.map(({ message }) => message);
}

test.each([
  ['a plain sale', {}],
  ['a tax paid before', { kind: 'exchange', taxes: [tax('YQ', '10'), tax('RN', '7', { paid: true })] }],
  [
    'a penalty among the taxes, and a further fee',
    { ...REFUND, taxes: [tax('CP', '20', { penalty: true }), tax('MF', '5')] },
  ],
  ['payments that also cover the fees', { fees: eur('4'), payments: [{ amount: eur('14') }, { amount: eur('100') }] }],
  ['a surface gap with a number', { coupons: [leg(1, 'AMS', 'LIS'), leg(3, 'OPO', 'AMS', { surfaceBefore: true })] }],
  ['a change of airport', { coupons: [leg(1, 'AMS', 'LHR'), leg(2, 'LGW', 'BGI')] }],
  ['a booking', { kind: 'booking', number: undefined, total: undefined }],
])('the proof passes %s', (_name, changes) => expect(warningsOf(changes)).toEqual([]));

test.each([
  [{ fare: eur('99.99') }, 'fare and taxes to add up to the total of EUR 110.00, found a sum of 109.99'],
  [{ ...REFUND, taxes: [] }, 'fare, taxes and penalty to add up to the total of EUR -75, found a sum of -80'],
  [
    { payments: [{ amount: eur('60') }, { amount: eur('40') }] },
    'payments to add up to the total of EUR 110.00, found a sum of 100',
  ],
  [{ payments: [{}, {}] }, 'amount of each of 2 payments'],
  [{ fare: { amount: '100', currency: 'USD' } }, 'in EUR, like the total, found USD 100'],
  [{ kind: 'refund' }, 'total of a refund to be negative'],
  [{ kind: 'credit-memo' }, 'total of a credit-memo to be negative'],
  [{ payments: [{ amount: eur('120') }, { amount: eur('-10') }] }, 'payment of a sale to be positive'],
  [{ fare: eur('120'), taxes: [tax('YQ', '-10')] }, 'tax "YQ" of a sale to be positive'],
  [{ kind: 'void' }, 'total of a void to be zero'],
  [{ kind: 'exchange', publishedFare: eur('100') }, 'the whole new fare with its taxes'],
  [{ total: undefined }, 'The sale has no total'],
  [{ number: '2400000001' }, 'found the serial 2400000001 alone'],
  [{ number: '999240000001' }, '13 digits'],
  [{ coupons: [leg(2, 'AMS', 'LIS')] }, 'coupon 1 next, found coupon 2'],
  [{ coupons: [leg(1, 'AMS', 'LIS'), leg(3, 'LIS', 'AMS')] }, 'coupon 2 next, found coupon 3'],
  [{ coupons: [leg(1, 'AMS', 'LIS'), leg(2, 'OPO', 'AMS')] }, 'coupon 2 to start at "LIS"'],
  [{ coupons: [leg(1, 'AMS')] }, 'an origin and a destination for coupon 1'],
  [{ coupons: [leg(1, 'AMS', 'LIS', { document: SECOND })] }, 'one that fits none'],
  [{ conjunctions: [SECOND], coupons: [leg(1, 'AMS', 'LIS')] }, 'coupons on each of 2 documents'],
])('the proof warns of %j', (changes, words) => expect(warningsOf(changes)).toEqual([expect.stringContaining(words)]));

test('sums stay exact past the size of a double', () => {
  expect([sumDecimals(['90071992547409.91', '0.02']), sumDecimals(['0.1', '0.20', '-0.3'])]).toEqual([
    '90071992547409.93',
    '0.00',
  ]);
});

test.each([
  ['BERGMAN/ULLAMRS', 'ULLA', 'MRS'],
  ['BERGMAN/NILS OLOFMSTR', 'NILS OLOF', 'MSTR'],
  ['HADDAD/AMR', 'AMR', undefined],
  ['PRYCE/WILLIAMS', 'WILLIAMS', undefined],
])('the title of %s', (name, givenName, title) => expect(airlineName(name)).toMatchObject({ name, givenName, title }));

test.each([
  ['ROE1.00 XT4.00K312.00YC4.50XFJFK4.5', ['K3 4.00', 'YC 12.00', 'XF 4.50']],
  ['XT 11.50ZPJFKBOS 9.00XF JFK4.5BOS4.5', ['ZP 11.50', 'XF 9.00']],
  ['XT4.00K312.00YC', ['XT 20.50']],
  ['PD 20.50YC', ['XT 20.50']],
])('XT in a fare calculation that ends in %s', (end, expected) => {
  const taxes = spellOut([tax('XT', '20.50')], () => `NYC ZZ BOS99.00USD99.00END ${end}`);
  expect(taxes.map(({ code, amount }) => `${code} ${amount.amount}`)).toEqual(expected);
});

test.each([
  [{}, {}],
  [{ issueDate: '--03-09', total: { amount: '-80.5' } }, {}],
  [{}, { coupons: [1, 2] }],
  [{}, { number: SECOND, coupons: [1] }],
  [{ number: '9990020000077' }, {}],
])('a refund keeps its key with %j and %j', (record, refunded) => {
  const related = [{ relation: 'refunded', number: NUMBER, ...refunded }];
  const refund = { kind: 'refund', number: NUMBER, issueDate: '2026-03-09', total: eur('-80.500'), related, ...record };
  expect(withKey(refund).key).toBe(`refund/${NUMBER}/03-09/80.5`);
});

describe('the files of a BSP', () => {
  const sale = { number: NUMBER, fare: 9000, total: 9000, amount: 9000 };
  const broken = {
    ...sale,
    legs: [
      ['AMS', 'LIS'],
      ['OPO', 'AMS'],
    ],
  };

  test.each([hotOf, retOf, csiOf])('a broken journey is a warning on the event and in the report', async (write) => {
    const { events, status, codes } = await read(write([broken, { ...sale, number: SECOND }]));
    expect([status, codes]).toEqual(['completed', ['business-rule']]);
    expect(events.map(({ data }) => data.issues.length)).toEqual([1, 0]);
  });

  test.each([
    ['FVFV', []],
    ['FFFV', ['business-rule']],
  ])('coupon 2 is missing, and CPUI is %s', async (CPUI, expected) => {
    const records = [['BKI63', { SEGI: 3, ORAC: 'OPO', DSTC: 'AMS' }]];
    const { codes } = await read(hotOf([{ ...sale, legs: [['AMS', 'LIS']], records, document: { CPUI } }]));
    expect(codes).toEqual(expected);
  });

  test('a negative tax on a sale is a warning, though the sums hold', async () => {
    expect((await read(hotOf([{ ...sale, taxes: [['YQ', -500]] }]))).codes).toEqual(['business-rule']);
  });

  test('two refunds of the same coupons have two keys, and each penalty is marked', async () => {
    const refund = (fare, taxes) => ({
      number: NUMBER,
      code: 'RFND',
      fare,
      taxes,
      records: [['BKS45', { RTDN: NUMBER, RCPN: '1200' }]],
    });
    const transactions = [
      refund(-9000, [
        ['CP', 1000],
        ['CP', 500],
      ]),
      refund(0, [['YQ', -1200]]),
    ];
    const { records, codes } = await read(
      writeHot({ issueDate: '260309', offices: [{ agent: '57200006', transactions }] }),
    );
    expect(codes).toEqual([]);
    expect(records).toMatchObject([
      { key: `refund/${NUMBER}/03-09/75`, penalty: eur('15.00'), taxes: [{ penalty: true }, { penalty: true }] },
      { key: `refund/${NUMBER}/03-09/12` },
    ]);
  });

  test('a HOT gives the net fare, a glued title, and the locator after its system', async () => {
    const more = {
      passenger: 'BERGMAN/ULLAMRS',
      document: { PNRR: 'AA/HWKQZT' },
      records: [['BKS30', { NTFA: 7700 }]],
    };
    const [net, plain] = (await read(hotOf([{ ...sale, ...more }, sale]))).records;
    expect(net).toMatchObject({ netFare: eur('77.00'), locator: 'HWKQZT', passenger: { title: 'MRS' } });
    expect(plain.netFare).toBeUndefined();
  });

  test('two tokenized cards have two keys, which hold none of their characters', async () => {
    const { records } = await read(csiOf(['411111?KQ7/PLWZ!', '411111?MM2/PLWZ!'].map((card) => ({ ...sale, card }))));
    for (const { key } of records) expect(key).toMatch(/^issue\/\d{13}\/2026-01-14\/token-[\da-f]{8}$/);
    expect(records[0].key).not.toBe(records[1].key);
  });
});
