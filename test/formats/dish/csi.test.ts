import { expect, test } from 'vitest';
import { FILES } from '../../../examples/sources/dish/csi.ts';
import { csiOf, writeCsi } from '../../../examples/sources/dish/csi-writer.ts';
import { conformance } from '../../support/conformance.ts';
import { read } from '../../support/read.ts';

const SALES = FILES['card-sales.csi'];
const eur = (amount) => ({ amount, currency: 'EUR' });

/** Overwrites the first record of a type from a column, counted from 1 as the handbook does. */
function patch(id, column, value) {
  const at = SALES.search(new RegExp(`^${id}`, 'm')) + column - 1;
  return SALES.slice(0, at) + value + SALES.slice(at + value.length);
}

conformance('CSI', { format: 'iata-csi', text: SALES, secrets: ['4111111111111111', '378282246310005'] });

test('each CBR is an event with its signed total', async () => {
  const { events, report } = await read(SALES.replaceAll('\n', ''));
  expect(events.map(({ data }) => `${data.messageType} ${data.record.kind} ${data.record.total.amount}`)).toEqual([
    'TKTT sale 310.00',
    'TKTT sale 310.00',
    'EMDA sale 45.00',
    'RFND refund -180.00',
    'TKTT sale 1980.00',
    'TKTT sale 88400',
  ]);
  expect([report.totals[0], report.issues, report.file.test]).toEqual([eur('2465.00'), [], true]);
  expect(JSON.stringify(events)).not.toContain('AAABBEg0');
});

test('a record has its card, itinerary, taxes and links', async () => {
  const [sale, , bag, refund, long] = (await read(SALES)).records;
  expect(sale).toMatchObject({
    key: 'issue/9992400000401/2026-01-14/1111',
    coupons: [
      { number: 1, from: 'AMS', to: 'VIE', departure: '2026-03-10T09:30:00' },
      { number: 2, from: 'VIE' },
    ],
    payments: [
      {
        card: {
          scheme: 'VI',
          number: '411111******1111',
          expiry: '1228',
          approvalCode: '418802',
          transactionId: 'V014220981734455',
          authorized: eur('665.00'),
        },
      },
    ],
    billing: { country: 'NL' },
  });
  expect(bag).toMatchObject({
    documentType: 'emd-associated',
    related: [{ relation: 'associated', number: '9992400000401' }],
    coupons: [{ service: { code: '0CC' }, associatedCoupon: 1 }],
  });
  expect(refund).toMatchObject({
    related: [{ relation: 'refunded', number: '9992400000361' }],
    taxes: [{ amount: eur('-30.00') }, { amount: eur('50.00') }],
  });
  expect([long.conjunctions, long.coupons[4].document]).toEqual([['9992400000404'], '9992400000404']);
});

test.each([
  ['CBT', 55, '000009', 'envelope-count'],
  ['CBT', 61, '9', 'control-total'],
  ['CAT', 52, '9', 'control-total'],
  ['CIT', 77, '9', 'envelope-count'],
  ['CIT', 173, '9', 'control-total'],
  ['CFT', 44, '9', 'envelope-count'],
  ['CFT', 53, '9', 'control-total'],
  ['CBR', 46, '9', 'control-reference'],
  ['COT', 4, '9', 'sequence-number'],
])('a wrong figure in %s at column %i quarantines the file', async (id, column, value, code) => {
  const { status, codes } = await read(patch(id, column, value));
  expect([status, codes[0]]).toEqual(['quarantined', code]);
});

test.each([
  [{ values: { FPAM: '0000000x100' } }, 'unreadable-number'],
  [{ values: { DBCR: 'XX' } }, 'unreadable-number'],
  [{ records: [['COT', { TDNR: '9992400000999' }]] }, 'control-reference'],
])('a bad transaction is rejected alone: %j', async (fault, code) => {
  const { status, codes, events } = await read(
    csiOf([
      { number: '9992400000001', amount: 100, ...fault },
      { number: '9992400000002', amount: 5 },
    ]),
  );
  expect([status, codes, events.length]).toEqual(['partial', [code], 1]);
});

test('an empty file and an empty invoice are complete, and another revision is refused', async () => {
  for (const invoices of [[], [{ batches: [] }]]) expect((await read(writeCsi({ invoices }))).status).toBe('completed');
  expect((await read(csiOf([], { REVN: '220' }))).codes).toEqual(['unsupported-revision']);
});
