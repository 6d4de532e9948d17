// Search as an operator uses it: a number, or else a receipt's reference or a part of a file's name.

import { FILE_EVENT_TYPE } from '../../events/names.ts';
import type { Page } from '../aws/table.ts';
import { dropsByReference, NotAllowed } from '../pipeline/operations.ts';
import { isSearchOn } from '../search/find.ts';
import type { IndexWork } from '../search/indexing.ts';
import { queueOf } from '../store/config.ts';
import type { Drop } from '../store/drop.ts';
import type { DropFilter } from '../store/drops.ts';
import { hasPublished } from '../store/moves.ts';
import { expiryOf } from '../store/retention.ts';
import type { Services } from '../store/services.ts';
import { catchUp } from './catch-up.ts';

/** Newest first. A page may be empty and still have a cursor, since one request looks through only so many names. */
export async function findFiles(
  services: Services,
  text: string,
  page: Pick<DropFilter, 'limit' | 'cursor'> = {},
): Promise<Page<Drop>> {
  const name = text.trim();
  if (name === '') return { items: [] };
  // People paste the name of the receipt itself.
  const reference = /\.([0-9a-f]{8})\.receipt\.\w+$/i.exec(name)?.[1] ?? name;
  const referred = page.cursor ? [] : await dropsByReference(services, reference);
  return referred.length > 0 ? { items: referred } : services.drops.list({ ...page, name: reference });
}

/** Has the index function read published files from the archive again. Gives how many there are. */
export async function reindex(
  services: Services,
  drops: AsyncIterable<Drop>,
): Promise<{ files: number; transactions: number }> {
  if (!isSearchOn(services)) throw new NotAllowed('Search is switched off on this stack');
  await catchUp(services, Number.POSITIVE_INFINITY);
  const queued = { files: 0, transactions: 0 };
  const batch: { body: string; group: string }[] = [];
  const flush = (): Promise<void> => services.queues.sendAll(queueOf(services.config, 'index').url, batch.splice(0));
  for await (const drop of drops) {
    const expiries = [expiryOf(services.config, 'normalized', drop), expiryOf(services.config, 'search', drop)];
    if (!hasPublished(drop) || drop.erasure || expiries.some((expiry) => expiry && expiry <= services.now())) continue;
    queued.files++;
    queued.transactions += drop.transactions;
    const work: IndexWork = { type: FILE_EVENT_TYPE, id: drop.dropId };
    if (batch.push({ body: JSON.stringify(work), group: drop.partner }) === 100) await flush();
  }
  await flush();
  return queued;
}
