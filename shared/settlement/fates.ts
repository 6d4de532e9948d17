// What became of each payment that a file reported. Nothing here reads or writes.
import type { Money } from '../../events/records/values.ts';
import { describeTotals, isZero, sameMoney, sumDecimals } from '../formats/kit/money.ts';
import { minus, moneyKey } from '../tickets/amounts.ts';
import { groupBy } from '../tickets/group-by.ts';
import type { BalanceEntry, Fate } from './balance.ts';
import type { Entry, Made, TakenLine } from './dues.ts';
import type { Review } from './review.ts';
import type { Note, OpenItems } from './state.ts';

interface Outcome {
  line: TakenLine;
  paid: Made[];
  /** Of what its payments leave. */
  fate: Exclude<Fate, 'settled'>;
  why?: string;
}

function dismissalOf({ decisions }: Entry, line: TakenLine): string {
  const decision = decisions.findLast((one) => one.action === 'dismiss' && one.for.method === line.method);
  return `Dismissed${decision ? ` by ${decision.by}` : ''}${decision?.note ? `: ${decision.note}` : ''}`;
}

/** The fate of a payment as a whole, however many copies of it there are. */
function fateOf(entry: Entry, line: TakenLine, { findings }: Review): Pick<Outcome, 'fate' | 'why'> {
  const { transaction, dues, surplus } = entry;
  const due = dues.find((one) => one.line.key === line.key);
  const isOpen = findings.some((one) => one.entry === entry && one.line.key === line.key);
  if (due?.state === 'waiting' || (due?.state === 'changed' && isOpen)) return { fate: 'waiting' };
  if (due?.state === 'settled') return { fate: 'repeats' };
  if (due?.state === 'elsewhere')
    return { fate: 'dismissed', why: 'It was sent before the gateway changed between trial and live' };
  if (due) return { fate: 'dismissed', why: dismissalOf(entry, line) };
  if (isOpen && surplus.some((one) => one.for.key === line.key && one.status === 'unanswered'))
    return { fate: 'waiting' };
  if (transaction.status === 'voided')
    return { fate: 'dismissed', why: `File ${transaction.voids[0]?.fileId} voids or cancels it` };
  const isCopy = dues.some(
    (one) =>
      one.line.method === line.method &&
      one.line.report.format !== line.report.format &&
      sameMoney(one.line.amount, line.amount),
  );
  if (isCopy) return { fate: 'repeats' };
  const { replacedBy } = line.report;
  return {
    fate: 'dismissed',
    why: replacedBy ? `File ${replacedBy} corrects it` : 'Another file reports the document otherwise',
  };
}

/** Of the copies of a payment one bears its fate, and the others are repeats. */
function outcomesOf(entry: Entry, outcome: Review, live: boolean): Outcome[] {
  const taken = entry.transaction.lines.filter(({ method, report }) => report.takes.includes(method));
  return [...groupBy(taken, ({ key }) => key).values()].flatMap((copies) => {
    const accepted = entry.payments.filter(
      (one) => one.status === 'accepted' && copies.includes(one.for) && moneyKey(one.owed) === moneyKey(one.for.amount),
    );
    const bearer = copies.find(({ report }) => report.live === live) ?? (copies[0] as TakenLine);
    const fate = fateOf(entry, bearer, outcome);
    // A payment that was undone and is owed again is borne by the copy that brought it back.
    const undone = accepted.filter((one) => one.isWrittenOff);
    const heir = undone.length > 0 && fate.fate !== 'dismissed' ? copies.at(-1) : undefined;
    return copies.map((line): Outcome => {
      if (line === heir) return { line, paid: accepted.filter((one) => !one.isWrittenOff), ...fate };
      if (line === bearer) return { line, paid: heir ? undone : accepted, ...fate };
      return { line, paid: [], fate: 'repeats' };
    });
  });
}

function changedRemittances({ dues, folder }: Entry, batch: string): Note[] {
  return dues.flatMap(({ line: { report }, payments }): Note[] => {
    const sent = payments.find(({ status, type }) => status === 'accepted' && type === 'cash')?.remittance;
    const { remittance } = report;
    if (!sent || !remittance || report.batch !== batch || sameMoney(sent, remittance)) return [];
    const reason = `The call gave a remittance of ${describeTotals([sent])}, and file ${report.fileId} gives ${describeTotals([remittance])}`;
    return [{ number: folder.number, code: 'changed-remittance', reason, amount: remittance }];
  });
}

/** A number's part in a batch's balance, and the lines that wait from now on. `waited` is what this gave the last time. */
export function balanceOf(
  entries: readonly Entry[],
  outcome: Review,
  waited: OpenItems['lines'],
  { batch, live }: { batch: string; live: boolean },
): { entry: Required<Omit<BalanceEntry, 'reported'>>; lines: OpenItems['lines'] } {
  const entry = {
    broughtForward: [] as Money[],
    fates: [] as { fate: Fate; amount: Money }[],
    notes: [] as Note[],
    isNews: false,
  };
  const lines: OpenItems['lines'] = {};
  for (const { line, paid, fate, why } of entries.flatMap((one) => outcomesOf(one, outcome, live))) {
    const money = (amount: string): Money => ({ ...line.amount, amount });
    const sum = (payments: Made[]): string => sumDecimals(payments.map(({ amount }) => amount.amount));
    const [before, now] = [
      sum(paid.filter((one) => one.batch !== batch)),
      sum(paid.filter((one) => one.batch === batch)),
    ];
    const open = minus(line.amount.amount, before);
    const rest = minus(open, now);
    const isNew = line.report.batch === batch;
    const isWaiting = fate === 'waiting' && !isZero(rest);
    const hasWaited = waited[line.id] === '' || waited[line.id] === batch;
    if (isWaiting || hasWaited) lines[line.id] = isWaiting ? '' : batch;
    if (!isNew && !isWaiting && !hasWaited && isZero(now)) continue;

    if (!isNew) entry.broughtForward.push(money(open));
    const parts: [Fate, string][] = [
      ['repeats', isNew ? before : '0'],
      ['settled', now],
      [fate, rest],
    ];
    for (const [name, amount] of parts) if (!isZero(amount)) entry.fates.push({ fate: name, amount: money(amount) });
    if (why && !isZero(rest))
      entry.notes.push({ number: line.report.number, code: 'dismissed', reason: why, amount: money(rest) });
    entry.isNews ||= !isWaiting;
  }
  entry.notes.push(...entries.flatMap((one) => changedRemittances(one, batch)));
  return { entry, lines };
}
