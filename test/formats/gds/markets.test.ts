// What agencies outside the market of the examples put into an AIR, an IUR and a MIR.
import { describe, expect, test } from 'vitest';
import { AIR_FARE, AIR_TRIP, airLine, writeAir } from '../../../examples/sources/gds/air.ts';
import { IUR_TRIP, iurLine, iurPassenger, iurTicket, writeIur } from '../../../examples/sources/gds/iur.ts';
import { mirFare, mirFlight, mirLine, mirPassenger, mirPayment, writeMir } from '../../../examples/sources/gds/mir.ts';
import { loadPlaces } from '../../../shared/reading/places/load.ts';
import { eur, summary } from '../../support/documents.ts';
import { read } from '../../support/read.ts';

async function only(text, options) {
  const { records, codes, status, report } = await read(text, options);
  expect([status, records.length]).toEqual(['completed', 1]);
  return { ...records[0], codes, messages: report.issues.map(({ message }) => message).join() };
}

const taxesOf = ({ taxes }) => taxes?.map(({ code, amount }) => `${amount.amount}${code}`);
const BLOCK = ['I-001;01NYBERG/ALF MR;;;;', 'T-K999-2400004001'];
const PASSENGER = iurPassenger('NYBERG/ALF MR');
const MIR = [mirPassenger('NYBERG/ASTAMRS', '2400004001', { INV: '000004417' }), mirFare('90.00', '90.00')];

