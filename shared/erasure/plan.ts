// What erasing a file would delete, and whether it may.
import { FORMAT_IDS } from '../../events/names.ts';
import type { Bucket, ListedObject } from '../aws/bucket.ts';
import { inParallel } from '../aws/concurrency.ts';
import { NotAllowed } from '../pipeline/operations.ts';
import { outboxPrefix } from '../pipeline/receipts.ts';
import { isSettledFormat } from '../settlement/collect.ts';
import { whyFileIsNeeded } from '../settlement/queries.ts';
import type { Drop } from '../store/drop.ts';
import { largeEventsPrefix, normalizedPrefix, prefixesOf } from '../store/keys.ts';
import type { Services } from '../store/services.ts';
import { copiesOf, fileIdsOf } from './copies.ts';

export interface Doomed extends ListedObject {
  kind: 'raw' | 'plan' | 'report' | 'normalized' | 'large' | 'receipt';
}

export interface Target {
  drop: Drop;
  /** A packed file that only loses its own bytes, while other files in it stay. */
  isWrapper: boolean;
  /** The ids under which it has published. */
  fileIds: string[];
  /** Every version of every object. */
  objects: Doomed[];
}

const AT_ONCE = 16;
/** How long after a file event the functions that read it may still be at work on the file. */
const SETTLING_MS = 6 * 3_600_000;

export const bucketOf = ({ archive, dropBucket }: Services, kind: Doomed['kind']): Bucket =>
  kind === 'receipt' ? dropBucket : archive;

async function objectsUnder(services: Services, prefixes: [Doomed['kind'], string][]): Promise<Doomed[]> {
  const objects: Doomed[] = [];
  for (const [kind, prefix] of prefixes) {
    const bucket = bucketOf(services, kind);
    for await (const object of services.config.embedded ? bucket.list(prefix) : bucket.listVersions(prefix))
      objects.push({ ...object, kind });
  }
  return objects;
}

async function fileTarget(services: Services, drop: Drop): Promise<Target> {
  const fileIds = await fileIdsOf(services, drop);
  const { raw, plans, reports } = prefixesOf(drop);
  const objects = await objectsUnder(services, [
    ['raw', raw],
    ['plan', plans],
    ['report', reports],
    ['receipt', outboxPrefix(drop)],
    ...[drop.dropId, ...fileIds].map((id): [Doomed['kind'], string] => ['large', largeEventsPrefix(id)]),
    // An earlier reader may have taken the file for another format.
    ...fileIds.flatMap((id, i) =>
      FORMAT_IDS.filter((format) => i > 0 || format === drop.publication?.file.format).map(
        (format): [Doomed['kind'], string] => ['normalized', normalizedPrefix(drop, { id, format })],
      ),
    ),
  ]);
  return { drop, isWrapper: false, fileIds, objects };
}

/** The raw copy of each file in a packed one lies under the packed one's prefix. */
async function wrapperTarget(services: Services, drop: Drop, others: readonly Drop[]): Promise<Target> {
  const kept = new Set(others.flatMap(({ raw, identifiedBy }) => [raw?.key, identifiedBy?.key]));
  const objects = await objectsUnder(services, [['raw', prefixesOf(drop).raw]]);
  return { drop, isWrapper: true, fileIds: [], objects: objects.filter(({ key }) => !kept.has(key)) };
}

export const refusal = ({ dropId, name }: Drop, reason: string): NotAllowed =>
  new NotAllowed(`${name} (${dropId}) cannot be erased. ${reason}`);

export const atWork = (drop: Drop): NotAllowed =>
  refusal(drop, `It is ${drop.status}, and work on it is still going on. Try again when it has come to rest`);

/** Indexing and settlement learn of a file from their queues, and would write about it after it has been erased. */
async function requireNoneWaiting({ config, queues, now }: Services, drop: Drop, readers: string[]): Promise<void> {
  if (drop.erasure || now().getTime() - Date.parse(drop.restedAt ?? drop.updatedAt) > SETTLING_MS) return;
  for (const name of readers) {
    const url = config.queues[name]?.url;
    if (url && (await queues.backlog(url)) > 0)
      throw refusal(drop, `It has just been published, and may still wait in the ${name} queue. Try again later`);
  }
}

async function requireUnneeded(services: Services, { drop, fileIds }: Target): Promise<void> {
  if (drop.isOpen) throw atWork(drop);
  if (fileIds.length === 0) return;
  const isSettled = isSettledFormat(drop.file?.format);
  await requireNoneWaiting(services, drop, isSettled ? ['index', 'settle'] : ['index']);
  for (const fileId of isSettled ? fileIds : []) {
    const reason = await whyFileIsNeeded(services, drop.partner, fileId);
    if (reason) throw refusal(drop, `A payment still needs it. ${reason}`);
  }
}

async function requireUnlocked({ archive, now }: Services, { drop, objects }: Target): Promise<void> {
  await inParallel(
    objects.filter(({ kind }) => kind !== 'receipt'),
    AT_ONCE,
    async (object) => {
      const { until, isHeld } = await archive.lockOf(object);
      if (isHeld) throw refusal(drop, `Object Lock has a legal hold on ${object.key}`);
      if (until && until > now()) throw refusal(drop, `Object Lock keeps ${object.key} until ${until.toISOString()}`);
    },
  );
}

/** Changes nothing. It throws `NotAllowed` if any one copy must stay, so that a file is erased whole or not at all. */
export async function planErasure(services: Services, named: readonly Drop[]): Promise<Target[]> {
  const { files, wrappers } = await copiesOf(services, named);
  const targets: Target[] = [];
  for (const drop of files) targets.push(await fileTarget(services, drop));
  for (const { drop, others } of wrappers) targets.push(await wrapperTarget(services, drop, others));
  const mayBeLocked = !services.config.embedded && (await services.archive.hasObjectLock());
  for (const target of targets) {
    await requireUnneeded(services, target);
    if (mayBeLocked) await requireUnlocked(services, target);
  }
  return targets;
}
