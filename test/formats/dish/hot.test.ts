import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { DAILY_HOT, FILES } from '../../../examples/sources/dish/hot.ts';
import { hotOf, writeHot } from '../../../examples/sources/dish/hot-writer.ts';
import { conformance } from '../../support/conformance.ts';
import { read } from '../../support/read.ts';

const DAILY = FILES['daily.hot'];
const eur = (amount) => ({ amount, currency: 'EUR' });
const SALE = { number: '9992400000301', passenger: 'ACHTERBERG/NOOR MS', legs: [['AMS', 'OSL']], fare: 10_000 };
const recordOf = async (transaction, header) => (await read(hotOf([{ ...SALE, ...transaction }], header))).records[0];

/** Overwrites the first record of a type from a column, counted from 1 as the handbook does. */
function patch(text, id, column, value) {
  const at = text.search(new RegExp(`^${id.slice(0, 3)}\\d{8}${id.slice(3)}`, 'm')) + column - 1;
  return text.slice(0, at) + value + text.slice(at + value.length);
}

conformance('HOT', { format: 'iata-hot', text: DAILY, secrets: ['4111111111111111'] });
conformance('HOT without line ends', {
  format: 'iata-hot',
  text: DAILY.replaceAll('\n', '').replace('HADDAD', 'HÄDDAD'),
});

