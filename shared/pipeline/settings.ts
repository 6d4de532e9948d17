import { choicesOf } from '../formats/kit/settings.ts';
import { PART_SIZE } from '../reading/plan.ts';
import type { Drop, PublishedSettings } from '../store/drop.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';
import { currentPlacesKey } from './places.ts';

/** A file that has published keeps its settings, so that its events never change. */
export async function settingsFor(services: Services, drop: Drop, partner: Partner): Promise<PublishedSettings> {
  const settings = (drop.publication ?? drop.restores)?.settings ?? {
    tolerate: partner.tolerate,
    ...choicesOf(partner),
    receivedAt: partner.clockChecks ? drop.arrivedAt : undefined,
    places: await currentPlacesKey(services),
    partSize: services.config.partSize ?? PART_SIZE,
  };
  return { ...settings, tolerate: [...new Set([...settings.tolerate, ...(drop.release?.tolerate ?? [])])] };
}
