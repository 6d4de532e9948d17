import type { StoredObject } from '../aws/bucket.ts';
import { inParallel } from '../aws/concurrency.ts';
import { Unreadable } from '../formats/kit/issues.ts';
import { LIMITS, MIB } from '../formats/kit/limits.ts';
import { safeName } from '../reading/file-names.ts';
import type { PgpKeys } from '../reading/packing/layer.ts';
import { type Unpacked, unpack } from '../reading/packing/unpack.ts';
import type { Spool } from '../reading/source.ts';
import { digest } from '../store/digest.ts';
import type { Drop } from '../store/drop.ts';
import { checkpointKey, unwrappedKey } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';
import { type Archived, type Checkpoint, checkOn, isChecked, isOutdated, stored, type Workplace } from './checking.ts';
import { type Deadline, guarded } from './deadline.ts';
import { decide } from './decide.ts';
import { queueDrops } from './messages.ts';
import { NOTHING_FOUND, saveReport, withIssue } from './reports.ts';
import { copyRaw } from './restoring.ts';
import { layoutsOf, settingsFor } from './settings.ts';

export const EMBEDDED_MAX_BYTES = 256 * MIB;

export const maxBytesOf = ({ config }: Services): number => (config.embedded ? EMBEDDED_MAX_BYTES : LIMITS.fileBytes);

/** The secret is an armoured key, or JSON with `privateKey` and `passphrase`. */
async function pgpKeysOf({ readSecret }: Services, { pgp }: Partner): Promise<PgpKeys> {
  const secret = (await readSecret(pgp.secret))?.trim();
  if (!secret?.startsWith('{')) return { privateKey: secret, signers: pgp.signers };
  try {
    const { privateKey, passphrase } = JSON.parse(secret);
    return { privateKey, passphrase, signers: pgp.signers };
  } catch {
    // The parser's own message would quote the secret.
    throw new Unreadable('decryption-failed', `The secret ${pgp.secret} is neither an armoured key nor valid JSON`);
  }
}

/** Each member of an archive becomes a drop of its own. */
async function fanOut(services: Services, drop: Drop, members: Unpacked<Archived>[]): Promise<void> {
  const children = members.map(({ name, source, identifiedBy, parent = drop.name }) =>
    moves.receive(
      {
        dropId: digest(source.key),
        partner: drop.partner,
        name: safeName(name),
        arrivedAt: drop.arrivedAt,
        raw: stored(source),
        identifiedBy: identifiedBy && stored(identifiedBy),
        // Its members go on in the same chain of functions.
        checkpoint: { hops: (drop.checkpoint?.hops ?? 0) + 1 },
        parent: { dropId: drop.dropId, name: safeName(parent) },
      },
      services.now(),
    ),
  );
  await inParallel(children, 16, (child) => services.drops.create(child));
  await queueDrops(services, children);
}

function workplaceOf(services: Services, drop: Drop, deadline: Deadline): Workplace {
  const { archive } = services;
  const sources = new Map<string, Archived>();
  function sourceOf(object: StoredObject): Archived {
    if (!sources.has(object.key)) sources.set(object.key, archive.source(stored(object)));
    return sources.get(object.key) as Archived;
  }
  const spool: Spool<Archived> = async (name, bytes) =>
    archive.source(
      await archive.putStream(unwrappedKey(drop, name), deadline.guard(bytes, 'Unpacking or transcoding the file')),
    );
  return { services, partner: drop.partner, deadline, spool, sourceOf };
}

