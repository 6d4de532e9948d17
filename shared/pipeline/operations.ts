import { ISSUE_CODES } from '../../events/issue-codes.ts';
import { maskUnparsed } from '../formats/kit/cards.ts';
import { holdersOf } from '../store/claims.ts';
import type { Drop } from '../store/drop.ts';
import { manifestKey } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import { readManifest } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import { removeWaiting } from '../store/waiting.ts';
import { needsPerson } from './attention.ts';
import { queueDrops, queueParts } from './messages.ts';
import { isRunFinished, publicationOf } from './progress.ts';
import { isCutOff, loadReport, type Report } from './reports.ts';
import { isOfAnotherReader } from './revisions.ts';

/** An operator asked for something that the drop's status does not allow. */
export class NotAllowed extends Error {
  override readonly name = 'NotAllowed';
}

const LONGEST_NOTE = 1000;

/** An operator's note as it goes on record. */
export function noteOf(text = ''): string | undefined {
  if (text.length > LONGEST_NOTE)
    throw new NotAllowed(`A note may have ${LONGEST_NOTE} characters, and this one has ${text.length}`);
  return maskUnparsed(text.trim()) || undefined;
}

/** By the id of a drop, of a published file or of one of their events, or by eight or more of a drop id's first digits. */
export async function dropsByReference({ drops }: Services, text: string): Promise<Drop[]> {
  const id = text.trim().toLowerCase();
  if (/^[0-9a-f]{8,31}$/.test(id)) return drops.withPrefix(id);
  const hex = /^[0-9a-f]{32}(?=$|-)/.exec(id)?.[0];
  if (!hex) return [];
  const drop = (await drops.get(hex)) ?? (await drops.get((await drops.ownerOf(hex)) ?? ''));
  return drop ? [drop] : [];
}

/** The one drop that a reference stands for. */
export async function findDrop(services: Services, id: string): Promise<Drop | undefined> {
  const found = await dropsByReference(services, id);
  const digits = id.toLowerCase();
  // The first release's drops are not listed by their first digits.
  if (found.length === 0 && /^[0-9a-f]{8,31}$/.test(digits))
    for await (const drop of services.drops.listAll({ name: digits }))
      if (drop.dropId.startsWith(digits)) found.push(drop);
  if (found.length > 1)
    throw new NotAllowed(`Several drops begin with ${id}: ${found.map(({ dropId }) => dropId).join(', ')}`);
  return found[0];
}

/** Starts another attempt, unless someone else has moved the drop since the operator looked at it. */
async function reopen(
  services: Services,
  seen: Drop,
  text: string | undefined,
  move: (latest: Drop) => moves.Move,
): Promise<Drop> {
  const note = noteOf(text);
  const drop = await services.drops.change(seen.dropId, (latest) => {
    if (!moves.isUnmoved(latest, seen)) return undefined;
    const { timeline = [], ...moved } = move(latest);
    return { ...moved, timeline: timeline.map((step) => (step === timeline.at(-1) ? { ...step, note } : step)) };
  });
  requireKept(drop);
  await queueDrops(services, [drop]);
  await removeWaiting(services.table, seen);
  return drop;
}

export function requireKept({ erasure }: Drop): void {
  if (erasure) throw new NotAllowed(`The file was erased by ${erasure.by} at ${erasure.at}, so its content is gone`);
}

function requireAnnounced(drop: Drop): void {
  if (moves.awaitsAnnouncement(drop))
    throw new NotAllowed(`The drop is ${drop.status}, and its file event is still on its way. Try again in a moment`);
}

/** Judges a refused drop again under the partner's present settings, or goes on with one that failed or is stuck. */
export async function retry(services: Services, drop: Drop, by: string, note?: string): Promise<Drop> {
  requireKept(drop);
  if (!moves.canRetry(drop))
    throw new NotAllowed(
      `The drop is ${drop.status}. Only a failed, quarantined, held, vanished or unfinished one can be retried`,
    );
  requireAnnounced(drop);
  // Another reader's plan is of no use, unless only the manifest is left to write.
  const mustReadAgain =
    drop.publication && isOfAnotherReader(drop.publication) && !(await isRunFinished(services, drop));
  return reopen(services, drop, note, (latest) => moves.retry(latest, by, services.now(), mustReadAgain));
}

/** The named codes or, with none named, every tolerable one that stands against the file. */
export function toleratedByRelease(drop: Drop, { issues }: Report, named: readonly string[]): string[] {
  const standing = [...new Set(issues.filter(({ severity }) => severity === 'error').map(({ code }) => code))];
  const tolerate =
    named.length > 0 || drop.status === 'held' ? [...named] : standing.filter((code) => ISSUE_CODES[code].tolerable);
  // The first error of a quarantined file is one of the file as a whole.
  const obstacles = drop.status === 'quarantined' ? standing.slice(0, 1) : standing;
  if (drop.status !== 'held' && !obstacles.some((code) => tolerate.includes(code))) {
    const reasons = obstacles.map(
      (code) => `${code}${ISSUE_CODES[code].tolerable ? '' : ', which cannot be tolerated'}`,
    );
    throw new NotAllowed(`That would release nothing: the drop is ${drop.status} for ${reasons.join('; ')}`);
  }
  return tolerate;
}

