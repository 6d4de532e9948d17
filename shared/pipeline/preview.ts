// What releasing a file would do, worked out as intake would, but with nothing written.
import type { FileInfo, TransactionEvent } from '../../events/event.ts';
import { describeIssue } from '../formats/kit/issues.ts';
import { formatById } from '../formats/registry.ts';
import { contentOf } from '../reading/content.ts';
import { readPart } from '../reading/read.ts';
import { type Scan, scan } from '../reading/scan.ts';
import { eachChunk } from '../reading/source.ts';
import { hashUnits, unitsOf, withoutUnits } from '../reading/units.ts';
import { holdersOf } from '../store/claims.ts';
import { type Drop, type DropRef, refOf } from '../store/drop.ts';
import { manifestKey } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import { readManifest, readNormalized } from '../store/normalized.ts';
import { covers, type Replacement, rangesIn, replacedIds } from '../store/replacements.ts';
import type { Services } from '../store/services.ts';
import { compareEvents, type Differences, type Events } from './differences.ts';
import { isNewlyTolerated } from './events.ts';
import { completeAll } from './holdings.ts';
import { NotAllowed, requireKept, toleratedByRelease, withRawKey } from './operations.ts';
import { publicationOf } from './progress.ts';
import { candidateOf, compare } from './repeats.ts';
import { isCutOff, loadReport } from './reports.ts';
import { readOptionsOf, settingsFor } from './settings.ts';

export interface Preview extends Differences {
  dropId: string;
  /** What a release would lead to. A correction that is out already is `published`. */
  outcome: 'publish' | 'held' | 'duplicate' | 'refused' | 'published';
  /** Why a release would be refused. */
  reason?: string;
  /** The published files that it replaces, whole or in part. */
  replaces: (DropRef & { fileId: string; isWhole: boolean })[];
  /** Transactions that stay rejected. */
  rejected: number;
  isCutOff: boolean;
}

type Replacing = Pick<FileInfo, 'supersedes' | 'replaces'>;

const holdsNone = (indexes: readonly number[] | undefined, start: number, end: number): boolean =>
  indexes?.every((index) => index < start || index >= end) ?? false;

async function* archived(
  { archive }: Services,
  drop: DropRef & Pick<Drop, 'partner'>,
  fileId: string,
  ranges: Replacement['ranges'],
  indexes?: readonly number[],
): AsyncGenerator<TransactionEvent> {
  const { parts } = await readManifest(archive, manifestKey(drop, fileId));
  for (const [i, { key, firstIndex }] of parts.entries()) {
    const next = parts[i + 1]?.firstIndex ?? Number.POSITIVE_INFINITY;
    if (ranges?.every(([from, to]) => to < firstIndex || from >= next) || holdsNone(indexes, firstIndex, next))
      continue;
    for await (const line of readNormalized(archive, key)) {
      const event: TransactionEvent = JSON.parse(line);
      if (covers({ ranges }, event.data.index)) yield event;
    }
  }
}

async function against(
  services: Services,
  drop: Drop,
  file: Replacing,
  events: Events,
): Promise<Differences & Pick<Preview, 'replaces'>> {
  const replaces: Preview['replaces'] = [];
  for (const fileId of replacedIds(file)) {
    const earlier = await services.drops.get((await services.drops.ownerOf(fileId)) ?? '');
    if (!earlier || earlier.dropId === drop.dropId) continue;
    if (earlier.erasure)
      throw new NotAllowed(`The earlier file ${earlier.name} has been erased, so its transactions cannot be compared`);
    if (!moves.hasPublished(earlier))
      throw new NotAllowed(
        `The earlier file ${earlier.name} is ${earlier.status}, so its transactions cannot be compared`,
      );
    replaces.push({ ...refOf(earlier), fileId, isWhole: !rangesIn(file, fileId) });
  }
  async function* replaced(indexes?: readonly number[]): AsyncGenerator<TransactionEvent> {
    for (const earlier of replaces)
      yield* archived(
        services,
        { ...earlier, partner: drop.partner },
        earlier.fileId,
        rangesIn(file, earlier.fileId),
        indexes,
      );
  }
  return { replaces, ...(await compareEvents(replaced, events)) };
}

