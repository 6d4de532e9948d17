import type { DocumentRecord } from '../../../events/records/document.ts';
import { shortest } from './money.ts';

const MOST_CONJUNCTIONS = 3;

/**
 * The first ticket of the set that is refunded. A BSP may report a refund under a number of its own, and a source that
 * names coupons may list only the conjunction that holds them.
 */
function refundedTicket({ related = [], conjunctions }: DocumentRecord, number: string): string {
  let first: string | undefined;
  for (const other of related)
    if (other.relation === 'refunded' && (first === undefined || other.number < first)) first = other.number;
  if (first === undefined || first === number || conjunctions?.includes(first)) return number;
  const places = Number(first) - Number(number);
  return places > 0 && places <= MOST_CONJUNCTIONS ? number : first;
}

/**
 * A ticket can be refunded more than once, so the key holds what every source says of a refund: its day and its amount.
 * Some sources give no year, currency or coupons, and they differ in their decimals.
 */
function refundKey(record: DocumentRecord, number: string): string {
  const day = /\d\d-\d\d(?=T|$)/.exec(record.issueDate ?? '')?.[0] ?? '';
  const amount = shortest(record.total?.amount.replace('-', '') ?? '');
  return `refund/${refundedTicket(record, number)}/${day}/${amount}`;
}

/** Sets the business key, which every copy of a transaction shares. A booking moves no money and has no key. */
export function withKey(record: DocumentRecord): DocumentRecord {
  const { kind, number } = record;
  if (kind === 'booking' || number === undefined) return record;
  if (kind === 'refund') record.key = refundKey(record, number);
  else record.key = `${kind === 'sale' || kind === 'exchange' ? 'issue' : kind}/${number}`;
  return record;
}
