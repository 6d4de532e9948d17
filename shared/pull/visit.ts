import { posix } from 'node:path';
import { safeName } from '../reading/file-names.ts';
import type { RemoteFile } from '../sftp/remote.ts';
import { isIgnoredName, matches } from '../store/ignored.ts';
import { fetchFile, pathOf } from './fetch.ts';
import { dropIdOf, forget, isUnchanged, remember, type Sighting, sightingsOf, type Visit } from './state.ts';

/** A folder may list nothing for a while, as when a disk is not mounted. Its files are not new when they come back. */
const REMEMBER_GONE_MS = 7 * 24 * 60 * 60_000;

export interface Outcome {
  fetched: number;
  /** Some file is still changing, half fetched, or waiting to be moved or deleted. */
  isUnfinished: boolean;
  /** Why the visit failed, or the first file that did. */
  fault?: string;
  isOfFile?: boolean;
}

async function moveAway(visit: Visit, sighting: Sighting): Promise<void> {
  const { remote, source } = visit;
  const folder = posix.isAbsolute(source.moveTo) ? source.moveTo : posix.join(source.folder, source.moveTo);
  // It usually exists. If it cannot be made, the rename says so.
  await remote.makeFolder(folder).catch(() => {});
  const plain = posix.join(folder, sighting.name);
  const target = (await remote.stat(plain)) ? `${plain}.${dropIdOf(visit, sighting).slice(0, 8)}` : plain;
  await remote.rename(pathOf(visit, sighting.name), target);
}

/** Moves or deletes a file once its raw copy is archived, and only if it is still the one that was fetched. */
async function tidy(visit: Visit, sighting: Sighting): Promise<boolean> {
  const { services, remote, source } = visit;
  if (sighting.stage === 'dropped') {
    const drop = await services.drops.get(dropIdOf(visit, sighting));
    // Its copy was lost before intake had read it, so it is seen anew.
    if (drop?.status === 'vanished') return forget(visit, sighting).then(() => false);
    if (!drop?.raw) return drop?.status !== 'received';
    await remember(visit, { ...sighting, stage: 'archived' });
  }
  if (source.afterwards === 'leave') return true;
  const path = pathOf(visit, sighting.name);
  if (!isUnchanged(sighting, await remote.stat(path))) return false;
  await (source.afterwards === 'move' ? moveAway(visit, sighting) : remote.remove(path));
  await forget(visit, sighting);
  return true;
}

/** Takes a file one step further, and says whether nothing is left to do for it. */
async function advance(
  visit: Visit,
  file: RemoteFile,
  known: Sighting | undefined,
  outcome: Outcome,
): Promise<boolean> {
  const now = visit.services.now();
  if (!known || !isUnchanged(known, file)) {
    if (known?.upload) await forget(visit, known);
    await remember(visit, { ...file, seenAt: now.toISOString() });
    return false;
  }
  const sighting = known.goneAt ? await remember(visit, { ...known, goneAt: undefined }) : known;
  if (sighting.stage) return tidy(visit, sighting);
  if (now.getTime() - Date.parse(sighting.seenAt) < visit.source.quietSeconds * 1000) return false;
  if (!(await fetchFile(visit, sighting))) return false;
  outcome.fetched++;
  return visit.source.afterwards === 'leave';
}

async function noteGone(visit: Visit, sighting: Sighting): Promise<void> {
  const now = visit.services.now();
  const isKept = sighting.stage && visit.source.afterwards === 'leave';
  if (!isKept || now.getTime() - Date.parse(sighting.goneAt ?? '') > REMEMBER_GONE_MS) await forget(visit, sighting);
  else if (!sighting.goneAt) await remember(visit, { ...sighting, goneAt: now.toISOString() });
}

/** Lists the source's folder and works through it, oldest file first. A file that fails holds up no other. */
export async function visitSource(visit: Visit): Promise<Outcome> {
  const { remote, source, partner, hasTime } = visit;
  const sightings = await sightingsOf(visit);
  const listed = await remote.list(source.folder).catch((fault) => {
    throw new Error(`Cannot list the folder ${source.folder}: ${fault.message}`);
  });
  const files = listed
    .filter(({ name, size }) => matches(source.pattern, name) && !isIgnoredName(name, size, partner.ignore))
    .sort((a, b) => a.modified - b.modified || (a.name < b.name ? -1 : 1));
  const outcome: Outcome = { fetched: 0, isUnfinished: false };
  for (const file of files) {
    if (!hasTime()) return { ...outcome, isUnfinished: true };
    try {
      if (!(await advance(visit, file, sightings.get(file.name), outcome))) outcome.isUnfinished = true;
    } catch (fault) {
      // A file that is cut short because time has run out goes on at the next visit.
      if (!hasTime() && !remote.isOpen() && outcome.fetched > 0) return { ...outcome, isUnfinished: true };
      outcome.isOfFile = true;
      outcome.fault ??= `${safeName(file.name)}: ${(fault as Error).message}`;
      if (!remote.isOpen()) return outcome;
    }
  }
  for (const { name } of listed) sightings.delete(name);
  for (const sighting of sightings.values()) if (hasTime()) await noteGone(visit, sighting);
  return outcome;
}
