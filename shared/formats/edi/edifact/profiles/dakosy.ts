import { lookUp } from '../../../kit/text.ts';
import { isLocode } from '../../../places/look-up.ts';
import type { Profile } from '../../common/dialect.ts';
import type { Rules } from '../../common/rules.ts';
import { all, before, find, loops, type Segment } from '../../common/segment.ts';
import { DAKOSY_STATUSES } from '../codes.ts';
import { timeOf } from '../dates.ts';

function checkDate(rules: Rules, dtm: Segment | undefined, formats: string): void {
  rules.code('date', dtm, [1, 3], formats);
  rules.value('date', dtm, [1, 2], 'a date that exists', () => timeOf(dtm) !== undefined);
}

/** The guide uses 959 without defining it. */
const isStatus = (code: string): boolean => code === '959' || lookUp(DAKOSY_STATUSES, code) !== undefined;
/** A container that is in no manifest has no bill of lading to name. */
const IN_NO_MANIFEST = '943';

export const DAKOSY_IFTSTA: Profile = {
  IFTSTA: {
    message(rules, { head, units }) {
      rules.optionalCode('document', rules.segment('document', head, 'BGM', 'the number of the message'), [1, 1], '23');
      if (units === 0) rules.segment('one-status', head, 'STS', 'the status');
      if (units > 1) rules.fail('one-status', head[0], `Expected one status in a message, found ${units}`);
    },
    unit(rules, { own }) {
      const [sts] = own;
      const [top, status] = [before(own, 'TDT', 'EQD', 'GID'), sts?.at(2) ?? ''];
      rules.value('status', sts, [2, 1], "a status code of the port's list, from 900 to 965", isStatus);
      rules.segment('event-date', top, 'DTM+334', 'the time of the event');
      for (const dtm of all(top, 'DTM')) checkDate(rules, dtm, '102 203');
      const has = (qualifier: string): boolean => find(top, 'RFF', qualifier)?.at(1, 2) !== undefined;
      if (!has('IMP') && !(has('EQ') && (has('BM') || status === IN_NO_MANIFEST)))
        rules.fail('reference', sts, 'Expected RFF+IMP, or both RFF+BM and RFF+EQ, found neither', {
          kind: 'no-segment',
          missing: 'RFF',
        });
      const loc = find(top, 'LOC', '172');
      if (status.startsWith('95'))
        rules.value(
          'terminal',
          rules.segment('terminal', top, 'LOC+172', 'the terminal'),
          [3, 1],
          'the code of the terminal',
        );
      else if (!loc && !find(own, 'TDT'))
        rules.fail('location', sts, 'Expected LOC+172 with the place of the event or a TDT, found neither', {
          kind: 'no-segment',
          missing: 'LOC',
        });
      rules.value('location', loc, [2, 1], 'the code of the place');
    },
  },
};

export const DAKOSY_IFTSAI: Profile = {
  IFTSAI: {
    message(rules, { envelope, head, units }) {
      const bgm = rules.segment('document', head, 'BGM', 'the number of the schedule');
      rules.code('document', bgm, [1, 1], '404');
      rules.value('document', bgm, [2, 1], 'the number of the schedule');
      rules.code('document', bgm, [3, 1], '1 5 9');
      checkDate(rules, rules.segment('date', head, 'DTM+137', 'the time of the message'), '203 205 303');
      if (units === 0) rules.segment('voyage', head, 'TDT', 'a voyage');
      // A file cannot show which system it was meant for, so this is no rejection.
      if (bgm && find(envelope, 'UNB')?.at(11))
        rules.warn('test-flag', bgm, 'Expected no test indicator in a schedule for production, found one in the UNB');
    },
    unit(rules, { own }) {
      const [tdt] = own;
      rules.value('carrier', tdt, [5, 1], 'a carrier code of up to four characters', /^.{1,4}$/);
      rules.value('imo-number', tdt, [8, 1], 'an IMO number of seven digits, or 9999999', /^\d{7}$/);
      rules.segment('location', own, 'LOC', 'a place of the voyage');
      const calls = loops(own, 'LOC');
      if (calls.length > 999)
        rules.fail('location', tdt, `Expected at most 999 places in a voyage, found ${calls.length}`);
      for (const call of calls) {
        const [loc] = call;
        rules.code('location', loc, [1, 1], '7 9 10 11 13 65 88 153');
        rules.value('location', loc, [2, 1], 'a UN/LOCODE', isLocode);
        // The port is sent a second time for its packing facility.
        if (loc.at(1) === '9' && loc.at(2) === 'DEHAM' && !loc.at(4))
          rules.value('terminal', loc, [3, 1], 'the terminal for loading at Hamburg');
        rules.segment('date', call, 'DTM', 'a time at this place');
        for (const dtm of all(call, 'DTM')) {
          rules.code('date', dtm, [1, 1], '132 133 180 262 756');
          checkDate(rules, dtm, '102 203 205 303');
        }
      }
    },
  },
};
