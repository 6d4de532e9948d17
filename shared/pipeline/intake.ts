import { error } from '../formats/kit/issues.ts';
import { LIMITS, tooLarge } from '../formats/kit/limits.ts';
import type { Drop } from '../store/drop.ts';
import { rawKey } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import { announce } from './announce.ts';
import { FRAGMENT, meet } from './fragments.ts';
import { judge, maxBytesOf } from './judge.ts';
import { type IntakeWork, isIgnored } from './messages.ts';
import { startParts } from './parts.ts';
import { recordUpload } from './uploads.ts';

async function archiveRaw(services: Services, drop: Drop, upload: NonNullable<Drop['upload']>): Promise<moves.Change> {
  // Too large to copy within a function's life, so it stays in the inbox.
  const bytes = upload.size > LIMITS.fileBytes ? undefined : await services.dropBucket.open(upload);
  const maxBytes = maxBytesOf(services);
  if (!bytes && upload.size > maxBytes)
    return moves.refuse('quarantined', services.now(), tooLarge('The file', maxBytes).issue);
  if (!bytes)
    return moves.refuse(
      'vanished',
      services.now(),
      error('object-vanished', 'Expected the uploaded object, found it deleted or overwritten'),
    );
  const raw = await services.archive.putStream(rawKey(drop, drop.name), bytes);
  if (raw.size !== upload.size) throw new Error(`Read ${raw.size} bytes of an upload of ${upload.size}`);
  return { raw };
}

/** Archives and judges a drop. It gives up when another message holds the lease: that one will finish or be retried. */
async function receive(services: Services, dropId: string, holder: string): Promise<Drop | undefined> {
  const { drops, now } = services;
  let drop = await drops.change(dropId, (latest) => moves.takeLease(latest, holder, now()));
  const { attempt, upload } = drop;
  const isOurs = (latest: Drop): boolean => moves.isLeasedTo(latest, holder) && latest.attempt === attempt;
  if (!isOurs(drop)) return drop.status === 'received' ? undefined : drop;

  if (upload) {
    const fragmentDropId = await meet(services, upload.key, upload.etag, { drop: { id: dropId, at: drop.arrivedAt } });
    const archived = drop.raw ? {} : await archiveRaw(services, drop, upload);
    drop = await drops.change(dropId, (latest) =>
      isOurs(latest) && !latest.raw
        ? { ...archived, isFragment: latest.isFragment || fragmentDropId === dropId }
        : undefined,
    );
    if (!isOurs(drop)) return drop.status === 'received' ? undefined : drop;
    await services.dropBucket.remove(upload);
  }
  const outcome = await judge(services, drop);
  return drops.change(dropId, (latest) =>
    isOurs(latest) ? { ...outcome, upload: undefined, lease: undefined } : undefined,
  );
}

/** Takes a drop from wherever it stands to wherever it can get. */
export async function advance(services: Services, known: Drop, holder: string): Promise<void> {
  const drop = known.status === 'received' ? await receive(services, known.dropId, holder) : known;
  if (drop?.status === 'publishing') await startParts(services, drop);
  else if (drop && moves.awaitsAnnouncement(drop)) await announce(services, drop);
}

/** Word of a broken upload may come after the file has published. Then all that is left is to say so. */
async function flagFragment(services: Services, dropId: string): Promise<void> {
  const drop = await services.drops.change(dropId, (latest) => {
    if (latest.isFragment) return undefined;
    if (!moves.hasPublished(latest)) return { isFragment: true };
    return { ...moves.warn(latest, services.now(), { ...FRAGMENT, severity: 'warning' }), isFragment: true };
  });
  if (moves.hasPublished(drop) && drop.isOpen) await announce(services, drop);
}

/** `holder` is the id of the message, so that its own retry never waits for the lease of a function that died. */
export async function intake(services: Services, work: IntakeWork, holder: string): Promise<void> {
  if (work.kind === 'upload') {
    if (!isIgnored(work.upload.key)) await advance(services, await recordUpload(services, work.upload), holder);
  } else if (work.kind === 'fragment') {
    const dropId = isIgnored(work.key)
      ? undefined
      : await meet(services, work.key, work.etag, { brokenOffAt: work.at });
    if (dropId) await flagFragment(services, dropId);
  } else {
    const drop = await services.drops.get(work.dropId);
    if (!drop) throw new Error(`There is no drop ${work.dropId}`);
    await advance(services, drop, holder);
  }
}
