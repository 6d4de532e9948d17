import type { Key } from '../aws/table.ts';
import type { Drop, Publication } from '../store/drop.ts';
import type { NormalizedPart } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';

export interface Progress {
  /** A set, so that a part that is done twice counts once. */
  done: Set<number>;
  at?: string;
}

/** An update is billed for the whole item, and one item takes only so many a second. */
export const PARTS_PER_ITEM = 256;

const runPartition = ({ dropId, publication }: Drop): string => `run#${dropId}#${publication?.run}`;

function progressKey(drop: Drop, part: number): Key {
  const item = Math.floor(part / (publicationOf(drop).partsPerItem ?? Number.POSITIVE_INFINITY));
  return { pk: runPartition(drop), sk: item === 0 ? 'progress' : `progress#${item}` };
}

export function publicationOf({ dropId, publication }: Drop): Publication {
  if (!publication) throw new Error(`The drop ${dropId} has not published`);
  return publication;
}

export async function progressOf({ table }: Services, drop: Drop): Promise<Progress> {
  const progress: Progress = { done: new Set() };
  for await (const { done, at = '' } of table.all<Progress>({
    partition: runPartition(drop),
    from: 'progress',
    to: 'progress~',
  })) {
    for (const part of done) progress.done.add(part);
    if (at > (progress.at ?? '')) progress.at = at;
  }
  return progress;
}

export const isRunFinished = async (services: Services, drop: Drop): Promise<boolean> =>
  (await progressOf(services, drop)).done.size >= publicationOf(drop).parts;

/** The parts that are done among those that share an item with this one. */
export const doneBeside = async ({ table }: Services, drop: Drop, part: number): Promise<Set<number>> =>
  (await table.get<Progress>(progressKey(drop, part)))?.done ?? new Set();

/** Gives what `doneBeside` now would. */
export async function notePartDone(
  { table, now }: Services,
  drop: Drop,
  part: number,
  result: NormalizedPart,
): Promise<Set<number>> {
  await table.put({ pk: runPartition(drop), sk: `part#${String(part).padStart(7, '0')}` }, result);
  return (await table.add<Progress>(progressKey(drop, part), { done: new Set([part]) }, { at: now().toISOString() }))
    .done;
}

/** Whether the run is finished, given what is done beside one part. Only the last part of an item has to look further. */
export async function isLastPart(services: Services, drop: Drop, part: number, done: Set<number>): Promise<boolean> {
  const { parts, partsPerItem = parts } = publicationOf(drop);
  if (done.size < Math.min(partsPerItem, parts - (part - (part % partsPerItem)))) return false;
  return parts <= partsPerItem || isRunFinished(services, drop);
}

export async function doneParts({ table }: Services, drop: Drop): Promise<NormalizedPart[]> {
  const parts: NormalizedPart[] = [];
  const partition = runPartition(drop);
  for await (const part of table.all<NormalizedPart>({ partition, from: 'part#', to: 'part#~' })) parts.push(part);
  return parts;
}
