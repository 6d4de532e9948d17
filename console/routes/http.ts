import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { csvLine } from '../../shared/formats/kit/csv.ts';
import { findDrop } from '../../shared/pipeline/operations.ts';
import type { Drop } from '../../shared/store/drop.ts';
import type { Services } from '../../shared/store/services.ts';

export const PAGE_SIZE = 50;

export const Cursor = z
  .base64url()
  .refine((cursor) => {
    try {
      return 'pk' in JSON.parse(Buffer.from(cursor, 'base64url').toString());
    } catch {
      return false;
    }
  }, 'Expected the cursor of the page before')
  .optional();

export const Count = z.coerce.number().int().min(0);

export const notFound = (message: string): HTTPException => new HTTPException(404, { message });

/** An empty parameter is one that was not given, as a form sends it. */
export const queryOf = <Shape extends z.ZodRawShape>(c: Context, shape: Shape): z.infer<z.ZodObject<Shape>> =>
  z.object(shape).parse(Object.fromEntries(Object.entries(c.req.query()).filter(([, value]) => value !== '')));

export const Note = z.string().trim().max(1000);

/** A body that cannot be read must not pass for an empty one, which takes every default. */
export const jsonOf = async (c: Context): Promise<unknown> =>
  (await c.req.text()) === '' ? {} : c.req.json().catch(() => null);

export const bodyOf = async <Shape extends z.ZodRawShape>(
  c: Context,
  shape: Shape,
): Promise<z.infer<z.ZodObject<Shape>>> => z.object(shape).parse(await jsonOf(c));

export async function requireDrop(services: Services, id: string): Promise<Drop> {
  const drop = await findDrop(services, id);
  if (!drop) throw notFound('There is no such file');
  return drop;
}

export function streamOf(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const source = chunks[Symbol.asyncIterator]();
  return new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await source.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: async () => void (await source.return?.()),
  });
}

export const CSV_TYPE = 'text/csv; charset=utf-8';

/** A fault half way breaks the download off, so a short file never looks whole. */
export const attachment = (name: string, type: string, body: AsyncIterable<Uint8Array>): Response =>
  new Response(streamOf(body), {
    headers: { 'Content-Type': type, 'Content-Disposition': `attachment; filename="${name}"` },
  });

export type Columns<Row> = Record<string, (row: Row) => string | number | undefined>;

/** Streams the rows as they are read. */
export function csv<Row>(name: string, columns: Columns<Row>, rows: AsyncIterable<Row> | Iterable<Row>): Response {
  async function* lines(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(`\ufeff${csvLine(Object.keys(columns))}`);
    for await (const row of rows) yield Buffer.from(csvLine(Object.values(columns).map((cell) => cell(row))));
  }
  return attachment(`${name}.csv`, CSV_TYPE, lines());
}
