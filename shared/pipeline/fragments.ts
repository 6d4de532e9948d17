import { error } from '../formats/kit/issues.ts';
import { digest } from '../store/digest.ts';
import type { Services } from '../store/services.ts';

// S3's notification and Transfer Family's word that an upload broke off come in either order. They meet in one item.

/** One of the two. Word of a break has no drop id, and may have no ETag. */
export interface Sighting {
  dropId?: string;
  etag?: string;
  size?: number;
  at: string;
  /** On word of a break: the drop that the broken upload turned out to be. */
  fragmentDropId?: string;
}

const MOST_SIGHTINGS = 40;

// The two clocks differ, but the same bytes sent again much later are another upload.
const SAME_UPLOAD_MS = 5 * 60_000;

export const FRAGMENT = error(
  'partial-upload',
  'Expected a finished upload, but the SFTP session ended while the file was open',
);

const gap = (a: Sighting, b: Sighting): number => Math.abs(Date.parse(a.at) - Date.parse(b.at));

const isSameUpload = (a: Sighting, b: Sighting): boolean =>
  gap(a, b) <= SAME_UPLOAD_MS && (a.etag && b.etag ? a.etag === b.etag : a.size === b.size);

const isSameSighting = (a: Sighting, b: Sighting): boolean =>
  a.dropId === b.dropId && (a.dropId !== undefined || a.at === b.at);

/** Gives each word of a break the upload that is nearest to it in time. */
const paired = (sightings: Sighting[]): Sighting[] =>
  sightings.map((word) => {
    if (word.dropId || word.fragmentDropId) return word;
    const uploads = sightings.filter((other) => other.dropId && isSameUpload(other, word));
    return { ...word, fragmentDropId: uploads.sort((a, b) => gap(a, word) - gap(b, word))[0]?.dropId };
  });

/** Notes one side, and gives the id of the drop that is a fragment once both have come. */
export async function meet({ table }: Services, key: string, side: Sighting): Promise<string | undefined> {
  const item = await table.change<{ sightings: Sighting[] }>(
    { pk: `upload#${digest(key)}`, sk: 'upload' },
    ({ sightings } = { sightings: [] }) => {
      if (sightings.some((other) => isSameSighting(other, side))) return undefined;
      // An upload may wait long in its queue, so word of a break is kept until it has met one.
      const kept = sightings.filter(
        (other) => gap(other, side) <= SAME_UPLOAD_MS || !(other.dropId || other.fragmentDropId),
      );
      return { sightings: paired([...kept.slice(1 - MOST_SIGHTINGS), side]) };
    },
  );
  const isOurs = (word: Sighting): boolean =>
    side.dropId ? word.fragmentDropId === side.dropId : isSameSighting(word, side);
  return item?.sightings.find(isOurs)?.fragmentDropId;
}
