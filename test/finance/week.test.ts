// A week of ticket lives is written as three sources report it, each life with one fate planted in it.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { airOf, csiOfDeals, hotOfDay } from '../../examples/sources/week.ts';
import { reconcile } from '../../shared/library/index.ts';
import { cents } from './support.ts';

const DAYS = [12, 13, 14, 15, 16, 17, 18].map((day) => `2026-01-${day}`);
const totalOf = ({ kind, fare, tax }) => (kind === 'refund' ? -1 : 1) * (fare + tax);
const voidOf = (sale) => ({ ...sale, kind: 'void' });
const refundOf = (sale) => ({ ...sale, kind: 'refund', date: DAYS[6] });
const carded = (sale) => ({ ...sale, approval: sale.number.slice(-6) });
const line = (outcome, gap = 0, fields = [], kind = 'sale') => ({ kind, outcome, gap, fields });

/** For a sale: the deals of the left side, those of the right, and the lines that this must give. A gap is right less left. */
const SOLD_AND_BILLED = {
  agreed: (s) => [[s], [s], [line('matched')]],
  resent: (s) => [[s, s], [s], [line('matched')]],
  voided: (s) => [[s, voidOf(s)], [s, voidOf(s)], [line('matched')]],
  refunded: (s) => [
    [s, refundOf(s)],
    [s, refundOf(s)],
    [line('matched'), line('matched', 0, [], 'refund')],
  ],
  dearer: (s) => [[s], [{ ...s, fare: s.fare + 1 }], [line('differs', 1, ['total', 'fare'])]],
  fareAsTax: (s) => [[s], [{ ...s, fare: s.fare - 500, tax: s.tax + 500 }], [line('differs', 0, ['fare', 'taxes'])]],
  commission: (s) => [[s], [{ ...s, commission: s.commission + 7 }], [line('differs', 0, ['commission'])]],
  payment: (s) => [[carded(s)], [{ ...s, approval: undefined }], [line('differs', 0, ['payment'])]],
  unbilled: (s) => [[s], [], [line('only-left', -totalOf(s))]],
  unsold: (s) => [[], [s], [line('only-right', totalOf(s))]],
  refundLost: (s) => [[s, refundOf(s)], [s], [line('matched'), line('only-left', totalOf(s), [], 'refund')]],
  voidLost: (s) => [[s, voidOf(s)], [s], [line('void-on-one-side', totalOf(s))]],
  voidedByBsp: (s) => [[s], [s, voidOf(s)], [line('void-on-one-side', -totalOf(s))]],
  billedTwice: (s) => [[s], [s, s], [line('duplicate', totalOf(s))]],
  memo: (s) => [[], [{ ...s, kind: 'memo' }], [line('memo', s.fare, [], 'debit-memo')]],
  nextWeek: (s) => [[{ ...s, date: '2026-01-20' }], [], [line('not-due', -totalOf(s))]],
  otherAgent: (s) => [[], [{ ...s, agent: '57200010' }], [line('not-due', totalOf(s))]],
};

const BILLED_AND_CHARGED = {
  agreed: (s) => [[carded(s)], [carded(s)], [line('matched')]],
  cash: (s) => [[{ ...s, approval: undefined }], [], []],
  voided: (s) => [[carded(s), voidOf(s)], [], []],
  refunded: (s) => [
    [carded(s), refundOf(carded(s))],
    [carded(s), refundOf(carded(s))],
    [line('matched'), line('matched', 0, [], 'refund')],
  ],
  cheaper: (s) => [[carded(s)], [carded({ ...s, fare: s.fare - 250 })], [line('differs', -250, ['total'])]],
  uncharged: (s) => [[carded(s)], [], [line('only-left', -totalOf(s))]],
  unbilled: (s) => [[], [carded(s)], [line('only-right', totalOf(s))]],
  chargedThoughVoid: (s) => [[carded(s), voidOf(s)], [carded(s)], [line('void-on-one-side', totalOf(s))]],
  chargedTwice: (s) => [[carded(s)], [carded(s), carded(s)], [line('duplicate', totalOf(s))]],
};

