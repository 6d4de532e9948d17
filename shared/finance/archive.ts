import type { FileInfo, TransactionEvent } from '../../events/event.ts';
import type { Drop } from '../store/drop.ts';
import { manifestKey } from '../store/keys.ts';
import { hasPublished } from '../store/moves.ts';
import { readManifest, readNormalized } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import type { Marked } from '../tables/records.ts';
import { type Correction, correctionsOf, corrects } from '../tickets/corrections.ts';
import { groupBy } from '../tickets/group-by.ts';
import { reportOf } from '../tickets/reports.ts';

/** Files of a stack's archive. The days are those of arrival, in UTC, both included. */
export interface Selection {
  partner?: string;
  format?: string;
  from?: string;
  to?: string;
}

export interface Selected {
  /** Oldest first. */
  published: Drop[];
  /** Files that may belong to the selection, and of which some or all transactions are unpublished or erased. */
  unread: Drop[];
  events(): AsyncGenerator<Marked>;
}

const UNREAD = ['received', 'publishing', 'partial', 'quarantined', 'held', 'failed'];

async function* eventsOf({ archive }: Services, drop: Drop): AsyncGenerator<TransactionEvent> {
  const { parts } = await readManifest(archive, manifestKey(drop, drop.publication?.file.id ?? ''));
  try {
    for (const { key } of parts) for await (const line of readNormalized(archive, key)) yield JSON.parse(line);
  } catch (fault) {
    if ((fault as Error).name !== 'NoSuchKey') throw fault;
    throw new Error(
      `The events of ${drop.name} of ${drop.arrivedAt.slice(0, 10)} have expired from the archive. Choose later days`,
    );
  }
}

const bspOf = (event: TransactionEvent): string | undefined =>
  event.type === 'hotdrop.document.v1' ? reportOf(event).bsp : undefined;

/** A file of the first release does not say which part of an upload it corrects, but its BSPs do. */
async function correctionsBy(services: Services, drop: Drop, file: FileInfo): Promise<Correction[]> {
  const bsps = new Set<string>();
  if (file.supersedes?.length && !file.replaces && !drop.erasure)
    for await (const event of eventsOf(services, drop)) bsps.add(bspOf(event) ?? '');
  return correctionsOf(file, [...bsps].filter(Boolean));
}

function mark(event: TransactionEvent, corrections: readonly Correction[] | undefined): Marked {
  const place = corrections && { fileId: event.data.file.id, index: event.data.index, bsp: bspOf(event) };
  return { event, replacedBy: place && corrections.find((correction) => corrects(correction, place))?.by };
}

export async function select(
  services: Services,
  { partner, format, from, to }: Selection,
  only?: Drop,
): Promise<Selected> {
  const [published, unread, corrections]: [Drop[], Drop[], Correction[]] = [[], [], []];
  // A correction may have arrived at any time since.
  for await (const drop of services.drops.listAll({ partner, from })) {
    const file = hasPublished(drop) ? drop.publication?.file : undefined;
    if (file) corrections.push(...(await correctionsBy(services, drop, file)));
    if ((to && drop.arrivedAt.slice(0, 10) > to) || (format && (drop.file?.format ?? format) !== format)) continue;
    if (only && drop.dropId !== only.dropId) continue;
    if (file && !drop.erasure) published.push(drop);
    // A later file has brought what this one lacked.
    const isResolved = drop.closure?.attempt === drop.attempt && drop.closure.resolvedBy !== undefined;
    if ((UNREAD.includes(drop.status) && !isResolved) || (file && drop.erasure)) unread.push(drop);
  }
  published.reverse();
  const byFile = groupBy(corrections, ({ fileId }) => fileId);
  return {
    published,
    unread: unread.reverse(),
    async *events() {
      for (const drop of published)
        for await (const event of eventsOf(services, drop)) yield mark(event, byFile.get(event.data.file.id));
    },
  };
}

/** The events of one file. */
export const selectDrop = (services: Services, drop: Drop): Promise<Selected> =>
  select(services, { partner: drop.partner, from: drop.arrivedAt }, drop);
