import { inParallel } from '../aws/concurrency.ts';
import type { Key } from '../aws/table.ts';
import { digest } from '../store/digest.ts';
import type { Services } from '../store/services.ts';

interface IdentityClaim {
  fileId: string;
  /** Kept so that a retry finds the same answer. */
  supersedes?: string;
}

/**
 * Claims a file's control identities, and gives the other files that hold any of them.
 * With `supersede` it takes them over; without, a file that meets a rival keeps none.
 */
export async function claimIdentities(
  services: Services,
  partner: string,
  fileId: string,
  identities: readonly string[],
  supersede: boolean,
): Promise<string[]> {
  const { table } = services;
  const keys = [...new Set(identities)].map(
    (identity): Key => ({ pk: `identity#${digest(partner, identity)}`, sk: 'identity' }),
  );
  const rivals = new Set<string>();
  await inParallel(keys, 32, async (key) => {
    const claim = supersede
      ? await table.change<IdentityClaim>(key, (held) =>
          held?.fileId === fileId ? undefined : { fileId, supersedes: held?.fileId },
        )
      : await table.claim<IdentityClaim>(key, { fileId });
    const rival = claim?.fileId === fileId ? supersede && claim.supersedes : claim?.fileId;
    if (rival) rivals.add(rival);
  });
  if (rivals.size > 0 && !supersede && !(await services.drops.ownerOf(fileId)))
    await inParallel(keys, 32, (key) => table.remove(key, { fileId }));
  return [...rivals].sort();
}
