import { describe, expect, test } from 'vitest';
import { GUIDES } from '../../../events/names.ts';
import { edifactFile, x12File } from '../../../examples/sources/edi/edi-writer.ts';
import { readChopped } from '../../support/conformance.ts';
import { kg, message, set } from '../../support/edi.ts';
import { read } from '../../support/read.ts';

// The codes and figures are those that each guide prints. The people and firms are invented.

const CHIEF = 'UKCINV:D:00A:UN:109001';
const CHIEF_PLACE = "LOC+14+LHR:156:109:ABC+120::109:1'";
const CHIEF_ENTRY =
  "LOC+14'RFF+ABO:3GB123456789000-INV1:1A'GEI+ICS+03'GEI+SOE+7'GEI+ROE+6'CNT+11:12'MEA+AAR++KGM:150.5'CST++84713000:122'AUT+SUB1'";
const CHIEF_IMPORT = "RFF+ACF:120'DTM+7:20260114:102'RFF+ABT:612345B'RFF+CKN:1'RFF+UCN:ICR1'RFF+AU:000'";
const HIGHWAY_PARTIES = "NAD+CN+++LAKESIDE'NAD+CZ+++ORCHARD'GID+1'FTX+AAA+++HAND TOOLS'";

/** For each guide: a message type, a body that keeps the rules, its record, and edits that each break one rule. */
const CASES = {
  'spain-apis-paxlst': [
    {
      type: 'PAXLST:D:02B:UN:IATA+ABC01+01:C',
      body: `BGM+745'NAD+MS+++OPS'COM+703 555 1234:TE+703 555 9876:FX'TDT+20+QF123+++QF'LOC+125+SYD'DTM+189:0203191630:201'
        LOC+87+HNL'DTM+232:0203190630:201'NAD+FL+++BERG:ODA:LIV'ATT+2++F'DTM+329:570121'LOC+174+CAN'LOC+178+SYD'LOC+179+HNL'
        NAT+2+CAN'RFF+AVF:ABCD12456'DOC+P+MB140241'DTM+36:051021'LOC+91+USA'CNT+42:50'`,
      record: {
        role: 'passenger',
        surname: 'BERG',
        givenName: 'ODA LIV',
        birthDate: '1957-01-21',
        nationality: 'CAN',
        locator: 'ABCD12456',
        documents: [{ type: 'passport', number: 'MB140241', expiryDate: '2005-10-21', issuingCountry: 'USA' }],
        flight: { number: 'QF123', from: { code: 'SYD' }, to: { code: 'HNL' }, departure: '2002-03-19T16:30:00' },
        parties: [
          {
            contacts: [
              { type: 'phone', value: '703 555 1234' },
              { type: 'fax', value: '703 555 9876' },
            ],
          },
        ],
        flightTotal: 50,
        header: { part: 1, lastPart: false },
      },
      breaks: [
        ['BGM+745', 'BGM+10', 'list-type'],
        ['DTM+232', 'DTM+132', 'itinerary'],
        ['BERG:ODA', 'BERG:O', 'name'],
        ['BERG', 'BERG2', 'name'],
        ['570121', '570231', 'birth-date'],
        ["LOC+179+HNL'", '', 'journey'],
        ['NAT+2+CAN', 'NAT+2+ABC', 'nationality'],
        ['DOC+P', 'DOC+L', 'document'],
        ["CNT+42:50'", '', 'flight-total'],
      ],
    },
  ],
  'cbsa-aci-highway': [
    {
      type: 'CUSCAR:D:08A:UN:HWYCGO',
      body: `BGM+85+M1+9'DTM+132:202601151400:203'LOC+60+0453'TDT+20++3++7ZZZ'CNI+1'RFF+XC:7ZZZC0001'${HIGHWAY_PARTIES}`,
      record: {
        number: '7ZZZC0001',
        action: 'original',
        description: 'HAND TOOLS',
        destination: { code: '0453' },
        transport: [{ mode: 'road' }],
      },
      breaks: [
        ['7ZZZC0001', '7ZZZ C0001', 'control-number'],
        ['7ZZZC0001', '8YYYC0001', 'control-number'],
        ['202601151400', '202602151400', 'thirty-days'],
        ["NAD+CN+++LAKESIDE'", '', 'parties'],
      ],
    },
    {
      type: 'CUSREP:D:08A:UN:HWYCNV',
      body: "BGM+933+M2+4'RFF+XC:7ZZZC0001'TDT+20+7ZZZT0001+3++7ZZZ'LOC+60+0453'DTM+132:202601151400:203'EQD+TE+TR12'",
      record: {
        number: '7ZZZT0001',
        action: 'change',
        consignments: ['7ZZZC0001'],
        transport: { arrival: '2026-01-15T14:00:00' },
        equipment: [{ kind: 'trailer' }],
      },
      breaks: [
        ['7ZZZT0001', `7ZZZ${'1'.repeat(22)}`, 'control-number'],
        ['XC:7ZZZC0001', 'XC:7ZZZT0001', 'distinct-numbers'],
      ],
    },
    {
      type: '309',
      body: 'M10*7ZZZ*J***********00~P4*0453*20260115***1400~LX*1~M11*7ZZZC0001~N1*SH*ORCHARD~N1*CN*LAKESIDE~VID*TL**TR12~N10*4*HAND TOOLS',
      record: {
        number: '7ZZZC0001',
        action: 'original',
        transport: [{ mode: 'road', arrival: '2026-01-15T14:00:00' }],
      },
      breaks: [['M11*7ZZZ', 'M11*8YYY', 'control-number']],
    },
    {
      type: '358',
      body: 'M10*7ZZZ*J****7ZZZT0001*******03~P4*0453*20260115~VID*TL**TR12~MBL*7ZZZ*7ZZZC0001',
      record: { number: '7ZZZT0001', action: 'cancel', consignments: ['7ZZZC0001'] },
      breaks: [['7ZZZC0001', 'T0001', 'distinct-numbers']],
    },
  ],
  'cbsa-aci-air-supplementary': [
    {
      type: 'GSMCAR:D:00A:UN:SUPRPT',
      body: `BGM+85+M1+9'CST++687::96'TDT+20++4++8080'CNI+1'DOC+741+123-OCCN12345678'RFF+ABE:8080SRN123456'GEI+6+:::24'TDT+12'
        NAD+CN+++LAKESIDE'NAD+CZ+++ORCHARD'GID+1'PAC+200++BOX'FTX+AAA+++CHOCOLATE'MEA+WT+AAE+KGM:2000.375'CST++1806310000'
        GID+2'PAC+150++BOX'FTX+AAA+++CARTRIDGES'MEA+WT+AAE+KGM:1500.375'DGS+++UN0327'`,
      record: {
        number: '8080SRN123456',
        masterNumber: '123-OCCN12345678',
        action: 'original',
        pieces: 350,
        grossWeight: kg('3500.750'),
        transport: [{ mode: 'air', carrier: '8080' }],
        goods: [{ commodityCodes: ['1806310000'] }, { dangerousGoods: [{ unNumber: '0327' }] }],
      },
      breaks: [
        ['CHOCOLATE', 'SAID TO CONTAIN SWEETS', 'description'],
        ['4++8080', '4++7080', 'carrier-code'],
        ['UN0327', '327', 'dangerous-goods'],
      ],
    },
    {
      type: '311',
      body: 'B2A*00*24~N9*BI*123-~N9*OB*AIRCARGORPT1~N9*6A*8000SUPPCARGORPT1~N1*SH*ORCHARD~N1*CN*LAKESIDE~R4*E*CI*TORONTO~LX*1~L0*3***24000*G*1280*E*2400*PCS**K~L5*3*CARTRIDGES****UN0327*ZZ',
      record: {
        number: '8000SUPPCARGORPT1',
        masterNumber: '123-AIRCARGORPT1',
        pieces: 2400,
        grossWeight: kg('24000'),
        volume: { value: '1280', unit: 'ft3' },
        goods: [{ dangerousGoods: [{ unNumber: '0327' }] }],
      },
      breaks: [
        ['CARTRIDGES', 'FAK', 'description'],
        ['N9*BI*123-~', '', 'air-waybill'],
      ],
    },
  ],
  'hmrc-chief-inventory': [
    {
      type: 'UKCIRM:1:912:UK:109001',
      body: `BGM+IRM:105:109'${CHIEF_IMPORT}GIS+Y:105:109'TDT+13+++:::GB'`,
      record: {
        number: 'ICR1',
        status: { code: '000', text: 'Matched' },
        transport: [{ flag: 'GB' }],
        dates: [{ type: 'entry', time: '2026-01-14' }],
      },
      breaks: [["GIS+Y:105:109'", '', 'arrival']],
    },
    {
      type: 'UKCIUM:1:912:UK:109001',
      body: `BGM+IUM:105:109'CNT+11:12'GIS+6:141:109'AUT+AGT1+LOC1'${CHIEF_IMPORT}GIS+Y:105:109'GIS+03:120:109'GIS+E:128:109'`,
      record: {
        pieces: 12,
        indicators: [
          { type: 'route', code: '6' },
          { type: 'goods-arrived' },
          { type: 'customs-status' },
          { type: 'declaration-method' },
        ],
      },
      breaks: [
        ['AGT1+LOC1', 'AGT1', 'agent-location'],
        ["GIS+6:141:109'", '', 'mandatory'],
      ],
    },
    {
      type: CHIEF,
      body: "BGM+EAC:105:109'RFF+ABO:U1:1A'RFF+UCN:A?:125'UNS+D'UNS+S'",
      record: { number: 'U1', masterNumber: 'A:125' },
      breaks: [['EAC', 'EXX', 'function']],
    },
    {
      type: CHIEF,
      body: "BGM+CST:105:109'RFF+UCN:A?:125'UNS+D'UNS+S'",
      record: { number: 'A:125', header: { function: { text: 'Shut master' } } },
      breaks: [['UCN', 'ABO', 'mandatory']],
    },
    {
      type: CHIEF,
      body: `BGM+EAA:105:109'AUT+AGT1+LOC1'RFF+ABO:U1'${CHIEF_PLACE}UNS+D'UNS+S'`,
      record: { places: [{ code: 'LHR', terminal: 'ABC' }] },
      breaks: [['+LOC1', '', 'agent-location']],
    },
    {
      type: CHIEF,
      body: `BGM+EAL:105:109'GEI+CRC+000'${CHIEF_PLACE}DTM+178:202601141030:203'UNS+D'${CHIEF_ENTRY}UNS+S'`,
      record: {
        number: '3GB123456789000-INV1',
        status: { code: '7' },
        netWeight: kg('150.5'),
        dates: [{ type: 'arrival', time: '2026-01-14T10:30:00' }],
      },
      breaks: [['CRC+000', 'CRC+101', 'return-code']],
    },
    {
      type: CHIEF,
      body: `BGM+EDL:105:109'RFF+ABO:U1'${CHIEF_PLACE}DTM+189:20260115:102'TDT+13++4+++++:::ZZ123:GB'UNS+D'UNS+S'`,
      record: { transport: [{ mode: 'air', id: 'ZZ123', flag: 'GB' }] },
      breaks: [['ZZ123:GB', 'ZZ123', 'departure']],
    },
    {
      type: CHIEF,
      body: `BGM+ERS:105:109'${CHIEF_PLACE}UNS+D'${CHIEF_ENTRY}UNS+S'`,
      record: { pieces: 12 },
      breaks: [["GEI+SOE+7'", '', 'mandatory']],
    },
    {
      type: CHIEF,
      body: `BGM+EMR:105:109'GEI+CRC+000'GEI+ROE+1'GEI+SOE+3'RFF+UCN:A?:125'CNT+10:250'${CHIEF_PLACE}UNS+D'${CHIEF_ENTRY}${CHIEF_ENTRY}UNS+S'`,
      events: 2,
      record: { masterNumber: 'A:125', status: { code: '7' }, goods: [{ commodityCodes: ['84713000'] }] },
      breaks: [["UNS+S'", `${CHIEF_ENTRY.repeat(99)}UNS+S'`, 'entries']],
    },
  ],
  'dakosy-iftsta': [
    {
      type: 'IFTSTA:D:00B:UN',
      body: "BGM+23+S1'CNI+1'STS++922:IMP01:DAK:Beschau'RFF+IMP:IMP1'DTM+334:201006281145:203'DTM+351:201006291500:203'LOC+172+DEHAM'",
      record: {
        status: { code: '922', text: 'Inspection ordered by an authority' },
        time: '2010-06-28T11:45:00',
        place: { code: 'DEHAM' },
        dates: [{ type: 'status-change' }, { type: 'inspection', time: '2010-06-29T15:00:00' }],
      },
      breaks: [
        ['DTM+334', 'DTM+137', 'event-date'],
        ['RFF+IMP', 'RFF+BM', 'reference'],
        ["LOC+172+DEHAM'", '', 'location'],
        ['922', '954', 'terminal'],
        ['922', '899', 'status'],
      ],
    },
  ],
  'dakosy-iftsai': [
    {
      type: 'IFTSAI:D:00B:UN:SMDG20',
      body: `BGM+404+D1+9'DTM+137:200704201523:203'TDT+20+89206+1++HLCU:172:182+++8902541:146:11:BLUE GULL'RFF+VM:98E45'
        LOC+88+DKAAR:139:6'DTM+133:20070227:102'LOC+9+DEHAM:139:6+BK9:72:ZZZ'DTM+180:200702281100:203'DTM+133:20070301:102'`,
      record: {
        number: '89206',
        transport: { carrier: 'HLCU', imo: '8902541', callSign: '98E45' },
        calls: [
          { role: 'receipt', code: 'DKAAR' },
          {
            role: 'loading',
            terminal: 'BK9',
            dates: [
              { type: 'closing', time: '2007-02-28T11:00:00' },
              { type: 'estimated-departure', time: '2007-03-01' },
            ],
          },
        ],
      },
      breaks: [
        ['D1+9', 'D1+4', 'document'],
        ['8902541:146:11', '98E45:103', 'imo-number'],
        ['DKAAR', 'AARHUS', 'location'],
        ['+BK9:72:ZZZ', '', 'terminal'],
        ['20070301:102', '070301:101', 'date'],
      ],
    },
  ],
  'hamburg-sued-322': [
    {
      type: '322',
      body: 'Q5*NF*20160625*120000*LT**CHICAGO*IL*US~N7*HASU*431617*43459*G*******CN*BNSF*****L*0****451G~M7*SN1234567*SN1234568~W2*HASU*431617**CC*L~R4*5*UN*USCHI',
      record: {
        status: { code: 'NF', text: 'Free time to expire' },
        dates: [{ type: 'last-free-day', time: '2016-06-25T12:00:00' }],
        equipment: {
          number: 'HASU4316170',
          grossWeight: { value: '43459', unit: 'lb' },
          seals: ['SN1234567', 'SN1234568'],
        },
      },
      breaks: [
        ['*LT*', '*CT*', 'local-time'],
        ['Q5*NF', 'Q5*B', 'status'],
        ['N7*HASU*431617', 'N7*HASU*4316170', 'container-number'],
        ['UN*USCHI', 'SL*380000', 'location'],
      ],
    },
  ],
  'bnsf-322': [
    {
      type: '322',
      body: 'Q5*I*20040101*1200*PT**OAKINTGAT*CA~N7*ABCD*123456*37071*G*******CC*ABCD***4000~W2*ABCD*123456**CC*L******NONZ*654321~NA***BNSF*123456*F~R4*5*SL*876411*OAKINTGAT****CA~N9*WY*805700',
      record: {
        status: { text: 'In gate' },
        time: '2004-01-01T12:00:00',
        timeZone: 'America/Los_Angeles',
        place: { code: '876411', scheme: 'splc' },
        equipment: {
          kind: 'container-on-chassis',
          length: { value: '40', unit: 'ft' },
          chassis: 'NONZ654321',
          carriedOn: 'BNSF123456',
        },
        consignment: '805700',
      },
      breaks: [
        ['NONZ', '', 'chassis'],
        ['*PT*', '*UT*', 'time-zone'],
        ['4000', '4050', 'length'],
        ['876411', 'USOAK', 'location'],
      ],
    },
  ],
  'hapag-lloyd-824': [
    ['WQ', 'IA', 'accepted'],
    ['91', 'IP', 'conditionally-accepted'],
    ['U', 'IR', 'rejected'],
  ].map(([action, result, outcome]) => ({
    type: '824',
    body: `BGN*00*102506937V001*20160609*131734**102506937V001**${action}~OTI*${result}*OC*RTNU0010010~REF*BN*42129580~TED*Q~NTE*ECW*FIRST LINE~NTE*ECW*AND SECOND.`,
    record: {
      outcome,
      answers: { reference: 'RTNU0010010' },
      errors: [{ code: 'Q', text: 'FIRST LINE AND SECOND.' }],
      header: { createdAt: '2016-06-09T13:17:34' },
    },
    breaks: [
      [`**${action}`, '**X', 'action-code'],
      [`OTI*${result}`, 'OTI*TA', 'result'],
    ],
  })),
};

