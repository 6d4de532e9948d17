import type { Place, Transport } from '../../../../events/records/transport.ts';

/** An airline code and a flight number, with its suffix. */
export const FLIGHT = /(?:[A-Z0-9]{2}|[A-Z]{3})\d{1,5}[A-Z]?/.source;

export const airport = (code: string | undefined, role?: string): Place | undefined =>
  code ? { role, code, scheme: 'iata' } : undefined;

/** `designator` is a flight, or a carrier alone. */
export function flightOf(designator: string): Transport {
  const carrier = designator.slice(0, /^[A-Z]{3}/.test(designator) ? 3 : 2);
  return { mode: 'air', carrier: carrier || undefined, number: designator === carrier ? undefined : designator };
}
