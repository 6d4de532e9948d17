import type { ReadOptions } from '../formats/kit/format.ts';
import { choicesOf } from '../formats/kit/settings.ts';
import { loadCodePage } from '../formats/layout/code-pages.ts';
import { PART_SIZE } from '../reading/plan.ts';
import type { Drop, PublishedSettings } from '../store/drop.ts';
import { currentLayoutKeys, readLayout } from '../store/layouts.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';
import { currentPlacesKey, loadPlaces } from './places.ts';

/** A file that has published keeps its settings, so that its events never change. */
export async function settingsFor(services: Services, drop: Drop, partner: Partner): Promise<PublishedSettings> {
  const settings = (drop.publication ?? drop.restores)?.settings ?? {
    tolerate: partner.tolerate,
    ...choicesOf(partner),
    receivedAt: partner.clockChecks ? drop.arrivedAt : undefined,
    places: await currentPlacesKey(services),
    layouts: await currentLayoutKeys(services, partner.layouts),
    partSize: services.config.partSize ?? PART_SIZE,
  };
  return { ...settings, tolerate: [...new Set([...settings.tolerate, ...(drop.release?.tolerate ?? [])])] };
}

export async function layoutsOf(
  services: Services,
  { layouts: keys }: Pick<PublishedSettings, 'layouts'>,
): Promise<ReadOptions['layouts']> {
  return keys && Promise.all(keys.map(async (key) => (await readLayout(services, key)).layout));
}

export async function readOptionsOf(
  services: Services,
  settings: PublishedSettings,
): Promise<Omit<PublishedSettings, 'places' | 'layouts'> & ReadOptions> {
  await loadCodePage(settings.fit?.encoding);
  return {
    ...settings,
    places: await loadPlaces(services, settings.places),
    layouts: await layoutsOf(services, settings),
  };
}
