import type { Money } from '../../events/records/values.ts';
import { csvLine } from '../formats/kit/csv.ts';
import { isZero, negate, sumDecimals } from '../formats/kit/money.ts';
import { outboxKey, settlementKey } from '../store/keys.ts';
import { FORMAT_VERSION } from '../store/ledger.ts';
import type { Services } from '../store/services.ts';
import { type Balance, type BalanceEntry, openBalance } from './balance.ts';
import { listExceptions } from './exceptions.ts';
import { type Call, type Instalment, keys, type Note, type Run, type Unbilled } from './state.ts';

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
  /** One for each currency. The first release wrote none. */
  balance?: Balance[];
}

/** A card sale that no CSI has is listed for so long after the last word of it. */
const UNBILLED_DAYS = 60;

/** Puts a call, as it now stands, into this batch's report. The report names no passenger. */
export const journal = (
  { table, partner, batch }: Run,
  { request, response, funding, ancillaries, test }: Call,
): Promise<void> =>
  table.put(
    { pk: keys.journal(partner, batch), sk: `${request.documents[0]}#${request.idempotencyKey}` },
    {
      request: { ...request, passenger: undefined, travelDate: undefined, itinerary: [] },
      response,
      funding,
      ancillaries,
      test,
    },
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

/** A row that is not a call has its kind in the column `call`, and its code in `status`. */
function otherRow(kind: 'exception' | 'note' | 'balance', { number, code, reason, amount }: Note): Uint8Array {
  const cells = [number, '', '', kind, code, reason, amount?.amount, amount?.currency];
  return Buffer.from(csvLine(COLUMNS.map((_, i) => cells[i])));
}

const BALANCE_ROWS: [Exclude<keyof Balance, 'currency'>, string, string][] = [
  ['reported', 'reported', 'In the files of this cut-off, or brought forward'],
  ['broughtForward', 'brought-forward', 'The part of what is reported that comes from earlier cut-offs'],
  ['settled', 'settled', 'Taken by the gateway'],
  ['waiting', 'waiting', 'Carried to the next cut-off'],
  ['dismissed', 'dismissed', 'Dismissed by an operator, or voided or corrected before it was sent'],
  ['repeats', 'repeats', 'Further copies of a payment'],
  ['unexplained', 'unexplained', 'The balance does not add up, which is a fault in hotdrop'],
];

async function hasNews({ table, partner, batch }: Run): Promise<boolean> {
  if ((await table.page({ partition: keys.journal(partner, batch), limit: 1 })).items.length > 0) return true;
  for await (const { isNews } of table.all<BalanceEntry>({ partition: keys.balance(partner, batch) }))
    if (isNews) return true;
  return false;
}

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
export async function writeReport(services: Services, run: Run, isCutShort: boolean): Promise<void> {
  const { table, dropBucket, archive, now, log } = services;
  const { partner, batch } = run;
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
  let balance: Balance[] = [];
  if (!(await hasNews(run))) return;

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
    for await (const exception of listExceptions(services, partner)) {
      entry.exceptions++;
      yield otherRow('exception', exception);
    }
    const sums = openBalance();
    for await (const part of table.all<BalanceEntry>({ partition: keys.balance(partner, batch) })) {
      sums.add(part);
      for (const note of part.notes ?? []) yield otherRow('note', note);
    }
    const oldest = new Date(now().getTime() - UNBILLED_DAYS * 86_400_000).toISOString();
    for await (const { id, since, notes } of table.all<Unbilled>({ partition: keys.unbilled(partner) })) {
      for (const note of notes) yield otherRow('note', note);
      if (since < oldest) await table.remove({ pk: keys.unbilled(partner), sk: id });
    }
    balance = sums.close(isCutShort);
    for (const { currency, ...row } of balance) {
      if (!isZero(row.unexplained)) log.error('The balance does not add up', { partner, batch, currency });
      for (const [column, code, reason] of BALANCE_ROWS)
        if (column !== 'unexplained' || !isZero(row[column]))
          yield otherRow('balance', { code, reason, amount: { amount: row[column], currency } });
    }
  }

  await dropBucket.putStream(outboxKey(partner, `settlement-${batch}.csv`), lines());
  await archive.putJson(entry.key, {
    formatVersion: FORMAT_VERSION,
    ...entry,
    sales: sorted(sales),
    funding: sorted(funding),
    balance,
  });
  await table.put({ pk: keys.batches(partner), sk: batch }, entry);
}
