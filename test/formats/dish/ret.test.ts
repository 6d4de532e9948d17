import { expect, test } from 'vitest';
import { AGENT_REPORT, FILES } from '../../../examples/sources/dish/ret.ts';
import { retOf } from '../../../examples/sources/dish/ret-writer.ts';
import { conformance } from '../../support/conformance.ts';
import { read } from '../../support/read.ts';

const REPORT = FILES['agent-report.ret'];
const eur = (amount) => ({ amount, currency: 'EUR' });
const SALE = { number: '9992400000001', total: 100 };

conformance('RET', { format: 'iata-ret', text: REPORT, secrets: ['4111111111111111'] });

test.each(['230', '220', '203'])('revision %s gives the same documents', async (REVN) => {
  const { records, report } = await read(retOf(AGENT_REPORT, { REVN }).replaceAll('\n', ''));
  expect(report.issues).toEqual([]);
  expect(records.map(({ kind, total }) => `${kind} ${total.amount}`)).toEqual([
    'sale 1240.00',
    'exchange 65.00',
    'sale 45.00',
    'void 0',
    'refund -280.00',
  ]);
  const [sale, exchange, bag, , refund] = records;
  expect(sale).toMatchObject({
    conjunctions: ['9992400000502'],
    fare: eur('1000.00'),
    commission: { amount: eur('-10.00'), rate: '1.00' },
    payments: [{ card: { number: '411111******1111', authorized: eur('1000.00') } }, { amount: eur('240.00') }],
  });
  expect(sale.coupons[4]).toMatchObject({
    document: '9992400000502',
    number: 1,
    from: 'WAW',
    departure: '2026-03-21T09:30:00',
  });
  expect(exchange.related).toEqual([{ relation: 'exchanged', number: '9992400000090', coupons: [1] }]);
  expect(bag.coupons).toMatchObject([{ from: 'AMS', value: eur('45.00'), associatedDocument: '9992400000501' }]);
  // 300 of fare and 30 of tax go back, less a penalty of 50.
  expect(refund).toMatchObject({
    key: 'refund/9992400000461/01-14/280',
    fare: eur('-300.00'),
    penalty: eur('50.00'),
    commission: { amount: eur('3.00') },
  });
});

test('IT0V needs only its first line, and authentication data is dropped', async () => {
  const records = [
    ['IT0V', { TXSN: [1, '  ', '  '], TXID: 'GST', TXIN: 'REG 29AB' }],
    ['IT0D', { CATI: 'SECRETDATA' }],
  ];
  const { events, codes } = await read(retOf([{ ...SALE, records }]));
  expect(codes).toEqual([]);
  expect(events[0].data.fields.find(({ tag }) => tag === 'IT0V').values.TXIN).toEqual(['REG 29AB', '', '']);
  expect(JSON.stringify(events)).not.toContain('SECRETDATA');
});

test('a rejected mass-load refund keeps its remark and moves no money', async () => {
  const remark = ['Rejected: the refund application was sent twi', 'ce'];
  const refund = {
    ...SALE,
    code: 'RFND',
    values: { status: 'R' },
    records: [['IT0H', { line: ['001', '002'], remark }]],
  };
  expect((await read(retOf([refund], { REVN: '203' }))).records).toMatchObject([
    { kind: 'refund', total: eur('0.00'), status: { text: 'rejected' }, remarks: [remark.join('')] },
  ]);
});

test.each([
  ['a lost record', REPORT.replace(/^9.*\n/m, ''), 'quarantined', 'envelope-count'],
  ['a record after the trailer', REPORT + REPORT.split('\n')[1], 'quarantined', 'missing-header'],
  ['a padded record that is short', REPORT.replace('NONREF ', 'NONREF'), 'quarantined', 'record-length'],
  ['trimmed records', REPORT.replace(/ +$/gm, ''), 'completed', undefined],
  ['no header', REPORT.replace(/.*\n/, ''), 'quarantined', 'unsupported-revision'],
  ['an unreadable amount', retOf([{ ...SALE, values: { TDAM: '0000000O100' } }]), 'partial', 'unreadable-number'],
  ['an unknown code', retOf([{ ...SALE, code: 'XXXX' }]), 'partial', 'unknown-code'],
  ['payments that differ', retOf([{ ...SALE, payments: [{ FPTP: 'CA', FPAM: 99 }] }]), 'completed', 'amount-equation'],
  ['an unknown record', retOf([{ ...SALE, records: [['IT0Q', {}]] }]), 'completed', 'unknown-record'],
])('%s', async (_name, text, status, code) => {
  const result = await read(text);
  expect([result.status, result.codes[0]]).toEqual([status, code]);
});
