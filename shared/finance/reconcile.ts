import type { Services } from '../store/services.ts';
import type { SideName } from '../tickets/reconcile/entries.ts';
import type { Reconciler } from '../tickets/reconcile/index.ts';
import type { ReconciledLine } from '../tickets/reconcile/matching.ts';
import { type Selection, select } from './archive.ts';

export type Acceptance = NonNullable<ReconciledLine['accepted']>;

/** A file of a side whose transactions are not all there. */
export interface Unread {
  side: SideName;
  dropId: string;
  name: string;
  status: string;
}

export interface Gathered {
  unread: Unread[];
  /** Transactions that were left out because their sender marks them as a test. */
  tests: number;
}

const PARTITION = 'accepted-findings';

export const FINDING_ID = /^[0-9a-f]{16}$/;

/** Gives a side what stands in the archive: nothing that a correction has replaced. */
export async function addFromArchive(
  services: Services,
  reconciler: Reconciler,
  side: SideName,
  selection: Selection,
  includeTests = false,
): Promise<Gathered> {
  const { unread, events } = await select(services, selection);
  let tests = 0;
  for await (const { event, replacedBy } of events()) {
    // Without a format, the partner's files of other kinds are not meant.
    if (replacedBy || (!selection.format && event.type !== 'hotdrop.document.v1')) continue;
    if (event.data.file.test && !includeTests) tests++;
    else reconciler.add(side, event);
  }
  return {
    unread: unread.map(({ dropId, name, status, erasure }) => ({
      side,
      dropId,
      name,
      status: erasure ? 'erased' : status,
    })),
    tests,
  };
}

export async function acceptedFindings({ table }: Services): Promise<Map<string, Acceptance>> {
  const accepted = new Map<string, Acceptance>();
  for await (const { id, by, at, note } of table.all<Acceptance & { id: string }>({ partition: PARTITION }))
    accepted.set(id, { by, at, note });
  return accepted;
}

export const acceptFinding = ({ table, now }: Services, id: string, by: string, note: string): Promise<void> =>
  table.put({ pk: PARTITION, sk: id }, { id, by, note, at: now().toISOString() });

export const reopenFinding = ({ table }: Services, id: string): Promise<void> =>
  table.remove({ pk: PARTITION, sk: id });
