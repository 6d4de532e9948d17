import type { Status } from '../../events/names.ts';
import type { Key, Page } from '../aws/table.ts';
import type { Drop } from './drop.ts';
import type { Ledger } from './ledger.ts';
import * as listings from './listings.ts';
import { type Change, isWorking, requireAllowed } from './moves.ts';

export interface DropFilter {
  partner?: string;
  status?: Status;
  /** ISO dates or times of arrival, both included. */
  from?: string;
  to?: string;
  /** A part of the file's name, in any case, or eight or more digits that its id begins with. */
  name?: string;
  isOldestFirst?: boolean;
  limit?: number;
  cursor?: string;
}

export interface Drops {
  get(dropId: string): Promise<Drop | undefined>;
  getMany(dropIds: readonly string[]): Promise<Map<string, Drop>>;
  /** Those whose id begins with these eight or more digits. It misses the drops of ledger version 1. */
  withPrefix(digits: string): Promise<Drop[]>;
  /** The id of the drop that published a file. */
  ownerOf(fileId: string): Promise<string | undefined>;
  /** Of all drops of the same bytes, the one whose id comes back is the one that publishes. */
  claimFile(fileId: string, dropId: string): Promise<string>;
  /** Gives the drop that stands, if there is one already. */
  create(drop: Drop): Promise<Drop>;
  /** `changes` sees the latest drop, perhaps more than once, and returns undefined to leave it alone. */
  change(dropId: string, changes: (drop: Drop) => Change | undefined): Promise<Drop>;
  /** Lists a drop that has come to rest under its status. Announcing does that, since it is retried until it is done. */
  listAtRest(drop: Drop): Promise<void>;
  /** Newest first. With a name, a page ends after 10,000 drops, so it may be short and still have a cursor. */
  list(filter: DropFilter): Promise<Page<Drop>>;
  listAll(filter: DropFilter): AsyncGenerator<Drop>;
  /** Oldest first. It also clears away the listings that a function which died has left behind. */
  open(): AsyncGenerator<Drop>;
}

const LONGEST_TIMELINE = 100;
const NAMES_A_READ = 2000;
const MOST_NAMES = 10_000;

const keyOf = (dropId: string): Key => ({ pk: `drop#${dropId}`, sk: 'drop' });
const fileKey = (fileId: string): Key => ({ pk: `file#${fileId}`, sk: 'file' });

function applied(drop: Drop, change: Change, at: string): Drop {
  requireAllowed(drop, change);
  const { move: _, status = drop.status, ...changed } = change;
  const moved = status === drop.status ? [] : [{ at, status }];
  const timeline = (changed.timeline ?? [...drop.timeline, ...moved]).slice(-LONGEST_TIMELINE);
  return { ...drop, ...changed, status, timeline, updatedAt: at };
}

const folded = (text: string): string => text.normalize('NFC').toLowerCase();

function matcherOf({ partner, name }: DropFilter): (entry: listings.Listing) => boolean {
  const part = folded(name ?? '');
  return (entry) =>
    (!partner || entry.partner === partner) &&
    (!name || folded(entry.name ?? '').includes(part) || (part.length >= 8 && entry.dropId.startsWith(part)));
}

function leadOf({ partner, status: wanted, name }: DropFilter) {
  // Only the listings of arrival have names.
  const status = name ? undefined : wanted;
  if (status && isWorking({ status })) return { index: 'open', partition: 'open' } as const;
  // With both filters the rarer side leads: most drops are completed, and few are anything else.
  if (status && (!partner || status !== 'completed')) return { index: 'status', partition: status } as const;
  return partner ? ({ index: 'partner', partition: partner } as const) : ({ index: 'all', partition: 'drop' } as const);
}

