import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord, Payment, Tax } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { error } from '../../kit/issues.ts';
import { decimalsOf, fromMinorUnits, isZero, readDecimal, sameAmount, toMinorUnits } from '../../kit/money.ts';
import { filled, nonEmpty } from '../../kit/text.ts';
import {
  differences,
  inCurrencyOf,
  minus,
  newTaxes,
  readMoney,
  readTaxBox,
  refunded,
  sum,
  sumAll,
  unlessZero,
  zeroLike,
} from '../common/amounts.ts';
import type { Entry, Values } from '../common/columns.ts';
import { settled } from '../common/payments.ts';
import { at } from '../common/reader.ts';
import { further, type Item, type Mir, moreOf } from './sections.ts';

export const moneyAt = (
  entry: Entry | undefined,
  name: string,
  currency: string | undefined,
  issues: Issue[],
): Money | undefined => entry && readMoney(entry.values[name], currency, issues, at(entry.line, entry.tag, name));

const BOXES = ['T1', 'T2', 'T3', 'T4', 'T5'];

/** The tax boxes, with the individual taxes in place of their sum XT. */
function taxesOf(boxes: Entry | undefined, item: Item, currency: string | undefined, issues: Issue[]): Tax[] {
  function read(entry: Entry | undefined, isTax: (name: string) => boolean): Tax[] {
    const taxes: Tax[] = [];
    if (!entry) return taxes;
    for (const name in entry.values)
      if (isTax(name))
        taxes.push(...readTaxBox(entry.values[name], currency, issues, at(entry.line, item.section, name)));
    return taxes;
  }
  const individual = read(further(item, 'IT'), (name) => name.startsWith('IT'));
  const boxed = read(boxes, (name) => BOXES.includes(name));
  return individual.length === 0 ? boxed : [...boxed.filter(({ code }) => code !== 'XT'), ...individual];
}

export interface Fare {
  total?: Money;
  paid?: Money;
  published?: Money;
  taxes: Tax[];
}

/** An A07 item: what one passenger's ticket costs. */
export function readFare(item: Item | undefined, issues: Issue[]): Fare {
  if (!item) return { taxes: [] };
  const { CRB, CRT, CRE, text } = item.values;
  const total = moneyAt(item, 'TTA', CRT, issues);
  const published = moneyAt(item, 'TBF', CRB, issues);
  const taxCurrency = /[A-Z]{3}$/.exec(text ?? item.values.NR ?? '')?.[0] ?? CRT;
  return {
    total,
    published,
    paid: inCurrencyOf(total, moneyAt(item, 'EQV', CRE, issues), published),
    taxes: taxesOf(item, item, taxCurrency, issues),
  };
}

export function paymentOf(type: string | undefined, values: Values): Payment {
  if (type !== 'CC' || values.CCC === 'GR')
    return { method: /^(?:S|CK|X|IN)$/.test(type ?? '') ? 'cash' : 'other', code: type };
  const approvalCode = values.APP?.replace(/^M(?=.{6})/, '');
  return {
    method: 'card',
    code: `CC${values.CCC ?? ''}`,
    card: filled({ scheme: values.CCC, number: values.CCN, expiry: values.EXP, approvalCode }),
  };
}

function collectedBy(item: Item, currency: string | undefined, issues: Issue[]): Money | undefined {
  const amount = moneyAt(item, 'AMT', currency, issues);
  return item.values.REF === 'Y' ? minus(amount) : amount;
}

/** A11 is for the whole party. */
export const collected = (mir: Mir, currency: string | undefined, issues: Issue[]): Money | undefined =>
  sumAll(mir.of('A11').map((item) => collectedBy(item, currency, issues)));

/** A form's amount is known for a document only if the form or the document is the only one, or names its passenger. */
export function paymentsOf(
  mir: Mir,
  passenger: number,
  documents: number,
  total: Money | undefined,
): Payment[] | undefined {
  const all = mir.of('A11').slice(0, 99);
  const own = documents === 1 ? all : all.filter(({ values }) => Number(values.P) === passenger);
  const payments = (nonEmpty(own) ?? all).map((item) => ({
    ...paymentOf(item.values.TYP, item.values),
    amount: own.length > 1 ? collectedBy(item, total?.currency, []) : undefined,
  }));
  return settled(payments, total);
}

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

