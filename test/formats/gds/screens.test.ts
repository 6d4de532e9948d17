import { expect, test } from 'vitest';
import { E_TICKET, FILES, QUERY_REPORT, REFUND_RECORD } from '../../../examples/sources/gds/screens.ts';
import { conformance } from '../../support/conformance.ts';
import { eur, summary } from '../../support/documents.ts';
import { read } from '../../support/read.ts';

const FILE = FILES['amadeus-screens.txt'];
const first = async (text) => (await read(text)).records[0];

// A screen has no end mark. It may end after its total, or between the rows of a report.
const CUT_SHORT =
  /^(?:TKT-\d{13} +RCI-(?!.*TOTAL +EUR +495\.5)|REFUND RECORD.*AGT-(?!.*TOTAL +531))|^0002\d\d 999(?!.*(?:TKTA|CANX|RFND))[^\n]*$/s;
const lastScreen = (length) =>
  FILE.slice(0, length)
    .split(/\n(?=TKT-|REFUND RECORD|AGY NO|0002)/)
    .at(-1);
conformance('Screens', {
  format: 'gds-screen',
  text: FILE,
  secrets: ['4111111111111111'],
  mayEndAt: (length) => !CUT_SHORT.test(lastScreen(length)),
});

test('the e-ticket display', async () => {
  expect(await first(`>TWD/L7\n${E_TICKET}`)).toMatchObject({
    kind: 'sale',
    key: 'issue/9992400000901',
    locator: 'W2HC8N',
    passenger: { name: 'DELACROIX/AMELIE MS' },
    total: eur('495.50'),
    coupons: [
      { from: 'AMS', to: 'LIS', status: 'flown', departure: '2026-03-10T09:30:00' },
      { to: 'AMS', status: 'open', baggage: '1PC' },
    ],
    payments: [{ card: { scheme: 'VI', number: '411111******1111' } }],
  });
  expect((await first(E_TICKET.replace('CCVI', 'CVI'))).payments).toMatchObject([{ card: { scheme: 'VI' } }]);
});

test('the e-ticket display with its tokens run together and one tax total', async () => {
  const text = E_TICKET.replaceAll(/ O (...) /g, ' O$1 ')
    .replaceAll(/MAR (\d{4})/g, 'MAR$1')
    .replace(/TAX.*\nTAX.*/, 'TOTALTAX EUR 75.50');
  expect(await first(text)).toMatchObject({
    taxes: [{ code: 'XT', amount: eur('75.50') }],
    coupons: [{ to: 'LIS' }, { departure: '2026-03-17T13:15:00' }],
  });
});

test.each([
  ['E', 'exchanged', 'sale'],
  ['R', 'refunded', 'sale'],
  ['Q', 'revoked', 'sale'],
  ['T', 'paper-ticket', 'sale'],
  ['V', 'voided', 'void'],
])('the coupon status %s', async (code, status, kind) => {
  expect(await first(E_TICKET.replaceAll(/(YFLEX +)[FO]/g, `$1${code}`))).toMatchObject({
    kind,
    coupons: [{ status }, { status }],
  });
});

test('the query report', async () => {
  const { records } = await read(QUERY_REPORT);
  expect(summary(records)).toEqual([
    'sale 9992400000902 212.40',
    'void 9992400000903 0.00',
    'refund 9992400000861 -96.10',
  ]);
  expect(records[0]).toMatchObject({
    issueDate: '2026-01-14',
    locator: 'W5TR2K',
    fare: eur('170.00'),
    commission: { amount: eur('-1.70') },
    passenger: { name: 'ROSSI/L MS' },
  });
});

test('the query report of refunds alone, and one with fees and a conjunction', async () => {
  const heading = (fee) => `SEQ\tNO\tA/L\tDOC\tNUMBER\tTOTAL\tDOC\tTAX\t${fee}COMM\tFP\tPAX\tNAME\tAS\tRLOC\tTRNC\n`;
  const refunds = `${heading('')}000031\t999\t\t2400000001\t80.40\t3.40\t7.00\tCA\tBAUER/K\tLV\t\tREFND\n000032 999 2400000002 10.00 0.00 0.00 CA ITO/M LV REFD\n`;
  expect(summary((await read(refunds)).records)).toEqual([
    'refund 9992400000001 -80.40',
    'refund 9992400000002 -10.00',
  ]);
  const fees = `${heading('FEE ')}000033*999 2400000003 35550.80 21584T 0.00 9.66 CA ITO/M LV W5TR2K TKTT\n000033*999 2400000004 CNJ\n`;
  expect((await read(fees)).records).toMatchObject([
    { total: { amount: '35550.80' }, commission: { amount: { amount: '-9.66' } }, conjunctions: ['9992400000004'] },
  ]);
});

