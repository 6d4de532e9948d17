import { globSync, readFileSync } from 'node:fs';
import { buffer, text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import yauzl from 'yauzl';
import { inspect, parse } from '../../shared/library/index.ts';
import { toCsv } from '../../shared/tables/csv.ts';
import { exportTables, writeTables } from '../../shared/tables/files.ts';
import { toXlsx } from '../../shared/tables/xlsx.ts';
import { hotdrop, scratch } from '../support/command.ts';
import { duckdb } from './support.ts';

async function* eventsOf(paths) {
  for (const path of paths) for await (const event of parse(path)) yield { event };
}

const COLUMNS = [
  { name: 'number', type: 'text' },
  { name: 'total', type: 'decimal' },
  { name: 'day', type: 'date' },
];
const tableOf = (...rows) => ({ name: 'rows', columns: COLUMNS, rows });

describe('Parquet', () => {
  test.each(['examples/files/daily.hot', 'examples/week/bsp/2026-01-15.hot'])(
    'DuckDB reads the totals that the trailer of %s states',
    async (path) => {
      const folder = scratch();
      await exportTables(eventsOf([path]), folder, 'parquet');
      // BFT99: the gross amount, the remittance and the commission, each of 15 digits with the sign over the last.
      const stated = [
        ...readFileSync(path, 'latin1').matchAll(/^BFT\d{10}.{8}(.{15})(.{15})(.{15}).*([A-Z]{3})(\d) *\r?$/gm),
      ];
      const units = (field) => {
        const place = '{ABCDEFGHI}JKLMNOPQR'.indexOf(field.at(-1));
        return (place < 10 ? 1 : -1) * Number(field.slice(0, -1) + (place % 10));
      };
      const rows = await duckdb(
        folder,
        "SELECT currency, sum(total), sum(remittance), sum(commission) FROM 'documents.parquet' WHERE currency IS NOT NULL GROUP BY 1 ORDER BY 1",
      );
      expect(stated.length).toBeGreaterThan(0);
      expect(rows.map(([currency, ...sums]) => [currency, ...sums.map(Number)])).toEqual(
        stated
          .map(([, ...fields]) => [fields[3], ...fields.slice(0, 3).map((field) => units(field) / 10 ** fields[4])])
          .sort(),
      );
    },
  );

  test('amounts are exact beyond what floating point holds', async () => {
    const folder = scratch();
    const rows = tableOf(['0012400000001', '90071992547409.93', '2026-01-12'], ['1', '-0.001', '--01-12']);
    await writeTables(`${folder}/a.parquet`, 'parquet', [rows]);
    expect(await duckdb(folder, "SELECT min(number), sum(total), max(day), count(day) FROM 'a.parquet'")).toEqual([
      ['0012400000001', '90071992547409.929000000', '2026-01-12', '1'],
    ]);
  });

  test('every example gives one row for each transaction, and child rows that lead to them', async () => {
    const [folder, paths] = [scratch(), globSync('examples/files/*')];
    const written = await exportTables(eventsOf(paths), folder, 'parquet');
    const isChild = ({ table }) => ['coupons', 'taxes', 'payments', 'goods', 'equipment'].includes(table);
    const idsIn = (files) => files.map(({ path }) => `SELECT event_id FROM '${path}'`).join(' UNION ALL ');
    const [parents, children] = [idsIn(written.filter((file) => !isChild(file))), idsIn(written.filter(isChild))];
    const reports = (await Promise.all(paths.map((path) => inspect(path)))).flat();
    expect(written.filter(isChild)).toHaveLength(5);
    expect(
      await duckdb(
        folder,
        `SELECT (SELECT count(*) FROM (${parents})), count(*) FROM (${children}) WHERE event_id NOT IN (${parents})`,
      ),
    ).toEqual([[String(reports.reduce((sum, { transactions }) => sum + transactions, 0)), '0']]);
  });
});

describe('XLSX', () => {
  async function partsOf(workbook) {
    const [zip, parts] = [await yauzl.fromBufferPromise(await buffer(workbook)), {}];
    for await (const entry of zip.eachEntry())
      parts[entry.fileName] = await text(await zip.openReadStreamPromise(entry));
    return parts;
  }

  test('a number keeps its leading zero, an amount and a day have their types, and text is no formula', async () => {
    const rows = tableOf(['0012400000001', '-12.50', '2026-01-12'], ['=1+1</t>\x07', undefined, '--01-12']);
    const sheet = (await partsOf(toXlsx([rows])))['xl/worksheets/sheet1.xml'];
    const cell = (at) =>
      new RegExp(`<c r="${at}"[^>]*?( t="\\w+")?>(.*?)</c>`).exec(sheet).slice(1).join('').replace(/<.*?>/g, '|');
    // 12 January 2026 is day 46034, counted from 30 December 1899.
    expect(['A2', 'B2', 'C2', 'A3', 'C3'].map(cell)).toEqual([
      ' t="inlineStr"||0012400000001||',
      '|-12.50|',
      '|46034|',
      ' t="inlineStr"||=1+1&lt;/t&gt;_x0007_||',
      ' t="inlineStr"||--01-12||',
    ]);
  });

  test('a table that is longer than a sheet goes on in the next', async () => {
    const parts = await partsOf(toXlsx([tableOf(['a'], ['b'], ['c'])], 3));
    const textsOf = (n) => parts[`xl/worksheets/sheet${n}.xml`].match(/(?<=>)[abc](?=<)/g);
    expect([textsOf(1), textsOf(2)]).toEqual([['a', 'b'], ['c']]);
  });
});

describe('CSV', () => {
  test("a partner's text is no formula, and a negative amount stays a number", async () => {
    const csv = String(await buffer(toCsv(tableOf(['=cmd|calc', '-12.50', '2026-01-12']), false)));
    expect(csv.split('\r\n')[1]).toBe(`"'=cmd|calc",-12.50,"2026-01-12"`);
  });

  test('parse prints a row for each transaction, or a child table', async () => {
    const path = 'examples/week/bsp/2026-01-12.hot';
    const [documents, taxes] = await Promise.all([
      hotdrop(['parse', '--csv', path]),
      hotdrop(['parse', '--csv', '--table', 'taxes', path]),
    ]);
    expect(documents.stdout.split('\r\n')[1]).toMatch(
      /^9992400300010,"sale","ticket","2026-01-12","EUR",171.50,120.00,51.50,/,
    );
    expect(taxes.stdout.match(/,"YQ",51.50,"EUR",/g)).toHaveLength(3);
  });
});
