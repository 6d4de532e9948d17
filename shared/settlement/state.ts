import type { SettlementSettings } from '../../events/partner.ts';
import type { Money } from '../../events/records/values.ts';
import type { Key } from '../aws/table.ts';
import type { Services } from '../store/services.ts';
import type { Report, Share } from '../tickets/reports.ts';
import type { CallRequest, CallResponse, FundingUpdate, Gateway, Inferred, Leg } from './gateway.ts';

// What settlement keeps in the ledger. No item holds a whole card number. Passenger names and itineraries are in
// `PassengerDetails` items and in the `request` of a `Call`, which a `Purchase` also holds until it has been sent.

export interface Details {
  passenger?: string;
  travelDate?: string;
  itinerary?: Leg[];
  baggage?: string;
  meal?: string;
}

/** A document's details, and where those came from that its sender left out. */
export interface Known {
  number: string;
  details: Details;
  inferred: Inferred[];
}

/** The document of a test file is another than the real one of that number. */
export interface DocumentRef {
  number: string;
  test: boolean;
}

/** Where a transaction's bytes are, for the card number. */
export interface Origin {
  fileId: string;
  index: number;
  format: string;
  key: string;
  offset: number;
  length: number;
}

/** A report as settlement took it in. Its `round` is the batch that first did so. */
export interface TakenReport extends Report {
  /** The means of payment that the partner's settings took from this file. */
  takes: Share['method'][];
  /** Whether the gateway was live. */
  live: boolean;
  /** The batch whose balance counts it. */
  batch: string;
  origin: Omit<Origin, 'fileId' | 'index' | 'format'>;
  isOpenDated?: boolean;
  locator?: string;
  agent?: string;
  /** Under the first release: the last correcting file that repeated it, and whose fate it shares. */
  confirmedBy?: string;
}

/** Kept apart from its report, so that it can be deleted alone. */
export interface PassengerDetails extends Omit<Known, 'number'> {
  report: string;
}

/** A call that moves money, as its ticket's account sees it. */
export interface Payment {
  /** The call's idempotency key. */
  key: string;
  /** The line of a report that it was made for, and what was owed on that line. */
  line: string;
  owed: Money;
  type: Exclude<CallRequest['type'], 'authorize'>;
  /** Negative when money goes back. A refund that draws on several captures has a payment for each. */
  amount: Money;
  live: boolean;
  /** A capture is `planned` until its authorization is accepted, and `dropped` if it is not owed by then. */
  status: 'planned' | 'dropped' | 'unanswered' | CallResponse['status'];
  /** When it was first tried, and in which cut-off. */
  since: string;
  cutOff: string;
  /** The batch in which it was answered. */
  batch?: string;
  reason?: string;
  merchantId: string;
  remittance?: Money;
  authorizationKey?: string;
  originalKey?: string;
  /** On a capture of the first release: what each of that release's refunds took of it. */
  refunds?: Record<string, string>;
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
  origin?: Origin;
  ancillaries?: Pick<Details, 'baggage' | 'meal'>;
  response?: CallResponse & { at: string; batch: string };
  /** On a cash call. */
  funding?: Instalment[];
}

