import { error } from '../formats/kit/issues.ts';
import { safeName } from '../reading/file-names.ts';
import { digest } from '../store/digest.ts';
import { isMarker, nameOf, partnerOf } from '../store/ignored.ts';
import { INBOX, isPulled } from '../store/keys.ts';
import type { Services } from '../store/services.ts';
import { reportAbsence } from './absences.ts';
import { ignoring } from './ignoring.ts';

const DAY_MS = 24 * 60 * 60_000;

/** A marker may hold a checksum or a count. */
const LARGEST_MARKER = 1024;

/** Reports, once, each file that has lain for a day under a name that is ignored: its sender may think it delivered. */
export async function reportLeftovers(services: Services, hasTime: () => boolean): Promise<number> {
  const { dropBucket, drops, now } = services;
  const before = new Date(now().getTime() - DAY_MS).toISOString();
  const ignores = ignoring(services);
  let count = 0;
  // Only current objects are listed, since a rename may leave an old version of the temporary name behind.
  for await (const upload of dropBucket.list(INBOX)) {
    if (!hasTime()) break;
    const { key, size, modifiedAt } = upload;
    const partner = partnerOf(key);
    const holdsNoData = size === 0 || (isMarker(nameOf(key)) && size <= LARGEST_MARKER);
    if (!partner || modifiedAt > before || holdsNoData || isPulled(key) || !(await ignores(upload))) continue;
    const dropId = digest('ignored', key, modifiedAt);
    if (await drops.get(dropId)) continue;
    const notice = error(
      'name-ignored',
      `Expected this upload of ${size} bytes to be renamed, found it under an ignored name since ${modifiedAt}. It has not been read`,
    );
    await reportAbsence(
      services,
      { dropId, partner, name: safeName(key), arrivedAt: now().toISOString() },
      'overdue',
      undefined,
      notice,
    );
    count++;
  }
  return count;
}
