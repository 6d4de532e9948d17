// Forgets who travelled, and keeps what was paid.
import { inParallel } from '../aws/concurrency.ts';
import type { Key } from '../aws/table.ts';
import type { FirstPayment } from './first-release.ts';
import { type Folder, itemOf, readFolder } from './folders.ts';
import { openFolders } from './queries.ts';
import type { Batch, BatchSummary } from './report.ts';
import { type Call, type DocumentRef, keys, type Run } from './state.ts';

type Store = Pick<Run, 'table' | 'partner'>;

/** The documents that one cut-off took in from a file. */
interface Taken {
  /** Its sort key, which begins with the time of the cut-off. */
  id: string;
  fileId: string;
  documents: DocumentRef[];
}

const AT_ONCE = 16;
const DOCUMENTS_AN_ITEM = 1000;
const DAY_MS = 86_400_000;

const hasDetails = ({ request: { passenger, travelDate, itinerary } }: Call): boolean =>
  Boolean(passenger || travelDate || itinerary.length > 0);

const withoutDetails = (call: Call): Call => ({
  ...call,
  request: { ...call.request, passenger: undefined, travelDate: undefined, itinerary: [] },
  ancillaries: undefined,
});

async function forgetInCall({ table, partner }: Store, key: string, isMeant: (call: Call) => boolean): Promise<void> {
  await table.change<Call>(keys.call(partner, key), (call) =>
    call && hasDetails(call) && isMeant(call) ? withoutDetails(call) : undefined,
  );
}

/** Forgets what the files said in one folder, and what that folder took from the document `source`. */
async function forgetIn(store: Store, folder: Folder, fileIds: readonly string[], source: string): Promise<void> {
  const { table, partner } = store;
  const isOfFile = (id: string): boolean => fileIds.some((fileId) => id.startsWith(fileId));
  const isBorrowed = (inferred: Call['request']['inferred'] = []): boolean =>
    inferred.some(({ from }) => from === source);
  const payments = [
    ...folder.paid.values(),
    ...folder.firstRelease.payments.map((payment) => ({ ...payment, line: payment.origin.fileId })),
  ];
  for (const { key, authorizationKey, line } of payments)
    for (const one of authorizationKey ? [key, authorizationKey] : [key])
      await forgetInCall(store, one, ({ request }) => isOfFile(line) || isBorrowed(request.inferred));
  for (const [name, details] of folder.passenger)
    if (isOfFile(details.report) || isBorrowed(details.inferred))
      await table.remove(itemOf(partner, folder, 'passenger', name, details)[0]);

  const firstKey = (sk: string): Key => ({ pk: keys.folder(partner, folder), sk });
  for (const { key, origin } of folder.firstRelease.payments)
    if (isOfFile(origin.fileId))
      await table.change<FirstPayment>(firstKey(`payment#${key}`), (payment) => payment && { ...payment, details: {} });
  // The first release kept one set of details for a number, whichever file they came from.
  if (folder.firstRelease.known && folder.number === source) await table.remove(firstKey('known'));
}

/** Deletes the passenger, journey, baggage and meal that the files gave for a document. It must not be open. */
export async function forgetPassengers(store: Store, document: DocumentRef, fileIds: readonly string[]): Promise<void> {
  const folder = await readFolder(store, document);
  // A refund or exchange has borrowed the details that its own file lacked.
  for (const number of folder.link.values())
    await forgetIn(store, await readFolder(store, { ...document, number }), fileIds, document.number);
  await forgetIn(store, folder, fileIds, document.number);
}

/** The first release copied whole calls into its journals. Forgets there what has been forgotten in the calls. */
export async function forgetInFirstJournals(store: Store & Pick<Run, 'archive'>): Promise<void> {
  const { table, archive, partner } = store;
  for await (const { batch, key } of table.all<Batch>({ partition: keys.batches(partner) })) {
    const pk = keys.journal(partner, batch);
    for await (const copy of table.all<Call>({ partition: pk })) {
      const { idempotencyKey, documents } = copy.request;
      const call = hasDetails(copy) ? await table.get<Call>(keys.call(partner, idempotencyKey)) : undefined;
      if (call && !hasDetails(call))
        await table.put({ pk, sk: `${documents[0]}#${idempotencyKey}` }, withoutDetails(copy));
    }
    // Only a batch that a later release finished has a balance.
    if ((await archive.getJson<BatchSummary>(key)).balance) return;
  }
}

/** Noted whatever the settings, so that a limit which is set later reaches these documents too. */
export async function noteTaken(run: Run, fileId: string, part: number, documents: DocumentRef[]): Promise<void> {
  for (let from = 0; from < documents.length; from += DOCUMENTS_AN_ITEM) {
    const id = `${run.cutOff}#${fileId}#${part}#${from}`;
    const taken: Taken = { id, fileId, documents: documents.slice(from, from + DOCUMENTS_AN_ITEM) };
    await run.table.put({ pk: keys.taken(run.partner), sk: id }, taken);
  }
}

/** Applies the partner's `passengerDays`. What is still open, or finds no time, is left for a later cut-off. */
export async function forgetExpired(run: Run): Promise<void> {
  const { table, partner, settings } = run;
  if (settings.passengerDays === undefined) return;
  const partition = keys.taken(partner);
  const to = new Date(run.now().getTime() - settings.passengerDays * DAY_MS).toISOString();
  const nameOf = ({ number, test }: DocumentRef): string => `${test} ${number}`;
  let open: Set<string> | undefined;
  for await (const taken of table.all<Taken>({ partition, to })) {
    if (!run.hasTime()) return;
    if (!open) {
      open = new Set();
      for await (const folder of openFolders(run)) open.add(nameOf(folder));
    }
    const left: DocumentRef[] = [];
    await inParallel(taken.documents, AT_ONCE, async (document) => {
      const links = (await readFolder(run, document)).link.values();
      const isOpen = [document.number, ...links].some((number) => open?.has(nameOf({ ...document, number })));
      if (isOpen) left.push(document);
      else await forgetPassengers(run, document, [taken.fileId]);
    });
    const key = { pk: partition, sk: taken.id };
    await (left.length > 0 ? table.put(key, { ...taken, documents: left }) : table.remove(key));
  }
}
