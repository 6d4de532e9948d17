// first-release.ndjson holds the ledger that commit abdb8c0 left after these files, with a cut-off after each round, a
// live gateway and cards from the HOT. It is never edited.
import { hot, refund, sale, VISA } from './files.ts';

const card = (serial, cents, more) =>
  sale(serial, 14, { [VISA]: cents }, { approval: String(700_000 + serial), ...more });

export const SALES = [
  card(1, 40_000),
  sale(2, 14, { cash: 15_000 }),
  // The gateway declined 3, and 4 too, which an operator then dismissed.
  card(3, 3000),
  card(4, 4000),
  sale(5, 14, { cash: 5000 }, { passenger: undefined }),
  sale(6, 14, { cash: 6000 }),
  card(7, 7000),
];

export const ROUNDS = [
  {
    old: hot('230114', [sale(20, '230114', { cash: 2000 })]),
    sales: hot(14, SALES),
    other: hot(15, [sale(6, 14, { cash: 6500 })]),
  },
  {
    exchanges: hot(16, [
      sale(11, 16, { [VISA]: 10_000 }, { exchanges: 1, approval: '700011' }),
      sale(12, 16, {}, { exchanges: 2 }),
      refund(50, 16, { [VISA]: 3000 }, { of: 7 }),
    ]),
  },
  // The gateway took the cash call of 8 and its answer was lost, and it never heard of the authorization of 9.
  { unanswered: hot(17, [sale(8, 17, { cash: 8000 }), { ...card(9, 9000), day: 17 }]) },
];
