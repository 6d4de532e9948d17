import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { maskKnownCards, maskUnparsed } from '../formats/kit/cards.ts';
import { instalmentsOf } from './funding.ts';
import { type CallResponse, NoAnswer } from './gateway.ts';
import { journal } from './report.ts';
import { type Call, keys, type Run } from './state.ts';

const TRIES = 4;
const LONGEST_WAIT_MS = 5000;
/** So many new calls in a row without an answer mean that the gateway is down, and not that some calls upset it. */
const MOST_UNANSWERED = 16;

export const isGatewayDown = ({ silence }: Run): boolean => silence.inARow >= MOST_UNANSWERED;

/** The ledger gives attributes back in any order, and a gateway may compare a repeat byte for byte. */
const inOrder = <T>(value: T): T =>
  JSON.parse(
    JSON.stringify(value, (_, inner) =>
      inner?.constructor === Object
        ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
        : inner,
    ),
  );

async function ask(run: Run, call: Call, mostTries: number): Promise<CallResponse> {
  const { request } = call;
  if (call.test && run.settings.gateway.live) throw new NoAnswer('A test call is never sent to a live gateway');
  const number = await run.readCard({ origin: call.origin, card: request.card });
  const masked = (text?: string): string | undefined =>
    text && maskUnparsed(maskKnownCards(text, number ? [number] : []));
  for (let tries = 1; ; tries++) {
    try {
      const { status, reference, reason } = await run.gateway.call(
        inOrder(number ? { ...request, card: { ...request.card, number } } : request),
      );
      return { status, reference: masked(reference), reason: masked(reason) };
    } catch (fault) {
      if (!(fault instanceof NoAnswer)) throw fault;
      const [at, outcome] = [run.now().toISOString(), masked(fault.message)];
      await run.table.put(
        { pk: keys.call(run.partner, request.idempotencyKey).pk, sk: `try#${at}#${randomUUID()}` },
        { at, outcome },
      );
      run.log.warn('Gateway call unanswered', {
        partner: run.partner,
        idempotencyKey: request.idempotencyKey,
        reason: outcome,
      });
      if (tries === mostTries || !run.hasTime() || (fault.retryAfterMs ?? 0) > LONGEST_WAIT_MS) throw fault;
      await sleep(fault.retryAfterMs ?? 50 * 3 ** tries * (0.5 + Math.random() / 2));
    }
  }
}

/** Stores a call that has never been tried. One that a run left under its key before it could try it gives way. */
export async function store({ table, partner }: Run, call: Call): Promise<Call> {
  const key = keys.call(partner, call.request.idempotencyKey);
  const known = await table.claim(key, call);
  if (known.response || JSON.stringify(known) === JSON.stringify(call)) return known;
  return (await table.change<Call>(key, (latest) => (latest?.response ? undefined : call))) ?? call;
}

/**
 * Makes a stored call take effect once, and gives it with its answer, or undefined when there is none.
 * A run turns to each call once. One that an earlier run left unanswered gets a single try.
 */
export async function place(run: Run, stored: Call, isNew: boolean): Promise<Call | undefined> {
  const { table, partner, batch, log, silence } = run;
  const { idempotencyKey, type } = stored.request;
  let call = stored;
  if (!call.response) {
    if (silence.keys.has(idempotencyKey)) return undefined;
    const answer = await ask(run, call, isNew ? TRIES : 1).catch((fault) => {
      if (!(fault instanceof NoAnswer)) throw fault;
    });
    if (!answer) {
      silence.keys.add(idempotencyKey);
      if (isNew) silence.inARow++;
      return undefined;
    }
    if (!isGatewayDown(run)) silence.inARow = 0;
    const response = { ...answer, at: run.now().toISOString(), batch };
    const funding = type === 'cash' && response.status === 'accepted' ? instalmentsOf(run, call.request) : undefined;
    call =
      (await table.change<Call>(keys.call(partner, idempotencyKey), (latest) =>
        latest && !latest.response ? { ...latest, response, funding } : undefined,
      )) ?? call;
    log.metric('GatewayCalls', 1);
  }
  if (call.response?.batch === batch) await journal(run, call);
  return call;
}