describe('AIR', () => {
  const air = (lines, type) => only(writeAir(lines, { type }));
  const refund = (day, figures, ...more) =>
    writeAir([`RFDF;20DEC25;I;${figures}`, ...BLOCK, `R-999-2400004001;${day}`, ...more], { type: 'RF' });

  test('a refund is keyed by its day and amount', async () => {
    const [fare, tax] = ['EUR90.00;;90.00;;;;;;;90.00', 'EUR0;;0;;;;;;XT12.40;12.40'];
    const { records } = await read(refund('03MAR26', fare) + refund('03MAR26', tax) + refund('09MAR26', tax));
    expect(records.map(({ key }) => key.slice(21))).toEqual(['03-03/90', '03-03/12.4', '03-09/12.4']);
    expect(taxesOf(records[1])).toEqual(['-12.40XT']);
  });

  test.each([
    ['KRF ;QEUR11.00    RN   ', 'the sum of the taxes in KRF'],
    ['FPCASH/EUR120.00', 'the payments to add up to the total of EUR -102.00'],
    ['FPCASH/EUR0.00', 'the payments to add up'],
  ])('a refund is held to %s', async (line, words) => {
    expect((await only(refund('03MAR26', 'EUR90.00;;90.00;;;;;;XT12.00;102.00', line))).messages).toContain(words);
  });

  test('both fees of a refund show', async () => {
    const record = await only(refund('03MAR26', 'EUR90.00;;90.00;;;25.00;;6.00;XT12.00;71.00'));
    expect([record.penalty, taxesOf(record), record.codes]).toEqual([eur('25.00'), ['-12.00XT', '6.00MF'], []]);
  });

  const FO = 'FO999-2400004000OSL05JAN26/57200006/999-24000040000E1';
  const figures = airLine('ATC-', { 2: 'EUR70.00', 5: 'EUR4.00', 8: 'EUR30.00', 9: 'EUR104.00' });
  test.each([
    ['ATC-', 'B', [figures, FO, 'FPO/CASH+/CASH'], '104.00', []],
    ['no new payment', 'F', [`${FO}*B500.00/X60.00/C0.00;S2;P1`, 'FPO/CASH'], '0.00', []],
    ['the old ticket', 'F', [`${FO}*B450.00/X55.00/C20.00`, 'FPO/CASH+/CASH'], '75.00', ['missing-field']],
    ['a bulk fare', 'B', [`${FO}*B450.00/X55.00/C20.00`, 'FPO/CASH+/CASH'], undefined, ['missing-field']],
    [
      'figures that contradict the payment',
      'F',
      [`${FO}*B450.00/X55.00/C0.00`, 'FPO/CASH'],
      undefined,
      ['missing-field'],
    ],
    ['nothing', 'F', [FO, 'FPO/CASH+/CASH/EUR560.00'], undefined, ['missing-field']],
  ])('an exchange that shows the whole ticket, with %s', async (_name, letter, lines, expected, warnings) => {
    const fare = [airLine('K-', { 0: `${letter}EUR500.00`, 12: 'EUR560.00' }), 'KFTF; EUR60.00    US AP'];
    const { total, payments = [], codes } = await air([...fare, ...BLOCK, ...lines]);
    expect([total?.amount, codes]).toEqual([expected, warnings]);
    for (const { amount } of payments) expect(amount?.amount).toBe(expected);
  });

  test.each([
    ['as a tax', 'EUR104.00', '; EUR30.00    XP   ', { penalty: eur('30.00'), taxes: [{}, { penalty: true }] }],
    ['within the total', 'EUR104.00', '', { penalty: eur('30.00') }],
    ['apart', 'EUR74.00', '', { fees: eur('30.00') }],
  ])('the penalty of a reissue is collected %s', async (_name, total, tax, expected) => {
    const lines = [airLine('K-', { 0: 'REUR500.00', 12: total }), `KFTR; EUR4.00     YQ AC${tax}`, figures];
    expect(await air([...lines, ...BLOCK, FO])).toMatchObject({ fare: eur('70.00'), codes: [], ...expected });
  });

  test('an IT fare with no amounts is accepted without a total', async () => {
    const { total, codes } = await air([airLine('K-', { 0: 'IIT', 12: 'IT' }), ...BLOCK, 'FPCASH']);
    expect([total, codes]).toEqual([undefined, ['missing-field']]);
  });

  test.each([
    ['EUR 199.00', []],
    ['EUR 204.00', ['amount-equation']],
  ])('an MCO has its equivalent fare and its taxes, and the total %s', async (total, codes) => {
    const mco = airLine('MCO', {
      1: '006ZZ',
      14: 'USD 200.00',
      16: 'EUR 180.00',
      17: ' EUR    14.00YR   ',
      18: ' EUR     5.00NO   ',
      48: total,
    });
    const record = await air([mco, BLOCK[0], 'TMCM999-4000000001;;L6'], '7M');
    expect([record.fare, taxesOf(record), record.codes]).toEqual([eur('180.00'), ['14.00YR', '5.00NO'], codes]);
  });

  test.each(['FPNONREF AGT', 'FPNONREFAGT', 'FPO/NONREF AGT+/NONREF'])('%s is cash', async (line) => {
    expect((await air([...AIR_FARE, ...BLOCK, line])).payments).toMatchObject([{ method: 'cash' }]);
  });

  test('a net fare, with exempt and other taxes mixed', async () => {
    const net = airLine('KN-', { 0: 'IUSD300.00', 1: 'EUR270.00', 12: 'EUR279.00' });
    const selling = [
      airLine('KS-', { 0: 'IEUR330.00', 12: 'EUR339.00' }),
      'KSTI;    EXEMPT   GB AD; EUR9.00     UB AS',
    ];
    expect(await air(['K-', net, ...selling, ...BLOCK])).toMatchObject({
      netFare: eur('270.00'),
      fare: eur('330.00'),
      taxes: [{ code: 'GB', exempt: true, amount: eur('0') }, { amount: eur('9.00') }],
      codes: [],
    });
  });

  test('the account, the invoice, fees and the operating carrier', async () => {
    const own = ['AITAN7001;CC;IC;CR', 'V-0000815', 'RISEUR; 18.00;;;BOOKING FEE', 'RIFTHANK YOU'];
    const second = ['I-002;02NYBERG/ASTA MRS;;;;', 'T-K999-2400004002', ...own, 'RIAEUR; 9.50;;;F; SEAT FEE;S2;P2'];
    const operator = 'Y-002;002LIS;LISBON;AMS;AMSTERDAM;YY;OTHER AIR';
    const { records, codes } = await read(writeAir([...AIR_TRIP, operator, ...AIR_FARE, ...BLOCK, ...own, ...second]));
    expect(codes).toEqual([]);
    expect(records[0]).toMatchObject({
      total: eur('495.50'),
      customerAccount: '7001',
      invoiceNumber: '0000815',
      remarks: ['THANK YOU'],
      services: [
        { description: 'BOOKING FEE', price: eur('18.00') },
        { description: 'SEAT FEE', price: eur('9.50') },
      ],
      coupons: [{}, { carrier: 'ZZ', operatingCarrier: 'YY', operatingCarrierName: 'OTHER AIR' }],
    });
  });

  test.each([
    ['H-003;003OAMSX;;OSL;;ZZ    0103 Y Y 18MAR0930 1145 18MAR', 'An H- line'],
    ['RISEUR; 1,5;;;FEE', 'An RI line'],
    [airLine('MCO', { 1: '006ZZ', 48: 'EUR 5.00' }), 'An MCO line'],
    [airLine('KS-', { 0: 'FEUR500.00', 12: 'EUR575.50' }), 'The KS- line'],
    [airLine('K-', { 0: 'FEUR1.00', 12: 'EUR1.00' }), 'A second K- line'],
    ['KQZ;EUR5.00', '"KQZ"'],
    ['H-003;003OOSL;;VIE;;ZZ    0103 Y Y 18MAR0930 1145 18MAR', 'to start at "AMS"'],
  ])('the line %s is named in a warning', async (line, words) => {
    expect((await air([...AIR_TRIP, ...AIR_FARE, line, ...BLOCK])).messages).toContain(words);
  });
});

