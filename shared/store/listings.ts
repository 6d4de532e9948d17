// An index holds a copy of each item, so a drop that stood in all four cost five writes at every change. Small items
// beside the drop stand there instead, and each is written once. They only point: the drop itself says what is true.
import type { Key, Query } from '../aws/table.ts';
import type { Drop } from './drop.ts';

export interface Listing extends Pick<Drop, 'dropId' | 'partner' | 'attempt'> {
  /** Absent where the entry is a whole drop of ledger version 1. */
  listing?: 'arrived' | 'open' | 'rest';
  /** In the listing of arrival, so that a search by name need not read the drops. */
  name?: string;
}

type Attempt = Pick<Drop, 'dropId' | 'attempt'>;

const arrivalOf = ({ arrivedAt, dropId }: Drop): string => `${arrivedAt}#${dropId}`;

// The attempt is in the key, so that a slow function never overwrites or deletes the listing of a later one.
const keyOf = (listing: Listing['listing'], { dropId, attempt }: Attempt): Key => ({
  pk: `drop#${dropId}`,
  sk: `${listing}#${String(attempt).padStart(6, '0')}`,
});

export const openKey = (drop: Attempt): Key => keyOf('open', drop);
export const restKey = (drop: Attempt): Key => keyOf('rest', drop);

const item = (listing: Listing['listing'], drop: Drop, indexes: Record<string, string>): Key & Listing => ({
  ...keyOf(listing, drop),
  ...{ listing, dropId: drop.dropId, partner: drop.partner, attempt: drop.attempt },
  ...{ arrival: arrivalOf(drop), ...indexes },
});

/** A receipt's file name has the first eight digits of the id. The index of statuses also lists drops under those. */
export const referenceOf = (dropId: string): string => `reference#${dropId.slice(0, 8)}`;

export const arrived = (drop: Drop): Key & Listing =>
  item('arrived', drop, {
    name: drop.name,
    byAll: 'drop',
    byPartner: drop.partner,
    byStatus: referenceOf(drop.dropId),
  });
export const opened = (drop: Drop): Key & Listing => item('open', drop, { byOpen: 'open' });
export const rested = (drop: Drop): Key & Listing => item('rest', drop, { byStatus: drop.status });

export const restedBefore = ({ dropId, attempt }: Attempt): Query<never> => ({
  partition: `drop#${dropId}`,
  from: 'rest#',
  to: restKey({ dropId, attempt: attempt - 1 }).sk,
});

export const isCurrent = ({ listing, attempt }: Listing, drop: Drop): boolean =>
  !listing || listing === 'arrived' || (attempt === drop.attempt && (listing === 'rest' || drop.isOpen));

/** A drop of ledger version 1 keeps its place in the indexes. */
export const inIndexes = (drop: Drop): Drop & Record<string, unknown> => ({
  ...drop,
  arrival: arrivalOf(drop),
  byAll: 'drop',
  byPartner: drop.partner,
  byStatus: drop.status,
  byOpen: drop.isOpen ? 'open' : undefined,
});
