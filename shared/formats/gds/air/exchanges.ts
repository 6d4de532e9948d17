import type { Issue } from '../../../../events/event.ts';
import type { Tax } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { warning } from '../../kit/issues.ts';
import { isNegative, isZero, readDecimal } from '../../kit/money.ts';
import { nonEmpty } from '../../kit/text.ts';
import { aside, isSame, lumpTax, minus, paidBefore, sum, unlessZero, zeroLike } from '../common/amounts.ts';
import { type Collection, splitCollection } from '../common/exchanges.ts';
import { isOnlyOld } from '../common/payments.ts';
import { type AirLine, field, moneyAt, place, type Scope } from './lines.ts';

/** What a fare line shows of the new ticket. `fare` is there only for a published fare in the currency of the total. */
export interface Shown {
  line: AirLine;
  total: Money;
  fare: Money | undefined;
  taxes: Tax[];
}

/** A fare line marked as a reissue has the collection as its total. The penalty of ATC- may be in it or not. */
export function reissue(scope: Scope, { total, taxes }: Shown, issues: Issue[]): Collection {
  const figures = scope.first('ATC-');
  const penalty = unlessZero(moneyAt(figures, 'penalty', total.currency, issues));
  const collection = penalty && aside(issues, (found) => moneyAt(figures, 'collection', total.currency, found));
  return splitCollection(total, taxes, penalty, isSame(collection, total));
}

function fromFigures(line: AirLine, { total: whole, taxes }: Shown, issues: Issue[]): Collection | undefined {
  const total = moneyAt(line, 'collection', whole.currency, issues);
  if (!total) return undefined;
  const penalty = unlessZero(moneyAt(line, 'penalty', whole.currency, issues));
  const [fare, tax] = aside(issues, (found) =>
    ['fareBalance', 'taxBalance'].map((name) => moneyAt(line, name, whole.currency, found)),
  );
  if (fare && isSame(sum(fare, tax, penalty), total))
    return { total, fare, taxes: nonEmpty([...paidBefore(taxes), ...lumpTax(tax)]), penalty };
  const message = `Expected the fare balance, tax balance and penalty to add up to the collection of ${total.amount}, found others, so the record has no fare and taxes`;
  issues.push(warning('amount-equation', message, place(line, 'collection')));
  return { total, penalty };
}

/** FO may end in the old fare, the old taxes and the change fee: `*B640.00/X85.20/C0.00`. */
function fromOldTicket(scope: Scope, { total: whole, fare: newFare, taxes }: Shown): Collection | undefined {
  const [oldFare, oldTax, fee] = (
    /\*B([\d.]{1,18})\/X([\d.]{1,18})\/C([\d.]{1,18})/.exec(field(scope.first('FO')) ?? '') ?? []
  )
    .slice(1)
    .map((figure) => readDecimal(figure))
    .map((amount) => (amount === undefined ? undefined : { amount, currency: whole.currency }));
  if (!newFare || !oldFare || !oldTax || !fee || scope.all('FO').length > 1) return undefined;
  const fare = sum(newFare, minus(oldFare)) as Money;
  const tax = sum(whole, minus(newFare), minus(oldTax)) as Money;
  // What the old ticket leaves over may be refunded, kept for later or forfeited.
  if (isNegative(fare.amount) || isNegative(tax.amount)) return undefined;
  return {
    total: sum(fare, tax, fee),
    fare,
    taxes: nonEmpty([...paidBefore(taxes), ...lumpTax(tax)]),
    penalty: unlessZero(fee),
  };
}

/** An exchange whose fare line shows the whole new ticket, as in the US. Without a total, the collection is unknown. */
export function wholeTicket(scope: Scope, shown: Shown, issues: Issue[]): Collection {
  const figures = scope.first('ATC-');
  const stated = figures && fromFigures(figures, shown, issues);
  if (stated) return stated;
  const derived = fromOldTicket(scope, shown);
  const forms = scope.all('FP');
  const taxes = nonEmpty(paidBefore(shown.taxes));
  if (forms.length > 0 && forms.every((line) => isOnlyOld(field(line) ?? ''))) {
    const zero = zeroLike(shown.total);
    return derived?.total && !isZero(derived.total.amount) ? { taxes } : { total: zero, fare: zero, taxes };
  }
  if (!derived) return { taxes };
  const message =
    'Expected the collection of an exchange, found the whole new ticket, so the total is worked out from the old fare, old taxes and change fee in the FO line';
  issues.push(warning('missing-field', message, place(shown.line, 'total')));
  return derived;
}
