// Which drops hold the bytes of a file.
import type { Status } from '../../events/names.ts';
import { findDrop, NotAllowed } from '../pipeline/operations.ts';
import { twinsByUndo } from '../pipeline/undo.ts';
import type { Drop } from '../store/drop.ts';
import type { Services } from '../store/services.ts';

export interface Copies {
  /** The file itself, the files in it if it is packed, and every other arrival of the same content. */
  files: Drop[];
  /** The packed files that hold one of those beside others. They lose their own bytes, and the others stay. */
  wrappers: { drop: Drop; others: Drop[] }[];
}

/** An arrival with one of these has a raw copy, although another drop may have the same content. */
const UNPUBLISHED: Status[] = ['duplicate', 'quarantined', 'held', 'failed', 'unpacked'];

async function membersOf({ drops }: Services, { dropId, partner, arrivedAt, members = 0 }: Drop): Promise<Drop[]> {
  const found: Drop[] = [];
  for await (const drop of drops.listAll({ partner, from: arrivedAt, to: arrivedAt }))
    if (drop.parent?.dropId === dropId) found.push(drop);
  // The listing may lag, and a member that it missed would lose its raw copy.
  if (found.length < members)
    throw new NotAllowed(
      `The ledger lists ${found.length} of the ${members} files in ${dropId}. Try again in a moment`,
    );
  return found;
}

const isCopyOf = (drop: Drop, original: Drop): boolean =>
  drop.duplicateOf === original.dropId ||
  (drop.file?.id !== undefined && drop.file.id === original.file?.id) ||
  (drop.raw !== undefined && drop.raw.sha256 === original.raw?.sha256);

export async function copiesOf(services: Services, named: readonly Drop[]): Promise<Copies> {
  const unpublished = new Map<string, Drop[]>();
  async function unpublishedOf(partner: string): Promise<Drop[]> {
    const drops = unpublished.get(partner) ?? [];
    if (!unpublished.has(partner))
      for (const status of UNPUBLISHED)
        for await (const drop of services.drops.listAll({ partner, status })) drops.push(drop);
    unpublished.set(partner, drops);
    return drops;
  }

  // A map is iterated to its end, so what is added here is looked at too.
  const files = new Map(named.map((drop) => [drop.dropId, drop]));
  for (const drop of files.values()) {
    // A duplicate of only a part of a file has another id, so it does not lead to that file.
    const publisher = drop.file?.id ? await findDrop(services, drop.file.id) : undefined;
    const members = drop.raw && !drop.parent && !drop.file ? await membersOf(services, drop) : [];
    const copies = (await unpublishedOf(drop.partner)).filter((other) => isCopyOf(other, drop));
    for (const other of [
      ...(publisher ? [publisher] : []),
      ...members,
      ...copies,
      ...(await twinsByUndo(services, drop)),
    ])
      if (!files.has(other.dropId)) files.set(other.dropId, other);
  }

  const wrappers: Copies['wrappers'] = [];
  for (const dropId of new Set([...files.values()].map(({ parent }) => parent?.dropId))) {
    const drop = dropId && !files.has(dropId) ? await services.drops.get(dropId) : undefined;
    if (!drop) continue;
    wrappers.push({ drop, others: (await membersOf(services, drop)).filter((one) => !files.has(one.dropId)) });
    // The same packed file may have been refused once, as when the key to it was missing.
    for (const refused of await unpublishedOf(drop.partner))
      if (refused.status === 'quarantined' && isCopyOf(refused, drop)) files.set(refused.dropId, refused);
  }
  return { files: [...files.values()], wrappers };
}

/** A file that was published again after an upgrade has events under more than one id. */
export async function fileIdsOf({ drops }: Services, { dropId, publication }: Drop): Promise<string[]> {
  if (!publication) return [];
  const ids = [publication.file.id];
  for (const id of publication.file.supersedes ?? []) if ((await drops.ownerOf(id)) === dropId) ids.push(id);
  return ids;
}
