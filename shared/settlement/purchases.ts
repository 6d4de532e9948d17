import type { Key } from '../aws/table.ts';
import { sumDecimals } from '../formats/kit/money.ts';
import { digest } from '../store/digest.ts';
import { groupBy } from '../tickets/group-by.ts';
import { byText } from '../tickets/reports.ts';
import { place } from './calls.ts';
import type { Shelf } from './chains.ts';
import { complete, fill, ownDetails, remember, ticketsNamedBy } from './details.ts';
import type { Due } from './dues.ts';
import { save } from './folders.ts';
import { callOf, cardOf, conclude, isComplete, isSafe, pay, paymentFor } from './payments.ts';
import { canBeSent, review } from './review.ts';
import { type Call, keys, type Payment, type Purchase, type Run } from './state.ts';

/** More would not fit a ledger item. No booking holds as many documents. */
const MOST_DOCUMENTS = 200;

/** Two cards can look alike once masked. Gives nothing while a card cannot be read. */
async function byCard(run: Run, dues: readonly Due[]): Promise<Due[][]> {
  const cards = new Map<Due, string | undefined>();
  for (const due of dues) cards.set(due, await cardOf(run, due));
  // Without an approval code nothing ties a sale to another.
  const groups = groupBy(dues, (due) => (due.line.card?.approvalCode ? cards.get(due) : due));
  return [...cards.values()].includes(undefined) ? [] : [...groups.values()];
}

/** Splits the sales on one card and approval code by the scheme's transaction id, which often only the primary ticket has. */
function byTransactionId(dues: readonly Due[]): Due[][] {
  const inFileOrder = dues.toSorted(
    ({ line: { report: a } }, { line: { report: b } }) => byText(a.fileId, b.fileId) || a.index - b.index,
  );
  const idOf = (due?: Due): string | undefined => due?.line.card?.transactionId;
  let current = idOf(inFileOrder.find(idOf));
  const groups = groupBy(inFileOrder, (due) => {
    current = idOf(due) ?? current;
    const named = ticketsNamedBy(due.line.report);
    return idOf(due) ?? idOf(dues.find(({ line }) => named.includes(line.report.number))) ?? current;
  });
  return [...groups.values()].flatMap((group) =>
    Array.from({ length: Math.ceil(group.length / MOST_DOCUMENTS) }, (_, i) =>
      group.slice(i * MOST_DOCUMENTS, (i + 1) * MOST_DOCUMENTS),
    ),
  );
}

/** Undefined while any of its documents must wait: a purchase is authorized once, and whole. */
async function plan(run: Run, shelf: Shelf, dues: Due[]): Promise<Purchase | undefined> {
  const members = await Promise.all(
    dues.map(async (due) => ({ due, known: await complete(run, due, shelf.chainOf(due.entry.folder)) })),
  );
  const rank = ({ due, known }: (typeof members)[number]): number =>
    (due.line.report.documentType === 'ticket' ? 8 : 0) +
    (ownDetails(due).itinerary ? 4 : 0) +
    (known.details.itinerary ? 2 : 0) +
    (due.line.card?.transactionId ? 1 : 0);
  const [primary] = members.sort((a, b) => rank(b) - rank(a));
  if (!primary) return undefined;

  let isWhole = true;
  const payments: Payment[] = [];
  for (const member of members) {
    const { due, known } = member;
    // An EMD that names a ticket outside this purchase is for another journey.
    const travelsAlong = ticketsNamedBy(due.line.report).every((number) =>
      dues.some(({ line }) => line.report.number === number),
    );
    if (travelsAlong) member.known = fill(known, primary.known, ['itinerary', 'travelDate']);
    if (member.known !== known) await remember(run, due, member.known);
    const payment = paymentFor(
      run,
      due,
      'capture',
      { amount: due.rest },
      payments.map(({ key }) => key),
    );
    payments.push(payment);
    if (!(isComplete(run, due, member.known) && canBeSent(due) && isSafe(run, due, payment))) isWhole = false;
  }
  if (!isWhole) return undefined;

  const authorizationKey = digest('authorize', ...payments.map(({ key }) => key).sort());
  const transactionId = dues.find(({ line }) => line.card?.transactionId)?.line.card?.transactionId;
  const authorized = payments.map((payment) => ({ ...payment, authorizationKey }));
  return {
    authorize: callOf(primary.due, payments[0] as Payment, primary.known, {
      type: 'authorize',
      idempotencyKey: authorizationKey,
      amount: { ...primary.due.rest, amount: sumDecimals(payments.map(({ amount }) => amount.amount)) },
      documents: members.map(({ due }) => due.line.report.number),
      card: { ...primary.due.line.card, transactionId },
    }),
    captures: members.map(({ due, known }, i) => callOf(due, authorized[i] as Payment, known)),
    payments: authorized,
  };
}

