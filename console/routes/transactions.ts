import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import type { FieldValue, TransactionEvent } from '../../events/event.ts';
import { formatById } from '../../shared/formats/registry.ts';
import { catchUp } from '../../shared/operator/catch-up.ts';
import { findFiles } from '../../shared/operator/lookup.ts';
import type { Hit } from '../../shared/search/entries.ts';
import { find, findAll, isSearchOn } from '../../shared/search/find.ts';
import { type Summary, summaryOf } from '../../shared/search/summary.ts';
import type { Drop } from '../../shared/store/drop.ts';
import { manifestKey } from '../../shared/store/keys.ts';
import { hasPublished } from '../../shared/store/moves.ts';
import { type NormalizedPart, readManifest, readNormalized } from '../../shared/store/normalized.ts';
import { covers, replacementsOf } from '../../shared/store/replacements.ts';
import type { Services } from '../../shared/store/services.ts';
import type { NamedRecord, SearchView, TransactionRow, TransactionView } from '../views.ts';
import { markedRows } from './files.ts';
import { type Columns, Count, Cursor, csv, notFound, PAGE_SIZE, queryOf, requireDrop } from './http.ts';

export function transactionRowOf(event: TransactionEvent): TransactionRow {
  const person =
    event.type === 'hotdrop.document.v1'
      ? event.data.record.passenger
      : event.type === 'hotdrop.traveller.v1'
        ? event.data.record
        : undefined;
  const name = person?.name ?? (person?.surname && `${person.surname}/${person.givenName ?? ''}`);
  return { ...summaryOf(event), id: event.id, index: event.data.index, name, warnings: event.data.issues.length };
}

const flatten = (value: FieldValue): string =>
  typeof value === 'string' ? value.trim() : Object.values(value).map(flatten).filter(Boolean).join(' · ');

function namedFields({ data }: TransactionEvent): NamedRecord[] {
  const { describe } = formatById(data.file.format);
  return data.fields.map(({ tag, values }) => {
    const entries =
      typeof values === 'string' ? [] : Array.isArray(values) ? [...values.entries()] : Object.entries(values);
    const named = entries.map(([key, value]) => ({
      name: typeof key === 'number' ? String(key + 1) : key,
      words: describe?.(tag, key),
      value: flatten(value),
    }));
    return {
      tag,
      words: describe?.(tag),
      values: typeof values === 'string' ? [{ name: '', value: values }] : named.filter(({ value }) => value !== ''),
    };
  });
}

/** An event's line begins with its id, so the lines that are not shown need no parsing. */
const indexOf = (line: string): number => Number(/"id":"[0-9a-f]{32}-(\d+)"/.exec(line)?.[1]);

const SUMMARY_COLUMNS: Columns<Summary & { id: string }> = {
  date: (row) => row.date,
  kind: (row) => row.kind,
  subject: (row) => row.subject,
  detail: (row) => row.detail,
  amount: (row) => row.amount?.amount,
  currency: (row) => row.amount?.currency,
  event: (row) => row.id,
};

export function transactionRoutes(services: Services): Hono {
  /** The parts that hold events from an index on. */
  async function partsFrom(drop: Drop, index: number, fileId = drop.publication?.file.id): Promise<NormalizedPart[]> {
    if (!hasPublished(drop) || !fileId) return [];
    const { parts } = await readManifest(services.archive, manifestKey(drop, fileId));
    return parts.filter(
      ({ events }, i) => events > 0 && (parts[i + 1]?.firstIndex ?? Number.POSITIVE_INFINITY) > index,
    );
  }

  /** Reads one part, so a page that meets its end is a short one. */
  async function page(
    drop: Drop,
    from: number,
    limit: number,
    fileId?: string,
  ): Promise<{ events: TransactionEvent[]; next?: number }> {
    const [part, following] = await partsFrom(drop, from, fileId);
    const events: TransactionEvent[] = [];
    for await (const line of part ? readNormalized(services.archive, part.key) : []) {
      if (indexOf(line) < from) continue;
      if (events.length === limit) return { events, next: indexOf(line) };
      events.push(JSON.parse(line));
    }
    return { events, next: following?.firstIndex };
  }

  async function* allRows(drop: Drop): AsyncGenerator<TransactionRow> {
    for (const { key } of await partsFrom(drop, 0))
      for await (const line of readNormalized(services.archive, key)) yield transactionRowOf(JSON.parse(line));
  }

  const SEARCH = { q: z.string().max(200), cursor: Cursor };
  function requireSearch(): void {
    if (!isSearchOn(services)) throw new HTTPException(409, { message: 'Search is switched off on this stack' });
  }

  return new Hono()
    .get('/files/:id/transactions', async (c) => {
      const { from } = queryOf(c, { from: Count.default(0) });
      const drop = await requireDrop(services, c.req.param('id'));
      const [{ events, next }, replacements] = await Promise.all([
        page(drop, from, PAGE_SIZE),
        replacementsOf(services.table, drop.publication?.file.id),
      ]);
      const items = events
        .map(transactionRowOf)
        .map((row) => ({ ...row, isReplaced: replacements.some((one) => covers(one, row.index)) || undefined }));
      return c.json({ items, next });
    })
    .get('/files/:id/transactions.csv', async (c) => {
      const columns: Columns<TransactionRow> = {
        index: (row) => row.index,
        name: (row) => row.name,
        ...SUMMARY_COLUMNS,
      };
      return csv('transactions', columns, allRows(await requireDrop(services, c.req.param('id'))));
    })
    .get('/transactions/:id', async (c) => {
      const id = c.req.param('id');
      const drop = await requireDrop(services, id);
      const [event] = (await page(drop, Number(id.slice(33)), 1, id.slice(0, 32))).events;
      if (event?.id !== id) throw notFound('The file has published no such transaction');
      const { dropId, partner } = drop;
      return c.json({
        dropId,
        partner,
        summary: summaryOf(event),
        event,
        fields: namedFields(event),
        replacedBy: (await replacementsOf(services.table, event.data.file.id)).find((one) =>
          covers(one, event.data.index),
        ),
      } satisfies TransactionView);
    })
    .get('/search', async (c) => {
      const { q, cursor } = queryOf(c, SEARCH);
      await catchUp(services);
      const hits = isSearchOn(services) ? await find(services, q, { limit: PAGE_SIZE, cursor }) : { items: [] };
      if (cursor || hits.cursor || hits.items.length > 0) return c.json(hits satisfies SearchView);
      const files = await findFiles(services, q, { limit: PAGE_SIZE });
      if (files.items.length === 0) requireSearch();
      return c.json({
        items: [],
        files: await markedRows(services, files.items),
        hasMoreFiles: Boolean(files.cursor),
      } satisfies SearchView);
    })
    .get('/search.csv', (c) => {
      requireSearch();
      const columns: Columns<Hit> = {
        ...SUMMARY_COLUMNS,
        partner: (hit) => hit.partner,
        file: (hit) => hit.fileName,
        'replaced by': (hit) => hit.replacedBy?.name,
        rejected: (hit) => hit.rejected,
      };
      return csv('search', columns, findAll(services, queryOf(c, SEARCH).q));
    });
}
