// Everything that needs a person: drops, and the exceptions of settlement.
import type { Issue } from '../../events/event.ts';
import { ISSUE_CODES } from '../../events/issue-codes.ts';
import type { FormatId, Status } from '../../events/names.ts';
import type { Money } from '../../events/records/values.ts';
import { needsPerson } from '../pipeline/attention.ts';
import { dismiss, findDrop, NotAllowed, noteOf } from '../pipeline/operations.ts';
import { decide, findException, listExceptions } from '../settlement/exceptions.ts';
import type { Exception } from '../settlement/state.ts';
import type { Drop } from '../store/drop.ts';
import { canRetry, isWorking } from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import { allWaiting, removeWaiting, type Waiting } from '../store/waiting.ts';
import { catchUp } from './catch-up.ts';

interface Item {
  /** What `dismiss` takes. */
  id: string;
  partner: string;
  since: string;
  reason: string;
}

export interface DropItem extends Item {
  kind: 'drop';
  dropId: string;
  status: Status;
  name: string;
  format?: FormatId;
  code?: Issue['code'];
  remedy?: string;
  canRetry: boolean;
}

export interface ExceptionItem extends Item, Pick<Exception, 'code' | 'number' | 'canAccept' | 'dismisses'> {
  kind: 'exception';
  amount: Money;
}

export type WorkItem = DropItem | ExceptionItem;

export interface WorkList {
  /** Of all pages. */
  count: number;
  items: WorkItem[];
  cursor?: string;
}

function dropItem(drop: Drop): DropItem {
  const { dropId, partner, arrivedAt: since, status, name } = drop;
  const issue = drop.notice ?? drop.issues[0];
  const rivals =
    issue?.code === 'identity-reused' &&
    drop.rivals?.map((other) => `${other.name} of ${other.arrivedAt.slice(0, 10)}`).join(' and ');
  return {
    kind: 'drop',
    id: dropId,
    dropId,
    status,
    partner,
    since,
    name,
    format: drop.file?.format,
    code: issue?.code,
    reason: rivals ? `It has the control numbers of ${rivals}, and other content` : (issue?.message ?? ''),
    remedy: issue && ISSUE_CODES[issue.code].operatorRemedy,
    canRetry: canRetry(drop),
  };
}

const exceptionItem = ({
  id,
  partner,
  since,
  reason,
  code,
  number,
  amount,
  canAccept,
  dismisses,
}: Exception): ExceptionItem => ({
  kind: 'exception',
  ...{ id, partner, since, reason, code, number, amount, canAccept, dismisses },
});

/** Oldest first. */
export async function waitingDrops(services: Services): Promise<Waiting[]> {
  await catchUp(services);
  const entries: Waiting[] = [];
  for await (const entry of allWaiting(services.table)) entries.push(entry);
  return entries;
}

const positionOf = (one: Waiting | ExceptionItem): string =>
  'dropId' in one ? `${one.arrivedAt}_${one.dropId}` : `${one.since}_${one.id}`;

/** Oldest first. A cursor is a place in that order, so a page stays right while earlier items are closed. */
export async function workList(
  services: Services,
  { partner, limit = 50, cursor = '' }: { partner?: string; limit?: number; cursor?: string } = {},
): Promise<WorkList> {
  const isWanted = (id: string): boolean => !partner || id === partner;
  const all: (Waiting | ExceptionItem)[] = (await waitingDrops(services)).filter((entry) => isWanted(entry.partner));
  for (const { id, settlement } of await services.partners.list())
    if (settlement && isWanted(id))
      for await (const exception of listExceptions(services, id)) all.push(exceptionItem(exception));
  const ahead = all.filter((one) => positionOf(one) > cursor).sort((a, b) => (positionOf(a) < positionOf(b) ? -1 : 1));

  const list: WorkList = { count: all.length, items: [] };
  while (list.items.length < limit && ahead.length > 0) {
    const batch = ahead.splice(0, limit - list.items.length);
    const drops = await services.drops.getMany(batch.flatMap((one) => ('dropId' in one ? one.dropId : [])));
    for (const one of batch) {
      const drop = 'dropId' in one ? drops.get(one.dropId) : undefined;
      if (!('dropId' in one)) list.items.push(one);
      else if (drop && needsPerson(drop)) list.items.push(dropItem(drop));
      else {
        // The index lags a moment behind, or a function died between closing the drop and removing its entry.
        list.count--;
        if (!drop || !isWorking(drop)) await removeWaiting(services.table, one);
      }
    }
    list.cursor = ahead.length > 0 ? positionOf(batch.at(-1) as Waiting) : undefined;
  }
  return list;
}

/** Takes a drop or an exception off the list. False if there is neither with this id. */
export async function dismissItem(services: Services, id: string, by: string, note: string): Promise<boolean> {
  if (!noteOf(note)) throw new NotAllowed('A dismissal needs a note that says why');
  for (const partner of await services.partners.list()) {
    const exception = partner.settlement && id !== '' && (await findException(services, partner.id, id));
    if (!exception) continue;
    const refusal = await decide(services, exception, 'dismiss', by, note);
    if (refusal) throw new NotAllowed(refusal);
    return true;
  }
  const drop = await findDrop(services, id);
  if (drop) await dismiss(services, drop, by, note);
  return drop !== undefined;
}
