import { existsSync } from 'node:fs';
import type { Selection } from '../../shared/finance/archive.ts';
import {
  acceptedFindings,
  acceptFinding,
  addFromArchive,
  FINDING_ID,
  reopenFinding,
} from '../../shared/finance/reconcile.ts';
import { addFiles } from '../../shared/library/reconcile.ts';
import { RefusedError } from '../../shared/library/refused.ts';
import type { Services } from '../../shared/store/services.ts';
import { writeTables } from '../../shared/tables/files.ts';
import { tablesOf } from '../../shared/tables/reconciliation.ts';
import type { SideName } from '../../shared/tickets/reconcile/entries.ts';
import {
  createReconciler,
  NotComparable,
  type Reconciler,
  type Reconciliation,
} from '../../shared/tickets/reconcile/index.ts';
import type { TargetFlags } from '../connect.ts';
import { describeReconciliation } from '../reconciliation-summary.ts';
import { standardInput } from '../standard-input.ts';
import { summarize } from '../summary.ts';
import { EXIT, plural, print, printLine, Refused, tell, UsageError } from '../terminal.ts';
import { type ReadFlags, toOptions } from './parse.ts';

interface ReconcileFlags extends ReadFlags, TargetFlags {
  left?: string[];
  right?: string[];
  leftArchive?: Selection;
  rightArchive?: Selection;
  includeTest?: boolean;
  tolerance?: Record<string, string>;
  toleranceDays?: number;
  out?: string;
  notDue?: boolean;
  accept?: string[];
  reopen?: string[];
  note?: string;
  by?: string;
}

const SIDES = ['left', 'right'] as const;
const MOST_SHOWN = 50;

/** Files are compared without the AWS SDK, so it is loaded only for a stack. */
const reach = () => import('../connect.ts');

async function decide(flags: ReconcileFlags): Promise<number> {
  const { accept = [], reopen = [], note = '' } = flags;
  const wrong = [...accept, ...reopen].find((id) => !FINDING_ID.test(id));
  if (wrong) throw new UsageError(`Expected the id of a finding, which has 16 hex digits, found ${wrong}`);
  if (accept.length > 0 && note.trim() === '') throw new UsageError('Say with --note why the finding is accepted');
  const { connect, operatorName } = await reach();
  const services = await connect(flags);
  for (const id of accept) await acceptFinding(services, id, flags.by ?? operatorName(), note);
  for (const id of reopen) await reopenFinding(services, id);
  await printLine(`Accepted ${plural(accept.length, 'finding')}, and reopened ${reopen.length}.`);
  return EXIT.accepted;
}

async function addSide(
  reconciler: Reconciler,
  side: SideName,
  flags: ReconcileFlags,
  services: Services | undefined,
): Promise<void> {
  const selection = flags[`${side}Archive`];
  if (!selection || !services) {
    const inputs = (flags[side] ?? []).map((path) => (path === '-' ? standardInput() : path));
    return addFiles(reconciler, side, inputs, await toOptions(flags));
  }
  const { unread, tests } = await addFromArchive(services, reconciler, side, selection, flags.includeTest);
  for (const { name, dropId, status } of unread)
    tell(`Warning: ${name} (${dropId}) is ${status}, so the ${side} side lacks some or all of it.`);
  if (tests > 0)
    tell(`Left ${plural(tests, 'test transaction')} out of the ${side} side. --include-test takes them too.`);
}

async function compare(flags: ReconcileFlags): Promise<Reconciliation> {
  const services =
    flags.leftArchive || flags.rightArchive || flags.stack ? await (await reach()).connect(flags) : undefined;
  const reconciler = createReconciler();
  for (const side of SIDES) await addSide(reconciler, side, flags, services);
  const result = reconciler.finish({
    tolerance: { amounts: flags.tolerance, days: flags.toleranceDays },
    accepted: services && (await acceptedFindings(services)),
    mostFindings: MOST_SHOWN,
  });
  const empty = SIDES.find((side) => flags[`${side}Archive`] && result[side].files === 0);
  if (empty) throw new NotComparable(`The archive has no published tickets for the ${empty} side`);
  return result;
}

async function printLines({ lines }: Reconciliation, withNotDue = false): Promise<void> {
  let text = '';
  for (const line of lines()) {
    if (withNotDue || line.outcome !== 'not-due') text += `${JSON.stringify(line)}\n`;
    if (text.length < 64 * 1024) continue;
    await print(text);
    text = '';
  }
  await print(text);
}

export async function reconcileCommand(flags: ReconcileFlags): Promise<number> {
  if (flags.accept || flags.reopen) return decide(flags);
  for (const side of SIDES) {
    if (!flags[side] && !flags[`${side}Archive`])
      throw new UsageError(`Name the ${side} side with --${side} FILE... or --${side}-archive SELECTION`);
    const missing = flags[side]?.find((path) => path !== '-' && !existsSync(path));
    if (missing) throw new UsageError(`There is no file or folder ${missing}`);
  }
  const format = /\.(csv|xlsx)$/i.exec(flags.out ?? '')?.[1]?.toLowerCase() as 'csv' | 'xlsx' | undefined;
  if (flags.out && !format) throw new UsageError(`Expected --out to end in .csv or .xlsx, found ${flags.out}`);

  const result = await compare(flags).catch((fault) => {
    if (fault instanceof RefusedError)
      throw new Refused(
        `Nothing was compared, because not every file was accepted whole.\n${fault.reports.map((report) => summarize(report, 5)).join('\n')}`,
      );
    throw fault instanceof NotComparable ? new Refused(fault.message) : fault;
  });
  if (flags.out && format) await writeTables(flags.out, format, tablesOf(result));
  const notDue = result.counts['not-due'];
  if (!flags.json) await printLine(describeReconciliation(result));
  else await printLines(result, flags.notDue);
  if (flags.json && !flags.notDue && notDue > 0)
    tell(`Not yet due: ${plural(notDue, 'transaction')}. --not-due prints them too.`);
  return result.open > 0 ? EXIT.refused : EXIT.accepted;
}
