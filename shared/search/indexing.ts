import { setTimeout as sleep } from 'node:timers/promises';
import type { FileEvent } from '../../events/event.ts';
import { inParallel } from '../aws/concurrency.ts';
import type { Key } from '../aws/table.ts';
import { queueOf } from '../store/config.ts';
import { manifestKey } from '../store/keys.ts';
import { hasPublished } from '../store/moves.ts';
import { readManifest, readNormalized } from '../store/normalized.ts';
import { expiryOf } from '../store/retention.ts';
import type { Services } from '../store/services.ts';
import { countDrop } from './counts.ts';
import { type Entry, entriesOf, entriesOfRejected, type Rejected } from './entries.ts';
import { isSearchOn } from './find.ts';

/** What the index queue carries. Of a file event only the id is used, which even the message for a large one has. */
export type IndexWork =
  Pick<FileEvent, 'type' | 'id'> | { type: 'part'; dropId: string; key: string; partner?: string };

const BATCH = 25;
const BATCHES_AT_ONCE = 8;

/** DynamoDB deletes an item once `expiresAt`, in seconds, has passed. */
function expiring(config: Services['config'], entry: Key & Entry): Key & { expiresAt?: number } {
  const expiry = expiryOf(config, 'search', entry);
  return expiry ? { ...entry, expiresAt: Math.ceil(expiry.getTime() / 1000) } : entry;
}

async function indexPart({ archive, searchTable, config }: Services, key: string): Promise<void> {
  const waiting: Key[] = [];
  const started = performance.now();
  let written = 0;
  async function flush(): Promise<void> {
    // A table takes only so many writes a second, and all functions together must stay below that.
    if (config.searchPace) await sleep(Math.max(0, started + (1000 * written) / config.searchPace - performance.now()));
    written += waiting.length;
    const batches: Key[][] = [];
    while (waiting.length > 0) batches.push(waiting.splice(0, BATCH));
    await inParallel(batches, BATCHES_AT_ONCE, (batch) => searchTable.putMany(batch));
  }
  for await (const line of readNormalized(archive, key)) {
    for (const entry of entriesOf(JSON.parse(line))) waiting.push(expiring(config, entry));
    if (waiting.length >= BATCH * BATCHES_AT_ONCE) await flush();
  }
  await flush();
}

async function indexFile(services: Services, dropId: string): Promise<void> {
  const drop = await services.drops.get(dropId);
  if (!drop) throw new Error(`There is no drop ${dropId}`);
  await countDrop(services, drop);
  const fileId = drop.publication?.file.id;
  if (!isSearchOn(services) || !fileId || !hasPublished(drop) || drop.erasure) return;

  if (drop.rejected > 0 && drop.reportKey) {
    const { rejections = [] } = await services.archive.getJson<{ rejections?: Rejected[] }>(drop.reportKey);
    await services.searchTable.putMany(
      rejections
        .flatMap((rejected) => entriesOfRejected(drop, rejected))
        .map((entry) => expiring(services.config, entry)),
    );
  }
  const manifest = await readManifest(services.archive, manifestKey(drop, fileId));
  const keys = manifest.parts.filter(({ events }) => events > 0).map(({ key }) => key);
  if (keys.length === 1) return indexPart(services, keys[0] as string);
  await services.queues.sendAll(
    queueOf(services.config, 'index').url,
    keys.map((key) => ({
      body: JSON.stringify({ type: 'part', dropId, key, partner: drop.partner } satisfies IndexWork),
      group: drop.partner,
    })),
  );
}

/** Counts a drop that has come to rest, and indexes what it published. A file of several parts fans out. */
export async function index(services: Services, work: IndexWork): Promise<void> {
  if (work.type !== 'part') await indexFile(services, work.id.slice(0, 32));
  else if (!(await services.drops.get(work.dropId))?.erasure) await indexPart(services, work.key);
}
