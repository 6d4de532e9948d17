import type { Money } from '../../events/records/values.ts';
import { negate, sumDecimals } from '../formats/kit/money.ts';

export const isNegative = ({ amount }: Money): boolean => amount.startsWith('-');

export const unsigned = ({ amount }: Money): string => amount.replace('-', '');

export const minus = (a: string, b: string): string => sumDecimals([a, negate(b)]);

export const exceeds = (a: string, b: string): boolean => minus(b, a).startsWith('-');

/** The unsigned sum of the amounts that have the currency and the direction of `like`. */
export const sumLike = (like: Money, items: readonly { amount: Money }[]): string =>
  sumDecimals(
    items
      .filter(({ amount }) => amount.currency === like.currency && isNegative(amount) === isNegative(like))
      .map(({ amount }) => unsigned(amount)),
  );

/** The same text for equal amounts, however many decimals they are written with. */
export const moneyKey = ({ amount, currency = '' }: Money): string =>
  `${currency}${amount.includes('.') ? amount.replace(/\.?0*$/, '') : amount}`;
