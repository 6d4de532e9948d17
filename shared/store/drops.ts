import type { Status } from '../../events/names.ts';
import type { Key, Page } from '../aws/table.ts';
import type { Drop } from './drop.ts';
import type { Ledger } from './ledger.ts';
import { type Change, requireAllowed } from './moves.ts';

export interface DropFilter {
  partner?: string;
  status?: Status;
  /** ISO dates or times of arrival, both included. */
  from?: string;
  to?: string;
  limit?: number;
  cursor?: string;
}

export interface Drops {
  get(dropId: string): Promise<Drop | undefined>;
  /** The id of the drop that published a file. */
  ownerOf(fileId: string): Promise<string | undefined>;
  /** Of all drops of the same bytes, the one whose id comes back is the one that publishes. */
  claimFile(fileId: string, dropId: string): Promise<string>;
  /** Gives the drop that stands, if there is one already. */
  create(drop: Drop): Promise<Drop>;
  /** `changes` sees the latest drop, perhaps more than once, and returns undefined to leave it alone. */
  change(dropId: string, changes: (drop: Drop) => Change | undefined): Promise<Drop>;
  /** Newest first. */
  list(filter: DropFilter): Promise<Page<Drop>>;
  listAll(filter: DropFilter): AsyncGenerator<Drop>;
  open(): AsyncGenerator<Drop>;
}

const LONGEST_TIMELINE = 100;

const keyOf = (dropId: string): Key => ({ pk: `drop#${dropId}`, sk: 'drop' });
const fileKey = (fileId: string): Key => ({ pk: `file#${fileId}`, sk: 'file' });

const indexed = (drop: Drop) => ({
  ...drop,
  arrival: `${drop.arrivedAt}#${drop.dropId}`,
  byAll: 'drop',
  byPartner: drop.partner,
  byStatus: drop.status,
  byOpen: drop.isOpen ? 'open' : undefined,
});

export function openDrops(table: Ledger, now: () => Date): Drops {
  const drops: Drops = {
    get: (dropId) => table.get(keyOf(dropId)),
    ownerOf: async (fileId) => (await table.get<{ dropId: string }>(fileKey(fileId)))?.dropId,
    claimFile: async (fileId, dropId) => (await table.claim(fileKey(fileId), { dropId })).dropId,
    create: (drop) => table.claim<Drop>(keyOf(drop.dropId), indexed(drop)),
    async change(dropId, changes) {
      const result = await table.change<Drop>(keyOf(dropId), (drop) => {
        const change = drop && changes(drop);
        if (!drop || !change) return undefined;
        requireAllowed(drop, change);
        const { move: _, status = drop.status, ...changed } = change;
        const at = now().toISOString();
        const moved = status === drop.status ? [] : [{ at, status }];
        const timeline = (changed.timeline ?? [...drop.timeline, ...moved]).slice(-LONGEST_TIMELINE);
        return indexed({ ...drop, ...changed, status, timeline, updatedAt: at });
      });
      if (!result) throw new Error(`There is no drop ${dropId}`);
      return result;
    },
    async list({ partner, status, from, to, limit = 50, cursor }) {
      // With both filters the rarer side leads: most drops are completed, and few are anything else.
      const byStatus = status && (!partner || status !== 'completed');
      const lead = byStatus
        ? ({ index: 'status', partition: status } as const)
        : partner
          ? ({ index: 'partner', partition: partner } as const)
          : ({ index: 'all', partition: 'drop' } as const);
      const result: Page<Drop> = { items: [], cursor };
      do {
        const page = await table.page<Drop>({
          ...lead,
          from,
          to: to && `${to}~`,
          descending: true,
          limit: limit - result.items.length,
          cursor: result.cursor,
        });
        result.items.push(
          ...page.items.filter((drop) => (!partner || drop.partner === partner) && (!status || drop.status === status)),
        );
        result.cursor = page.cursor;
      } while (result.cursor && result.items.length < limit);
      return result;
    },
    async *listAll(filter) {
      let cursor: string | undefined;
      do {
        const page = await drops.list({ ...filter, limit: 200, cursor });
        yield* page.items;
        cursor = page.cursor;
      } while (cursor);
    },
    open: () => table.all({ index: 'open', partition: 'open' }),
  };
  return drops;
}
