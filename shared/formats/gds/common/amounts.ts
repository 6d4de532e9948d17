import type { Issue, Location } from '../../../../events/event.ts';
import type { DocumentRecord, Tax } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { error, quote } from '../../kit/issues.ts';
import { decimalsOf, fromMinorUnits, isZero, negate, readDecimal, sameAmount, sumDecimals } from '../../kit/money.ts';

/** What stands in place of a fare that is not shown. */
const HIDDEN = /^(?:IT|BT|M\/[IB]T|BULK|FREE|NO ?FARE|EXEMPT)$/;

const LONGEST_AMOUNT = 18;
const CURRENCY = /^[A-Z]{3}$/;
/** How nearly all amounts are written. Such a figure needs no change. */
const PLAIN = /^(?:[A-Z]{3} *)?(?:0|[1-9]\d{0,11})(?:\.\d{1,4})?$/;

/** The currency that an amount begins with. */
export const currencyIn = (text: string | undefined): string | undefined =>
  text && /^[A-Z]{3}/.test(text) ? text.slice(0, 3) : undefined;

/** An amount with any currency before it. A blank is no amount, and text that is no number is an issue. */
export function readMoney(
  text: string | undefined,
  currency: string | undefined,
  issues: Issue[],
  location: Location,
): Money | undefined {
  const trimmed = text?.trim() ?? '';
  if (trimmed === '') return undefined;
  if (PLAIN.test(trimmed)) {
    const own = currencyIn(trimmed);
    if (own) return { amount: trimmed.slice(3).trimStart(), currency: own };
    if (currency === undefined || CURRENCY.test(currency)) return { amount: trimmed, currency };
  }
  if (HIDDEN.test(trimmed)) return undefined;
  const own = /^(?!NO ?ADC)[A-Z]{3}/.exec(trimmed)?.[0];
  const figure = trimmed.slice(own?.length ?? 0).trim();
  if (figure === '' || HIDDEN.test(figure)) return undefined;
  // An exchange prints `NO ADC` for no additional collection, and marks one with a closing A.
  const amount = /^NO ?ADC$/.test(figure) ? '0' : readDecimal(figure.replace(/(?<=\d) ?A$/, ''));
  const isCurrency = CURRENCY.test(own ?? currency ?? 'XXX');
  if (amount !== undefined && amount.length <= LONGEST_AMOUNT && isCurrency)
    return { amount, currency: own ?? currency };
  const found = isCurrency ? `an amount, found ${quote(trimmed)}` : `a currency code, found ${quote(currency ?? '')}`;
  issues.push(error('unreadable-number', `Expected ${found}`, location));
  return undefined;
}

export const minus = (money: Money | undefined): Money | undefined =>
  money && { amount: negate(money.amount), currency: money.currency };

export const unsigned = (money: Money | undefined): Money | undefined =>
  money?.amount.startsWith('-') ? minus(money) : money;

export const unlessZero = (money: Money | undefined): Money | undefined =>
  money && !isZero(money.amount) ? money : undefined;

export const zeroLike = (money: Money | undefined): Money => ({
  amount: fromMinorUnits(0, decimalsOf(money?.amount ?? '0')),
  currency: money?.currency,
});

/** The sum of the amounts that are there, in the first currency named. */
export function sumAll(list: readonly (Money | undefined)[]): Money | undefined {
  const amounts: string[] = [];
  let currency: string | undefined;
  for (const money of list) {
    if (!money) continue;
    amounts.push(money.amount);
    currency ??= money.currency;
  }
  const amount = amounts.length > 1 ? sumDecimals(amounts) : amounts[0];
  return amount === undefined ? undefined : { amount, currency };
}

export const sum = (...list: (Money | undefined)[]): Money | undefined => sumAll(list);

export const newTaxes = (taxes: readonly Tax[]): Money | undefined =>
  sumAll(taxes.map(({ amount, paid }) => (paid ? undefined : amount)));

export const refunded = (taxes: readonly Tax[]): Tax[] =>
  taxes.map((tax) => ({ ...tax, amount: minus(tax.amount) as Money }));

/** A sum of taxes that the source does not break down. */
export const lumpTax = (amount: Money | undefined): Tax[] =>
  amount && !isZero(amount.amount) ? [{ code: 'XT', amount }] : [];

/** A further fee that is kept back from a refund stands among the taxes, as it does in a HOT. */
export const miscellaneousFee = (amount: Money | undefined): Tax[] =>
  amount && !isZero(amount.amount) ? [{ code: 'MF', amount }] : [];

export const paidBefore = (taxes: readonly Tax[]): Tax[] => taxes.filter(({ paid }) => paid);

export const isSame = (a: Money | undefined, b: Money | undefined): boolean =>
  a !== undefined && b !== undefined && sameAmount(a.amount, b.amount);

/** Reads an amount that the total does not rest on, so that its faults only warn. */
export function aside<T>(issues: Issue[], read: (found: Issue[]) => T): T {
  const found: Issue[] = [];
  const value = read(found);
  for (const issue of found) issues.push({ ...issue, severity: 'warning' });
  return value;
}

/** The first of the fares that is in the currency of the total. */
export const inCurrencyOf = (total: Money | undefined, ...fares: (Money | undefined)[]): Money | undefined =>
  fares.find((fare) => fare !== undefined && fare.currency === total?.currency);

/** An issue if both amounts are known and differ. */
export function differences(
  expected: Money | undefined,
  found: Money | undefined,
  words: string,
  location: Location,
  severity: Issue['severity'] = 'warning',
): Issue[] {
  if (!expected || !found || expected.amount === found.amount || sameAmount(expected.amount, found.amount)) return [];
  return [
    {
      code: 'amount-equation',
      severity,
      message: `Expected ${expected.amount}, ${words}, found ${found.amount}`,
      location,
    },
  ];
}

/** A tax box such as `23.00UA`, `PD 2144YQ` or `EXEMPT US`. A box with no amount is empty. */
export function readTaxBox(
  box: string | undefined,
  currency: string | undefined,
  issues: Issue[],
  location: Location,
): Tax[] {
  const text = box?.trim() ?? '';
  if (text === '') return [];
  const paid = text.startsWith('PD') || undefined;
  const code = text.slice(-2);
  const figure = (paid ? text.slice(0, -2).replace(/^PD/, '') : text.slice(0, -2)).trim();
  if (figure === 'EXEMPT') return [{ code, amount: { amount: '0', currency }, exempt: true }];
  // Without its code, the last two digits would be taken for one.
  const hasCode = /[A-Z]/.test(code);
  if (!hasCode && /[1-9]/.test(text)) {
    issues.push(error('unreadable-number', `Expected an amount and a tax code, found ${quote(text)}`, location));
    return [];
  }
  const amount = hasCode ? readMoney(figure, currency, issues, location) : undefined;
  return amount ? [{ code, amount, paid }] : [];
}

/** A void or its undoing moves nothing itself, and names the amount concerned. */
export function undoing(kind: DocumentRecord['kind'], amount: Money | undefined): Partial<DocumentRecord> {
  const total = zeroLike(amount);
  return kind === 'reinstate' ? { total, restored: unsigned(amount) } : { total, voided: unsigned(amount) };
}
