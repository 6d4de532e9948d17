import type { TransactionEvent } from '../../events/event.ts';
import type { FormatId } from '../../events/names.ts';
import type { Key } from '../aws/table.ts';
import type { Drop, DropRef } from '../store/drop.ts';
import { keysOf, lineageOf, stemOf, toKey } from './keys.ts';
import { type Summary, summaryOf } from './summary.ts';

/** A transaction as a search shows it. */
export interface Hit extends Summary {
  /** Of the event. */
  id: string;
  partner: string;
  format: FormatId;
  fileName: string;
  arrivedAt: string;
  /** Its file corrects an earlier one, so the same transaction may be listed twice. */
  isCorrection?: boolean;
  /** Why the transaction was not published. There is then no event with its id. */
  rejected?: string;
  /** The correction that has replaced it. This is looked up for each search, and not stored. */
  replacedBy?: DropRef;
}

/** One ledger item for each key of a transaction. It holds all that a result shows, in about half a write unit. */
export interface Entry extends Hit {
  key: string;
  /** The documents whose history belongs to that of the key. */
  leadsTo?: string[];
}

const MOST_LEADS = 8;
const LONGEST_NAME = 100;
/** Documents carry only a day, so within one they follow a ticket's life. */
const LIFE = ['booking', 'sale', 'exchange', 'void', 'reinstate', 'refund', 'refund-void', 'debit-memo', 'credit-memo'];

export const partitionOf = (key: string): string => `search#${stemOf(key)}`;

/** Sorts a history, oldest first. It depends on the event alone, so indexing twice writes the same item. */
export function orderOf({ date, kind, arrivedAt, id }: Hit): string {
  const time = date && /^\d/.test(date) ? date : arrivedAt;
  const stage = LIFE.indexOf(kind);
  const when = stage < 0 ? time.slice(0, 19) : `${time.slice(0, 10)}#${stage}`;
  return `${when}#${arrivedAt}#${id.replace(/\d+$/, (index) => index.padStart(9, '0'))}`;
}

/** Two airlines' tickets may share a serial, and so a partition. */
export const sortKeyOf = (hit: Hit, key: string): string => `${orderOf(hit)}#${key}${hit.rejected ? '#rejected' : ''}`;

export interface Rejected {
  index: number;
  subject?: string;
  kind?: string;
  message: string;
}

/** A rejected transaction is found by its own number alone. */
export function entriesOfRejected(
  { publication, partner, arrivedAt }: Drop,
  { index, subject = '', kind = '', message }: Rejected,
  fileId = publication?.file.id,
): (Key & Entry)[] {
  const [file, key] = [publication?.file, toKey(subject)];
  if (!file || key === '') return [];
  const hit = {
    subject,
    kind,
    id: `${fileId}-${index}`,
    partner,
    format: file.format,
    fileName: file.name.slice(0, LONGEST_NAME),
    arrivedAt,
    rejected: message,
  };
  return [{ pk: partitionOf(key), sk: sortKeyOf(hit, key), ...hit, key }];
}

export function entriesOf(event: TransactionEvent): (Key & Entry)[] {
  const { file } = event.data;
  const hit: Hit = {
    ...summaryOf(event),
    id: event.id,
    partner: event.source.slice('/partners/'.length),
    format: file.format,
    fileName: file.name.slice(0, LONGEST_NAME),
    arrivedAt: event.time ?? '',
    isCorrection: (file.supersedes ?? file.replaces) && true,
  };
  const document = event.type === 'hotdrop.document.v1' ? event.data.record : undefined;
  const lineage = document ? lineageOf(document) : [];
  return keysOf(event).map((key) => {
    const isOwn = lineage.includes(key) || key === toKey(document?.locator ?? '');
    const leads = isOwn ? lineage.filter((other) => other !== key).slice(0, MOST_LEADS) : [];
    return {
      pk: partitionOf(key),
      sk: sortKeyOf(hit, key),
      ...hit,
      key,
      leadsTo: leads.length > 0 ? leads : undefined,
    };
  });
}