const fileOf = (...messages) =>
  /^\d/.test(messages[0][0])
    ? x12File(messages.map(([type, body], i) => set(type, body, i + 1)))
    : edifactFile(messages.map(([type, body], i) => message(type, body, i + 1))).replace("++1'", "'");
const errorsOf = ({ report }) => report.issues.filter(({ severity }) => severity === 'error');

describe.each(GUIDES)('%s', (guide) => {
  describe.each(CASES[guide])('$type', ({ type, body, record, breaks, events = 1 }) => {
    test('gives the values of the guide', async () => {
      const { records, report } = await read(fileOf([type, body]), { guide });
      expect([report.issues, records.length]).toEqual([[], events]);
      expect(records[0]).toMatchObject(record);
    });

    test.each(breaks)('%s as %s breaks the rule %s', async (from, to, rule) => {
      const text = fileOf([type, body.replace(from, to)]);
      const result = await read(text, { guide });
      expect([result.status, result.events]).toEqual(['partial', []]);
      expect(errorsOf(result)).toMatchObject([
        { code: 'business-rule', rule: `${guide}/${rule}`, location: { segment: expect.any(Number) } },
      ]);
      expect((await read(text)).status).toBe('completed');
    });
  });
});

test('a message that breaks a rule is rejected alone, and no name is quoted', async () => {
  const [{ type, body }] = CASES['spain-apis-paxlst'];
  const { report, events } = await read(fileOf([type, body.replace('BERG', 'BERG2')], [type, body]), {
    guide: 'spain-apis-paxlst',
  });
  expect([report.status, events.map(({ data }) => data.index)]).toEqual(['partial', [1]]);
  expect(report.issues).toMatchObject([
    { message: 'Expected a surname without digits, found another value', location: { tag: 'NAD', field: '4.1' } },
  ]);
});

