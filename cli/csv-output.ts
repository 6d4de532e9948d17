import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { TransactionEvent } from '../events/event.ts';
import { temporarySpool } from '../shared/library/local-files.ts';
import { toCsv } from '../shared/tables/csv.ts';
import { joinTables, namedTable } from '../shared/tables/events.ts';
import { mainTableOf, RECORD_TABLES, TABLE_NAMES, type TableName } from '../shared/tables/records.ts';
import type { Cell, Table } from '../shared/tables/table.ts';
import { printBytes, UsageError } from './terminal.ts';

type Runs = AsyncIterable<Iterable<TransactionEvent>>;

async function print(table: Table): Promise<void> {
  for await (const bytes of toCsv(table, false)) await printBytes(bytes);
}

function printOne(name: TableName, runs: Runs): Promise<void> {
  return print(
    namedTable(name, async function* () {
      for await (const run of runs) for (const event of run) yield { event };
    }),
  );
}

/** A row for each transaction, with the columns of every type among them. Those are known only at the end, so the rows wait in a file. */
async function printAll(runs: Runs): Promise<void> {
  const names = new Set<TableName>();
  async function* lines(): AsyncGenerator<Uint8Array> {
    for await (const run of runs) {
      let text = '';
      for (const event of run) {
        const name = mainTableOf(event);
        names.add(name);
        text += `${JSON.stringify([name, RECORD_TABLES[name].rowsOf({ event })[0]])}\n`;
      }
      if (text !== '') yield Buffer.from(text);
    }
  }
  const { spool, dispose } = temporarySpool();
  try {
    const waiting = await spool('rows', lines());
    const { columns, place } = joinTables([...names]);
    async function* rows(): AsyncGenerator<Cell[]> {
      for await (const line of createInterface(Readable.from(waiting.read(0, waiting.size), { objectMode: false }))) {
        const [name, cells]: [TableName, Cell[]] = JSON.parse(line);
        yield place(name, cells);
      }
    }
    await print({ name: 'transactions', columns, rows: rows() });
  } finally {
    await dispose();
  }
}

export function printCsv(runs: Runs, table: string | undefined): Promise<void> {
  if (table === undefined) return printAll(runs);
  if (!TABLE_NAMES.includes(table as TableName))
    throw new UsageError(`Expected one of the tables ${TABLE_NAMES.join(', ')}, found ${table}`);
  return printOne(table as TableName, runs);
}
