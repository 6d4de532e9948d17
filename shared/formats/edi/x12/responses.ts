import type { ResponseError, ResponseRecord } from '../../../../events/records/response.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import type { Mapping } from '../common/dialect.ts';
import { all, before, find, loops, type Segment } from '../common/segment.ts';
import { append, coded, continued, defined, joined, type Words } from '../common/values.ts';
import { COMMON_CHECKS, checkMoment, factsOf, momentOf, referenceOf } from './common.ts';
import { numberOf } from './equipment.ts';
import * as structures from './structures.ts';

type Outcome = ResponseRecord['outcome'];

/** Elements 715, 717 and I17, and the second letter of 110. */
const OUTCOMES: Readonly<Record<string, Outcome>> = {
  A: 'accepted',
  C: 'accepted',
  E: 'accepted',
  P: 'partly-accepted',
  R: 'rejected',
  M: 'rejected',
  W: 'rejected',
  X: 'rejected',
};
const RESULTS: Words = { A: 'Accepted', E: 'Accepted, with errors noted', P: 'Partly accepted', R: 'Rejected' };

const INTERCHANGE_NOTES: Words = {
  '001': 'The control numbers in header and trailer differ',
  '002': 'The standard is not supported',
  '003': 'The version is not supported',
  '004': 'Invalid segment terminator',
  '005': 'Invalid qualifier of the sender',
  '006': 'Invalid sender',
  '007': 'Invalid qualifier of the receiver',
  '008': 'Invalid receiver',
  '009': 'Unknown receiver',
  '014': 'Invalid date',
  '015': 'Invalid time',
  '018': 'Invalid control number',
  '021': 'Wrong number of groups',
  '022': 'Invalid control structure',
  '023': 'Premature end of the file',
  '024': 'Invalid content',
  '025': 'Duplicate control number',
};
const GROUP_ERRORS: Words = {
  1: 'The group is not supported',
  2: 'The version is not supported',
  3: 'The group trailer is missing',
  4: 'The control numbers in header and trailer differ',
  5: 'Wrong number of sets',
  6: 'Invalid control number',
};
const SET_ERRORS: Words = {
  1: 'The set is not supported',
  2: 'The set trailer is missing',
  3: 'The control numbers in header and trailer differ',
  4: 'Wrong number of segments',
  5: 'One or more segments are in error',
  6: 'Missing or invalid set identifier',
  7: 'Missing or invalid control number',
  23: 'The control number is not unique in the group',
};
const SEGMENT_ERRORS: Words = {
  1: 'Unrecognized segment',
  2: 'Unexpected segment',
  3: 'A mandatory segment is missing',
  4: 'A loop occurs too often',
  5: 'A segment occurs too often',
  6: 'The segment is not defined in this set',
  7: 'The segment is out of sequence',
  8: 'The segment has errors in its elements',
};
const ELEMENT_ERRORS: Words = {
  1: 'A mandatory element is missing',
  2: 'A conditional element is missing',
  3: 'Too many elements',
  4: 'The element is too short',
  5: 'The element is too long',
  6: 'Invalid character',
  7: 'Invalid code',
  8: 'Invalid date',
  9: 'Invalid time',
  10: 'An exclusion condition is violated',
};

const errorOf = (words: Words, code: string | undefined, location?: string, value?: string): ResponseError => ({
  code,
  text: lookUp(words, code),
  location,
  value,
});

const errorsFrom = (words: Words, segment: Segment | undefined, first: number): ResponseError[] =>
  defined([0, 1, 2, 3, 4].map((i) => segment?.text(first + i))).map((code) => errorOf(words, code));

const whereIn = (tag?: string, position?: string, element?: string): string | undefined =>
  defined([tag, position && `segment ${position}`, element && `element ${element}`]).join(', ') || undefined;

function setAnswered([ak2, ...rest]: [Segment, ...Segment[]]): NonNullable<ResponseRecord['items']>[number] {
  const result = find(rest, 'AK5') ?? find(rest, 'IK5');
  const errors = errorsFrom(SET_ERRORS, result, 2);
  let note: Segment | undefined;
  for (const segment of rest) {
    if (segment.tag === 'AK3' || segment.tag === 'IK3') {
      note = segment;
      errors.push(errorOf(SEGMENT_ERRORS, note.text(4), whereIn(note.text(1), note.text(2))));
    } else if (segment.tag === 'AK4' || segment.tag === 'IK4')
      errors.push(
        errorOf(ELEMENT_ERRORS, segment.text(3), whereIn(note?.text(1), note?.text(2), segment.at(1)), segment.text(4)),
      );
  }
  return {
    type: ak2.text(1),
    reference: ak2.text(2),
    outcome: lookUp(OUTCOMES, result?.text(1)),
    errors: nonEmpty(errors),
  };
}

