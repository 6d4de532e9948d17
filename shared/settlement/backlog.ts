import { manifestKey } from '../store/keys.ts';
import type { Services } from '../store/services.ts';
import { isSettledFormat, putInLine } from './collect.ts';

/**
 * Puts the partner's published HOT and CSI files in line that arrived from `since` on, and gives how many there are.
 * It takes all up to today, so that no file is settled without its later voids and corrections. A file that has been
 * settled before changes nothing.
 */
export async function takeBacklog(
  services: Pick<Services, 'table' | 'drops' | 'now'>,
  partner: string,
  since: string,
): Promise<number> {
  const time = services.now().toISOString();
  let count = 0;
  for await (const drop of services.drops.listAll({ partner, from: since })) {
    const file = drop.publication?.file;
    if (
      !file ||
      drop.erasure ||
      !isSettledFormat(file.format) ||
      (drop.status !== 'completed' && drop.status !== 'partial')
    )
      continue;
    await putInLine(services, partner, time, file.id, manifestKey(drop, file.id));
    count++;
  }
  return count;
}
