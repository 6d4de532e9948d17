import type { ListedObject } from '../aws/bucket.ts';
import { safeName } from '../reading/file-names.ts';
import { digest } from '../store/digest.ts';
import type { Drop } from '../store/drop.ts';
import { partnerOf } from '../store/ignored.ts';
import { INBOX } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import type { Services } from '../store/services.ts';

/** Stands for a folder name that could be nobody's id. */
const NO_PARTNER = '_unknown';

export const dropIdOf = (bucket: string, { key, versionId, etag, modifiedAt }: ListedObject): string =>
  versionId ? digest(bucket, key, versionId) : digest(bucket, key, etag, modifiedAt);

/** The ledger's entry for an upload. */
export function recordUpload({ drops, config, now }: Services, upload: ListedObject): Promise<Drop> {
  const { modifiedAt: arrivedAt, ...object } = upload;
  const partner = partnerOf(upload.key) ?? NO_PARTNER;
  return drops.create(
    moves.receive(
      { dropId: dropIdOf(config.dropBucket, upload), partner, name: safeName(upload.key), arrivedAt, upload: object },
      now(),
    ),
  );
}

/** Every version in the inbox is unread, since a read one is deleted. */
export const listInbox = ({ dropBucket, config }: Services, folder = ''): AsyncGenerator<ListedObject> =>
  config.embedded ? dropBucket.list(INBOX + folder) : dropBucket.listVersions(INBOX + folder);
