import type { SettlementSettings } from '../../events/partner.ts';
import type { Key, Query, Table } from '../aws/table.ts';
import type { Services } from '../store/services.ts';
import { takeBacklog } from './backlog.ts';
import { collect } from './collect.ts';
import { listExceptions } from './exceptions.ts';
import type { CallRequest } from './gateway.ts';
import { cutOffStateOf } from './schedule.ts';
import { sendPending } from './send.ts';
import type { Exception, Run } from './state.ts';

interface Listed {
  id?: string;
  key?: string;
  authorize?: object;
}

/** What a cut-off lists carries its sort key as `id`, but for three kinds of item that the first release wrote. */
const sortKeyOf = ({ id, key, authorize }: Listed): string =>
  id ?? (authorize ? 'purchase' : key ? `payment#${key}` : 'known');

/** The ledger with a sheet laid over it: writes go onto the sheet, and reads see both. */
function overlay(table: Table): Services['table'] {
  const sheet = new Map<string, Map<string, object | undefined>>();
  const write = ({ pk, sk }: Key, item: object | undefined): void =>
    void sheet.set(pk, (sheet.get(pk) ?? new Map()).set(sk, item));
  const unused = (): never => {
    throw new Error('A dry run neither counts nor erases');
  };
  const read = async <T>(key: Key): Promise<T | undefined> => {
    const stored = sheet.get(key.pk)?.has(key.sk) ? undefined : await table.get<T>(key);
    return sheet.get(key.pk)?.has(key.sk) ? (sheet.get(key.pk)?.get(key.sk) as T | undefined) : stored;
  };

  async function* all<T>(query: Query): AsyncGenerator<T> {
    const { partition, from = '', to = '\uffff' } = query;
    const items = new Map<string, unknown>();
    for await (const item of table.all<Listed>({ ...query, limit: undefined })) items.set(sortKeyOf(item), item);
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
    getMany: async <T>(keys: readonly Key[]) =>
      (await Promise.all(keys.map((key) => read<T>(key)))).flatMap((item) => item ?? []),
    add: unused,
    removeMany: unused,
    keysWhere: unused,
    async putMany(items) {
      for (const { pk, sk, ...item } of items) write({ pk, sk }, item);
    },
  };
}

/** What a cut-off would do now if the gateway accepted every call. It writes nothing, and reads no card number. */
export async function dryRun(
  services: Services,
  partner: string,
  settings: SettlementSettings,
  since?: string,
): Promise<{ calls: CallRequest[]; exceptions: Exception[] }> {
  const [calls, exceptions]: [CallRequest[], Exception[]] = [[], []];
  const state = await cutOffStateOf(services, partner);
  const cutOff = services.now().toISOString();
  const run: Run = {
    ...services,
    table: overlay(services.table),
    log: { ...services.log, metric() {} },
    partner,
    settings,
    batch: state?.batch ?? cutOff.replace(/[-:.]/g, ''),
    cutOff,
    wasLive: state?.wasLive ?? settings.gateway.live,
    obstacles: new Map(),
    silence: { keys: new Set(), inARow: 0 },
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
  if (since) await takeBacklog({ ...run, now: () => new Date(cutOff) }, partner, since);
  await collect(run);
  await sendPending(run);
  for await (const exception of listExceptions(run, partner)) exceptions.push(exception);
  return { calls, exceptions };
}
