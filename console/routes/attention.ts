import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { reindex } from '../../shared/operator/lookup.ts';
import { dismissItem, workList } from '../../shared/operator/work-list.ts';
import { NotAllowed, retry } from '../../shared/pipeline/operations.ts';
import type { Services } from '../../shared/store/services.ts';
import type { BulkView } from '../views.ts';
import { bodyOf, Count, Note, notFound, PAGE_SIZE, queryOf, requireDrop } from './http.ts';

const Ids = z.array(z.string().min(1).max(200)).min(1).max(200);

/** One item that cannot be done does not stop the others. */
async function forEach(ids: readonly string[], work: (id: string) => Promise<unknown>): Promise<BulkView> {
  const result: BulkView = { done: [], refused: [] };
  for (const id of new Set(ids)) {
    try {
      await work(id);
      result.done.push(id);
    } catch (fault) {
      if (!(fault instanceof NotAllowed || fault instanceof HTTPException)) throw fault;
      result.refused.push({ id, error: fault.message });
    }
  }
  return result;
}

export const attentionRoutes = (services: Services, operator: string): Hono =>
  new Hono()
    .get('/attention', async (c) => {
      const page = {
        partner: z.string().max(63).optional(),
        cursor: z.string().max(300).optional(),
        limit: Count.min(1).max(200).default(PAGE_SIZE),
      };
      return c.json(await workList(services, queryOf(c, page)));
    })
    .post('/attention/dismiss', async (c) => {
      const { ids, note } = await bodyOf(c, { ids: Ids, note: Note.min(1, 'Expected a note that says why') });
      return c.json(
        await forEach(ids, async (id) => {
          if (!(await dismissItem(services, id, operator, note))) throw notFound('There is no such item');
        }),
      );
    })
    .post('/attention/retry', async (c) => {
      const { ids, note } = await bodyOf(c, { ids: Ids, note: Note.optional() });
      return c.json(await forEach(ids, async (id) => retry(services, await requireDrop(services, id), operator, note)));
    })
    .post('/reindex', async (c) => c.json(await reindex(services, services.drops.listAll({}))));
