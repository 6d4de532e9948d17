// What a chain comes to: which payments can be sent, and what a person must decide. Nothing here reads or writes.
import type { Money } from '../../events/records/values.ts';
import { describeTotals } from '../formats/kit/money.ts';
import { exceeds, isNegative } from '../tickets/amounts.ts';
import type { Chain } from './chains.ts';
import { type Due, type Entry, type Made, type TakenLine, ticketsOf } from './dues.ts';
import { describePayment, hold, holdsOn, predecessorsOf } from './holds.ts';
import { leftOfCapture, leftOn } from './refunds.ts';
import type { Hold, Run } from './state.ts';

export const UNANSWERED_MINUTES = 60;

/** A hold, or word of a call that has been made, with what it is about. */
export interface Finding extends Hold {
  entry: Entry;
  line: TakenLine;
  amount: Money;
  paymentKey?: string;
  /** Only an exception of the first release has its id already. */
  id?: string;
}

export interface Review {
  entries: Entry[];
  dues: Due[];
  findings: Finding[];
}

type Context = Pick<Run, 'settings' | 'cutOff' | 'now' | 'obstacles' | 'silence'>;

/** A decision covers one matter. An exception of the first release had no facts, and names its payment instead. */
function isDecided({ decisions }: Entry, line: TakenLine, { code, facts, canAccept, dismisses }: Hold): boolean {
  return decisions.some(
    (one) =>
      one.code === code &&
      one.for.means === line.means &&
      (one.action === 'accept' ? canAccept : dismisses !== 'due') &&
      (one.facts === undefined ? code === 'incomplete' || facts === one.paymentKey : one.facts === facts),
  );
}

/** A call becomes an exception when it is still unanswered after an hour, or at the next cut-off if that is sooner. */
export const isOverdue = ({ cutOff, now }: Context, payment: Made): boolean =>
  cutOff > payment.cutOff || now().getTime() - Date.parse(payment.since) >= UNANSWERED_MINUTES * 60_000;

/** A reversal gives back what was collected for a voided sale. The refund of a sale that stands mends no wrong call. */
function isMadeGood({ ticket, transaction }: Entry, payment: Made): boolean {
  if (transaction.status !== 'voided' || payment.status !== 'accepted' || isNegative(payment.amount)) return false;
  const left = payment.type === 'capture' ? [leftOfCapture(ticket, payment)] : [];
  return [...left, leftOn(ticket, payment.amount.currency)].some((amount) => !exceeds(amount, '0'));
}

function whyNotOwed({ transaction: { status, voids, kind } }: Entry, { for: { report } }: Made): string {
  if (status === 'voided')
    return `File ${voids[0]?.fileId} ${kind === 'refund' ? 'cancels the refund' : 'voids the document'}`;
  if (report.replacedBy) return `The correcting file ${report.replacedBy} does not hold this payment`;
  return 'A later file reports the document without this payment';
}

/** Calls that have been made, and that the files no longer bear out. */
function doubtsAboutCalls(entry: Entry): Finding[] {
  const about = (payment: Made) => ({ entry, line: payment.for, amount: payment.amount, paymentKey: payment.key });
  const withdrawn = entry.surplus
    .filter((payment) => !payment.isWrittenOff && !isMadeGood(entry, payment))
    .map((payment): Finding => {
      const made =
        payment.status === 'accepted' ? 'its call was accepted' : 'its call has no answer and may have taken effect';
      const reason = `${whyNotOwed(entry, payment)}, but ${made}`;
      return { ...hold('withdrawn', false, payment.key, reason), ...about(payment), dismisses: 'call' };
    });
  const [doubt] = entry.transaction.doubts;
  const changed = entry.dues.flatMap(({ line, payments, state }): Finding[] => {
    const payment = payments.find(({ status }) => status === 'accepted');
    if (!payment) return [];
    const notice = (code: Hold['code'], reason: string): Finding[] => [
      { ...hold(code, false, line.key, reason), ...about(payment), line, dismisses: 'nothing' },
    ];
    if (state === 'changed')
      return notice(
        'changed-amount',
        `Expected ${describeTotals([payment.owed])} as it was sent, found ${describeTotals([line.amount])} in file ${line.report.fileId}`,
      );
    if (entry.isContradicted && line.method === 'card')
      return notice(
        'changed-amount',
        `The HOT puts less on cards than the CSI, by which ${describePayment(line)} was sent`,
      );
    return doubt
      ? notice('withdrawn', `File ${doubt.fileId} voids a transaction of this number, and does not say which`)
      : [];
  });
  return [...withdrawn, ...changed];
}

/** The disputes of the first release. They hold their payment until they are decided, unless it has been sent. */
function inheritedDisputes(entry: Entry): Finding[] {
  const { lines = {}, disputes = [] } = entry.folder.adopted.get('') ?? {};
  return disputes.flatMap(({ id, code, reason, paymentKey, amount }): Finding[] => {
    const line = entry.transaction.lines.find((one) => one.id === lines[paymentKey]);
    if (!line || entry.folder.decision.has(id)) return [];
    return [{ ...hold(code, false, paymentKey, reason), id, entry, line, amount, paymentKey }];
  });
}

export function review(context: Context, chain: Chain): Review {
  const entries = ticketsOf(chain, context.settings).flatMap((ticket) => ticket.entries);
  const dues = entries.flatMap((entry) => entry.dues);
  const inherited = entries.flatMap(inheritedDisputes);
  const doubts = entries.flatMap(doubtsAboutCalls).filter(({ entry, line, ...one }) => !isDecided(entry, line, one));
  const findings = [...inherited, ...doubts];

  for (const due of dues.filter(({ state }) => state === 'waiting')) {
    const { entry, line, rest, underWay } = due;
    const obstacle = underWay ? undefined : context.obstacles.get(line.id);
    due.holds = [...holdsOn(due, entries, context.settings), ...(obstacle ? [obstacle] : [])].filter(
      (one) => !isDecided(entry, line, one),
    );
    const earlier = predecessorsOf(due, entries);
    due.isBlocked =
      earlier.some(({ key }) =>
        doubts.some(({ paymentKey, dismisses }) => paymentKey === key && dismisses === 'call'),
      ) || inherited.some((dispute) => dispute.entry === entry && dispute.line.means === line.means);
    // A refund need not trouble a person while the call of its sale is still being tried.
    const isPatient = ({ code }: Hold): boolean =>
      code === 'original-pending' &&
      entry.ticket.entries.some((one) =>
        one.dues.some((other) => other.underWay && !isOverdue(context, other.underWay)),
      );
    const about = { entry, line, amount: rest, paymentKey: underWay?.key ?? due.payments.at(-1)?.key };
    findings.push(...due.holds.filter((one) => !isPatient(one)).map((one) => ({ ...one, ...about })));
    if (underWay && isOverdue(context, underWay)) {
      const reason = `The gateway has not answered since ${underWay.since}. The call may have taken effect`;
      findings.push({ ...hold('unanswered', false, underWay.key, reason), ...about });
    }
  }
  return { entries, dues, findings };
}

export const canBeSent = ({ state, holds, isBlocked }: Due): boolean =>
  state === 'waiting' && holds.length === 0 && !isBlocked;

export const isAccepted = ({ entry, line }: Due, code: Hold['code']): boolean =>
  entry.decisions.some((one) => one.action === 'accept' && one.code === code && one.for.means === line.means);
