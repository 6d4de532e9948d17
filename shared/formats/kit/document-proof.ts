// The proof that every document passes through, whatever its format. It only warns: a reader decides what rejects.
import type { Issue, Location } from '../../../events/event.ts';
import type { DocumentRecord, Payment } from '../../../events/records/document.ts';
import type { Money } from '../../../events/records/values.ts';
import { proveCoupons, type Warn } from './coupon-proof.ts';
import { quote, warning } from './issues.ts';
import { isNegative, isZero, sameAmount, sumDecimals } from './money.ts';
import type { Leg } from './route.ts';

/**
 * What the proof reads of a document. A whole record will do. The first pass builds no records, so a reader may give
 * just these, and they must then be the values that its record gets.
 */
export interface Figures
  extends Pick<
    DocumentRecord,
    | 'kind'
    | 'number'
    | 'conjunctions'
    | 'documentType'
    | 'total'
    | 'fare'
    | 'publishedFare'
    | 'taxes'
    | 'penalty'
    | 'fees'
  > {
  payments?: Pick<Payment, 'amount'>[];
  coupons?: Leg[];
  /** Why `total` is absent, in words that follow "because". */
  noTotalBecause?: string;
}

/** After an error of these codes the amounts are known to be wrong or missing, and the error has named the place. */
const FAULTS = new Set<Issue['code']>([
  'amount-equation',
  'unreadable-number',
  'currency-mismatch',
  'missing-record',
  'missing-field',
  'cut-off-record',
]);

/** The way that each kind moves money. An exchange may move it either way. */
const DIRECTIONS: Partial<Record<Figures['kind'], 1 | -1>> = {
  sale: 1,
  'debit-memo': 1,
  refund: -1,
  'credit-memo': -1,
};

/** Fees that are kept back from a refund. */
const KEPT_BACK = /^(?:CP|MF|OD)$/;

const show = ({ amount, currency }: Money): string => (currency ? `${currency} ${amount}` : amount);

const opposes = (money: Money | undefined, direction: number): money is Money =>
  money !== undefined && isNegative(money.amount) === direction > 0 && !isZero(money.amount);

function proveSigns({ kind, fare, taxes = [], penalty, payments = [] }: Figures, total: Money, warn: Warn): void {
  const direction = DIRECTIONS[kind];
  if (!direction) return;
  const wrong = (what: string, money: Money, sign: number = direction): void =>
    warn(
      'business-rule',
      `Expected ${what} of a ${kind} to be ${sign > 0 ? 'positive' : 'negative'}, found ${show(money)}`,
    );
  if (opposes(total, direction)) wrong('the total', total);
  // A memo corrects each part in whichever direction it needs.
  else if (kind === 'sale' || kind === 'refund') {
    if (opposes(fare, direction)) wrong('the fare', fare);
    if (opposes(penalty, 1)) wrong('the penalty', penalty, 1);
    for (const { code, amount } of taxes)
      if (opposes(amount, direction) && !KEPT_BACK.test(code)) wrong(`the tax ${quote(code)}`, amount);
    for (const { amount } of payments) if (opposes(amount, direction)) wrong('a payment', amount);
  }
}

function proveSum(parts: readonly Money[], total: Money, words: string, warn: Warn): void {
  const amounts: string[] = [];
  for (const part of parts) {
    const { amount, currency } = part;
    if (currency !== total.currency && currency && total.currency && !isZero(amount)) {
      warn('amount-equation', `Expected ${words} in ${total.currency}, like the total, found ${show(part)}`);
      return;
    }
    amounts.push(amount);
  }
  const sum = amounts.length === 1 ? (amounts[0] as string) : sumDecimals(amounts);
  if (!sameAmount(sum, total.amount))
    warn('amount-equation', `Expected ${words} to add up to the total of ${show(total)}, found a sum of ${sum}`);
}

function proveParts({ fare, taxes = [], penalty }: Figures, total: Money, warn: Warn): void {
  if (!fare) return;
  const parts = penalty ? [fare, penalty] : [fare];
  for (const tax of taxes) if (!tax.paid && !tax.penalty) parts.push(tax.amount);
  proveSum(parts, total, penalty ? 'the fare, taxes and penalty' : 'the fare and taxes', warn);
}

function provePayments({ payments = [], fees }: Figures, total: Money, warn: Warn): void {
  if (payments.length === 0) return;
  const paid: Money[] = [];
  for (const { amount } of payments) if (amount) paid.push(amount);
  if (paid.length < payments.length)
    warn('missing-field', `Expected the amount of each of ${payments.length} payments, found ${paid.length} amounts`);
  // Fees come on top of the total, and the same payments may cover them.
  else if (
    !fees ||
    !sameAmount(sumDecimals(paid.map(({ amount }) => amount)), sumDecimals([total.amount, fees.amount]))
  )
    proveSum(paid, total, 'the payments', warn);
}

/** The old ticket pays for part of the new one, so a collection of the new ticket's whole price is most likely none. */
function proveCollection({ publishedFare, taxes = [] }: Figures, total: Money, warn: Warn): void {
  if (!publishedFare || publishedFare.currency !== total.currency || isZero(publishedFare.amount)) return;
  if (sameAmount(sumDecimals([publishedFare.amount, ...taxes.map(({ amount }) => amount.amount)]), total.amount))
    warn(
      'amount-equation',
      `Expected the total of an exchange to be what was newly collected, found ${show(total)}, the whole new fare with its taxes`,
    );
}

function proveMoney(figures: Figures, warn: Warn): void {
  const { kind, total, noTotalBecause = 'the source does not state it' } = figures;
  if (!total) warn('missing-field', `The ${kind} has no total, because ${noTotalBecause}`);
  else if (kind === 'void' || kind === 'refund-void' || kind === 'reinstate') {
    if (!isZero(total.amount))
      warn('business-rule', `Expected the total of a ${kind} to be zero, found ${show(total)}`);
  } else {
    proveSigns(figures, total, warn);
    proveParts(figures, total, warn);
    provePayments(figures, total, warn);
    if (kind === 'exchange') proveCollection(figures, total, warn);
  }
}

function proveNumber(number: string, isIssue: boolean, warn: Warn): void {
  if (/^\d{13}$/.test(number)) return;
  if (/^\d{10}$/.test(number))
    warn(
      'invalid-field',
      `Expected a document number of 13 digits, found the serial ${number} alone, so its key matches no other source. Load a list of airline prefixes`,
    );
  // A BSP numbers its own memos and refund notices as it likes.
  else if (isIssue) warn('invalid-field', `Expected a document number of 13 digits, found ${quote(number)}`);
}

/** Adds a warning to `issues`, which holds what the reader has found, for each way in which the document fails. */
export function proveDocument(figures: Figures, location: Location, issues: Issue[]): void {
  const { kind, number = '' } = figures;
  if (kind === 'booking') return;
  const warn: Warn = (code, message) => void issues.push(warning(code, message, location));
  const isIssue = kind === 'sale' || kind === 'exchange';
  const isBroken = issues.some(({ severity, code }) => severity === 'error' && FAULTS.has(code));
  if (!isBroken) proveMoney(figures, warn);
  if (!isBroken || number !== '') proveNumber(number, isIssue, warn);
  if (isIssue) proveCoupons(figures, warn);
}

/** The warning for a line or section that can carry money or coupons, and of which the record holds nothing. */
export const passedOver = (what: string, location: Location): Issue =>
  warning('unknown-record', `${what} may hold money or coupons that the record lacks. It is kept in fields`, location);
