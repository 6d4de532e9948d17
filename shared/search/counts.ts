import { setTimeout as sleep } from 'node:timers/promises';
import { type FormatId, type Status, WORKING_STATUSES } from '../../events/names.ts';
import type { Key, Page } from '../aws/table.ts';
import type { Drop } from '../store/drop.ts';
import type { DropFilter } from '../store/drops.ts';
import { hasPublished } from '../store/moves.ts';
import type { Services } from '../store/services.ts';

export interface Count {
  status: Status;
  format?: FormatId;
  files: number;
  transactions: number;
}

/** What a drop adds to its day. `turn` is the change of that day which put it there. */
interface Share extends Omit<Count, 'files'> {
  dropId: string;
  attempt: string;
  turn: number;
}

/** One partner's drops of one UTC day, by the status that they now rest in. */
export interface DayCounts {
  day: string;
  partner: string;
  counts: Count[];
  last: Share;
}

const TRIES = 12;

const isWorking = (status: string): boolean => (WORKING_STATUSES as readonly string[]).includes(status);
const shareKey = (dropId: string): Key => ({ pk: `counted#${dropId}`, sk: 'share' });
const listPartition = (partner: string, status: Status): string => `listed#${partner}#${status}`;
const listKey = ({ partner, arrivedAt, dropId }: Drop, status: Status): Key => ({
  pk: listPartition(partner, status),
  sk: `${arrivedAt}#${dropId}`,
});

function withShare(counts: Count[], { status, format, transactions }: Share, sign: 1 | -1): Count[] {
  const known = counts.find((count) => count.status === status && count.format === format);
  const files = (known?.files ?? 0) + sign;
  const sum = { status, format, files, transactions: (known?.transactions ?? 0) + sign * transactions };
  return [...counts.filter((count) => count !== known), ...(files > 0 ? [sum] : [])];
}

/** False when another drop of the day was counted in between. */
async function tryCount({ table, drops }: Services, { dropId, partner, arrivedAt }: Drop): Promise<boolean> {
  const day = arrivedAt.slice(0, 10);
  const dayKey = { pk: 'counts', sk: `${day}#${partner}` };
  const { last, counts = [] } = (await table.get<DayCounts>(dayKey)) ?? {};
  if (last)
    await table.change<Share>(shareKey(last.dropId), (known) => ((known?.turn ?? 0) < last.turn ? last : undefined));
  const [before, drop] = await Promise.all([table.get<Share>(shareKey(dropId)), drops.get(dropId)]);
  // One that is at work again will be counted when it next comes to rest.
  if (!drop || isWorking(drop.status)) return true;

  const { status, file } = drop;
  const transactions = hasPublished(drop) ? drop.transactions : 0;
  const attempt = String(drop.attempt);
  if (before?.attempt === attempt && before.status === status) return true;
  await table.put(listKey(drop, status), { dropId, attempt });
  if (before && before.status !== status) await table.remove(listKey(drop, before.status), { attempt: before.attempt });

  const share: Share = { dropId, attempt, status, format: file?.format, transactions, turn: (last?.turn ?? 0) + 1 };
  const next = withShare(before ? withShare(counts, before, -1) : counts, share, 1);
  const stored = await table.change<DayCounts>(dayKey, (latest) =>
    latest?.last.turn === last?.turn ? { day, partner, counts: next, last: share } : undefined,
  );
  return stored?.last.dropId === dropId && stored.last.turn === share.turn;
}

/**
 * Counts a drop exactly once, with no transaction. The day's item names its last change, and whoever makes the next
 * first copies that to its drop's own item. So a writer always knows what its drop has added, wherever another died.
 */
async function countOnce(services: Services, drop: Drop): Promise<void> {
  for (let tries = 0; tries < TRIES; tries++) {
    if (await tryCount(services, drop)) return;
    await sleep(Math.random() * Math.min(1000, 10 * 2 ** tries));
  }
  throw new Error(`The counts of ${drop.partner} keep changing`);
}

/** From a UTC day on: one item for each day and partner, however many files there were. */
export const countsSince = ({ table }: Pick<Services, 'table'>, day: string): AsyncGenerator<DayCounts> =>
  table.all({ partition: 'counts', from: day });

/** Like `drops.list`, which must read past other drops when it is given both a partner and a status. */
export async function listDrops({ table, drops }: Services, filter: DropFilter): Promise<Page<Drop>> {
  const { partner, status, from, to, limit = 50, cursor } = filter;
  if (!partner || !status || filter.name || isWorking(status)) return drops.list(filter);
  const partition = listPartition(partner, status);
  const page = await table.page<{ dropId: string }>({
    partition,
    from,
    to: to && `${to}~`,
    descending: true,
    limit,
    cursor,
  });
  const found = await Promise.all(page.items.map(({ dropId }) => drops.get(dropId)));
  return { items: found.filter((drop): drop is Drop => drop?.status === status), cursor: page.cursor };
}

const turns = new WeakMap<Services, Map<string, Promise<void>>>();

/** Within one process a partner's drops take turns, since all but one would lose the race for the day's item. */
export function countDrop(services: Services, drop: Drop): Promise<void> {
  const waiting = turns.get(services) ?? new Map<string, Promise<void>>();
  const counted = (waiting.get(drop.partner) ?? Promise.resolve()).then(() => countOnce(services, drop));
  turns.set(
    services,
    waiting.set(
      drop.partner,
      counted.catch(() => {}),
    ),
  );
  return counted;
}
