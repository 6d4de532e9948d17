import type { ResponseError, ResponseRecord } from '../../../../events/records/response.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import type { Mapping, Message, Normalized } from '../common/dialect.ts';
import { all, before, find, type Segment } from '../common/segment.ts';
import { coded, continued, countryCheck, defined, joined, type Words } from '../common/values.ts';
import { RESPONSE_TYPES } from './codes.ts';
import { checkDate } from './dates.ts';
import { factsOf, preferred } from './facts.ts';
import { freeTextOf } from './segments.ts';
import * as structures from './structures/customs.ts';

export type Outcome = NonNullable<ResponseRecord['outcome']>;

/** A table from codes to outcomes, written the other way round. */
export const outcomes = (codes: Partial<Record<Outcome, string>>): Readonly<Record<string, Outcome>> =>
  Object.fromEntries(
    Object.entries(codes).flatMap(([outcome, list]) => list.split(' ').map((code) => [code, outcome as Outcome])),
  );

/** An ERP says where, each ERC after it says what, and the texts that follow explain or quote the value. */
export function errorsOf(segments: readonly Segment[], quotesValues: boolean): ResponseError[] {
  const errors: ResponseError[] = [];
  let location: string | undefined;
  let isQuoted = false;
  for (const segment of segments) {
    const last = errors.at(-1);
    if (segment.tag === 'ERP') {
      location = defined([1, 2, 3].map((component) => segment.at(1, component))).join(':') || undefined;
      isQuoted = quotesValues && ['20', '21', '22'].includes(segment.at(1, 3) ?? '');
    } else if (segment.tag === 'ERC') errors.push({ code: segment.at(1), location });
    else if (segment.tag === 'FTX' && last && isQuoted) last.value = continued(last.value, freeTextOf(segment));
    else if (segment.tag === 'FTX' && last) last.text = continued(last.text, freeTextOf(segment));
  }
  return errors;
}

export const remarksOf = (segments: readonly Segment[]): string[] | undefined =>
  nonEmpty(defined(all(before(segments, 'ERC'), 'FTX').map(freeTextOf)));

export const RESPONSE_CHECKS = { DTM: checkDate, NAD: countryCheck(9) };

/** `shared` are the segments that speak of the whole answer. */
export function toResponse(
  message: Message,
  shared: readonly Segment[],
  own: Pick<ResponseRecord, 'outcome' | 'status' | 'answers' | 'notices' | 'errors' | 'items'>,
): Normalized {
  const { references, parties, dates } = factsOf(shared, message);
  const record: ResponseRecord = {
    ...own,
    references,
    parties,
    dates,
    remarks: remarksOf(shared),
    header: message.header,
  };
  return { type: 'response', subject: own.answers?.reference, record };
}

const FUNCTIONS: Words = {
  6: 'Confirmed',
  12: 'Not processed',
  27: 'Not accepted',
  29: 'Accepted',
  34: 'Accepted with amendment',
  44: 'Accepted',
  45: 'Accepted with reserves',
};
const APPLICATION_OUTCOMES = outcomes({
  accepted: 'AP 6 29 44',
  'conditionally-accepted': 'CA 28 30 34 45',
  rejected: 'RE 12 27',
});

/** An ERC alone tells nothing: senders report success with one too. */
export const APERAK: Mapping = {
  structure: structures.APERAK,
  checks: RESPONSE_CHECKS,
  prepare: (message) => () => {
    const top = before(message.head, 'ERC');
    const [bgm, doc] = [find(top, 'BGM'), find(top, 'DOC')];
    const code = [bgm?.at(4), bgm?.at(3)].find((candidate) => lookUp(APPLICATION_OUTCOMES, candidate));
    const { references } = factsOf(top, message);
    return toResponse(message, message.head, {
      outcome: lookUp(APPLICATION_OUTCOMES, code) ?? (bgm?.at(1) === '313' ? 'rejected' : undefined),
      status: coded({ ...RESPONSE_TYPES, ...FUNCTIONS }, code),
      answers: filled({
        type: doc?.at(1),
        reference: preferred(references, ['ACW', 'AGO'])?.value ?? doc?.at(2) ?? references?.[0]?.value,
      }),
      errors: nonEmpty(errorsOf(message.head, false)),
    });
  },
};

