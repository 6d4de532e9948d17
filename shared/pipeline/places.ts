import type { Places } from '../formats/kit/format.ts';
import { digest } from '../store/digest.ts';
import { placesKey } from '../store/keys.ts';
import type { Services } from '../store/services.ts';

const POINTER = { pk: 'settings', sk: 'places' };

// A key is made from its content, so what is kept here cannot go stale.
let cached: { key: string; places: Places } | undefined;

export const currentPlacesKey = async ({ table }: Services): Promise<string | undefined> =>
  (await table.get<{ key: string }>(POINTER))?.key;

export async function loadPlaces({ archive }: Services, key: string | undefined): Promise<Places | undefined> {
  if (!key) return undefined;
  const entry = cached?.key === key ? cached : { key, places: await archive.getJson<Places>(key) };
  cached = entry;
  return entry.places;
}

/** Files that have published keep the lists they were read with. */
export async function savePlaces({ archive, table }: Services, places: Places): Promise<void> {
  const json = JSON.stringify(places);
  const key = placesKey(digest(json));
  await archive.put(key, json, 'application/json');
  await table.put(POINTER, { key });
}
