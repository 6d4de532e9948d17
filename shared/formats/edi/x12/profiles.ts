import { isLocode } from '../../places/look-up.ts';
import * as canada from '../common/canada.ts';
import type { Checked, Dialect, Profile } from '../common/dialect.ts';
import type { Rules } from '../common/rules.ts';
import { all, find, type Segment } from '../common/segment.ts';
import { RAIL_STATUSES } from './codes.ts';
import { momentOf } from './common.ts';
import { actionOf, billNumberOf } from './customs.ts';
import { lengthOf } from './equipment.ts';

function checkDate(rules: Rules, segment: Segment | undefined, element: number): void {
  rules.value(
    'date',
    segment,
    element,
    'a date as CCYYMMDD',
    (text) => text.length === 8 && momentOf(segment, element) !== undefined,
  );
}

function checkTime(rules: Rules, segment: Segment | undefined, element: number): void {
  rules.value(
    'time',
    segment,
    element,
    'a time as HHMM or HHMMSS',
    /^(?:(?:[01]\d|2[0-3])[0-5]\d(?:[0-5]\d\d{0,2})?|2400(?:00)?)$/,
  );
}

function checkLoops(rules: Rules, head: readonly Segment[], units: number, most: number): void {
  if (units === 0) rules.segment('equipment', head, 'N7', 'the equipment');
  if (units > most) rules.fail('equipment', head[0], `Expected at most ${most} N7 in a set, found ${units}`);
}

const HAMBURG_SUED: Profile = {
  322: {
    message(rules, { head, units }) {
      const q5 = rules.segment('status', head, 'Q5', 'the status');
      rules.code('status', q5, 1, 'A I J P R AL AR NF NT OA RL UR');
      checkDate(rules, q5, 2);
      checkTime(rules, q5, 3);
      rules.code('local-time', q5, 4, 'LT');
      rules.value('status', q5, 6, 'the city of the event');
      checkLoops(rules, head, units, 1000);
    },
    unit(rules, { own }) {
      const [n7] = own;
      rules.value('container-number', n7, 1, 'the prefix of the container', /^[A-Z]{1,4}$/);
      rules.value('container-number', n7, 2, 'the serial of the container without its check digit', /^\d{1,6}$/);
      rules.value('container-number', n7, 18, 'the check digit of the container', /^\d$/);
      rules.optionalCode('weight', n7, 4, 'CE E G N');
      rules.optionalCode('weight', n7, 17, 'K L');
      rules.optionalCode('equipment', n7, 11, 'CC CN CZ');
      rules.code('equipment', find(own, 'W2'), 4, 'CC CN CZ');
      rules.code('equipment', find(own, 'W2'), 5, 'E L');
      for (const dtm of all(own, 'DTM')) {
        checkDate(rules, dtm, 2);
        checkTime(rules, dtm, 3);
        rules.optionalCode('local-time', dtm, 4, 'LT');
      }
      rules.segment('location', own, 'R4', 'a port or terminal');
      for (const r4 of all(own, 'R4')) {
        rules.code('location', r4, 1, '5 6 7 D L');
        rules.code('location', r4, 2, 'CI UN');
        if (r4.text(2) === 'UN') rules.value('location', r4, 3, 'a UN/LOCODE', isLocode);
        else rules.value('location', r4, 3, 'a city');
      }
    },
  },
};

const BNSF_ZONES = 'AT CT ET LT MT NT PT TT';

