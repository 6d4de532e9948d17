import { setTimeout as sleep } from 'node:timers/promises';
import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import {
  BatchGetCommand,
  BatchWriteCommand,
  DeleteCommand,
  DynamoDBDocumentClient,
  GetCommand,
  PutCommand,
  QueryCommand,
  ScanCommand,
  UpdateCommand,
} from '@aws-sdk/lib-dynamodb';
import { isNamed } from './clients.ts';

/** A table's keys are `pk` and `sk`. This is the rest of its shape. */
export interface TableLayout<Index extends string = string> {
  /** The partition key of each index. */
  indexes: Record<Index, string>;
  /** The sort key that all indexes share. */
  indexSortKey: string;
  /** Stamped on every item. An item with a higher one is refused. */
  formatVersion: number;
}

export interface Key {
  pk: string;
  sk: string;
}

export interface Query<Index extends string = string> {
  /** Without one, `partition` is a `pk` and the read is consistent. */
  index?: Index;
  partition: string;
  /** Bounds of the sort key, both included. */
  from?: string;
  to?: string;
  descending?: boolean;
  limit?: number;
  cursor?: string;
}

export interface Page<T> {
  items: T[];
  /** Goes on where this page ends. Absent after the last. */
  cursor?: string;
}

/** Single-item writes only: the embedded DynamoDB has no transactions, and nothing here needs one. */
export interface Table<Index extends string = string> {
  get<T>(key: Key): Promise<T | undefined>;
  put(key: Key, item: object): Promise<void>;
  /** Waits out throttling for up to about a minute. */
  putMany(items: readonly (Key & object)[]): Promise<void>;
  /**
   * Reads the item, and writes what `next` makes of it unless someone wrote in between; then it starts again.
   * `next` returns undefined to leave the item alone. The result is the item as it now stands.
   */
  change<T extends object>(key: Key, next: (item: T | undefined) => T | undefined): Promise<T | undefined>;
  /** Writes the item if there is none, and gives the one that stands. */
  claim<T extends object>(key: Key, item: T): Promise<T>;
  /** Atomic. Adds to numbers or sets, and gives the new item. */
  add<T>(
    key: Key,
    values: Record<string, number | Set<number> | Set<string>>,
    set?: Record<string, unknown>,
  ): Promise<T>;
  /** With `only`, deletes the item only while those attributes have those values. */
  remove(key: Key, only?: Record<string, string>): Promise<void>;
  removeMany(keys: readonly Key[]): Promise<void>;
  /** Reads the whole table. Gives, page by page, the keys of the items in which any of the values begins so. */
  keysWhere(wanted: readonly { path: string; prefix: string }[]): AsyncGenerator<Key[]>;
  page<T>(query: Query<Index>): Promise<Page<T>>;
  all<T>(query: Query<Index>): AsyncGenerator<T>;
}

export interface BatchReader {
  /** The items that exist, in any order. */
  getMany<T>(keys: readonly Key[]): Promise<T[]>;
}

const CONDITION_FAILED = 'ConditionalCheckFailedException';

const placeholders = (values: Record<string, unknown>) => ({
  ExpressionAttributeNames: Object.fromEntries(Object.keys(values).map((name) => [`#${name}`, name])),
  ExpressionAttributeValues: Object.fromEntries(Object.entries(values).map(([name, value]) => [`:${name}`, value])),
});

const backOff = (tries: number, longestMs = 500): Promise<void> =>
  sleep(Math.random() * Math.min(longestMs, 5 * 2 ** tries));

const THROTTLED = ['ThrottlingException', 'ProvisionedThroughputExceededException', 'RequestLimitExceeded'];
const BATCH_TRIES = 32;

/** A batch call may leave some or all of its requests undone. `send` gives those. */
async function untilDone<T>(requests: T[], send: (requests: T[]) => Promise<T[] | undefined>): Promise<void> {
  for (let [left, tries] = [requests, 0]; left.length > 0; tries++) {
    if (tries === BATCH_TRIES) throw new Error(`DynamoDB left ${left.length} requests of a batch undone`);
    if (tries > 0) await backOff(tries, 5000);
    const asked = left;
    left = (await send(asked).catch((fault) => (isNamed(fault, ...THROTTLED) ? asked : Promise.reject(fault)))) ?? [];
  }
}

