import { describe, expect, test } from 'vitest';
import { eur, summary } from '../../support/documents.ts';
import { read } from '../../support/read.ts';

const coupon = (number, from, flight = ' 611  ', end = 'O   04APR09APR 2PC') =>
  `${String(number).padStart(2)} O${from} ZZ${flight} M 04APR0715 OK MSAVE         ${end}`;
const FARE = ['FARE   F EUR       310.00', 'TOTALTAX EUR        48.30', 'TOTAL    EUR       358.30'];
const FO = 'FO 999-2400003001OSL05JAN26/57200006/999-2400003002';

const display = ({
  last = '',
  coupons = [coupon(1, 'OSL'), '    VIE'],
  amounts = FARE,
  end = ['FP CASH'],
  calculation = ['/FC OSL ZZ VIE310.00EUR310.00END'],
}) =>
  [
    `TKT-9992400003099${last}        RCI-                     1A  LOC-P4LM8T`,
    ' OD-OSLOSL  SI-      FCPI-0   POI-OSL  DOI-11FEB26  IOI-57200006',
    '   1.LINDQVIST/EVA MS          ADT            ST',
    ...[coupons, amounts, calculation, end, ''].flat(),
  ].join('\n');

async function ticket(parts) {
  const { records, codes, status } = await read(display(parts));
  expect([status, records.length]).toEqual(['completed', 1]);
  return { ...records[0], codes };
}

const taxesOf = ({ taxes }) => taxes?.map(({ code, amount, paid }) => `${paid ? 'PD ' : ''}${amount.amount}${code}`);

describe('what an exchange collected', () => {
  test.each([
    ['only an old payment', FARE, 'FP O/CASH+CHECK', '0.00', undefined],
    ['ADD COLL', [...FARE, 'ADD COLL EUR        62.00'], 'FP O/CASH+CASH+/CASH', '62.00', ['62.00']],
    [
      'ADD COLL on an IT fare',
      ['FARE   Y      IT', 'TOTAL         IT', 'ADD COLL EUR 62.00'],
      'FP O/CASH+/CASH',
      '62.00',
      ['62.00'],
    ],
    [
      'an equivalent with no amount',
      ['FARE   R USD  280.00', 'EQUIV    EUR     EUR    BSR   0.91', 'TAXES    PD', 'TOTAL    EUR  41.00A'],
      'FP O/CA+/CASH',
      '41.00',
      ['41.00'],
    ],
  ])('with %s', async (_name, amounts, payment, total, paid) => {
    const record = await ticket({ amounts, end: [FO, payment] });
    expect(record).toMatchObject({ kind: 'exchange', total: eur(total), codes: [] });
    expect([record.payments?.map(({ amount }) => amount.amount), record.taxes]).toEqual([paid, undefined]);
  });

  test.each([
    ['a new payment', ['FP O/CASH+/CASH']],
    [
      'a new payment after the break of the line',
      [`FP O/${'CCVIXXXXXXXXXXXX1111/1228/A123456+'.repeat(2)}`.slice(0, 64), '+/CASH'],
    ],
  ])('is unknown with the whole ticket and %s', async (_name, payment) => {
    const { total, payments, codes } = await ticket({ end: [FO, ...payment] });
    expect([total, payments, codes]).toEqual([undefined, [{ method: 'cash', code: 'CASH' }], ['missing-field']]);
  });
});

test('an IT fare has its taxes, no total, and a warning', async () => {
  const record = await ticket({ amounts: ['FARE   I    IT', 'EQUIV       BSR   1.25', FARE[1], 'TOTAL       IT'] });
  expect([record.total, record.fare, taxesOf(record), record.codes]).toEqual([
    undefined,
    undefined,
    ['48.30XT'],
    ['missing-field'],
  ]);
});

describe('coupons', () => {
  test.each([
    ['R I 04APR09APR 2PC', 'refunded', '2026-04-04', '2026-04-09', '2PC'],
    ['O S 04APR      NO', 'open', '2026-04-04', undefined, 'NO'],
    ['O        09APR 23K', 'open', undefined, '2026-04-09', '23K'],
  ])('that end in %s', async (end, ...expected) => {
    const [{ status, notValidBefore, notValidAfter, baggage }] = (
      await ticket({ coupons: [coupon(1, 'OSL', undefined, end), 'VIE'] })
    ).coupons;
    expect([status, notValidBefore, notValidAfter, baggage]).toEqual(expected);
  });

  test('that are all voided make a void, whatever their flag', async () => {
    const record = await ticket({ coupons: [coupon(1, 'OSL', undefined, 'V I 04APR09APR 2PC'), 'VIE'] });
    expect(record).toMatchObject({ kind: 'void', voided: eur('358.30') });
  });

  test.each([
    ['7340XQ', '7340', 'XQ'],
    ['  73U2', '73', 'U2'],
    [' 7349W', '734', '9W'],
    ['73404U', '7340', '4U'],
  ])('of the codeshare %s', async (columns, flight, operatingCarrier) => {
    const { coupons } = await ticket({ coupons: [coupon(1, 'OSL', columns), 'VIE'] });
    expect(coupons).toMatchObject([{ carrier: 'ZZ', flight, operatingCarrier, bookingClass: 'M', to: 'VIE' }]);
  });

  test('count on over a conjunction, and a surface gap takes a number', async () => {
    const cities = ['OSL', 'VIE', 'BKK', 'HAN', 'SGN', 'DOH'];
    const lines = cities.map((city, i) => (city === 'HAN' ? ' 4  HAN ARNK' : coupon(i + 1, city)));
    const { coupons, codes } = await ticket({ last: '-100', coupons: [...lines, '    OSL'] });
    expect(coupons.map(({ document, number, from, to }) => `${document.slice(-3)}/${number} ${from}${to}`)).toEqual([
      ...['099/1 OSLVIE', '099/2 VIEBKK', '099/3 BKKHAN', '100/1 SGNDOH', '100/2 DOHOSL'],
    ]);
    expect([coupons[3].surfaceBefore, codes]).toEqual([true, []]);
  });

  test('a line that cannot be read is named, and still ends the flight before it', async () => {
    const { coupons, codes } = await ticket({ coupons: [coupon(1, 'OSL'), ' 2 OVIE ???', '    BKK'] });
    expect([coupons.map(({ to }) => to), codes]).toEqual([['VIE'], ['invalid-field']]);
  });
});