/** Takes the packing off, and gives where the check begins or, for an archive, how many drops it has become. */
async function unpackStep(
  place: Workplace,
  drop: Drop,
  raw: StoredObject,
  partner: Partner,
): Promise<Checkpoint | number> {
  const { services, spool, sourceOf, deadline } = place;
  let file: Unpacked<Archived> = {
    name: drop.name,
    source: guarded(sourceOf(raw), deadline, 'Unpacking the file'),
    parent: drop.parent?.name,
    identifiedBy: drop.identifiedBy && sourceOf(drop.identifiedBy),
  };
  const settings = await settingsFor(services, drop, partner);
  if (!drop.parent) {
    const { isArchive, files } = await unpack(file, spool, {
      pgpKeys: () => pgpKeysOf(services, partner),
      requireSignature: partner.pgp.requireSignature && !drop.publication && !drop.restores,
      maxBytes: maxBytesOf(services),
      layouts: await layoutsOf(services, settings),
      now: services.now(),
    });
    // The first release read some tars and mails as one text. What such a drop has published cannot be split up.
    const wasPublished = drop.publication ?? drop.restores;
    if (wasPublished && files.length > 1)
      throw new Unreadable('not-repeated', 'The file was published as one text, but holds several. Send them again');
    if (isArchive && !wasPublished) return fanOut(services, drop, files).then(() => files.length);
    file = files[0] ?? file;
  }
  const names = { name: safeName(file.name), parent: file.parent && safeName(file.parent) };
  const identifiedBy = file.identifiedBy && stored(file.identifiedBy);
  return { settings, names, file: stored(file.source), identifiedBy };
}

/** Lambda cuts a chain off after about 16 functions, and registering, splitting and indexing take five of them. */
const MOST_HOPS = 10;

async function handOver({ archive }: Services, drop: Drop, point?: Checkpoint): Promise<moves.Facts> {
  const hops = (drop.checkpoint?.hops ?? 0) + 1;
  if (hops > MOST_HOPS)
    throw new Unreadable(
      'limit-exceeded',
      `Checking the file takes more than the limit of ${MOST_HOPS + 1} functions in a row`,
    );
  if (!point) return moves.handOver({ hops });
  const json = JSON.stringify(point);
  const key = checkpointKey(drop, digest(json).slice(0, 12));
  await archive.put(key, json, 'application/json');
  return moves.handOver({ key, hops });
}

async function judgeOn(services: Services, drop: Drop, deadline: Deadline): Promise<moves.Change> {
  if (!drop.raw && drop.restores)
    return { ...(await copyRaw(services, drop, drop.restores, deadline)), ...(await handOver(services, drop)) };
  if (!drop.raw) throw new Error(`The drop ${drop.dropId} has not been archived`);
  const partner = await services.partners.get(drop.partner);
  if (!partner)
    throw new Unreadable(
      'unknown-partner',
      `Expected the inbox of a partner, found that of ${drop.partner}, who is none`,
    );
  const saved = drop.checkpoint?.key ? await services.archive.getJson<Checkpoint>(drop.checkpoint.key) : undefined;
  if (!saved && !deadline.isFresh()) return handOver(services, drop);

  const place = workplaceOf(services, drop, deadline);
  const start = saved && !isOutdated(saved) ? saved : await unpackStep(place, drop, drop.raw, partner);
  if (typeof start === 'number') return moves.unpack(start, services.now());
  const point = await checkOn(place, start);
  if (!isChecked(point) || (point !== start && !deadline.isFresh())) return handOver(services, drop, point);
  return decide({ ...point, services, drop, partner });
}

/** Unpacks and checks an archived drop, and gives the change to it: publishing, why not, or how far it got. No event leaves here. */
export async function judge(services: Services, drop: Drop, deadline: Deadline): Promise<moves.Change> {
  try {
    return await judgeOn(services, drop, deadline);
  } catch (fault) {
    if (!(fault instanceof Unreadable)) throw fault;
    // A missing partner or key can be mended, so a file with events out fails, and can be retried.
    if (moves.mayHaveSentEvents(drop)) return moves.fail('received', services.now(), fault.issue);
    const report = await saveReport(services, drop, withIssue(NOTHING_FOUND, fault.issue));
    return { ...report, ...moves.refuse('quarantined', services.now()) };
  }
}