const OLDER_REFUND = `AGENT CODE\t57200006\tAGENT LV/14JAN26\tREFUND NUMBER\t...
PASSENGER NAME\tQUIROGA/ELENA\t.....\tDATA SOURCE\tL
DATE OF ISSUE\t09JAN26
FIRST TICKET\t999 2400000999 0\tCPNS 4...\tTKT\tYES
CONJ TICKET\t000 1\t12..\tITINERARY\tINTERNATIONAL
\t...\t...\tTOUR CODE 1\t.....
FARE PAID\tEUR\t....1250.00
FARE USED\t\t.... 450.00\tCOMMISSION\t.....7.00
FARE REFUND\t\t....800.00\tNET REFUND\t.....0.00
CANX FEE\t.....\t.....25.00\tCANX FEE COMMISSION\t..0.00 .....0.00
MISC FEE\t.....\t.....0.00\tFOP1 CHECK\t.....836.20
TAX REFUND\tXT\t.....61.20\tFOP2\t.....
REFUND TOTAL\t\t.... 836.20\tEX TKT\t.....
REMARKS\t.....
`;

test('the refund record, in both layouts', async () => {
  expect(await first(REFUND_RECORD)).toMatchObject({
    number: '9992400000862',
    total: eur('-531.00'),
    related: [
      { coupons: [3, 4], issueDate: '2025-12-20' },
      { number: '9992400000863', coupons: [1] },
    ],
    payments: [{ amount: eur('-131.00') }, { amount: eur('-400.00'), card: { number: '411111******1111' } }],
  });
  expect(await first(OLDER_REFUND)).toMatchObject({
    total: eur('-836.20'),
    penalty: eur('25.00'),
    conjunctions: ['9992400001000'],
    passenger: { surname: 'QUIROGA' },
  });
});

test.each([
  ['fare refund', REFUND_RECORD.replace('300.00', '310.00')],
  ['refund total', REFUND_RECORD.replace(' 41.00', ' 42.00')],
  ['payments', REFUND_RECORD.replace('131.00', '130.00')],
  ['older refund total', OLDER_REFUND.replace('61.20', '61.30')],
  ['ticket total', E_TICKET.replace('54.00', '55.00')],
])('a wrong %s is rejected', async (_name, text) => {
  const { codes, events } = await read(text);
  expect([codes, events]).toEqual([['amount-equation'], []]);
});

test('the Amadeus booking history', async () => {
  const record = await first(`RP/AMSZZ2100/AMSZZ2100          LV/SU 14JAN2x/0918Z   W2HC8N
    000 ON/VISSER/PIM MR
    000 OS/ZZ0101 Y 10MAR 2 AMSLIS LK1 0930 1145/NN *1A/
    000 OS/ZZ0102 Y 17MAR 2 LISAMS LK1 1315 1710/NN *1A/
    000 RF- CR-AMSZZ2100 SU 0002LV 14JAN/0902Z
    000/001 XS/ZZ0102 Y 17MAR 2 LISAMS HK1 1315 1710/NN *1A/
    002 SA/SSR VGMLZZNN1/ZZ0101 Y 10MAR AMSLIS
>`);
  expect(record).toMatchObject({
    kind: 'booking',
    locator: 'W2HC8N',
    issueDate: '--01-14',
    passenger: { surname: 'VISSER' },
    coupons: [{ flight: '101', to: 'LIS' }],
  });
  expect(record.history[4]).toMatchObject({ code: 'XS', text: 'Segment cancelled', step: 1 });
});

const columns = (name) => `ITEM\tGROSS\tP\tS\tA/L TKT NBR\t${name}\tPSGR NAME\tINVOICE\n`;

test('the daily document log counts a ticket that it lists twice once', async () => {
  const rows = [
    '000001\t310.20A\t\tRRE9992400000011\t290.00\tNOVAK',
    '000002\t310.20A\t\tRRE9992400000011\t290.00\tNOVAK',
    '000003\t20.00A\t\tEXE9992400000012\t20.00\tNOVAK',
  ];
  const { records, codes } = await read(
    `DAILY DOCUMENTATION LOG\nWORLDSPAN EXAMPLE TRAVEL 2\t5720000\t14 JAN 26\n${columns('NET AMT')}${rows.join('\n')}\n***** END OF REPORT *****\n`,
  );
  expect(summary(records)).toEqual([
    'sale 9992400000011 310.20',
    'booking 9992400000011',
    'exchange 9992400000012 20.00',
  ]);
  expect([records[0].issueDate, codes.includes('possible-duplicate')]).toEqual(['2026-01-14', true]);
});

