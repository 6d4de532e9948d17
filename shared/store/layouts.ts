// A layout is kept in the archive under its hash, for good, and the ledger says which version its id stands for today.
import type { Layout } from '../formats/layout/types.ts';
import { digest } from './digest.ts';
import { layoutKey } from './keys.ts';
import type { Services } from './services.ts';

export interface LayoutEntry {
  id: string;
  key: string;
  savedAt: string;
}

export interface StoredLayout {
  /** The YAML as it was written. */
  source: string;
  layout: Layout;
}

const PREFIX = 'layout#';
const pointerOf = (id: string) => ({ pk: 'settings', sk: PREFIX + id });

export async function saveLayout({ archive, table, now }: Services, stored: StoredLayout): Promise<LayoutEntry> {
  const json = JSON.stringify(stored);
  const entry = { id: stored.layout.id, key: layoutKey(digest(json)), savedAt: now().toISOString() };
  await archive.put(entry.key, json, 'application/json');
  await table.put(pointerOf(entry.id), entry);
  return entry;
}

export const findLayout = ({ table }: Services, id: string): Promise<LayoutEntry | undefined> =>
  table.get<LayoutEntry>(pointerOf(id));

export async function listLayouts({ table }: Services): Promise<LayoutEntry[]> {
  const entries: LayoutEntry[] = [];
  for await (const { id, key, savedAt } of table.all<LayoutEntry>({ partition: 'settings' }))
    if (id) entries.push({ id, key, savedAt });
  return entries;
}

export const removeLayout = ({ table }: Services, id: string): Promise<void> => table.remove(pointerOf(id));

/** The keys of today's versions. An id that the stack does not know is passed over, so that its files are quarantined. */
export async function currentLayoutKeys(
  services: Services,
  ids: readonly string[] = [],
): Promise<string[] | undefined> {
  const keys = (await Promise.all(ids.map((id) => findLayout(services, id)))).flatMap((entry) => entry?.key ?? []);
  return keys.length > 0 ? keys : undefined;
}

const MOST_CACHED = 50;
// A key is made from its content, so what is kept here cannot go stale.
const cached = new Map<string, StoredLayout>();

export async function readLayout({ archive }: Services, key: string): Promise<StoredLayout> {
  const stored = cached.get(key) ?? (await archive.getJson<StoredLayout>(key));
  if (cached.size === MOST_CACHED) cached.clear();
  cached.set(key, stored);
  return stored;
}