function byDay(deals, write) {
  const days = [...Map.groupBy(deals, ({ date }) => date)];
  return days.map(([date, ofDay]) => Buffer.from(write(date, ofDay)));
}
const gds = (deals) => byDay(deals, (_, ofDay) => ofDay.map(airOf).join(''));
const bsp = (deals) => byDay(deals, (date, ofDay) => hotOfDay(date, Number(date.slice(8)), ofDay));
const cards = (deals) => byDay(deals, csiOfDeals);

const sales = fc.record({
  date: fc.constantFrom(...DAYS.slice(0, 6)),
  fare: fc.integer({ min: 1000, max: 900_000 }),
  tax: fc.integer({ min: 1, max: 50_000 }),
  commission: fc.integer({ min: 1, max: 900 }),
  approval: fc.option(fc.constant('604100'), { nil: undefined }),
  isConjunction: fc.boolean(),
});

/** Every fate occurs twice, and an agreed sale on the first and the last day gives both sides the whole week. */
function weeksOf(fates) {
  const names = ['agreed', 'agreed', ...Object.keys(fates), ...Object.keys(fates)];
  return fc.array(sales, { minLength: names.length, maxLength: names.length }).map((drawn) =>
    drawn.map((sale, i) => {
      const number = String(9_992_400_500_000 + 10 * i);
      const [left, right, lines] = fates[names[i]]({
        ...sale,
        kind: 'sale',
        number,
        date: [DAYS[0], DAYS[6]][i] ?? sale.date,
      });
      return { left, right, lines: lines.map((planted) => ({ number, ...planted })) };
    }),
  );
}

const inOrder = (lines) => lines.toSorted((a, b) => `${a.number}${a.kind}`.localeCompare(`${b.number}${b.kind}`));
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** What a side comes to, by arithmetic: a void takes its sale away, and a GDS's copy is the same sale. */
function sideTotal(deals, source, isOfCards) {
  const voided = deals.filter(({ kind }) => kind === 'void').map(({ number }) => number);
  const standing = (source === gds ? [...new Set(deals)] : deals).filter(
    ({ number, approval }) => !voided.includes(number) && (approval || !isOfCards),
  );
  return sum(standing.map((deal) => (deal.kind === 'memo' ? deal.fare : totalOf(deal))));
}

test.each([
  ['GDS records against the HOT', SOLD_AND_BILLED, gds, bsp],
  ['the HOT against the CSI', BILLED_AND_CHARGED, bsp, cards],
])(
  '%s give back just the planted differences, and a bridge that adds up',
  async (_name, fates, writeLeft, writeRight) => {
    const property = fc.asyncProperty(weeksOf(fates), async (lives) => {
      const [left, right, planted] = ['left', 'right', 'lines'].map((part) => lives.flatMap((life) => life[part]));
      const { lines, bridges } = await reconcile(writeLeft(left), writeRight(right));

      const found = [...lines()].map(({ number, kind, outcome, differences = [], left, right }) => ({
        number,
        kind,
        outcome,
        gap: cents(right?.amount?.amount) - cents(left?.amount?.amount),
        fields: differences.map(({ field }) => field),
      }));
      expect(inOrder(found)).toEqual(inOrder(planted));

      const [bridge, ...others] = bridges;
      const isOfCards = writeRight === cards;
      expect([others, cents(bridge.left), cents(bridge.right)]).toEqual([
        [],
        sideTotal(left, writeLeft, isOfCards),
        sideTotal(right, writeRight, isOfCards),
      ]);
      for (const { outcome, amount } of bridge.steps)
        expect(cents(amount), outcome).toBe(
          sum(planted.filter((one) => one.outcome === outcome).map(({ gap }) => gap)),
        );
      expect(cents(bridge.left) + sum(bridge.steps.map(({ amount }) => cents(amount)))).toBe(cents(bridge.right));
    });
    await fc.assert(property, { seed: 20_260_112, numRuns: 8, endOnFailure: true });
  },
);
