// Sets what a chain's reports say is owed against the calls that have been made. Nothing here reads or writes.
import type { SettlementSettings } from '../../events/partner.ts';
import type { Money } from '../../events/records/values.ts';
import { isZero, sameMoney, sumDecimals } from '../formats/kit/money.ts';
import { type Account, accountsOf } from '../tickets/accounts.ts';
import { minus } from '../tickets/amounts.ts';
import { groupBy } from '../tickets/group-by.ts';
import { type Owed, owedOn } from '../tickets/owed.ts';
import { isWhole } from '../tickets/reports.ts';
import type { Line, Transaction } from '../tickets/transaction.ts';
import type { Chain } from './chains.ts';
import { type Folder, reportsIn } from './folders.ts';
import type { Decision, Hold, Payment, TakenReport } from './state.ts';

export type TakenLine = Line<TakenReport>;

/** A payment, with the line that it was made for. */
export interface Made extends Payment {
  for: TakenLine;
  /** An operator has dismissed it: they have undone it, or found that it never took effect. */
  isWrittenOff: boolean;
}

/** What one means of payment owes for one transaction. */
export interface Due {
  entry: Entry;
  line: TakenLine;
  payments: Made[];
  /** What has not been paid of it, signed. */
  rest: Money;
  /** `changed` was paid with another amount, and `elsewhere` was sent before the gateway went live or back to trial. */
  state: 'settled' | 'waiting' | 'dismissed' | 'changed' | 'elsewhere';
  /** Its call that has no answer yet. */
  underWay?: Made;
  /** What a person must decide before it is sent. */
  holds: Hold[];
  /** It waits for something that is not its own exception. */
  isBlocked: boolean;
}

/** A transaction with all that settlement has done about it. */
export interface Entry extends Omit<Owed, 'lines'> {
  transaction: Transaction<TakenReport>;
  folder: Folder;
  ticket: Ticket;
  dues: Due[];
  /** Those made to the kind of gateway that is in use, live or trial. */
  payments: Made[];
  /** Those that have or may have moved money, and that nothing owes. */
  surplus: Made[];
  decisions: (Decision & { for: TakenLine })[];
}

export interface Ticket {
  account: Account<TakenReport>;
  entries: Entry[];
  /** The first release saw a sale of it, and kept no payment. */
  isKnownOnly: boolean;
}

export const mayHaveMoved = ({ status }: Payment): boolean => status === 'accepted' || status === 'unanswered';

/** Cards stay with the kind of file that they were first paid from, so that a change of the setting pays nothing twice. */
function cardSource(
  transaction: Transaction<TakenReport>,
  payments: Made[],
  { cards }: SettlementSettings,
): 'csi' | 'whole' {
  const offered = transaction.lines.filter(
    ({ method, report }) => method === 'card' && report.takes.includes('card') && !report.replacedBy,
  );
  const paid = payments.find((one) => one.for.method === 'card' && one.status !== 'declined')?.for.report.format;
  const line =
    offered.find(({ report }) => report.format === paid) ??
    offered.find(({ report }) => report.format === `iata-${cards}`) ??
    offered[0];
  return (line ? isWhole(line.report) : cards === 'hot') ? 'whole' : 'csi';
}

/** One copy of a report may lack the approval code that another has. */
const isSameMeans = (a: TakenLine, b: TakenLine): boolean =>
  a.means === b.means ||
  (a.method === b.method &&
    a.repeat === b.repeat &&
    a.card?.number === b.card?.number &&
    !(a.card?.approvalCode && b.card?.approvalCode));

/** From the closest fit to the loosest. A call without an answer is tried again only for the very same amount. */
const FITS: ((payment: Made, line: TakenLine) => boolean)[] = [
  (payment, line) => payment.for.means === line.means && sameMoney(payment.owed, line.amount),
  (payment, line) => isSameMeans(payment.for, line) && sameMoney(payment.owed, line.amount),
  (payment, line) => isSameMeans(payment.for, line) && (payment.status === 'accepted' || payment.status === 'declined'),
];

