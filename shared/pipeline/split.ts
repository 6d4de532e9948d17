import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Part } from '../reading/plan.ts';
import type { Drop } from '../store/drop.ts';
import { normalizedKey } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import { type NormalizedPart, readNormalized } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import { announce } from './announce.ts';
import { toEventLines } from './event-lines.ts';
import { eventsOfPart, isNewlyTolerated } from './events.ts';
import type { PartWork } from './messages.ts';
import { finishRun } from './parts.ts';
import { doneBeside, isLastPart, notePartDone, publicationOf } from './progress.ts';
import { createPublisher } from './publisher.ts';
import { isOfAnotherReader, readerChanged } from './revisions.ts';

// Events repeat each other so much that a harder squeeze gains little and costs several times the CPU.
const GZIP_LEVEL = 3;

async function publishPart(services: Services, drop: Drop, number: number, part: Part): Promise<NormalizedPart> {
  const { file, settings, toleratedBefore } = publicationOf(drop);
  const content = drop.unwrapped ?? drop.raw;
  if (!content) throw new Error(`The drop ${drop.dropId} has not been archived`);
  const runs = eventsOfPart(services, drop, settings, services.archive.source(content), part);
  const publisher = createPublisher(services, drop.partner);
  const hash = createHash('sha256');
  let events = 0;

  async function* lines(): AsyncGenerator<Buffer> {
    for await (const { events: batch, bytes } of toEventLines(runs)) {
      let start = 0;
      for (const event of batch) {
        const end = bytes.indexOf(0x0a, start);
        if (!toleratedBefore || isNewlyTolerated(event, toleratedBefore))
          await publisher.publish(event, bytes.toString('latin1', start, end));
        start = end + 1;
      }
      events += batch.length;
      hash.update(bytes);
      yield bytes;
    }
  }

  const gzipped = await pipeline(lines, createGzip({ level: GZIP_LEVEL, chunkSize: 256 * 1024 }), buffer);
  const key = normalizedKey(drop, file, number);
  await publisher.flush();
  await services.archive.put(key, gzipped, 'application/gzip');
  return { key, firstIndex: part.firstIndex, events, sha256: hash.digest('hex') };
}

async function replayPart(services: Services, drop: Drop, key: string): Promise<void> {
  const publisher = createPublisher(services, drop.partner);
  for await (const line of readNormalized(services.archive, key)) await publisher.publish(JSON.parse(line), line);
  await publisher.flush();
}

/** A consumer that is not ready for a correction would book it twice, so that is left for an operator to ask for. */
async function stopRun(services: Services, drop: Drop): Promise<void> {
  const publication = publicationOf(drop);
  const stopped = await services.drops.change(drop.dropId, (latest) =>
    moves.isInRun(latest, publication.run)
      ? moves.fail('publishing', services.now(), readerChanged(publication))
      : undefined,
  );
  if (moves.awaitsAnnouncement(stopped)) await announce(services, stopped);
}

/** Turns one part into events, and finishes the file if it was the last. */
export async function split(services: Services, work: PartWork): Promise<void> {
  const drop = await services.drops.get(work.dropId);
  if (!drop) throw new Error(`There is no drop ${work.dropId}`);
  if (work.kind === 'replay') return drop.erasure ? undefined : replayPart(services, drop, work.key);
  if (moves.awaitsAnnouncement(drop)) return announce(services, drop);
  if (!moves.isInRun(drop, work.run)) return;
  const publication = publicationOf(drop);

  let done = await doneBeside(services, drop, work.part);
  if (!done.has(work.part)) {
    if (isOfAnotherReader(publication)) return stopRun(services, drop);
    const part: Part = JSON.parse((await services.archive.get(publication.planKey, work.plan)).toString());
    const result = await publishPart(services, drop, work.part, part);
    done = await notePartDone(services, drop, work.part, result);
    services.log.info('Part published', {
      dropId: drop.dropId,
      fileId: drop.file?.id,
      partner: drop.partner,
      part: work.part,
      events: result.events,
    });
  }
  if (await isLastPart(services, drop, work.part, done)) await finishRun(services, drop);
}
