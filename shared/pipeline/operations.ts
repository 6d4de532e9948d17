import { ISSUE_CODES } from '../../events/issue-codes.ts';
import type { Drop } from '../store/drop.ts';
import { manifestKey } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import { readManifest } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import { queueDrops, queueParts } from './messages.ts';
import { isRunFinished, publicationOf } from './progress.ts';
import { loadReport } from './reports.ts';
import { isOfAnotherReader } from './revisions.ts';

/** An operator asked for something that the drop's status does not allow. */
export class NotAllowed extends Error {}

/** By the id of a drop, of a published file, or of one of their events. */
export async function findDrop(services: Services, id: string): Promise<Drop | undefined> {
  const hex = /^[0-9a-f]{32}(?=$|-)/.exec(id)?.[0];
  if (!hex) return undefined;
  const drop = await services.drops.get(hex);
  const owner = drop ? undefined : await services.drops.ownerOf(hex);
  return owner ? services.drops.get(owner) : drop;
}

/** Starts another attempt, unless someone else has moved the drop since the operator looked at it. */
async function reopen(services: Services, seen: Drop, move: (latest: Drop) => moves.Move): Promise<Drop> {
  const drop = await services.drops.change(seen.dropId, (latest) =>
    moves.isUnmoved(latest, seen) ? move(latest) : undefined,
  );
  requireKept(drop);
  await queueDrops(services, [drop]);
  return drop;
}

export function requireKept({ erasure }: Drop): void {
  if (erasure) throw new NotAllowed(`The file was erased by ${erasure.by} at ${erasure.at}, so its content is gone`);
}

function requireAnnounced(drop: Drop): void {
  if (moves.awaitsAnnouncement(drop))
    throw new NotAllowed(`The drop is ${drop.status}, and its file event is still on its way. Try again in a moment`);
}

/** Judges a refused drop again under the partner's present settings, or goes on with one that failed or is stuck. */
export async function retry(services: Services, drop: Drop, by: string): Promise<Drop> {
  requireKept(drop);
  if (!moves.canRetry(drop))
    throw new NotAllowed(
      `The drop is ${drop.status}. Only a failed, quarantined, held, vanished or unfinished one can be retried`,
    );
  requireAnnounced(drop);
  // Another reader's plan is of no use, unless only the manifest is left to write.
  const mustReadAgain =
    drop.publication && isOfAnotherReader(drop.publication) && !(await isRunFinished(services, drop));
  return reopen(services, drop, (latest) => moves.retry(latest, by, services.now(), mustReadAgain));
}

/**
 * Publishes what was kept back. A held file supersedes its rivals. For any other, the named codes are tolerated, or
 * with none named, every tolerable code that stands against it.
 */
export async function release(
  services: Services,
  drop: Drop,
  by: string,
  named: readonly string[] = [],
): Promise<Drop> {
  requireKept(drop);
  if (!moves.canRelease(drop))
    throw new NotAllowed(`The drop is ${drop.status}. Only a held, quarantined or partial one can be released`);
  requireAnnounced(drop);
  const errors = (await loadReport(services, drop)).issues.filter(({ severity }) => severity === 'error');
  const standing = [...new Set(errors.map(({ code }) => code))];
  const tolerate =
    named.length > 0 || drop.status === 'held' ? [...named] : standing.filter((code) => ISSUE_CODES[code].tolerable);
  // The first error of a quarantined file is one of the file as a whole.
  const obstacles = drop.status === 'quarantined' ? standing.slice(0, 1) : standing;
  if (drop.status !== 'held' && !obstacles.some((code) => tolerate.includes(code))) {
    const reasons = obstacles.map(
      (code) => `${code}${ISSUE_CODES[code].tolerable ? '' : ', which cannot be tolerated'}`,
    );
    throw new NotAllowed(`That would release nothing: the drop is ${drop.status} for ${reasons.join('; ')}`);
  }
  return reopen(services, drop, (latest) => moves.release(latest, by, tolerate, services.now()));
}

/** Sends a published file's events again from the normalized archive, byte for byte. Gives how many. */
export async function replay(services: Services, drop: Drop, by: string): Promise<number> {
  requireKept(drop);
  if (!moves.hasPublished(drop)) {
    throw new NotAllowed(
      `The drop is ${drop.status} and has no events to replay${drop.duplicateOf ? `. Its file was published by ${drop.duplicateOf}` : ''}`,
    );
  }
  const { parts, transactions } = await readManifest(services.archive, manifestKey(drop, publicationOf(drop).file.id));
  if (parts[0] && !(await services.archive.exists(parts[0].key)))
    throw new NotAllowed('The events of the file have expired from the archive, so they cannot be sent again');
  await queueParts(
    services,
    drop.partner,
    parts.map(({ key }) => ({ kind: 'replay', dropId: drop.dropId, key })),
  );
  await services.drops.change(drop.dropId, ({ timeline, status }) => ({
    timeline: [...timeline, { at: services.now().toISOString(), status, action: 'replay', by }],
  }));
  return transactions;
}
