import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import type { Money } from '../../events/records/values.ts';
import { sumDecimals } from '../../shared/formats/kit/money.ts';
import { toKey } from '../../shared/search/keys.ts';
import {
  decide,
  findException,
  listExceptions,
  pageOfDecisions,
  pageOfExceptions,
} from '../../shared/settlement/exceptions.ts';
import { callsOf, listBatches, summaryOf } from '../../shared/settlement/queries.ts';
import type { Exception } from '../../shared/settlement/state.ts';
import type { Services } from '../../shared/store/services.ts';
import type { CallView, SettlementView } from '../views.ts';
import { type Columns, Cursor, csv, notFound, PAGE_SIZE, queryOf } from './http.ts';

const CUT_OFFS = 7;

const AMOUNT: Columns<{ amount: Money }> = {
  amount: (row) => row.amount.amount,
  currency: (row) => row.amount.currency,
};

function sumBy<Row extends { amount: Money; count?: number }>(rows: Row[], nameOf: (row: Row) => string): Row[] {
  const sums = new Map<string, Row>();
  for (const row of rows) {
    const key = `${nameOf(row)} ${row.amount.currency}`;
    const sum = sums.get(key);
    const amount = { ...row.amount, amount: sumDecimals([row.amount.amount, sum?.amount.amount ?? '0']) };
    sums.set(key, { ...row, amount, count: row.count && row.count + (sum?.count ?? 0) });
  }
  return [...sums].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
}

export function settlementRoutes(services: Services, operator: string): Hono {
  async function view(partner: string, from?: string): Promise<SettlementView> {
    const { items: batches, cursor } = await listBatches(services, partner, CUT_OFFS, from);
    const summaries = await Promise.all(batches.map((batch) => summaryOf(services, batch)));
    const [sales, funding] = [summaries.flatMap((one) => one.sales), summaries.flatMap((one) => one.funding)];
    return {
      batches,
      cursor,
      balance: summaries[0]?.balance,
      sales: sumBy(sales, ({ agent, method }) => `${agent} ${method}`),
      salesByMethod: sumBy(sales, ({ method }) => method).map(({ method, count, amount }) => ({
        method,
        count,
        amount,
      })),
      funding: sumBy(funding, ({ date }) => date),
    };
  }
  const PAGED = { cursor: Cursor };

  return new Hono()
    .get('/settlement/:partner', async (c) => c.json(await view(c.req.param('partner'), queryOf(c, PAGED).cursor)))
    .get('/settlement/:partner/sales.csv', async (c) => {
      const { sales } = await view(c.req.param('partner'), queryOf(c, PAGED).cursor);
      return csv(
        'sales',
        { agent: (row) => row.agent, method: (row) => row.method, count: (row) => row.count, ...AMOUNT },
        sales,
      );
    })
    .get('/settlement/:partner/funding.csv', async (c) => {
      const { funding } = await view(c.req.param('partner'), queryOf(c, PAGED).cursor);
      return csv('funding', { date: (row) => row.date, ...AMOUNT }, funding);
    })
    .get('/settlement/:partner/exceptions', async (c) => {
      return c.json(await pageOfExceptions(services, c.req.param('partner'), PAGE_SIZE, queryOf(c, PAGED).cursor));
    })
    .get('/settlement/:partner/decisions', async (c) => {
      return c.json(await pageOfDecisions(services, c.req.param('partner'), PAGE_SIZE, queryOf(c, PAGED).cursor));
    })
    .get('/settlement/:partner/exceptions.csv', (c) =>
      csv<Exception>(
        'exceptions',
        {
          since: (row) => row.since,
          document: (row) => row.number,
          code: (row) => row.code,
          reason: (row) => row.reason,
          ...AMOUNT,
        },
        listExceptions(services, c.req.param('partner')),
      ),
    )
    .post('/settlement/:partner/exceptions/:id/:action', async (c) => {
      const action = z.enum(['accept', 'dismiss']).parse(c.req.param('action'));
      const exception = await findException(services, c.req.param('partner'), c.req.param('id'));
      if (!exception) throw notFound('There is no such exception');
      const { note } = queryOf(c, { note: z.string().optional() });
      const refusal = await decide(services, exception, action, operator, note);
      if (refusal) throw new HTTPException(409, { message: refusal });
      return c.json(exception);
    })
    .get('/settlement/:partner/calls/:number', async (c) => {
      const calls = await callsOf(services, c.req.param('partner'), toKey(c.req.param('number')));
      return c.json(calls.map(({ request, response, funding }): CallView => ({ request, response, funding })));
    });
}
