import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { select } from '../../shared/finance/archive.ts';
import { exportTables, type TableFormat } from '../../shared/tables/files.ts';
import { type Marked, TABLE_NAMES } from '../../shared/tables/records.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { EXIT, plural, printJson, printLine, table, tell } from '../terminal.ts';
import { type FilterFlags, toFilter } from './files.ts';

interface ExportFlags extends TargetFlags, FilterFlags {
  format: TableFormat;
  out: string;
  fileFormat?: string;
  includeReplaced?: boolean;
  includeTest?: boolean;
}

export async function exportCommand(flags: ExportFlags): Promise<number> {
  const { format, out, includeReplaced, includeTest } = flags;
  const { events, unread } = await select(await connect(flags), { ...toFilter(flags), format: flags.fileFormat });
  // The tables hold personal data.
  await mkdir(out, { recursive: true, mode: 0o700 });
  const leftOut = { replaced: 0, test: 0 };
  async function* wanted(): AsyncGenerator<Marked> {
    for await (const marked of events()) {
      if (marked.replacedBy && !includeReplaced) leftOut.replaced++;
      else if (marked.event.data.file.test && !includeTest) leftOut.test++;
      else yield marked;
    }
  }
  const written = await exportTables(wanted(), out, format);

  if (flags.json) for (const file of written) await printJson(file);
  else await printLine(table(written.map(({ path, rows }) => [path, plural(rows, 'row')])) || 'No transactions.');
  for (const [kind, count] of Object.entries(leftOut))
    if (count > 0) tell(`Left out ${plural(count, `${kind} transaction`)}. --include-${kind} takes them too.`);
  if (unread.length > 0)
    tell(
      `The export lacks some or all of ${plural(unread.length, 'file')}: refused, erased or still at work. hotdrop files lists them.`,
    );
  const stale = (await readdir(out)).filter(
    (name) =>
      TABLE_NAMES.some((each) => name === `${each}.${format}`) && !written.some(({ path }) => path === join(out, name)),
  );
  if (stale.length > 0) tell(`${out} also holds ${stale.join(', ')}, which this export did not write.`);
  return EXIT.accepted;
}
