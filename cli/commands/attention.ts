import { describeTotals } from '../../shared/formats/kit/money.ts';
import { dismissItem, type WorkItem, workList } from '../../shared/operator/work-list.ts';
import { connect, operatorName, type TargetFlags } from '../connect.ts';
import { EXIT, plural, printJson, printLine, table, UsageError } from '../terminal.ts';
import { clock, meantPartner } from './files.ts';
import { forEachId } from './recover.ts';

const rowOf = (item: WorkItem): string[] => [
  item.id,
  clock(item.since),
  item.partner,
  ...(item.kind === 'drop'
    ? [item.status, item.name]
    : ['exception', `${item.number} ${describeTotals([item.amount])}`]),
  item.reason,
];

export async function attentionCommand(flags: TargetFlags & { partner?: string }): Promise<number> {
  const services = await connect(flags);
  const { items } = await workList(services, {
    partner: await meantPartner(services, flags.partner),
    limit: Number.POSITIVE_INFINITY,
  });
  if (flags.json) for (const item of items) await printJson(item);
  else if (items.length === 0) await printLine('Nothing needs attention.');
  else {
    await printLine(table([['ID', 'SINCE (UTC)', 'PARTNER', 'STATUS', 'WHAT', 'WHY'], ...items.map(rowOf)]));
    await printLine(
      `\n${plural(items.length, 'item')}. Look at a file with hotdrop show ID, and at exceptions with hotdrop exceptions.`,
    );
  }
  return EXIT.accepted;
}

export async function dismissCommand(
  ids: string[],
  flags: TargetFlags & { note: string; by?: string },
): Promise<number> {
  if (flags.note.trim() === '') throw new UsageError('Expected a note that says why');
  const services = await connect(flags);
  const by = flags.by ?? operatorName();
  return forEachId(ids, async (id) => {
    if (!(await dismissItem(services, id, by, flags.note)))
      throw new UsageError(`There is no drop or open exception ${id}. hotdrop attention lists them`);
    await (flags.json ? printJson({ id, dismissed: true, by }) : printLine(`Dismissed ${id}.`));
    return EXIT.accepted;
  });
}
