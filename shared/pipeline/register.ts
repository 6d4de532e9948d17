// The quick step: it records an upload and queues it under its partner, so that one partner's burst holds up nobody else.
import type { FormatId } from '../../events/names.ts';
import type { ListedObject } from '../aws/bucket.ts';
import type { Drop } from '../store/drop.ts';
import { isIgnored } from '../store/ignored.ts';
import * as moves from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import { FRAGMENT, meet } from './fragments.ts';
import { ignoring } from './ignoring.ts';
import { type BrokenUpload, type IntakeWork, queueDrops } from './messages.ts';
import { recordUpload } from './uploads.ts';

/** Their trailers count or total their content, so an upload that broke off is refused anyway. */
const CLOSED_BY_TRAILER: readonly FormatId[] = ['iata-hot', 'iata-ret', 'iata-csi', 'x12', 'dakosy'];

/** Word that an SFTP upload broke off comes apart from the upload. It gets a moment to come first, where nothing else would show it. */
async function holdOf({ config, partners }: Services, drop: Drop): Promise<number | undefined> {
  const partner = config.holdSeconds ? await partners.get(drop.partner) : undefined;
  if (!partner || (partner.sshKeys.length === 0 && !partner.passwordLogin)) return undefined;
  const isSafe =
    partner.formats.length > 0 &&
    !partner.layouts?.length &&
    partner.formats.every((format) => CLOSED_BY_TRAILER.includes(format));
  return isSafe ? undefined : config.holdSeconds;
}

export async function registerUpload(services: Services, upload: ListedObject): Promise<void> {
  if (await ignoring(services)(upload)) return;
  const drop = await recordUpload(services, upload);
  if (drop.isOpen) await queueDrops(services, [drop], await holdOf(services, drop));
}

/** Word of a broken upload may come after the file has published. Then all that is left is to say so. */
async function registerBreak(services: Services, { key, ...broken }: BrokenUpload): Promise<void> {
  const dropId = isIgnored(key)
    ? undefined
    : await meet(services, key, { etag: broken.etag, size: broken.size, at: broken.at });
  if (!dropId) return;
  const drop = await services.drops.change(dropId, (latest) => {
    if (latest.isFragment) return undefined;
    if (!moves.hasPublished(latest)) return { isFragment: true };
    return { ...moves.warn(latest, services.now(), { ...FRAGMENT, severity: 'warning' }), isFragment: true };
  });
  if (moves.hasPublished(drop) && drop.isOpen) await queueDrops(services, [drop]);
}

export async function register(services: Services, work: IntakeWork): Promise<void> {
  if (work.kind === 'upload') await registerUpload(services, work.upload);
  else if (work.kind === 'fragment') await registerBreak(services, work);
  else throw new Error('The message is work for intake, not a notification');
}
