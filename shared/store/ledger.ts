import type { BatchReader, Table, TableLayout } from '../aws/table.ts';

/** Of the manifests and reports that this release writes. */
export const FORMAT_VERSION = 1;

/** Of the ledger's items. In version 1 a drop stood in the indexes itself; since version 2 its listings do. */
const LEDGER_VERSION = 2;

/** The table's keys are `pk` and `sk`. Each index lists drops, by its own partition key and then by `arrival`. */
export const TABLE_INDEXES = {
  all: 'byAll',
  partner: 'byPartner',
  status: 'byStatus',
  /** Only drops with work left. */
  open: 'byOpen',
} as const;
export type TableIndex = keyof typeof TABLE_INDEXES;

export const INDEX_SORT_KEY = 'arrival';

export const LEDGER_LAYOUT: TableLayout<TableIndex> = {
  indexes: TABLE_INDEXES,
  indexSortKey: INDEX_SORT_KEY,
  formatVersion: LEDGER_VERSION,
};

export type Ledger = Table<TableIndex> & BatchReader;
