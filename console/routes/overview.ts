import { Hono } from 'hono';
import { addDays } from '../../shared/formats/kit/dates.ts';
import { waitingDrops } from '../../shared/operator/work-list.ts';
import { NEED_A_PERSON } from '../../shared/pipeline/attention.ts';
import { countsSince } from '../../shared/search/counts.ts';
import { keys } from '../../shared/settlement/state.ts';
import type { Services } from '../../shared/store/services.ts';
import type { OverviewView } from '../views.ts';
import { rowOf } from './files.ts';
import { Count, queryOf } from './http.ts';

const SHOWN_OF_EACH = 2;

export function overviewRoutes(services: Services): Hono {
  async function unsettled(): Promise<string[]> {
    const settling = (await services.partners.list()).filter(({ settlement }) => settlement);
    const pages = await Promise.all(
      settling.map(({ id }) => services.table.page({ partition: keys.exceptions(id), limit: 1 })),
    );
    return settling.filter((_, i) => pages[i]?.items.length).map(({ id }) => id);
  }

  async function overview(length: number): Promise<OverviewView> {
    const from = addDays(services.now().toISOString().slice(0, 10), 1 - length);
    const counts: OverviewView['counts'] = [];
    for await (const { day, partner, counts: ofDay } of countsSince(services, from))
      counts.push(...ofDay.map((count) => ({ ...count, day, partner })));
    const waiting = await waitingDrops(services);
    const attention = await Promise.all(
      NEED_A_PERSON.map(async (status) => {
        const ids = waiting
          .filter((entry) => entry.status === status && entry.arrivedAt >= from)
          .map(({ dropId }) => dropId)
          .reverse();
        const drops = await services.drops.getMany(ids.slice(0, SHOWN_OF_EACH));
        return { status, count: ids.length, files: ids.flatMap((id) => drops.get(id) ?? []).map(rowOf) };
      }),
    );
    return {
      days: Array.from({ length }, (_, i) => addDays(from, i)),
      counts,
      attention: attention.filter(({ files }) => files.length > 0),
      unsettled: await unsettled(),
    };
  }

  return new Hono().get('/overview', async (c) =>
    c.json(await overview(queryOf(c, { days: Count.min(1).max(90).default(7) }).days)),
  );
}
