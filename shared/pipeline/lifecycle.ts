import type { Issue } from '../../events/event.ts';
import type { FinalStatus } from '../../events/names.ts';
import type { ListedObject } from '../aws/bucket.ts';
import { safeName } from '../reading/file-names.ts';
import { digest } from '../store/digest.ts';
import type { Drop, Step } from '../store/drops.ts';
import { INBOX } from '../store/keys.ts';
import type { Services } from '../store/services.ts';

export const newDrop = (
  facts: Pick<Drop, 'dropId' | 'partner' | 'name' | 'arrivedAt'> & Partial<Drop>,
  now: Date,
): Drop => ({
  status: 'received',
  attempt: 1,
  isOpen: true,
  updatedAt: now.toISOString(),
  timeline: [{ at: facts.arrivedAt, status: facts.status ?? 'received' }],
  transactions: 0,
  rejected: 0,
  totals: [],
  issues: [],
  issueCount: 0,
  ...facts,
});

/** The change that brings a drop to rest. It stays open until that has been announced. */
export const resting = ({ now }: Pick<Services, 'now'>, status: FinalStatus, notice?: Issue): Partial<Drop> => ({
  status,
  isOpen: true,
  restedAt: now().toISOString(),
  lease: undefined,
  notice,
});

export const isWorking = ({ status }: Drop): boolean => status === 'received' || status === 'publishing';

export const hasPublished = ({ status }: Drop): boolean => status === 'completed' || status === 'partial';

/** Stands for a folder name that could be nobody's id. */
const NO_PARTNER = '_unknown';

export const dropIdOf = (bucket: string, { key, versionId, etag, modifiedAt }: ListedObject): string =>
  versionId ? digest(bucket, key, versionId) : digest(bucket, key, etag, modifiedAt);

/** The ledger's entry for an upload. The partner comes from the key, never from the content. */
export function recordUpload({ drops, config, now }: Services, upload: ListedObject): Promise<Drop> {
  const { modifiedAt: arrivedAt, ...object } = upload;
  const partner = /^([a-z0-9][a-z0-9_-]{0,62})\//.exec(upload.key.slice(INBOX.length))?.[1] ?? NO_PARTNER;
  return drops.create(
    newDrop(
      { dropId: dropIdOf(config.dropBucket, upload), partner, name: safeName(upload.key), arrivedAt, upload: object },
      now(),
    ),
  );
}

/** The change that lets any message take the work up again: no lease, and parts that are queued anew. */
export const restarted = ({ publication, timeline }: Drop, step: Step): Partial<Drop> => ({
  lease: undefined,
  publication: publication && { ...publication, isQueued: false },
  timeline: [...timeline, step],
});
