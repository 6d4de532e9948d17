import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { FORMAT_IDS } from '../../events/names.ts';
import { selectDrop } from '../../shared/finance/archive.ts';
import {
  acceptedFindings,
  acceptFinding,
  addFromArchive,
  FINDING_ID,
  type Gathered,
  reopenFinding,
} from '../../shared/finance/reconcile.ts';
import type { Services } from '../../shared/store/services.ts';
import { toCsv } from '../../shared/tables/csv.ts';
import { filledTables, transactionsTable } from '../../shared/tables/events.ts';
import { tablesOf } from '../../shared/tables/reconciliation.ts';
import type { Table } from '../../shared/tables/table.ts';
import { toXlsx } from '../../shared/tables/xlsx.ts';
import { createReconciler, NotComparable, type Reconciliation } from '../../shared/tickets/reconcile/index.ts';
import { readTolerances } from '../../shared/tickets/reconcile/tolerance.ts';
import { attachment, CSV_TYPE, queryOf, requireDrop } from './http.ts';

export type ReconciliationView = Omit<Reconciliation, 'lines'> & Gathered;

const MOST_SHOWN = 200;

const Tolerances = z
  .string()
  .transform(readTolerances)
  .refine(Boolean, 'Expected a currency and an amount, such as EUR=0.05');

const COMPARISON = {
  left: z.string(),
  leftFormat: z.enum(FORMAT_IDS).optional(),
  right: z.string(),
  rightFormat: z.enum(FORMAT_IDS).optional(),
  from: z.iso.date().optional(),
  to: z.iso.date().optional(),
  tolerance: Tolerances.optional(),
  days: z.coerce.number().int().min(0).max(366).optional(),
  tests: z.stringbool().optional(),
};

const asCsv = (name: string, table: Table): Response => attachment(`${name}.csv`, CSV_TYPE, toCsv(table));

const asXlsx = (name: string, tables: Table[]): Response =>
  attachment(`${name}.xlsx`, 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', toXlsx(tables));

export function financeRoutes(services: Services, operator: string): Hono {
  async function compare(c: Context): Promise<Reconciliation & Gathered> {
    const asked = queryOf(c, COMPARISON);
    const { from, to, tolerance: amounts, days } = asked;
    const reconciler = createReconciler();
    const gathered: Gathered = { unread: [], tests: 0 };
    for (const side of ['left', 'right'] as const) {
      const selection = { partner: asked[side], format: asked[`${side}Format`], from, to };
      const { unread, tests } = await addFromArchive(services, reconciler, side, selection, asked.tests).catch(
        (fault) => {
          throw fault instanceof NotComparable ? new HTTPException(409, { message: fault.message }) : fault;
        },
      );
      gathered.unread.push(...unread);
      gathered.tests += tests;
    }
    const accepted = await acceptedFindings(services);
    return { ...reconciler.finish({ tolerance: { amounts, days }, accepted, mostFindings: MOST_SHOWN }), ...gathered };
  }

  const eventsOf = async (id: string) => (await selectDrop(services, await requireDrop(services, id))).events;
  const findingOf = (c: Context): string =>
    z.string().regex(FINDING_ID, 'Expected the id of a finding').parse(c.req.param('id'));

  return new Hono()
    .get('/reconciliation', async (c) => {
      const { lines: _, ...view } = await compare(c);
      return c.json(view satisfies ReconciliationView);
    })
    .get('/reconciliation.csv', async (c) => asCsv('reconciliation', tablesOf(await compare(c))[0]))
    .get('/reconciliation.xlsx', async (c) => asXlsx('reconciliation', tablesOf(await compare(c))))
    .post('/findings/:id/accept', async (c) => {
      const { note } = queryOf(c, { note: z.string('Say why the finding is accepted').trim().min(1).max(1000) });
      await acceptFinding(services, findingOf(c), operator, note);
      return c.json({});
    })
    .post('/findings/:id/reopen', async (c) => {
      await reopenFinding(services, findingOf(c));
      return c.json({});
    })
    .get('/files/:id/tables/transactions.csv', async (c) =>
      asCsv('transactions', await transactionsTable(await eventsOf(c.req.param('id')))),
    )
    .get('/files/:id/tables/transactions.xlsx', async (c) =>
      asXlsx('transactions', await filledTables(await eventsOf(c.req.param('id')))),
    );
}