describe('IUR', () => {
  const ticket = (values, serial = '2400004001') => iurTicket(serial, { carrier: 'UA', ...values });
  const NO_BOXES = { tax1: '', tax2: '', taxTotal: ['75.50'] };
  const iur = (records, type = '1', options = undefined) => only(writeIur(type, [PASSENGER, ...records]), options);
  const mx = (serial, ...taxes) =>
    `MX0010101   ${serial} 00${taxes.length}${taxes.map((tax) => tax.padStart(17)).join('\r\n')}\r\n `;

  test('each ticket takes the taxes of the MX with its serial', async () => {
    const tickets = [ticket(NO_BOXES), ticket(NO_BOXES, '2400004002'), ticket(NO_BOXES, '2400004003')];
    const lists = [mx('2400004002', '75.50US'), mx('2400004001', '31.50US', '44.00YQ')];
    const { records, codes } = await read(writeIur('1', [PASSENGER, ...tickets, ...lists]));
    expect([records.map(taxesOf), codes]).toEqual([[['31.50US', '44.00YQ'], ['75.50US'], ['75.50XT']], []]);
  });

  test('a tax box with no code is XT, with a warning', async () => {
    const record = await iur([ticket({ tax2: '   21.50' })]);
    expect([taxesOf(record), record.codes]).toEqual([['54.00YQ', '21.50XT'], ['missing-field']]);
  });

  test("the prefix comes from the table, then from the operator's list, and else there is a warning", async () => {
    const places = await loadPlaces(
      Buffer.from('Code;Prefix;Since\nZZ;871;2001-01-01\nzz;42;2020-05-01\nF9;111;\nYY;1;\nYY;2;\n'),
    );
    expect(places).toEqual({ airlines: { ZZ: '042', F9: '111' } });
    const found = [];
    for (const carrier of ['F9', 'ZZ', 'YY']) found.push(await iur([ticket({ carrier })], '1', { places }));
    expect(found.map(({ key, codes }) => [key, ...codes])).toEqual([
      ['issue/4222400004001'],
      ['issue/0422400004001'],
      ['issue/2400004001', 'invalid-field'],
    ]);
    expect((await only(writeMir(MIR, { ISA: '000' }), { places })).number).toBe('0422400004001');
  });

  const CALCULATION = 'AMS UA LIS420.00EUR420.00END';
  test.each([
    [`M6ADT1  ${CALCULATION}`, CALCULATION],
    [`M6ADT11   ${CALCULATION}`, CALCULATION],
    [`${'M6ADT1    CASH'.padEnd(102)}${CALCULATION}`, CALCULATION],
    [`${'M6ADT1    CA5555555555554444*0129/ C 90210'.padEnd(102)}${CALCULATION}`, CALCULATION],
    ['M6ADT1    CASH', undefined],
    ['M6ADT', undefined],
  ])('the fare calculation of %s', async (line, expected) => {
    expect((await iur([ticket(), line])).fareCalculation).toBe(expected);
  });

  test('a ticket takes the M6 at the position that it names, with the taxes that it spells out', async () => {
    const second = ticket({ tax2: ['21.50XT'] }).replace('\r\n01\r\n', '\r\n02\r\n');
    const record = await iur([second, 'M6ADT1  OTHER END', 'M6ADT1  OWN END XT1.50UD20.00YK']);
    expect([record.fareCalculation.slice(0, 3), taxesOf(record)]).toEqual(['OWN', ['54.00YQ', '1.50UD', '20.00YK']]);
  });

  test('an EMD is held to its count of coupons', async () => {
    const emd = {
      passenger: '01',
      number: '0168200004001',
      currency: 'EUR',
      fare: ['9'],
      payment: 'CA',
      coupons: '01',
    };
    expect((await iur([iurLine('MG', emd, '?1 9.00')], 'A')).codes).toEqual(['record-count']);
  });

  test('an NDC ticket is a sale', async () => {
    const line = 'M50101  UA#2400004001/0/EUR420.00/75.50/ONE/CA 1.1NYBERG/1/D/E';
    expect(await iur([ticket(), ...IUR_TRIP, line, 'M6ADT'], 'T')).toMatchObject({
      kind: 'sale',
      total: eur('495.50'),
      codes: [],
    });
  });

  test('an exchange with no mark of its collection and no accounting line has no total', async () => {
    const { kind, total, codes } = await iur([iurTicket('2400004001', { carrier: 'UA' }, 'CA', '0162400004000/12')]);
    expect([kind, total, codes]).toEqual(['exchange', undefined, ['missing-field']]);
  });

  test('an accounting line with no ticket is a service, and never a total', async () => {
    const fee = 'M50201A FEE000/SVC/ 20.00/20.00/4.20/ONE/CASH 1.1NYBERG/1-*CF2400004001*VCUA';
    const service = { accountingLine: 2, supplier: 'FEE000', product: 'SVC', associatedDocument: '0162400004001' };
    expect(await iur([ticket(), fee])).toMatchObject({
      total: eur('495.50'),
      services: [{ ...service, price: eur('24.20') }],
      codes: [],
    });
    const alone = await iur([fee], '2');
    expect([alone.kind, alone.total, alone.services[0].price]).toEqual(['booking', undefined, { amount: '24.20' }]);
  });

  test('the account, the invoice and the remarks, without passports', async () => {
    const remarks = ['M901U5-COST CENTRE 12', 'M902PT-SSR DOCS UA HK1/P/NO/X1', 'ME01WINDOW SEAT'];
    expect(await only(writeIur('1', [PASSENGER, ticket(), ...remarks], { customer: '0000007001' }))).toMatchObject({
      customerAccount: '0000007001',
      invoiceNumber: '0000412',
      remarks: ['U5-COST CENTRE 12', 'WINDOW SEAT'],
    });
  });

  test('a refund line that a later invoice repeats gets no second key', async () => {
    const line = (item, amounts) => `M50${item}01 RUA#2400004001/0/${amounts}/ONE/CA 1.1NYBERG/1/F/E`;
    const [first, second] = [line(1, '300.00/0'), line(2, '0/44.00')];
    const { records } = await read(
      writeIur('2', [PASSENGER, first]) + writeIur('2', [PASSENGER, first, second], { creationDate: '20JAN' }),
    );
    expect(records.map(({ kind, key }) => key ?? kind)).toEqual([
      'refund/0162400004001/01-14/300',
      'booking',
      'refund/0162400004001/01-20/44',
    ]);
  });

  test.each([
    ['MA01 12.00', 'The MA record'],
    [mx('2400009999', '1.00US'), 'An MX record'],
    [iurLine('MG', { passenger: '01', payment: 'CA' }), 'The MG record'],
    ['M50201A FEE000/SVC/SEE INVOICE', 'An M5 line'],
  ])('the record %s is named in a warning', async (record, words) => {
    expect((await iur([ticket(), record])).messages).toContain(words);
  });
});

