import { Hono } from 'hono';
import { explainedPreview } from '../../shared/operator/consequences.ts';
import { openOriginal } from '../../shared/pipeline/operations.ts';
import { undo } from '../../shared/pipeline/undo.ts';
import type { Services } from '../../shared/store/services.ts';
import type { DiffView } from '../views.ts';
import { rowOf } from './files.ts';
import { bodyOf, Note, requireDrop, streamOf } from './http.ts';

/** Of each of the three lists. `hotdrop diff` prints them all. */
const MOST_SHOWN = 500;

export const correctionRoutes = (services: Services, operator: string): Hono =>
  new Hono()
    .get('/files/:id/diff', async (c) => {
      const { added, removed, changed, ...rest } = await explainedPreview(
        services,
        await requireDrop(services, c.req.param('id')),
      );
      return c.json({
        ...rest,
        counts: { added: added.length, removed: removed.length, changed: changed.length },
        added: added.slice(0, MOST_SHOWN),
        removed: removed.slice(0, MOST_SHOWN),
        changed: changed.slice(0, MOST_SHOWN),
      } satisfies DiffView);
    })
    .post('/files/:id/undo', async (c) => {
      const { note } = await bodyOf(c, { note: Note.optional() });
      return c.json({
        items: (await undo(services, await requireDrop(services, c.req.param('id')), operator, note)).map(rowOf),
      });
    })
    .post('/files/:id/original', async (c) => {
      const { note } = await bodyOf(c, { note: Note.optional() });
      const drop = await requireDrop(services, c.req.param('id'));
      const bytes = await openOriginal(services, drop, operator, note);
      const name = encodeURIComponent(drop.name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
      return c.body(streamOf(bytes), 200, {
        'Content-Type': 'application/octet-stream',
        'Content-Length': String(drop.raw?.size),
        'Content-Disposition': `attachment; filename*=UTF-8''${name}`,
      });
    });
