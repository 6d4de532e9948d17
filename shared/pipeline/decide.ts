import type { FileInfo, Issue } from '../../events/event.ts';
import type { Format } from '../formats/kit/format.ts';
import { error, settle } from '../formats/kit/issues.ts';
import { formatById } from '../formats/registry.ts';
import type { Scan } from '../reading/scan.ts';
import { withoutUnits } from '../reading/units.ts';
import { claimUnits, type Holders } from '../store/claims.ts';
import { digest } from '../store/digest.ts';
import type { Drop } from '../store/drop.ts';
import * as moves from '../store/moves.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';
import type { Checked } from './checking.ts';
import { FRAGMENT } from './fragments.ts';
import { byIdentity, createCompleter, type HashedUnit, holdingsOf, usesItsNumbers } from './holdings.ts';
import { savePlan } from './parts.ts';
import { PARTS_PER_ITEM, publicationOf } from './progress.ts';
import { compare, repeatedContent } from './repeats.ts';
import { loadReport, NOTHING_FOUND, type Report, saveReport, withIssue } from './reports.ts';
import { correctionOf, declineToRepeat, isOfAnotherReader, readsAsBefore } from './revisions.ts';
import { noteSequences } from './sequences.ts';

/** A checked file, and all that the decision on it rests on. */
export interface Case extends Checked {
  services: Services;
  drop: Drop;
  partner: Partner;
}

const whatWasFound = ({ drop, names, file, content, scanned: { id, test } }: Case): moves.Facts => {
  const object = content?.object ?? file;
  return {
    file: { id, format: content?.format, test, ...names },
    unwrapped: object.key === drop.raw?.key ? undefined : object,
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

function formatFault({ partner: { formats }, drop }: Case, { id }: Format): Issue | undefined {
  if (formats.length === 0 || formats.includes(id) || drop.publication) return undefined;
  return error('format-not-allowed', `Expected ${formats.join(' or ')}, found ${id}`);
}

const lacksItsEnd = ({ drop, scanned }: Case): boolean =>
  Boolean(drop.isFragment) || scanned.issues.some(({ code, tolerated }) => tolerated && code === 'missing-trailer');

/** What the file publishes once the `skipped` units are left out. */
function remainderOf({ scanned }: Case, skipped: readonly HashedUnit[]): Scan & Report & { repeated: number } {
  const left = withoutUnits(scanned, skipped);
  const repeated = scanned.transactions + scanned.rejected - left.transactions - left.rejected;
  return { ...left, repeated, skipped: skipped.length > 0 ? skipped.map(({ start }) => start) : undefined };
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
  const [report, planKey] = await Promise.all([saveReport(services, drop, left), savePlan(services, drop, left.parts)]);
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
      settings: { ...settings, transcodedTo: content?.transcodedTo },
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
  drop.publication ? digest(scanned.id, 'run', drop.publication.run + 1) : scanned.id;

/** Claims the units of a sound file, and publishes those that no other file has. */
async function publishWhatIsNew(file: Case, format: Format, notice: Issue | undefined): Promise<moves.Move> {
  const { services, drop, partner, scanned, units, names } = file;
  const noted = <R extends Report>(report: R): R => (notice ? withIssue(report, notice) : report);
  const groups = byIdentity(units.filter(usesItsNumbers));
  const isCut = lacksItsEnd(file);
  const wanted = holdingsOf(groups, { fileId: scanned.id, isCut: isCut || undefined });
  const candidate = {
    wanted,
    wholes: [...groups].flatMap(([identity, [unit]]) => (unit?.isWhole ? identity : [])),
    hasUnclaimed: !units.every(usesItsNumbers),
    isCut,
    mayReplace: Boolean(drop.release?.supersede),
  };
  const complete = createCompleter(services);
  const claimant = { partner: partner.id, dropId: drop.dropId, commit: commitOf(file), wanted };
  const decision = await claimUnits(services, claimant, async (holders) => {
    const completed: Holders = new Map();
    for (const [identity, holder] of holders) completed.set(identity, await complete(identity, holder));
    return compare(candidate, completed);
  });
  if (!decision || decision.outcome === 'duplicate') return asDuplicate(file, decision?.of ?? scanned.id);
  if (decision.outcome === 'held') return refuse(file, 'held', withIssue(noted(scanned), decision.issue));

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

/** Publishing, or why not. */
export const decide = (file: Case): Promise<moves.Move> =>
  moves.mayHaveSentEvents(file.drop) ? decideAgain(file) : decideFirst(file);
