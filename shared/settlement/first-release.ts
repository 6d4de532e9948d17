// The items that the first release kept under a document's number. Only forgetting a passenger changes them.
import type { DocumentRecord } from '../../events/records/document.ts';
import type { Money } from '../../events/records/values.ts';
import type { Share } from '../tickets/reports.ts';
import type { Details, DocumentRef, Exception, ExceptionCode, Origin } from './state.ts';

export interface FirstPayment extends DocumentRef, Share {
  /** The call's idempotency key. */
  key: string;
  /** `sale`, a kind of memo, or `refund` with its day. */
  side: string;
  remittance?: Money;
  documentType?: DocumentRecord['documentType'];
  /** The tickets that it belongs to or refunds. */
  related: string[];
  details: Details;
  isOpenDated?: boolean;
  locator?: string;
  agent?: string;
  country?: string;
  origin: Origin;
  status: 'pending' | 'sent' | 'dismissed';
  authorizationKey?: string;
  /** Files disagreed about it. With `amount`, that is what the later file said. */
  dispute?: { amount?: Money; remittance?: Money };
  /** The last correcting file that repeated it. */
  confirmedBy?: string;
  decision?: { action: 'accept' | 'dismiss'; by: string; at: string };
}

/** Written last when a folder's old payments have been given reports and payments of today's kind. */
export interface Adoption {
  /** The line that stands for each old payment, by its key. */
  lines: Record<string, string>;
  /** Its disputes. The files behind them were not kept, so they stand until an operator decides. */
  disputes: Exception[];
}

export const DISPUTES: ExceptionCode[] = ['changed-amount', 'changed-payment', 'repeated', 'withdrawn'];
