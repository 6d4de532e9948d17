import type { Issue } from '../../../../events/event.ts';
import type { Tax } from '../../../../events/records/document.ts';
import { error, quote } from '../../kit/issues.ts';
import { readMoney } from '../common/amounts.ts';
import { type AirLine, place } from './lines.ts';

/** A flag, a currency, an amount and a code. */
const TAX_SLOT = /^([A-Z ]?)([A-Z]{3})([\d. ]{1,9})([A-Z][A-Z\d]{1,2}|\d[A-Z])/;
/** An exempt tax may have blanks for its currency. */
const EXEMPT_SLOT = /^[A-Z ]?([A-Z]{3})? *EXEMPT *([A-Z][A-Z\d]{1,2}|\d[A-Z])/;

/** The taxes in the slots from field `first` up to field `end`. `currency` is that of the total. */
export function taxesOf(
  line: AirLine | undefined,
  currency: string | undefined,
  issues: Issue[],
  first = 1,
  end = Number.POSITIVE_INFINITY,
): Tax[] {
  const taxes: Tax[] = [];
  if (!line) return taxes;
  const { fields } = line;
  for (let i = first; i < Math.min(end, fields.length); i++) {
    const slot = fields[i];
    if (!slot || !/\d|EXEMPT/.test(slot)) continue;
    const exempt = slot.includes('EXEMPT') && EXEMPT_SLOT.exec(slot);
    const match = !exempt && TAX_SLOT.exec(slot);
    if (exempt)
      taxes.push({ code: exempt[2] ?? '', amount: { amount: '0', currency: exempt[1] ?? currency }, exempt: true });
    else if (match) {
      const amount = readMoney(match[3], match[2], issues, place(line));
      if (amount) taxes.push({ code: match[4] ?? '', amount, paid: match[1] === 'O' || undefined });
    } else
      issues.push(
        error('unreadable-number', `Expected a tax with currency, amount and code, found ${quote(slot)}`, place(line)),
      );
  }
  return taxes;
}
