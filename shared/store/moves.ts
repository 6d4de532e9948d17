// A drop's life. Every change of status is one of the moves here, and the ledger refuses any other.
import type { Issue } from '../../events/event.ts';
import type { Status } from '../../events/names.ts';
import type { Closure, Drop, DropRef, Publication, Step } from './drop.ts';

/** For each move, the statuses that it may start from, and where each may lead. */
export const MOVES = {
  publish: { received: ['publishing'] },
  refuse: { received: ['quarantined', 'duplicate', 'held', 'vanished'] },
  unpack: { received: ['unpacked'] },
  finish: { publishing: ['completed', 'partial'] },
  fail: { received: ['failed'], publishing: ['failed'] },
  retry: {
    received: ['received'],
    publishing: ['publishing'],
    failed: ['received', 'publishing'],
    quarantined: ['received'],
    held: ['received'],
    vanished: ['received'],
  },
  release: { quarantined: ['received'], held: ['received'], partial: ['received'] },
  decline: { received: ['partial', 'failed'] },
  warn: { completed: ['completed'], partial: ['partial'] },
} as const satisfies Record<string, Partial<Record<Status, readonly Status[]>>>;
export type MoveName = keyof typeof MOVES;

/** What may change about a drop while its status stays. */
export type Facts = Partial<Omit<Drop, 'status'>>;
export type Move = Facts & { move: MoveName; status: Status };
export type Change = Move | (Facts & { move?: undefined; status?: undefined });

const targetsOf = (move: MoveName, from: Status): readonly Status[] =>
  (MOVES[move] as Partial<Record<Status, readonly Status[]>>)[from] ?? [];

export function requireAllowed({ dropId, status: from }: Drop, { move, status: to }: Change): void {
  if (to && !(move && targetsOf(move, from).includes(to)))
    throw new Error(`The drop ${dropId} cannot go from ${from} to ${to} by ${move ?? 'a change that is no move'}`);
}

// Questions

export const canRetry = ({ status, erasure }: Drop): boolean => !erasure && targetsOf('retry', status).length > 0;

export const canRelease = ({ status, erasure }: Drop): boolean => !erasure && targetsOf('release', status).length > 0;

export const isWorking = ({ status }: Pick<Drop, 'status'>): boolean =>
  status === 'received' || status === 'publishing';

/** All its events are out, and its manifest is written. */
export const hasPublished = ({ status }: Pick<Drop, 'status'>): boolean =>
  status === 'completed' || status === 'partial';

/** A run with events, or one that replaces events, has begun. A consumer may have acted on it, whatever the status is now. */
export const mayHaveSentEvents = ({ publication, transactions }: Drop): boolean =>
  publication !== undefined && (transactions > 0 || publication.file.supersedes !== undefined);

/** It has come to rest, and its receipts and file event are still to go out. */
export const awaitsAnnouncement = (drop: Drop): boolean => drop.isOpen && !isWorking(drop);

export const isInRun = ({ status, publication }: Drop, run: number): boolean =>
  status === 'publishing' && publication?.run === run;

/** Nobody has moved it since `seen` was read. */
export const isUnmoved = (latest: Drop, seen: Drop): boolean =>
  latest.attempt === seen.attempt && latest.status === seen.status && latest.erasure?.at === seen.erasure?.at;

export const isLeasedTo = ({ status, lease }: Drop, holder: string): boolean =>
  status === 'received' && lease?.holder === holder;

export const closureOf = ({ closure, attempt }: Drop): Closure | undefined =>
  closure?.attempt === attempt ? closure : undefined;

// Beginnings

type Arrival = Pick<Drop, 'dropId' | 'partner' | 'name' | 'arrivedAt'> & Facts;

const begin = (facts: Arrival, status: Status, now: Date): Drop => ({
  status,
  attempt: 1,
  isOpen: true,
  updatedAt: now.toISOString(),
  timeline: [{ at: facts.arrivedAt, status }],
  transactions: 0,
  rejected: 0,
  totals: [],
  issues: [],
  issueCount: 0,
  ...facts,
});

export const receive = (facts: Arrival, now: Date): Drop => begin(facts, 'received', now);

/** A file that did not come is at rest from the start. */
export const miss = (facts: Arrival, status: 'overdue' | 'missing', notice: Issue, now: Date): Drop =>
  begin({ ...facts, restedAt: now.toISOString(), notice }, status, now);

// Moves

/** A drop at rest stays open until that has been announced. */
const rest = (move: MoveName, status: Status, now: Date, notice?: Issue): Move => ({
  move,
  status,
  isOpen: true,
  restedAt: now.toISOString(),
  lease: undefined,
  notice,
});

export const publish = (publication: Publication): Move => ({
  move: 'publish',
  status: 'publishing',
  file: publication.file,
  publication,
});

export type Refusal = (typeof MOVES.refuse.received)[number];

export const refuse = (status: Refusal, now: Date, notice?: Issue): Move => rest('refuse', status, now, notice);

