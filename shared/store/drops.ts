import type { FileInfo, Issue } from '../../events/event.ts';
import type { Status } from '../../events/names.ts';
import type { Money } from '../../events/records/values.ts';
import type { ObjectVersion, StoredObject } from '../aws/bucket.ts';
import type { Key, Page, Table } from '../aws/table.ts';

/** All that a file's events depend on besides its bytes. It is fixed when the file first publishes. */
export interface PublishedSettings {
  tolerate: string[];
  guide?: string;
  receivedAt?: string;
  /** Archive key of the code lists that were loaded. */
  places?: string;
  transcodedTo?: 'utf-8' | 'latin1';
  partSize: { bytes: number; transactions: number };
}

export interface Publication {
  /** From 1. Releasing a partial file starts another run. */
  run: number;
  file: FileInfo;
  settings: PublishedSettings;
  /** What the run before tolerated. Its events are not sent again. */
  toleratedBefore?: string[];
  planKey: string;
  parts: number;
  isQueued: boolean;
  outcome: 'completed' | 'partial';
}

export interface Step {
  at: string;
  status: Status;
  action?: 'retry' | 'release' | 'replay' | 'restart';
  by?: string;
  tolerate?: string[];
}

/** One arrival of a file. */
export interface Drop {
  dropId: string;
  partner: string;
  name: string;
  arrivedAt: string;
  updatedAt: string;
  status: Status;
  attempt: number;
  timeline: Step[];
  /** Until the drop has come to rest and its receipt and file event are out. */
  isOpen: boolean;
  restedAt?: string;
  lease?: { holder: string; until: string };
  /** The object in the inbox, until it has been archived and deleted. */
  upload?: ObjectVersion & { size: number };
  /** The SFTP session ended while the file was open. */
  isFragment?: boolean;
  raw?: StoredObject;
  unwrapped?: StoredObject;
  parent?: { dropId: string; name: string };
  members?: number;
  file?: Pick<FileInfo, 'name'> & Partial<FileInfo>;
  duplicateOf?: string;
  transactions: number;
  rejected: number;
  totals: Money[];
  /** The first few. The report has up to 1,000. */
  issues: Issue[];
  issueCount: number;
  reportKey?: string;
  /** What went wrong around the file rather than in it. */
  notice?: Issue;
  failedWhile?: 'received' | 'publishing';
  /** What operators have allowed. */
  release?: { tolerate: string[]; supersede: boolean };
  publication?: Publication;
  /** The first control number set aside for the acknowledgements of an attempt. */
  controlNumbers?: { attempt: number; first: number };
}

export interface DropFilter {
  partner?: string;
  status?: Status;
  /** ISO dates or times of arrival, both included. */
  from?: string;
  to?: string;
  limit?: number;
  cursor?: string;
}

export interface Drops {
  get(dropId: string): Promise<Drop | undefined>;
  /** The id of the drop that published a file. */
  ownerOf(fileId: string): Promise<string | undefined>;
  /** Of all drops of the same bytes, the one whose id comes back is the one that publishes. */
  claimFile(fileId: string, dropId: string): Promise<string>;
  /** Gives the drop that stands, if there is one already. */
  create(drop: Drop): Promise<Drop>;
  /** `changes` sees the latest drop, perhaps more than once, and returns undefined to leave it alone. */
  change(dropId: string, changes: (drop: Drop) => Partial<Drop> | undefined): Promise<Drop>;
  /** Newest first. */
  list(filter: DropFilter): Promise<Page<Drop>>;
  listAll(filter: DropFilter): AsyncGenerator<Drop>;
  open(): AsyncGenerator<Drop>;
}

const LONGEST_TIMELINE = 100;

const keyOf = (dropId: string): Key => ({ pk: `drop#${dropId}`, sk: 'drop' });
const fileKey = (fileId: string): Key => ({ pk: `file#${fileId}`, sk: 'file' });

const indexed = (drop: Drop) => ({
  ...drop,
  arrival: `${drop.arrivedAt}#${drop.dropId}`,
  byAll: 'drop',
  byPartner: drop.partner,
  byStatus: drop.status,
  byOpen: drop.isOpen ? 'open' : undefined,
});

export function openDrops(table: Table, now: () => Date): Drops {
  const drops: Drops = {
    get: (dropId) => table.get(keyOf(dropId)),
    ownerOf: async (fileId) => (await table.get<{ dropId: string }>(fileKey(fileId)))?.dropId,
    claimFile: async (fileId, dropId) => (await table.claim(fileKey(fileId), { dropId })).dropId,
    create: (drop) => table.claim<Drop>(keyOf(drop.dropId), indexed(drop)),
    async change(dropId, changes) {
      const result = await table.change<Drop>(keyOf(dropId), (drop) => {
        const changed = drop && changes(drop);
        if (!drop || !changed) return undefined;
        const at = now().toISOString();
        const moved = changed.status && changed.status !== drop.status ? [{ at, status: changed.status }] : [];
        const timeline = (changed.timeline ?? [...drop.timeline, ...moved]).slice(-LONGEST_TIMELINE);
        return indexed({ ...drop, ...changed, timeline, updatedAt: at });
      });
      if (!result) throw new Error(`There is no drop ${dropId}`);
      return result;
    },
    async list({ partner, status, from, to, limit = 50, cursor }) {
      // With both filters the rarer side leads: most drops are completed, and few are anything else.
      const byStatus = status && (!partner || status !== 'completed');
      const lead = byStatus
        ? ({ index: 'status', partition: status } as const)
        : partner
          ? ({ index: 'partner', partition: partner } as const)
          : ({ index: 'all', partition: 'drop' } as const);
      const result: Page<Drop> = { items: [], cursor };
      do {
        const page = await table.page<Drop>({
          ...lead,
          from,
          to: to && `${to}~`,
          descending: true,
          limit: limit - result.items.length,
          cursor: result.cursor,
        });
        result.items.push(
          ...page.items.filter((drop) => (!partner || drop.partner === partner) && (!status || drop.status === status)),
        );
        result.cursor = page.cursor;
      } while (result.cursor && result.items.length < limit);
      return result;
    },
    async *listAll(filter) {
      let cursor: string | undefined;
      do {
        const page = await drops.list({ ...filter, limit: 200, cursor });
        yield* page.items;
        cursor = page.cursor;
      } while (cursor);
    },
    open: () => table.all({ index: 'open', partition: 'open' }),
  };
  return drops;
}
