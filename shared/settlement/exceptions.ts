import type { Key, Page } from '../aws/table.ts';
import { maskUnparsed } from '../formats/kit/cards.ts';
import type { Services } from '../store/services.ts';
import { DISPUTES } from './first-release.ts';
import { itemOf, readFolder } from './folders.ts';
import { pendingItem } from './pending.ts';
import { type Decision, type Exception, keys, type Run } from './state.ts';

type Store = Pick<Services, 'table'>;

export const LONGEST_NOTE = 1000;

export const exceptionKey = (partner: string, id: string): Key => ({ pk: keys.exceptions(partner), sk: id });

export async function raise({ table, partner, log }: Run, exception: Exception): Promise<void> {
  let isNew = false;
  await table.change<Exception>(exceptionKey(partner, exception.id), (earlier) => {
    isNew = !earlier;
    const isSame =
      earlier?.reason === exception.reason &&
      earlier.canAccept === exception.canAccept &&
      earlier.amount.amount === exception.amount.amount;
    return isSame ? undefined : { ...exception, since: earlier?.since ?? exception.since };
  });
  if (isNew) log.metric(exception.code === 'declined' ? 'GatewayDeclines' : 'SettlementExceptions', 1);
}

/** An exception of the first release does not say what can be done about it. That depends on its payment. */
async function completed({ table }: Store, exception: Exception): Promise<Exception> {
  if (exception.canAccept !== undefined) return exception;
  const { partner, code, paymentKey } = exception;
  const folder = await readFolder({ table, partner }, exception);
  const payment = folder.firstRelease.payments.find(({ key }) => key === paymentKey);
  const isSent =
    payment?.status === 'sent' ||
    folder.paid.has(paymentKey) ||
    Boolean(await table.get(keys.call(partner, paymentKey)));
  if (code === 'declined') return { ...exception, canAccept: true, dismisses: 'due' };
  if (isSent) return { ...exception, canAccept: false, dismisses: code === 'withdrawn' ? 'call' : 'nothing' };
  // Without an amount, the later file gave another sign or currency, which was not kept.
  const isLost = code === 'changed-amount' && !payment?.dispute?.amount;
  return { ...exception, canAccept: code === 'incomplete' || (DISPUTES.includes(code) && !isLost), dismisses: 'due' };
}

export async function* listExceptions(store: Store, partner: string): AsyncGenerator<Exception> {
  for await (const exception of store.table.all<Exception>({ partition: keys.exceptions(partner) }))
    yield await completed(store, exception);
}

export async function pageOfExceptions(
  store: Store,
  partner: string,
  limit: number,
  cursor?: string,
): Promise<Page<Exception>> {
  const page = await store.table.page<Exception>({ partition: keys.exceptions(partner), limit, cursor });
  return { ...page, items: await Promise.all(page.items.map((exception) => completed(store, exception))) };
}

export const findException = ({ table }: Store, partner: string, id: string): Promise<Exception | undefined> =>
  table.get(exceptionKey(partner, id));

/** What operators have decided, newest first. */
export const pageOfDecisions = (
  { table }: Store,
  partner: string,
  limit: number,
  cursor?: string,
): Promise<Page<Decision>> => table.page({ partition: keys.decisions(partner), descending: true, limit, cursor });

export const listDecisions = ({ table }: Store, partner: string): AsyncGenerator<Decision> =>
  table.all({ partition: keys.decisions(partner), descending: true });

function whyNotAccepted({ code, dismisses }: Exception): string {
  if (code === 'unanswered')
    return 'Its call is tried again at every cut-off. Ask the gateway what became of it, or dismiss it';
  if (dismisses !== 'due')
    return 'Its call has been made, and is never made again. Settle any difference another way, then dismiss it';
  return `This exception of the kind ${code} cannot be accepted. Mend its cause, or dismiss it`;
}

/**
 * An operator's word on one exception, which the next cut-off follows. Gives why it cannot be followed, or undefined.
 * Neither action takes back a call that has been made.
 */
export async function decide(
  services: Pick<Services, 'table' | 'now'>,
  listed: Exception,
  action: Decision['action'],
  by: string,
  note?: string,
): Promise<string | undefined> {
  const { table, now } = services;
  const exception = await completed(services, listed);
  const { partner, id } = exception;
  if (action === 'accept' && !exception.canAccept) return whyNotAccepted(exception);
  if (note && note.length > LONGEST_NOTE)
    return `A note may have ${LONGEST_NOTE} characters, and this one has ${note.length}`;
  const decision: Decision = {
    ...exception,
    action,
    by,
    at: now().toISOString(),
    note: note ? maskUnparsed(note) : undefined,
  };
  await table.put(...itemOf(partner, exception, 'decision', id, decision));
  await table.put({ pk: keys.decisions(partner), sk: `${decision.at}#${id}` }, decision);
  await table.put(...pendingItem(partner, exception));
  await table.remove(exceptionKey(partner, id));
  return undefined;
}
