import type { Issue } from '../../events/event.ts';
import { inParallel } from '../aws/concurrency.ts';
import { error, Unreadable } from '../formats/kit/issues.ts';
import { LIMITS, MIB } from '../formats/kit/limits.ts';
import { choicesOf } from '../formats/kit/settings.ts';
import { checkFile, type Spool } from '../reading/check.ts';
import { safeName } from '../reading/file-names.ts';
import type { PgpKeys } from '../reading/packing/pgp.ts';
import { type Unpacked, unpack } from '../reading/packing/unpack.ts';
import { PART_SIZE } from '../reading/plan.ts';
import { digest } from '../store/digest.ts';
import type { Drop, PublishedSettings } from '../store/drop.ts';
import { unwrappedKey } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';
import { type Archived, decide, stored } from './decide.ts';
import { queueIntake } from './messages.ts';
import { currentPlacesKey, readOptionsOf } from './places.ts';
import { NOTHING_FOUND, saveReport, withIssue } from './reports.ts';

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

/** A file that has published keeps its settings, so that its events never change. */
async function settingsFor(services: Services, drop: Drop, partner: Partner): Promise<PublishedSettings> {
  const settings = drop.publication?.settings ?? {
    tolerate: partner.tolerate,
    ...choicesOf(partner),
    receivedAt: partner.clockChecks ? drop.arrivedAt : undefined,
    places: await currentPlacesKey(services),
    partSize: services.config.partSize ?? PART_SIZE,
  };
  return { ...settings, tolerate: [...new Set([...settings.tolerate, ...(drop.release?.tolerate ?? [])])] };
}

/** Each member of a zip becomes a drop of its own. */
async function fanOut(services: Services, drop: Drop, members: Unpacked<Archived>[]): Promise<void> {
  const children = members.map(({ name, source, parent = drop.name }) =>
    moves.receive(
      {
        dropId: digest(source.key),
        partner: drop.partner,
        name: safeName(name),
        arrivedAt: drop.arrivedAt,
        raw: stored(source),
        parent: { dropId: drop.dropId, name: safeName(parent) },
      },
      services.now(),
    ),
  );
  await inParallel(children, 16, (child) => services.drops.create(child));
  await queueIntake(
    services,
    children.map(({ dropId }) => ({ kind: 'drop', dropId })),
  );
}

/** Unpacks and checks an archived drop, and gives the change to it: publishing, or why not. No event leaves here. */
export async function judge(services: Services, drop: Drop): Promise<moves.Move> {
  const { archive } = services;
  const quarantine = async (issue: Issue): Promise<moves.Move> => {
    // A missing partner or key can be mended, so a file with events out fails and can be retried.
    if (moves.mayHaveSentEvents(drop)) throw new Error(`A published file can no longer be read: ${issue.code}`);
    const report = await saveReport(services, drop, withIssue(NOTHING_FOUND, issue));
    return { ...report, ...moves.refuse('quarantined', services.now()) };
  };
  if (!drop.raw) throw new Error(`The drop ${drop.dropId} has not been archived`);
  const partner = await services.partners.get(drop.partner);
  if (!partner)
    return quarantine(
      error('unknown-partner', `Expected the inbox of a partner, found that of ${drop.partner}, who is none`),
    );

  const spool: Spool<Archived> = async (name, bytes) =>
    archive.source(await archive.putStream(unwrappedKey(drop, name), bytes));
  let file: Unpacked<Archived> = { name: drop.name, source: archive.source(drop.raw), parent: drop.parent?.name };
  if (!drop.parent) {
    const options = {
      pgpKeys: () => pgpKeysOf(services, partner),
      requireSignature: partner.pgp.requireSignature && !drop.publication,
      maxBytes: maxBytesOf(services),
    };
    const contents = await unpack(file, spool, options).catch((fault) => {
      if (fault instanceof Unreadable) return fault;
      throw fault;
    });
    if (contents instanceof Unreadable) return quarantine(contents.issue);
    if (contents.isZip) {
      await fanOut(services, drop, contents.files);
      return moves.unpack(contents.files.length, services.now());
    }
    file = contents.files[0] ?? file;
  }

  const settings = await settingsFor(services, drop, partner);
  const checked = await checkFile(file.source, partner.id, spool, await readOptionsOf(services, settings));
  const names = { name: safeName(file.name), parent: file.parent && safeName(file.parent) };
  return decide({ services, drop, partner, checked, names, settings });
}