export function openDrops(table: Ledger, now: () => Date): Drops {
  /** Each entry of an index with the drop as it now stands. */
  async function withDrops(entries: listings.Listing[]): Promise<[listings.Listing, Drop | undefined][]> {
    const found = await drops.getMany(entries.map(({ dropId }) => dropId));
    return entries.map((entry) => [entry, found.get(entry.dropId)]);
  }

  const drops: Drops = {
    get: (dropId) => table.get(keyOf(dropId)),
    getMany: async (dropIds) =>
      new Map((await table.getMany<Drop>([...new Set(dropIds)].map(keyOf))).map((drop) => [drop.dropId, drop])),
    async withPrefix(digits) {
      const { items } = await table.page<listings.Listing>({
        index: 'status',
        partition: listings.referenceOf(digits),
      });
      return [
        ...(await drops.getMany(items.map(({ dropId }) => dropId).filter((id) => id.startsWith(digits)))).values(),
      ];
    },
    ownerOf: async (fileId) => (await table.get<{ dropId: string }>(fileKey(fileId)))?.dropId,
    claimFile: async (fileId, dropId) => (await table.claim(fileKey(fileId), { dropId })).dropId,
    async create(drop) {
      // Whoever comes second must not list the drop again: it may be closed, or of version 1.
      const known = await drops.get(drop.dropId);
      if (known) return known;
      await table.putMany([listings.arrived(drop), listings.opened(drop)]);
      return table.claim<Drop>(keyOf(drop.dropId), { ...drop, hasListings: true });
    },
    async change(dropId, changes) {
      let before: Drop | undefined;
      let unlisted: Drop | undefined;
      let listedAttempt = 0;
      let result: Drop | undefined;
      do {
        if (unlisted) await table.putMany([listings.opened(unlisted)]);
        listedAttempt = unlisted?.attempt ?? 0;
        result = await table.change<Drop>(keyOf(dropId), (drop) => {
          [before, unlisted] = [drop, undefined];
          const change = drop && changes(drop);
          if (!drop || !change) return undefined;
          const next = applied(drop, change, now().toISOString());
          if (!drop.hasListings) return listings.inIndexes(next);
          // A new attempt is listed as open before it begins, so that the sweep cannot miss it.
          if (next.attempt !== drop.attempt && next.attempt !== listedAttempt) unlisted = next;
          return unlisted ? undefined : next;
        });
      } while (unlisted);
      if (!result || !before) throw new Error(`There is no drop ${dropId}`);
      if (before.hasListings && before.isOpen && !listings.isCurrent(listings.opened(before), result))
        await table.remove(listings.openKey(before));
      return result;
    },
    async listAtRest(drop) {
      if (!drop.hasListings) return;
      await table.putMany([listings.rested(drop)]);
      if (drop.attempt === 1) return;
      for await (const entry of table.all<listings.Listing>(listings.restedBefore(drop)))
        await table.remove(listings.restKey(entry));
    },
    async list(filter) {
      const { status, name, from, to, limit = 50, cursor } = filter;
      const query = { ...leadOf(filter), from, to: to && `${to}~`, descending: !filter.isOldestFirst };
      const matches = matcherOf(filter);
      const result: Page<Drop> = { items: [], cursor };
      let read = 0;
      do {
        const room = limit - result.items.length;
        const ask = (most: number) => table.page<listings.Listing>({ ...query, limit: most, cursor: result.cursor });
        let page = await ask(name ? NAMES_A_READ : room);
        // A cursor comes only with the end of a read, so one with too many matches is made again, shorter.
        const surplus = page.items.filter(matches)[room];
        if (surplus) page = await ask(page.items.indexOf(surplus));
        for (const [entry, drop] of await withDrops(page.items.filter(matches)))
          if (drop && listings.isCurrent(entry, drop) && (!status || drop.status === status)) result.items.push(drop);
        result.cursor = page.cursor;
        read += name ? page.items.length : 0;
      } while (result.cursor && result.items.length < limit && read < MOST_NAMES);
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
    async *open() {
      let cursor: string | undefined;
      do {
        const page: Page<listings.Listing> = await table.page({ index: 'open', partition: 'open', limit: 500, cursor });
        for (const [entry, drop] of await withDrops(page.items)) {
          if (drop?.isOpen && listings.isCurrent(entry, drop)) yield drop;
          else if (drop && entry.listing && entry.attempt <= drop.attempt) await table.remove(listings.openKey(entry));
        }
        cursor = page.cursor;
      } while (cursor);
    },
  };
  return drops;
}
