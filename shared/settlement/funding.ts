import { maskUnparsed } from '../formats/kit/cards.ts';
import { addDays } from '../formats/kit/dates.ts';
import { decimalsOf, fromMinorUnits, toMinorUnits } from '../formats/kit/money.ts';
import { localDay } from '../formats/kit/time-zones.ts';
import type { CallRequest } from './gateway.ts';
import { journal } from './report.ts';
import { type Call, type CutOffState, type Instalment, keys, type Run } from './state.ts';

/** The first share is rounded towards zero and the second is the rest, so they add up to the minor unit. */
export function instalmentsOf(
  { settings: { funding, timeZone }, now }: Pick<Run, 'settings' | 'now'>,
  request: CallRequest,
): Instalment[] {
  const { amount, currency } = request[funding.of] ?? request.amount;
  const decimals = decimalsOf(amount);
  const units = toMinorUnits(amount, decimals);
  const first = (units * BigInt(Math.round(funding.firstPercent * 100))) / 10_000n;
  const instalment = (days: number, share: bigint): Instalment => ({
    date: addDays(localDay(now(), timeZone), days),
    amount: { amount: fromMinorUnits(share, decimals), currency },
  });
  return [instalment(funding.firstDays, first), instalment(funding.restDays, units - first)];
}

/** Takes the gateway's news of funding over to the cash calls, and so to their tickets and bookings. */
export async function followFunding(run: Run, from: string | undefined): Promise<void> {
  const { table, partner, gateway } = run;
  for (let cursor = from; run.hasTime(); ) {
    const page = await gateway.funding(cursor);
    for (const { idempotencyKey, instalment, status, date, reference } of page.updates) {
      const funded = {
        status,
        date: date && maskUnparsed(String(date)),
        reference: reference && maskUnparsed(String(reference)),
      };
      const call = await table.change<Call>(
        keys.call(partner, idempotencyKey.slice(0, 64)),
        (known) =>
          known?.funding && {
            ...known,
            funding: known.funding.map((expected, i) => (i === instalment - 1 ? { ...expected, funded } : expected)),
          },
      );
      // Partners may share a gateway account, and then see each other's keys.
      if (call?.funding) await journal(run, call);
    }
    if (page.updates.length === 0 || !page.cursor || page.cursor === cursor) return;
    cursor = page.cursor;
    await table.change<CutOffState>(
      keys.cutOff(partner),
      (state) => state && { ...state, fundingCursor: page.cursor, isCursorLive: run.settings.gateway.live },
    );
  }
}
