import type { ListedObject } from '../aws/bucket.ts';
import { isIgnored, isIgnoredName, nameOf, partnerOf } from '../store/ignored.ts';
import type { Services } from '../store/services.ts';

export type Ignores = (upload: Pick<ListedObject, 'key' | 'size'>) => Promise<boolean>;

/** Whether an upload is no drop, by our rules or by its partner's own list. It reads each partner's settings once. */
export function ignoring({ partners }: Pick<Services, 'partners'>): Ignores {
  const lists = new Map<string, string[] | undefined>();
  return async ({ key, size }) => {
    if (isIgnored(key)) return true;
    const partner = partnerOf(key) ?? '';
    if (partner && !lists.has(partner)) lists.set(partner, (await partners.get(partner))?.ignore);
    return isIgnoredName(nameOf(key), size, lists.get(partner));
  };
}
