import { viewOf } from '../../shared/pipeline/drop-view.ts';
import { findDrop } from '../../shared/pipeline/operations.ts';
import { loadReport } from '../../shared/pipeline/reports.ts';
import type { Drop } from '../../shared/store/drop.ts';
import type { DropFilter } from '../../shared/store/drops.ts';
import type { Services } from '../../shared/store/services.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { summarize } from '../summary.ts';
import { EXIT, printJson, printLine, table, tell, UsageError } from '../terminal.ts';

export type FilterFlags = Pick<DropFilter, 'partner' | 'status' | 'from' | 'to'> & { date?: string };

export const toFilter = ({ partner, status, date, from = date, to = date }: FilterFlags): DropFilter => {
  if (from && to && from > to) throw new UsageError(`--from ${from} is after --to ${to}`);
  return { partner, status, from, to };
};

export async function requireDrop(services: Services, id: string): Promise<Drop> {
  const drop = await findDrop(services, id);
  if (!drop) throw new UsageError(`There is no drop or published file ${id}. hotdrop files lists them`);
  return drop;
}

const clock = (time: string): string => time.slice(0, 19).replace('T', ' ');

export async function filesCommand(flags: TargetFlags & FilterFlags & { limit: number }): Promise<number> {
  const services = await connect(flags);
  const { items } = await services.drops.list({ ...toFilter(flags), limit: flags.limit + 1 });
  const views = items.slice(0, flags.limit).map((drop) => viewOf(services, drop));
  if (flags.json) for (const view of views) await printJson(view);
  else if (views.length === 0) await printLine('No files.');
  else {
    const rows = views.map(({ dropId, arrivedAt, partner, status, file, transactions, rejected, name }) => [
      dropId,
      clock(arrivedAt),
      partner,
      status,
      file.format ?? '',
      `${transactions}`,
      `${rejected}`,
      name,
    ]);
    await printLine(
      table([['DROP', 'ARRIVED (UTC)', 'PARTNER', 'STATUS', 'FORMAT', 'EVENTS', 'REJECTED', 'NAME'], ...rows]),
    );
  }
  if (items.length > flags.limit) tell(`These are the newest ${flags.limit}. Raise --limit to see more.`);
  return EXIT.accepted;
}

export async function printDrop(services: Services, drop: Drop, json: boolean | undefined): Promise<void> {
  const view = viewOf(services, drop, await loadReport(services, drop));
  if (json) return printJson(view);
  const { bucket, ...keys } = view.archive;
  const facts = {
    drop: view.dropId,
    file: view.file.id,
    partner: view.partner,
    'duplicate of': view.duplicateOf,
    supersedes: view.file.supersedes?.join(', '),
    'member of': view.parentDropId,
    ...Object.fromEntries(Object.entries(keys).map(([name, key]) => [name, key && `s3://${bucket}/${key}`])),
  };
  const steps = view.timeline.map(({ at, status, action, by, tolerate }) => [
    `  ${clock(at)}`,
    action
      ? [action, by && `by ${by}`, tolerate?.length && `tolerating ${tolerate.join(', ')}`].filter(Boolean).join(' ')
      : status,
  ]);
  await printLine(
    [
      summarize(view, 50),
      table(Object.entries(facts).flatMap(([name, value]) => (value ? [[`  ${name}`, value]] : []))),
      table(steps),
    ].join('\n\n'),
  );
}

export async function showCommand(id: string, flags: TargetFlags): Promise<number> {
  const services = await connect(flags);
  await printDrop(services, await requireDrop(services, id), flags.json);
  return EXIT.accepted;
}
