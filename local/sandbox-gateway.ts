import { createServer, type IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';
import { z } from 'zod';
import { maskCardNumber } from '../shared/formats/kit/cards.ts';
import { isZero, negate, sumDecimals } from '../shared/formats/kit/money.ts';
import { isFromBrowser, LOOPBACK, listen } from '../shared/host/loopback.ts';
import type { CallRequest, CallResponse, FundingUpdate } from '../shared/settlement/gateway.ts';
import { digest } from '../shared/store/digest.ts';

export const DECLINED_CARD = '4000000000000002';

const Request = z.looseObject({
  type: z.enum(['cash', 'authorize', 'capture', 'refund', 'credit']),
  idempotencyKey: z.string(),
  merchantId: z.string().min(1),
  amount: z.object({ amount: z.string().regex(/^-?\d+(\.\d+)?$/), currency: z.string().length(3) }),
  documents: z.array(z.string()).min(1),
  itinerary: z.array(z.looseObject({ from: z.string(), to: z.string() })),
});

/** One for each of the next calls: an HTTP status to fail with, or `drop` to act on the call and then hang up. */
const Faults = z.array(z.union([z.int().min(400).max(599), z.enum(['drop', 'none'])]));

type Answer = [status: number, body: object] | 'drop';

export interface Sandbox {
  url: string;
  stop(): Promise<void>;
}

/** The gateway of docs/gateway.openapi.json, with its state in memory. `onAccepted` gets each call once, masked. */
export async function startSandbox(
  port: number,
  apiKey: string,
  onAccepted: (call: CallRequest) => void,
): Promise<Sandbox> {
  const calls = new Map<
    string,
    { fingerprint: string; request: CallRequest; response: CallResponse; left: string; funded: number }
  >();
  const funding: FundingUpdate[] = [];
  let faults: z.infer<typeof Faults> = [];

  /** A capture draws on its authorization, and a refund on its capture. Gives why it cannot. */
  function draw(key: string | undefined, type: string, { amount, merchantId }: CallRequest): string | undefined {
    const source = calls.get(key ?? '');
    if (source?.request.type !== type || source.response.status !== 'accepted')
      return `No accepted ${type} call has that key`;
    if (source.request.merchantId !== merchantId || source.request.amount.currency !== amount.currency)
      return `The ${type} call has another merchant or currency`;
    const left = sumDecimals([source.left, negate(amount.amount)]);
    if (left.startsWith('-')) return `Only ${source.left} is left of the ${type} call`;
    source.left = left;
    return undefined;
  }

  function reasonToDecline(request: CallRequest): string | undefined {
    const { type, amount, card } = request;
    if (isZero(amount.amount) || (type !== 'cash' && amount.amount.startsWith('-')))
      return 'The amount must be positive';
    if (type === 'capture') return draw(request.authorizationKey, 'authorize', request);
    if (type === 'refund') return draw(request.originalKey, 'capture', request);
    if (type === 'cash') return undefined;
    if (!/^\d{12,19}$/.test(card?.number ?? '')) return 'A whole card number is needed';
    return card?.number === DECLINED_CARD ? 'Do not honour' : undefined;
  }

  function call(body: unknown, key: unknown): Answer {
    const parsed = Request.safeParse(body);
    if (!parsed.success || parsed.data.idempotencyKey !== key)
      return [400, { reason: 'The call is malformed, or its Idempotency-Key is not its own' }];
    const [request, fingerprint] = [body as CallRequest, digest(JSON.stringify(body))];
    const earlier = calls.get(request.idempotencyKey);
    if (earlier)
      return earlier.fingerprint === fingerprint
        ? [200, earlier.response]
        : [422, { reason: 'The key was used for another call' }];
    const reason = reasonToDecline(request);
    const response: CallResponse = {
      status: reason ? 'declined' : 'accepted',
      reference: `sandbox-${calls.size + 1}`,
      reason,
    };
    const masked = {
      ...request,
      card: request.card && { ...request.card, number: maskCardNumber(request.card.number ?? '') },
    };
    calls.set(request.idempotencyKey, {
      fingerprint,
      request: masked,
      response,
      left: request.amount.amount,
      funded: 0,
    });
    if (!reason) onAccepted(masked);
    return [200, response];
  }

  /** Pays the next instalment of every cash call. */
  function fund(): Answer {
    const due = [...calls.values()].filter(
      ({ request, response, funded }) => request.type === 'cash' && response.status === 'accepted' && funded < 2,
    );
    for (const known of due) {
      const date = new Date().toISOString().slice(0, 10);
      funding.push({
        idempotencyKey: known.request.idempotencyKey,
        instalment: ++known.funded as 1 | 2,
        status: 'paid',
        date,
        reference: `payout-${funding.length + 1}`,
      });
    }
    return [200, { paid: due.length }];
  }

  async function answer(request: IncomingMessage): Promise<Answer> {
    if (isFromBrowser(request.headers) || request.headers.authorization !== `Bearer ${apiKey}`)
      return [401, { reason: 'Wrong API key' }];
    const { pathname, searchParams } = new URL(request.url ?? '', `http://${LOOPBACK}`);
    const [route, body] = [`${request.method} ${pathname}`, await json(request).catch(() => undefined)];
    if (route === 'POST /calls') {
      const fault = faults.shift();
      if (typeof fault === 'number') return [fault, { reason: 'Told to fail' }];
      const result = call(body, request.headers['idempotency-key']);
      return fault === 'drop' ? fault : result;
    }
    if (route === 'GET /funding') {
      const from = Number(searchParams.get('cursor')) || 0;
      const updates = funding.slice(from, from + 100);
      return [200, { updates, cursor: String(from + updates.length) }];
    }
    if (route === 'POST /sandbox/fund') return fund();
    if (route !== 'PUT /sandbox/faults') return [404, { reason: 'No such route' }];
    const told = Faults.safeParse(body);
    faults = told.data ?? faults;
    return told.success ? [200, {}] : [400, { reason: 'Expected a list of HTTP statuses, "drop" and "none"' }];
  }

  const server = createServer(async (request, response) => {
    const result = await answer(request);
    if (result === 'drop') response.destroy();
    else
      response
        .writeHead(result[0], { 'content-type': 'application/json', ...(result[0] === 429 && { 'retry-after': '0' }) })
        .end(JSON.stringify(result[1]));
  });
  // A run that fails half way must not be kept alive by its sandbox.
  server.unref();
  return {
    url: `http://${LOOPBACK}:${await listen(server, port)}`,
    async stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
