// A workbook holds a date as a count of days, and a number without its leading and trailing zeros. Only the cell's format tells.
import { addDays } from '../../formats/kit/dates.ts';

export interface CellFormat {
  isDate?: boolean;
  /** The least digits before and after the point. */
  digits: number;
  places: number;
  isPercent?: boolean;
}

/** The formats that ECMA-376 numbers, and that a workbook therefore need not spell out. */
const BUILT_IN: Record<number, string> = {
  2: '0.00',
  4: '0.00',
  7: '0.00',
  8: '0.00',
  9: '0%',
  10: '0.00%',
  39: '0.00',
  40: '0.00',
  43: '0.00',
  44: '0.00',
};
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);

export function cellFormatOf(id: number, code = BUILT_IN[id] ?? ''): CellFormat {
  const [plain = ''] = code
    .slice(0, 255)
    .replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '')
    .split(';');
  return {
    isDate: code === '' ? isBuiltInDate(id) : /[dmyhs]/i.test(plain),
    digits: /^0+$/.test(plain) ? Math.min(40, plain.length) : 1,
    places: Math.min(15, /\.(0*)/.exec(plain)?.[1]?.length ?? 0),
    isPercent: plain.includes('%'),
  };
}

const LAST_DAY = 2_958_465;

function dateOf(serial: number, isFrom1904: boolean): string | undefined {
  const seconds = Math.round(serial * 86_400);
  const days = Math.floor(seconds / 86_400);
  const time = new Date((seconds % 86_400) * 1000).toISOString().slice(11, 19);
  if (days === 0) return time;
  // Before March 1900 spreadsheets disagree by a day.
  if (days < (isFrom1904 ? 0 : 61) || days > LAST_DAY - 1462) return undefined;
  return addDays(isFrom1904 ? '1904-01-01' : '1899-12-30', days) + (time === '00:00:00' ? '' : `T${time}`);
}

/** A numeric cell as the spreadsheet shows it, with a point and all its decimals. One past 15 digits has lost some, and says so. */
export function numberText(
  stored: string,
  { isDate, digits, places, isPercent }: CellFormat,
  isFrom1904: boolean,
): string {
  const value = Number(stored) * (isPercent ? 100 : 1);
  if (!Number.isFinite(value)) return stored;
  if (isDate) return (value >= 0 && value <= LAST_DAY ? dateOf(value, isFrom1904) : undefined) ?? stored;
  if (Math.abs(value) >= 1e15) return value.toExponential(4).toUpperCase();
  // Fifteen digits are all that a spreadsheet means. The rest is the noise of binary fractions.
  const size = Math.abs(Number(value.toPrecision(15)));
  const [whole = '', fraction = ''] = (size < 1e-6 ? size.toFixed(12).replace(/\.?0+$/, '') : String(size)).split('.');
  const decimals = fraction.padEnd(places, '0');
  return `${value < 0 ? '-' : ''}${whole.padStart(digits, '0')}${decimals && `.${decimals}`}${isPercent ? '%' : ''}`;
}
