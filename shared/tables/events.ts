import { type Marked, mainTableOf, RECORD_TABLES, TABLE_NAMES, type TableName } from './records.ts';
import type { Cell, Column, Table } from './table.ts';

/** Each call reads the events from their start. */
type Events = () => AsyncIterable<Marked>;

/** The columns of several tables as one, with each name once. `place` puts a table's row under them. */
export function joinTables(names: readonly TableName[]): {
  columns: Column[];
  place(name: TableName, cells: Cell[]): Cell[];
} {
  const all = (names.length > 0 ? names : ['documents' as const]).flatMap((name) => RECORD_TABLES[name].columns);
  const columns = [...new Map(all.map((column) => [column.name, column])).values()];
  const placesIn = (name: TableName): number[] =>
    columns.map((column) => RECORD_TABLES[name].columns.findIndex((own) => own.name === column.name));
  const places = new Map(names.map((name) => [name, placesIn(name)]));
  return { columns, place: (name, cells) => (places.get(name) ?? []).map((place) => cells[place] ?? undefined) };
}

/** A row for each transaction, with the columns of every type among them. */
export async function transactionsTable(events: Events): Promise<Table> {
  const names = new Set<TableName>();
  for await (const { event } of events()) names.add(mainTableOf(event));
  const { columns, place } = joinTables([...names]);
  async function* rows(): AsyncGenerator<Cell[]> {
    for await (const marked of events()) {
      const name = mainTableOf(marked.event);
      for (const cells of RECORD_TABLES[name].rowsOf(marked)) yield place(name, cells);
    }
  }
  return { name: 'transactions', columns, rows: rows() };
}

export function namedTable(name: TableName, events: Events): Table {
  const { columns, rowsOf } = RECORD_TABLES[name];
  async function* rows(): AsyncGenerator<Cell[]> {
    for await (const marked of events()) yield* rowsOf(marked);
  }
  return { name, columns, rows: rows() };
}

/** Every table that the events have rows for, or an empty one of documents. */
export async function filledTables(events: Events): Promise<Table[]> {
  const empty = new Set(TABLE_NAMES);
  for await (const marked of events())
    for (const name of empty) if (RECORD_TABLES[name].rowsOf(marked).length > 0) empty.delete(name);
  const filled = TABLE_NAMES.filter((name) => !empty.has(name));
  return (filled.length > 0 ? filled : ['documents' as const]).map((name) => namedTable(name, events));
}
