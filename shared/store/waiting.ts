// The drops that wait for a person. An entry only points: the drop itself says whether it still waits.
import type { Status } from '../../events/names.ts';
import type { Key } from '../aws/table.ts';
import type { Drop } from './drop.ts';
import type { Ledger } from './ledger.ts';

/** One way in which later files can remove the cause: together they must bring all that it `needs`. */
export interface Cure {
  needs: string[];
  /** Only files that arrived between these times count. */
  from?: string;
  until?: string;
}

export interface Waiting extends Pick<Drop, 'dropId' | 'partner' | 'arrivedAt'> {
  status: Status;
  /** As text, since a conditional delete compares text. */
  attempt: string;
  cures: Cure[];
}

type Place = Pick<Drop, 'dropId' | 'partner' | 'arrivedAt'>;

/** Bounds what a partner's backlog of refused files adds to each of its published ones. */
const MOST_COMPARED = 1000;

const partitionOf = (partner: string): string => `waiting#${partner}`;
const keyOf = ({ partner, arrivedAt, dropId }: Place): Key => ({
  pk: partitionOf(partner),
  sk: `${arrivedAt}#${dropId}`,
});

/** All partners' entries share one partition of the index of open drops, which keeps them in the order of arrival. */
const indexed = (entry: Waiting): Waiting & Record<string, unknown> => ({
  ...entry,
  byOpen: 'waiting',
  arrival: keyOf(entry).sk,
});

/** An entry of the same or a later attempt stays. */
export const addWaiting = (table: Ledger, entry: Waiting): Promise<unknown> =>
  table.change<Waiting>(keyOf(entry), (known) =>
    Number(known?.attempt ?? 0) < Number(entry.attempt) ? indexed(entry) : undefined,
  );

/** Gives the entry as it then stands, or nothing if it is gone. */
export const changeCures = (
  table: Ledger,
  place: Place,
  change: (cures: Cure[]) => Cure[],
): Promise<Waiting | undefined> =>
  table.change<Waiting>(keyOf(place), (known) => known && indexed({ ...known, cures: change(known.cures) }));

export const removeWaiting = (table: Ledger, entry: Place & { attempt: string | number }): Promise<void> =>
  table.remove(keyOf(entry), { attempt: String(entry.attempt) });

/** The newest of one partner, read consistently. */
export const waitingOf = async (table: Ledger, partner: string): Promise<Waiting[]> =>
  (await table.page<Waiting>({ partition: partitionOf(partner), descending: true, limit: MOST_COMPARED })).items;

/** Oldest first. */
export const allWaiting = (table: Ledger): AsyncGenerator<Waiting> =>
  table.all({ index: 'open', partition: 'waiting' });
