import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { TransactionEvent } from '../../events/event.ts';
import { toAsciiJson } from '../aws/queues.ts';
import { formatById } from '../formats/registry.ts';
import type { Part } from '../reading/plan.ts';
import { readPart } from '../reading/read.ts';
import type { Drop } from '../store/drops.ts';
import { normalizedKey } from '../store/keys.ts';
import { type NormalizedPart, readNormalized } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import { announce } from './announce.ts';
import { isWorking } from './lifecycle.ts';
import type { PartWork } from './messages.ts';
import { finishIfDone } from './parts.ts';
import { readOptionsOf } from './places.ts';
import { notePartDone, progressOf, publicationOf } from './progress.ts';
import { createPublisher } from './publisher.ts';

// Events repeat each other so much that a harder squeeze gains little and costs several times the CPU.
const GZIP_LEVEL = 3;

/** The ledger gives attributes back in any order, and an event's bytes must not depend on that. */
function fileInfoOf(drop: Drop): TransactionEvent['data']['file'] {
  const { id, name, format, test, parent, supersedes } = publicationOf(drop).file;
  return { id, name, format, test, parent, supersedes };
}

async function publishPart(services: Services, drop: Drop, number: number, part: Part): Promise<NormalizedPart> {
  const { file, settings, toleratedBefore } = publicationOf(drop);
  const content = drop.unwrapped ?? drop.raw;
  if (!content) throw new Error(`The drop ${drop.dropId} has not been archived`);
  const publication = { partner: drop.partner, file: fileInfoOf(drop), time: drop.arrivedAt };
  const runs = readPart(
    formatById(file.format),
    services.archive.source(content),
    part,
    publication,
    await readOptionsOf(services, settings),
  );
  const isNew = ({ data }: TransactionEvent): boolean =>
    !toleratedBefore || data.issues.some(({ code, tolerated }) => tolerated && !toleratedBefore.includes(code));
  const publisher = createPublisher(services, drop.partner);
  const hash = createHash('sha256');
  let events = 0;

  async function* lines(): AsyncGenerator<Buffer> {
    let text = '';
    const take = (): Buffer => {
      const bytes = Buffer.from(text, 'latin1');
      hash.update(bytes);
      text = '';
      return bytes;
    };
    for await (const run of runs) {
      for (const event of run) {
        const line = toAsciiJson(event);
        if (isNew(event)) await publisher.publish(event, line);
        events++;
        text += `${line}\n`;
        if (text.length > 256 * 1024) yield take();
      }
    }
    yield take();
  }

  const gzipped = await pipeline(lines, createGzip({ level: GZIP_LEVEL }), buffer);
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

/** Turns one part into events, and finishes the file if it was the last. */
export async function split(services: Services, work: PartWork): Promise<void> {
  const drop = await services.drops.get(work.dropId);
  if (!drop) throw new Error(`There is no drop ${work.dropId}`);
  if (work.kind === 'replay') return replayPart(services, drop, work.key);
  if (!isWorking(drop) && drop.isOpen) return announce(services, drop);
  if (drop.status !== 'publishing' || drop.publication?.run !== work.run) return;

  let progress = await progressOf(services, drop);
  if (!progress.done?.has(work.part)) {
    const part: Part = JSON.parse((await services.archive.get(drop.publication.planKey, work.plan)).toString());
    const result = await publishPart(services, drop, work.part, part);
    progress = await notePartDone(services, drop, work.part, result);
    services.log.info('Part published', {
      dropId: drop.dropId,
      fileId: drop.file?.id,
      partner: drop.partner,
      part: work.part,
      events: result.events,
    });
  }
  await finishIfDone(services, drop, progress);
}