/** Shares what the party paid among its exchanges. A07 is the whole new ticket, and so never the answer. */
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

  const location = at(mir.of('A11')[0]?.line ?? mir.first, 'A11', 'AMT');
  const decimals = decimalsOf(party?.amount ?? '0');
  const [units, count] = [toMinorUnits(party?.amount ?? '0', decimals), BigInt(tickets.length)];
  const isAlike = new Set(tickets.map(({ fare }, i) => `${fare.total?.amount} ${own[i]?.amount}`)).size === 1;
  if (party && isAlike && units % count === 0n)
    return tickets.map(() => ({ ...party, amount: fromMinorUnits(units / count, decimals) }));
  issues.push(
    error('amount-equation', "Expected exchange amounts that add up to the party's payment, found others", location),
  );
  return own;
}

/** The header gives a rate or an amount for each passenger, both without a point. */
export function commissionOf({ header }: Mir): DocumentRecord['commission'] {
  const COM = header('COM') ?? '';
  const RTE = header('RTE') ?? '';
  const DML = header('DML') ?? '';
  const hasAmount = /^\d+$/.test(COM) && !isZero(COM) && /^\d$/.test(DML) && header('CUR') === header('CUR2');
  return filled({
    amount: hasAmount ? { amount: fromMinorUnits(-Number(COM), Number(DML)), currency: header('CUR2') } : undefined,
    rate: /^\d+$/.test(RTE) && isZero(COM) ? fromMinorUnits(Number(RTE), 2) : undefined,
  });
}

type RefundedCard = { entry: Entry; amount: Money | undefined };

function refundPayments(mir: Mir, cards: readonly RefundedCard[]): Payment[] {
  if (cards.length > 0)
    return [...cards.map(({ entry, amount }) => ({ ...paymentOf('CC', entry.values), amount })), { method: 'cash' }];
  const values = mir.of('A11')[0]?.values;
  return values ? [paymentOf(values.TYP, values)] : [];
}

export interface Refund extends Pick<DocumentRecord, 'total' | 'fare' | 'taxes' | 'penalty' | 'commission'> {
  payments(): Payment[] | undefined;
}

/** An A23 item. A07 and A11 beside it repeat the sale. */
export function readRefund(mir: Mir, refund: Item, issues: Issue[]): Refund {
  const base = further(refund, 'BF');
  const amounts = further(refund, 'RA');
  const currency = amounts?.values.RAC ?? base?.values.CRB;
  const stated = moneyAt(amounts, 'RAA', currency, issues);
  const location = at(amounts?.line ?? refund.line, 'A23', 'RAA');
  if (!amounts?.values.RAA) issues.push(error('missing-field', 'Expected a refund amount, found none', location));
  const used = sum(moneyAt(amounts, 'CAU', currency, issues), moneyAt(amounts, 'CSAU', currency, issues));
  const paid = moneyAt(base, 'TBF', currency, issues);
  const fare = paid && used && sum(paid, minus(used));
  const taxes = taxesOf(base, refund, currency, issues);
  const penalty = moneyAt(further(refund, 'PF'), 'PFA', currency, issues);
  issues.push(
    ...differences(
      fare && sum(fare, newTaxes(taxes), minus(penalty)),
      stated,
      'the unused fare and taxes less the penalty',
      location,
    ),
  );
  const returned = unlessZero(moneyAt(further(refund, 'CR'), 'CRA', currency, issues));
  const total = minus(stated);
  const cards = refund.more
    .filter(({ tag }) => /FP\d$/.test(tag))
    .map((entry) => ({ entry, amount: moneyAt(entry, 'AMT', total?.currency, issues) }));
  return {
    total,
    fare: minus(fare),
    taxes: nonEmpty(refunded(taxes)),
    penalty: unlessZero(penalty),
    commission: returned ? { amount: returned } : filled({ rate: readDecimal(moreOf(refund, 'CR').CRR ?? '') }),
    payments: () => settled(refundPayments(mir, cards), total),
  };
}

export function checkFare(fare: Fare, item: Item | undefined, passenger: Item, issues: Issue[]): void {
  if (!item?.values.TTA)
    issues.push(
      error(
        'missing-record',
        "Expected an A07 total for the passenger's fare, found none",
        at(passenger.line, 'A02', 'FIN'),
      ),
    );
  else
    issues.push(
      ...differences(
        fare.paid && sum(fare.paid, newTaxes(fare.taxes)),
        fare.total,
        'the fare plus the taxes',
        at(item.line, 'A07', 'TTA'),
      ),
    );
}
