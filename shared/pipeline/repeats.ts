// What a file repeats or corrects. The unit is the interchange or logical file, not the upload.
import type { FileInfo, Issue } from '../../events/event.ts';
import { error, warning } from '../formats/kit/issues.ts';
import { joinRanges } from '../reading/units.ts';
import type { Holders, Holding } from '../store/claims.ts';
import { byIdentity, type HashedUnit, holdingsOf, usesItsNumbers } from './holdings.ts';

export type Comparison =
  | { outcome: 'duplicate'; of: string; takeOver?: undefined }
  | { outcome: 'held'; issue: Issue; rivals: string[]; takeOver?: undefined }
  | (Pick<FileInfo, 'supersedes' | 'replaces'> & {
      outcome: 'publish';
      takeOver: Set<string>;
      /** By identity, the units to leave out, with the file that published each. */
      repeats: Map<string, string>;
    });

export interface Candidate {
  /** The file's own units, by identity. */
  wanted: ReadonlyMap<string, Holding>;
  /** The identities that stand for all of the file. */
  wholes: readonly string[];
  /** Some of its units are not claimed, because all their transactions are rejected. */
  hasUnclaimed: boolean;
  isCut: boolean;
  /** An operator has released it as a correction. */
  mayReplace: boolean;
}

/** A file's units as it would claim them, and grouped by identity. */
export function candidateOf(
  units: readonly HashedUnit[],
  fileId: string,
  isCut: boolean,
  mayReplace: boolean,
): { candidate: Candidate; groups: Map<string, HashedUnit[]> } {
  const groups = byIdentity(units.filter(usesItsNumbers));
  const candidate = {
    wanted: holdingsOf(groups, { fileId, isCut: isCut || undefined }),
    wholes: [...groups].flatMap(([identity, [unit]]) => (unit?.isWhole ? identity : [])),
    hasUnclaimed: !units.every(usesItsNumbers),
    isCut,
    mayReplace,
  };
  return { candidate, groups };
}

/** Every event names them, so they must stay few. */
const MOST_RANGES = 500;

const some = (fileIds: Iterable<string>): string => [...new Set(fileIds)].sort().slice(0, 3).join(', ');

export const repeatedContent = (repeats: ReadonlyMap<string, string>, transactions: number): Issue =>
  warning(
    'repeated-content',
    `Found ${repeats.size === 1 ? 'an interchange or logical file' : `${repeats.size} interchanges or logical files`} already published in the file ${some(repeats.values())}. Transactions left out for that reason: ${transactions}`,
  );

function objection({ isCut, mayReplace }: Candidate, rivals: readonly Holding[]): Issue | undefined {
  const files = some(rivals.map(({ fileId }) => fileId));
  if (isCut && rivals.some((rival) => !rival.isCut))
    return error(
      'identity-reused',
      `This file lacks its end, and the published file ${files} with the same control numbers is whole. A fragment never replaces a whole file`,
    );
  if (rivals.length === 0 || mayReplace) return undefined;
  return error(
    'identity-reused',
    `Expected new control numbers, found those of the published file ${files} with other content`,
  );
}

/** Judges a file by the published units that have its identities. */
export function compare(candidate: Candidate, holders: Holders): Comparison {
  const { wanted, wholes, hasUnclaimed } = candidate;
  const found = [...holders].sort(([a], [b]) => (a < b ? -1 : 1));
  const isSame = ([identity, { digest }]: [string, Holding]): boolean =>
    digest !== undefined && digest === wanted.get(identity)?.digest;
  const same = found.filter(isSame);
  const original =
    same.find(([identity]) => wholes.includes(identity)) ??
    (same.length === wanted.size && !hasUnclaimed ? same[0] : undefined);
  if (original) return { outcome: 'duplicate', of: original[1].fileId };

  const rivals = found.filter((entry) => !isSame(entry));
  const issue = objection(
    candidate,
    rivals.map(([, holder]) => holder),
  );
  const rivalIds = [...new Set(rivals.map(([, { fileId }]) => fileId))].sort();
  if (issue) return { outcome: 'held', issue, rivals: rivalIds };

  // A file that comes again in full, with a change, replaces all of itself. A consumer that knows only `supersedes` then stays right.
  const met = new Map<string, number>();
  for (const [, { fileId }] of found) met.set(fileId, (met.get(fileId) ?? 0) + 1);
  const superseded = new Set(
    rivals.flatMap(([, { fileId, units = 1 }]) => ((met.get(fileId) ?? 0) >= units ? fileId : [])),
  );
  const replaced = found.filter((entry) => !isSame(entry) || superseded.has(entry[1].fileId));
  const replaces = [...new Set(replaced.map(([, { fileId }]) => fileId))]
    .sort()
    .flatMap((fileId) =>
      joinRanges(replaced.flatMap(([, holder]) => (holder.fileId === fileId && holder.ranges) || [])).map(
        ([from, to]) => ({ fileId, from, to }),
      ),
    );
  if (replaces.length > MOST_RANGES) {
    const message = `The file corrects more than the limit of ${MOST_RANGES} separate ranges of transactions. Send the corrections in several files`;
    return { outcome: 'held', issue: error('limit-exceeded', message), rivals: rivalIds };
  }
  return {
    outcome: 'publish',
    takeOver: new Set(replaced.map(([identity]) => identity)),
    repeats: new Map(same.flatMap(([identity, { fileId }]) => (superseded.has(fileId) ? [] : [[identity, fileId]]))),
    supersedes: superseded.size > 0 ? [...superseded].sort() : undefined,
    replaces: replaces.length > 0 ? replaces : undefined,
  };
}