describe('MIR', () => {
  test('a glued title, a payment of type NO, the net fare, the account and the invoice', async () => {
    const net = mirLine('A21', { NFC: 'EUR', NRT: ['72.00'], NAI: 'DEAL26', NVC: 'Q72' });
    expect(await only(writeMir([...MIR, mirPayment('90.00', { TYP: 'NO' }), 'A14CA-OSL@7001', net]))).toMatchObject({
      passenger: { name: 'NYBERG/ASTAMRS', givenName: 'ASTA', title: 'MRS' },
      payments: [{ method: 'cash' }],
      netFare: eur('72.00'),
      netRemit: { agreement: 'DEAL26', valueCode: 'Q72' },
      customerAccount: 'OSL@7001',
      invoiceNumber: '000004417',
      codes: [],
    });
  });

  test.each([
    [['A0402                 ARNK', mirFlight(3, 'OPO', 'AMS', '17MAR')], []],
    [[mirFlight(2, 'OPO', 'AMS', '17MAR'), 'A09010AMS ZZ LIS45.00/-OPO ZZ AMS45.00END'], []],
    [[mirFlight(2, 'OPO', 'AMS', '17MAR')], ['business-rule']],
  ])('a surface gap with %j', async (items, expected) => {
    const { coupons, codes } = await only(writeMir([MIR[0], mirFlight(1, 'AMS', 'LIS', '10MAR'), ...items, MIR[1]]));
    expect([coupons.map(({ number }) => number), codes]).toEqual([[1, 3], expected]);
  });

  const exchange = (old, more) =>
    `${mirLine('A10', { EXI: '01', ...more })}\r${mirLine('A10 amounts', { CUR: 'EUR', ...old })}`;
  const NEW = mirFare('200.00', '230.00', 'T1:   30.00YQ');
  test.each([
    ['the new taxes', { OTF: ['150.00'] }, {}, '80.00', ['30.00YQ'], []],
    ['all taxes', { OTF: ['150.00'], OTA: ['172.00'] }, {}, '58.00', ['8.00XT'], []],
    ['a penalty', { OTF: ['150.00'] }, { PEN: ['25.00'] }, '105.00', ['30.00YQ'], []],
    ['figures that do not fit', { OTF: ['150.00'] }, {}, '61.00', undefined, ['amount-equation']],
  ])('an exchange whose fare shows %s', async (_name, old, more, paid, taxes, codes) => {
    const record = await only(writeMir([MIR[0], NEW, exchange(old, more), mirPayment(paid)]));
    expect([record.total, record.fare, taxesOf(record), record.codes]).toEqual([
      eur(paid),
      taxes && eur('50.00'),
      taxes,
      codes,
    ]);
  });

  test('the void of an exchange cancels what was collected', async () => {
    const items = [MIR[0], NEW, exchange({ OTF: ['150.00'] }), mirPayment('80.00')];
    expect((await only(writeMir(items, { IN12: 'V' }))).voided).toEqual(eur('80.00'));
  });

  test("exchanges whose shares of the party's payment are unknown have no totals", async () => {
    const child = [
      mirPassenger('NYBERG/TIMMSTR', '2400004002', { FIN: '02' }),
      NEW,
      mirFare('99.00', '99.00', '', '02'),
    ];
    const { records, codes } = await read(writeMir([MIR[0], ...child, exchange({}), mirPayment('45.00')]));
    expect([summary(records), codes]).toEqual([
      ['exchange 9992400004001', 'exchange 9992400004002'],
      ['missing-field', 'missing-field'],
    ]);
  });

  test.each([
    [mirLine('A28', { FSI: '01', TTA: ['99.00'] }), 'The section A28'],
    ['A169SEAT 12.00', 'An A16 item'],
    [mirFare('5.00', '5.00', '', '02'), 'An A07 fare'],
  ])('the item %s is named in a warning', async (item, words) => {
    expect((await only(writeMir([...MIR, item]))).messages).toContain(words);
  });
});

test.each([
  ['AIR', (count) => writeAir([...AIR_FARE, ...BLOCK, ...Array(count).fill('RM X')])],
  ['MIR', (count) => writeMir([...MIR, `A14X${'\rX'.repeat(count)}`])],
  ['IUR', (count) => writeIur('1', [PASSENGER, iurTicket('2400004001'), `M901X${'\r\nX'.repeat(count)}`])],
])('one %s may have 10,000 lines', async (_name, write) => {
  const [under, over] = [await read(write(9900)), await read(write(10_000))];
  expect([under.status, over.status, over.codes]).toEqual(['completed', 'quarantined', ['limit-exceeded']]);
});
