import { fileWriter, ParquetWriter } from 'hyparquet-writer';
import { decimalsOf, toMinorUnits } from '../formats/kit/money.ts';
import { type Cell, type ColumnType, isWholeDay, type Table } from './table.ts';

/** No currency has more decimals, and no HOT can state more. */
const SCALE = 9;
const GROUP_ROWS = 20_000;

const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' } as const;
const TYPES = {
  text: TEXT,
  // A time may be local, or lack its year, and no timestamp holds that.
  time: TEXT,
  decimal: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, converted_type: 'DECIMAL', precision: 38, scale: SCALE },
  integer: { type: 'INT64' },
  boolean: { type: 'BOOLEAN' },
  date: { type: 'INT32', converted_type: 'DATE' },
} as const;

function toValue(cell: Cell, type: ColumnType, name: string): unknown {
  if (cell === undefined) return null;
  if (type === 'date') return isWholeDay(cell) ? Date.parse(cell) / 86_400_000 : null;
  if (type === 'integer') return BigInt(cell);
  if (type !== 'decimal') return cell;
  const amount = String(cell).replace(/(\.\d{9})0+$/, '$1');
  if (decimalsOf(amount) > SCALE || amount.length - decimalsOf(amount) > 38 - SCALE)
    throw new Error(
      `The column ${name} holds ${cell}, which Parquet's DECIMAL(38, ${SCALE}) cannot hold exactly. Export it as CSV`,
    );
  return toMinorUnits(amount, SCALE);
}

export async function writeParquet(path: string, { columns, rows }: Table): Promise<void> {
  const schema = [
    { name: 'root', num_children: columns.length },
    ...columns.map(({ name, type }) => ({ name, repetition_type: 'OPTIONAL' as const, ...TYPES[type] })),
  ];
  const writer = new ParquetWriter({ writer: fileWriter(path), schema });
  let group: Cell[][] = [];
  async function flush(): Promise<void> {
    const columnData = columns.map(({ name, type }, i) => ({
      name,
      data: group.map((row) => toValue(row[i], type, name)),
    }));
    if (group.length > 0) await writer.write({ columnData, rowGroupSize: GROUP_ROWS });
    group = [];
  }
  for await (const row of rows) if (group.push(row) === GROUP_ROWS) await flush();
  await flush();
  await writer.finish();
}
