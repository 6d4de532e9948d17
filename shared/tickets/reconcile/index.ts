// Compares two sets of documents. Each side is netted first, by the same fold that settlement uses.
import type { TransactionEvent } from '../../../events/event.ts';
import { isWhole } from '../reports.ts';
import { type Summary, summarize } from './bridge.ts';
import { createCoverage, type Scope } from './coverage.ts';
import { type Entry, entryOf, type SideName } from './entries.ts';
import { linesOf, type ReconciledLine, type Rules } from './matching.ts';
import { cardItemsOf, itemsOf, withYear } from './netting.ts';
import { createShelf } from './shelf.ts';
import type { Tolerance } from './tolerance.ts';

export interface ReconcileSettings {
  tolerance?: Tolerance;
  /** By the id of a finding. */
  accepted?: ReadonlyMap<string, ReconciledLine['accepted']>;
  /** How many findings the summary keeps. 1,000 by default. */
  mostFindings?: number;
}

export interface SideSummary extends Scope {
  files: number;
  /** Before netting, and without bookings. */
  documents: number;
}

export interface Reconciliation extends Summary {
  /** Against a CSI, only card payments are compared. */
  compares: 'transactions' | 'card-payments';
  left: SideSummary;
  right: SideSummary;
  /** Every line, in the order of reading. Each call works them out anew. */
  lines(): Generator<ReconciledLine>;
}

/** The input cannot be compared as it is. */
export class NotComparable extends Error {
  override readonly name = 'NotComparable';
}

export interface Reconciler {
  /** Leave out the events that a correction has replaced. HOTs with the same number sort that out among themselves. */
  add(side: SideName, event: TransactionEvent): void;
  finish(settings?: ReconcileSettings): Reconciliation;
}

const createSide = () => ({
  coverage: createCoverage(),
  /** The last index of each file, so that a file that is named twice counts once. */
  files: new Map<string, number>(),
  /** For each numbered HOT, the latest version. */
  versions: new Map<string, Pick<Entry, 'fileId' | 'produced'>>(),
  documents: 0,
  isWhole: undefined as boolean | undefined,
});

export function createReconciler(): Reconciler {
  const shelf = createShelf();
  const sides = { left: createSide(), right: createSide() };

  function add(name: SideName, event: TransactionEvent): void {
    const [side, { file, index }] = [sides[name], event.data];
    if (event.type !== 'hotdrop.document.v1')
      throw new NotComparable(
        `Expected tickets, EMDs or memos, found other transactions in ${file.name} (${file.format})`,
      );
    if (index <= (side.files.get(file.id) ?? -1)) return;
    side.files.set(file.id, index);
    if (event.data.record.kind === 'booking') return;
    const entry = entryOf(name, event);
    if (isWhole(entry) !== (side.isWhole ?? isWhole(entry)))
      throw new NotComparable(
        `The ${name} side mixes CSIs with other files. A CSI holds only card payments, so give CSIs a side of their own`,
      );
    side.isWhole = isWhole(entry);
    side.documents++;
    side.coverage.see(entry, event.data.record.billing?.periodEnd);
    const { series, sequence, fileId, produced = '' } = entry;
    const known = sequence ? side.versions.get(`${series}/${sequence}`) : undefined;
    if (sequence && known?.fileId !== fileId && produced >= (known?.produced ?? ''))
      side.versions.set(`${series}/${sequence}`, { fileId, produced });
    shelf.add(entry);
  }

  const isCurrent = ({ side, series, sequence, fileId }: Entry): boolean =>
    !sequence || sides[side].versions.get(`${series}/${sequence}`)?.fileId === fileId;

  function finish({ tolerance = {}, accepted, mostFindings = 1000 }: ReconcileSettings = {}): Reconciliation {
    const isOfCards = sides.left.isWhole === false || sides.right.isWhole === false;
    const rules: Rules = {
      tolerance,
      isOfCards,
      excuse: (entry) => sides[entry.side === 'left' ? 'right' : 'left'].coverage.excuse(entry),
    };
    const [left, right] = [sides.left, sides.right].map(({ coverage, files, documents }) => ({
      files: files.size,
      documents,
      ...coverage.scope(),
    })) as [SideSummary, SideSummary];

    function* lines(): Generator<ReconciledLine> {
      for (const group of shelf.groups()) {
        const dated = (entry: Entry): Entry =>
          entry.day?.length === 7
            ? withYear(entry, group.findLast(({ day }) => day?.length === 10)?.day ?? right.to ?? left.to)
            : entry;
        const netted = (name: SideName) =>
          (isOfCards ? cardItemsOf : itemsOf)(
            group.filter((entry) => entry.side === name && isCurrent(entry)).map(dated),
          );
        for (const line of linesOf(netted('left'), netted('right'), rules)) {
          if (line.id && accepted?.has(line.id)) line.accepted = accepted.get(line.id);
          yield line;
        }
      }
    }
    return {
      compares: isOfCards ? 'card-payments' : 'transactions',
      left,
      right,
      ...summarize(lines(), mostFindings),
      lines,
    };
  }

  return { add, finish };
}
