import type { SettlementSettings } from '../../events/partner.ts';
import type { Key, Query, Table } from '../aws/table.ts';
import type { Services } from '../store/services.ts';
import { collect } from './collect.ts';
import { listExceptions } from './exceptions.ts';
import type { CallRequest } from './gateway.ts';
import { sendPending } from './send.ts';
import type { Exception, Run } from './state.ts';

/** The ledger with a sheet laid over it: writes go onto the sheet, and reads see both. */
function overlay(table: Table): Table {
  const sheet = new Map<string, Map<string, object | undefined>>();
  const write = ({ pk, sk }: Key, item: object | undefined): void =>
    void sheet.set(pk, (sheet.get(pk) ?? new Map()).set(sk, item));
  const unused = (): never => {
    throw new Error('A dry run does not count or write in batches');
  };
  const read = async <T>(key: Key): Promise<T | undefined> => {
    const stored = sheet.get(key.pk)?.has(key.sk) ? undefined : await table.get<T>(key);
    return sheet.get(key.pk)?.has(key.sk) ? (sheet.get(key.pk)?.get(key.sk) as T | undefined) : stored;
  };

  async function* all<T>(query: Query): AsyncGenerator<T> {
    const { partition, from = '', to = '\uffff' } = query;
    const items = new Map<string, unknown>();
    // Settlement lists only items that carry their sort key as `id`, and payments.
    for await (const item of table.all<{ id?: string; key?: string }>({ ...query, limit: undefined }))
      items.set(item.id ?? `payment#${item.key}`, item);
    for (const [sk, item] of sheet.get(partition) ?? []) if (sk >= from && sk <= to) items.set(sk, item);
    for (const sk of [...items.keys()].sort()) if (items.get(sk)) yield items.get(sk) as T;
  }

  async function change<T extends object>(
    key: Key,
    next: (item: T | undefined) => T | undefined,
  ): Promise<T | undefined> {
    const stored = await read<T>(key);
    // Nothing is awaited from here to the write, so two changes cannot cross.
    const item = sheet.get(key.pk)?.has(key.sk) ? (sheet.get(key.pk)?.get(key.sk) as T | undefined) : stored;
    const changed = next(item);
    if (changed) write(key, changed);
    return changed ?? item;
  }

  return {
    get: read,
    all,
    change,
    put: async (key, item) => write(key, item),
    remove: async (key) => write(key, undefined),
    claim: async <T extends object>(key: Key, item: T) =>
      (await change<T>(key, (known) => (known ? undefined : item))) as T,
    async page<T>(query: Query) {
      const items: T[] = [];
      for await (const item of all<T>(query)) if (items.push(item) === query.limit) break;
      return { items };
    },
    add: unused,
    putMany: unused,
  };
}

/** What a cut-off would do now if the gateway accepted every call. It writes nothing, and reads no card number. */
export async function dryRun(
  services: Services,
  partner: string,
  settings: SettlementSettings,
): Promise<{ calls: CallRequest[]; exceptions: Exception[] }> {
  const [calls, exceptions]: [CallRequest[], Exception[]] = [[], []];
  const run: Run = {
    ...services,
    table: overlay(services.table),
    log: { ...services.log, metric() {} },
    partner,
    settings,
    batch: 'dry-run',
    hasTime: () => true,
    readCard: async () => undefined,
    gateway: {
      async call(request) {
        calls.push(request);
        return { status: 'accepted' };
      },
      funding: async () => ({ updates: [] }),
    },
  };
  await collect(run, services.now().toISOString());
  await sendPending(run);
  for await (const exception of listExceptions(run, partner)) exceptions.push(exception);
  return { calls, exceptions };
}
