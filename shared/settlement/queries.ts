import type { Page } from '../aws/table.ts';
import type { Services } from '../store/services.ts';
import { linksOf } from '../tickets/reports.ts';
import { readFolder } from './folders.ts';
import type { Batch, BatchSummary } from './report.ts';
import { type Call, keys, type Pending, type WaitingFile } from './state.ts';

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
  const folders = await Promise.all([false, true].map((test) => readFolder({ table, partner }, { number, test })));
  const payments = folders.flatMap(({ paid, firstRelease }) => [...paid.values(), ...firstRelease.payments]);
  const wanted = new Set([
    ...payments.map(({ authorizationKey }) => authorizationKey),
    ...payments.map(({ key }) => key),
  ]);
  const calls = await Promise.all(
    [...wanted].map((key) => (key ? table.get<Call>(keys.call(partner, key)) : undefined)),
  );
  return calls
    .filter((call) => call !== undefined)
    .sort((a, b) => (a.response?.at ?? '~').localeCompare(b.response?.at ?? '~', 'en'));
}

/**
 * Why settlement still needs a file's raw or normalized copy, in words, or undefined if it does not.
 * It reads the folder of every number that is waiting, so its cost grows with the exceptions list.
 */
export async function whyFileIsNeeded(
  { table }: Pick<Services, 'table'>,
  partner: string,
  fileId: string,
): Promise<string | undefined> {
  for await (const { manifestKey } of table.all<WaitingFile>({ partition: keys.files(partner) }))
    if (manifestKey.endsWith(`/${fileId}.json`)) return 'It waits for the next cut-off';
  const seen = new Set<string>();
  for await (const { number: first, test } of table.all<Pending>({ partition: keys.pending(partner) })) {
    const numbers = new Set([first]);
    for (const number of numbers) {
      if (seen.has(`${test} ${number}`)) continue;
      seen.add(`${test} ${number}`);
      const { report, link, firstRelease } = await readFolder({ table, partner }, { number, test });
      const reports = [...report.values()];
      const files = [...reports, ...firstRelease.payments.map(({ origin }) => origin)];
      if (files.some((one) => one.fileId === fileId))
        return `It reports document ${number}, whose settlement is still open`;
      for (const other of [...link.values(), ...reports.flatMap(linksOf)]) numbers.add(other);
    }
  }
  return undefined;
}