describe('the document record', () => {
  test('gives each kind of transaction its signed total', async () => {
    const { records, report } = await read(DAILY);
    expect(records.map(({ kind, total }) => `${kind} ${total.currency} ${total.amount}`)).toEqual([
      'sale EUR 495.50',
      'sale EUR 2390.00',
      'exchange EUR 65.00',
      'sale EUR 45.00',
      'void EUR 0.00',
      'debit-memo EUR 25.00',
      'refund EUR -280.00',
      'credit-memo EUR -12.00',
      'sale JPY 100460',
      'sale KWD 189.250',
    ]);
    expect(report.totals).toEqual([
      eur('2728.50'),
      { amount: '100460', currency: 'JPY' },
      { amount: '189.250', currency: 'KWD' },
    ]);
    expect(report.issues).toEqual([]);
  });

  test('a cash sale has its taxes over two records, its commission and its remittance', async () => {
    const { records, events } = await read(DAILY);
    expect(records[0]).toMatchObject({
      number: '9992400000101',
      documentType: 'ticket',
      airline: '999',
      issueDate: '2026-01-14',
      locator: 'K7QW2P',
      agent: { code: '57200006' },
      passenger: { surname: 'VERMEULEN', givenName: 'ANOUK', title: 'MS' },
      coupons: [
        { number: 1, from: 'AMS', to: 'LIS', departure: '2026-03-10T09:30:00' },
        { number: 2, from: 'LIS', to: 'AMS', departure: '2026-03-17T09:30:00' },
      ],
      fare: eur('420.00'),
      taxes: [
        { code: 'YQ', amount: eur('30.00') },
        { code: 'RN' },
        { code: 'CJ' },
        { code: 'PT', amount: eur('9.80') },
      ],
      commission: { amount: eur('-4.20'), rate: '1.00', taxes: [{ code: 'VAT', amount: eur('-0.88') }] },
      remittance: eur('490.42'),
      payments: [{ method: 'cash', amount: eur('495.50') }],
    });
    // Three headers of 137 bytes come first, and the sale has eleven records.
    expect(events[0].data.origin).toEqual({ offset: 3 * 137, length: 11 * 137 });
    expect(events[0].data.fields.slice(0, 4).map(({ tag }) => tag)).toEqual(['BFH01', 'BCH02', 'BOH03', 'BKT06']);
  });

  test('a conjunction is one transaction, here paid in two ways', async () => {
    const record = (await read(DAILY)).records[1];
    expect(record.conjunctions).toEqual(['9992400000103']);
    expect(record.coupons.at(-1)).toMatchObject({ document: '9992400000103', number: 1, from: 'SIN', to: 'AMS' });
    expect(record.payments).toEqual([
      {
        method: 'card',
        code: 'CCVI4111',
        amount: eur('2000.00'),
        card: { scheme: 'VI', number: '411111******1111', expiry: '1228', approvalCode: '731904' },
      },
      { method: 'cash', code: 'CA', amount: eur('390.00') },
    ]);
    expect(record.remittance).toEqual(eur('368.50'));
  });

  test('exchanges, EMDs, memos and refunds name the documents they concern', async () => {
    const { records } = await read(DAILY);
    expect(records[2].related).toEqual([
      { relation: 'exchanged', number: '9992400000090', coupons: [1] },
      { relation: 'original', number: '9992400000090', issueDate: '2026-01-05' },
    ]);
    expect(records[3]).toMatchObject({
      documentType: 'emd-associated',
      reason: { code: 'C', text: 'Baggage' },
      coupons: [
        {
          from: 'AMS',
          value: eur('45.00'),
          service: { code: '0CC', text: 'FIRST CHECKED BAG' },
          associatedDocument: '9992400000101',
          associatedCoupon: 1,
        },
      ],
    });
    expect(records[5].related).toEqual([{ relation: 'adjusted', number: '9992400000055' }]);
    expect(records[6]).toMatchObject({
      penalty: eur('50.00'),
      related: [{ relation: 'refunded', coupons: [1, 2], issueDate: '2025-12-20' }],
    });
  });

  test('an endorsement alone makes no exchange, and runs on over its records', async () => {
    const records = [
      ['BKS46', { ENRS: `${'X'.repeat(46)} NO` }],
      ['BKS46', { ENRS: 'T REFUNDABLE' }],
    ];
    expect(await recordOf({ records })).toMatchObject({
      kind: 'sale',
      endorsements: `${'X'.repeat(46)} NOT REFUNDABLE`,
    });
  });

  test('coupon taxes and netting values are not added to the taxes', async () => {
    const records = [
      ['BKS31', { SEGI: 1, CTCD: 'YQ', CTRA: 700 }],
      ['BKS47', { NTTP: 'R', NTTC: 'FARE', NTTA: 900 }],
    ];
    expect(
      await recordOf({
        taxes: [
          ['YQ', 700],
          ['GB    EX', 0],
        ],
        records,
      }),
    ).toMatchObject({ total: eur('107.00'), taxes: [{ code: 'YQ' }, { code: 'GB', exempt: true }] });
  });

  test('revision 22 has a shorter flight date, whose year follows from the issue date', async () => {
    const text = writeHot({
      header: { REVN: '220' },
      issueDate: '251220',
      offices: [{ agent: '57200006', transactions: [SALE] }],
    });
    const { records } = await read(patch(text, 'BKI63', 74, '05JAN715P OK2PCQSAVER'));
    expect(records[0].coupons[0]).toMatchObject({
      departure: '2026-01-05T19:15:00',
      bookingStatus: 'OK',
      baggage: '2PC',
      fareBasis: 'QSAVER',
    });
  });

  test('a birth date is never after the ticket', async () => {
    const { records } = await read(patch(hotOf([SALE]), 'BAR65', 119, '02FEB58'));
    expect(records[0].passenger.birthDate).toBe('1958-02-02');
  });

  test('unknown records and text in filler are kept, with a warning for the record', async () => {
    const { events, status } = await read(
      hotOf([{ ...SALE, document: { RESD: 'NEW FIELD' }, records: [['BKZ88', { RESD: 'LATER BULLETIN' }]] }]),
    );
    expect(status).toBe('completed');
    expect(events[0].data.issues).toMatchObject([{ code: 'unknown-record', severity: 'warning' }]);
    expect(events[0].data.fields.find(({ tag }) => tag === 'BKZ88').values.RESD).toBe('LATER BULLETIN');
    expect(events[0].data.fields.find(({ tag }) => tag === 'BKS24').values.RESD).toBe('NEW FIELD');
  });
});