/** 997 and 999: the answer to one group. */
export const FUNCTIONAL_ACKNOWLEDGEMENT: Mapping = {
  structure: structures.FUNCTIONAL_ACKNOWLEDGEMENT,
  prepare:
    ({ head, header }) =>
    () => {
      const [ak1, ak9] = [find(head, 'AK1'), find(head, 'AK9')];
      const record: ResponseRecord = {
        outcome: lookUp(OUTCOMES, ak9?.text(1)),
        status: coded(RESULTS, ak9?.text(1)),
        answers: filled({ type: ak1?.text(1), group: ak1?.text(2) }),
        errors: nonEmpty(errorsFrom(GROUP_ERRORS, ak9, 5)),
        items: nonEmpty(loops(head, 'AK2').map(setAnswered)),
        header,
      };
      return { type: 'response', subject: record.answers?.group, record };
    },
};

export const INTERCHANGE_ACKNOWLEDGEMENT: Mapping = {
  prepare:
    ({ head: [ta1], header }) =>
    () => {
      const [note, time] = [ta1?.text(5), momentOf(ta1, 2, 3)];
      const record: ResponseRecord = {
        outcome: lookUp(OUTCOMES, ta1?.text(4)),
        status: coded(RESULTS, ta1?.text(4)),
        answers: filled({ interchange: ta1?.text(1) }),
        errors: note && note !== '000' ? [errorOf(INTERCHANGE_NOTES, note)] : undefined,
        dates: time ? [{ type: 'original', time }] : undefined,
        header,
      };
      return { type: 'response', subject: ta1?.text(1), record };
    },
};

const LEVELS: Words = { B: 'Batch', G: 'Group', I: 'Item', T: 'Transaction set' };
const ACTION_CODES: Words = { WQ: 'Accepted', 91: 'Conditionally accepted', U: 'Rejected' };
/** BGN01, as Canada's customs uses it. */
const NOTICES: Words = { '06': 'Confirmation', 21: 'On hold', 44: 'Rejection', SU: 'Match notice' };

function adviceOutcome(bgn: Segment | undefined, result: string | undefined): Outcome {
  const [purpose, action, outcome] = [bgn?.text(1), bgn?.text(8), lookUp(OUTCOMES, result?.[1])];
  if (purpose === '21') return 'held';
  // In a match notice, a rejection says only that the other report is not on file yet.
  if (purpose === 'SU') return 'information';
  if (action === '91' && outcome !== 'rejected') return 'conditionally-accepted';
  return outcome ?? (action === 'U' || purpose === '44' ? 'rejected' : action === 'WQ' ? 'accepted' : undefined);
}

function adviceStatus(bgn: Segment | undefined, result: string | undefined): ResponseRecord['status'] {
  if (!result) return undefined;
  if (bgn?.text(1) === 'SU') return { code: result, text: result === 'IA' ? 'Matched' : 'Not matched' };
  const [level, words] = [lookUp(LEVELS, result[0]), lookUp(RESULTS, result[1])];
  return { code: result, text: level && words && `${level} ${words.toLowerCase()}` };
}

/** The notes after a TED are one text. Canada's customs has its own code in TED02, and marks that with Z in TED01. */
function adviceError([ted, ...rest]: [Segment, ...Segment[]]): ResponseError {
  const hasOwnCode = /^ZZZ?$/.test(ted.text(1) ?? '') && /^\w{1,4}$/.test(ted.text(2) ?? '');
  const notes = defined(rest.map((segment) => (segment.tag === 'NTE' ? segment.text(2) : undefined))).join(' ');
  return {
    code: ted.text(hasOwnCode ? 2 : 1),
    text: continued(hasOwnCode ? undefined : ted.text(2), notes || undefined),
    location: whereIn(ted.text(3), ted.text(4), ted.text(5)),
    value: ted.text(7),
  };
}

