// Compares two runs of events. It keeps a digest of each transaction, and whole records only of a bounded few.
import { hash } from 'node:crypto';
import type { SourceRecord, TransactionEvent } from '../../events/event.ts';
import type { Money } from '../../events/records/values.ts';
import { detach } from '../formats/kit/detach.ts';
import { addToTotals, listTotals, type Totals } from '../formats/kit/money.ts';

/** Gives the same events each time that it is called. With `indexes`, it may skip the parts that hold none of them. */
export type Events = (indexes?: readonly number[]) => AsyncIterable<TransactionEvent>;

export interface Difference {
  /** A path in the record, such as `taxes[0].amount.amount`, or under `fields` where the records are the same. */
  field: string;
  before?: string;
  after?: string;
}

export interface Listed {
  subject?: string;
  kind: string;
  amount?: Money;
  /** In its own file. */
  index: number;
}

export interface Side {
  transactions: number;
  totals: Money[];
}

export interface Differences {
  before: Side;
  after: Side;
  unchanged: number;
  added: Listed[];
  /** `id` is that of the published event. */
  removed: (Listed & { id: string })[];
  /** Only the first 1,000 have `differences`. */
  changed: (Listed & { id: string; differences?: Difference[] })[];
}

const MOST_DETAILED = 1000;
const MOST_DIFFERENCES = 100;

// Envelopes, counts and running numbers change in every transaction when one is added or removed.
const ENVELOPE = /^(?:B(?:FH|CH|OH)\d\d|ISA|GS|ST|SE|CTT|UN[ABGHT]|CNT)$/;
const RUNNING = /"(?:SQNR|TRNN)":"[^"]*",?/g;

/** As JSON. */
const ownFields = ({ data }: TransactionEvent): string =>
  JSON.stringify(data.fields.filter(({ tag }) => !ENVELOPE.test(tag))).replace(RUNNING, '');

const digestOf = (event: TransactionEvent): string =>
  hash('sha256', JSON.stringify(event.data.record) + ownFields(event), 'base64url');

const totalOf = ({ data }: TransactionEvent): Money | undefined => (data.record as { total?: Money }).total;

function listed(event: TransactionEvent): Listed {
  const { subject, data } = event;
  const { kind, role, status } = data.record as { kind?: string; role?: string; status?: { text?: string } };
  return detach({
    subject,
    kind: kind ?? role ?? status?.text ?? data.messageType,
    amount: totalOf(event),
    index: data.index,
  });
}

function flatten(value: unknown, path: string, into = new Map<string, string>()): Map<string, string> {
  if (typeof value !== 'object' || value === null) return value === undefined ? into : into.set(path, String(value));
  for (const [key, inner] of Object.entries(value))
    flatten(inner, Array.isArray(value) ? `${path}[${key}]` : path ? `${path}.${key}` : key, into);
  return into;
}

function between(one: unknown, other: unknown): Difference[] {
  const [before, after] = [flatten(one, ''), flatten(other, '')];
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((field) => before.get(field) !== after.get(field))
    .slice(0, MOST_DIFFERENCES)
    .map((field) => ({ field, before: before.get(field), after: after.get(field) }));
}

function differencesOf(before: TransactionEvent, after: TransactionEvent): Difference[] {
  const inRecord = between(before.data.record, after.data.record);
  const byTag = (event: TransactionEvent): object => {
    const fields = new Map<string, unknown[]>();
    for (const { tag, values } of JSON.parse(ownFields(event)) as SourceRecord[])
      fields.set(tag, [...(fields.get(tag) ?? []), values]);
    return { fields: Object.fromEntries(fields) };
  };
  return inRecord.length > 0 ? inRecord : between(byTag(before), byTag(after));
}

async function tally(events: Events, see: (event: TransactionEvent) => void): Promise<Side> {
  const totals: Totals = new Map();
  let transactions = 0;
  for await (const event of events()) {
    const total = totalOf(event);
    if (total) addToTotals(totals, detach(total));
    transactions++;
    see(event);
  }
  return { transactions, totals: listTotals(totals) };
}

/** Lists that are taken from in the order in which they were filled. */
function createPool<T>() {
  const lists = new Map<string, { items: T[]; taken: number }>();
  return {
    put: (key: string, item: T): unknown =>
      lists.get(key)?.items.push(item) ?? lists.set(key, { items: [item], taken: 0 }),
    take(key: string): T | undefined {
      const list = lists.get(key);
      return list && list.taken < list.items.length ? list.items[list.taken++] : undefined;
    },
  };
}

/** Equal transactions cancel out, wherever they stand. The others pair up by subject and kind, then by subject alone. */
export async function compareEvents(earlier: Events, later: Events): Promise<Differences> {
  type Old = Differences['removed'][number];
  const [gone, equal] = [new Set<Old>(), createPool<Old>()];
  const before = await tally(earlier, (event) => {
    const old = { ...listed(event), id: event.id };
    gone.add(old);
    equal.put(digestOf(event), old);
  });
  let added: Listed[] = [];
  const after = await tally(later, (event) => {
    const same = equal.take(digestOf(event));
    if (same) gone.delete(same);
    else added.push(listed(event));
  });

  let changed: Differences['changed'] = [];
  for (const keyOf of [(one: Listed) => `${one.subject} ${one.kind}`, (one: Listed) => `${one.subject}`]) {
    const pool = createPool<Old>();
    for (const old of gone) pool.put(keyOf(old), old);
    added = added.filter((one) => {
      const old = pool.take(keyOf(one));
      if (old && gone.delete(old)) changed.push({ ...one, id: old.id });
      return !old;
    });
  }
  changed.sort((a, b) => a.index - b.index);

  const detailed = changed.slice(0, MOST_DETAILED);
  const wanted = new Set(detailed.map(({ id }) => id));
  const byIndex = new Map(detailed.map((one) => [one.index, one]));
  const olds = new Map<string, TransactionEvent>();
  for await (const event of earlier([...wanted].map((id) => Number(id.slice(33)))))
    if (wanted.has(event.id) && olds.set(event.id, event).size === wanted.size) break;
  for await (const event of later([...byIndex.keys()])) {
    const one = byIndex.get(event.data.index);
    if (one) one.differences = detach(differencesOf(olds.get(one.id) as TransactionEvent, event));
    if (byIndex.delete(event.data.index) && byIndex.size === 0) break;
  }
  // Two readers may write the same values in another order.
  changed = changed.filter(({ differences }) => differences?.length !== 0);
  return {
    before,
    after,
    unchanged: after.transactions - added.length - changed.length,
    added,
    removed: [...gone],
    changed,
  };
}