describe('card numbers', () => {
  test.each([
    [
      'that fail the Luhn check in a card field',
      { payments: [{ FPTP: 'CCVI4000', FPAM: 10_000, FPAC: '4000123412341235' }], paymentText: ['4000123412341235'] },
      '12341235',
    ],
    ['in an endorsement', { records: [['BKS46', { ENRS: 'PAID 5555 5555 5555 4444' }]] }, '5555 5555 5555'],
    ['cut by the end of a record', { paymentText: [`${'CHQ '.repeat(9)}CCAX3782822463`, '10005/1228'] }, '3782822463'],
    [
      'in an unknown record',
      { records: [['BKZ88', { RESD: '2601140000014111111111111111122800' }]] },
      '4111111111111111',
    ],
    ['in authentication data', { records: [['BCC83', { FPTP: 'CCVI4111', CATI: '5A084111111111111111' }]] }, '5A08'],
    ['with a security code', { paymentText: ['CCVI4111111111111111/CVV737'] }, 'CVV737'],
  ])('are masked %s', async (_case, transaction, secret) => {
    const text = hotOf([{ ...SALE, ...transaction }]);
    const { events } = await read(text);
    expect(text).toContain(secret);
    expect(events).toHaveLength(1);
    expect(JSON.stringify(events)).not.toContain(secret);
  });

  test('a ticket number that passes the Luhn check is no card', async () => {
    const { events } = await read(hotOf([{ ...SALE, number: '4222222222222', paymentText: ['EXCH 4222222222222'] }]));
    expect(JSON.stringify(events)).not.toContain('*');
  });
});

describe('spelling', () => {
  test('trimmed trailing blanks read the same', async () => {
    expect((await read(DAILY.replace(/ +$/gm, ''))).records).toEqual((await read(DAILY)).records);
  });

  test.each([
    ['characters', 'MÜLLER/JÖRG MR'.padEnd(49)],
    ['bytes', 'MÜLLER/JÖRG MR'.padEnd(47)],
  ])('UTF-8 whose columns are counted in %s', async (_unit, field) => {
    const text = patch(hotOf([SALE]), 'BAR65', 119, '02FEB88').replace(SALE.passenger.padEnd(49), field);
    for (const spelt of [text, text.replace(/ +$/gm, ''), text.replaceAll('\n', '')]) {
      expect((await read(spelt)).records[0].passenger).toMatchObject({
        name: 'MÜLLER/JÖRG MR',
        birthDate: '1988-02-02',
        type: 'ADT',
      });
    }
  });

  test('another code page is named in a warning, and Western text and UTF-8 are not', async () => {
    const named = (passenger, encoding) => read(iconv.encode(hotOf([{ ...SALE, passenger }]), encoding));
    expect((await named('ИВАНОВА/ОЛЬГА', 'windows-1251')).report).toMatchObject({
      status: 'completed',
      issues: [{ code: 'character-set', location: { offset: 8 * 137 + 40 } }],
    });
    expect([(await named('ИВАНОВА/ОЛЬГА', 'utf-8')).codes, (await named('GÄÄRÖ/ÉÈLE', 'windows-1252')).codes]).toEqual([
      [],
      [],
    ]);
  });

  test('zero bytes in a field are blanks', async () => {
    expect((await read(DAILY.replace(/ {3}/g, '\0\0\0'))).records).toEqual((await read(DAILY)).records);
  });

  test('several files in one transmission count on from each other', async () => {
    const { events, status } = await read(DAILY + hotOf([SALE], { FSQN: 42, REVN: '220', TPST: 'PROD' }));
    expect(status).toBe('completed');
    expect(events.at(-1).data).toMatchObject({
      index: 10,
      file: { test: false },
      record: { coupons: [{ departure: '2026-03-10T09:30:00' }] },
    });
  });

  test('a file with no transactions is complete', async () => {
    expect((await read(writeHot({ offices: [] }))).report).toMatchObject({ status: 'completed', transactions: 0 });
  });
});

