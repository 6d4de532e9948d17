// Counts AWS calls in the units that AWS bills.
import type { Clients } from '../shared/aws/clients.ts';
import { TABLE_INDEXES } from '../shared/store/ledger.ts';
import { sum } from './report.ts';

export const noTally = () => ({
  invocations: 0,
  cpuSeconds: 0,
  /** Calls that are awaited one by one. A call that goes with seven others counts as an eighth. */
  roundTrips: 0,
  s3Writes: 0,
  s3Reads: 0,
  sqsRequests: 0,
  /** The messages of the transactions queue, their batches, and the requests that these are billed as. */
  events: 0,
  eventBatches: 0,
  eventRequests: 0,
  readUnits: 0,
  /** With those of the indexes. */
  writeUnits: 0,
  /** The write units that go to the one partition of the index `all`. */
  allIndexUnits: 0,
});
export type Tally = ReturnType<typeof noTally>;

type Item = Record<string, unknown>;

interface Call {
  QueueUrl?: string;
  Entries?: { MessageBody: string; MessageAttributes?: object }[];
  Key?: Item;
  Item?: Item;
  Items?: Item[];
  Responses?: Record<string, Item[]>;
  Attributes?: Item;
  IndexName?: string;
  RequestItems?: Record<string, { PutRequest: { Item: Item } }[]>;
}

const KIB = 1024;
const AT_ONCE = 8;

/** DynamoDB's rule for the size of a value. */
function sizeOf(value: unknown): number {
  if (value === undefined) return 0;
  if (typeof value === 'string') return Buffer.byteLength(value);
  if (typeof value === 'number') return 1 + Math.ceil(String(value).length / 2);
  if (typeof value !== 'object' || value === null) return 1;
  if (value instanceof Set) return sum([...value].map(sizeOf));
  if (Array.isArray(value)) return 3 + sum(value.map((entry) => 1 + sizeOf(entry)));
  return (
    3 + sum(Object.entries(value).map(([name, entry]) => (entry === undefined ? 0 : 1 + name.length + sizeOf(entry))))
  );
}

const unitsOf = (bytes: number, unit: number): number => Math.max(1, Math.ceil(bytes / unit));

/** Adds each call of the clients to the tally that `current` gives at the time. */
export function meter(clients: Clients, transactionsUrl: string, current: () => Tally): void {
  const stored = new Map<string, Item | undefined>();

  /** Each index holds whole items. A change of its key there is a delete and a put. */
  function write(tally: Tally, key: Item, item: Item | undefined): void {
    const id = `${key.pk} ${key.sk}`;
    const old = stored.get(id);
    if (old || Object.values(TABLE_INDEXES).some((attribute) => item?.[attribute])) stored.set(id, item);
    const units = unitsOf(Math.max(sizeOf(old), sizeOf(item)), KIB);
    tally.writeUnits += units;
    for (const attribute of Object.values(TABLE_INDEXES)) {
      const indexUnits = units * new Set([old?.[attribute], item?.[attribute]].filter(Boolean)).size;
      tally.writeUnits += indexUnits;
      if (attribute === TABLE_INDEXES.all) tally.allIndexUnits += indexUnits;
    }
  }

  function countDynamoDb(tally: Tally, command: string, input: Call, output: Call): void {
    if (command === 'GetItem') tally.readUnits += unitsOf(sizeOf(output.Item), 4 * KIB);
    else if (command === 'BatchGetItem')
      for (const item of Object.values(output.Responses ?? {}).flat())
        tally.readUnits += unitsOf(sizeOf(item), 4 * KIB);
    else if (command === 'Query') tally.readUnits += unitsOf(sizeOf(output.Items), 4 * KIB) / (input.IndexName ? 2 : 1);
    else if (command === 'BatchWriteItem')
      for (const { PutRequest } of Object.values(input.RequestItems ?? {}).flat())
        write(tally, PutRequest.Item, PutRequest.Item);
    else write(tally, input.Key ?? input.Item ?? {}, input.Item ?? output.Attributes);
  }

  function countSqs(tally: Tally, { QueueUrl, Entries = [] }: Call): void {
    const bytes = sum(Entries.map((entry) => sizeOf(entry.MessageBody) + sizeOf(entry.MessageAttributes)));
    const requests = unitsOf(bytes, 64 * KIB);
    tally.sqsRequests += requests;
    if (QueueUrl !== transactionsUrl) return;
    tally.events += Entries.length;
    tally.eventBatches++;
    tally.eventRequests += requests;
  }

  function count(service: string, command: string, input: Call, output: Call): void {
    const tally = current();
    const isOneOfMany =
      input.QueueUrl === transactionsUrl || Object.keys(input.RequestItems ?? {})[0]?.endsWith('-search');
    tally.roundTrips += isOneOfMany ? 1 / AT_ONCE : 1;
    if (service === 'dynamodb') countDynamoDb(tally, command, input, output);
    else if (service === 'sqs') countSqs(tally, input);
    else if (/^(?:Get|Head)/.test(command)) tally.s3Reads++;
    else if (!command.startsWith('Delete')) tally.s3Writes++;
  }

  for (const [service, client] of Object.entries(clients)) {
    (client as Clients['sqs']).middlewareStack.add(
      (next, { commandName = '' }) =>
        async (args) => {
          let output = {};
          try {
            const result = await next(args);
            output = result.output;
            return result;
          } finally {
            // A call whose condition fails is billed too.
            count(service, commandName.replace(/Command$/, ''), args.input as Call, output);
          }
        },
      { step: 'initialize', priority: 'high' },
    );
  }
}
