import {
  findLayout,
  type LayoutEntry,
  listLayouts,
  readLayout,
  removeLayout,
  saveLayout,
} from '../../shared/store/layouts.ts';
import type { Services } from '../../shared/store/services.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { readLayoutFiles } from '../inputs.ts';
import { EXIT, print, printJson, printLine, Refused, table, UsageError } from '../terminal.ts';

const usersOf = async ({ partners }: Services, id: string): Promise<string[]> =>
  (await partners.list()).flatMap((partner) => (partner.layouts?.includes(id) ? partner.id : []));

async function requireLayout(services: Services, id: string): Promise<LayoutEntry> {
  const entry = await findLayout(services, id);
  if (!entry) throw new UsageError(`There is no layout ${id}. hotdrop layout list shows them`);
  return entry;
}

export async function addLayouts(paths: string[], flags: TargetFlags): Promise<number> {
  const layouts = await readLayoutFiles(paths);
  const services = await connect(flags);
  for (const stored of layouts) {
    const entry = await saveLayout(services, stored);
    const users = await usersOf(services, entry.id);
    const advice =
      users.length > 0
        ? `It applies to the next files of ${users.join(', ')}.`
        : `Give it to a partner with: hotdrop partner edit PARTNER --layout ${entry.id}`;
    await (flags.json
      ? printJson({ ...entry, partners: users })
      : printLine(`Saved the layout ${entry.id}. ${advice}`));
  }
  return EXIT.accepted;
}

export async function listLayoutsCommand(flags: TargetFlags): Promise<number> {
  const services = await connect(flags);
  const entries = await Promise.all(
    (await listLayouts(services)).map(async (entry) => ({ ...entry, partners: await usersOf(services, entry.id) })),
  );
  const rows = entries.map(({ id, savedAt, partners }) => [
    id,
    savedAt.slice(0, 19).replace('T', ' '),
    partners.join(', '),
  ]);
  if (flags.json) for (const entry of entries) await printJson(entry);
  else await printLine(rows.length > 0 ? table([['ID', 'SAVED (UTC)', 'PARTNERS'], ...rows]) : 'No layouts.');
  return EXIT.accepted;
}

export async function showLayout(id: string, flags: TargetFlags): Promise<number> {
  const services = await connect(flags);
  const { source } = await readLayout(services, (await requireLayout(services, id)).key);
  await (flags.json ? printJson({ id, source }) : print(source));
  return EXIT.accepted;
}

export async function removeLayoutCommand(id: string, flags: TargetFlags): Promise<number> {
  const services = await connect(flags);
  await requireLayout(services, id);
  const users = await usersOf(services, id);
  if (users.length > 0)
    throw new Refused(`The layout ${id} is in the settings of ${users.join(', ')}. Take it out of those first`);
  await removeLayout(services, id);
  await (flags.json ? printJson({ id, removed: true }) : printLine(`Removed the layout ${id}.`));
  return EXIT.accepted;
}
