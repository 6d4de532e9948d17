import { describe, expect, test } from 'vitest';
import { readDocs } from '../../shared/formats/kit/docs-text.ts';
import { edifact } from '../support/edi.ts';
import { read } from '../support/read.ts';

const numbersOf = (people) => people.map(({ documents }) => documents?.map(({ number }) => number).join());

describe('the fields of a DOCS', () => {
  // Type, issuer, number, nationality, birth, gender, expiry and surname, and a ! if something is left unread.
  test.each([
    ['P/NLD/N71/BEL/09MAR71/F/21AUG31/BERG/ODA', 'P NLD N71 BEL 09MAR71 F 21AUG31 BERG'],
    ['///I/D/N71/D/09MAR71/F/21AUG31/BERG/ODA', 'I D N71 D 09MAR71 F 21AUG31 BERG'],
    ['/F/NL/N71/NL//F/21AUG31/BERG/ODA', 'F NL N71 NL - F 21AUG31 BERG'],
    ['/P/NLD/N71/NLD///21AUG31/BERG/ODA', 'P NLD N71 NLD - - 21AUG31 BERG'],
    ['P/NLD/N71/NLD/09MAR71///BERG/ODA', 'P NLD N71 NLD 09MAR71 - - BERG'],
    ['P/NLD/N71/NLD/09MAR71//21AUG31/BERG/ODA', 'P NLD N71 NLD 09MAR71 - 21AUG31 BERG'],
    ['P/NLD/N71/NLD/09MAR71/21AUG31/BERG/ODA', 'P NLD N71 NLD 09MAR71 - 21AUG31 BERG'],
    ['P/NLD/N71/NLD/F/21AUG31/BERG/ODA', 'P NLD N71 NLD - F 21AUG31 BERG'],
    ['P/NLD/N71/NLD////BERG/ODA', 'P NLD N71 NLD - - - BERG'],
    ['/P/N71/09MAR71/F/21AUG31/BERG/ODA', 'P - N71 - 09MAR71 F 21AUG31 BERG'],
    ['P/N71/NLD/09MAR71/F/BERG/ODA', 'P - N71 NLD 09MAR71 F - BERG'],
    ['NLD/N71/09MAR71/F/21AUG31/BERG/ODA', '- NLD N71 - 09MAR71 F 21AUG31 BERG'],
    ['/////09MAR71/F//BERG/ODA', '- - - - 09MAR71 F - BERG'],
    ['P/XQZ/N71/0/09MAR71/F/21AUG31/BERG/ODA', 'P - N71 - 09MAR71 F 21AUG31 BERG !'],
    ['7/NLD/N71/NLD/09MAR71/F/21AUG31/BERG/ODA', '- NLD N71 NLD 09MAR71 F 21AUG31 BERG !'],
  ])('%s', (text, expected) => {
    const { code, issuingCountry, number, nationality, birth, gender, expiry, surname, hasUnread } = readDocs(text);
    const fields = [code, issuingCountry, number, nationality, birth, gender, expiry, surname].map(
      (field) => field ?? '-',
    );
    expect(fields.join(' ') + (hasUnread ? ' !' : '')).toBe(expected);
  });
});

describe('PNL', () => {
  async function item(lines, day = '16JAN') {
    const { records, codes } = await read(
      ['PNL', `ZZ351/${day} AMS PART2`, '-LIS120Y', ...lines, 'ENDPART2'].join('\n'),
    );
    return { people: [records[0], ...(records[0].companions ?? [])], codes };
  }
  const docs = (number, name, born = '01FEB90', gender = 'F', expiry = '01FEB30') =>
    `.R/DOCS HK1/P/POL/${number}/POL/${born}/${gender}/${expiry}/${name}`;

  test('a blank and a slash after the status shift nothing, also in a continued remark', async () => {
    const { people, codes } = await item([
      '1NOWAK/OLAMS',
      '.R/DOCS HK1 /I/POL/A1/CZE/01FEB',
      '.RN/90/F/01FEB30/NOWAK/OLA',
    ]);
    expect([codes, people[0]]).toMatchObject([
      [],
      {
        nationality: 'CZE',
        birthDate: '1990-02-01',
        documents: [{ type: 'identity-card', number: 'A1', issuingCountry: 'POL' }],
      },
    ]);
  });

  const INFANT = '.R/INFT HK1 NOWAK/JAN 03MAY25';
  test.each([
    [
      ['1NOWAK/OLAMRS', INFANT, `${docs('A1', 'NOWAK/JAN', '03MAY25', 'M')}-1NOWAK/OLAMRS`],
      [undefined, 'A1'],
    ],
    [
      ['1NOWAK/JANMR', INFANT, docs('A1', 'NOWAK/JAN', '03MAY25', 'M'), docs('A2', 'NOWAK/JAN')],
      ['A2', 'A1'],
    ],
    [
      ['1NOWAK/OLAMRS', INFANT, docs('A1', '', '03MAY25', 'M'), docs('A2', '')],
      ['A2', 'A1'],
    ],
    [['1NOWAK/OLAMRS', docs('A1', 'NOWAK/OLA MARIA/EWA')], ['A1']],
    [['1NOWAKLIS/OLAMARIA', docs('A1', 'NOWAK-LIS/OLA/MARIA')], ['A1']],
    [
      ['2NOWAK/OLA/EWA', `${docs('A1', '')}-1NOWAK/EWA`],
      [undefined, 'A1'],
    ],
  ])('%j finds its holders', async (lines, numbers) => {
    const { people, codes } = await item(lines);
    expect([numbersOf(people), codes]).toEqual([numbers, []]);
  });

  test.each([
    [['1NOWAK/OLAMRS', docs('A1', 'KRUK/EWA')]],
    [['1NOWAK/OLAMRS', `${docs('A1', 'NOWAK/JAN', '03MAY25', 'M')}-1NOWAK/OLAMRS`]],
    [['1NOWAK/OLAMRS', `${docs('A1', '')}-1KRUK/EWA`]],
    [['1NOWAK/DANIELA', docs('A1', 'NOWAK/DANIEL')]],
    [['2NOWAK/OLAMS/OLAMRS', docs('A1', 'NOWAK/OLA')]],
  ])('%j is given to nobody', async (lines) => {
    const { people, codes } = await item(lines);
    expect(
      people.filter((person) => person.documents || person.gender || person.birthDate || person.nationality),
    ).toEqual([]);
    expect([codes, people[0].requests[0].code]).toEqual([['business-rule'], 'DOCS']);
  });

  test.each([
    ['16JAN26', '02JUL31', '01FEB33', '1931-07-02'],
    ['16JAN26', '02JUL26', '', '1926-07-02'],
    ['16JAN32', '02JUL31', '01FEB33', '2031-07-02'],
    ['16JAN', '02JUL31', '01FEB33', '--07-02'],
    ['16JAN', '02JUL31', '01FEB30', '1931-07-02'],
    ['16JAN', '02JUL19', '01FEB28', '2019-07-02'],
    ['16JAN', '02JUL48', '', '1948-07-02'],
    ['16JAN26', '02JUL2031', '', undefined],
  ])('on a flight of %s, born %s with a passport until %s is %s', async (day, born, expiry, birthDate) => {
    const { people, codes } = await item(['1NOWAK/OLA', docs('A1', 'NOWAK/OLA', born, 'F', expiry)], day);
    expect([people[0].birthDate, codes]).toEqual([birthDate, birthDate ? [] : ['unreadable-date']]);
  });
});

