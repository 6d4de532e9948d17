import { Hono } from 'hono';
import { doubtsAbout } from '../../shared/operator/partner-checks.ts';
import { nextWindow } from '../../shared/pipeline/schedule.ts';
import type { Partner } from '../../shared/store/partners.ts';
import type { Services } from '../../shared/store/services.ts';
import type { PartnerView } from '../views.ts';
import { rowOf } from './files.ts';
import { csv } from './http.ts';

const RECENT = 10;

export function partnerRoutes({ partners, drops, now, config }: Services): Hono {
  async function view(settings: Partner): Promise<PartnerView> {
    const { items } = await drops.list({ partner: settings.id, limit: RECENT });
    const [last] = items;
    const lastFile = items.find(({ raw, restores }) => raw && !restores);
    const { refusals, warnings } = await doubtsAbout(settings, !config.embedded);
    const [next] = settings.expected
      .flatMap((expected) => {
        const window = nextWindow(expected, now());
        return window ? [{ format: expected.format, by: window.by }] : [];
      })
      .sort((a, b) => a.by.localeCompare(b.by));
    return {
      settings,
      last: last && rowOf(last),
      lastFile: lastFile && rowOf(lastFile),
      next,
      warnings: [...refusals, ...warnings],
    };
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
          'last file': ({ lastFile }) => lastFile?.name,
          'last status': ({ lastFile }) => lastFile?.status,
          'last arrival': ({ lastFile }) => lastFile?.arrivedAt,
          'next due': ({ next }) => next?.by,
        },
        await all(),
      ),
    );
}
