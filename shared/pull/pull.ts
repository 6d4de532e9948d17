// Visits the partners' SFTP sources that are due, and reports those that keep failing.
import { randomUUID } from 'node:crypto';
import { inParallel } from '../aws/concurrency.ts';
import { maskText } from '../formats/kit/cards.ts';
import { error } from '../formats/kit/issues.ts';
import { reportAbsence } from '../pipeline/absences.ts';
import { resolveItem } from '../pipeline/attention.ts';
import { type Login, readAddress } from '../sftp/connect.ts';
import { openRemote, type Remote } from '../sftp/remote.ts';
import { digest } from '../store/digest.ts';
import type { Services } from '../store/services.ts';
import { type Place, type SourceState, sourceKey } from './state.ts';
import { type Outcome, visitSource } from './visit.ts';

export type Pulled = Record<'visited' | 'fetched' | 'failed', number>;

const SOURCES_AT_ONCE = 8;
const FAILURES_UNTIL_REPORTED = 3;
const MINUTE = 60_000;
/** The schedule is not exact, and a run that comes a moment early must not put a visit off until the next. */
const EARLY_MS = 20_000;
const NEXT_RUN_MS = 5 * MINUTE - EARLY_MS;
const PATIENCE_MS = 30_000;
/** Work stops with this much time left, and the connection is cut with half of it. */
const RESERVE_MS = 30_000;

/** The secret is a private key, a password, or JSON with `privateKey`, `passphrase` and `password`. */
async function credentialsOf(
  { readSecret }: Services,
  name: string,
): Promise<Pick<Login, 'privateKey' | 'passphrase' | 'password'>> {
  const secret = await readSecret(name);
  if (!secret) throw new Error(`There is no secret ${name}`);
  if (/^\s*(?:-----BEGIN |PuTTY-User-Key-File)/.test(secret)) return { privateKey: secret.trim() };
  if (!/^\s*\{\s*"/.test(secret)) return { password: secret.replace(/\r?\n$/, '') };
  try {
    const { privateKey, passphrase, password } = JSON.parse(secret);
    return { privateKey, passphrase, password };
  } catch {
    // The parser's own message would quote the secret.
    throw new Error(`The secret ${name} begins like JSON, but is not valid JSON`);
  }
}

async function connectAndVisit(services: Services, place: Place, remainingMs: () => number): Promise<Outcome> {
  const { address, hostKey, secret } = place.source;
  const { folder: _, ...server } = readAddress(address);
  let remote: Remote | undefined;
  const guard = setInterval(() => remainingMs() < RESERVE_MS / 2 && remote?.close(), 250);
  try {
    const login = { ...server, hostKeys: [hostKey].flat(), ...(await credentialsOf(services, secret)) };
    remote = await openRemote(login, PATIENCE_MS);
    return await visitSource({ ...place, services, remote, hasTime: () => remainingMs() > RESERVE_MS });
  } catch (fault) {
    return { fetched: 0, isUnfinished: true, fault: (fault as Error).message };
  } finally {
    clearInterval(guard);
    remote?.close();
  }
}

function afterVisit(
  { source }: Place,
  before: SourceState,
  [start, end]: [Date, Date],
  { fault, isUnfinished }: Outcome,
): SourceState {
  const interval = source.everyMinutes * MINUTE - EARLY_MS;
  const untilQuiet = end.getTime() - start.getTime() + source.quietSeconds * 1000;
  const wait = fault || isUnfinished ? Math.min(NEXT_RUN_MS, fault ? interval : untilQuiet) : interval;
  const { since = start.toISOString(), visits = 0 } = before.failing ?? {};
  return {
    settings: before.settings,
    nextAt: new Date(start.getTime() + Math.min(wait, interval)).toISOString(),
    succeededAt: fault ? before.succeededAt : start.toISOString(),
    failing: fault ? { since, visits: visits + 1, reason: maskText(fault).slice(0, 500) } : undefined,
  };
}

const spellId = ({ partner, source }: Place, since: string): string => digest('source', partner.id, source.name, since);

/** One drop for each spell of failures. The metric keeps the alarm on for as long as the spell lasts. */
async function reportFailing(services: Services, { partner, source }: Place, { failing }: SourceState): Promise<void> {
  if (!failing || failing.visits < FAILURES_UNTIL_REPORTED) return;
  services.log.metric('FailingSources', 1);
  const dropId = spellId({ partner, source }, failing.since);
  if (await services.drops.get(dropId)) return;
  const facts = { dropId, partner: partner.id, name: `source-${source.name}`, arrivedAt: services.now().toISOString() };
  const notice = error(
    'source-failing',
    `Fetching from ${source.name} has failed since ${failing.since}. ${failing.reason}`,
  );
  await reportAbsence(services, facts, 'overdue', undefined, notice);
}

/** Nothing if the source is not due, or another function is at work on it. */
async function pullSource(services: Services, place: Place, remainingMs: () => number): Promise<Outcome | undefined> {
  const { table, log } = services;
  const [start, holder, key] = [services.now(), randomUUID(), sourceKey(place)];
  const settings = digest(JSON.stringify(Object.entries(place.source).sort()));
  let state = await table.change<SourceState>(key, (known = {}) => {
    const isDue = known.settings !== settings || (known.nextAt ?? '') <= start.toISOString();
    if (!isDue || (known.lease?.until ?? '') > start.toISOString() || remainingMs() <= RESERVE_MS) return undefined;
    const until = new Date(start.getTime() + remainingMs()).toISOString();
    return { ...known, settings, nextAt: undefined, lease: { holder, until } };
  });
  let outcome: Outcome | undefined;
  if (state?.lease?.holder === holder) {
    const found = await connectAndVisit(services, place, remainingMs);
    if (state.failing && !found.fault)
      await resolveItem(services, spellId(place, state.failing.since), 'Fetching works again');
    const fields = { partner: place.partner.id, source: place.source.name, fetched: found.fetched };
    state = await table.change<SourceState>(key, (known) =>
      known?.lease?.holder === holder ? afterVisit(place, known, [start, services.now()], found) : undefined,
    );
    // A log must not name a file. The ledger has the whole reason.
    if (found.fault) log.warn('Pull failed', { ...fields, reason: found.isOfFile ? 'a file failed' : found.fault });
    else if (found.fetched > 0) log.info('Pulled', fields);
    outcome = found;
  }
  await reportFailing(services, place, state ?? {});
  return outcome;
}

export async function sourcesOf({ partners, table }: Services): Promise<(Place & { state: SourceState })[]> {
  const places = (await partners.list()).flatMap((partner) =>
    (partner.sources ?? []).map((source) => ({ partner, source })),
  );
  return Promise.all(
    places.map(async (place) => ({ ...place, state: (await table.get<SourceState>(sourceKey(place))) ?? {} })),
  );
}

/** The source that has waited longest comes first, so that a few slow ones cannot keep the others from their turn. */
export async function pull(services: Services, remainingMs: () => number): Promise<Pulled> {
  const places = (await sourcesOf(services)).sort((a, b) => (a.state.nextAt ?? '').localeCompare(b.state.nextAt ?? ''));
  const pulled: Pulled = { visited: 0, fetched: 0, failed: 0 };
  await inParallel(places, SOURCES_AT_ONCE, async (place) => {
    const outcome = await pullSource(services, place, remainingMs);
    if (!outcome) return;
    pulled.visited++;
    pulled.fetched += outcome.fetched;
    if (outcome.fault) pulled.failed++;
  });
  return pulled;
}
