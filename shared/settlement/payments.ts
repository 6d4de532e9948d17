// Turns a due into a call, and records what becomes of it.
import { negate } from '../formats/kit/money.ts';
import { nonEmpty } from '../formats/kit/text.ts';
import { digest } from '../store/digest.ts';
import { place, store } from './calls.ts';
import { NoCard } from './card-numbers.ts';
import type { Chain } from './chains.ts';
import { complete, lacking } from './details.ts';
import type { Due } from './dues.ts';
import { type Folder, save } from './folders.ts';
import type { CallRequest } from './gateway.ts';
import { hold, merchantOf } from './holds.ts';
import { breachOf } from './invariants.ts';
import { type Draw, drawsFor } from './refunds.ts';
import { canBeSent, isAccepted } from './review.ts';
import { type Call, type Known, keys, type Origin, type Payment, type Run } from './state.ts';

function originOf({ line: { report } }: Due): Origin {
  const { fileId, index, format, origin } = report;
  return { fileId, index, format, ...origin };
}

/** Whether the details suffice. If not, the exceptions list will say why. */
export function isComplete(run: Run, due: Due, known: Known): boolean {
  const missing = isAccepted(due, 'incomplete') ? [] : lacking(due, known);
  if (missing.length > 0)
    run.obstacles.set(due.line.id, hold('incomplete', true, '', `No file gives its ${missing.join(', ')}`));
  return missing.length === 0;
}

/** A due's whole card number; empty in a dry run. Undefined when it cannot be read, and the exceptions list will say why. */
export async function cardOf(run: Run, due: Due): Promise<string | undefined> {
  try {
    return (await run.readCard({ origin: originOf(due), card: due.line.card })) ?? '';
  } catch (fault) {
    if (!(fault instanceof NoCard)) throw fault;
    run.obstacles.set(due.line.id, hold('no-card', false, '', fault.message));
    return undefined;
  }
}

/** Whether a call keeps the invariants. If not, the exceptions list will say which it breaks. */
export function isSafe(run: Run, due: Due, payment: Payment): boolean {
  const breach = breachOf(due, payment);
  if (breach) run.obstacles.set(due.line.id, hold('unsafe', false, '', breach));
  return !breach;
}

/** Made from the business transaction and never from a file, so that the gateway would know a call that the ledger had lost. */
function keyFor({ partner, settings }: Run, { line, entry }: Due, taken: readonly string[]): string {
  const { kind, number, issueDate, country } = entry.transaction;
  const mode = settings.gateway.live ? 'live' : 'trial';
  for (let count = 0; ; count++) {
    const key = digest(partner, mode, String(entry.folder.test), kind, number, issueDate, country, line.key, count);
    if (!entry.folder.paid.has(key) && !taken.includes(key)) return key;
  }
}

export function paymentFor(
  run: Run,
  due: Due,
  type: Payment['type'],
  { amount, capture }: Draw,
  taken: readonly string[] = [],
): Payment {
  const { line } = due;
  const merchant = merchantOf(run.settings, due);
  return {
    key: keyFor(run, due, taken),
    line: line.id,
    owed: line.amount,
    type,
    amount,
    live: run.settings.gateway.live,
    status: type === 'capture' ? 'planned' : 'unanswered',
    since: run.now().toISOString(),
    cutOff: run.cutOff,
    merchantId: capture?.merchantId ?? (type === 'credit' ? merchant?.creditMerchantId : merchant?.merchantId) ?? '',
    remittance: type === 'cash' ? line.report.remittance : undefined,
    originalKey: capture?.key,
  };
}

export function callOf(
  due: Due,
  payment: Payment,
  { details, inferred }: Known,
  more: Partial<CallRequest> = {},
): Call {
  const { key, amount, merchantId, remittance, authorizationKey, originalKey } = payment;
  const { number, locator, agent } = due.line.report;
  const type = more.type ?? payment.type;
  const needsCard = type === 'authorize' || type === 'credit';
  const request: CallRequest = {
    type,
    idempotencyKey: key,
    merchantId,
    amount: type === 'refund' || type === 'credit' ? { ...amount, amount: negate(amount.amount) } : amount,
    documents: [number],
    itinerary: details.itinerary ?? [],
    passenger: details.passenger,
    travelDate: details.travelDate,
    locator,
    agent,
    inferred: nonEmpty(inferred),
    remittance,
    card: needsCard ? due.line.card : undefined,
    authorizationKey,
    originalKey,
    ...more,
  };
  return {
    request,
    test: due.entry.folder.test,
    origin: needsCard ? originOf(due) : undefined,
    ancillaries: { baggage: details.baggage, meal: details.meal },
  };
}

/** Closes a payment with the answer to its call, or to the authorization that was declined. */
export async function conclude(run: Run, folder: Folder, payment: Payment, { request, response }: Call): Promise<void> {
  if (!response) return;
  const { status, batch } = response;
  const reason = `The gateway declined the ${request.type} call: ${response.reason ?? 'no reason given'}`;
  await save(run, folder, 'paid', payment.key, { ...payment, status, batch, ...(status === 'declined' && { reason }) });
}

/** The call is stored first, and then the payment, so that every call that may have left is in its ticket's account. */
export async function pay(run: Run, folder: Folder, payment: Payment, planned: Call): Promise<void> {
  const stored = await store(run, planned);
  await save(run, folder, 'paid', payment.key, { ...payment, status: 'unanswered' });
  const call = await place(run, stored, true);
  if (call) await conclude(run, folder, payment, call);
}

/** Sends a call that has had no answer again, as it was stored. */
export async function tryAgain(run: Run, due: Due): Promise<void> {
  const { folder } = due.entry;
  const payment = folder.paid.get(due.underWay?.key ?? '');
  const stored = payment && (await run.table.get<Call>(keys.call(run.partner, payment.key)));
  if (!payment || !stored || !(stored.response || (canBeSent(due) && isSafe(run, due, payment)))) return;
  const call = await place(run, stored, false);
  if (call) await conclude(run, folder, payment, call);
}

/** Makes the next call of a due that is not a card sale. Nothing is sent if it must wait. */
export async function payAlone(run: Run, due: Due, chain: Chain): Promise<void> {
  const known = await complete(run, due, chain);
  const [draw] = drawsFor(due);
  if (!isComplete(run, due, known) || !canBeSent(due) || !draw) return;
  const payment = paymentFor(run, due, due.line.method === 'cash' ? 'cash' : draw.capture ? 'refund' : 'credit', draw);
  if (payment.type === 'credit' && (await cardOf(run, due)) === undefined) return;
  if (isSafe(run, due, payment)) await pay(run, due.entry.folder, payment, callOf(due, payment, known));
}
