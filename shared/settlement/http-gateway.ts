import { type CallResponse, type FundingUpdate, type Gateway, NoAnswer } from './gateway.ts';

const TIMEOUT_MS = 10_000;

/** These say that the call itself is wrong. Any other status, a refused key too, is no verdict on it. */
const FINAL_STATUSES = [400, 402, 422];

/** Reporting funding is optional, and these say that the gateway does not. */
const NO_FUNDING_STATUSES = [204, 404, 405, 501];

const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value.slice(0, 500) : undefined);

const isUpdate = ({ idempotencyKey, instalment, status }: Partial<FundingUpdate>): boolean =>
  typeof idempotencyKey === 'string' &&
  (instalment === 1 || instalment === 2) &&
  (status === 'paid' || status === 'failed');

/** The gateway of docs/gateway.openapi.json. */
export function httpGateway(url: string, apiKey: string): Gateway {
  async function ask(path: string, init: { method?: string; body?: string; headers?: Record<string, string> } = {}) {
    const response = await fetch(url.replace(/\/$/, '') + path, {
      ...init,
      headers: { ...init.headers, authorization: `Bearer ${apiKey}` },
      // A redirect would take the card number to another host.
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((fault) => Promise.reject(new NoAnswer(`No response: ${fault.cause?.code ?? fault.name}`)));
    const body = ((await response.json().catch(() => undefined)) ?? {}) as Record<string, unknown>;
    const retryAfterMs = Number(response.headers.get('retry-after') ?? Number.NaN) * 1000;
    const noAnswer = new NoAnswer(
      `HTTP ${response.status}${response.ok ? ' with an unreadable body' : ''}`,
      Number.isNaN(retryAfterMs) ? undefined : retryAfterMs,
    );
    return { response, body, noAnswer };
  }

  return {
    async call(request): Promise<CallResponse> {
      const headers = { 'content-type': 'application/json', 'idempotency-key': request.idempotencyKey };
      const { response, body, noAnswer } = await ask('/calls', {
        method: 'POST',
        headers,
        body: JSON.stringify(request),
      });
      const told = { reference: textOf(body.reference), reason: textOf(body.reason) };
      if (response.ok && (body.status === 'accepted' || body.status === 'declined'))
        return { status: body.status, ...told };
      if (FINAL_STATUSES.includes(response.status))
        return { status: 'declined', reason: told.reason ?? `HTTP ${response.status}` };
      throw noAnswer;
    },
    async funding(cursor) {
      const { response, body, noAnswer } = await ask(
        cursor ? `/funding?${new URLSearchParams({ cursor })}` : '/funding',
      );
      if (NO_FUNDING_STATUSES.includes(response.status)) return { updates: [] };
      if (!response.ok || !Array.isArray(body.updates) || !body.updates.every(isUpdate)) throw noAnswer;
      return { updates: body.updates, cursor: textOf(body.cursor) };
    },
  };
}
