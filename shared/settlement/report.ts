import type { Money } from '../../events/records/values.ts';
import { csvLine } from '../formats/kit/csv.ts';
import { negate, sumDecimals } from '../formats/kit/money.ts';
import { outboxKey, settlementKey } from '../store/keys.ts';
import { FORMAT_VERSION } from '../store/ledger.ts';
import type { Services } from '../store/services.ts';
import { listExceptions } from './exceptions.ts';
import { type Call, type Instalment, keys, type Run } from './state.ts';

/** What a batch came to. The ledger lists these, and the archive has the breakdown under `key`. */
export interface Batch {
  batch: string;
  updatedAt: string;
  calls: number;
  declined: number;
  exceptions: number;
  key: string;
}

export interface BatchSummary extends Batch {
  /** Accepted calls, net of refunds. */
  sales: { agent: string; method: 'cash' | 'card'; count: number; amount: Money }[];
  funding: { date: string; amount: Money }[];
}

/** Puts a call, as it now stands, into this batch's report. */
export const journal = (
  { table, partner, batch }: Run,
  { request, response, funding, ancillaries, test }: Call,
): Promise<void> =>
  table.put(
    { pk: keys.journal(partner, batch), sk: `${request.documents[0]}#${request.idempotencyKey}` },
    { request, response, funding, ancillaries, test },
  );

const instalmentColumns = (name: string): string[] =>
  ['date', 'amount', 'status', 'paid on', 'reference'].map((column) => `${name} ${column}`);
const instalmentCells = (instalment?: Instalment): (string | undefined)[] => {
  const { date, amount, funded } = instalment ?? {};
  return [date, amount?.amount, instalment && (funded?.status ?? 'expected'), funded?.date, funded?.reference];
};

const COLUMNS = [
  'documents',
  'locator',
  'agent',
  'call',
  'status',
  'reason',
  'amount',
  'currency',
  'remittance',
  'called at',
  'idempotency key',
  'gateway reference',
  'inferred',
  'baggage',
  'meal',
  ...instalmentColumns('first funding'),
  ...instalmentColumns('second funding'),
];

const toRow = ({ request, response, funding = [], ancillaries }: Call): (string | undefined)[] => [
  request.documents.join(' '),
  request.locator,
  request.agent,
  request.type,
  response?.status,
  response?.reason,
  request.amount.amount,
  request.amount.currency,
  request.remittance?.amount,
  response?.at,
  request.idempotencyKey,
  response?.reference,
  request.inferred?.map(({ field, from }) => `${field} from ${from}`).join(', '),
  ancillaries?.baggage ?? 'not given',
  ancillaries?.meal ?? 'not given',
  ...instalmentCells(funding[0]),
  ...instalmentCells(funding[1]),
];

function addTo<Row extends { amount: Money }>(rows: Map<string, Row>, name: string, row: Row): Row {
  const key = `${name} ${row.amount.currency}`;
  const total = rows.get(key) ?? { ...row, amount: { ...row.amount, amount: '0' } };
  total.amount.amount = sumDecimals([total.amount.amount, row.amount.amount]);
  rows.set(key, total);
  return total;
}

const sorted = <Row>(rows: Map<string, Row>): Row[] =>
  [...rows].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);

/** Writes the batch's CSV to the partner's outbox, and its summary. A batch in which nothing happened leaves neither. */
export async function writeReport(services: Services, { partner, batch }: Run): Promise<void> {
  const { table, dropBucket, archive, now } = services;
  const partition = keys.journal(partner, batch);
  const entry: Batch = {
    batch,
    updatedAt: now().toISOString(),
    calls: 0,
    declined: 0,
    exceptions: 0,
    key: settlementKey(partner, batch),
  };
  const [sales, funding] = [
    new Map<string, BatchSummary['sales'][number]>(),
    new Map<string, BatchSummary['funding'][number]>(),
  ];
  if ((await table.page({ partition, limit: 1 })).items.length === 0) return;

  function count({ request: { type, agent = '', amount }, response, funding: instalments = [] }: Call): void {
    // An earlier batch's call is here only for news of its funding.
    if (response?.batch !== batch) return;
    entry.calls++;
    if (response.status === 'declined') entry.declined++;
    if (response.status === 'declined' || type === 'authorize') return;
    const method = type === 'cash' ? 'cash' : 'card';
    const signed = type === 'refund' || type === 'credit' ? { ...amount, amount: negate(amount.amount) } : amount;
    addTo(sales, `${agent} ${method}`, { agent, method, count: 0, amount: signed }).count++;
    for (const { date, amount: share } of instalments) addTo(funding, date, { date, amount: share });
  }

  async function* lines(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(`\ufeff${csvLine(COLUMNS)}`);
    for await (const call of table.all<Call>({ partition })) {
      count(call);
      yield Buffer.from(csvLine(toRow(call)));
    }
    for await (const { number, code, reason, amount } of listExceptions(services, partner)) {
      entry.exceptions++;
      const cells = [number, '', '', 'exception', code, reason, amount.amount, amount.currency];
      yield Buffer.from(csvLine(COLUMNS.map((_, i) => cells[i])));
    }
  }

  await dropBucket.putStream(outboxKey(partner, `settlement-${batch}.csv`), lines());
  await archive.putJson(entry.key, {
    formatVersion: FORMAT_VERSION,
    ...entry,
    sales: sorted(sales),
    funding: sorted(funding),
  });
  await table.put({ pk: keys.batches(partner), sk: batch }, entry);
}
