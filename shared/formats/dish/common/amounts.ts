import type { Issue } from '../../../../events/event.ts';
import type { Money } from '../../../../events/records/values.ts';
import { cell, locate, type Row } from '../../kit/fixed-width.ts';
import { error, quote } from '../../kit/issues.ts';
import { fromMinorUnits } from '../../kit/money.ts';
import { codeAt } from '../../kit/text.ts';

/** Reads the minor units of an amount field, or NaN. */
export type ReadAmount = (row: Row, name: string, occurrence?: number) => number;

/** An unsigned field as a number, or NaN. Fifteen digits, the longest there are, are exact in a double. */
export function digitsAt(text: string, start: number, end: number): number {
  if (end > text.length) return Number.NaN;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = codeAt(text, at) - 48;
    if (!(digit >= 0 && digit <= 9)) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

export function integer(row: Row, name: string): number {
  const field = row.layout.byName[name]?.[0];
  return field ? digitsAt(row.text, field.start, field.end) : Number.NaN;
}

export const isCurrencyType = (type: string): boolean => /^[A-Z]{3}\d$/.test(type);

/** The currency type, such as `EUR2`, says how many decimals there are. ISO's table has no say. */
export const toMoney = (units: number, currencyType: string): Money => ({
  amount: fromMinorUnits(units, Number(currencyType[3] ?? 0)),
  currency: currencyType.slice(0, 3) || undefined,
});

export const showAmount = (units: number, currencyType: string): string =>
  isCurrencyType(currencyType) ? `${currencyType.slice(0, 3)} ${toMoney(units, currencyType).amount}` : String(units);

/** An amount of RET or CSI. A blank one counts as zero: `checkAmounts` reports those that may not be blank. */
export const unsigned: ReadAmount = (row, name, occurrence = 0) => {
  const field = row.layout.byName[name]?.[occurrence];
  if (!field) return 0;
  const units = digitsAt(row.text, field.start, field.end);
  return Number.isNaN(units) && cell(row, name, occurrence) === '' ? 0 : units;
};

/** Reports each unsigned amount of the row that is no number, and each mandatory one that is blank. */
export function checkAmounts(row: Row, issues: Issue[], isMandatory: (name: string, occurrence: number) => boolean) {
  for (const field of row.layout.amounts) {
    if (!Number.isNaN(digitsAt(row.text, field.start, field.end))) continue;
    const occurrence = row.layout.byName[field.name]?.indexOf(field) ?? 0;
    const found = row.text.slice(field.start, field.end);
    if (found.trim() === '' && !isMandatory(field.name, occurrence)) continue;
    const message = `Expected an amount of ${field.length} digits, found ${quote(found)}`;
    issues.push(error('unreadable-number', message, locate(row, field.name, occurrence)));
  }
}
