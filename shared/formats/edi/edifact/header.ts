import type { Action, MessageHeader } from '../../../../events/records/values.ts';
import { lookUp } from '../../kit/text.ts';
import { find, type Segment } from '../common/segment.ts';
import { integer } from '../common/values.ts';
import { ACTIONS, DOCUMENTS } from './codes.ts';
import { preparedAt, timeOf } from './dates.ts';

export const actionOf = (head: readonly Segment[]): Action | undefined => lookUp(ACTIONS, find(head, 'BGM')?.at(3));

export function headerOf(envelope: readonly Segment[], head: readonly Segment[]): MessageHeader {
  const unh = head[0];
  const outer = find(envelope, 'UNB') ?? find(envelope, 'UNG');
  const bgm = find(head, 'BGM');
  const code = bgm?.at(1) ?? bgm?.at(1, 4);
  const version = unh?.at(2, 2);
  const release = unh?.at(2, 3);
  const part = integer(unh?.at(4));
  const mark = unh?.at(4, 2);
  return {
    sender: outer?.at(2),
    receiver: outer?.at(3),
    reference: unh?.at(1),
    number: bgm?.at(2),
    function: code ? { code, text: lookUp(DOCUMENTS, code) ?? (bgm?.at(1) && bgm.at(1, 4)) } : undefined,
    version: version && release ? `${version}.${release}` : (version ?? release),
    createdAt: timeOf(find(head, 'DTM', '137')) ?? preparedAt(outer),
    part,
    lastPart: part === undefined && mark === undefined ? undefined : mark === 'F',
    possibleDuplicate: actionOf(head) === 'duplicate' || undefined,
  };
}
