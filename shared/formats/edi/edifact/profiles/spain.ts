import { isPassportCountry } from '../../../kit/countries.ts';
import type { Profile } from '../../common/dialect.ts';
import type { Rules } from '../../common/rules.ts';
import { all, find, loops, type Segment } from '../../common/segment.ts';
import { timeOf } from '../dates.ts';

const AIRPORT = /^[A-Z]{3}$/;
const VALUE = { element: 1, component: 2 };
const COUNTRY = 'an ISO 3166 country code of three letters';

function checkStop(rules: Rules, head: readonly Segment[], place: string, time: string, meaning: string): void {
  const loc = rules.segment('itinerary', head, `LOC+${place}`, `the airport of ${meaning}`);
  rules.value('itinerary', loc, [2, 1], 'an IATA airport code', AIRPORT);
  const group = loops(head, 'LOC').find(([first]) => first === loc);
  const dtm = group && rules.segment('itinerary', group, `DTM+${time}`, `the local time of ${meaning}`);
  rules.value('itinerary', dtm, [1, 2], 'a date that exists', () => timeOf(dtm) !== undefined);
}

export const SPAIN_APIS: Profile = {
  PAXLST: {
    message(rules, { head, tail, units }) {
      const [unh] = head;
      if (unh?.at(2, 2) !== 'D' || unh.at(2, 3) !== '02B')
        rules.advise('version', unh, 'Expected the directory D.02B, found another', {
          kind: 'value',
          element: 2,
          component: 3,
        });
      const bgm = rules.segment('list-type', head, 'BGM', 'the kind of list');
      rules.code('list-type', bgm, [1, 1], '745 250');
      if (bgm?.at(1) === '250') rules.optionalCode('list-type', bgm, [2, 1], 'C CC B BC A D E EC F FC');
      const tdt = rules.segment('flight', head, 'TDT+20', 'the flight');
      rules.value('flight', tdt, 2, 'a carrier code and a flight number', /^[A-Z0-9]{2,3}\d{1,4}[A-Z]?$/);
      checkStop(rules, head, '125', '189', 'departure');
      checkStop(rules, head, '87', '232', 'arrival');
      if (units === 0) rules.segment('person', head, 'NAD+FL', 'a passenger or a member of the crew');
      // The count is of the whole flight, so it cannot be compared with the people in one part.
      const cnt = rules.segment('flight-total', [...tail, ...head], 'CNT', 'the number of people on the flight');
      rules.code('flight-total', cnt, [1, 1], '41 42');
      rules.value('flight-total', cnt, [1, 2], 'a number', /^\d+$/);
    },
    unit(rules, { own }) {
      const [nad] = own;
      rules.code('person', nad, [1, 1], 'FL FM DDU DDT');
      rules.personal('name', nad, [4, 1], 'a surname without digits', /^\D+$/);
      rules.personal('name', nad, [4, 2], 'a first name in full and without digits', /^\D[^\d.]\D*$/);
      if (nad?.at(4, 3)) rules.personal('name', nad, [4, 3], 'a second name without digits', /^\D+$/);
      if (nad?.at(9)) rules.personal('address', nad, [9, 1], COUNTRY, isPassportCountry);
      const att = find(own, 'ATT');
      rules.personal('gender', att, [3, 1], 'F, M or U', /^[FMU]$/);
      const birth = rules.segment('birth-date', own, 'DTM+329', 'the date of birth');
      rules.personal(
        'birth-date',
        birth,
        [1, 2],
        'a date that exists, as YYMMDD',
        (text) => text.length === 6 && !!timeOf(birth),
      );
      rules.personal(
        'journey',
        rules.segment('journey', own, 'LOC+178', 'the airport of embarkation'),
        [2, 1],
        'an IATA airport code',
        AIRPORT,
      );
      rules.personal(
        'journey',
        rules.segment('journey', own, 'LOC+179', 'the airport of debarkation'),
        [2, 1],
        'an IATA airport code',
        AIRPORT,
      );
      rules.personal(
        'nationality',
        rules.segment('nationality', own, 'NAT', 'the nationality'),
        [2, 1],
        COUNTRY,
        isPassportCountry,
      );
      for (const doc of all(own, 'DOC')) {
        rules.code('document', doc, [1, 1], 'I C A P G V R');
        rules.personal('document', doc, [2, 1], 'the number of the document');
      }
      for (const dtm of all(own, 'DTM', '36'))
        if (dtm.at(1, 2)?.length !== 6 || !timeOf(dtm))
          rules.advise('expiry', dtm, 'Expected an expiry date that exists, as YYMMDD, found another value', {
            kind: 'date',
            ...VALUE,
          });
      for (const rff of all(own, 'RFF', 'AVF'))
        if ((rff.at(1, 2)?.length ?? 0) > 35)
          rules.advise('locator', rff, 'Expected a locator of at most 35 characters, found a longer one', {
            kind: 'too-long',
            ...VALUE,
          });
      for (const loc of all(own, 'LOC', '91')) rules.personal('document', loc, [2, 1], COUNTRY, isPassportCountry);
    },
  },
};
