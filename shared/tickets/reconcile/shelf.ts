// Both sides wait in memory until all is read. As objects they would take a kilobyte for each document, and keep the text
// that they were cut from alive. Here each is a short line of bytes, and what many have in common is kept once.
import { relatedOf } from '../reports.ts';
import { type Entry, serialOf } from './entries.ts';

export interface Shelf {
  add(entry: Entry): void;
  /** The entries that may concern each other, from both sides. Each is made anew. */
  groups(): Generator<Entry[]>;
}

const PAGE_BYTES = 4 * 1024 * 1024;

function pack(entry: Entry): [shared: string, own: string] {
  const {
    side,
    fileId,
    fileName,
    format,
    code,
    kind,
    documentType,
    day,
    bsp,
    country,
    produced,
    agent,
    airline,
    series,
    sequence,
    replacedBy,
  } = entry;
  const { index, number, total, fare, taxes, commission, commissionRate, shares, related, conjunctions, methods } =
    entry;
  const paid = shares.map(({ method, amount, card }) => [
    method,
    amount.amount,
    amount.currency,
    card?.scheme,
    card?.number,
    card?.approvalCode,
  ]);
  const shared = {
    side,
    fileId,
    fileName,
    format,
    code,
    kind,
    documentType,
    day,
    bsp,
    country,
    produced,
    agent,
    airline,
    series,
    sequence,
    replacedBy,
  };
  const rare = related.length > 0 || conjunctions || methods ? { related, conjunctions, methods } : 0;
  return [
    JSON.stringify(shared),
    JSON.stringify([
      index,
      number,
      total?.amount,
      total?.currency,
      fare,
      taxes,
      commission,
      commissionRate,
      paid,
      rare,
    ]),
  ];
}

const given = <T>(value: T | null): T | undefined => value ?? undefined;

function unpack(shared: Entry, own: string): Entry {
  const [index, number, amount, currency, fare, taxes, commission, commissionRate, paid, rare] = JSON.parse(own);
  const shares = paid.map(([method, amount, currency, scheme, number, approvalCode]: string[]) => ({
    method,
    amount: { amount, currency: given(currency) },
    card:
      method === 'card'
        ? { scheme: given(scheme), number: given(number), approvalCode: given(approvalCode) }
        : undefined,
  }));
  // Every entry gets the same members in the same order, which keeps the code that reads them quick.
  return {
    id: `${shared.fileId}-${index}`,
    side: shared.side,
    fileId: shared.fileId,
    fileName: shared.fileName,
    format: shared.format,
    code: shared.code,
    kind: shared.kind,
    documentType: shared.documentType,
    day: shared.day,
    issueDate: shared.day,
    bsp: shared.bsp,
    country: shared.country,
    produced: shared.produced,
    agent: shared.agent,
    airline: shared.airline,
    series: shared.series,
    sequence: shared.sequence,
    replacedBy: shared.replacedBy,
    sameness: undefined,
    index,
    number,
    total: amount === null ? undefined : { amount, currency: given(currency) },
    fare: given(fare),
    taxes: given(taxes),
    commission: given(commission),
    commissionRate: given(commissionRate),
    shares,
    related: rare.related ?? [],
    conjunctions: rare.conjunctions,
    methods: rare.methods,
  };
}

/** A serial as a number takes no memory of its own in a map. */
function keyOf(number: string): number | string {
  const serial = serialOf(number);
  return /^\d{10}$/.test(serial) ? Number(serial) : JSON.parse(JSON.stringify(serial));
}

export function createShelf(): Shelf {
  const pages: Buffer[] = [];
  const [sharedIds, shared] = [new Map<string, number>(), [] as Entry[]];
  /** For each entry: where its line begins and ends, what it shares, and the entry that leads its group. */
  const [starts, ends, sharing, leaders] = [[] as number[], [] as number[], [] as number[], [] as number[]];
  const firstByKey = new Map<number | string, number>();
  let at = PAGE_BYTES;

  function leaderOf(entry: number): number {
    let leader = entry;
    while (leaders[leader] !== leader) leader = leaders[leader] = leaders[leaders[leader] as number] as number;
    return leader;
  }

  function link(entry: number, number: string): void {
    const key = keyOf(number);
    const first = firstByKey.get(key);
    if (first === undefined) firstByKey.set(key, entry);
    else {
      const [a, b] = [leaderOf(first), leaderOf(entry)];
      leaders[Math.max(a, b)] = Math.min(a, b);
    }
  }

  function read(entry: number): Entry {
    const [start = 0, end = 0] = [starts[entry], ends[entry]];
    const page = pages[Math.floor(start / PAGE_BYTES)] as Buffer;
    return unpack(
      shared[sharing[entry] as number] as Entry,
      page.toString('utf8', start % PAGE_BYTES, (start % PAGE_BYTES) + end - start),
    );
  }

  return {
    add(entry) {
      const [common, own] = pack(entry);
      if (!sharedIds.has(common)) sharedIds.set(common, shared.push(JSON.parse(common)) - 1);
      const bytes = Buffer.byteLength(own);
      if (at + bytes >= PAGE_BYTES) [at] = [0, pages.push(Buffer.allocUnsafeSlow(Math.max(PAGE_BYTES, bytes)))];
      const start = (pages.length - 1) * PAGE_BYTES + at;
      at += pages.at(-1)?.write(own, at) ?? 0;
      const position = leaders.push(leaders.length) - 1;
      starts.push(start);
      ends.push(start + bytes);
      sharing.push(sharedIds.get(common) as number);
      if (entry.number !== '') link(position, entry.number);
      for (const number of entry.conjunctions ?? []) link(position, number);
      for (const { number } of relatedOf(entry, 'refunded')) link(position, number);
    },
    *groups() {
      firstByKey.clear();
      // A leader comes before the rest of its group, so going backwards threads each group in the order of reading.
      const next = new Int32Array(leaders.length);
      for (let entry = leaders.length - 1; entry >= 0; entry--) {
        const leader = leaderOf(entry);
        if (leader !== entry) [next[entry], next[leader]] = [next[leader] as number, entry];
      }
      for (let leader = 0; leader < leaders.length; leader++) {
        if (leaders[leader] !== leader) continue;
        const group = [read(leader)];
        for (let entry = next[leader]; entry; entry = next[entry]) group.push(read(entry));
        yield group;
      }
    },
  };
}
