// A correction names what it replaces. These items record the other direction.
import type { FileInfo } from '../../events/event.ts';
import { type Drop, type DropRef, refOf } from './drop.ts';
import type { Ledger } from './ledger.ts';

/** A correction, as the file that it corrects knows it. */
export interface Replacement extends DropRef {
  fileId: string;
  /** The indexes that it replaces, both ends included. Absent, it replaces the whole file. */
  ranges?: [from: number, to: number][];
}

export type Extent = 'whole' | 'part';

const partitionOf = (fileId: string): string => `replaced#${fileId}`;

/** A short mark beside them, so that one read serves a whole list of files. */
const markKey = (fileId: string, extent: Extent) => ({ pk: `${partitionOf(fileId)}#mark`, sk: extent });

/** The ids of the files that a file replaces, whole or in part. */
export const replacedIds = ({
  supersedes = [],
  replaces = [],
}: Pick<FileInfo, 'supersedes' | 'replaces'>): string[] => [
  ...new Set([...supersedes, ...replaces.map(({ fileId }) => fileId)]),
];

/** What a file replaces of one other, in the form of `Replacement.ranges`. */
export const rangesIn = (
  { supersedes, replaces = [] }: Pick<FileInfo, 'supersedes' | 'replaces'>,
  earlierId: string,
): Replacement['ranges'] =>
  supersedes?.includes(earlierId)
    ? undefined
    : replaces.filter(({ fileId }) => fileId === earlierId).map(({ from, to }) => [from, to]);

export const covers = ({ ranges }: Pick<Replacement, 'ranges'>, index: number): boolean =>
  ranges?.some(([from, to]) => index >= from && index <= to) ?? true;

/** For a drop that has published. */
export async function noteReplacements(table: Ledger, drop: Drop): Promise<void> {
  const file = drop.publication?.file;
  if (!file) return;
  for (const earlierId of replacedIds(file)) {
    const replacement: Replacement = { ...refOf(drop), fileId: file.id, ranges: rangesIn(file, earlierId) };
    await table.put({ pk: partitionOf(earlierId), sk: file.id }, replacement);
    const extent = replacement.ranges ? 'part' : 'whole';
    await table.put(markKey(earlierId, extent), { fileId: earlierId, extent });
  }
}

export async function replacementsOf(table: Ledger, fileId: string | undefined): Promise<Replacement[]> {
  const found: Replacement[] = [];
  if (fileId) for await (const one of table.all<Replacement>({ partition: partitionOf(fileId) })) found.push(one);
  return found;
}

/** How much of each file has been replaced. Files that stand whole are left out. */
export async function extentsOf(table: Ledger, fileIds: readonly string[]): Promise<Map<string, Extent>> {
  const keys = [...new Set(fileIds)].flatMap((id) => [markKey(id, 'part'), markKey(id, 'whole')]);
  const marks = await table.getMany<{ fileId: string; extent: Extent }>(keys);
  return new Map(marks.sort((a, b) => a.extent.localeCompare(b.extent)).map(({ fileId, extent }) => [fileId, extent]));
}