/** Written whole before the first call, so that a retry cannot group the documents otherwise. */
export interface Purchase {
  authorize: Call;
  captures: Call[];
  /** One for each capture. The first release wrote none. */
  payments?: Payment[];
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
  | 'other-card'
  | 'test-file'
  | 'declined'
  | 'unanswered'
  | 'unsafe';

/** What an exception is about, which is also what a decision on it covers. */
export interface Matter {
  code: ExceptionCode;
  /** The line of a report. Exceptions of the first release name their payment instead. */
  line?: string;
  /** What the operator was shown. When this changes, they are asked again. */
  facts?: string;
  /** What a dismissal gives up: the payment that is owed, the call that was made, or nothing. */
  dismisses?: 'due' | 'call' | 'nothing';
}

export interface Exception extends DocumentRef, Matter {
  id: string;
  partner: string;
  reason: string;
  paymentKey: string;
  amount: Money;
  fileId: string;
  since: string;
  canAccept?: boolean;
}

export interface Decision extends Exception {
  action: 'accept' | 'dismiss';
  by: string;
  at: string;
  note?: string;
}

/** What was left open on a number. */
export interface OpenItems {
  /** Each line that has waited, with the batch in which it stopped, or an empty text while it still does. */
  lines: Record<string, string>;
  exceptions: string[];
  /** It is on the list of card sales that no CSI has. */
  isUnbilled?: boolean;
}

/** A line of the report that is not a call. */
export interface Note {
  number?: string;
  code: string;
  reason: string;
  amount?: Money;
}

/** The card sales of a number that a HOT has and no CSI. */
export interface Unbilled {
  id: string;
  since: string;
  notes: Note[];
}

/** A number that the next cut-off has to look at. */
export interface Pending extends DocumentRef {
  /** Its sort key: phase, group and number. */
  id: string;
}

export interface WaitingFile {
  id: string;
  manifestKey: string;
  partsDone: number;
  /** The BSPs of the parts that are done. */
  bsps?: string[];
}

export interface CutOffState {
  /** Files that finished up to this time are due. */
  requested: string;
  /** The last `requested` that was worked off. */
  finished?: string;
  /** The last `requested` for which a run wrote its report, whether it finished or stalled. */
  reported?: string;
  /** Names the journal and the report, until a run ends with nothing left. */
  batch?: string;
  lease?: { holder: string; until: string };
  /** The gateway left calls unanswered in the last run. */
  isStalled?: boolean;
  fundingCursor?: string;
  /** Whether that cursor is the live gateway's. */
  isCursorLive?: boolean;
  /** Whether the gateway was live when this release first ran. The first release did not note that on its calls. */
  wasLive?: boolean;
}

/** A reason why a payment waits. */
export interface Hold extends Required<Omit<Matter, 'line'>> {
  reason: string;
  canAccept: boolean;
}

/** All that one run of a cut-off works with. */
export interface Run extends Pick<Services, 'table' | 'archive' | 'drops' | 'log' | 'now'> {
  partner: string;
  settings: SettlementSettings;
  gateway: Gateway;
  batch: string;
  /** The time of the cut-off. */
  cutOff: string;
  wasLive: boolean;
  /** By line: the holds that show only when a call is put together. */
  obstacles: Map<string, Hold>;
  /** The keys of the calls that this run has tried without an answer, and how many new ones have failed in a row. */
  silence: { keys: Set<string>; inARow: number };
  readCard(of: { origin?: Origin; card?: Share['card'] }): Promise<string | undefined>;
  /** False once the function should stop, and leave the rest to the next run. */
  hasTime(): boolean;
}

const partition = (partner: string, ...parts: string[]): string => ['settlement', partner, ...parts].join('#');

export const keys = {
  cutOff: (partner: string): Key => ({ pk: partition(partner), sk: 'cut-off' }),
  files: (partner: string): string => partition(partner, 'files'),
  /** Sorted so that sales come before refunds, and the payments of one purchase together. */
  pending: (partner: string): string => partition(partner, 'pending'),
  purchases: (partner: string, group: string): string => partition(partner, 'purchase', group),
  corrections: (partner: string, fileId: string): string => partition(partner, 'corrections', fileId),
  exceptions: (partner: string): string => partition(partner, 'exceptions'),
  decisions: (partner: string): string => partition(partner, 'decisions'),
  unbilled: (partner: string): string => partition(partner, 'unbilled'),
  journal: (partner: string, batch: string): string => partition(partner, 'journal', batch),
  balance: (partner: string, batch: string): string => partition(partner, 'balance', batch),
  /** By the time of the cut-off, the documents whose passenger details have yet to expire. */
  taken: (partner: string): string => partition(partner, 'taken'),
  batches: (partner: string): string => partition(partner, 'batches'),
  /** All that is known under one document number. `folders.ts` says what it holds. */
  folder: (partner: string, { test, number }: DocumentRef): string =>
    partition(partner, test ? 'test' : 'real', number),
  call: (partner: string, key: string): Key => ({ pk: partition(partner, 'call', key), sk: 'call' }),
};
