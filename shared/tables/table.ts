/** `decimal` is exact, `date` is a day, and `time` is ISO 8601 as in the event, with or without a time and an offset. */
export type ColumnType = 'text' | 'decimal' | 'integer' | 'boolean' | 'date' | 'time';

export type Cell = string | number | boolean | undefined;

export interface Column {
  name: string;
  type: ColumnType;
}

export interface Table {
  name: string;
  columns: readonly Column[];
  rows: AsyncIterable<Cell[]> | Iterable<Cell[]>;
}

/** A table's columns by name. A function alone stands for a column of text. */
export type Columns<Row> = Record<string, ((row: Row) => Cell) | [ColumnType, (row: Row) => Cell]>;

export const columnsOf = <Row>(columns: Columns<Row>): Column[] =>
  Object.entries(columns).map(([name, column]) => ({ name, type: Array.isArray(column) ? column[0] : 'text' }));

export function cellsOf<Row>(columns: Columns<Row>): (row: Row) => Cell[] {
  const readers = Object.values(columns).map((column) => (Array.isArray(column) ? column[1] : column));
  return (row) => readers.map((read) => read(row));
}

export const isWholeDay = (value: Cell): value is string =>
  typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value);
