import { Hono } from 'hono';
import { nextWindow } from '../../shared/pipeline/schedule.ts';
import type { Partner } from '../../shared/store/partners.ts';
import type { Services } from '../../shared/store/services.ts';
import type { PartnerView } from '../views.ts';
import { rowOf } from './files.ts';
import { csv } from './http.ts';

export function partnerRoutes({ partners, drops, now }: Services): Hono {
  async function view(settings: Partner): Promise<PartnerView> {
    const [last] = (await drops.list({ partner: settings.id, limit: 1 })).items;
    const [next] = settings.expected
      .flatMap((expected) => {
        const window = nextWindow(expected, now());
        return window ? [{ format: expected.format, by: window.by }] : [];
      })
      .sort((a, b) => a.by.localeCompare(b.by));
    return { settings, last: last && rowOf(last), next };
  }
  const all = async (): Promise<PartnerView[]> => Promise.all((await partners.list()).map(view));

  return new Hono()
    .get('/partners', async (c) => c.json(await all()))
    .get('/partners.csv', async () =>
      csv(
        'partners',
        {
          id: ({ settings }) => settings.id,
          name: ({ settings }) => settings.name,
          formats: ({ settings }) => settings.formats.join(' '),
          'last file': ({ last }) => last?.name,
          'last status': ({ last }) => last?.status,
          'last arrival': ({ last }) => last?.arrivedAt,
          'next due': ({ next }) => next?.by,
        },
        await all(),
      ),
    );
}