test('the answer to an exchange reversal', async () => {
  const text = `CONFIRMED EXCHANGE REVERSAL\n${columns('NET AMT')}\t20.00A\t\tXIE9992400000012\t20.00\tNOVAK\nAPPROVAL OBTAINED - EXCHG REVERSAL - SAC C999AB12CD34EF\n`;
  expect(await first(text)).toMatchObject({
    kind: 'void',
    status: { text: 'exchange-reversed' },
    voided: { amount: '20.00' },
  });
});

test('both secondary logs, one after the other', async () => {
  const details = (name) =>
    `FA - K9TR4M TLI - YYY AGT-LV SID-Q2B\nTAIR CTL NBR - 0140000007\nNAME - ${name}\nFOP - CASH\n`;
  const heading = 'WORLDSPAN\t\t5720000\t14 JAN 2x\n';
  const { records } = await read(
    `${heading}${columns('COMM')}0001\t255.00\tA\t\t999240000001\t2.50\tABARA/JOY\t100007\n${details('ABARA/JOY')}${heading}${columns('NET AMT')}0003\t410C\tA\tX\t9992400000014\t380\tSTEPHANOPO\t000003\n${details('STEPHANOPOULOS/NIKOS')}`,
  );
  expect(summary(records)).toEqual(['sale 999240000001 255.00', 'sale 9992400000014 410']);
  expect(records).toMatchObject([
    { commission: { amount: { amount: '-2.50' } }, locator: 'K9TR4M' },
    { remittance: { amount: '380' }, passenger: { surname: 'STEPHANOPOULOS' } },
  ]);
});

test.each([
  ['OPEN FOR USE', 'open'],
  ['EXCHANGED', 'exchanged'],
  ['REVALIDATED', 'revalidated'],
  ['REFUNDED', 'refunded'],
  ['VOID', 'voided'],
  ['(2)', undefined],
])('the coupon status display with %s', async (words, status) => {
  const record = await first(
    `COUPON STATUS DISPLAY\nTICKET 9992400000011\tNOVAK/IMR\tK9TR4M/1P/Q2B\t5720000\nCPN FROM/TO FLT\tDATE\tFBC\tSTATUS\n1 AMSLIS ZZ101\t10MAR26\tY2\t${words}\n>ETR VIEW TICKET DATA\t()\n`,
  );
  expect(record).toMatchObject({
    kind: 'booking',
    number: '9992400000011',
    coupons: [{ to: 'LIS', departure: '2026-03-10' }],
  });
  expect(record.coupons[0].status).toBe(status);
});

test('the acknowledgements of a ticket', async () => {
  const { records } = await read(
    'ETA- ELECTRONIC TICKET ACKNOWLEDGEMENT/AUTHORIZATION\n1.ZZ\tI 12JAN26 101500 ETR 9992400000011 - NOVAK/IMR\n2.ZZ\tRV 14JAN26 090210 ETR 9992400000011 - NOVAK/IMR\n',
  );
  expect(records.map(({ kind, status }) => `${kind} ${status.text}`)).toEqual([
    'booking issued',
    'booking revalidated',
  ]);
});

test('the Worldspan booking history', async () => {
  const record = await first(
    '*H\nAN 1.1NOVAK/IVO MR\nAS ZZ 101Y 10MAR AMSLIS HK1 0930\nX4G* 14C\nR-IVO\nQ2B LV 0915Z 14JAN\n',
  );
  expect(record.history.map(({ text }) => text)).toEqual([
    'Name added',
    'Segment added',
    'Reserved seats cancelled',
    'Received from',
  ]);
  expect(record).toMatchObject({ passenger: { surname: 'NOVAK' }, coupons: [{ from: 'AMS' }] });
});

test.each([
  'AS AGREED, PLEASE REFUND.\nAN AGENT WILL CALL\nAT NOON\nR-SVP',
  `Here is the display:\n${E_TICKET}`,
  'REFUND RECORD is what the manual calls it.\nNM NAME is a field.',
  'RP/AMSZZ2100/AMSZZ2100  LV/SU 14JAN26/0918Z W2HC8N\n1.VISSER/PIM MR',
  '1\\17\\K9TR4M\\100007\n3\\Q2B\\14JAN26\n',
])('other text is no screen: %j', async (text) => {
  expect((await read(text)).codes).toEqual(['unknown-format']);
});
