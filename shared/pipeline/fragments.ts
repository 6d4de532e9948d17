import { error } from '../formats/kit/issues.ts';
import { digest } from '../store/digest.ts';
import type { Services } from '../store/services.ts';

// S3's notification and Transfer Family's word that an upload broke off come in either order. They meet in one item.

interface Meeting {
  drop?: { id: string; at: string };
  brokenOffAt?: string;
  /** The drop that the broken upload turned out to be. */
  fragmentDropId?: string;
}

// The two clocks differ, but the same bytes sent again much later are another upload.
const SAME_UPLOAD_MS = 5 * 60_000;

export const FRAGMENT = error(
  'partial-upload',
  'Expected a finished upload, but the SFTP session ended while the file was open',
);

/** Notes one side, and gives the id of the drop that is a fragment once both have come. */
export async function meet(
  { table }: Services,
  key: string,
  etag: string | undefined,
  side: Meeting,
): Promise<string | undefined> {
  const meeting = await table.change<Meeting>({ pk: `upload#${digest(key, etag)}`, sk: 'upload' }, (earlier = {}) => {
    const isKnown = side.drop ? side.drop.id === earlier.drop?.id : side.brokenOffAt === earlier.brokenOffAt;
    if (isKnown) return undefined;
    const { drop, brokenOffAt, fragmentDropId } = {
      ...earlier,
      ...side,
      ...(side.brokenOffAt && { fragmentDropId: undefined }),
    };
    const isMatch = drop && brokenOffAt && Math.abs(Date.parse(drop.at) - Date.parse(brokenOffAt)) <= SAME_UPLOAD_MS;
    return { drop, brokenOffAt, fragmentDropId: fragmentDropId ?? (isMatch ? drop.id : undefined) };
  });
  return meeting?.fragmentDropId;
}