test('a fare calculation is joined over its lines, with the blank that a break has lost', async () => {
  const text = `OSL ZZ X/VIE ZZ BKK Q OSLBKK25.00 410.55MSAVE ZZ X/DOH ZZ M OSL Q BKKOSL25.00 398.10MSAVE/CH25 1S40.00 NUC898.65END ROE10.523100`;
  const calculation = `/FC ${text}`.match(/.{1,64}/g).map((line) => line.trimEnd());
  expect(calculation.map(({ length }) => length)).toEqual([63, 64, 4]);
  expect((await ticket({ calculation })).fareCalculation).toBe(text);
});

test('later output neither changes nor rejects the ticket', async () => {
  const later = [
    ...['FP CASH', 'NON-ENDORSABLE', 'FP SEE REMARK', 'FQQ1', 'FARE  EUR 999.00', ' TAX  EUR 3.58-XA', 'TOTAL ABC', FO],
    ...['RP/OSLZZ2100/OSLZZ2100   LV/SU 11FEB26/0918Z   P4LM8T', '  1.LINDQVIST/EVA MS', '>'],
  ];
  const { codes, ...record } = await ticket({ end: later });
  expect({ ...record, codes: [] }).toEqual(await ticket({}));
  expect(codes).toEqual(['unknown-record']);
});

test.each([
  ['TX01 EUR  30.00YQ  TX02 EUR  8K3  TX03 EUR  10.30YQ', ['30.00YQ', '8K3', '10.30YQ'], []],
  ['TX01 EUR  30.00YQ', ['48.30XT'], ['amount-equation']],
  ['EUR 48.30-XA', ['48.30XT'], []],
])('the tax line %s', async (line, taxes, codes) => {
  const record = await ticket({ end: ['FP CASH', 'TOTALTAX   EUR  48.30', line] });
  expect([taxesOf(record), record.codes]).toEqual([taxes, codes]);
});

test('the tax lines of a reissue mark what was paid before', async () => {
  const amounts = ['FARE   R EUR  310.00', 'TOTALTAX EUR  6.00', 'TAXES    PD', 'TOTAL    EUR  56.00A'];
  const record = await ticket({
    amounts,
    end: [FO, 'FP O/CASH+/CASH', '>twd/tax', 'TX01 EUR  6.00ZY', 'PD01      42.30YQ'],
  });
  expect([taxesOf(record), record.fare, record.codes]).toEqual([['6.00ZY', 'PD 42.30YQ'], eur('50.00'), []]);
});

test('an unknown line among the amounts is named', async () => {
  expect((await ticket({ amounts: [...FARE, 'FEES     EUR  7.00'] })).codes).toEqual(['unknown-record']);
});

describe('the query report', () => {
  const report = (...rows) =>
    read(
      `AGY NO - 57200006 QUERY REPORT 11FEB CURRENCY EUR\nSEQ NO A/L DOC NUMBER TOTAL DOC TAX FEE COMM FP PAX NAME AS RLOC TRNC\n${rows.join('\n')}\n`,
    );
  const row = (amounts, payment = 'CA') => `000077*999 2400003010 ${amounts} ${payment} LINDQVI/ LV P4LM8T TKTT`;

  test('a damaged row is named, before or after a whole one', async () => {
    const whole = row('88.00 8.00 0.00 0.00');
    expect((await report(`?${whole}`, whole, `?${whole}`)).codes).toEqual(['unknown-record', 'unknown-record']);
  });

  test('XA is an exchange paid in cash, and rows with no sequence number are conjunctions', async () => {
    const { records, codes } = await report(
      row('88.00 8.00 0.00 0.00', 'XA'),
      '   999 2400003011   CNJ',
      '   999 2400003012   CNJ',
    );
    expect([summary(records), codes]).toEqual([['exchange 9992400003010 88.00'], []]);
    expect(records[0]).toMatchObject({
      payments: [{ method: 'cash' }],
      conjunctions: ['9992400003011', '9992400003012'],
    });
  });

  test.each([
    ['30500.00 1200.T 0.00 5.00', '30500.00', undefined, '-5.00'],
    ['30500.00 500.00 12000T 5.00', '30500.00', undefined, '-5.00'],
    ['30500.00 500.00 9.00 5.00', '30500.00', undefined, '-5.00'],
    ['30500.00 500.00 0.00 1500.T', '30500.00', '30000.00', undefined],
    ['12345678T 500.00 0.00 5.00', undefined, undefined, '-5.00'],
  ])('of %s, what is not known is left out with a warning', async (amounts, ...expected) => {
    const { records, codes } = await report(row(amounts));
    const [{ total, fare, commission }] = records;
    expect([total?.amount, fare?.amount, commission?.amount.amount, codes.length]).toEqual([...expected, 1]);
  });
});