/** The first release kept one purchase for each group, under a fixed name. */
const keyOf = ({ partner }: Run, group: string, { authorize, payments }: Purchase): Key => ({
  pk: keys.purchases(partner, group),
  sk: payments ? authorize.request.idempotencyKey : 'purchase',
});

export const documentOf = ({ request, test }: Call) => ({ number: request.documents[0] ?? '', test });

/** Each capture is looked at afresh before it leaves: its sale may have been voided while the authorization had no answer. */
async function carryOut(run: Run, shelf: Shelf, group: string, purchase: Purchase, isNew: boolean): Promise<void> {
  const members = purchase.captures.flatMap((capture, i) => {
    const chain = shelf.chainOf(documentOf(capture));
    const folder = chain.find(({ number }) => number === documentOf(capture).number);
    const payment = folder?.paid.get(capture.request.idempotencyKey) ?? purchase.payments?.[i];
    const dueNow = (): Due | undefined =>
      review(run, chain).dues.find((due) => due.underWay?.key === payment?.key && canBeSent(due));
    return folder && payment?.status === 'planned' ? [{ capture, folder, payment, dueNow }] : [];
  });
  for (const { folder, payment } of members)
    if (!folder.paid.has(payment.key)) await save(run, folder, 'paid', payment.key, payment);

  let authorization: Call | undefined;
  if (members.some(({ dueNow }) => dueNow())) {
    const { authorize } = purchase;
    const stored = await run.table.claim(keys.call(run.partner, authorize.request.idempotencyKey), authorize);
    authorization = await place(run, stored, isNew);
    if (!authorization) return;
  }
  for (const { capture, folder, payment, dueNow } of members) {
    const due = dueNow();
    if (authorization?.response?.status === 'declined') await conclude(run, folder, payment, authorization);
    else if (due && isSafe(run, due, payment)) await pay(run, folder, payment, capture);
    else await save(run, folder, 'paid', payment.key, { ...payment, status: 'dropped' });
  }
  await run.table.remove(keyOf(run, group, purchase));
}

export async function unfinishedPurchases({ table, partner }: Run, group: string): Promise<Purchase[]> {
  const purchases: Purchase[] = [];
  for await (const purchase of table.all<Purchase>({ partition: keys.purchases(partner, group) }))
    purchases.push(purchase);
  return purchases;
}

export const finishPurchase = (run: Run, shelf: Shelf, group: string, purchase: Purchase): Promise<void> =>
  carryOut(run, shelf, group, purchase, false);

/** Authorizes and captures waiting sales that share a card and an approval code. */
export async function settlePurchases(run: Run, shelf: Shelf, group: string, dues: readonly Due[]): Promise<void> {
  // A repeat, or a sale that has been declined, is not part of what the others wait for.
  const members = dues.filter(({ holds }) => !holds.some(({ code }) => code === 'declined' || code === 'repeated'));
  for (const together of (await byCard(run, members)).flatMap(byTransactionId)) {
    const purchase = await plan(run, shelf, together);
    if (!purchase) continue;
    const key = keyOf(run, group, purchase);
    await run.table.put(key, { ...purchase, id: key.sk });
    await carryOut(run, shelf, group, purchase, true);
  }
}
