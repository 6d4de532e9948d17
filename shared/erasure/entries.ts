// A file's traces in the tables: its search entries, and settlement's passenger details.
import type { TransactionEvent } from '../../events/event.ts';
import { inParallel } from '../aws/concurrency.ts';
import type { Key } from '../aws/table.ts';
import type { Report } from '../pipeline/reports.ts';
import { entriesOf, entriesOfRejected } from '../search/entries.ts';
import { isSettledFormat } from '../settlement/collect.ts';
import { forgetInFirstJournals, forgetPassengers } from '../settlement/passengers.ts';
import type { DocumentRef } from '../settlement/state.ts';
import { readNormalized } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import type { Target } from './plan.ts';

const BATCH = 500;
const AT_ONCE = 16;

/** Entries from before search had a table of its own are in the ledger. */
const searchTablesOf = ({ table, searchTable }: Services) => [...new Set([table, searchTable])];

async function clear(services: Services, { drop, fileIds }: Target, keys: Key[], documents: DocumentRef[]) {
  for (const table of searchTablesOf(services)) await table.removeMany(keys);
  await inParallel(documents, AT_ONCE, (document) =>
    forgetPassengers({ table: services.table, partner: drop.partner }, document, fileIds),
  );
}

/** The events say under which keys they stand. Gives how many there were of the file's latest id. */
async function clearByEvents(services: Services, target: Target): Promise<number> {
  const parts = new Set(target.objects.filter(({ kind }) => kind === 'normalized').map(({ key }) => key));
  let count = 0;
  for (const part of parts) {
    // An expired part is listed for as long as it has an older version.
    if (!(await services.archive.exists(part))) continue;
    const [keys, documents]: [Key[], DocumentRef[]] = [[], []];
    for await (const line of readNormalized(services.archive, part)) {
      const event: TransactionEvent = JSON.parse(line);
      const { file } = event.data;
      if (file.id === target.fileIds[0]) count++;
      for (const { pk, sk } of entriesOf(event)) keys.push({ pk, sk });
      if (event.type === 'hotdrop.document.v1' && isSettledFormat(file.format))
        documents.push({ number: event.data.record.number ?? '', test: file.test });
      if (keys.length >= BATCH) await clear(services, target, keys.splice(0), documents.splice(0));
    }
    await clear(services, target, keys, documents);
  }
  return count;
}

/** A rejected transaction has no event. The reports of the file name it. */
async function clearRejected(services: Services, target: Target): Promise<void> {
  for (const key of new Set(target.objects.filter(({ kind }) => kind === 'report').map((object) => object.key))) {
    if (!(await services.archive.exists(key))) continue;
    const { rejections = [] } = await services.archive.getJson<Report>(key);
    for (const id of target.fileIds) {
      const entries = rejections.flatMap((rejected) => entriesOfRejected(target.drop, rejected, id));
      await clear(
        services,
        target,
        entries.map(({ pk, sk }) => ({ pk, sk })),
        [],
      );
    }
  }
}

/** Without the events, only reading the whole tables finds them. */
async function clearByScan(services: Services, target: Target): Promise<void> {
  const prefixes = target.fileIds.flatMap((id) => [`${id}-`, `passenger#${id}-`, `report#${id}-`]);
  const wanted = [
    ...prefixes.map((prefix) => ({ path: 'id', prefix })),
    // The payments of the first release.
    ...target.fileIds.map((prefix) => ({ path: 'origin.fileId', prefix })),
  ];
  for (const table of searchTablesOf(services)) {
    for await (const found of table.keysWhere(wanted)) {
      const documents = found.flatMap(({ pk }) => {
        const [, kind, number] = /^settlement#[^#]+#(test|real)#(.*)$/.exec(pk) ?? [];
        return number === undefined ? [] : [{ number, test: kind === 'test' }];
      });
      await clear(
        services,
        target,
        found.filter(({ pk }) => pk.startsWith('search#')),
        documents,
      );
    }
  }
}

export async function clearEntries(services: Services, target: Target): Promise<void> {
  const { drop, fileIds } = target;
  if (fileIds.length === 0) return;
  await clearRejected(services, target);
  // All ids of a file have their parts under the day of its arrival, but those of the earlier ones expire first.
  const mayLackEarlier = fileIds.length > 1 && services.config.retention?.normalized !== undefined;
  if ((await clearByEvents(services, target)) < drop.transactions || mayLackEarlier)
    await clearByScan(services, target);
  if (!drop.hasListings && isSettledFormat(drop.file?.format))
    await forgetInFirstJournals({ ...services, partner: drop.partner });
}
