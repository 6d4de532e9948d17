// Events cannot be called back, so a wrong correction is undone by another: a new drop of the earlier file's bytes.
import { digest } from '../store/digest.ts';
import { type Drop, refOf } from '../store/drop.ts';
import * as moves from '../store/moves.ts';
import { rangesIn, replacedIds, replacementsOf } from '../store/replacements.ts';
import type { Services } from '../store/services.ts';
import { queueDrops } from './messages.ts';
import { NotAllowed, noteOf } from './operations.ts';
import { publicationOf } from './progress.ts';
import { isCutOff, loadReport } from './reports.ts';

/** The other drops that a published drop corrects. One that was read again after an upgrade also names itself. */
export async function correctedBy({ drops }: Services, drop: Drop): Promise<{ earlier: Drop; fileId: string }[]> {
  const found = new Map<string, { earlier: Drop; fileId: string }>();
  for (const fileId of replacedIds(drop.publication?.file ?? {})) {
    const owner = await drops.ownerOf(fileId);
    const earlier = owner && owner !== drop.dropId ? await drops.get(owner) : undefined;
    if (earlier) found.set(earlier.dropId, { earlier, fileId });
  }
  return [...found.values()];
}

const undoIdOf = (correctionId: string | undefined, earlierId: string | undefined): string =>
  digest('undo', correctionId, earlierId);

/** The drops that an undo has given the same bytes as this one, in either direction. */
export async function twinsByUndo({ drops, table }: Services, { file, restores }: Drop): Promise<Drop[]> {
  const undos = (await replacementsOf(table, file?.id)).map(({ fileId }) => undoIdOf(fileId, file?.id));
  return [...(await drops.getMany(restores ? [...undos, restores.earlier.dropId] : undos)).values()];
}

export async function whyNotUndone(services: Services, drop: Drop): Promise<string | undefined> {
  const corrected = moves.hasPublished(drop) ? await correctedBy(services, drop) : [];
  if (corrected.length === 0) return 'This file has replaced no other, so there is nothing to undo';
  const ours = corrected.map(({ fileId }) => undoIdOf(drop.file?.id, fileId));
  const successors = await replacementsOf(services.table, drop.file?.id);
  const other = successors.find(({ dropId }) => !ours.includes(dropId));
  if (other)
    return `${other.name} (${other.dropId}) has corrected this file since. Undo that one, or have the right content sent again`;
  if (successors.length === ours.length) return 'This correction has been undone already';
  const isWhole = !isCutOff(drop, await loadReport(services, drop));
  for (const { earlier } of corrected) {
    if (!earlier.raw || earlier.erasure)
      return `The raw copy of ${earlier.name} is gone, so it cannot be published again`;
    if (isWhole && isCutOff(earlier, await loadReport(services, earlier)))
      return `The earlier file ${earlier.name} lacks its end, and a fragment never replaces a whole file`;
  }
  return undefined;
}

/** Gives a drop for each file that the correction had replaced. */
export async function undo(services: Services, correction: Drop, by: string, note?: string): Promise<Drop[]> {
  const refusal = await whyNotUndone(services, correction);
  if (refusal) throw new NotAllowed(refusal);
  const { file } = publicationOf(correction);
  const step = { at: services.now().toISOString(), action: 'undo' as const, by, note: noteOf(note) };
  const drops: Drop[] = [];
  for (const { earlier, fileId } of await correctedBy(services, correction)) {
    const { partner, name, raw, parent, isFragment, publication } = earlier;
    const arrival = moves.receive(
      {
        dropId: undoIdOf(file.id, fileId),
        partner,
        name,
        arrivedAt: step.at,
        parent,
        isFragment,
        timeline: [{ ...step, status: 'received' }],
        restores: {
          earlier: refOf(earlier),
          fileId,
          ranges: rangesIn(file, fileId),
          raw: raw as NonNullable<Drop['raw']>,
          settings: (publication as NonNullable<Drop['publication']>).settings,
          undoes: { ...refOf(correction), fileId: file.id },
        },
      },
      services.now(),
    );
    drops.push(await services.drops.create(arrival));
  }
  await services.drops.change(correction.dropId, (latest) => moves.record(latest, step));
  await queueDrops(services, drops);
  return drops;
}