async function previewRelease(services: Services, drop: Drop, named: readonly string[]): Promise<Preview> {
  const { dropId } = drop;
  const report = await loadReport(services, drop);
  const tolerate = [...(drop.release?.tolerate ?? []), ...toleratedByRelease(drop, report, named)];
  const partner = await services.partners.get(drop.partner);
  const object = drop.unwrapped ?? drop.raw;
  if (!partner || !object || !drop.file?.format)
    throw new NotAllowed('This file cannot be read, or its partner has been removed');

  const format = formatById(drop.file.format);
  const settings = await settingsFor(services, { ...drop, release: { tolerate, supersede: false } }, partner);
  const options = {
    transcodedTo: drop.transcodedTo,
    ...(await readOptionsOf(services, { ...settings, ...drop.readBy })),
  };
  const content = await contentOf(services.archive.source(object), undefined, options.fit);
  const scanned = (await scan(format, content, options)) as Scan;
  const [obstacle] = scanned.issues;
  if (scanned.status === 'quarantined' && obstacle)
    throw new NotAllowed(`A release would publish nothing, because this still stands: ${describeIssue(obstacle)}`);

  const found = unitsOf(scanned, content);
  const hashes = hashUnits(found, options.fit?.isBinary);
  await eachChunk(content.source, hashes.see);
  const digests = hashes.digests();
  const units = found.map((unit, i) => ({ ...unit, digest: digests[i] as string }));
  const isCut = isCutOff(drop, scanned);
  const { groups, candidate } = candidateOf(
    units,
    dropId,
    isCut,
    drop.status === 'held' || Boolean(drop.release?.supersede),
  );
  const holders = await completeAll(services, await holdersOf(services, drop, [...candidate.wanted.keys()]));
  const verdict = compare(candidate, holders);
  // A file that would be held, or refused, is still shown against its rivals.
  const forced = compare({ ...candidate, isCut: false, mayReplace: true }, holders);
  const isRefused =
    verdict.outcome === 'held' && compare({ ...candidate, mayReplace: true }, holders).outcome === 'held';

  const repeats = forced.outcome === 'publish' ? [...forced.repeats.keys()] : [];
  const left = withoutUnits(
    scanned,
    repeats.flatMap((identity) => groups.get(identity) ?? []),
  );
  const before = moves.mayHaveSentEvents(drop) ? publicationOf(drop).settings.tolerate : undefined;
  const file = { id: drop.file.id ?? dropId, name: drop.name, format: format.id, test: scanned.test };
  async function* events(indexes?: readonly number[]): AsyncGenerator<TransactionEvent> {
    const parts = left.parts.filter(
      ({ firstIndex, transactions }) => !holdsNone(indexes, firstIndex, firstIndex + transactions),
    );
    for (const part of forced.outcome === 'duplicate' ? [] : parts)
      for await (const run of readPart(format, content.source, part, { partner: drop.partner, file }, options))
        for (const event of run) if (!before || isNewlyTolerated(event, before)) yield event;
  }
  const isOvertaken = before && forced.outcome === 'publish' && replacedIds(forced).length > 0;
  return {
    dropId,
    outcome: isRefused || isOvertaken ? 'refused' : verdict.outcome,
    reason: isRefused
      ? verdict.issue.message
      : isOvertaken
        ? 'A later file has replaced this one, or a part of it'
        : undefined,
    rejected: left.rejected,
    isCutOff: isCut,
    ...(await against(services, drop, forced.outcome === 'publish' ? forced : {}, events)),
  };
}

/** For a held, quarantined or partial file, what a release would do. For a published correction, what it did. */
export async function preview(services: Services, drop: Drop, tolerate: readonly string[] = []): Promise<Preview> {
  requireKept(drop);
  if (moves.canRelease(drop)) return withRawKey(drop, () => previewRelease(services, drop, tolerate));
  const file = drop.publication?.file;
  if (!moves.hasPublished(drop) || !file || replacedIds(file).length === 0)
    throw new NotAllowed(`The drop is ${drop.status} and corrects no other, so there is nothing to compare`);
  return {
    dropId: drop.dropId,
    outcome: 'published',
    rejected: drop.rejected,
    isCutOff: isCutOff(drop, await loadReport(services, drop)),
    ...(await against(services, drop, file, (indexes) => archived(services, drop, file.id, undefined, indexes))),
  };
}
