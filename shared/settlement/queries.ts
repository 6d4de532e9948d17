import type { Page } from '../aws/table.ts';
import type { Services } from '../store/services.ts';
import { linksOf } from '../tickets/reports.ts';
import { type Folder, readFolder } from './folders.ts';
import type { Batch, BatchSummary } from './report.ts';
import {
  type Call,
  type DocumentRef,
  type Exception,
  keys,
  type Pending,
  type Run,
  type WaitingFile,
} from './state.ts';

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

/** The folder of every number that is waiting, and of those tied to it. Its cost grows with the exceptions list. */
export async function* openFolders({ table, partner }: Pick<Run, 'table' | 'partner'>): AsyncGenerator<Folder> {
  const seen = new Set<string>();
  async function* waiting(): AsyncGenerator<DocumentRef> {
    yield* table.all<Pending>({ partition: keys.pending(partner) });
    // A dispute of the first release is on this list alone.
    yield* table.all<Exception>({ partition: keys.exceptions(partner) });
  }
  for await (const { number: first, test } of waiting()) {
    const numbers = new Set([first]);
    for (const number of numbers) {
      if (seen.has(`${test} ${number}`)) continue;
      seen.add(`${test} ${number}`);
      const folder = await readFolder({ table, partner }, { number, test });
      yield folder;
      for (const other of [...folder.link.values(), ...[...folder.report.values()].flatMap(linksOf)])
        numbers.add(other);
    }
  }
}

/** Why settlement still needs a file's raw or normalized copy, in words, or undefined if it does not. */
export async function whyFileIsNeeded(
  { table }: Pick<Services, 'table'>,
  partner: string,
  fileId: string,
): Promise<string | undefined> {
  for await (const { manifestKey } of table.all<WaitingFile>({ partition: keys.files(partner) }))
    if (manifestKey.endsWith(`/${fileId}.json`)) return 'It waits for the next cut-off';
  for await (const exception of table.all<Exception>({ partition: keys.exceptions(partner) }))
    if (exception.fileId === fileId)
      return `The exception ${exception.id} on document ${exception.number} is still open`;
  for await (const { number, report, firstRelease } of openFolders({ table, partner })) {
    const files = [...report.values(), ...firstRelease.payments.map(({ origin }) => origin)];
    if (files.some((one) => one.fileId === fileId))
      return `It reports document ${number}, whose settlement is still open`;
  }
  return undefined;
}
