import type { Page } from '../aws/table.ts';
import type { Services } from '../store/services.ts';
import type { Batch, BatchSummary } from './report.ts';
import { type Call, keys, paymentsOf } from './state.ts';

/** Newest first. */
export const listBatches = (
  { table }: Services,
  partner: string,
  limit: number,
  cursor?: string,
): Promise<Page<Batch>> => table.page({ partition: keys.batches(partner), descending: true, limit, cursor });

export const summaryOf = ({ archive }: Services, { key }: Batch): Promise<BatchSummary> => archive.getJson(key);

/** The gateway calls of a document, real and test, with the authorization of each capture. */
export async function callsOf({ table }: Services, partner: string, number: string): Promise<Call[]> {
  const payments = (
    await Promise.all([false, true].map((test) => paymentsOf({ table, partner }, { number, test })))
  ).flat();
  const load = async (wanted: (string | undefined)[]): Promise<Call[]> =>
    (
      await Promise.all([...new Set(wanted)].map((key) => (key ? table.get<Call>(keys.call(partner, key)) : undefined)))
    ).filter((call) => call !== undefined);
  const calls = await load(payments.map(({ key }) => key));
  const authorizations = await load(payments.map(({ authorizationKey }) => authorizationKey));
  return [...authorizations, ...calls].sort((a, b) =>
    (a.response?.at ?? '~').localeCompare(b.response?.at ?? '~', 'en'),
  );
}