test('BNSF wants an ISA of 106 characters', async () => {
  const [{ type, body }] = CASES['bnsf-322'];
  const result = await read(fileOf([type, body]).replace('BLUEGULL  ', 'BLUEGULL'), { guide: 'bnsf-322' });
  expect(errorsOf(result)).toMatchObject([{ rule: 'bnsf-322/isa-length' }]);
});

describe('rules across the messages of a transmission', () => {
  const guide = 'cbsa-aci-highway';
  const [cargo, , manifest, trip] = CASES[guide].map(({ type, body }) => [type, body]);

  test('a change does not go with its add, in whichever part it is', async () => {
    const text = fileOf(
      cargo,
      [cargo[0], cargo[1].replace('C0001', 'C0002')],
      [cargo[0], cargo[1].replace('M1+9', 'M1+4')],
    );
    const { output, parts } = await readChopped(Buffer.from(text), [64], { bytes: 1, transactions: 1 }, { guide });
    expect([parts, JSON.parse(output).events.length]).toEqual([3, 2]);
    expect(JSON.parse(output).verdict.issues).toMatchObject([{ rule: `${guide}/one-action` }]);
  });

  test('cargo and conveyance are not in one group', async () => {
    expect(errorsOf(await read(fileOf(manifest, trip), { guide }))).toMatchObject([{ rule: `${guide}/unmixed-group` }]);
  });

  test('less than an hour before arrival is a warning', async () => {
    const { status, report } = await read(fileOf([cargo[0], cargo[1].replace('1400', '0900')]), { guide });
    expect([status, report.issues]).toMatchObject(['completed', [{ severity: 'warning', rule: `${guide}/V67` }]]);
  });
});
