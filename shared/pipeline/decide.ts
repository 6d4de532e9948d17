import type { FileInfo, Issue } from '../../events/event.ts';
import type { Format } from '../formats/kit/format.ts';
import { error, settle } from '../formats/kit/issues.ts';
import { formatById } from '../formats/registry.ts';
import type { Scan } from '../reading/scan.ts';
import { withoutUnits } from '../reading/units.ts';
import { claimUnits } from '../store/claims.ts';
import { digest } from '../store/digest.ts';
import { type Drop, type DropRef, type Restoration, refOf } from '../store/drop.ts';
import * as moves from '../store/moves.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';
import { type Checked, withFindings } from './checking.ts';
import { FRAGMENT } from './fragments.ts';
import { byIdentity, completeAll, type HashedUnit, holdingsOf, usesItsNumbers } from './holdings.ts';
import { savePlan } from './parts.ts';
import { PARTS_PER_ITEM, publicationOf } from './progress.ts';
import { findRejections } from './rejections.ts';
import { candidateOf, compare, repeatedContent } from './repeats.ts';
import { isCutOff, loadReport, NOTHING_FOUND, type Report, saveReport, withIssue } from './reports.ts';
import { notRestored, reclaim } from './restoring.ts';
import { correctionOf, declineToRepeat, isOfAnotherReader, readsAsBefore } from './revisions.ts';
import { noteSequences } from './sequences.ts';
import { readOptionsOf } from './settings.ts';

/** A checked file, and all that the decision on it rests on. */
export interface Case extends Checked {
  services: Services;
  drop: Drop;
  partner: Partner;
}

const whatWasFound = ({ drop, names, file, content, settings, scanned: { id, test } }: Case): moves.Facts => {
  const object = content?.object ?? file;
  return {
    file: { id, format: content?.format, layout: content?.fit?.layout, test, ...names },
    readBy: content?.fit && { layouts: settings.layouts, fit: content.fit },
    unwrapped: object.key === drop.raw?.key ? undefined : object,
    transcodedTo: content?.transcodedTo,
  };
};

const refuse = async (file: Case, status: moves.Refusal, report: Report, facts?: moves.Facts): Promise<moves.Move> => ({
  ...whatWasFound(file),
  transactions: 0,
  rejected: 0,
  totals: [],
  ...(await saveReport(file.services, file.drop, report)),
  ...moves.refuse(status, file.services.now()),
  ...facts,
});

const asDuplicate = async (file: Case, fileId: string): Promise<moves.Move> =>
  refuse(file, 'duplicate', NOTHING_FOUND, { duplicateOf: await file.services.drops.ownerOf(fileId) });

const MOST_RIVALS = 3;

async function refsOf({ drops }: Services, fileIds: readonly string[]): Promise<DropRef[]> {
  const owners = await Promise.all(fileIds.slice(0, MOST_RIVALS).map(drops.ownerOf));
  return [...(await drops.getMany(owners.filter((owner) => owner !== undefined))).values()].map(refOf);
}

function formatFault({ partner: { formats }, drop }: Case, { id }: Format): Issue | undefined {
  if (formats.length === 0 || formats.includes(id) || id === 'layout' || drop.publication) return undefined;
  return error('format-not-allowed', `Expected ${formats.join(' or ')}, found ${id}`);
}

const lacksItsEnd = ({ drop, scanned }: Case): boolean => isCutOff(drop, scanned);

/** What the file publishes once the `skipped` units are left out. */
function remainderOf({ scanned }: Case, skipped: readonly HashedUnit[]): Scan & Report & { repeated: number } {
  const left = withoutUnits(scanned, skipped);
  const repeated = scanned.transactions + scanned.rejected - left.transactions - left.rejected;
  if (skipped.length === 0) return { ...left, repeated };
  const repeatedIdentities = skipped.flatMap(({ identity }) => identity ?? []);
  return { ...left, repeated, skipped: skipped.map(({ start }) => start), repeatedIdentities };
}

async function rejectionsIn({ services, settings, content }: Case, left: Scan): Promise<Report['rejections']> {
  if (!content || left.rejected === 0) return undefined;
  const options = await readOptionsOf(services, withFindings(settings, content));
  return findRejections(formatById(content.format), services.archive.source(content.object), left, options);
}

async function publish(
  file: Case,
  info: FileInfo,
  left: ReturnType<typeof remainderOf>,
  toleratedBefore?: string[],
): Promise<moves.Move> {
  const { services, drop, partner, settings, content } = file;
  if (left.transactions > 0 || left.status === 'completed')
    await noteSequences(services, partner.id, info.format, left.envelopes);
  const rejections = await rejectionsIn(file, left);
  const [report, planKey] = await Promise.all([
    saveReport(services, drop, { ...left, rejections }),
    savePlan(services, drop, left.parts),
  ]);
  return {
    ...whatWasFound(file),
    ...report,
    transactions: left.transactions,
    rejected: left.rejected,
    repeated: left.repeated || undefined,
    totals: left.totals,
    ...moves.publish({
      run: (drop.publication?.run ?? 0) + 1,
      file: info,
      settings: withFindings(settings, content),
      readerRevision: content?.revision,
      toleratedBefore,
      planKey,
      parts: left.parts.length,
      partsPerItem: PARTS_PER_ITEM,
      isQueued: false,
      outcome: left.status === 'partial' ? 'partial' : 'completed',
    }),
  };
}

/** The id that makes a run's claims final. The first run's is the file id, which it thereby claims too. */
const commitOf = ({ drop, scanned }: Case): string =>
  drop.publication
    ? digest(drop.restores ? drop.publication.file.id : scanned.id, 'run', drop.publication.run + 1)
    : scanned.id;

