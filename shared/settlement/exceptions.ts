import type { Key } from '../aws/table.ts';
import type { Services } from '../store/services.ts';
import { groupOf } from './payments.ts';
import {
  changePayment,
  type Exception,
  type ExceptionCode,
  keys,
  type Payment,
  type Purchase,
  type Run,
} from './state.ts';

/** These are worked out anew at each cut-off, so a payment has at most one, and it goes when the payment is sent. */
const WAITS: ExceptionCode[] = [
  'incomplete',
  'no-merchant',
  'no-card',
  'original-pending',
  'exceeds-capture',
  'test-file',
];
const CAN_BE_ACCEPTED: ExceptionCode[] = ['incomplete', 'changed-amount', 'changed-payment', 'repeated', 'withdrawn'];

const keyOf = (partner: string, id: string): Key => ({ pk: keys.exceptions(partner), sk: id });

export async function raise(
  { table, partner, log, now }: Run,
  payment: Payment,
  code: ExceptionCode,
  reason: string,
): Promise<void> {
  const { key: paymentKey, number, test, amount, origin } = payment;
  const id = WAITS.includes(code) ? paymentKey : `${paymentKey}-${code}`;
  let isNew = false;
  await table.change<Exception>(keyOf(partner, id), (earlier) => {
    isNew = earlier?.code !== code;
    if (!isNew && earlier?.reason === reason) return undefined;
    return {
      id,
      partner,
      code,
      reason,
      paymentKey,
      number,
      test,
      amount,
      fileId: origin.fileId,
      since: earlier?.since ?? now().toISOString(),
    };
  });
  if (isNew) log.metric(code === 'declined' ? 'GatewayDeclines' : 'SettlementExceptions', 1);
}

export const stopWaiting = ({ table, partner }: Run, { key }: Payment): Promise<void> =>
  table.remove(keyOf(partner, key));

export const listExceptions = ({ table }: Pick<Services, 'table'>, partner: string): AsyncGenerator<Exception> =>
  table.all({ partition: keys.exceptions(partner) });

export const findException = (
  { table }: Pick<Services, 'table'>,
  partner: string,
  id: string,
): Promise<Exception | undefined> => table.get(keyOf(partner, id));

/**
 * An operator's word on an exception. Gives why it cannot be followed, or undefined.
 * Neither action takes back or repeats a call that has been made.
 */
export async function decide(
  { table, now }: Pick<Services, 'table' | 'now'>,
  exception: Exception,
  action: 'accept' | 'dismiss',
  by: string,
): Promise<string | undefined> {
  const { partner, id, code, paymentKey: key } = exception;
  if (action === 'accept' && !CAN_BE_ACCEPTED.includes(code))
    return `An exception of the kind ${code} cannot be accepted. Mend its cause, or dismiss it`;
  const known = await table.get<Payment>(keys.payment(partner, { ...exception, key }));
  const purchase = known && (await table.get<Purchase>(keys.purchase(partner, groupOf(known))));
  const isUnderWay =
    purchase?.captures.some(({ request }) => request.idempotencyKey === key) ||
    (await table.get(keys.call(partner, key)));
  const isSent = known?.status === 'sent' || Boolean(isUnderWay);
  if (action === 'accept' && isSent)
    return 'Its call has been made, and is never made again. Settle any difference another way, then dismiss it';
  if (action === 'accept' && code === 'changed-amount' && known?.dispute && !known.dispute.amount)
    return 'It was last reported with another sign or currency, or withdrawn. Settle it another way, then dismiss it';

  const decision = { action, by, at: now().toISOString() };
  const payment = await changePayment({ table, partner }, { ...exception, key }, ({ status, dispute }) => {
    if (isSent || status !== 'pending') return { decision };
    // A dispute's amount is the later file's.
    return action === 'dismiss'
      ? { decision, status: 'dismissed' }
      : { decision, dispute: undefined, ...(dispute?.amount && dispute) };
  });
  if (payment) await table.remove(keyOf(partner, id));
  return undefined;
}