/** The published file that is whole where this one is cut off. Intake would hold the fragment however often it is released. */
export async function wholeRivalOf(services: Services, drop: Drop, report: Report): Promise<Drop | undefined> {
  const identity = report.envelopes.at(-1)?.identity;
  const lacksTrailer = isCutOff({ ...drop, isFragment: false }, report);
  if (!identity || moves.mayHaveSentEvents(drop) || !(drop.status === 'held' ? isCutOff(drop, report) : lacksTrailer))
    return undefined;
  const holder = (await holdersOf(services, drop, [identity])).get(identity);
  return holder && !holder.isCut ? findDrop(services, holder.fileId) : undefined;
}

export const describeWholeRival = ({ name, arrivedAt, transactions, dropId }: Drop): string =>
  `This file lacks its end, and the whole file has been published: ${name} of ${arrivedAt.slice(0, 10)} (${dropId.slice(0, 8)}), with ${transactions} transactions. A fragment never replaces a whole file`;

/** Publishes what was kept back. A held file replaces its rivals. For any other, issue codes are tolerated. */
export async function release(
  services: Services,
  drop: Drop,
  by: string,
  named: readonly string[] = [],
  note?: string,
): Promise<Drop> {
  requireKept(drop);
  if (!moves.canRelease(drop))
    throw new NotAllowed(`The drop is ${drop.status}. Only a held, quarantined or partial one can be released`);
  requireAnnounced(drop);
  const report = await loadReport(services, drop);
  const tolerate = toleratedByRelease(drop, report, named);
  const whole = await wholeRivalOf(services, drop, report);
  if (whole) throw new NotAllowed(describeWholeRival(whole));
  return reopen(services, drop, note, (latest) => moves.release(latest, by, tolerate, services.now()));
}

/** Takes a drop off the work list, and leaves its status as it is. */
export async function dismiss(services: Services, seen: Drop, by: string, note: string): Promise<Drop> {
  const reason = noteOf(note);
  const drop = await services.drops.change(seen.dropId, (latest) => {
    if (!needsPerson(latest)) throw new NotAllowed(`The drop is ${latest.status}, and is not on the work list`);
    return moves.dismiss(latest, by, reason, services.now());
  });
  await removeWaiting(services.table, drop);
  return drop;
}

/** Explains the two ways in which reading a raw file is expected to fail. */
export const withRawKey = <T>({ name }: Drop, work: () => Promise<T>): Promise<T> =>
  work().catch((fault) => {
    if (/AccessDenied|Forbidden/.test(fault.name))
      throw new NotAllowed(
        `Reading ${name} takes the raw key. An administrator gives it with grantOperator(role, { raw: true })`,
      );
    throw fault.name === 'NoSuchKey'
      ? new NotAllowed(`A stored copy has expired or been erased. ${fault.message}`)
      : fault;
  });

/** The file as it arrived. No byte is handed out before the download is on record. */
export async function openOriginal(
  services: Services,
  drop: Drop,
  by: string,
  note?: string,
): Promise<AsyncIterable<Uint8Array>> {
  requireKept(drop);
  const { raw } = drop;
  if (!raw) throw new NotAllowed(`The drop is ${drop.status}, and has no file in the archive`);
  const step = { at: services.now().toISOString(), action: 'download' as const, by, note: noteOf(note) };
  const bytes = await withRawKey(drop, () => services.archive.open({ key: raw.key }));
  if (!bytes) throw new NotAllowed(`The raw copy of ${drop.name} has expired or been erased`);
  await services.drops.change(drop.dropId, (latest) => moves.record(latest, step));
  return bytes;
}

/** Sends a published file's events again from the normalized archive, byte for byte. Gives how many. */
export async function replay(services: Services, drop: Drop, by: string): Promise<number> {
  requireKept(drop);
  if (!moves.hasPublished(drop)) {
    throw new NotAllowed(
      `The drop is ${drop.status} and has no events to replay${drop.duplicateOf ? `. Its file was published by ${drop.duplicateOf}` : ''}`,
    );
  }
  const { parts, transactions } = await readManifest(services.archive, manifestKey(drop, publicationOf(drop).file.id));
  if (parts[0] && !(await services.archive.exists(parts[0].key)))
    throw new NotAllowed('The events of the file have expired from the archive, so they cannot be sent again');
  await queueParts(
    services,
    drop.partner,
    parts.map(({ key }) => ({ kind: 'replay', dropId: drop.dropId, key })),
  );
  await services.drops.change(drop.dropId, (latest) =>
    moves.record(latest, { at: services.now().toISOString(), action: 'replay', by }),
  );
  return transactions;
}
