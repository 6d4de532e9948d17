import type { ResponseRecord } from '../../../../events/records/response.ts';
import type { Coded } from '../../../../events/records/values.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import type { Mapping, Message } from '../common/dialect.ts';
import { all, before, find, loops, type Segment } from '../common/segment.ts';
import { coded, defined, equipmentNumber, integer, type Words } from '../common/values.ts';
import { PROCESSING } from './codes.ts';
import { factsOf, indicatorCode, preferred } from './facts.ts';
import { errorsOf, type Outcome, outcomes, RESPONSE_CHECKS, remarksOf, toResponse } from './responses.ts';
import { freeTextOf } from './segments.ts';
import { CUSRES as STRUCTURE } from './structures/customs.ts';

type Verdict = Pick<ResponseRecord, 'outcome' | 'status'>;
type Item = NonNullable<ResponseRecord['items']>[number];

const OUTCOMES = outcomes({
  accepted: '1 4 8 9 15 32 66',
  rejected: '2 3 12 13 14 16 31 33',
  held: '5 6 7',
  received: '17 34',
});
const MATCH_NOTICES: Words = { 32: 'Matched', 33: 'Not matched' };

/** Australia's customs answers with an advice code in an ERC, and gives a cargo's status in words. */
const ADVICE = outcomes({ accepted: 'MS5203 MS5202', rejected: 'MS5201' });
const CARGO_STATUSES = outcomes({ accepted: 'CLEAR', 'conditionally-accepted': 'CONDCLEAR', held: 'HELD' });
const isMarker = (erc: Segment): boolean =>
  erc.tag === 'ERC' && /^(?:ADVICE|WARN(?:ING)?|ERROR)$/.test(erc.at(1) ?? '');
const isNotice = (group: readonly Segment[]): boolean => group.some((erc) => isMarker(erc) && erc.at(1) !== 'ERROR');

/** An indicator under a TAX is about that duty alone. */
const codesOf = (segments: readonly Segment[]): string[] =>
  defined(
    segments.map((each) =>
      (each.tag === 'GIS' || each.tag === 'GEI') && each.groupTag !== 'TAX' ? indicatorCode(each) : undefined,
    ),
  );

/** The errors of a run of segments, and apart from them the ERP groups that are marked as advice or as a warning. */
function findingsOf(segments: readonly Segment[]): { errors: Item['errors']; advice: Coded[] } {
  const noticed = new Set(loops(segments, 'ERP').filter(isNotice).flat());
  const told = (isNoticed: boolean) =>
    errorsOf(
      segments.filter((each) => noticed.has(each) === isNoticed && !isMarker(each)),
      true,
    );
  return { errors: nonEmpty(told(false)), advice: told(true).map(({ code = '', text }) => ({ code, text })) };
}

function verdictOf(segments: readonly Segment[], advice: readonly Coded[]): Verdict {
  const codes = codesOf(segments);
  const code = codes.find((candidate) => lookUp(OUTCOMES, candidate)) ?? codes[0];
  if (code !== undefined) return { outcome: lookUp(OUTCOMES, code), status: coded(PROCESSING, code) };
  const answer = advice.find((notice) => lookUp(ADVICE, notice.code));
  if (answer) return { outcome: lookUp(ADVICE, answer.code), status: answer };
  const cargo = all(segments, 'FTX', 'AHN').find((ftx) => ftx.at(4) === 'CONSOLIDATED STATUS');
  const word = cargo?.at(4, 2);
  return word
    ? { outcome: lookUp(CARGO_STATUSES, word), status: { code: word, text: cargo && freeTextOf(cargo) } }
    : {};
}

function itemOf(group: [Segment, ...Segment[]], message: Message): Item {
  const { references, dates } = factsOf(group, message);
  const { errors, advice } = findingsOf(group);
  const number = group[0].at(2);
  const bill = preferred(references, ['HWB', 'BH', 'BM', 'AWB', 'MWB', 'MB', 'AAM']) ?? references?.[0];
  return {
    type: group[0].at(1),
    reference: number ?? bill?.value,
    ...verdictOf(group, advice),
    errors,
    time: (preferred(dates, ['58', '204', '334', '9']) ?? (dates?.length === 1 ? dates[0] : undefined))?.time,
    references,
    equipment: nonEmpty(defined(all(group, 'EQD').map((eqd) => equipmentNumber(eqd.at(2))))),
    remarks: remarksOf(group),
  };
}

/** The whole has an item's status only when every item has it, and is never accepted while an item is not. */
function wholeOf(own: Verdict, items: readonly Item[]): Verdict {
  if (!items.some(({ status }) => status) || own.outcome === 'rejected' || own.outcome === 'held') return own;
  const verdicts = items.map((item) => (item.status ? item : own));
  const found = new Set<Outcome | undefined>(verdicts.map(({ outcome }) => outcome));
  const [first] = verdicts;
  if (found.size > 1) {
    const isMixed = found.has('accepted') && (found.has('held') || found.has('rejected'));
    return { outcome: isMixed ? 'partly-accepted' : found.has('held') ? 'held' : 'information' };
  }
  if (own.status && (own.outcome === first?.outcome || !first?.outcome)) return own;
  const isAlike = verdicts.every(({ status }) => status?.code === first?.status?.code);
  return { outcome: first?.outcome, status: isAlike ? first?.status : undefined };
}

/** The answer to a declaration, with an item for each DOC group. */
export const CUSRES: Mapping = {
  structure: STRUCTURE,
  checks: RESPONSE_CHECKS,
  prepare: (message) => () => {
    const { head } = message;
    const [top, bgm] = [before(head, 'DOC'), find(head, 'BGM')];
    const items = loops(head, 'DOC').map((group) => itemOf(group, message));
    const { errors, advice } = findingsOf(head);
    const verdict = wholeOf(verdictOf(top, findingsOf(top).advice), items);
    const shared = items.length > 1 ? top : head;
    const codes = codesOf(shared);
    // Canada's verification says only whether a report has met its air waybill yet.
    const isMatchNotice = bgm?.at(3) === '64' && lookUp(MATCH_NOTICES, verdict.status?.code) !== undefined;
    const words = isMatchNotice ? MATCH_NOTICES : PROCESSING;
    // Canada's risk assessment notices point to section 6.
    const isHold = all(head, 'ERP').some((erp) => erp.at(1, 3) === '6' && !erp.at(1, 2));
    const isRefused =
      bgm?.at(1) === '963' || (head.some(isMarker) && (integer(find(head, 'CNT', '55')?.at(1, 2)) ?? 0) > 0);
    const indicators = codes.length > 1 ? defined(codes.map((code) => coded(words, code))) : [];
    return toResponse(message, shared, {
      outcome: isMatchNotice
        ? 'information'
        : (verdict.outcome ?? (isHold ? 'held' : isRefused ? 'rejected' : 'information')),
      status: isMatchNotice ? coded(words, verdict.status?.code) : verdict.status,
      // Where customs puts its own number in the BGM, the sender's is the originator's reference.
      answers: filled({ reference: find(top, 'RFF', 'ABO')?.at(1, 2) ?? bgm?.at(2) }),
      notices: nonEmpty([...indicators, ...advice.filter(({ code }) => code !== verdict.status?.code)]),
      errors,
      items: nonEmpty(items),
    });
  },
};
