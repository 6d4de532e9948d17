import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { toCsv } from './csv.ts';
import { type Marked, RECORD_TABLES, TABLE_NAMES, type TableName } from './records.ts';
import type { Table } from './table.ts';

export const TABLE_FORMATS = ['csv', 'xlsx', 'parquet'] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

/** Only a workbook holds more than the first table. The file gets its name once it is whole. */
export async function writeTables(path: string, format: TableFormat, tables: [Table, ...Table[]]): Promise<void> {
  const unfinished = `${path}.part`;
  try {
    if (format === 'parquet') await (await import('./parquet.ts')).writeParquet(unfinished, tables[0]);
    else
      await pipeline(
        format === 'csv' ? toCsv(tables[0]) : (await import('./xlsx.ts')).toXlsx(tables),
        createWriteStream(unfinished),
      );
    await rename(unfinished, path);
  } finally {
    await rm(unfinished, { force: true });
  }
}

export interface Written {
  table: TableName;
  path: string;
  rows: number;
}

/** Writes a file for each table that the events have rows for. */
export async function exportTables(
  events: AsyncIterable<Marked>,
  folder: string,
  format: TableFormat,
): Promise<Written[]> {
  const outlets = new Map<TableName, Written & { stream: PassThrough; done: Promise<unknown> }>();
  function outletOf(table: TableName) {
    const [path, stream] = [
      join(folder, `${table}.${format}`),
      new PassThrough({ objectMode: true, highWaterMark: 512 }),
    ];
    // Its fault comes out where `done` is awaited.
    stream.on('error', () => {});
    const done = writeTables(path, format, [{ name: table, columns: RECORD_TABLES[table].columns, rows: stream }]);
    done.catch(() => {});
    const outlet = { table, path, rows: 0, stream, done };
    outlets.set(table, outlet);
    return outlet;
  }

  try {
    for await (const marked of events) {
      for (const table of TABLE_NAMES) {
        for (const row of RECORD_TABLES[table].rowsOf(marked)) {
          const outlet = outlets.get(table) ?? outletOf(table);
          outlet.rows++;
          if (outlet.stream.destroyed) await outlet.done;
          if (!outlet.stream.write(row))
            await Promise.race([once(outlet.stream, 'drain').catch(() => outlet.done), outlet.done]);
        }
      }
    }
  } catch (fault) {
    for (const { stream } of outlets.values()) stream.destroy(fault as Error);
    await Promise.allSettled([...outlets.values()].map(({ done }) => done));
    throw fault;
  }
  for (const { stream } of outlets.values()) stream.end();
  await Promise.all([...outlets.values()].map(({ done }) => done));
  return [...outlets.values()].map(({ table, path, rows }) => ({ table, path, rows }));
}