/** 0083. Versions 1 and 2 have more codes than the later ones. */
const ACTIONS: Words = {
  4: 'Rejected, with all that it holds',
  7: 'Acknowledged, but for what is rejected by name',
  8: 'Received',
};
const SYNTAX_OUTCOMES = outcomes({ accepted: '1 2 5 7', 'partly-accepted': '3', rejected: '4 6', received: '8' });

/** 0085 */
const SYNTAX_ERRORS: Words = {
  2: 'The syntax version or level is not supported',
  7: 'The recipient is not the actual recipient',
  12: 'Invalid value',
  13: 'Missing',
  14: 'The value is not supported in this position',
  15: 'Not supported in this position',
  16: 'Too many constituents',
  17: 'No agreement',
  18: 'Unspecified error',
  20: 'Invalid as a service character',
  21: 'Invalid characters',
  22: 'Invalid service characters',
  23: 'Unknown sender',
  24: 'Too old',
  25: 'The test indicator is not supported',
  26: 'Duplicate',
  28: 'References do not match',
  29: 'The control count does not match',
  30: 'Groups and messages are mixed',
  32: 'The lower level is empty',
  33: 'Invalid outside a message or group',
  35: 'Too many repetitions',
  36: 'Too many repetitions of a segment group',
  37: 'Invalid type of characters',
  39: 'The element is too long',
  40: 'The element is too short',
  45: 'Trailing separator',
  46: 'The character set is not supported',
};

const syntaxError = (code: string | undefined, ...where: (string | undefined)[]): ResponseError[] =>
  code === undefined
    ? []
    : [{ code, text: lookUp(SYNTAX_ERRORS, code), location: defined(where).join(', ') || undefined }];

const elementAt = (segment: Segment, element: number): string | undefined =>
  segment.at(element) && `element ${defined([segment.at(element), segment.at(element, 2)]).join('.')}`;

export const CONTRL: Mapping = {
  structure: structures.CONTRL,
  prepare:
    ({ head, header }) =>
    () => {
      const uci = find(head, 'UCI');
      const items: NonNullable<ResponseRecord['items']> = [];
      let position: string | undefined;
      for (const segment of head) {
        const { tag } = segment;
        if (tag === 'UCF' || tag === 'UCM') {
          const action = tag === 'UCF' ? 4 : 3;
          const errors = syntaxError(segment.at(action + 1), segment.at(action + 2), elementAt(segment, action + 3));
          items.push({
            type: tag === 'UCF' ? 'group' : segment.at(2),
            reference: segment.at(1),
            outcome: lookUp(SYNTAX_OUTCOMES, segment.at(action)),
            errors,
          });
        }
        if (tag === 'UCS') position = `segment ${segment.at(1)}`;
        if (tag === 'UCS' || tag === 'UCD')
          items
            .at(-1)
            ?.errors?.push(
              ...(tag === 'UCS'
                ? syntaxError(segment.at(2), position)
                : syntaxError(segment.at(1), position, elementAt(segment, 2))),
            );
      }
      const outcome = lookUp(SYNTAX_OUTCOMES, uci?.at(4));
      const record: ResponseRecord = {
        outcome:
          outcome === 'accepted' && items.some((item) => item.outcome === 'rejected') ? 'partly-accepted' : outcome,
        status: coded(ACTIONS, uci?.at(4)),
        answers: filled({ interchange: uci?.at(1) }),
        errors: joined(uci && syntaxError(uci.at(5), uci.at(6), elementAt(uci, 7))),
        items: nonEmpty(items.map((item) => ({ ...item, errors: joined(item.errors) }))),
        header,
      };
      return { type: 'response', subject: uci?.at(1), record };
    },
};