export const unpack = (members: number, now: Date): Move => ({
  ...rest('unpack', 'unpacked', now),
  members,
  reportKey: undefined,
  issues: [],
  issueCount: 0,
});

export const finish = ({ outcome }: Publication, now: Date, notice?: Issue): Move =>
  rest('finish', outcome, now, notice);

/** `retryAs` is the status in which a retry takes the work up. */
export const fail = (retryAs: 'received' | 'publishing', now: Date, notice: Issue): Move => ({
  ...rest('fail', 'failed', now, notice),
  failedWhile: retryAs,
});

/** A file with events out cannot be published again as an operator asked, and goes back to where its last run left it. */
export const decline = (isRunFinished: boolean, now: Date, notice: Issue): Move => ({
  ...rest('decline', isRunFinished ? 'partial' : 'failed', now, notice),
  failedWhile: isRunFinished ? undefined : 'received',
});

/** Another file event for a published file, which says what has come to light since. */
export const warn = ({ status, attempt }: Drop, now: Date, notice: Issue): Move => ({
  ...rest('warn', status, now, notice),
  attempt: attempt + 1,
});

/** Lets any message take the work up again: no lease, and parts that are queued anew. */
const freed = ({ publication, timeline }: Drop, step: Step): Facts => ({
  lease: undefined,
  publication: publication && { ...publication, isQueued: false },
  timeline: [...timeline, step],
});

const reopen = (move: MoveName, drop: Drop, step: Step): Move => ({
  ...freed(drop, step),
  move,
  status: step.status,
  attempt: isWorking(drop) ? drop.attempt : drop.attempt + 1,
  isOpen: true,
  restedAt: undefined,
  notice: undefined,
  failedWhile: undefined,
  deaths: undefined,
  checkpoint: undefined,
});

/** With `mustReadAgain`, a file that failed while publishing is judged anew instead of going on with its plan. */
export function retry(drop: Drop, by: string, now: Date, mustReadAgain = false): Move {
  const resumed = mustReadAgain ? undefined : drop.failedWhile;
  const status = drop.status === 'publishing' ? 'publishing' : (resumed ?? 'received');
  return reopen('retry', drop, { action: 'retry', by, status, at: now.toISOString() });
}

export const release = (drop: Drop, by: string, tolerate: string[], now: Date): Move => ({
  ...reopen('release', drop, { action: 'release', by, tolerate, status: 'received', at: now.toISOString() }),
  release: {
    tolerate: [...new Set([...(drop.release?.tolerate ?? []), ...tolerate])],
    supersede: drop.status === 'held' || Boolean(drop.release?.supersede),
  },
});

// Changes within a status

/** As long as a function can live. */
const LEASE_MS = 15 * 60_000;

/** Undefined while another message holds it. */
export function takeLease({ status, lease, deaths }: Drop, holder: string, now: Date): Facts | undefined {
  const isFree = !lease || lease.holder === holder || lease.until <= now.toISOString();
  const until = new Date(now.getTime() + LEASE_MS).toISOString();
  const hasDied = lease && lease.until <= now.toISOString();
  return status === 'received' && isFree
    ? { lease: { holder, until }, deaths: hasDied ? (deaths ?? 0) + 1 : deaths }
    : undefined;
}

/** Leaves the rest of a check to the next function. */
export const handOver = (checkpoint: NonNullable<Drop['checkpoint']>): Facts => ({
  checkpoint,
  lease: undefined,
  deaths: undefined,
});

export const restart = (drop: Drop, now: Date): Facts => ({
  ...freed(drop, { at: now.toISOString(), status: drop.status, action: 'restart' }),
  deaths: drop.lease ? (drop.deaths ?? 0) + 1 : drop.deaths,
});

/** Puts on record something that leaves the status as it is. */
export const record = ({ timeline, status }: Drop, step: Omit<Step, 'status'>): Facts => ({
  timeline: [...timeline, { ...step, status }],
});

export const dismiss = (drop: Drop, by: string, note: string | undefined, now: Date): Facts => ({
  ...record(drop, { at: now.toISOString(), action: 'dismiss', by, note }),
  closure: { attempt: drop.attempt, at: now.toISOString(), by, note },
});

/** `cause` is the later drop that closes it or, if there is none, what has happened. */
export function resolve(drop: Drop, cause: DropRef | string, now: Date): Facts {
  const [at, resolvedBy] = [now.toISOString(), typeof cause === 'string' ? undefined : cause];
  const note = resolvedBy ? `Closed by ${resolvedBy.name}` : String(cause);
  return { ...record(drop, { at, action: 'resolve', note }), closure: { attempt: drop.attempt, at, note, resolvedBy } };
}

/** `announced` is the drop as its file event told it. A later attempt stays open for its own. */
export const close = (latest: Drop, announced: Drop): Facts | undefined =>
  latest.isOpen && isUnmoved(latest, announced) ? { isOpen: false } : undefined;
