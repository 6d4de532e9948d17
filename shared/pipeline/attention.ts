// Puts drops on the work list, and takes them off when a later file removes their cause.
import type { TransactionEvent } from '../../events/event.ts';
import type { Status } from '../../events/names.ts';
import { type Drop, refOf } from '../store/drop.ts';
import * as moves from '../store/moves.ts';
import { readNormalized } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import { addWaiting, type Cure, changeCures, removeWaiting, type Waiting, waitingOf } from '../store/waiting.ts';
import { admits, curesOf, factsOf, needsTickets, ticketFact } from './cures.ts';
import { doneParts } from './progress.ts';
import { loadReport, type Report } from './reports.ts';

/** The most urgent first. */
export const NEED_A_PERSON: Status[] = ['overdue', 'missing', 'failed', 'held', 'quarantined', 'vanished', 'partial'];

/** How many of a partner's newest drops a new item is compared with. They may have overtaken it. */
const NEIGHBOURS = 25;
/** Rejected tickets are looked for in a later file of up to so many transactions. */
const MOST_TICKETS = 5000;

export const needsPerson = (drop: Drop): boolean =>
  !moves.closureOf(drop) &&
  !drop.erasure &&
  (NEED_A_PERSON.includes(drop.status) || (drop.status === 'completed' && drop.notice?.code === 'partial-upload'));

/** An undo brings nothing that the partner has sent since. */
const mayCure = (drop: Drop): boolean => !drop.restores && (moves.hasPublished(drop) || drop.status === 'duplicate');

async function ticketsOf(services: Services, drop: Drop): Promise<string[]> {
  if (!moves.hasPublished(drop) || drop.transactions > MOST_TICKETS) return [];
  const tickets: string[] = [];
  try {
    for (const { key } of await doneParts(services, drop)) {
      for await (const line of readNormalized(services.archive, key)) {
        const { type, subject, data } = JSON.parse(line) as TransactionEvent;
        if (type !== 'hotdrop.document.v1') return [];
        tickets.push(ticketFact(subject, data.record.kind, drop.file?.test));
      }
    }
  } catch (fault) {
    if (!isGone(fault)) throw fault;
  }
  return tickets;
}

/** The archive of an older drop may have expired, or been erased. */
const isGone = (fault: unknown): boolean => (fault as Error).name === 'NoSuchKey';

const reportIfKept = (services: Services, drop: Drop): Promise<Report> =>
  loadReport(services, drop).catch((fault) =>
    isGone(fault) ? loadReport(services, { ...drop, reportKey: undefined }) : Promise.reject(fault),
  );

/** Holds a later drop against some entries, closes those that it cures, and gives the others as they then stand. */
export async function cureBy(
  services: Services,
  later: Drop,
  entries: readonly Waiting[],
  report?: Report,
): Promise<Waiting[]> {
  const curesFor = ({ dropId, cures }: Waiting): Cure[] =>
    dropId === later.dropId ? [] : cures.filter((cure) => admits(cure, later));
  const cures = mayCure(later) ? entries.flatMap(curesFor) : [];
  if (cures.length === 0) return [...entries];
  const facts = new Set([
    ...factsOf(later, report ?? (await reportIfKept(services, later))),
    ...(needsTickets(cures) ? await ticketsOf(services, later) : []),
  ]);
  const reduced = (cure: Cure): Cure =>
    admits(cure, later) ? { ...cure, needs: cure.needs.filter((need) => !facts.has(need)) } : cure;

  const left: Waiting[] = [];
  for (const seen of entries) {
    // A cure with nothing left is one whose function died before it had closed the item.
    const isTouched = curesFor(seen).some(({ needs }) => needs.length === 0 || needs.some((need) => facts.has(need)));
    const entry = isTouched ? await changeCures(services.table, seen, (all) => all.map(reduced)) : seen;
    if (!entry) continue;
    if (!isTouched || entry.cures.every(({ needs }) => needs.length > 0)) {
      left.push(entry);
      continue;
    }
    await services.drops.change(entry.dropId, (latest) =>
      needsPerson(latest) && String(latest.attempt) === entry.attempt
        ? moves.resolve(latest, refOf(later), services.now())
        : undefined,
    );
    await removeWaiting(services.table, entry);
  }
  return left;
}

export async function enlist(
  services: Services,
  drop: Drop,
  neighbours: readonly Drop[],
  report?: Report,
): Promise<Waiting> {
  const { dropId, partner, arrivedAt, status } = drop;
  const cures = curesOf(drop, report ?? (await reportIfKept(services, drop)), neighbours);
  const entry = { dropId, partner, arrivedAt, status, attempt: String(drop.attempt), cures };
  await addWaiting(services.table, entry);
  return entry;
}

/** Closes an item whose cause has gone in some other way than by a later file. */
export async function resolveItem(services: Services, dropId: string, how: string): Promise<void> {
  if (!(await services.drops.get(dropId))) return;
  const drop = await services.drops.change(dropId, (latest) =>
    needsPerson(latest) ? moves.resolve(latest, how, services.now()) : undefined,
  );
  await removeWaiting(services.table, drop);
}

/** For a drop that has come to rest. */
export async function updateWorkList(services: Services, drop: Drop, report: Report): Promise<void> {
  const { table, drops } = services;
  if (drop.attempt > 1) await removeWaiting(table, { ...drop, attempt: drop.attempt - 1 });
  if (mayCure(drop)) await cureBy(services, drop, await waitingOf(table, drop.partner), report);
  if (!needsPerson(drop)) return;

  const newest = async (): Promise<Drop[]> => (await drops.list({ partner: drop.partner, limit: NEIGHBOURS })).items;
  let entries = [await enlist(services, drop, await newest(), report)];
  // Read again once the entry stands: a file that publishes meanwhile then either sees the entry, or is seen here.
  for (const other of await newest()) entries = await cureBy(services, other, entries);
}
