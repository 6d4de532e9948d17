// Writes down where a chain stands: its exceptions, and its part in the batch's balance.
import { isDeepStrictEqual } from 'node:util';
import { digest } from '../store/digest.ts';
import { isNegative } from '../tickets/amounts.ts';
import { missingFromCsi } from '../tickets/owed.ts';
import { enter } from './balance.ts';
import type { Chain } from './chains.ts';
import type { Entry } from './dues.ts';
import { exceptionKey, raise } from './exceptions.ts';
import { balanceOf } from './fates.ts';
import { type Folder, save } from './folders.ts';
import type { Finding, Review } from './review.ts';
import { type Exception, keys, type Note, type OpenItems, type Run, type Unbilled } from './state.ts';

function exceptionOf({ partner, now }: Run, finding: Finding): Exception {
  const { entry, line, code, reason, facts, dismisses, canAccept, amount } = finding;
  const { number, test } = entry.folder;
  const id =
    finding.id ?? digest(partner, String(test), number, entry.transaction.reports[0]?.id, line.means, code, facts);
  const about = { line: line.id, paymentKey: finding.paymentKey ?? id, fileId: line.report.fileId };
  return {
    id,
    partner,
    number,
    test,
    code,
    reason,
    facts,
    dismisses,
    canAccept,
    amount,
    ...about,
    since: now().toISOString(),
  };
}

function unbilledOf({ transaction, dues, folder }: Entry): Note[] {
  if (dues.some(({ line }) => line.method === 'card' && line.report.format === 'iata-hot')) return [];
  return missingFromCsi(transaction)
    .filter(({ amount, report }) => !isNegative(amount) && report.round)
    .map(({ amount, report }) => ({
      number: folder.number,
      code: 'not-in-csi',
      reason: `The HOT ${report.fileId} has this card sale of ${report.issueDate}, and no CSI does`,
      amount,
    }));
}

async function recordFolder(run: Run, folder: Folder, outcome: Review): Promise<void> {
  const { table, partner, batch, settings } = run;
  const name = `${folder.number}#${folder.test}`;
  const entries = outcome.entries.filter((entry) => entry.folder === folder);
  const findings = outcome.findings.filter(({ entry }) => entry.folder === folder);
  const exceptions = findings.map((finding) => exceptionOf(run, finding));
  const earlier: OpenItems = folder.open.get('') ?? { lines: {}, exceptions: [] };
  const { entry, lines } = balanceOf(entries, outcome, earlier.lines, { batch, live: settings.gateway.live });
  const unbilled = settings.cards === 'csi' ? entries.flatMap(unbilledOf) : [];
  const ids = exceptions.map(({ id }) => id);
  const open: OpenItems = { lines, exceptions: ids, ...(unbilled.length > 0 && { isUnbilled: true }) };

  // What is about to be written is noted first, so that a run that dies leaves nothing that the next cannot find.
  const ended = earlier.exceptions.filter((id) => !ids.includes(id));
  const isUnbilled = earlier.isUnbilled || open.isUnbilled;
  const both: OpenItems = { lines, exceptions: [...ids, ...ended], ...(isUnbilled && { isUnbilled }) };
  if (ids.some((id) => !earlier.exceptions.includes(id))) await enter(run, `raised#${name}`, { isNews: true });
  if (!isDeepStrictEqual(both, earlier)) await save(run, folder, 'open', '', both);

  if (entry.fates.length > 0 || entry.notes.length > 0) await enter(run, `number#${name}`, entry);
  for (const [i, exception] of exceptions.entries()) if (!findings[i]?.id) await raise(run, exception);
  for (const id of ended) {
    const { action, dismisses, code, by, note, amount } = folder.decision.get(id) ?? {};
    // A payment that is given up has its line in the balance.
    if (action === 'dismiss' && dismisses !== 'due') {
      const reason = `The exception ${code} was dismissed by ${by}${note ? `: ${note}` : ''}`;
      await enter(run, `decision#${id}`, {
        notes: [{ number: folder.number, code: 'decided', reason, amount }],
        isNews: true,
      });
    }
    await table.remove(exceptionKey(partner, id));
  }
  const listKey = { pk: keys.unbilled(partner), sk: name };
  if (unbilled.length > 0)
    await table.put(listKey, { id: name, since: run.cutOff, notes: unbilled } satisfies Unbilled);
  else if (earlier.isUnbilled) await table.remove(listKey);
  if (!isDeepStrictEqual(open, both)) await save(run, folder, 'open', '', open);
}

export async function record(run: Run, chain: Chain, outcome: Review): Promise<void> {
  for (const folder of chain) await recordFolder(run, folder, outcome);
}
