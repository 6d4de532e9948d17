import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from '../../shared/library/index.ts';
import { accountsOf } from '../../shared/tickets/accounts.ts';
import { moneyKey } from '../../shared/tickets/amounts.ts';
import { correctionsOf, withCorrections } from '../../shared/tickets/corrections.ts';
import { missingFromCsi, owedOn } from '../../shared/tickets/owed.ts';
import { reportOf } from '../../shared/tickets/reports.ts';
import { csi, hot, MASTERCARD, memo, OTHER_VISA, refund, sale, VISA, voiding } from '../settlement/files.ts';

const [CARD, CASH] = [sale(1, 14, { [VISA]: 40_000 }), sale(2, 14, { cash: 15_000 })];

async function reportsOf(...files) {
  const events = await Promise.all(files.map((file) => Array.fromAsync(parse(Buffer.from(file)))));
  return events.flat().map(reportOf);
}

/** An account as one text: each transaction with what it owes, or else its status. */
const told = (reports) =>
  accountsOf(reports).map(({ transactions }) =>
    transactions
      .map((one) => {
        const owed = owedOn(one).lines.map(
          ({ card, amount }) => `${card?.number.slice(-4) ?? 'cash'} ${amount.amount}`,
        );
        return `${one.kind} ${one.number.slice(-1)}: ${one.status === 'standing' ? owed.join(' + ') : one.status}`;
      })
      .join(', '),
  );

const only = async (...files) => accountsOf(await reportsOf(...files))[0].transactions[0];

test('all reports of a ticket and its exchanges fold into one account, in any order', async () => {
  const split = sale(1, 14, { [VISA]: 40_000, [MASTERCARD]: 5000, cash: 1000 });
  const [exchange, back] = [sale(3, 15, { cash: 2000 }, { exchanges: 1 }), refund(8, 17, { [VISA]: 9000 }, { of: 3 })];
  const reports = await reportsOf(
    hot(14, [split]),
    csi(14, [split]),
    hot(15, [exchange, memo(7, 15, 2500)]),
    hot(16, [refund(3, 16, { cash: 500 }), voiding(3, 16, 'CANR')]),
    csi(17, [back]),
    hot(20, [split, exchange, back]),
    csi(20, [back]),
  );
  const expected = [
    'sale 1: cash 10.00 + 1111 400.00 + 4444 50.00, sale 3: cash 20.00, refund 3: voided, refund 8: 1111 -90.00',
    'debit-memo 7: cash 25.00',
  ];
  const shuffled = fc.shuffledSubarray(reports, { minLength: reports.length });
  fc.assert(
    fc.property(shuffled, (order) => void expect(told(order)).toEqual(expected)),
    { seed: 3, numRuns: 50 },
  );
});

test('a document is told apart by its day of issue and its BSP, and a refund or void finds the right one', async () => {
  const reports = await reportsOf(
    hot('230114', [{ ...CASH, day: '230114' }]),
    hot(14, [CASH, refund(2, 15, { cash: 100 })]),
    hot(15, [CASH, voiding(2, 14)], { BSPI: 'FRA', ISOC: 'DE' }),
  );
  expect(told(reports)).toEqual(['sale 2: cash 150.00', 'sale 2: cash 150.00, refund 2: cash -1.00', 'sale 2: voided']);
});

test('a void alone is a voided sale, and one of a conjunction number voids the set', async () => {
  const long = { ...CASH, legs: Array(5).fill(['AMS', 'PRG']) };
  expect(told(await reportsOf(hot(14, [long]), hot(15, [voiding(3, 15), voiding(9, 15)])))).toEqual([
    'sale 2: voided',
    'sale 9: voided',
  ]);
});

test('a placeholder for an unknown number ties no tickets together', async () => {
  const reports = await reportsOf(hot(14, [CARD, CASH]));
  const related = [{ relation: 'exchanged', number: '9990000000000' }];
  expect(accountsOf(reports.map((report) => ({ ...report, related })))).toHaveLength(2);
});

test('a reinstatement lifts a void', async () => {
  const [sold, voided] = await reportsOf(hot(14, [CASH, voiding(2, 14)]));
  expect(told([sold, voided, { ...voided, kind: 'reinstate', id: 'r', index: 2 }])).toEqual(['sale 2: cash 150.00']);
});

test('two equal refunds of a day each find their own line of the CSI', async () => {
  const both = ['1', '2'].map((coupons) => refund(1, 15, { [VISA]: 5000 }, { coupons }));
  const [{ transactions, unseen }] = accountsOf(await reportsOf(hot(15, both), csi(15, both), csi(20, both)));
  expect(transactions.map(({ reports, lookalikes }) => [reports.length, lookalikes.length])).toEqual([
    [3, 0],
    [3, 0],
  ]);
  expect(unseen).toEqual(['9992400000001']);
});

test('a correction replaces its range, and a corrected void voids nothing', async () => {
  const first = await reportsOf(hot(14, [CARD, CASH, voiding(1, 14)]));
  const second = await reportsOf(hot(14, [{ ...CASH, pays: { cash: 100 } }]));
  const file = { id: second[0].fileId, replaces: [{ fileId: first[0].fileId, from: 1, to: 2 }] };
  expect(told(withCorrections([...first, ...second], correctionsOf(file)))).toEqual([
    'sale 1: 1111 400.00',
    'sale 2: cash 1.00',
  ]);
  expect(told(withCorrections(first, correctionsOf({ id: 'x', supersedes: [first[0].fileId] })))).toEqual([
    'sale 1: withdrawn',
    'sale 2: withdrawn',
  ]);
});

test("files that disagree are a dispute, in which the sender's last word is what is owed", async () => {
  const owed = owedOn(await only(hot(20, [{ ...CASH, pays: { cash: 100 } }]), hot(14, [CASH])));
  expect(owed).toMatchObject({ isDisputed: true, lines: [{ amount: { amount: '1.00' } }] });
});

test("HOT and CSI are compared by amount, and never by a card's digits", async () => {
  const token = await only(hot(14, [CARD]), csi(14, [{ ...CARD, pays: { [OTHER_VISA]: 40_000 } }]));
  expect([owedOn(token).isContradicted, missingFromCsi(token)]).toEqual([false, []]);
  expect(owedOn(await only(hot(14, [{ ...CARD, pays: { cash: 40_000 } }]), csi(14, [CARD]))).isContradicted).toBe(true);
  const half = await only(hot(14, [{ ...CARD, pays: { [VISA]: 40_000, [MASTERCARD]: 100 } }]), csi(14, [CARD]));
  expect(missingFromCsi(half)).toMatchObject([{ amount: { amount: '1.00' } }]);
});

test('equal amounts have one key, whatever their decimals', () => {
  expect(['100', '100.00', '100.50', '0.10'].map((amount) => moneyKey({ amount }))).toEqual([
    '100',
    '100',
    '100.5',
    '0.1',
  ]);
});
