// A file's interchanges or logical files, in the form in which they are claimed.
import type { TransactionEvent } from '../../events/event.ts';
import { MIB } from '../formats/kit/limits.ts';
import { formatById } from '../formats/registry.ts';
import { contentOf } from '../reading/content.ts';
import type { Range } from '../reading/plan.ts';
import { type Scan, scan } from '../reading/scan.ts';
import { eachChunk } from '../reading/source.ts';
import { hashUnits, joinRanges, spanAt, type Unit, unitsOf } from '../reading/units.ts';
import type { Holders, Holding } from '../store/claims.ts';
import { digest } from '../store/digest.ts';
import type { Drop } from '../store/drop.ts';
import { readNormalized } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import { doneParts, isRunFinished, publicationOf } from './progress.ts';
import { readOptionsOf } from './settings.ts';

export type HashedUnit = Unit & { digest: string };

const MOST_RANGES = 2000;
const LARGEST_READ_AGAIN = 256 * MIB;

/** A unit with every transaction rejected publishes nothing, so its correction may use the same numbers. */
export const usesItsNumbers = ({ accepted, isFlawed }: Pick<Unit, 'accepted' | 'isFlawed'>): boolean =>
  accepted > 0 || !isFlawed;

/** A sender may use one identity for several interchanges of a file. They then stand or fall together. */
export const byIdentity = (units: readonly HashedUnit[]): Map<string, HashedUnit[]> =>
  units.reduce((groups, unit) => {
    const identity = unit.identity ?? `content ${unit.digest}`;
    if (!groups.get(identity)?.push(unit)) groups.set(identity, [unit]);
    return groups;
  }, new Map<string, HashedUnit[]>());

export function holdingsOf(
  groups: ReadonlyMap<string, HashedUnit[]>,
  facts: Pick<Holding, 'fileId' | 'isCut'>,
): Map<string, Holding> {
  return new Map(
    [...groups].map(([identity, units]) => {
      const ranges = joinRanges(units.flatMap((unit) => unit.ranges));
      const content = {
        digest: digest(...new Set(units.map((unit) => unit.digest))),
        ranges,
        units: units[0]?.isWhole ? 1 : groups.size,
      };
      // What does not fit in a ledger item is worked out again when it is needed.
      return [identity, ranges.length > MOST_RANGES ? facts : { ...facts, ...content }];
    }),
  );
}

/** Every index that a published file has used. */
export const allRangesOf = ({ transactions, rejected, repeated = 0 }: Drop): Range[] =>
  transactions + rejected + repeated > 0 ? [[0, transactions + rejected + repeated - 1]] : [];

async function readUnitsAgain(services: Services, drop: Drop): Promise<HashedUnit[]> {
  const object = drop.unwrapped ?? drop.raw;
  if (!object || drop.erasure || object.size > LARGEST_READ_AGAIN || !(await isRunFinished(services, drop))) return [];
  // The raw copy or the events may have expired.
  const parts = await doneParts(services, drop);
  for (const { key } of [object, ...parts.slice(0, 1)]) if (!(await services.archive.exists(key))) return [];
  const { file, settings } = publicationOf(drop);
  const content = await contentOf(services.archive.source(object));
  const scanned = (await scan(formatById(file.format), content, await readOptionsOf(services, settings))) as Scan;
  if (scanned.status === 'quarantined') return [];
  const units = unitsOf(scanned, content);
  const hashes = hashUnits(units);
  await eachChunk(content.source, hashes.see);
  const digests = hashes.digests();

  // Another reader may have counted the transactions otherwise, so their indexes come from the events that were sent.
  const hashed = units.map((unit, i) => ({
    ...unit,
    digest: digests[i] as string,
    ranges: unit.isWhole ? allRangesOf(drop) : [],
  }));
  const separate = hashed.filter(({ isWhole }) => !isWhole);
  for (const { key } of parts) {
    for await (const line of readNormalized(services.archive, key)) {
      const { index, origin } = (JSON.parse(line) as TransactionEvent).data;
      const ranges = separate[spanAt(separate, origin.offset)]?.ranges;
      if (ranges?.length === 0) ranges.push([index, index]);
      else if (ranges?.[0]) ranges[0][1] = index;
    }
  }
  return hashed;
}

/**
 * Completes the claims that name only a file, as those of ledger version 1 do, by reading that file again.
 * Where that cannot be done, the claim stands for all of the file, and matches no content.
 */
export async function completeAll(services: Services, holders: Holders): Promise<Holders> {
  const files = new Map<string, { holdings: Map<string, Holding>; whole: Holding }>();
  async function read({ fileId }: Holding) {
    const drop = (await services.drops.get((await services.drops.ownerOf(fileId)) ?? '')) as Drop;
    const units = drop.publication ? await readUnitsAgain(services, drop) : [];
    const known = {
      holdings: holdingsOf(byIdentity(units.filter(usesItsNumbers)), { fileId }),
      whole: { fileId, ranges: allRangesOf(drop), units: 1 },
    };
    files.set(fileId, known);
    return known;
  }
  const completed = new Map(holders);
  for (const [identity, holder] of holders) {
    if (holder.digest) continue;
    const { holdings, whole } = files.get(holder.fileId) ?? (await read(holder));
    completed.set(identity, { ...whole, ...holdings.get(identity), ...holder });
  }
  return completed;
}
