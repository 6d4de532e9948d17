import type { Money } from '../../../events/records/values.ts';
import { isZero, sumDecimals } from '../../formats/kit/money.ts';
import { exceeds, minus } from '../amounts.ts';
import { groupBy } from '../group-by.ts';
import { daysApart } from '../transaction.ts';
import { type Entry, formOf } from './entries.ts';
import type { Item } from './netting.ts';
import type { Tolerance } from './tolerance.ts';

export interface Difference {
  field: 'total' | 'fare' | 'taxes' | 'commission' | 'payment' | 'issueDate';
  left: string;
  right: string;
}

const show = ({ amount, currency }: Money): string => (currency ? `${currency} ${amount}` : amount);

/** The first of an item's sources that gives a value. Another copy may have what the leading one lacks. */
const givenBy = <K extends keyof Entry>({ entries }: Item, name: K): Entry[K] | undefined =>
  entries.find((entry) => entry[name] !== undefined)?.[name];

interface Paid {
  method: string;
  scheme?: string;
  amount?: string;
}

function paymentsOf({ share, entries }: Item): Paid[] {
  const source = entries.find(({ shares, methods }) => methods || shares.length > 0);
  if (!share && source?.methods)
    return source.methods.map((form) => ({ method: form.split(' ')[0] as string, scheme: form.split(' ')[1] }));
  return (share ? [share] : (source?.shares ?? [])).map(({ method, card, amount }) => ({
    method,
    scheme: card?.scheme,
    amount: amount.amount,
  }));
}

function paymentDifference(
  left: Item,
  right: Item,
  isNear: (a: string, b: string) => boolean,
  withAmounts: boolean,
): Difference[] {
  const sides = [paymentsOf(left), paymentsOf(right)];
  const all = sides.flat();
  // `other` stands for the old ticket of an exchange in one source and for nothing in another.
  if (sides.some((paid) => paid.every(({ method }) => method === 'other'))) return [];
  const hasSchemes = all.every(({ method, scheme }) => method !== 'card' || scheme);
  const hasAmounts = withAmounts && all.every(({ amount }) => amount);
  const [ours = [], theirs = []] = sides.map((paid) =>
    [
      ...groupBy(
        paid.filter(({ method, amount }) => amount || method !== 'other'),
        ({ method, scheme }) => formOf(method, hasSchemes ? scheme : undefined),
      ),
    ]
      .map(([form, alike]) => ({
        form,
        amount: hasAmounts ? sumDecimals(alike.map(({ amount = '0' }) => amount)) : '0',
      }))
      .sort((a, b) => (a.form < b.form ? -1 : 1)),
  );
  if (
    ours.length === theirs.length &&
    ours.every(({ form, amount }, i) => form === theirs[i]?.form && isNear(amount, theirs[i].amount))
  )
    return [];
  const describe = (paid: typeof ours): string =>
    paid.map(({ form, amount }) => (hasAmounts && paid.length > 1 ? `${form} ${amount}` : form)).join(', ');
  return [{ field: 'payment', left: describe(ours), right: describe(theirs) }];
}

/** A value that either side lacks is no difference. */
export function differencesOf(left: Item, right: Item, { amounts = {}, days = 0 }: Tolerance): Difference[] {
  const [a, b] = [left.amount, right.amount];
  const currency = a?.currency ?? b?.currency;
  const isSameCurrency = !a?.currency || !b?.currency || a.currency === b.currency;
  const allowed = (currency && amounts[currency]) || '0';
  const isNear = (x: string, y: string): boolean => x === y || !exceeds(minus(x, y).replace('-', ''), allowed);
  const found: Difference[] = [];

  const isSameTotal = !a || !b || (isSameCurrency ? isNear(a.amount, b.amount) : isZero(a.amount) && isZero(b.amount));
  if (!isSameTotal) found.push({ field: 'total', left: show(a), right: show(b) });
  for (const field of left.share || !isSameCurrency ? [] : (['fare', 'taxes', 'commission'] as const)) {
    const [x, y] = [givenBy(left, field), givenBy(right, field)];
    if (x !== undefined && y !== undefined) {
      if (!isNear(x, y))
        found.push({ field, left: show({ amount: x, currency }), right: show({ amount: y, currency }) });
    } else if (field === 'commission') {
      const [ours, theirs] = [givenBy(left, 'commissionRate'), givenBy(right, 'commissionRate')];
      if (ours && theirs && Number(ours) !== Number(theirs))
        found.push({ field, left: `${ours}%`, right: `${theirs}%` });
    }
  }
  // Where the totals differ the payments do too, which says nothing new.
  if (!(a && isZero(a.amount)) && !(b && isZero(b.amount)))
    found.push(...paymentDifference(left, right, isNear, isSameTotal));
  const [ours, theirs] = [left.entries[0], right.entries[0]];
  if (ours.day && theirs.day && daysApart(ours, theirs) > days)
    found.push({ field: 'issueDate', left: ours.day, right: theirs.day });
  return found;
}
