import { expect, test } from 'vitest';
import { ADL, PNL } from '../../../examples/sources/type-b/pnl.ts';
import { conformance } from '../../support/conformance.ts';
import { read } from '../../support/read.ts';

const list = (...lines) => ['PNL', 'ZZ351/16JAN AMS PART2', '-LIS120Y', ...lines, 'ENDPART2', ''].join('\n');
const travellerOf = async (...lines) => (await read(list(...lines))).records[0];

conformance('A PNL', { format: 'type-b-pnl', text: PNL, secrets: ['4111111111111111'] });
conformance('An ADL', { format: 'type-b-pnl', text: ADL });

test('a name item is a traveller, with the passport that a continued remark gives', async () => {
  const { records, codes, events } = await read(PNL);
  expect([codes, records.length, events[0].subject]).toEqual([[], 3, 'K4T9QD']);
  expect(records[0]).toMatchObject({
    role: 'passenger',
    surname: 'OYELARAN',
    givenName: 'TUNDE',
    title: 'MR',
    gender: 'M',
    birthDate: '1971-03-09',
    nationality: 'NGA',
    documents: [{ type: 'passport', number: 'B50114477', expiryDate: '2031-08-21', issuingCountry: 'NGA' }],
    flight: { carrier: 'ZZ', number: 'ZZ351', from: { code: 'AMS' }, to: { code: 'LIS' }, departure: '--01-16' },
    embarkation: 'AMS',
    debarkation: 'LIS',
    bookingClass: 'C',
    seat: '2A',
    references: [{ type: 'ticket', value: '9992400000417' }],
    header: { sender: 'AMSRMZZ', part: 1, lastPart: true },
  });
  expect(records[1]).toMatchObject({
    givenName: 'ANOUK',
    partySize: 2,
    bookingClass: 'Y',
    companions: [
      { name: 'VERMEULEN/SEM MSTR', type: 'CHD', birthDate: '2019-05-12' },
      { name: 'VERMEULEN/FIEN', type: 'INF', birthDate: '2025-08-04' },
    ],
  });
  expect(records[1].type).toBeUndefined();
  expect(records[2].references).toEqual([
    { type: 'party', value: 'A2' },
    { type: 'onward-flight', qualifier: '.O', value: 'ZZ17Y17LISGRU' },
  ]);
});

test('an ADL tells deletions, additions and changes apart, and rejects a name under none', async () => {
  expect((await read(ADL)).records.map(({ action, surname }) => `${action} ${surname}`)).toEqual([
    'cancel HOSHINO',
    'add BRANDAO',
    'change VERMEULEN',
  ]);
  expect(await read(ADL.replace('ENDADL', '-OPO01Y\n1NOWAK/ADA\nENDADL'))).toMatchObject({
    status: 'partial',
    codes: ['missing-record'],
  });
});

test('a passport goes to the one person that it names, also where a title is run on', async () => {
  const docs = (number, gender, given) => `.R/DOCS HK1/P/POL/${number}/POL/01FEB90/${gender}/01FEB30/NOWAK/${given}`;
  const record = await travellerOf(
    '3NOWAK/ADAMMR/ADAMS/OLAMS',
    docs('A1', 'F', 'OLA'),
    docs('A2', 'F', 'ADA'),
    `${docs('A3', 'M', 'ADAM')}-1NOWAK/ADAMMR`,
    docs('A4', 'FI', 'ZOSIA'),
  );
  expect(
    [record, ...record.companions].map(({ name, documents }) => [name, documents?.map(({ number }) => number)]),
  ).toEqual([
    ['NOWAK/ADAMMR', ['A3']],
    ['NOWAK/ADAMS', ['A2']],
    ['NOWAK/OLAMS', ['A1']],
    ['NOWAK/ZOSIA', ['A4']],
  ]);
});

test('reads visas, addresses and contacts', async () => {
  expect(
    await travellerOf(
      '1NOWAK/ADA .R/DOCO HK1/POZNAN/V/V7701/WARSAW/03MAR25/USA',
      '.R/DOCA HK1/D/USA/4 ELM ST/SALEM/MA/01970',
      '.R/CTCM48555010020 .R/CTCE HK1 ADA..N//MAIL./BOX.EXAMPLE',
    ),
  ).toMatchObject({
    documents: [{ type: 'visa', number: 'V7701', issueDate: '2025-03-03' }],
    address: { lines: ['4 ELM ST'], city: 'SALEM', state: 'MA', postalCode: '01970', country: 'USA' },
    contacts: [
      { type: 'phone', value: '48555010020' },
      { type: 'email', value: 'ADA_N@MAIL-BOX.EXAMPLE' },
    ],
    header: { part: 2, lastPart: false },
  });
});

test('masks a card that a continuation cuts', async () => {
  const { events } = await read(list('1NOWAK/ADA .R/FOID HK1 CCVI41111111', '.RN/11111111'));
  expect(events[0].data.record.requests).toEqual([{ code: 'FOID', text: 'HK1 CCVI411111******1111' }]);
  expect(events[0].data.fields).toContainEqual({ tag: '.RN', values: '****1111' });
});

test('the table of available seats and an empty group are no names', async () => {
  const { records, codes } = await read(
    'PNL\nZZ351/16JAN SYD PART1\nAVAIL\nADL\nY100\n-ADL00C\nNIL\n-ADL01Y-PAD000\n1NOWAK/ADA\nENDPNL',
  );
  expect([codes, records.map(({ debarkation }) => debarkation)]).toEqual([[], ['ADL']]);
});

test.each([
  ['a seat count that is off', '-LIS03Y', '-LIS04Y', 'completed', 'record-count'],
  ['more names than seats', '2VERMEULEN/ANOUK', '1VERMEULEN/ANOUK', 'partial', 'record-count'],
  ['a damaged group line', '-LIS03Y', '-LI03Y', 'partial', 'unreadable-syntax'],
  ['the end mark of another part', 'ENDPNL', 'ENDPART2', 'partial', 'control-reference'],
  ['no end mark', 'ENDPNL', '', 'quarantined', 'missing-trailer'],
])('%s', async (_name, from, to, status, code) => {
  const result = await read(PNL.replace(from, to));
  expect([result.status, result.codes[0]]).toEqual([status, code]);
  expect(JSON.stringify(result.report)).not.toContain('VERMEULEN');
});