describe('PNRGOV', () => {
  const docs = (number, name, reference = '', born = '01FEB90') =>
    `SSR+DOCS:HK:1:ZZ:::::/P/POL/${number}/POL/${born}/F/01FEB30/${name}${reference && `+::${reference}`}'`;
  async function booking({ top = '', first = '', flight = '' }) {
    const body = `MSG+:22'SRC'RCI+ZZ:K7PQ2M'${top}TIF+NOWAK+OLA MS:A:1'${first}TIF+KRUK+EWA:A:2+ADA:C:3'TVL+150126+AMS+NBO+ZZ+1'${flight}`;
    const { records, codes } = await read(edifact('PNRGOV:11:1:IA', body));
    return { people: records[0].passengers, codes };
  }

  test.each([
    [
      { top: docs('A1', '', '2'), flight: docs('A2', 'NOWAK/OLA') + docs('A3', 'KRUK/ADA', '3') },
      ['A2', 'A1', 'A3'],
      [],
    ],
    [{ first: docs('A1', 'KRUK/EWA') }, [undefined, 'A1', undefined], []],
    [{ first: docs('A1', 'LIS/OLA', '1') }, ['A1', undefined, undefined], []],
    [{ first: docs('A1', 'LIS/IGA', '1') }, [undefined, undefined, undefined], ['business-rule']],
    [{ first: docs('A1', '') }, [undefined, undefined, undefined], ['business-rule']],
  ])('a DOCS goes by reference and name, wherever it stands, case %#', async (places, numbers, warnings) => {
    const { people, codes } = await booking(places);
    expect([numbersOf(people), codes]).toEqual([numbers, warnings]);
  });

  test.each([
    ['', undefined],
    ['03MAY', '--05-03'],
  ])('a birth date of "%s" leaves the passport in place', async (born, birthDate) => {
    const [person] = (await booking({ first: docs('A1', 'NOWAK/OLA', '1', born) })).people;
    expect([person.birthDate, person.documents[0].expiryDate]).toEqual([birthDate, '2030-02-01']);
  });
});

describe('PAXLST', () => {
  const list = (bgm, people) => read(edifact('PAXLST:D:05B:UN', `BGM+${bgm}'TDT+20+ZZ9'${people}`));

  test.each([
    ['266+CLOB', 'Flight closed, on board', undefined],
    ['266+CLNB', 'Flight closed, not on board', 'cancel'],
    ['266+CF', 'Flight changed', 'change'],
    ['745+XR', 'Reservation cancelled', 'cancel'],
    ['745+CL', undefined, undefined],
  ])('BGM+%s', async (bgm, text, action) => {
    const [record] = (await list(bgm, "NAD+ZZZ'RFF+AVF:W3ZD8R'")).records;
    expect([record.locator, record.status?.text, record.action]).toEqual(['W3ZD8R', text, action]);
  });

  test('a cancelled flight names nobody, and is one event', async () =>
    expect((await list('266+XF', '')).records).toMatchObject([
      { action: 'cancel', status: { code: 'XF' }, flight: { number: 'ZZ9' } },
    ]));

  test('a birth after the flight and a country that is none are left out, with warnings', async () => {
    const { records, codes } = await list(
      '745',
      "NAD+FL+++BERG:ODA'DTM+329:20310702:102'NAT+2+XQZ'DOC+P+N1'LOC+91+123'",
    );
    const [{ birthDate, nationality, documents }] = records;
    expect([birthDate, nationality, documents[0].issuingCountry]).toEqual([undefined, undefined, undefined]);
    expect(codes).toEqual(['invalid-field', 'invalid-field', 'unreadable-date']);
  });
});
