import type { Issue, Location } from '../../../../events/event.ts';
import type { DocumentRecord, Payment, Tax } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { error } from '../../kit/issues.ts';
import { fromMinorUnits, isZero, readDecimal } from '../../kit/money.ts';
import { spellOut } from '../../kit/taxes.ts';
import { filled, nonEmpty } from '../../kit/text.ts';
import {
  aside,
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
} from '../common/amounts.ts';
import type { Entry, Values } from '../common/columns.ts';
import { settled } from '../common/payments.ts';
import { at } from '../common/reader.ts';
import { constructionOf } from './itinerary.ts';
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
  if (individual.length === 0) return boxed;
  const lump = newTaxes(boxed.filter(({ code }) => code === 'XT'));
  if (boxes && lump)
    issues.push(
      ...differences(newTaxes(individual), lump, 'the sum of the individual taxes', at(boxes.line, item.section, 'XT')),
    );
  return [...boxed.filter(({ code }) => code !== 'XT'), ...individual];
}

export interface Fare {
  total?: Money;
  paid?: Money;
  published?: Money;
  taxes: Tax[];
}

/** An A07 item: what one passenger's ticket costs. */
export function readFare(mir: Mir, item: Item | undefined, issues: Issue[]): Fare {
  if (!item) return { taxes: [] };
  const { CRB, CRT, CRE, text } = item.values;
  const total = moneyAt(item, 'TTA', CRT, issues);
  const published = moneyAt(item, 'TBF', CRB, issues);
  const taxCurrency = /[A-Z]{3}$/.exec(text ?? item.values.NR ?? '')?.[0] ?? CRT;
  return {
    total,
    published,
    paid: inCurrencyOf(total, moneyAt(item, 'EQV', CRE, issues), published),
    taxes: spellOut(taxesOf(item, item, taxCurrency, issues), () => constructionOf(mir, item.values.FSI)),
  };
}

/** Galileo gives the net fare in A21, and Apollo after the amounts of A07, where the tax currency follows it. */
export function netFareOf(mir: Mir, fare: Item | undefined, issues: Issue[]): Money | undefined {
  const section = mir.of('A21')[0];
  const apollo = fare?.values.NR?.replace(/[A-Z]{3}$/, '');
  if (!section && !apollo) return undefined;
  return aside(
    issues,
    (found) =>
      unlessZero(moneyAt(section, 'NRT', section?.values.NFC, found)) ??
      unlessZero(fare && readMoney(apollo, fare.values.CRT, found, at(fare.line, 'A07', 'NR'))),
  );
}

export function paymentOf(type: string | undefined, values: Values): Payment {
  if (type !== 'CC' || values.CCC === 'GR')
    return { method: /^(?:S|CK|X|IN|NO)$/.test(type ?? '') ? 'cash' : 'other', code: type };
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
  location: Location;
  payments(): Payment[] | undefined;
  check(issues: Issue[]): void;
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
    location,
    payments: () => settled(refundPayments(mir, cards), total),
    check(found) {
      const shares = aside(found, (faults) => ['CFR', 'SFR'].map((name) => moneyAt(amounts, name, currency, faults)));
      found.push(...differences(unlessZero(sumAll(shares)), stated, 'the cash and credit refunded', location));
    },
  };
}

export function requireFare(item: Item | undefined, passenger: Item, issues: Issue[]): void {
  if (item?.values.TTA) return;
  const message = "Expected an A07 total for the passenger's fare, found none";
  issues.push(error('missing-record', message, at(passenger.line, 'A02', 'FIN')));
}