function dueOf(entry: Entry, line: TakenLine, payments: Made[], isElsewhere: boolean): Due {
  const accepted = payments.filter(({ status }) => status === 'accepted');
  const rest = {
    ...line.amount,
    amount: minus(line.amount.amount, sumDecimals(accepted.map(({ amount }) => amount.amount))),
  };
  const isDismissed = entry.decisions.some(
    (one) => one.action === 'dismiss' && one.dismisses === 'due' && isSameMeans(one.for, line),
  );
  const underWay = payments.find(({ status }) => status === 'planned' || status === 'unanswered');
  let state: Due['state'] = 'waiting';
  if (accepted.some(({ owed }) => !sameMoney(owed, line.amount))) state = 'changed';
  else if (isZero(rest.amount)) state = 'settled';
  else if (isDismissed) state = 'dismissed';
  else if (isElsewhere && payments.length === 0) state = 'elsewhere';
  return { entry, line, payments, rest, state, underWay, holds: [], isBlocked: false };
}

function entryOf(
  ticket: Ticket,
  transaction: Transaction<TakenReport>,
  folder: Folder,
  settings: SettlementSettings,
): Entry {
  const { live } = settings.gateway;
  const lines = new Map(transaction.lines.map((line) => [line.id, line]));
  const decisions = [...folder.decision.values()].flatMap((decision) => {
    const line = lines.get(decision.line ?? folder.adopted.get('')?.lines[decision.paymentKey] ?? '');
    return line ? [{ ...decision, for: line }] : [];
  });
  const made = [...folder.paid.values()].flatMap((payment): Made[] => {
    const line = lines.get(payment.line);
    const isWrittenOff = decisions.some(
      ({ action, dismisses, paymentKey }) => action === 'dismiss' && dismisses === 'call' && paymentKey === payment.key,
    );
    return line && payment.status !== 'dropped' ? [{ ...payment, for: line, isWrittenOff }] : [];
  });
  const payments = made.filter((payment) => payment.live === live);
  const { lines: owed, isDisputed, isContradicted } = owedOn(transaction, cardSource(transaction, payments, settings));
  const copiesOf = (line: TakenLine): TakenLine[] =>
    transaction.lines.filter(
      ({ key, method, report }) =>
        key === line.key && report.format === line.report.format && report.takes.includes(method),
    );
  // Where the HOT says that no card paid, it is believed over the CSI.
  const isDenied = isContradicted && !owedOn(transaction, 'whole').lines.some(({ method }) => method === 'card');
  const ours = owed.filter((line) => copiesOf(line).length > 0);

  const claims = new Map<Made, TakenLine>();
  for (const fits of FITS) {
    const unclaimed = ours.filter((line) => ![...claims].some(([payment, by]) => by === line && mayHaveMoved(payment)));
    for (const payment of payments) {
      if (claims.has(payment) || payment.isWrittenOff) continue;
      const line = unclaimed.find((one) => fits(payment, one));
      if (line) claims.set(payment, line);
    }
  }
  const isRefused = (payment: Made): boolean => isDenied && payment.for.method === 'card' && mayHaveMoved(payment);
  const surplus = payments.filter((payment) => mayHaveMoved(payment) && (!claims.has(payment) || isRefused(payment)));
  const entry: Entry = {
    transaction,
    folder,
    ticket,
    dues: [],
    payments,
    surplus,
    decisions,
    isDisputed,
    isContradicted,
  };
  const byLine = groupBy(claims.keys(), (payment) => claims.get(payment));
  entry.dues = ours
    .filter((line) => !(isDenied && surplus.some((payment) => payment.for.key === line.key)))
    .map((line) => {
      const isElsewhere =
        made.some((payment) => payment.live !== live) && !copiesOf(line).some(({ report }) => report.live === live);
      return dueOf(entry, line, byLine.get(line) ?? [], isElsewhere);
    });
  return entry;
}

/** A chain's reports do not change while its calls are sent, so it is folded once. */
const folded = new WeakMap<Chain, Account<TakenReport>[]>();

export function ticketsOf(chain: Chain, settings: SettlementSettings): Ticket[] {
  const folderOf = (number: string): Folder | undefined => chain.find((folder) => folder.number === number);
  const accounts = folded.get(chain) ?? accountsOf(chain.flatMap(reportsIn));
  folded.set(chain, accounts);
  return accounts.map((account) => {
    const isKnownOnly = account.unseen.some((number) => {
      const { known, payments = [] } = folderOf(number)?.firstRelease ?? {};
      return known && payments.every(({ side }) => side !== 'sale');
    });
    const ticket: Ticket = { account, entries: [], isKnownOnly };
    ticket.entries = account.transactions.map((one) => entryOf(ticket, one, folderOf(one.number) as Folder, settings));
    return ticket;
  });
}
