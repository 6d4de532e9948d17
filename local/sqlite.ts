// Node 20 has no `node:sqlite`, and Node 22 warns about it. The build puts this module in its place.
type Row = Record<string, unknown>;

export interface Database {
  exec(sql: string): void;
  prepare(sql: string): {
    run(...values: unknown[]): unknown;
    get(...values: unknown[]): Row | undefined;
    all(...values: unknown[]): Row[];
  };
  close(): void;
}

/** Before Node 24 this is a port of Node's own code. Its later major versions have dropped Node 20. */
export const DatabaseSync: new (path: string, options?: { timeout?: number }) => Database =
  Number.parseInt(process.versions.node, 10) >= 24
    ? process.getBuiltinModule('node:sqlite').DatabaseSync
    : (await import('@photostructure/sqlite')).DatabaseSync;
