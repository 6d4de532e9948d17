// The first release kept no work list, and did not note on a file that it was replaced. Both are worked out from its
// drops the first time that an operator looks, so an upgrade needs no step of its own.
import { cureBy, enlist, NEED_A_PERSON, needsPerson } from '../pipeline/attention.ts';
import type { Drop } from '../store/drop.ts';
import { hasPublished } from '../store/moves.ts';
import { noteReplacements } from '../store/replacements.ts';
import type { Services } from '../store/services.ts';
import type { Waiting } from '../store/waiting.ts';

interface Progress {
  /** The drops whose status needs a person are on the work list. */
  isListed?: boolean;
  /** Where the pass over all drops goes on. */
  cursor?: string;
  isDone?: boolean;
}

const KEY = { pk: 'settings', sk: 'catch-up' };
/** A page or a command waits this long for the pass over all drops, and the next one goes on with it. */
const PATIENCE_MS = 3000;
const NEIGHBOURS = 25;

const isOfFirstRelease = (drop: Drop): boolean => !drop.hasListings;

async function enlistOld(services: Services, drop: Drop): Promise<Waiting> {
  const { items } = await services.drops.list({ partner: drop.partner, to: drop.arrivedAt, limit: NEIGHBOURS });
  return enlist(services, drop, items);
}

async function listWaiting(services: Services): Promise<void> {
  const byPartner = new Map<string, Waiting[]>();
  for (const status of NEED_A_PERSON) {
    for await (const drop of services.drops.listAll({ status })) {
      if (!isOfFirstRelease(drop) || !needsPerson(drop)) continue;
      byPartner.set(drop.partner, [...(byPartner.get(drop.partner) ?? []), await enlistOld(services, drop)]);
    }
  }
  for (const [partner, listed] of byPartner) {
    let entries = listed;
    const [from] = entries.flatMap(({ cures, arrivedAt }) => cures.map((cure) => cure.from ?? arrivedAt)).sort();
    for await (const later of from ? services.drops.listAll({ partner, from, isOldestFirst: true }) : []) {
      entries = await cureBy(services, later, entries);
      if (entries.length === 0) break;
    }
  }
}

const finished = new WeakSet<Services>();

export async function catchUp(services: Services, patienceMs = PATIENCE_MS): Promise<void> {
  if (finished.has(services)) return;
  const { table, drops } = services;
  const progress = (await table.get<Progress>(KEY)) ?? {};
  if (!progress.isListed) await listWaiting(services);
  for (const end = performance.now() + patienceMs; !progress.isDone; ) {
    // Oldest first, so the pass is over at the first page that a later release has written.
    const { items, cursor } = await drops.list({ limit: 200, cursor: progress.cursor, isOldestFirst: true });
    for (const drop of items.filter(isOfFirstRelease).filter(hasPublished)) {
      await noteReplacements(table, drop);
      if (drop.status === 'completed' && needsPerson(drop)) await enlistOld(services, drop);
    }
    Object.assign(progress, { isListed: true, cursor, isDone: !cursor || !items.some(isOfFirstRelease) });
    await table.put(KEY, progress);
    if (performance.now() > end) break;
  }
  if (progress.isDone) finished.add(services);
}
