import { createInterface } from 'node:readline/promises';
import { erase } from '../../shared/erasure/erase.ts';
import { type Doomed, planErasure, type Target } from '../../shared/erasure/plan.ts';
import { NotAllowed } from '../../shared/pipeline/operations.ts';
import { hasPublished } from '../../shared/store/moves.ts';
import { connect, operatorName, type TargetFlags } from '../connect.ts';
import { EXIT, plural, printJson, printLine, Refused, table, tell, UsageError } from '../terminal.ts';
import { requireDrop } from './files.ts';

const KINDS: Record<Doomed['kind'], string> = {
  raw: 'raw and unwrapped copies',
  plan: 'plans and checkpoints',
  normalized: 'normalized parts',
  large: 'large events',
  report: 'reports of issues',
  receipt: 'receipts and acknowledgements',
};

function remarksOn({ drop, isWrapper, fileIds }: Target): string[] {
  const corrected = (drop.publication?.file.replaces ?? []).map(({ fileId }) => fileId);
  const others = new Set([...(drop.publication?.file.supersedes ?? []), ...corrected]);
  for (const id of fileIds) others.delete(id);
  return [
    isWrapper && 'This packed file holds a copy. The other files in it stay.',
    fileIds.length > 0 &&
      !drop.erasure?.areEntriesGone &&
      `The search entries and passenger details of ${plural(drop.transactions, 'transaction')} go too.`,
    drop.publication && !hasPublished(drop) && 'It has not finished publishing, and never can once it is erased.',
    others.size > 0 && `It corrects ${[...others].join(', ')}, which is not erased with it.`,
    drop.erasure && `${drop.erasure.by} began to erase it at ${drop.erasure.at}.`,
  ].filter((remark) => typeof remark === 'string');
}

function describe(target: Target): string {
  const { drop, objects } = target;
  const rows = Object.entries(KINDS).flatMap(([kind, words]) => {
    const found = objects.filter((object) => object.kind === kind);
    const bytes = found.reduce((sum, { size }) => sum + size, 0);
    return found.length > 0 ? [[`  ${words}`, plural(found.length, 'object'), plural(bytes, 'byte')]] : [];
  });
  const heading = `${drop.dropId} ${drop.name} (${drop.partner}, ${drop.status})`;
  return [heading, table(rows), ...remarksOn(target).map((remark) => `  ${remark}`)].filter(Boolean).join('\n');
}

async function isConfirmed(): Promise<boolean> {
  if (!process.stdin.isTTY) throw new UsageError('Nothing was erased. There is no terminal to ask on, so give --yes');
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Erase all of this? It cannot be undone. [y/N] ').catch(() => '');
  terminal.close();
  return /^y(?:es)?$/i.test(answer.trim());
}

const asRefusal = (fault: unknown): never => {
  throw fault instanceof NotAllowed ? new Refused(fault.message) : fault;
};

export async function eraseCommand(
  ids: string[],
  flags: TargetFlags & { by?: string; yes?: boolean },
): Promise<number> {
  const services = await connect(flags);
  const plan = async (): Promise<Target[]> =>
    planErasure(services, await Promise.all(ids.map((id) => requireDrop(services, id)))).catch(asRefusal);
  let targets = await plan();
  tell(`${targets.map(describe).join('\n\n')}\n`);
  if (!flags.yes) {
    if (!(await isConfirmed())) throw new Refused('Nothing was erased');
    // The question may have stood for long enough that a payment has come to need the file.
    const shown = new Set(targets.map(({ drop }) => drop.dropId));
    targets = await plan();
    if (targets.some(({ drop }) => !shown.has(drop.dropId)))
      throw new Refused('Nothing was erased, because another copy has arrived meanwhile. Run the command again');
  }
  const erased = await erase(services, targets, flags.by ?? operatorName()).catch(asRefusal);
  if (flags.json) {
    for (const { dropId, file, name, status, transactions, erasure } of erased)
      await printJson({ dropId, fileId: file?.id, name, status, transactions, erasure });
    return EXIT.accepted;
  }
  const objects = targets.reduce((sum, target) => sum + target.objects.length, 0);
  await printLine(`Erased ${plural(erased.length, 'drop')}, with ${plural(objects, 'object')}.`);
  await printLine('Events that are still on a queue, or that consumers have taken, are not erased.');
  return EXIT.accepted;
}