describe('controls', () => {
  const STARTS = {
    BOT93: [28, 43, 58, 73, 92],
    BOT94: [28, 43, 58, 73, 88],
    BCT95: [23, 38, 53, 68, 83],
    BFT99: [22, 37, 52, 67, 82],
  };
  const totals = Object.entries(STARTS).flatMap(([id, starts]) =>
    starts.map((start, i) => [id, ['GROS', 'TREM', 'TCOM', 'TTMF', 'TTCA'][i], start]),
  );

  test.each(totals)('a wrong %s %s quarantines the file', async (tag, field, start) => {
    const { report, events } = await read(patch(DAILY, tag, start, '1'));
    expect([report.status, events]).toEqual(['quarantined', []]);
    expect(report.issues[0]).toMatchObject({ code: 'control-total', location: { tag, field } });
  });

  test.each([
    ['a record number', 'BKS39', 4, '00000099', 'sequence-number'],
    ['a transaction number', 'BKT06', 14, '000007', 'sequence-number'],
    ["a cycle's office count", 'BCT95', 18, '00003', 'envelope-count'],
    ["the file's office count", 'BFT99', 17, '00001', 'envelope-count'],
    ["a total's agent", 'BOT94', 14, '11111111', 'control-reference'],
  ])('%s that is wrong quarantines the file', async (_what, id, column, value, code) => {
    const { status, codes } = await read(patch(DAILY, id, column, value));
    expect([status, codes[0]]).toEqual(['quarantined', code]);
  });

  test.each([
    ['a wrong record count', 'BKT06', 22, '005', 'record-count'],
    ['a fare that does not add up', 'BKS30', 41, '1', 'amount-equation'],
    ['commissions that do not add up', 'BKS39', 55, '1', 'amount-equation'],
    ['payments that do not add up', 'BKP84', 36, '1', 'amount-equation'],
    ['an unreadable amount', 'BKS30', 120, 'X', 'unreadable-number'],
    ['a blank amount', 'BKS30', 120, ' '.repeat(11), 'unreadable-number'],
    ['a second currency', 'BKS39', 133, 'USD2', 'currency-mismatch'],
  ])('%s rejects its transaction alone', async (_what, id, column, value, code) => {
    const { report, events, codes } = await read(patch(DAILY, id, column, value));
    expect(report).toMatchObject({ status: 'partial', transactions: 9, rejected: 1 });
    expect([codes[0], events[0].data.index, report.totals[0]]).toEqual([code, 1, eur('2233.00')]);
  });

  test('lenient reading tolerates a count, but never guesses at a number', async () => {
    const miscounted = await read(patch(DAILY, 'BKT06', 22, '005'), { lenient: true });
    expect(miscounted.events[0].data.issues).toMatchObject([
      { code: 'record-count', severity: 'warning', tolerated: true },
    ]);
    expect((await read(patch(DAILY, 'BKS30', 120, 'X'), { lenient: true })).status).toBe('partial');
  });

  test('a wrong check digit is a warning, and 9 means that none applies', async () => {
    // 9992400000301 is 7 * 1427485714328 + 5.
    expect((await read(patch(hotOf([SALE]), 'BKS24', 40, '4'))).report).toMatchObject({
      status: 'completed',
      issues: [{ code: 'check-digit' }],
    });
    expect((await read(patch(hotOf([SALE]), 'BKS24', 40, '9'))).codes).toEqual([]);
  });

  test('a file cut off before the next one begins is noticed', async () => {
    const cut = DAILY.split('\n').slice(0, 14).join('\n');
    expect((await read(`${cut}\n${writeHot(DAILY_HOT)}`)).codes[0]).toBe('missing-trailer');
  });

  test.each([
    ['revision 20.3', 'BFH0000000101AMS999  203PROD2601140600NL000001', /revision 20\.3/],
    ['another layout', 'BFH0000000101SALES1 000    260114', /expected revision 220 or 230/],
    ['a short sequence number', 'BFH01000001NL260114R23  PROD', /no DISH HOT/],
  ])('%s is refused with the reason', async (_what, line, reason) => {
    const { report } = await read(`${line}\n`, { lenient: true });
    expect(report).toMatchObject({
      status: 'quarantined',
      issues: [{ code: 'unsupported-revision', message: expect.stringMatching(reason) }],
    });
  });
});
