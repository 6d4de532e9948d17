import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { startSandbox } from '../../local/sandbox-gateway.ts';
import { describeTotals } from '../../shared/formats/kit/money.ts';
import { takeBacklog } from '../../shared/settlement/backlog.ts';
import { dryRun } from '../../shared/settlement/dry-run.ts';
import { decide, findException, listDecisions, listExceptions } from '../../shared/settlement/exceptions.ts';
import { listBatches, summaryOf } from '../../shared/settlement/queries.ts';
import { cutOffStateOf, queueCutOff } from '../../shared/settlement/schedule.ts';
import type { Partner } from '../../shared/store/partners.ts';
import type { Services } from '../../shared/store/services.ts';
import { connect, operatorName, type TargetFlags } from '../connect.ts';
import { describeBalance, describeCalls, describeDecision, describeException } from '../settlement-summary.ts';
import { EXIT, plural, printJson, printLine, Refused, showProgress, table, tell, UsageError } from '../terminal.ts';

interface SettleFlags extends TargetFlags {
  partner?: string;
  dryRun?: boolean;
  since?: string;
}

const LONGEST_WAIT_MS = 16 * 60_000;

async function chosenPartners(services: Services, id: string | undefined): Promise<Partner[]> {
  const partners = (await services.partners.list()).filter(
    (partner) => (id ? partner.id === id : true) && partner.settlement,
  );
  if (partners.length === 0)
    throw new UsageError(id ? `There is no partner ${id} with settlement on` : 'No partner has settlement on');
  return partners;
}

async function preview(services: Services, { id, settlement }: Partner, { json, since }: SettleFlags): Promise<number> {
  if (!settlement) return EXIT.accepted;
  const { calls, exceptions } = await dryRun(services, id, settlement, since);
  if (json) await printJson({ partner: id, dryRun: true, calls, exceptions });
  else
    await printLine(
      [
        `${id} would make these calls:`,
        describeCalls(calls),
        ...exceptions.map((exception) => `  ${describeException(exception)}`),
      ].join('\n'),
    );
  return EXIT.accepted;
}

/** The settle function does the work, so that the operator needs neither card numbers nor the gateway's key. */
async function settleNow(services: Services, partner: string, { json, since }: SettleFlags): Promise<number> {
  if (since) tell(`${partner}: ${plural(await takeBacklog(services, partner, since), 'file')} since ${since}`);
  const at = services.now().toISOString();
  await queueCutOff(services, partner, at);
  const stopProgress = showProgress(() => `Settling ${partner}`);
  let isFinished = false;
  for (const end = Date.now() + LONGEST_WAIT_MS; !isFinished && Date.now() < end; await sleep(200)) {
    const { reported = '', finished = '' } = (await cutOffStateOf(services, partner)) ?? {};
    isFinished = finished >= at;
    if (reported >= at) break;
  }
  stopProgress();

  const [latest] = (await listBatches(services, partner, 1)).items;
  const summary = latest && latest.updatedAt >= at ? await summaryOf(services, latest) : undefined;
  const { calls = 0, declined = 0, sales = [], funding = [], balance = [] } = summary ?? {};
  let exceptions = 0;
  for await (const _ of listExceptions(services, partner)) exceptions++;
  if (json) await printJson({ partner, finished: isFinished, calls, declined, exceptions, sales, funding, balance });
  else {
    await printLine(`${partner}: ${plural(calls, 'call')}, ${declined} declined, ${plural(exceptions, 'exception')}`);
    const rows = [
      ...sales.map(({ agent, method, amount }) => [`  ${method} of agent ${agent}`, describeTotals([amount])]),
      ...funding.map(({ date, amount }) => [`  funding on ${date}`, describeTotals([amount])]),
    ];
    if (rows.length > 0) await printLine(table(rows));
    for (const row of balance) await printLine(`  ${describeBalance(row)}`);
  }
  if (!isFinished)
    tell(`The cut-off of ${partner} has not finished. It goes on by itself; the log of the settle function says why.`);
  return !isFinished ? EXIT.failure : declined > 0 ? EXIT.refused : EXIT.accepted;
}

export async function settleCommand(flags: SettleFlags): Promise<number> {
  if (flags.since !== undefined && !z.iso.date().safeParse(flags.since).success)
    throw new UsageError(`--since takes a day such as 2026-01-31, and not ${flags.since}`);
  // These files may have been paid for in another way, so they are never taken for every partner at once.
  if (flags.since && !flags.partner) throw new UsageError('--since needs --partner');
  const services = await connect(flags);
  let exitCode: number = EXIT.accepted;
  for (const partner of await chosenPartners(services, flags.partner)) {
    exitCode = Math.max(
      exitCode,
      await (flags.dryRun ? preview(services, partner, flags) : settleNow(services, partner.id, flags)),
    );
  }
  return exitCode;
}

export async function exceptionsCommand(
  flags: SettleFlags & { accept?: string; dismiss?: string; by?: string; note?: string; decided?: boolean },
): Promise<number> {
  const services = await connect(flags);
  const partners = await chosenPartners(services, flags.partner);
  const id = flags.accept ?? flags.dismiss;
  if (flags.note !== undefined && !id) throw new UsageError('--note goes with --accept or --dismiss');
  if (id) {
    const exception = (await Promise.all(partners.map((partner) => findException(services, partner.id, id)))).find(
      Boolean,
    );
    if (!exception) throw new UsageError(`There is no exception ${id}`);
    const refusal = await decide(
      services,
      exception,
      flags.accept ? 'accept' : 'dismiss',
      flags.by ?? operatorName(),
      flags.note,
    );
    if (refusal) throw new Refused(refusal);
    await (flags.json
      ? printJson(exception)
      : printLine(`${flags.accept ? 'Accepted' : 'Dismissed'}: ${describeException(exception)}`));
    return EXIT.accepted;
  }
  for (const partner of flags.decided ? partners : [])
    for await (const decision of listDecisions(services, partner.id))
      await (flags.json ? printJson(decision) : printLine(`${partner.id} ${describeDecision(decision)}`));
  for (const partner of flags.decided ? [] : partners) {
    for await (const exception of listExceptions(services, partner.id)) {
      await (flags.json
        ? printJson(exception)
        : printLine(`${exception.id} ${partner.id} ${describeException(exception)}`));
    }
  }
  return EXIT.accepted;
}

export async function sandboxCommand({ port, key }: { port: number; key: string }): Promise<number> {
  const sandbox = await startSandbox(port, key, (call) => void printJson(call));
  tell(`The sandbox gateway is at ${sandbox.url}. It forgets its calls when it stops.`);
  const alive = setInterval(() => {}, 60_000);
  await new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, resolve);
  });
  clearInterval(alive);
  await sandbox.stop();
  return EXIT.accepted;
}
