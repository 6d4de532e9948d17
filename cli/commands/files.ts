import { ISSUE_CODES } from '../../events/issue-codes.ts';
import { catchUp } from '../../shared/operator/catch-up.ts';
import { viewOf } from '../../shared/pipeline/drop-view.ts';
import { findDrop } from '../../shared/pipeline/operations.ts';
import { loadReport } from '../../shared/pipeline/reports.ts';
import type { Drop, DropRef } from '../../shared/store/drop.ts';
import type { DropFilter } from '../../shared/store/drops.ts';
import type { Partner } from '../../shared/store/partners.ts';
import { replacementsOf } from '../../shared/store/replacements.ts';
import type { Services } from '../../shared/store/services.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { summarize } from '../summary.ts';
import { EXIT, printJson, printLine, table, tell, UsageError } from '../terminal.ts';

export type FilterFlags = Pick<DropFilter, 'partner' | 'status' | 'from' | 'to' | 'name'> & { date?: string };

export const toFilter = ({ partner, status, name, date, from = date, to = date }: FilterFlags): DropFilter => {
  if (from && to && from > to) throw new UsageError(`--from ${from} is after --to ${to}`);
  return { partner, status, name, from, to };
};

/** The partner that was probably meant, in words. */
export function partnerHint(partners: readonly Partner[], text: string): string {
  const plain = (words = ''): string => words.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const letters = (words: string): string => [...plain(words)].sort().join('');
  const isNear = ({ id, name }: Partner): boolean =>
    [id, name].some((words) => plain(words).includes(plain(text))) ||
    plain(text).startsWith(plain(id).slice(0, 3)) ||
    letters(id) === letters(text);
  const near = partners
    .filter(isNear)
    .slice(0, 5)
    .map(({ id }) => id);
  return `There is no partner ${text}. ${near.length > 0 ? `Did you mean ${near.join(' or ')}?` : 'hotdrop partner list shows them.'}`;
}

/** An id in another case, or a partner's name, stands for that partner. Any other may be a removed one with files. */
export async function meantPartner(
  { partners, drops }: Services,
  text: string | undefined,
): Promise<string | undefined> {
  if (!text || (await partners.get(text)) || (await drops.list({ partner: text, limit: 1 })).items.length > 0)
    return text;
  const all = await partners.list();
  const [meant, other] = all.filter(({ id, name }) => [id, name?.toLowerCase()].includes(text.toLowerCase()));
  if (meant && !other) return meant.id;
  tell(partnerHint(all, text));
  return text;
}

export async function requireDrop(services: Services, id: string): Promise<Drop> {
  const drop = await findDrop(services, id);
  if (!drop) throw new UsageError(`There is no drop or published file ${id}. hotdrop files lists them`);
  return drop;
}

export const clock = (time: string): string => time.slice(0, 19).replace('T', ' ');

export async function printFiles(services: Services, drops: readonly Drop[], json: boolean | undefined): Promise<void> {
  const views = drops.map((drop) => viewOf(services, drop));
  if (json) for (const view of views) await printJson(view);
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
}

export async function filesCommand(flags: TargetFlags & FilterFlags & { limit: number }): Promise<number> {
  const filter = toFilter(flags);
  const services = await connect(flags);
  const drops: Drop[] = [];
  for await (const drop of services.drops.listAll({ ...filter, partner: await meantPartner(services, flags.partner) }))
    if (drops.push(drop) > flags.limit) break;
  await printFiles(services, drops.slice(0, flags.limit), flags.json);
  if (drops.length > flags.limit) tell(`These are the newest ${flags.limit}. Raise --limit to see more.`);
  return EXIT.accepted;
}

const named = (other: DropRef | undefined): string | undefined =>
  other && `${other.name} of ${clock(other.arrivedAt)} (${other.dropId})`;

export async function printDrop(services: Services, drop: Drop, json: boolean | undefined): Promise<void> {
  const [report, replacedBy] = await Promise.all([
    loadReport(services, drop),
    replacementsOf(services.table, drop.publication?.file.id),
  ]);
  const view = { ...viewOf(services, drop, report), replacedBy, rejections: report.rejections };
  if (json) return printJson(view);
  const { bucket, ...keys } = view.archive;
  const facts = {
    drop: view.dropId,
    file: view.file.id,
    partner: view.partner,
    'duplicate of': view.duplicateOf,
    supersedes: view.file.supersedes?.join(', '),
    'same numbers as': view.rivals?.map(named).join(', '),
    'replaced by': replacedBy.map((one) => `${named(one)}${one.ranges ? ', in part' : ''}`).join('; '),
    restores: named(view.restores),
    undoes: named(view.undoes),
    'closed by': named(view.closure?.resolvedBy),
    rejected: report.rejections
      ?.slice(0, 50)
      .map(({ subject, index }) => subject ?? `transaction ${index + 1}`)
      .join(', '),
    'what to do': view.needsPerson && view.issues[0] ? ISSUE_CODES[view.issues[0].code].operatorRemedy : undefined,
    'member of': view.parentDropId,
    ...Object.fromEntries(Object.entries(keys).map(([name, key]) => [name, key && `s3://${bucket}/${key}`])),
  };
  const steps = view.timeline.map(({ at, status, action, by, tolerate, note }) => [
    `  ${clock(at)}`,
    action
      ? [action, by && `by ${by}`, tolerate?.length && `tolerating ${tolerate.join(', ')}`].filter(Boolean).join(' ')
      : status,
    note ?? '',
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
  await catchUp(services);
  await printDrop(services, await requireDrop(services, id), flags.json);
  return EXIT.accepted;
}
