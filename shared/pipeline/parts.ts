import { toAsciiJson } from '../aws/queues.ts';
import type { Part } from '../reading/plan.ts';
import { digest } from '../store/digest.ts';
import type { Drop } from '../store/drop.ts';
import { manifestKey, planKey } from '../store/keys.ts';
import { FORMAT_VERSION } from '../store/ledger.ts';
import * as moves from '../store/moves.ts';
import type { Manifest } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import { announce } from './announce.ts';
import { FRAGMENT } from './fragments.ts';
import { type PartWork, queueParts } from './messages.ts';
import { doneParts, progressOf, publicationOf } from './progress.ts';

/** One line for each part, so that a function can fetch just its own. */
export async function savePlan({ archive }: Services, drop: Drop, parts: readonly Part[]): Promise<string> {
  const lines = parts.map((part) => `${toAsciiJson(part)}\n`).join('');
  const key = planKey(drop, digest(lines).slice(0, 12));
  await archive.put(key, lines, 'application/x-ndjson');
  return key;
}

/** Once every part is done: the manifest, the final status, and word of it. */
export async function finishRun(services: Services, drop: Drop): Promise<void> {
  const publication = publicationOf(drop);
  const { file, settings, readerRevision, outcome, run } = publication;
  const parts = await doneParts(services, drop);
  const { dropId, partner, arrivedAt: time, transactions, rejected, totals, raw, unwrapped } = drop;
  const events = parts.reduce((sum, part) => sum + part.events, 0);
  if (events !== transactions || !raw)
    throw new Error(`The parts of drop ${dropId} hold ${events} events, where ${transactions} were checked`);

  const manifest: Manifest = {
    formatVersion: FORMAT_VERSION,
    file,
    partner,
    dropId,
    time,
    status: outcome,
    transactions,
    rejected,
    totals,
    raw,
    unwrapped,
    settings,
    readerRevision,
    parts,
  };
  await services.archive.putJson(manifestKey(drop, file.id), manifest);
  const finished = await services.drops.change(dropId, (latest) => {
    if (!moves.isInRun(latest, run)) return undefined;
    const isLateFragment = latest.isFragment && !settings.tolerate.includes(FRAGMENT.code);
    return moves.finish(publication, services.now(), isLateFragment ? { ...FRAGMENT, severity: 'warning' } : undefined);
  });
  if (finished.status === outcome && finished.isOpen) await announce(services, finished);
}

/** Queues the parts that are not done, all at once: a chain of functions would be cut off after about 16. */
export async function startParts(services: Services, drop: Drop): Promise<void> {
  const { run, isQueued, parts, planKey: key } = publicationOf(drop);
  const progress = await progressOf(services, drop);
  if (progress.done.size >= parts) return finishRun(services, drop);
  if (isQueued) return;

  const plan = await services.archive.get(key);
  const work: PartWork[] = [];
  for (let part = 0, start = 0; part < parts; part++) {
    const end = plan.indexOf('\n', start) + 1;
    if (!progress.done.has(part)) work.push({ kind: 'split', dropId: drop.dropId, run, part, plan: { start, end } });
    start = end;
  }
  await queueParts(services, drop.partner, work);
  await services.drops.change(drop.dropId, (latest) =>
    moves.isInRun(latest, run) ? { publication: { ...publicationOf(latest), isQueued: true } } : undefined,
  );
}