/** The cursor of a page that ends with this item, in a query without an index. */
export const cursorAfter = (key: object): string => Buffer.from(JSON.stringify(key)).toString('base64url');

export function openTable<Index extends string>(
  client: DynamoDBClient,
  TableName: string,
  { indexes, indexSortKey, formatVersion }: TableLayout<Index>,
): Table<Index> & BatchReader {
  const keyAttributes = ['pk', 'sk', 'formatVersion', 'revision', 'expiresAt', indexSortKey, ...Object.values(indexes)];
  const db = DynamoDBDocumentClient.from(client, { marshallOptions: { removeUndefinedValues: true } });
  const read = async (Key: Key) => (await db.send(new GetCommand({ TableName, Key, ConsistentRead: true }))).Item;

  function fromStored<T>(item: Record<string, unknown>): T {
    if (Number(item.formatVersion) > formatVersion)
      throw new Error(`A newer release wrote the item ${item.pk}. Upgrade to read it`);
    return Object.fromEntries(Object.entries(item).filter(([name]) => !keyAttributes.includes(name))) as T;
  }

  /** False when the item is no longer at `revision`; 0 stands for no item. */
  async function putAt(key: Key, item: object, revision: number): Promise<boolean> {
    const condition =
      revision === 0
        ? { ConditionExpression: 'attribute_not_exists(revision)' }
        : { ConditionExpression: '#revision = :revision', ...placeholders({ revision }) };
    try {
      await db.send(
        new PutCommand({
          TableName,
          Item: { ...item, ...key, formatVersion, revision: revision + 1 },
          ...condition,
        }),
      );
      return true;
    } catch (fault) {
      if (isNamed(fault, CONDITION_FAILED)) return false;
      throw fault;
    }
  }

  const table: Table<Index> & BatchReader = {
    async get(key) {
      const item = await read(key);
      return item && fromStored(item);
    },
    async put(key, item) {
      await db.send(new PutCommand({ TableName, Item: { ...item, ...key, formatVersion } }));
    },
    async getMany<T>(keys: readonly Key[]) {
      const items: T[] = [];
      for (let at = 0; at < keys.length; at += 100) {
        await untilDone<object>(keys.slice(at, at + 100), async (Keys) => {
          const { Responses, UnprocessedKeys } = await db.send(
            new BatchGetCommand({ RequestItems: { [TableName]: { Keys, ConsistentRead: true } } }),
          );
          items.push(...(Responses?.[TableName] ?? []).map((item) => fromStored<T>(item)));
          return UnprocessedKeys?.[TableName]?.Keys;
        });
      }
      return items;
    },
    async putMany(items) {
      for (let at = 0; at < items.length; at += 25) {
        const puts = items.slice(at, at + 25).map((item) => ({ PutRequest: { Item: { ...item, formatVersion } } }));
        await untilDone<object>(puts, async (requests) => {
          const { UnprocessedItems } = await db.send(
            new BatchWriteCommand({ RequestItems: { [TableName]: requests } }),
          );
          return UnprocessedItems?.[TableName];
        });
      }
    },
    async change<T extends object>(key: Key, next: (item: T | undefined) => T | undefined) {
      for (let tries = 0; tries < 20; tries++) {
        const stored = await read(key);
        const item = stored && fromStored<T>(stored);
        const changed = next(item);
        if (!changed) return item;
        if (await putAt(key, changed, stored?.revision ?? 0)) return fromStored<T>(changed as Record<string, unknown>);
        await backOff(tries);
      }
      throw new Error(`The item ${key.pk} keeps changing`);
    },
    async claim<T extends object>(key: Key, item: T) {
      if (await putAt(key, item, 0)) return fromStored<T>(item as Record<string, unknown>);
      return (await table.get<T>(key)) ?? table.claim(key, item);
    },
    async add(Key, values, set = {}) {
      const assigned = { ...set, formatVersion };
      const additions = Object.keys(values).map((name) => `#${name} :${name}`);
      const UpdateExpression = `ADD ${additions.join(', ')} SET ${Object.keys(assigned)
        .map((name) => `#${name} = :${name}`)
        .join(', ')}`;
      const command = new UpdateCommand({
        TableName,
        Key,
        UpdateExpression,
        ...placeholders({ ...values, ...assigned }),
        ReturnValues: 'ALL_NEW',
      });
      return fromStored((await db.send(command)).Attributes ?? {});
    },
    async remove(Key, only) {
      const condition = only && {
        ConditionExpression: Object.keys(only)
          .map((name) => `#${name} = :${name}`)
          .join(' AND '),
        ...placeholders(only),
      };
      await db.send(new DeleteCommand({ TableName, Key, ...condition })).catch((fault) => {
        if (!isNamed(fault, CONDITION_FAILED)) throw fault;
      });
    },
    async removeMany(keys) {
      for (let at = 0; at < keys.length; at += 25) {
        const deletes = keys.slice(at, at + 25).map((Key) => ({ DeleteRequest: { Key } }));
        await untilDone<object>(deletes, async (requests) => {
          const { UnprocessedItems } = await db.send(
            new BatchWriteCommand({ RequestItems: { [TableName]: requests } }),
          );
          return UnprocessedItems?.[TableName];
        });
      }
    },
    async *keysWhere(wanted) {
      const names = wanted.flatMap(({ path }) => path.split('.'));
      const filter = {
        FilterExpression: wanted
          .map(({ path }, i) => `begins_with(${path.replace(/\w+/g, '#$&')}, :p${i})`)
          .join(' OR '),
        ExpressionAttributeNames: Object.fromEntries(names.map((name) => [`#${name}`, name])),
        ExpressionAttributeValues: Object.fromEntries(wanted.map(({ prefix }, i) => [`:p${i}`, prefix])),
      };
      let ExclusiveStartKey: Record<string, unknown> | undefined;
      do {
        const { Items = [], LastEvaluatedKey } = await db.send(
          new ScanCommand({ TableName, ConsistentRead: true, ExclusiveStartKey, ...filter }),
        );
        yield Items.map(({ pk, sk }) => ({ pk, sk }));
        ExclusiveStartKey = LastEvaluatedKey;
      } while (ExclusiveStartKey);
    },
    async page<T>({ index, partition, from, to, descending, limit, cursor }: Query<Index>) {
      const range =
        from && to ? ' AND #sort BETWEEN :from AND :to' : from ? ' AND #sort >= :from' : to ? ' AND #sort <= :to' : '';
      const { Items = [], LastEvaluatedKey } = await db.send(
        new QueryCommand({
          TableName,
          IndexName: index,
          ConsistentRead: !index,
          KeyConditionExpression: `#partition = :partition${range}`,
          ExpressionAttributeNames: {
            '#partition': index ? indexes[index] : 'pk',
            ...(range && { '#sort': index ? indexSortKey : 'sk' }),
          },
          ExpressionAttributeValues: {
            ':partition': partition,
            ...(from && { ':from': from }),
            ...(to && { ':to': to }),
          },
          ScanIndexForward: !descending,
          Limit: limit,
          ExclusiveStartKey: cursor ? JSON.parse(Buffer.from(cursor, 'base64url').toString()) : undefined,
        }),
      );
      return {
        items: Items.map((item) => fromStored<T>(item)),
        cursor: LastEvaluatedKey && cursorAfter(LastEvaluatedKey),
      };
    },
    async *all<T>(query: Query<Index>) {
      let { cursor } = query;
      do {
        const page: Page<T> = await table.page<T>({ ...query, cursor });
        yield* page.items;
        cursor = page.cursor;
      } while (cursor);
    },
  };
  return table;
}
