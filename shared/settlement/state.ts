import type { SettlementSettings } from '../../events/partner.ts';
import type { Card, DocumentRecord } from '../../events/records/document.ts';
import type { Money } from '../../events/records/values.ts';
import type { Key } from '../aws/table.ts';
import type { Services } from '../store/services.ts';
import type { CallRequest, CallResponse, FundingUpdate, Gateway, Inferred, Leg } from './gateway.ts';

// What settlement keeps in the ledger. No item holds a whole card number.

export interface Details {
  passenger?: string;
  travelDate?: string;
  itinerary?: Leg[];
  baggage?: string;
  meal?: string;
}

/** What any file has said of a document, to complete others with. */
export interface Known {
  /** The first number of its conjunction set. */
  number: string;
  details: Details;
  inferred: Inferred[];
}

/** The document of a test file is another than the real one of that number. */
export interface DocumentRef {
  number: string;
  test: boolean;
}

/** One document's cash, or its share on one card: what becomes one call. */
export interface Payment extends DocumentRef {
  /** Made from the business transaction alone. It is the call's idempotency key. */
  key: string;
  /** `sale`, a kind of memo, or `refund` with its day, since a ticket can be refunded in parts. */
  side: string;
  /** Tells apart two payments of one document on the same card. */
  variant: string;
  method: 'cash' | 'card';
  /** Negative when money goes back. */
  amount: Money;
  remittance?: Money;
  card?: Omit<Card, 'authorized'>;
  documentType?: DocumentRecord['documentType'];
  /** The tickets that it belongs to, refunds or replaces. */
  related: string[];
  details: Details;
  isOpenDated?: boolean;
  locator?: string;
  agent?: string;
  country?: string;
  /** Where its bytes are, for the card number. */
  origin: { fileId: string; index: number; format: string; key: string; offset: number; length: number };
  status: 'pending' | 'sent' | 'dismissed';
  authorizationKey?: string;
  /** Files disagree about it, so it waits for an operator. With `amount`, that is what the later file says. */
  dispute?: { amount?: Money; remittance?: Money };
  /** The last correcting file that repeated it. */
  confirmedBy?: string;
  decision?: { action: 'accept' | 'dismiss'; by: string; at: string };
}

export interface Instalment {
  date: string;
  amount: Money;
  /** What the gateway has said of it. */
  funded?: Pick<FundingUpdate, 'status' | 'date' | 'reference'>;
}

/** Written before it is first sent, so that every try sends the same. */
export interface Call {
  request: CallRequest;
  test: boolean;
  /** For a call that needs the card number. */
  origin?: Payment['origin'];
  ancillaries?: Pick<Details, 'baggage' | 'meal'>;
  response?: CallResponse & { at: string; batch: string };
  /** On a capture: what each refund has taken of it. */
  refunds?: Record<string, string>;
  /** On a cash call. */
  funding?: Instalment[];
}

/** Written whole before the first call, so that a retry cannot group the documents otherwise. */
export interface Purchase {
  authorize: Call;
  captures: Call[];
}

export type ExceptionCode =
  | 'incomplete'
  | 'no-merchant'
  | 'no-card'
  | 'changed-amount'
  | 'changed-payment'
  | 'repeated'
  | 'withdrawn'
  | 'original-pending'
  | 'exceeds-capture'
  | 'test-file'
  | 'declined';

export interface Exception extends DocumentRef {
  id: string;
  partner: string;
  code: ExceptionCode;
  reason: string;
  paymentKey: string;
  amount: Money;
  fileId: string;
  since: string;
}

export interface CutOffState {
  /** Files that finished up to this time are due. */
  requested: string;
  /** The last `requested` that was worked off. */
  finished?: string;
  /** Names the journal and the report, until a run ends with nothing left. */
  batch?: string;
  lease?: { holder: string; until: string };
  /** The gateway left calls unanswered in the last run. */
  isStalled?: boolean;
  fundingCursor?: string;
}

/** All that one run of a cut-off works with. */
export interface Run extends Pick<Services, 'table' | 'archive' | 'drops' | 'log' | 'now'> {
  partner: string;
  settings: SettlementSettings;
  gateway: Gateway;
  batch: string;
  readCard(of: Partial<Pick<Payment, 'origin' | 'card'>>): Promise<string | undefined>;
  /** False once the function should stop, and leave the rest to the next run. */
  hasTime(): boolean;
}

const partition = (partner: string, ...parts: string[]): string => ['settlement', partner, ...parts].join('#');
const documentPartition = (partner: string, { test, number }: DocumentRef): string =>
  partition(partner, test ? 'test' : 'real', number);

export const keys = {
  cutOff: (partner: string): Key => ({ pk: partition(partner), sk: 'cut-off' }),
  files: (partner: string): string => partition(partner, 'files'),
  /** Sorted so that sales come before refunds, and the payments of one purchase together. */
  pending: (partner: string): string => partition(partner, 'pending'),
  purchase: (partner: string, group: string): Key => ({ pk: partition(partner, 'purchase', group), sk: 'purchase' }),
  exceptions: (partner: string): string => partition(partner, 'exceptions'),
  journal: (partner: string, batch: string): string => partition(partner, 'journal', batch),
  batches: (partner: string): string => partition(partner, 'batches'),
  document: documentPartition,
  known: (partner: string, document: DocumentRef): Key => ({ pk: documentPartition(partner, document), sk: 'known' }),
  payment: (partner: string, payment: DocumentRef & { key: string }): Key => ({
    pk: documentPartition(partner, payment),
    sk: `payment#${payment.key}`,
  }),
  call: (partner: string, key: string): Key => ({ pk: partition(partner, 'call', key), sk: 'call' }),
};

export async function paymentsOf(
  { table, partner }: Pick<Run, 'table' | 'partner'>,
  document: DocumentRef,
): Promise<Payment[]> {
  const payments: Payment[] = [];
  for await (const payment of table.all<Payment>({ partition: keys.document(partner, document), from: 'payment#' }))
    payments.push(payment);
  return payments;
}

export const changePayment = (
  { table, partner }: Pick<Run, 'table' | 'partner'>,
  payment: DocumentRef & { key: string },
  changes: (latest: Payment) => Partial<Payment> | undefined,
): Promise<Payment | undefined> =>
  table.change<Payment>(keys.payment(partner, payment), (latest) => {
    const changed = latest && changes(latest);
    return changed && { ...latest, ...changed };
  });
