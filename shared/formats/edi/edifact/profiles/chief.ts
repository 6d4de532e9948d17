import type { Profile } from '../../common/dialect.ts';
import type { Rules } from '../../common/rules.ts';
import { all, find, type Segment } from '../../common/segment.ts';
import { chiefTransportOf, sectionsOf } from '../chief.ts';
import { timeOf } from '../dates.ts';

type Segments = readonly Segment[];

/** Where each data element of the guide's tables stands: its segment, element and component. */
const ITEMS = {
  'EPU-NO': ['RFF+ACF', 1, 2],
  'ENT-NO': ['RFF+ABT', 1, 2],
  'ENT-VER-NO': ['RFF+CKN', 1, 2],
  'INVY-CNSGT-REF': ['RFF+UCN', 1, 2],
  'DT-OF-ENT': ['DTM+7', 1, 2],
  'AGENT-ROLE': ['AUT', 1, 1],
  'AGENT-LOCN': ['AUT', 2, 1],
  'SUBMIT-ROLE': ['AUT', 1, 1],
  'TOT-PKGS': ['CNT+11', 1, 2],
  'DECLN-COUNT': ['CNT+10', 1, 2],
  UCR: ['RFF+ABO', 1, 2],
  'DECLN-PART-NO': ['RFF+ABO', 1, 3],
  'MASTER-UCR': ['RFF+UCN', 1, 2],
  'GDS-LOCN': ['LOC+14', 2, 1],
  'EPU-NO of the location': ['LOC+14', 3, 1],
  'GDS-ARR-DTM': ['DTM+178', 1, 2],
  CRC: ['GEI+CRC', 2, 1],
  ICS: ['GEI+ICS', 2, 1],
  ROE: ['GEI+ROE', 2, 1],
  SOE: ['GEI+SOE', 2, 1],
} as const;

function need(rules: Rules, segments: Segments, ...items: (keyof typeof ITEMS)[]): void {
  for (const item of items) {
    const [name, element, component] = ITEMS[item];
    const segment = rules.segment('mandatory', segments, name, item);
    rules.value(
      'mandatory',
      segment,
      [element, component],
      item,
      () => segment?.tag !== 'DTM' || timeOf(segment) !== undefined,
    );
  }
}

const indicator = (segments: Segments, list: string): string | undefined =>
  all(segments, 'GIS')
    .find((gis) => gis.at(1, 2) === list)
    ?.at(1);

function checkRequest(rules: Rules, top: Segments, code: string): void {
  const aut = find(top, 'AUT');
  if (aut?.at(1)) rules.value('agent-location', aut, [2, 1], 'AGENT-LOCN with AGENT-ROLE');
  if (code === 'CST' || (code === 'EAC' && !find(top, 'RFF', 'ABO'))) need(rules, top, 'MASTER-UCR');
  else if (code === 'EAC') need(rules, top, 'UCR');
  else need(rules, top, 'UCR', 'GDS-LOCN');
  if (code !== 'EDL') return;
  const { mode, id, flag } = chiefTransportOf(find(top, 'TDT')) ?? {};
  const given = [timeOf(find(top, 'DTM', '189')), mode, id, flag].filter(Boolean).length;
  if (given > 0 && given < 4)
    rules.fail(
      'departure',
      find(top, 'TDT') ?? top[0],
      `Expected the date, mode, identity and country of a departure, or none of them, found ${given} of the four`,
    );
}

function checkResponse(rules: Rules, top: Segments, entry: Segments, code: string): void {
  const crc = find(top, 'GEI', 'CRC');
  rules.code('return-code', crc, [2, 1], code === 'EAA' ? '000 101' : '000 102');
  need(rules, top, 'GDS-LOCN');
  if (code === 'EAL') need(rules, top, 'GDS-ARR-DTM');
  need(rules, entry, 'UCR', 'DECLN-PART-NO');
  if (crc?.at(2) !== '000') return;
  need(rules, top, 'EPU-NO of the location');
  need(rules, entry, 'ICS', 'ROE', 'SOE', 'SUBMIT-ROLE');
}

const MOVEMENT_TIMED_OUT = '9';

export const HMRC_CHIEF: Profile = {
  UKCIRM: {
    message(rules, { head }) {
      rules.code('function', rules.segment('function', head, 'BGM', 'the message code'), [1, 1], 'IRM');
      need(rules, head, 'EPU-NO', 'DT-OF-ENT', 'ENT-NO', 'INVY-CNSGT-REF');
      const tdt = find(head, 'TDT');
      if (tdt && !indicator(head, '105'))
        rules.fail('arrival', tdt, 'Expected TRPT-CNTRY only with a notice of arrival, found no GDS-ARR-DECLN');
    },
  },
  UKCIUM: {
    message(rules, { head }) {
      rules.code('function', rules.segment('function', head, 'BGM', 'the message code'), [1, 1], 'IUM');
      need(rules, head, 'AGENT-ROLE', 'EPU-NO', 'DT-OF-ENT', 'ENT-NO', 'ENT-VER-NO', 'INVY-CNSGT-REF', 'TOT-PKGS');
      rules.value('agent-location', find(head, 'AUT'), [2, 1], 'AGENT-LOCN with AGENT-ROLE');
      for (const [list, item] of Object.entries({ 105: 'GDS-ARR-DECLN', 120: 'ICS', 128: 'DECLN-MTHD', 141: 'ROE' }))
        if (!indicator(head, list))
          rules.fail('mandatory', head[0], `Expected a GIS of list ${list} with ${item}, found none`, {
            kind: 'no-segment',
            missing: 'GIS',
          });
    },
  },
  UKCINV: {
    message(rules, { head, units }) {
      const bgm = rules.segment('function', head, 'BGM', 'the message code');
      rules.code('function', bgm, [1, 1], 'EAC CST EAA EAL EDL ERS EMR');
      rules.segment('sections', head, 'UNS+D', 'the start of the details');
      const [[top, entry], code = ''] = [sectionsOf(head, []), bgm?.at(1)];
      if (code === 'EMR') {
        need(rules, top, 'CRC', 'DECLN-COUNT', 'GDS-LOCN', 'EPU-NO of the location', 'ROE', 'SOE', 'MASTER-UCR');
        if (units > 100) rules.fail('entries', bgm, `Expected at most 100 entries, found ${units}`);
      } else if (code === 'ERS') {
        need(rules, top, 'GDS-LOCN', 'EPU-NO of the location');
        need(rules, entry, 'UCR', 'DECLN-PART-NO', 'SOE');
        if (find(entry, 'GEI', 'SOE')?.at(2) !== MOVEMENT_TIMED_OUT) need(rules, entry, 'ICS', 'ROE', 'SUBMIT-ROLE');
      } else if ((code === 'EAA' || code === 'EAL') && find(top, 'GEI', 'CRC')) checkResponse(rules, top, entry, code);
      else if (/^(?:EA[CAL]|CST|EDL)$/.test(code)) checkRequest(rules, top, code);
    },
    unit: (rules, { own }) => need(rules, own, 'UCR', 'DECLN-PART-NO', 'ROE', 'SOE'),
  },
};
