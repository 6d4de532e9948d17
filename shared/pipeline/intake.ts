// The heavy step: it archives a drop, has it judged, and starts its parts.
import type { Issue } from '../../events/event.ts';
import { error, Unreadable } from '../formats/kit/issues.ts';
import { LIMITS, tooLarge } from '../formats/kit/limits.ts';
import type { Drop } from '../store/drop.ts';
import { rawKey } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import { announce } from './announce.ts';
import type { Deadline } from './deadline.ts';
import { meet } from './fragments.ts';
import { judge, maxBytesOf } from './judge.ts';
import { queueDrops } from './messages.ts';
import { startParts } from './parts.ts';

/** The message that a function is working on. */
export interface Turn {
  /** Its id. The lease is in this name, so that its own retry never waits for a function that died. */
  holder: string;
  /** How often it has been received, this time included. */
  receives: number;
  deadline: Deadline;
}

/** A new bucket may answer 404 for an object that it has, so that is believed only after some tries. */
const RECEIVES_UNTIL_VANISHED = 3;
const MOST_DEATHS = 3;

async function archiveRaw(
  services: Services,
  drop: Drop,
  upload: NonNullable<Drop['upload']>,
  turn: Turn,
): Promise<moves.Change> {
  const refuse = (status: moves.Refusal, issue: Issue): moves.Move => moves.refuse(status, services.now(), issue);
  // Too large to copy within a function's life, so it stays in the inbox.
  const bytes = upload.size > LIMITS.fileBytes ? undefined : await services.dropBucket.open(upload);
  const maxBytes = maxBytesOf(services);
  if (!bytes && upload.size > maxBytes) return refuse('quarantined', tooLarge('The file', maxBytes).issue);
  if (!bytes && turn.receives < RECEIVES_UNTIL_VANISHED) throw new Error('The uploaded object was not found');
  if (!bytes)
    return refuse(
      'vanished',
      error('object-vanished', 'Expected the uploaded object, found it deleted or overwritten'),
    );
  try {
    const raw = await services.archive.putStream(
      rawKey(drop, drop.name),
      turn.deadline.guard(bytes, 'Copying the file to the archive'),
    );
    if (raw.size !== upload.size) throw new Error(`Read ${raw.size} bytes of an upload of ${upload.size}`);
    return { raw };
  } catch (fault) {
    if (fault instanceof Unreadable) return refuse('quarantined', fault.issue);
    throw fault;
  }
}

const DIED = error(
  'processing-failed',
  `The intake function timed out or ran out of memory ${MOST_DEATHS} times on this file`,
);

/** Archives and judges a drop. It gives nothing when the work is another message's: that one will finish or be retried. */
async function receive(services: Services, dropId: string, turn: Turn): Promise<Drop | undefined> {
  const { drops, now } = services;
  let drop = await drops.change(dropId, (latest) => {
    const leased = moves.takeLease(latest, turn.holder, now());
    return (leased?.deaths ?? 0) >= MOST_DEATHS ? moves.fail('received', now(), DIED) : leased;
  });
  const { attempt, upload } = drop;
  const isOurs = (latest: Drop): boolean => moves.isLeasedTo(latest, turn.holder) && latest.attempt === attempt;
  if (!isOurs(drop)) return drop.status === 'received' ? undefined : drop;

  if (upload) {
    const { key, etag, size } = upload;
    const fragmentDropId = await meet(services, key, { dropId, etag, size, at: drop.arrivedAt });
    const archived = drop.raw ? {} : await archiveRaw(services, drop, upload, turn);
    drop = await drops.change(dropId, (latest) =>
      isOurs(latest) && !latest.raw
        ? { ...archived, isFragment: latest.isFragment || fragmentDropId === dropId }
        : undefined,
    );
    if (!isOurs(drop)) return drop.status === 'received' ? undefined : drop;
    await services.dropBucket.remove(upload);
  }
  const outcome = await judge(services, drop, turn.deadline);
  const spent = { upload: undefined, lease: undefined, deaths: undefined, checkpoint: undefined };
  drop = await drops.change(dropId, (latest) => (isOurs(latest) ? { ...spent, ...outcome } : undefined));
  if (drop.status !== 'received') return drop;
  if (outcome.checkpoint) await queueDrops(services, [drop]);
  return undefined;
}

/** Takes a drop from wherever it stands to wherever it can get. */
export async function intake(services: Services, dropId: string, turn: Turn): Promise<void> {
  const drop = await receive(services, dropId, turn);
  if (drop?.status === 'publishing') await startParts(services, drop);
  else if (drop && moves.awaitsAnnouncement(drop)) await announce(services, drop);
}
