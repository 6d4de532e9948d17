import type { Money } from '../../../events/records/values.ts';
import { codeAt } from './code-at.ts';

/** `12345` with two decimals is `123.45`. */
export function fromMinorUnits(units: number | bigint, decimals: number): string {
  let digits = `${units < 0 ? -units : units}`;
  if (digits.length <= decimals) digits = digits.padStart(decimals + 1, '0');
  const unsigned = decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
  return units < 0 ? `-${unsigned}` : unsigned;
}

/** A written number as a decimal string with its decimals kept, or undefined when it is not a number. */
export function readDecimal(text: string): string | undefined {
  if (text === '') return undefined;
  if (/^[1-9]\d*(?:\.\d+)?$/.test(text)) return text;
  const [, sign, whole = '', fraction = ''] = /^([+-]?)(\d*)(?:\.(\d*))?$/.exec(text.trim()) ?? [];
  if (whole === '' && fraction === '') return undefined;
  const unsigned = (whole.replace(/^0+/, '') || '0') + (fraction && `.${fraction}`);
  return sign === '-' && /[1-9]/.test(unsigned) ? `-${unsigned}` : unsigned;
}

export function decimalsOf(amount: string): number {
  // The point stands near the end, where a loop finds it sooner than a call into the engine.
  for (let at = amount.length - 1; at >= 0; at--) if (codeAt(amount, at) === 0x2e) return amount.length - at - 1;
  return 0;
}

/** `decimals` must be at least as many as the amount has. */
export const toMinorUnits = (amount: string, decimals: number): bigint =>
  BigInt(amount.replace('.', '') + '0'.repeat(decimals - decimalsOf(amount)));

/** The digits of an amount as one signed number, without regard to its point. */
function digitsOf(amount: string): number {
  let units = 0;
  for (let i = 0; i < amount.length; i++) {
    const digit = codeAt(amount, i) - 48;
    if (digit >= 0) units = units * 10 + digit;
  }
  return amount.startsWith('-') ? -units : units;
}

/** Exact, with as many decimals as the most precise amount. */
export function sumDecimals(amounts: readonly string[]): string {
  let decimals = 0;
  for (const amount of amounts) decimals = Math.max(decimals, decimalsOf(amount));
  let sum = 0;
  let size = 0;
  for (const amount of amounts) {
    let units = digitsOf(amount);
    for (let own = decimalsOf(amount); own < decimals; own++) units *= 10;
    sum += units;
    size += Math.abs(units);
  }
  // A double adds far quicker than a BigInt, and is exact up to this size.
  if (size <= Number.MAX_SAFE_INTEGER) return fromMinorUnits(sum, decimals);
  return fromMinorUnits(
    amounts.reduce((exact, amount) => exact + toMinorUnits(amount, decimals), 0n),
    decimals,
  );
}

/** `120.50` as `120.5`, and `120.00` as `120`: the same for every way to write one value. */
export const shortest = (amount: string): string => (amount.includes('.') ? amount.replace(/\.?0*$/, '') : amount);

export const isNegative = (amount: string): boolean => amount.startsWith('-');

export const isZero = (amount: string): boolean => !/[1-9]/.test(amount);

export const negate = (amount: string): string =>
  amount.startsWith('-') ? amount.slice(1) : isZero(amount) ? amount : `-${amount}`;

export const sameAmount = (a: string, b: string): boolean => a === b || isZero(sumDecimals([a, negate(b)]));

export const sameMoney = (a: Money, b: Money): boolean => a.currency === b.currency && sameAmount(a.amount, b.amount);

/** Sums per currency. */
export type Totals = Map<string | undefined, string>;

export function addToTotals(totals: Totals, { amount, currency }: Money): void {
  totals.set(currency, sumDecimals([totals.get(currency) ?? '0', amount]));
}

const BATCH = 64;

/** Sums per currency of very many amounts. They are added up in batches, since writing a sum out takes longest. */
export class RunningTotals {
  private readonly waiting = new Map<string | undefined, string[]>();

  constructor(totals: readonly Money[] = []) {
    for (const money of totals) this.add(money);
  }

  add({ amount, currency }: Money): void {
    const amounts = this.waiting.get(currency);
    if (!amounts) this.waiting.set(currency, [sumDecimals([amount])]);
    else if (amounts.push(amount) === BATCH) this.waiting.set(currency, [sumDecimals(amounts)]);
  }

  get isEmpty(): boolean {
    return this.waiting.size === 0;
  }

  /** In the order in which the currencies came. */
  list(): Money[] {
    return [...this.waiting].map(([currency, amounts]) => ({ amount: sumDecimals(amounts), currency }));
  }
}

export const listTotals = (totals: Totals): Money[] =>
  [...totals]
    // A void may name no currency.
    .filter(([currency, amount]) => currency !== undefined || !isZero(amount))
    .map(([currency, amount]) => ({ amount, currency }))
    .sort((a, b) => ((a.currency ?? '') < (b.currency ?? '') ? -1 : 1));

export const describeTotals = (totals: readonly Money[]): string =>
  totals.map(({ amount, currency }) => (currency ? `${currency} ${amount}` : amount)).join(', ');
