import { Hono } from 'hono';
import type { Status } from '../../events/names.ts';
import { addDays } from '../../shared/formats/kit/dates.ts';
import { countsSince } from '../../shared/search/counts.ts';
import { keys } from '../../shared/settlement/state.ts';
import type { Services } from '../../shared/store/services.ts';
import type { OverviewView } from '../views.ts';
import { rowOf } from './files.ts';
import { Count, queryOf } from './http.ts';

const NEED_A_PERSON: Status[] = ['overdue', 'missing', 'failed', 'held', 'quarantined', 'vanished', 'partial'];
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
    const attention = await Promise.all(
      NEED_A_PERSON.map(async (status) => {
        const { items } = await services.drops.list({ status, from, limit: SHOWN_OF_EACH });
        const count = counts.reduce((sum, row) => sum + (row.status === status ? row.files : 0), 0);
        return { status, count: Math.max(count, items.length), files: items.map(rowOf) };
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
