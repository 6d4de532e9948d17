// Copies one file from a source into its partner's inbox. It lies there under a hidden name, which `register` passes
// over, and gets its drop here: that is what lets a broken-off fetch be repeated without a second drop.
import { posix } from 'node:path';
import { isOver } from '../aws/multipart.ts';
import { MIB } from '../formats/kit/limits.ts';
import { maxBytesOf } from '../pipeline/judge.ts';
import { queueDrops } from '../pipeline/messages.ts';
import { listInbox } from '../pipeline/uploads.ts';
import { safeName } from '../reading/file-names.ts';
import type { Drop } from '../store/drop.ts';
import { INBOX, pulledKey } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import { dropIdOf, isUnchanged, remember, type Sighting, type Visit } from './state.ts';

/** Every part is noted in the ledger, so a large file gets larger parts and not a longer list. */
const MOST_PARTS = 1000;
const partBytesOf = (size: number): number => Math.max(5 * MIB, Math.ceil(size / MOST_PARTS));

export const pathOf = ({ source }: Visit, name: string): string => posix.join(source.folder, name);

/** False when time has run out, or the file has changed. The next visit goes on from the last whole part. */
async function copy(visit: Visit, sighting: Sighting, key: string): Promise<boolean> {
  const { remote, services, hasTime } = visit;
  const { multipart } = services.dropBucket;
  const { size } = sighting;
  const path = pathOf(visit, sighting.name);
  const partBytes = partBytesOf(size);
  const buffer = Buffer.allocUnsafe(Math.min(size, partBytes));
  const isStill = async (): Promise<boolean> => isUnchanged(sighting, await remote.stat(path));

  if (size <= partBytes) {
    await remote.read(path, 0, buffer);
    if (!(await isStill())) return false;
    await services.dropBucket.put(key, buffer, 'application/octet-stream');
    return true;
  }

  let upload = sighting.upload ?? (await multipart.begin(key));
  try {
    for (let at = upload.parts.length * partBytes; at < size; at += partBytes) {
      await remember(visit, { ...sighting, upload });
      if (!hasTime()) return false;
      const part = buffer.subarray(0, Math.min(partBytes, size - at));
      await remote.read(path, at, part);
      upload = await multipart.add(upload, part);
    }
    if (!(await isStill())) return false;
    await multipart.finish(upload);
    return true;
  } catch (fault) {
    if (!isOver(fault)) throw fault;
    await remember(visit, { ...sighting, upload: undefined });
    return false;
  }
}

async function inInbox({ services }: Visit, key: string): Promise<Drop['upload']> {
  for await (const { modifiedAt: _, ...upload } of listInbox(services, key.slice(INBOX.length))) return upload;
  return undefined;
}

/** Gives the file a drop, unless it has one. False if that is left for the next visit. */
export async function fetchFile(visit: Visit, sighting: Sighting): Promise<boolean> {
  const { services, partner } = visit;
  const dropId = dropIdOf(visit, sighting);
  const key = pulledKey(partner.id, dropId);
  let drop = await services.drops.get(dropId);
  if (!drop) {
    // Of a file past the limit, intake gets only word, and refuses it.
    let upload = sighting.size > maxBytesOf(services) ? { key, size: sighting.size } : await inInbox(visit, key);
    if (!upload && (await copy(visit, sighting, key))) upload = await inInbox(visit, key);
    if (!upload) return false;
    const facts = {
      dropId,
      partner: partner.id,
      name: safeName(sighting.name),
      arrivedAt: services.now().toISOString(),
      upload,
    };
    drop = await services.drops.create(moves.receive(facts, services.now()));
  }
  if (drop.isOpen) await queueDrops(services, [drop]);
  await remember(visit, { ...sighting, upload: undefined, stage: 'dropped' });
  return true;
}