const BNSF: Profile = {
  322: {
    message(rules, { head, units, remarks }) {
      const length = remarks.find(({ code }) => code === 'record-length');
      if (length) rules.fail('isa-length', head[0], length.message);
      const q5 = rules.segment('status', head, 'Q5', 'the status');
      rules.optionalCode('status', q5, 1, Object.keys(RAIL_STATUSES).join(' '));
      if (q5?.text(2)) checkDate(rules, q5, 2);
      if (q5?.text(3) ?? q5?.text(4)) {
        checkTime(rules, q5, 3);
        rules.code('time-zone', q5, 4, BNSF_ZONES);
      }
      checkLoops(rules, head, units, 1);
    },
    unit(rules, { own }) {
      const [n7, w2] = [own[0], find(own, 'W2')];
      rules.value('equipment', n7, 1, 'an equipment initial of up to four characters', /^.{1,4}$/);
      rules.value('equipment', n7, 2, 'an equipment number of up to six characters', /^.{1,6}$/);
      rules.optionalCode('equipment', n7, 11, 'CC CH CN RR TL');
      rules.optionalCode('weight', n7, 4, 'CE E G N');
      if (n7?.text(15))
        rules.value(
          'length',
          n7,
          15,
          'feet and inches, such as 4000',
          (text) => /^\d{4,5}$/.test(text) && !!lengthOf(text),
        );
      rules.code('equipment', w2, 4, 'CC CH CN RR TL');
      rules.code('equipment', w2, 5, 'E L');
      if (w2?.text(4) === 'CC') {
        rules.value('chassis', w2, 11, 'the initial of the chassis, or NONZ');
        rules.value('chassis', w2, 12, 'the number of the chassis');
      }
      rules.advise('location', all(own, 'R4')[6], 'Expected at most six R4 loops for a container, found more', {
        kind: 'groups',
      });
      for (const dtm of all(own, 'DTM')) rules.optionalCode('time-zone', dtm, 4, BNSF_ZONES);
      rules.segment('location', own, 'R4', 'a port or terminal');
      for (const r4 of all(own, 'R4')) {
        rules.code('location', r4, 1, '1 5 6 7 D L');
        if (!r4.text(2) && !r4.text(3)) continue;
        rules.code('location', r4, 2, 'SL');
        rules.value('location', r4, 3, 'an SPLC of six or nine digits', /^\d{6}(?:\d{3})?$/);
      }
    },
  },
};

const HAPAG_LLOYD: Profile = {
  824: {
    message(rules, { head, units }) {
      const bgn = rules.segment('beginning', head, 'BGN', 'the reference of the answer');
      rules.code('beginning', bgn, 1, '00');
      rules.value('beginning', bgn, 2, 'the reference of the answer');
      checkDate(rules, bgn, 3);
      rules.optionalCode('action-code', bgn, 8, 'WQ 91 U');
      if (units === 0) rules.segment('container', head, 'OTI', 'a container');
    },
    unit(rules, { own }) {
      rules.code('result', own[0], 1, 'IA IP IR');
      rules.code('container', own[0], 2, 'OC');
      rules.value('container', own[0], 3, 'the number of the container');
      for (const ref of all(own, 'REF')) rules.code('reference', ref, 1, 'OC BN BM');
      for (const note of all(own, 'NTE')) rules.personal('note', note, 2, 'the text of the note');
    },
  },
};

/** X12 may send the carrier's code apart from the rest of a number. */
const withIssuer = (issuer: string | undefined, number: string | undefined): string | undefined =>
  number && issuer && !number.startsWith(issuer) ? issuer + number : number;

function checkArrival(rules: Rules, { envelope }: Checked, p4: Segment | undefined): void {
  rules.value('port', p4, 1, 'the code of the port');
  canada.checkLeadTime(rules, p4, momentOf(p4, 2, 5), momentOf(find(envelope, 'GS'), 4, 5));
}