/** Claims the units of a sound file, and publishes those that no other file has. */
async function publishWhatIsNew(file: Case, format: Format, notice: Issue | undefined): Promise<moves.Move> {
  const { services, drop, partner, scanned, units, names } = file;
  const noted = <R extends Report>(report: R): R => (notice ? withIssue(report, notice) : report);
  const { groups, candidate } = candidateOf(units, scanned.id, lacksItsEnd(file), Boolean(drop.release?.supersede));
  const claimant = { partner: partner.id, dropId: drop.dropId, commit: commitOf(file), wanted: candidate.wanted };
  const decision = await claimUnits(services, claimant, async (holders) =>
    compare(candidate, await completeAll(services, holders)),
  );
  if (!decision || decision.outcome === 'duplicate') return asDuplicate(file, decision?.of ?? scanned.id);
  if (decision.outcome === 'held')
    return refuse(file, 'held', withIssue(noted(scanned), decision.issue), {
      rivals: await refsOf(services, decision.rivals),
    });

  const { repeats, supersedes, replaces } = decision;
  const left = noted(
    remainderOf(
      file,
      [...repeats.keys()].flatMap((identity) => groups.get(identity) ?? []),
    ),
  );
  const info = {
    id: scanned.id,
    name: names.name,
    format: format.id,
    layout: file.content?.fit?.layout,
    test: scanned.test,
    parent: names.parent,
    supersedes,
    replaces,
  };
  return publish(file, info, repeats.size > 0 ? withIssue(left, repeatedContent(repeats, left.repeated)) : left);
}

/** For a file of which no event is out. The first step that objects gives the status. */
async function decideFirst(file: Case): Promise<moves.Move> {
  const { services, drop, scanned, content, settings } = file;
  const owner = await services.drops.ownerOf(scanned.id);
  if (owner && owner !== drop.dropId) return asDuplicate(file, scanned.id);

  // A drop that has claimed its file must publish it: the same bytes sent again would be a duplicate.
  const fragment = drop.isFragment && !drop.publication && !owner ? settle(FRAGMENT, settings.tolerate) : undefined;
  const report = fragment ? withIssue(scanned, fragment) : scanned;
  if (fragment?.severity === 'error') return refuse(file, 'quarantined', report);
  if (!content || scanned.status === 'quarantined')
    return refuse(file, 'quarantined', report, { rejected: scanned.rejected });
  const format = formatById(content.format);
  const wrongFormat = formatFault(file, format);
  if (wrongFormat) return refuse(file, 'quarantined', withIssue(NOTHING_FOUND, wrongFormat));
  return publishWhatIsNew(file, format, fragment);
}

/** For a file of which events may be out. Their ids are used again only for the same bytes. */
async function decideAgain(file: Case): Promise<moves.Move> {
  const { services, drop, partner, scanned, content, settings } = file;
  if (!content || scanned.status === 'quarantined')
    return declineToRepeat(services, drop, `it is now refused with ${scanned.issues[0]?.code}`);
  const earlier = publicationOf(drop);
  const before = await loadReport(services, drop);
  const starts = new Set(before.skipped);
  const isSkipped = ({ start, isWhole }: HashedUnit): boolean => !isWhole && starts.has(start);
  const remainder = remainderOf(file, file.units.filter(isSkipped));
  const repeats = before.issues.find(({ code }) => code === 'repeated-content');
  const left = repeats ? withIssue(remainder, repeats) : remainder;

  const isSame = !isOfAnotherReader(earlier) || (await readsAsBefore(services, drop, content, left.parts, settings));
  const info = isSame ? earlier.file : correctionOf(drop, formatById(content.format));
  const groups = byIdentity(file.units.filter((unit) => usesItsNumbers(unit) && !isSkipped(unit)));
  const wanted = holdingsOf(groups, { fileId: info.id, isCut: lacksItsEnd(file) || undefined });
  const claimant = { partner: partner.id, dropId: drop.dropId, commit: isSame ? commitOf(file) : info.id, wanted };
  const decision = await claimUnits(services, claimant, async (holders) => {
    const [successor] = holders.values();
    return { successor, takeOver: successor ? undefined : new Set<string>() };
  });
  if (!decision?.takeOver)
    return declineToRepeat(services, drop, `the file ${decision?.successor?.fileId} has replaced it, or a part of it`);
  return publish(file, info, left, isSame ? earlier.settings.tolerate : undefined);
}

/** For the drop of an undo, which has the bytes of a file that was published before. */
async function decideUndo(file: Case, restoration: Restoration): Promise<moves.Move> {
  const { services, drop, scanned, content, units, names } = file;
  const decline = (issue: Issue): Promise<moves.Move> => refuse(file, 'quarantined', withIssue(NOTHING_FOUND, issue));
  if (!content || scanned.status === 'quarantined')
    return decline(notRestored(`it is refused with ${scanned.issues[0]?.code}`));
  const reclaimed = await reclaim(services, drop, restoration, units, lacksItsEnd(file));
  if ('code' in reclaimed) return decline(reclaimed);
  const { id, supersedes, replaces, skipped } = reclaimed;
  const info = {
    id,
    name: names.name,
    format: content.format,
    layout: content.fit?.layout,
    test: scanned.test,
    parent: names.parent,
    supersedes,
    replaces,
  };
  return publish(file, info, remainderOf(file, skipped));
}

/** Publishing, or why not. */
export function decide(file: Case): Promise<moves.Move> {
  if (moves.mayHaveSentEvents(file.drop)) return decideAgain(file);
  return file.drop.restores ? decideUndo(file, file.drop.restores) : decideFirst(file);
}