/** 824: the answer to each item, transaction set or group that an OTI names. */
export const APPLICATION_ADVICE: Mapping = {
  structure: structures.APPLICATION_ADVICE,
  turns: { OTI: 'unit' },
  checks: COMMON_CHECKS,
  prepare({ head, header, places }) {
    const bgn = find(head, 'BGN');
    const common = factsOf(head, places);
    const purpose = lookUp(NOTICES, bgn?.text(1)) ? coded(NOTICES, bgn?.text(1)) : undefined;
    const original = bgn?.text(6) ? [{ type: 'original-message', value: bgn.text(6) ?? '' }] : [];
    return ({ own }) => {
      const [oti] = own;
      const facts = factsOf(own, places);
      const reference = oti?.text(3) === 'NA' ? oti.text(9) : oti?.text(3);
      const isRepeated = facts.references?.some(
        ({ qualifier, value }) => qualifier === oti?.text(2) && value === oti?.text(3),
      );
      const record: ResponseRecord = {
        outcome: adviceOutcome(bgn, oti?.text(1)),
        status: adviceStatus(bgn, oti?.text(1)),
        answers: filled({ type: oti?.text(10), reference, group: oti?.text(8) }),
        errors: nonEmpty(loops(own, 'TED').map(adviceError)),
        notices: append(undefined, purpose, coded(ACTION_CODES, bgn?.text(8))),
        references: joined(
          defined([isRepeated || oti?.text(3) === 'NA' ? undefined : referenceOf(oti?.text(2), oti?.text(3))]),
          facts.references,
          common.references,
          original,
        ),
        parties: joined(common.parties, facts.parties),
        dates: joined(common.dates, facts.dates),
        remarks: nonEmpty(defined(all(before(own, 'TED'), 'NTE').map((note) => note.text(2)))),
        header,
      };
      return { type: 'response', subject: reference, record };
    };
  },
};

type Item = NonNullable<ResponseRecord['items']>[number];

function releaseOf([x4, ...rest]: [Segment, ...Segment[]]): Item {
  const { references, remarks } = factsOf(rest, undefined);
  const equipment = nonEmpty(defined(all(rest, 'N7').map((n7) => numberOf(n7.text(1), n7.text(2), n7.text(18)))));
  return {
    reference: x4.text(1),
    status: coded({}, x4.text(7)),
    time: momentOf(x4, 5, 6),
    references,
    equipment,
    remarks,
  };
}

/** A bill's loop lasts until the next bill, port or event, whatever a sender puts in it. */
function tripAndBills(head: readonly Segment[]): [trip: Segment[], bills: Segment[]] {
  const [trip, bills]: [Segment[], Segment[]] = [[], []];
  let current = trip;
  for (const segment of head) {
    if (segment.tag === 'X4') current = bills;
    else if (['P4', 'BA1', 'V9'].includes(segment.tag)) current = trip;
    current.push(segment);
  }
  return [trip, bills];
}

/** 350: what customs says of a trip and of the bills on it. Each customs service has its own codes. */
export const CUSTOMS_STATUS: Mapping = {
  structure: structures.CUSTOMS_STATUS,
  checks: {
    ...COMMON_CHECKS,
    V9: (v9, reporter) => checkMoment(reporter, v9, 3, 4),
    X4: (x4, reporter) => checkMoment(reporter, x4, 5, 6),
  },
  prepare:
    ({ head, header, places }) =>
    () => {
      const [trip, bills] = tripAndBills(head);
      const items = loops(bills, 'X4').map(releaseOf);
      // What is said of one of several bills is not said of the trip.
      const { parties, references, dates, remarks } = factsOf(items.length > 1 ? trip : head, places);
      const events = all(head, 'V9');
      const ofTrip = defined(
        events.map((v9) => (v9.text(1) ? { code: v9.text(1) ?? '', text: v9.text(2) } : undefined)),
      );
      const isAlike = items.every(({ status }) => status?.code === items[0]?.status?.code);
      const times = defined([
        ...events.map((v9) => momentOf(v9, 3, 4)),
        items.length === 1 ? items[0]?.time : undefined,
      ]);
      const record: ResponseRecord = {
        outcome: 'information',
        status: ofTrip[0] ?? (isAlike ? items[0]?.status : undefined),
        answers: filled({ reference: find(head, 'M10')?.text(6) }),
        items: nonEmpty(items),
        notices: joined(ofTrip, defined(items.map(({ status }) => status))),
        references,
        parties,
        dates: joined(
          times.map((time) => ({ type: 'event', time })),
          dates,
        ),
        remarks,
        header,
      };
      return { type: 'response', subject: record.answers?.reference ?? items[0]?.reference, record };
    },
};
