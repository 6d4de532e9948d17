// A corrected reader may give a file other events than the release that published it. An id never goes out with other bytes.

import type { FileInfo, Issue } from '../../events/event.ts';
import { toAsciiJson } from '../aws/queues.ts';
import type { Format } from '../formats/kit/format.ts';
import { error, warning } from '../formats/kit/issues.ts';
import { MIB } from '../formats/kit/limits.ts';
import { formatById } from '../formats/registry.ts';
import type { Part } from '../reading/plan.ts';
import { digest } from '../store/digest.ts';
import type { Drop, Publication, PublishedSettings } from '../store/drop.ts';
import * as moves from '../store/moves.ts';
import { readNormalized } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import type { Checkpoint } from './checking.ts';
import { eventsOfPart, isNewlyTolerated } from './events.ts';
import { allRangesOf } from './holdings.ts';
import { doneParts, isRunFinished, publicationOf } from './progress.ts';

/** Publications that name no revision were made by the first. */
const revisionOf = ({ readerRevision = 1 }: Publication): number => readerRevision;

export const isOfAnotherReader = (publication: Publication): boolean =>
  revisionOf(publication) !== formatById(publication.file.format).revision;

export function readerChanged(publication: Publication): Issue {
  const { id, revision } = formatById(publication.file.format);
  return error(
    'reader-changed',
    `Revision ${revisionOf(publication)} of the ${id} reader began to publish this file, and this release has revision ${revision}. Retry the drop to publish the whole file as a correction`,
  );
}

/** The same file under a new id, which replaces all that went out under the old one. */
export function correctionOf(drop: Drop, { id: format, revision }: Format): FileInfo {
  const earlier = publicationOf(drop).file;
  const replaces = [
    ...(earlier.replaces ?? []),
    ...allRangesOf(drop).map(([from, to]) => ({ fileId: earlier.id, from, to })),
  ];
  return {
    ...earlier,
    id: digest(earlier.id, 'revision', revision),
    format,
    supersedes: [...(earlier.supersedes ?? []), earlier.id],
    replaces,
  };
}

export async function declineToRepeat(services: Services, drop: Drop, reason: string): Promise<moves.Move> {
  const isFinished = await isRunFinished(services, drop);
  const message = `The file cannot be published again, because ${reason}. The events that were sent stand as they are`;
  return moves.decline(isFinished, services.now(), (isFinished ? warning : error)('not-repeated', message));
}

/** A larger file would not be compared within a function's life. */
const LARGEST_COMPARED = 256 * MIB;

/**
 * Whether today's reader gives every event that is out the bytes that it had, so that no correction is needed.
 * Only a finished run can show that: of any other, events may be out that the archive does not hold.
 */
export async function readsAsBefore(
  services: Services,
  drop: Drop,
  { object, format, transcodedTo, fit }: NonNullable<Checkpoint['content']>,
  parts: readonly Part[],
  settings: PublishedSettings,
): Promise<boolean> {
  const earlier = publicationOf(drop);
  if (object.size > LARGEST_COMPARED || format !== earlier.file.format) return false;
  if (!(await isRunFinished(services, drop))) return false;
  const done = await doneParts(services, drop);
  // The events may have expired.
  if (done[0] && !(await services.archive.exists(done[0].key))) return false;
  async function* archived(): AsyncGenerator<string> {
    for (const { key } of done) yield* readNormalized(services.archive, key);
  }
  const [sent, source] = [archived(), services.archive.source(object)];
  for (const part of parts) {
    for await (const run of eventsOfPart(services, drop, { ...settings, transcodedTo, fit }, source, part)) {
      for (const event of run) {
        if (isNewlyTolerated(event, earlier.settings.tolerate)) continue;
        if (toAsciiJson(event) !== (await sent.next()).value) return false;
      }
    }
  }
  return Boolean((await sent.next()).done);
}
