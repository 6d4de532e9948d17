import { setTimeout as sleep } from 'node:timers/promises';
import { releaseWarnings } from '../../shared/operator/consequences.ts';
import { release, replay, retry } from '../../shared/pipeline/operations.ts';
import { isCutOff, loadReport } from '../../shared/pipeline/reports.ts';
import { undo } from '../../shared/pipeline/undo.ts';
import { verify } from '../../shared/pipeline/verify.ts';
import type { Drop } from '../../shared/store/drop.ts';
import { hasPublished } from '../../shared/store/moves.ts';
import type { Services } from '../../shared/store/services.ts';
import { connect, operatorName, type TargetFlags } from '../connect.ts';
import {
  EXIT,
  exitCodeOf,
  exitCodeOfFault,
  plural,
  printJson,
  printLine,
  showProgress,
  tell,
  UsageError,
} from '../terminal.ts';
import { type FilterFlags, meantPartner, printDrop, requireDrop, toFilter } from './files.ts';

interface ActionFlags extends TargetFlags {
  by?: string;
  note?: string;
  wait?: boolean;
  tolerate?: string[];
}

const LONGEST_WAIT_MS = 60_000;

/** An id that is refused does not stop the others. Gives the worst exit code. */
export async function forEachId(ids: readonly string[], work: (id: string) => Promise<number>): Promise<number> {
  let worst: number = EXIT.accepted;
  for (const id of new Set(ids)) {
    const code = await work(id).catch((fault) => {
      if (ids.length === 1 || exitCodeOfFault(fault) === EXIT.failure) throw fault;
      tell(`hotdrop: ${id}: ${fault.message}`);
      return exitCodeOfFault(fault);
    });
    worst = Math.max(worst, code);
  }
  return worst;
}

/** Starts the work on every drop, and then waits for all of it together. */
async function act(
  ids: readonly string[],
  flags: ActionFlags,
  action: (services: Services, drop: Drop, by: string) => Promise<Drop | Drop[]>,
): Promise<number> {
  const services = await connect(flags);
  const started: Drop[] = [];
  let worst = await forEachId(ids, async (id) => {
    started.push(...[await action(services, await requireDrop(services, id), flags.by ?? operatorName())].flat());
    return EXIT.accepted;
  });
  const end = Date.now() + LONGEST_WAIT_MS;
  for (let drop of started) {
    const stopProgress = showProgress(() => `${drop.name}: ${drop.status}`);
    for (; flags.wait && drop.isOpen && Date.now() < end; await sleep(100))
      drop = await requireDrop(services, drop.dropId);
    stopProgress();
    await printDrop(services, drop, flags.json);
    if (drop.isOpen) tell(`The work goes on. hotdrop show ${drop.dropId} tells how far it is.`);
    worst = Math.max(worst, exitCodeOf([drop.status]));
  }
  return worst;
}

export const retryCommand = (id: string, more: string[], flags: ActionFlags): Promise<number> =>
  act([id, ...more], flags, (services, drop, by) => retry(services, drop, by, flags.note));

export const releaseCommand = (id: string, flags: ActionFlags): Promise<number> =>
  act([id], flags, async (services, drop, by) => {
    const released = await release(services, drop, by, flags.tolerate, flags.note);
    for (const warning of releaseWarnings(drop, isCutOff(drop, await loadReport(services, drop))))
      tell(`Warning: ${warning}`);
    return released;
  });

export const undoCommand = (id: string, flags: ActionFlags): Promise<number> =>
  act([id], flags, (services, drop, by) => undo(services, drop, by, flags.note));

export async function* chosen(services: Services, ids: readonly string[], flags: FilterFlags): AsyncGenerator<Drop> {
  const filter = toFilter(flags);
  if (ids.length > 0 && (filter.partner || filter.from || filter.to))
    throw new UsageError('Give either ids or filters, not both');
  if (ids.length === 0)
    return yield* services.drops.listAll({ ...filter, partner: await meantPartner(services, filter.partner) });
  yield* await Promise.all(ids.map((id) => requireDrop(services, id)));
}

export async function replayCommand(ids: string[], flags: ActionFlags & FilterFlags): Promise<number> {
  if (ids.length === 0 && !(flags.partner && (flags.date || flags.from)))
    throw new UsageError('Name the files to replay, or give --partner with --date or with --from and --to');
  const services = await connect(flags);
  let [files, total] = [0, 0];
  for await (const drop of chosen(services, ids, flags)) {
    if (ids.length === 0 && !hasPublished(drop)) continue;
    const events = await replay(services, drop, flags.by ?? operatorName());
    [files, total] = [files + 1, total + events];
    await (flags.json
      ? printJson({ dropId: drop.dropId, fileId: drop.file?.id, events })
      : printLine(`${drop.dropId} ${drop.name}: ${plural(events, 'event')}`));
  }
  if (!flags.json) await printLine(`${plural(total, 'event')} of ${plural(files, 'file')} will be sent again.`);
  return EXIT.accepted;
}

export async function verifyCommand(ids: string[], flags: TargetFlags & FilterFlags): Promise<number> {
  const services = await connect(flags);
  let [files, faulty] = [0, 0];
  for await (const drop of chosen(services, ids, flags)) {
    const findings = await verify(services, drop);
    [files, faulty] = [files + 1, faulty + Math.sign(findings.length)];
    if (flags.json)
      await printJson({
        dropId: drop.dropId,
        fileId: drop.file?.id,
        status: drop.status,
        ok: findings.length === 0,
        findings,
      });
    else if (findings.length > 0) await printLine([`${drop.dropId} ${drop.name}`, ...findings].join('\n  '));
  }
  if (!flags.json)
    await printLine(`Verified ${plural(files, 'file')}: ${faulty === 0 ? 'all agree' : `${faulty} with findings`}.`);
  return faulty === 0 ? EXIT.accepted : EXIT.refused;
}
