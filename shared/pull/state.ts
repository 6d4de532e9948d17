// What the ledger remembers of a source: one item for the source, and one for each file that it lists.
import type { PullSource } from '../../events/partner.ts';
import type { Unfinished } from '../aws/multipart.ts';
import type { Key } from '../aws/table.ts';
import type { Remote, RemoteFile } from '../sftp/remote.ts';
import { digest } from '../store/digest.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';

export interface SourceState {
  /** A digest of the settings of the last visit. Changed settings are tried at once. */
  settings?: string;
  nextAt?: string;
  lease?: { holder: string; until: string };
  succeededAt?: string;
  /** The visits that have failed since the last one that did not. */
  failing?: { since: string; visits: number; reason: string };
}

/** One version of a file at the far end. Another size or time makes it another. */
export interface Sighting extends RemoteFile {
  seenAt: string;
  upload?: Unfinished;
  /** It has a drop, which is known to have its raw copy once this is `archived`. */
  stage?: 'dropped' | 'archived';
  /** Since when it has not been listed. */
  goneAt?: string;
}

/** One connection to a source. */
export interface Visit {
  services: Services;
  partner: Partner;
  source: PullSource;
  remote: Remote;
  hasTime(): boolean;
}

export type Place = Pick<Visit, 'partner' | 'source'>;

const partitionOf = ({ partner, source }: Place): string => `pull#${partner.id}#${source.name}`;

export const sourceKey = (place: Place): Key => ({ pk: partitionOf(place), sk: 'source' });

export const sightingKey = (place: Place, name: string): Key => ({
  pk: partitionOf(place),
  sk: `file#${digest(name)}`,
});

export async function sightingsOf(visit: Visit): Promise<Map<string, Sighting>> {
  const sightings = new Map<string, Sighting>();
  for await (const item of visit.services.table.all<Sighting>({
    partition: partitionOf(visit),
    from: 'file#',
    to: 'file$',
  }))
    sightings.set(item.name, item);
  return sightings;
}

export async function remember(visit: Visit, sighting: Sighting): Promise<Sighting> {
  await visit.services.table.put(sightingKey(visit, sighting.name), sighting);
  return sighting;
}

export async function forget(visit: Visit, { name, upload }: Sighting): Promise<void> {
  if (upload) await visit.services.dropBucket.multipart.abandon(upload);
  await visit.services.table.remove(sightingKey(visit, name));
}

/** It derives from what was stored before the first byte was fetched, so a file has one drop however often that breaks off. */
export const dropIdOf = (place: Place, { name, size, modified, seenAt }: Sighting): string =>
  digest(partitionOf(place), name, size, modified, seenAt);

export const isUnchanged = (before: RemoteFile, now: RemoteFile | undefined): boolean =>
  before.size === now?.size && before.modified === now.modified;
