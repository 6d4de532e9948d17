import type { FileEvent } from '../../events/event.ts';
import type { SettlementSettings } from '../../events/partner.ts';
import { addDays } from '../formats/kit/dates.ts';
import { instantOf, localDay } from '../formats/kit/time-zones.ts';
import { queueOf } from '../store/config.ts';
import type { Services } from '../store/services.ts';
import { type CutOffState, keys } from './state.ts';

/** What the settle queue carries. */
export type SettleWork = FileEvent | { type: 'cut-off'; partner: string; at: string };

export const queueCutOff = ({ queues, config }: Services, partner: string, at: string): Promise<void> =>
  queues.sendAll(queueOf(config, 'settle').url, [
    { body: JSON.stringify({ type: 'cut-off', partner, at } satisfies SettleWork), group: partner },
  ]);

export const cutOffStateOf = ({ table }: Pick<Services, 'table'>, partner: string): Promise<CutOffState | undefined> =>
  table.get(keys.cutOff(partner));

function lastCutOff({ cutOff, timeZone }: SettlementSettings, now: Date): string {
  const today = instantOf(localDay(now, timeZone), cutOff, timeZone);
  return today <= now.toISOString() ? today : instantOf(addDays(localDay(now, timeZone), -1), cutOff, timeZone);
}

/** Starts the cut-offs whose time has come, and goes on with those that were left unfinished. Gives how many. */
export async function queueDueCutOffs(services: Services): Promise<number> {
  const now = services.now();
  let count = 0;
  for (const { id, settlement } of await services.partners.list()) {
    if (!settlement) continue;
    const due = lastCutOff(settlement, now);
    const { requested = '', finished = '', lease } = (await cutOffStateOf(services, id)) ?? {};
    if ((due <= finished && requested <= finished) || (lease && lease.until > now.toISOString())) continue;
    await queueCutOff(services, id, due);
    count++;
  }
  return count;
}
