import type { Key } from '../aws/table.ts';
import type { Drop, Publication } from '../store/drop.ts';
import type { NormalizedPart } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';

export interface Progress {
  /** A set, so that a part that is done twice counts once. */
  done?: Set<number>;
  at?: string;
}

const runPartition = (dropId: string, run: number): string => `run#${dropId}#${run}`;
const progressKey = (dropId: string, run: number): Key => ({ pk: runPartition(dropId, run), sk: 'progress' });

export function publicationOf({ dropId, publication }: Drop): Publication {
  if (!publication) throw new Error(`The drop ${dropId} has not published`);
  return publication;
}

export const progressOf = async ({ table }: Services, drop: Drop): Promise<Progress> =>
  (await table.get<Progress>(progressKey(drop.dropId, publicationOf(drop).run))) ?? {};

export const isRunFinished = async (services: Services, drop: Drop): Promise<boolean> =>
  ((await progressOf(services, drop)).done?.size ?? 0) >= publicationOf(drop).parts;

export async function notePartDone(
  { table, now }: Services,
  drop: Drop,
  part: number,
  result: NormalizedPart,
): Promise<Progress> {
  const { run } = publicationOf(drop);
  await table.put({ pk: runPartition(drop.dropId, run), sk: `part#${String(part).padStart(7, '0')}` }, result);
  return table.add<Progress>(progressKey(drop.dropId, run), { done: new Set([part]) }, { at: now().toISOString() });
}

export async function doneParts({ table }: Services, drop: Drop): Promise<NormalizedPart[]> {
  const parts: NormalizedPart[] = [];
  const partition = runPartition(drop.dropId, publicationOf(drop).run);
  for await (const part of table.all<NormalizedPart>({ partition, from: 'part#', to: 'part#~' })) parts.push(part);
  return parts;
}
