import fc from 'fast-check';
import { expect, test } from 'vitest';
import { proveDocument } from '../../shared/formats/kit/document-proof.ts';
import { read } from '../support/read.ts';
import { decimal, taxOf, totalOf, writeAs } from '../support/ticket-writers.ts';

const SEED = 20_260_116;
const RUNS = Number(process.env.FUZZ_RUNS ?? 30);
const AIRPORTS = ['AMS', 'LIS', 'GRU', 'SCL', 'AKL', 'SIN', 'DOH'];

const transaction = (event) =>
  fc
    .record({
      currency: fc.constantFrom(['EUR', 2], ['JPY', 0], ['KWD', 3]),
      // The last serials make a conjunction run over into the next hundred.
      serial: fc.integer({ min: 2_400_000_095, max: 2_400_000_099 }),
      day: fc.integer({ min: 1, max: 28 }),
      fare: fc.integer({ min: 5000, max: 200_000 }),
      used: fc.oneof(fc.constant(0), fc.nat(50_000)),
      penalty: fc.oneof(fc.constant(0), fc.nat(4999)),
      // A tax of zero is written as exempt.
      taxes: fc.array(fc.oneof(fc.constant(0), fc.nat(20_000), fc.nat(20_000)), { maxLength: 5 }),
      flights: fc.integer({ min: 1, max: 16 }),
      cardPercent: fc.oneof(fc.constant(0), fc.constant(100), fc.nat(100)),
      refunded: fc.constantFrom('', '1200', '0034'),
    })
    .map(({ currency: [currency, decimals], flights, cardPercent, ...drawn }) => {
      const [isEven, isRefund] = [event === 'EvenExchange', event === 'Refund'];
      const taxes = drawn.taxes.map((units, i) => ({ code: ['YQ', 'RN', 'K3', 'GB', 'US'][i], units }));
      const sale = {
        ...drawn,
        event: isEven ? 'Exchange' : event,
        currency,
        decimals,
        serial: String(drawn.serial),
        fare: isEven ? 0 : drawn.fare,
        penalty: isRefund ? drawn.penalty : 0,
        taxes: isEven ? [] : taxes.filter(({ units }) => units > 0 || !isRefund),
        legs: Array.from({ length: isRefund || event === 'Emd' ? 0 : flights }, (_, i) => [
          AIRPORTS[i % 7],
          AIRPORTS[(i + 1) % 7],
        ]),
      };
      return { ...sale, card: Math.floor((totalOf(sale) * cardPercent) / 100) };
    });

/** A CSI is one card's share and shows no exchange, and no screen shows an EMD. */
const formatsOf = (sale) => [
  ...['hot', 'ret', 'air', 'mir', 'iur'],
  ...(sale.event === 'Emd' ? [] : ['screen']),
  ...(sale.card === totalOf(sale) && sale.event !== 'Exchange' ? ['csi'] : []),
];

/** What the record must say, worked out from the transaction and from what each format is able to state. */
function expectedOf(sale, format) {
  const { event, serial, day, legs } = sale;
  const [isRefund, isEmd] = [event === 'Refund', event === 'Emd'];
  const value = (units) => Number(decimal(units, sale)) * (isRefund && units ? -1 : 1);
  const hasOnlySum = (isEmd && /mir|iur/.test(format)) || (isRefund && /iur|screen/.test(format));
  const isNetOfPenalty = isRefund && format === 'iur';
  const key = isRefund
    ? `refund/074${serial}/01-${String(day).padStart(2, '0')}/${-value(totalOf(sale))}`
    : `issue/074${serial}`;
  const taxes = hasOnlySum ? [{ code: 'XT', units: taxOf(sale) }].filter(({ units }) => units) : sale.taxes;
  return {
    key,
    kind: isEmd ? 'sale' : event.toLowerCase(),
    total: value(totalOf(sale)),
    currency: isNetOfPenalty ? undefined : sale.currency,
    fare: format === 'csi' ? undefined : value(sale.fare - (isNetOfPenalty ? sale.penalty : 0)),
    penalty: sale.penalty && !isNetOfPenalty ? -value(sale.penalty) : undefined,
    taxes: taxes.map(({ code, units }) => [code, value(units), units === 0]),
    coupons: (isEmd ? [[]] : legs).map(([from, to], i) => [
      `074${Number(serial) + Math.floor(i / 4)}`,
      (i % 4) + 1,
      from,
      to,
    ]),
  };
}

const foundIn = ({ key, kind, total, fare, penalty, taxes = [], coupons = [] }, format) => ({
  key: format === 'csi' ? key.replace(/(\/2026-01-\d\d)?\/1111$/, '') : key,
  kind,
  total: Number(total.amount),
  currency: total.currency,
  fare: fare && Number(fare.amount),
  penalty: penalty && Number(penalty.amount),
  taxes: taxes
    .filter((tax) => !tax.paid && !tax.penalty && (tax.exempt || Number(tax.amount.amount) !== 0))
    .map(({ code, amount, exempt = false }) => [code, Number(amount.amount), exempt]),
  coupons: coupons.map(({ document, number, from, to }) => [document, number, from, to]),
});

test.each(['Sale', 'Exchange', 'EvenExchange', 'Emd', 'Refund'])(
  'every format agrees on a generated %s',
  async (event) => {
    const property = fc.asyncProperty(transaction(event), async (sale) => {
      for (const format of formatsOf(sale)) {
        const { records, report } = await read(writeAs(format, sale));
        expect(report.issues, format).toEqual([]);
        expect(
          records.map((record) => foundIn(record, format)),
          format,
        ).toEqual([expectedOf(sale, format)]);
        // The first pass proves a reader's figures. The whole record must pass as well.
        const issues = [];
        proveDocument(records[0], { offset: 0 }, issues);
        expect(issues, format).toEqual([]);
        if (sale.legs.length === 0) continue;
        const card = records[0].payments?.find(({ method }) => method === 'card');
        expect(Number(card?.amount.amount ?? 0), format).toBe(Number(decimal(sale.card, sale)));
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS });
  },
);

test('three refunds of one ticket have three keys, whichever formats report them', async () => {
  const property = fc.asyncProperty(transaction('Refund'), async (first) => {
    const refunds = [first, { ...first, day: first.day + 1 }, { ...first, fare: first.fare + 1 }];
    const keys = new Set();
    for (const refund of refunds)
      for (const format of ['hot', 'ret', 'air', 'mir', 'iur', 'screen'])
        keys.add((await read(writeAs(format, refund))).records[0].key);
    expect(keys.size).toBe(3);
  });
  await fc.assert(property, { seed: SEED, numRuns: Math.ceil(RUNS / 6) });
});
