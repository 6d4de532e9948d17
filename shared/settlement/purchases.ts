import { sumDecimals } from '../formats/kit/money.ts';
import { digest } from '../store/digest.ts';
import { callOf, cardOf, conclude, isReady, place } from './calls.ts';
import { complete, fill, remember } from './details.ts';
import { type DocumentRef, keys, type Payment, type Purchase, type Run } from './state.ts';

/** More would not fit a ledger item. No booking holds as many documents. */
const MOST_DOCUMENTS = 200;

/** Two cards can look alike once masked. Gives nothing while a card cannot be read. */
async function byCard(run: Run, payments: readonly Payment[]): Promise<Payment[][]> {
  const cards: (string | undefined)[] = [];
  for (const payment of payments) cards.push(await cardOf(run, payment));
  return cards.includes(undefined)
    ? []
    : [...new Set(cards)].map((card) => payments.filter((_, i) => cards[i] === card));
}

/** Splits the sales on one card and approval code by the scheme's transaction id, which often only the primary ticket has. */
function byTransactionId(payments: readonly Payment[]): Payment[][] {
  const inFileOrder = payments.toSorted(
    (a, b) => a.origin.fileId.localeCompare(b.origin.fileId) || a.origin.index - b.origin.index,
  );
  const groups = new Map<string | undefined, Payment[]>();
  let current = inFileOrder.find(({ card }) => card?.transactionId)?.card?.transactionId;
  for (const payment of inFileOrder) {
    current = payment.card?.transactionId ?? current;
    const ticket = payments.find(({ number }) => payment.related.includes(number));
    const id = payment.card?.transactionId ?? ticket?.card?.transactionId ?? current;
    groups.set(id, [...(groups.get(id) ?? []), payment]);
  }
  return [...groups.values()].flatMap((group) =>
    Array.from({ length: Math.ceil(group.length / MOST_DOCUMENTS) }, (_, i) =>
      group.slice(i * MOST_DOCUMENTS, (i + 1) * MOST_DOCUMENTS),
    ),
  );
}

/** Undefined while any of its documents must wait: a purchase is authorized once, and whole. */
async function plan(run: Run, payments: Payment[]): Promise<Purchase | undefined> {
  const members = await Promise.all(
    payments.map(async (payment) => ({ payment, known: await complete(run, payment) })),
  );
  const rank = ({ payment, known }: (typeof members)[number]): number =>
    (payment.details.itinerary ? 4 : 0) +
    (known.details.itinerary ? 2 : 0) +
    (payment.documentType === 'ticket' ? 8 : 0) +
    (payment.card?.transactionId ? 1 : 0);
  const [primary] = members.sort((a, b) => rank(b) - rank(a));
  if (!primary) return undefined;

  let isWhole = true;
  for (const member of members) {
    // An EMD that names a ticket outside this purchase is for another journey.
    const travelsAlong = member.payment.related.every((number) => payments.some((other) => other.number === number));
    if (travelsAlong) member.known = fill(member.known, primary.known, ['itinerary', 'travelDate']);
    if (member.known.inferred.length > 0) await remember(run, member.payment, member.known);
    if (!(await isReady(run, member.payment, member.known))) isWhole = false;
  }
  if (!isWhole) return undefined;

  const authorizationKey = digest('authorize', ...payments.map(({ key }) => key).sort());
  const transactionId = payments.find(({ card }) => card?.transactionId)?.card?.transactionId;
  return {
    authorize: callOf(run, 'authorize', primary.payment, primary.known, {
      idempotencyKey: authorizationKey,
      amount: { ...primary.payment.amount, amount: sumDecimals(payments.map(({ amount }) => amount.amount)) },
      documents: members.map(({ payment }) => payment.number),
      card: { ...primary.payment.card, transactionId },
    }),
    captures: members.map(({ payment, known }) => callOf(run, 'capture', payment, known, { authorizationKey })),
  };
}

/** Gives the keys of the payments that it has closed. */
async function carryOut(run: Run, group: string, { authorize, captures }: Purchase): Promise<string[]> {
  const authorization = await place(run, authorize);
  for (const capture of captures) {
    const document: DocumentRef = { number: capture.request.documents[0] ?? '', test: capture.test };
    const payment = await run.table.get<Payment>(
      keys.payment(run.partner, { ...document, key: capture.request.idempotencyKey }),
    );
    const call = authorization.response?.status === 'accepted' ? await place(run, capture) : authorization;
    if (payment) await conclude(run, payment, call);
  }
  await run.table.remove(keys.purchase(run.partner, group));
  return captures.map(({ request }) => request.idempotencyKey);
}

/** Authorizes and captures the pending sales that share a card and an approval code. Gives the keys of those that are closed. */
export async function settlePurchases(run: Run, group: string, payments: readonly Payment[]): Promise<string[]> {
  const key = keys.purchase(run.partner, group);
  const unfinished = await run.table.get<Purchase>(key);
  const closed = unfinished ? await carryOut(run, group, unfinished) : [];
  const pending = payments.filter((payment) => payment.status === 'pending' && !closed.includes(payment.key));
  for (const members of (await byCard(run, pending)).flatMap(byTransactionId)) {
    const purchase = await plan(run, members);
    if (purchase) closed.push(...(await carryOut(run, group, await run.table.claim(key, purchase))));
  }
  return closed;
}
