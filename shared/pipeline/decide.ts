import type { FileInfo, Issue } from '../../events/event.ts';
import type { StoredObject } from '../aws/bucket.ts';
import type { Format } from '../formats/kit/format.ts';
import { error, settle } from '../formats/kit/issues.ts';
import type { CheckedFile } from '../reading/check.ts';
import type { Source } from '../reading/source.ts';
import type { Drop, PublishedSettings } from '../store/drop.ts';
import * as moves from '../store/moves.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';
import { FRAGMENT } from './fragments.ts';
import { claimIdentities } from './identities.ts';
import { savePlan } from './parts.ts';
import { publicationOf } from './progress.ts';
import { NOTHING_FOUND, type Report, saveReport, withIssue } from './reports.ts';
import { correctionOf, declineToRepeat, isOfAnotherReader, publishedIdOf, readsAsBefore } from './revisions.ts';
import { noteSequences } from './sequences.ts';

export type Archived = StoredObject & Source;

/** A checked file, and all that the decision on it rests on. */
export interface Case {
  services: Services;
  drop: Drop;
  partner: Partner;
  checked: CheckedFile<Archived>;
  names: Pick<FileInfo, 'name' | 'parent'>;
  settings: PublishedSettings;
}

const MOST_NAMED_RIVALS = 100;

export const stored = ({ key, size, sha256 }: StoredObject): StoredObject => ({ key, size, sha256 });

const whatWasFound = ({ drop, names, checked: { id, format, test, source } }: Case): moves.Facts => ({
  file: { id, format: format?.id, test, ...names },
  unwrapped: source.key === drop.raw?.key ? undefined : stored(source),
});

const refuse = async (file: Case, status: moves.Refusal, report: Report, facts?: moves.Facts): Promise<moves.Move> => ({
  ...whatWasFound(file),
  transactions: 0,
  rejected: 0,
  totals: [],
  ...(await saveReport(file.services, file.drop, report)),
  ...moves.refuse(status, file.services.now()),
  ...facts,
});

const asDuplicate = (file: Case, duplicateOf: string): Promise<moves.Move> =>
  refuse(file, 'duplicate', NOTHING_FOUND, { duplicateOf });

function formatFault({ partner: { formats }, drop }: Case, { id }: Format): Issue | undefined {
  if (formats.length === 0 || formats.includes(id) || drop.publication) return undefined;
  return error('format-not-allowed', `Expected ${formats.join(' or ')}, found ${id}`);
}

/** A file with every transaction rejected publishes nothing, so its correction may use the same numbers. */
const usesItsNumbers = ({ checked }: Case): boolean => checked.transactions > 0 || checked.status === 'completed';

/** Claims the file's control identities, and gives the published files that hold any of them. */
async function rivalsOf(file: Case, supersede: boolean): Promise<string[]> {
  const { services, partner, checked } = file;
  const identities = usesItsNumbers(file) ? checked.envelopes.flatMap(({ identity }) => identity ?? []) : [];
  const rivals = await claimIdentities(services, partner.id, checked.id, identities, supersede);
  return Promise.all(rivals.slice(0, MOST_NAMED_RIVALS).map((id) => publishedIdOf(services, id)));
}

async function publish(
  file: Case,
  format: Format,
  report: Report,
  info: FileInfo,
  toleratedBefore?: string[],
): Promise<moves.Move> {
  const { services, drop, partner, checked, settings } = file;
  if (usesItsNumbers(file)) await noteSequences(services, partner.id, format.id, checked.envelopes);
  return {
    ...whatWasFound(file),
    ...(await saveReport(services, drop, report)),
    transactions: checked.transactions,
    rejected: checked.rejected,
    totals: checked.totals,
    ...moves.publish({
      run: (drop.publication?.run ?? 0) + 1,
      file: info,
      settings: { ...settings, transcodedTo: checked.transcodedTo },
      readerRevision: format.revision,
      toleratedBefore,
      planKey: await savePlan(services, drop, checked.parts),
      parts: checked.parts.length,
      isQueued: false,
      outcome: checked.status === 'partial' ? 'partial' : 'completed',
    }),
  };
}

/** For a file of which no event is out. The first step that objects gives the status. */
async function decideFirst(file: Case): Promise<moves.Move> {
  const { services, drop, checked, names, settings } = file;
  const { id, format, test } = checked;
  const owner = await services.drops.ownerOf(id);
  if (owner && owner !== drop.dropId) return asDuplicate(file, owner);

  // A drop that has claimed its file must publish it: the same bytes sent again would be a duplicate.
  const isFragment = drop.isFragment && !drop.publication && !owner;
  const report = isFragment ? withIssue(checked, settle(FRAGMENT, settings.tolerate)) : checked;
  if (isFragment && !settings.tolerate.includes(FRAGMENT.code)) return refuse(file, 'quarantined', report);
  if (!format || checked.status === 'quarantined')
    return refuse(file, 'quarantined', report, { rejected: checked.rejected });
  const wrongFormat = formatFault(file, format);
  if (wrongFormat) return refuse(file, 'quarantined', withIssue(NOTHING_FOUND, wrongFormat));

  const supersede = Boolean(drop.release?.supersede);
  const rivals = await rivalsOf(file, supersede);
  if (rivals.length > 0 && !supersede) {
    const message = `Expected new control numbers, found those of the published file ${rivals.slice(0, 3).join(', ')} with other content`;
    return refuse(file, 'held', withIssue(report, error('identity-reused', message)));
  }
  const winner = await services.drops.claimFile(id, drop.dropId);
  if (winner !== drop.dropId) return asDuplicate(file, winner);

  const supersedes = rivals.length > 0 ? rivals : undefined;
  const info = { id, name: names.name, format: format.id, test, parent: names.parent, supersedes };
  return publish(file, format, report, info);
}

/** For a file of which events may be out. Their ids are used again only for the same bytes. */
async function decideAgain(file: Case): Promise<moves.Move> {
  const { services, drop, checked, settings } = file;
  const { format, issues } = checked;
  const earlier = publicationOf(drop);
  if (!format || checked.status === 'quarantined')
    return declineToRepeat(services, drop, `it is now refused with ${issues[0]?.code}`);
  if (!isOfAnotherReader(earlier) || (await readsAsBefore(services, drop, checked, settings)))
    return publish(file, format, checked, earlier.file, earlier.settings.tolerate);

  const [successor] = await rivalsOf(file, false);
  if (successor) return declineToRepeat(services, drop, `the file ${successor} has replaced it`);
  const correction = correctionOf(earlier.file, format);
  await services.drops.claimFile(correction.id, drop.dropId);
  return publish(file, format, checked, correction);
}

/** Publishing, or why not. */
export const decide = (file: Case): Promise<moves.Move> =>
  moves.mayHaveSentEvents(file.drop) ? decideAgain(file) : decideFirst(file);