const CBSA_HIGHWAY: Profile = {
  309: {
    message(rules, message) {
      canada.checkGroupIsUnmixed(rules, message, 'cargo');
      rules.segment('carrier', message.head, 'M10', 'the carrier');
      if (message.units === 0) rules.segment('control-number', message.head, 'M11', 'a cargo control number');
    },
    unit(rules, unit) {
      const { head, context, own } = unit;
      const [m10, m11, action] = [find(head, 'M10'), find(own, 'M11'), actionOf(head, own)];
      const issuer = m11?.text(12) ?? find(own, 'M13')?.text(9);
      const number = withIssuer(issuer, billNumberOf(own));
      canada.checkControlNumber(rules, m11 ?? own[0], 'a cargo control number', number, issuer ?? m10?.text(1));
      canada.checkOncePerTransmission(rules, m11 ?? own[0], number, action);
      if (number && number === withIssuer(m10?.text(1), m10?.text(6)))
        rules.fail(
          'distinct-numbers',
          m11,
          'Expected a cargo control number other than the conveyance reference number, found the same',
        );
      if (action === 'cancel') return;
      checkArrival(rules, unit, rules.segment('port', [...own.slice(0, 1), ...context], 'P4', 'the port of report'));
      rules.segment('parties', own, 'N1*SH', 'the shipper');
      rules.segment('parties', own, 'N1*CN', 'the consignee');
      rules.personal(
        'description',
        rules.segment('description', own, 'N10', 'the goods'),
        2,
        'a description of the goods',
      );
    },
  },
  358: {
    message(rules, message) {
      const { head } = message;
      const m10 = rules.segment('carrier', head, 'M10', 'the carrier and the trip');
      const number = m10?.text(6);
      canada.checkGroupIsUnmixed(rules, message, 'conveyance');
      canada.checkControlNumber(rules, m10, 'a conveyance reference number', number, m10?.text(1));
      canada.checkOncePerTransmission(rules, m10, number, actionOf(head));
      for (const mbl of all(head, 'MBL')) {
        const cargo = withIssuer(mbl.text(1), mbl.text(2));
        canada.checkControlNumber(rules, mbl, 'a cargo control number', cargo, undefined);
        if (cargo === number)
          rules.fail(
            'distinct-numbers',
            mbl,
            'Expected a cargo control number other than the conveyance reference number, found the same',
          );
      }
      if (actionOf(head) === 'cancel') return;
      const p4 = rules.segment('port', head, 'P4', 'the first port of arrival');
      checkArrival(rules, message, p4);
      rules.value('arrival', p4, 2, 'the estimated date of arrival', () => momentOf(p4, 2) !== undefined);
    },
  },
};

const CBSA_AIR: Profile = {
  311: {
    message(rules, message) {
      const { head } = message;
      rules.value(
        'action',
        rules.segment('action', head, 'B2A', 'the purpose'),
        1,
        'an original, a change or a cancellation',
        () => !!actionOf(head),
      );
      const report = rules.segment('report-number', head, 'N9*6A', 'the supplementary reference number');
      rules.value(
        'carrier-code',
        report,
        2,
        `a number that begins with ${canada.AIR_CARRIER}`,
        canada.AIR_CARRIER_CODE,
      );
      canada.checkOncePerTransmission(rules, report, report?.text(2), actionOf(head));
      if (actionOf(head) === 'cancel') return;
      const carrier = rules.segment('air-waybill', head, 'N9*BI', "the carrier's code of the air waybill");
      rules.value('air-waybill', carrier, 2, 'a carrier code of four characters', /^\S{4}$/);
      rules.value(
        'air-waybill',
        rules.segment('air-waybill', head, 'N9*OB', 'the rest of the air waybill'),
        2,
        'the number',
      );
      // Marine carriers have the 9000 series.
      canada.checkGroupIsUnmixed(
        rules,
        message,
        /^9[A-Z0-9]{3}$/.test(carrier?.text(2) ?? '') ? 'marine cargo' : 'air cargo',
      );
      rules.segment('parties', head, 'N1*SH', 'the shipper');
      rules.segment('parties', head, 'N1*CN', 'the consignee');
      rules.segment('description', head, 'L5', 'a description of the goods');
      for (const l5 of all(head, 'L5')) {
        rules.personal('description', l5, 2, canada.DESCRIPTION, canada.isPlainDescription);
        if (/^UN ?\d/.test(l5.text(6) ?? '')) {
          rules.value('dangerous-goods', l5, 6, 'a dangerous goods code such as UN0327', canada.DANGEROUS_GOODS_CODE);
          rules.value('dangerous-goods', l5, 7, 'the qualifier of the dangerous goods code');
        }
      }
    },
  },
};

export const X12_PROFILES: Dialect['profiles'] = {
  'hamburg-sued-322': HAMBURG_SUED,
  'bnsf-322': BNSF,
  'hapag-lloyd-824': HAPAG_LLOYD,
  'cbsa-aci-highway': CBSA_HIGHWAY,
  'cbsa-aci-air-supplementary': CBSA_AIR,
};
