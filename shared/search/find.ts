import { cursorAfter, type Page } from '../aws/table.ts';
import { refOf } from '../store/drop.ts';
import { covers, extentsOf, replacementsOf } from '../store/replacements.ts';
import type { Services } from '../store/services.ts';
import { type Entry, type Hit, orderOf, partitionOf, sortKeyOf } from './entries.ts';
import { agree, stemOf, toKey } from './keys.ts';

/** How many further documents one history takes in. */
const MOST_FOLLOWED = 24;

export const isSearchOn = ({ config }: Pick<Services, 'config'>): boolean => config.search !== false;

type Tables = Pick<Services, 'table' | 'searchTable'>;

/** Entries that were written before search had a table of its own are still in the ledger, under the same keys. */
async function readEntries(
  { table, searchTable }: Tables,
  partition: string,
  limit: number,
  cursor?: string,
): Promise<Page<Entry>> {
  const pages = await Promise.all(
    [...new Set([table, searchTable])].map((each) => each.page<Entry>({ partition, limit, cursor })),
  );
  const merged = new Map(pages.flatMap(({ items }) => items.map((entry) => [sortKeyOf(entry, entry.key), entry])));
  const taken = [...merged].sort(([a], [b]) => (a < b ? -1 : 1)).slice(0, limit);
  const hasMore = merged.size > limit || pages.some((page) => page.cursor);
  return {
    items: taken.map(([, entry]) => entry),
    cursor: hasMore ? cursorAfter({ pk: partition, sk: taken.at(-1)?.[0] }) : undefined,
  };
}

/** Marks what a correction has replaced. */
async function withMarks({ table }: Tables, hits: Hit[]): Promise<Hit[]> {
  const fileIds = [
    ...(
      await extentsOf(
        table,
        hits.map(({ id }) => id.slice(0, 32)),
      )
    ).keys(),
  ];
  const replacements = new Map(
    await Promise.all(fileIds.map(async (id) => [id, await replacementsOf(table, id)] as const)),
  );
  return hits.map((hit) => {
    const replacement = replacements.get(hit.id.slice(0, 32))?.find((one) => covers(one, Number(hit.id.slice(33))));
    return replacement ? { ...hit, replacedBy: refOf(replacement) } : hit;
  });
}

/**
 * The history of a number, oldest first. Where it fits a page, it goes on through conjunctions and exchanges, so that
 * a sale also shows the refund of the ticket that replaced it.
 */
export async function find(
  tables: Tables,
  text: string,
  { limit = 50, cursor }: { limit?: number; cursor?: string } = {},
): Promise<Page<Hit>> {
  async function read(key: string, from?: string): Promise<Page<Entry>> {
    const page = await readEntries(tables, partitionOf(key), limit, from);
    return { ...page, items: page.items.filter((entry) => agree(entry.key, key)) };
  }

  const key = toKey(text);
  if (key === '') return { items: [] };
  const first = await read(key, cursor);
  // A HOT writes the booking system after the locator, and people copy both.
  const locator = /^\s*(\w{6})\/\w{2,3}\s*$/.exec(text)?.[1];
  if (locator && first.items.length === 0) return find(tables, locator, { limit, cursor });

  const entries = [...first.items];
  const seen = new Set([stemOf(key)]);
  for (let fresh = cursor || first.cursor ? [] : first.items; fresh.length > 0; entries.push(...fresh)) {
    const leads = fresh
      .flatMap(({ leadsTo = [] }) => leadsTo)
      .filter((lead) => seen.size <= MOST_FOLLOWED && !seen.has(stemOf(lead)) && seen.add(stemOf(lead)));
    fresh = (await Promise.all(leads.map((lead) => read(lead)))).flatMap(({ items }) => items);
  }
  // A rejected transaction that has been released since has both kinds of entry.
  const published = new Set(entries.flatMap(({ id, rejected }) => (rejected ? [] : id)));
  const hits = new Map(
    entries
      .filter(({ id, rejected }) => !rejected || !published.has(id))
      .map(({ key: _key, leadsTo: _leads, ...hit }) => [orderOf(hit), hit]),
  );
  const items = [...hits].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, hit]) => hit);
  return { items: await withMarks(tables, items), cursor: first.cursor };
}

export async function* findAll(services: Tables, text: string): AsyncGenerator<Hit> {
  let cursor: string | undefined;
  do {
    const page = await find(services, text, { limit: 500, cursor });
    yield* page.items;
    cursor = page.cursor;
  } while (cursor);
}
