import { DuckDBInstance } from '@duckdb/node-api';

export const cents = (amount = '0') => Math.round(Number(amount) * 100);

export const sale = (n, more) => ({
  kind: 'sale',
  number: String(9_992_400_600_000 + 10 * n),
  date: '2026-01-12',
  fare: 10_000,
  tax: 2000,
  commission: 100,
  ...more,
});

/** Runs a query in DuckDB, which fetches no extension, with `folder` as the place of the files that it names. */
export async function duckdb(folder, sql) {
  const settings = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false' };
  const connection = await (await DuckDBInstance.create(':memory:', settings)).connect();
  await connection.run(`SET file_search_path = '${folder}'`);
  const rows = (await connection.runAndReadAll(sql)).getRowsJson();
  connection.closeSync();
  return rows;
}
