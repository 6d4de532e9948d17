import { inParallel } from '../aws/concurrency.ts';
import type { Drop, Erasure } from '../store/drop.ts';
import { isUnmoved } from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import { removeWaiting } from '../store/waiting.ts';
import { clearEntries } from './entries.ts';
import { atWork, bucketOf, type Target } from './plan.ts';

const AT_ONCE = 16;

/** From here on nothing reads the file again. The first erasure stays on record when it is run a second time. */
async function begin({ drops, table, now }: Services, { drop, objects, isWrapper }: Target, by: string): Promise<Drop> {
  const at = now().toISOString();
  const bytes = objects.reduce((sum, { size }) => sum + size, 0);
  const marked = await drops.change(drop.dropId, (latest) => {
    if (latest.erasure)
      return objects.length > 0 ? { erasure: { ...latest.erasure, finishedAt: undefined } } : undefined;
    if (latest.isOpen || !isUnmoved(latest, drop)) return undefined;
    return {
      erasure: { by, at, objects: objects.length, bytes },
      timeline: [...latest.timeline, { at, status: latest.status, action: 'erase', by }],
      // A message may quote a few characters of the file.
      ...(!isWrapper && {
        reportKey: undefined,
        issues: latest.issues.map((issue) => ({ ...issue, message: 'The details were erased with the file' })),
      }),
    };
  });
  if (!marked.erasure) throw atWork(marked);
  await removeWaiting(table, marked);
  return marked;
}

const note = ({ drops }: Services, { dropId }: Drop, facts: Partial<Erasure>): Promise<Drop> =>
  drops.change(dropId, ({ erasure }) => erasure && { erasure: { ...erasure, ...facts } });

/**
 * Carries a plan out, and gives the drops as they then stand. After a crash, a new plan goes on where this one stopped:
 * the events are deleted last, since they say where the entries are.
 */
export async function erase(services: Services, targets: readonly Target[], by: string): Promise<Drop[]> {
  const begun: Target[] = [];
  for (const target of targets) begun.push({ ...target, drop: await begin(services, target, by) });
  for (const target of begun.filter(({ drop }) => !drop.erasure?.areEntriesGone)) {
    await clearEntries(services, target);
    await note(services, target.drop, { areEntriesGone: true });
  }
  // A member's raw copy is listed with its packed file, so none is finished until all objects are gone.
  await inParallel(
    begun.flatMap(({ objects }) => objects),
    AT_ONCE,
    ({ kind, key, versionId }) => bucketOf(services, kind).remove({ key, versionId }),
  );
  const erased: Drop[] = [];
  for (const { drop } of begun)
    erased.push(
      drop.erasure?.finishedAt ? drop : await note(services, drop, { finishedAt: services.now().toISOString() }),
    );
  return erased;
}
