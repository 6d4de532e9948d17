import type { FileInfo, Issue } from '../../events/event.ts';
import type { FinalStatus } from '../../events/names.ts';
import type { StoredObject } from '../aws/bucket.ts';
import { inParallel } from '../aws/concurrency.ts';
import { error, settle, Unreadable } from '../formats/kit/issues.ts';
import { LIMITS, MIB } from '../formats/kit/limits.ts';
import { type CheckedFile, checkFile, type Spool } from '../reading/check.ts';
import { safeName } from '../reading/file-names.ts';
import type { PgpKeys } from '../reading/packing/pgp.ts';
import { type Unpacked, unpack } from '../reading/packing/unpack.ts';
import { PART_SIZE } from '../reading/plan.ts';
import type { Source } from '../reading/source.ts';
import { digest } from '../store/digest.ts';
import type { Drop, PublishedSettings } from '../store/drops.ts';
import { unwrappedKey } from '../store/keys.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';
import { FRAGMENT } from './fragments.ts';
import { claimIdentities } from './identities.ts';
import { newDrop, resting } from './lifecycle.ts';
import { queueIntake } from './messages.ts';
import { savePlan } from './parts.ts';
import { currentPlacesKey, readOptionsOf } from './places.ts';
import { type Report, saveReport } from './reports.ts';
import { noteSequences } from './sequences.ts';

type Archived = StoredObject & Source;

export const EMBEDDED_MAX_BYTES = 256 * MIB;
const MOST_NAMED_RIVALS = 100;

export const maxBytesOf = ({ config }: Services): number => (config.embedded ? EMBEDDED_MAX_BYTES : LIMITS.fileBytes);

const stored = ({ key, size, sha256 }: StoredObject): StoredObject => ({ key, size, sha256 });

const NOTHING_FOUND: Report = { issues: [], issueCount: 0, envelopes: [] };
const NOTHING_PUBLISHED: Partial<Drop> = { transactions: 0, rejected: 0, totals: [] };

const withIssue = (report: Report, issue: Issue): Report => ({
  ...report,
  issues: [issue, ...report.issues].slice(0, LIMITS.issues),
  issueCount: report.issueCount + 1,
});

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
    guide: partner.guide,
    receivedAt: partner.clockChecks ? drop.arrivedAt : undefined,
    places: await currentPlacesKey(services),
    partSize: services.config.partSize ?? PART_SIZE,
  };
  return { ...settings, tolerate: [...new Set([...settings.tolerate, ...(drop.release?.tolerate ?? [])])] };
}

/** Each member of a zip becomes a drop of its own. */
async function fanOut(services: Services, drop: Drop, members: Unpacked<Archived>[]): Promise<void> {
  const children = members.map(({ name, source, parent = drop.name }) =>
    newDrop(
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

async function decide(
  services: Services,
  drop: Drop,
  partner: Partner,
  checked: CheckedFile<Archived>,
  names: Pick<FileInfo, 'name' | 'parent'>,
  settings: PublishedSettings,
): Promise<Partial<Drop>> {
  const { id, format, test, source, transcodedTo } = checked;
  const found = {
    file: { id, format: format?.id, test, ...names },
    unwrapped: source.key === drop.raw?.key ? undefined : stored(source),
  };
  const refuse = async (status: FinalStatus, report: Report, rest?: Partial<Drop>): Promise<Partial<Drop>> => ({
    ...found,
    ...NOTHING_PUBLISHED,
    ...(await saveReport(services, drop, report)),
    ...resting(services, status),
    ...rest,
  });

  const owner = await services.drops.ownerOf(id);
  if (owner && owner !== drop.dropId) return refuse('duplicate', NOTHING_FOUND, { duplicateOf: owner });

  let report: Report = checked;
  // A drop that has claimed its file must publish it: the same bytes sent again would be a duplicate.
  if (drop.isFragment && !drop.publication && !owner) {
    report = withIssue(report, settle(FRAGMENT, settings.tolerate));
    if (!settings.tolerate.includes(FRAGMENT.code)) return refuse('quarantined', report);
  }
  if (!format || checked.status === 'quarantined') return refuse('quarantined', report, { rejected: checked.rejected });
  if (partner.formats.length > 0 && !partner.formats.includes(format.id) && !drop.publication) {
    return refuse(
      'quarantined',
      withIssue(
        NOTHING_FOUND,
        error('format-not-allowed', `Expected ${partner.formats.join(' or ')}, found ${format.id}`),
      ),
    );
  }

  // A file with every transaction rejected publishes nothing, so its correction may use the same numbers.
  const claims = checked.transactions > 0 || checked.status === 'completed';
  const identities = claims ? checked.envelopes.flatMap(({ identity }) => identity ?? []) : [];
  const supersede = Boolean(drop.release?.supersede);
  const rivals =
    drop.transactions > 0
      ? []
      : (await claimIdentities(services, partner.id, id, identities, supersede)).slice(0, MOST_NAMED_RIVALS);
  if (rivals.length > 0 && !supersede) {
    const issue = error(
      'identity-reused',
      `Expected new control numbers, found those of the published file ${rivals.slice(0, 3).join(', ')} with other content`,
    );
    return refuse('held', withIssue(report, issue));
  }
  const winner = await services.drops.claimFile(id, drop.dropId);
  if (winner !== drop.dropId) return refuse('duplicate', NOTHING_FOUND, { duplicateOf: winner });
  if (claims) await noteSequences(services, partner.id, format.id, checked.envelopes);

  const earlier = drop.transactions > 0 ? drop.publication : undefined;
  const file = earlier?.file ?? {
    id,
    name: names.name,
    format: format.id,
    test,
    parent: names.parent,
    supersedes: rivals.length > 0 ? rivals : undefined,
  };
  return {
    ...found,
    ...(await saveReport(services, drop, report)),
    status: 'publishing',
    file,
    transactions: checked.transactions,
    rejected: checked.rejected,
    totals: checked.totals,
    publication: {
      run: (drop.publication?.run ?? 0) + 1,
      file,
      settings: { ...settings, transcodedTo },
      toleratedBefore: earlier?.settings.tolerate,
      planKey: await savePlan(services, drop, checked.parts),
      parts: checked.parts.length,
      isQueued: false,
      outcome: checked.status,
    },
  };
}

/** Unpacks and checks an archived drop, and gives the change to it: publishing, or why not. No event leaves here. */
export async function judge(services: Services, drop: Drop): Promise<Partial<Drop>> {
  const { archive } = services;
  const quarantine = async (issue: Issue): Promise<Partial<Drop>> => ({
    ...(await saveReport(services, drop, withIssue(NOTHING_FOUND, issue))),
    ...resting(services, 'quarantined'),
  });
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
      return {
        ...resting(services, 'unpacked'),
        members: contents.files.length,
        reportKey: undefined,
        issues: [],
        issueCount: 0,
      };
    }
    file = contents.files[0] ?? file;
  }

  const settings = await settingsFor(services, drop, partner);
  const checked = await checkFile(file.source, partner.id, spool, await readOptionsOf(services, settings));
  return decide(
    services,
    drop,
    partner,
    checked,
    { name: safeName(file.name), parent: file.parent && safeName(file.parent) },
    settings,
  );
}
