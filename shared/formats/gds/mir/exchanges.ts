import type { Issue } from '../../../../events/event.ts';
import type { Money } from '../../../../events/records/values.ts';
import { warning } from '../../kit/issues.ts';
import { decimalsOf, fromMinorUnits, isZero, sameAmount, toMinorUnits } from '../../kit/money.ts';
import { nonEmpty } from '../../kit/text.ts';
import {
  aside,
  isSame,
  lumpTax,
  minus,
  newTaxes,
  paidBefore,
  sum,
  sumAll,
  unlessZero,
  zeroLike,
} from '../common/amounts.ts';
import { type Collection, markPenalty, splitCollection } from '../common/exchanges.ts';
import { at } from '../common/reader.ts';
import { collected, type Fare, moneyAt } from './money.ts';
import { further, type Item, type Mir } from './sections.ts';

/** What one exchange collects by its own figures: the new ticket less the fare that the old one brings. */
function ownCollection(exchange: Item | undefined, fare: Fare, issues: Issue[]): Money | undefined {
  if (!exchange) return undefined;
  const currency = fare.total?.currency;
  const amounts = further(exchange, 'amounts') ?? further(exchange, 'Apollo amounts');
  const stated = moneyAt(amounts, 'RAC', currency, issues);
  if (stated && !isZero(stated.amount)) return exchange.values.TYP === 'R' ? minus(stated) : stated;
  if (exchange.values.TYP === 'E') return zeroLike(fare.total);
  const old = moneyAt(amounts, 'OTF', amounts?.values.CUR, issues);
  return old && fare.total && old.currency === currency ? sum(fare.total, minus(old)) : undefined;
}

/**
 * Shares what the party paid among its exchanges. A07 is the whole new ticket, and so never the answer.
 * Shares that do not add up to the payment are unknown.
 */
export function exchangeTotals(
  mir: Mir,
  tickets: { exchange?: Item; fare: Fare }[],
  issues: Issue[],
): (Money | undefined)[] {
  const party = collected(mir, tickets[0]?.fare.total?.currency ?? mir.header('CUR2'), issues);
  if (party && (tickets.length === 1 || isZero(party.amount))) return tickets.map(() => party);
  const own = tickets.map(({ exchange, fare }) => (exchange ? ownCollection(exchange, fare, issues) : fare.total));
  const isKnown = own.every((amount) => amount !== undefined);
  if (isKnown && (!party || sameAmount(party.amount, sumAll(own)?.amount ?? '0'))) return own;

  const decimals = decimalsOf(party?.amount ?? '0');
  const [units, count] = [toMinorUnits(party?.amount ?? '0', decimals), BigInt(tickets.length)];
  const isAlike = new Set(tickets.map(({ fare }, i) => `${fare.total?.amount} ${own[i]?.amount}`)).size === 1;
  if (party && isAlike && units % count === 0n)
    return tickets.map(() => ({ ...party, amount: fromMinorUnits(units / count, decimals) }));
  return tickets.map(() => undefined);
}

/**
 * Splits a collection into fare, taxes and penalty. The taxes of A07 may be the new ones or all of the new ticket, and
 * the penalty may be collected with them or apart, so the reading counts under which the old fare and the total agree.
 */
export function splitExchange(
  mir: Mir,
  exchange: Item | undefined,
  fare: Fare,
  total: Money | undefined,
  issues: Issue[],
): Collection {
  const penalty = unlessZero(moneyAt(exchange, 'PEN', total?.currency, issues));
  const paid = paidBefore(fare.taxes);
  if (!total) return { taxes: nonEmpty(paid), penalty };
  if (isZero(total.amount)) return { total, fare: total, taxes: nonEmpty(paid), fees: penalty };
  // Apollo's A07 repeats the old ticket's taxes.
  if (mir.header('TRC') !== '1G') return { total, penalty };
  const amounts = further(exchange, 'amounts');
  const [oldFare, oldTotal] = aside(issues, (found) =>
    ['OTF', 'OTA'].map((name) => moneyAt(amounts, name, amounts?.values.CUR, found)),
  );
  if (!exchange || !fare.paid || !oldFare || oldFare.currency !== total.currency)
    return penalty && !markPenalty(fare.taxes, penalty).within
      ? { total, taxes: nonEmpty(fare.taxes), penalty }
      : splitCollection(total, fare.taxes, penalty, false);

  const balance = sum(fare.paid, minus(oldFare));
  const taxBalance = unlessZero(oldTotal) && sum(newTaxes(fare.taxes), oldFare, minus(oldTotal));
  for (const taxes of taxBalance ? [fare.taxes, [...paid, ...lumpTax(taxBalance)]] : [fare.taxes])
    for (const isIncluded of [true, false]) {
      const split = splitCollection(total, taxes, penalty, isIncluded);
      if (isSame(split.fare, balance)) return split;
    }
  const message = `Expected the fare difference of ${balance?.amount}, the taxes and the penalty to add up to the collection of ${total.amount}, found others, so the record has no fare and new taxes`;
  issues.push(warning('amount-equation', message, at(exchange.line, 'A10')));
  return { total, taxes: nonEmpty(paid), penalty };
}
