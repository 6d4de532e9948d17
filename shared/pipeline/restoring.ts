// What the drop of an undo takes back from the correction that it undoes.
import type { Issue } from '../../events/event.ts';
import { error, Unreadable } from '../formats/kit/issues.ts';
import { claimUnits, type Holders } from '../store/claims.ts';
import { digest } from '../store/digest.ts';
import type { Drop, Restoration } from '../store/drop.ts';
import { rawKey } from '../store/keys.ts';
import type { Facts } from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import type { Deadline } from './deadline.ts';
import { byIdentity, completeAll, type HashedUnit, holdingsOf, usesItsNumbers } from './holdings.ts';
import { type Comparison, compare } from './repeats.ts';

export const notRestored = (reason: string): Issue =>
  error('not-repeated', `The earlier file cannot be published again, because ${reason}. The correction stands`);

/** A copy of its own, so that the two drops expire and are erased apart. */
export async function copyRaw(
  { archive }: Services,
  drop: Drop,
  { raw }: Restoration,
  deadline: Deadline,
): Promise<Facts> {
  const bytes = await archive.open({ key: raw.key });
  if (!bytes) throw new Unreadable('not-repeated', notRestored('its raw copy has expired or been erased').message);
  return { raw: await archive.putStream(rawKey(drop, drop.name), deadline.guard(bytes, 'Copying the earlier file')) };
}

export interface Reclaimed extends Pick<Extract<Comparison, { outcome: 'publish' }>, 'supersedes' | 'replaces'> {
  id: string;
  /** The units that the correction did not replace, or that it holds with the same content. */
  skipped: HashedUnit[];
}

type Decision =
  | { issue: Issue; takeOver?: undefined }
  | (Pick<Reclaimed, 'supersedes' | 'replaces'> & { takeOver: Set<string>; kept: Set<string> });

/** Takes over the claims that the correction took from the earlier file, or says why it cannot. */
export async function reclaim(
  services: Services,
  drop: Drop,
  { fileId, ranges, undoes }: Restoration,
  units: readonly HashedUnit[],
  isCut: boolean,
): Promise<Reclaimed | Issue> {
  const id = digest(fileId, 'undoes', undoes.fileId);
  const wasReplaced = (unit: HashedUnit): boolean =>
    !ranges || unit.ranges.some(([from, to]) => ranges.some(([first, last]) => from <= last && to >= first));
  const groups = byIdentity(
    units.filter((unit) => usesItsNumbers(unit) && (wasReplaced(unit) || unit.ranges.length === 0)),
  );
  const wanted = holdingsOf(groups, { fileId: id, isCut: isCut || undefined });
  const claimant = { partner: drop.partner, dropId: drop.dropId, commit: id, wanted };

  const decision = await claimUnits<Decision>(services, claimant, async (holders) => {
    const heldBy = (holderId: string): Holders =>
      new Map([...holders].filter(([, holder]) => holder.fileId === holderId));
    const [taken, own] = [await completeAll(services, heldBy(undoes.fileId)), heldBy(fileId)];
    const result = compare({ wanted, wholes: [], hasUnclaimed: true, isCut, mayReplace: true }, taken);
    if (result.outcome === 'held') return { issue: result.issue };
    if (result.outcome !== 'publish' || result.takeOver.size === 0)
      return { issue: notRestored('the correction holds none of its interchanges or logical files') };
    // What the earlier file had left out as a repeat is another file's, and stays so.
    const kept = [...holders.keys()].filter((identity) => !result.takeOver.has(identity) && !own.has(identity));
    return { ...result, kept: new Set(kept), takeOver: new Set([...result.takeOver, ...own.keys()]) };
  });
  if (!decision) return notRestored('another drop has done so');
  if (!decision.takeOver) return decision.issue;
  const restored = new Set([...groups].flatMap(([identity, group]) => (decision.kept.has(identity) ? [] : group)));
  // A unit with every transaction rejected has nothing to publish, and stays in so that its issues are reported.
  const skipped = units.filter(
    (unit) => !unit.isWhole && !restored.has(unit) && (usesItsNumbers(unit) || !wasReplaced(unit)),
  );
  return { id, supersedes: decision.supersedes, replaces: decision.replaces, skipped };
}
