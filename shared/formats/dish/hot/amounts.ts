import type { Field, Row } from '../../kit/fixed-width.ts';
import { codeAt } from '../../kit/text.ts';
import { digitsAt } from '../common/amounts.ts';

// The last digit is one of `{ABCDEFGHI` in a positive amount, and one of `}JKLMNOPQR` in a negative one.
const PLUS_ZERO = '{'.charCodeAt(0);
const PLUS_ONE = 'A'.charCodeAt(0);
const MINUS_ZERO = '}'.charCodeAt(0);
const MINUS_ONE = 'J'.charCodeAt(0);

/** Amounts that a sender may leave blank. A blank one of any other name is unreadable, never zero. */
const CONDITIONAL = new Set(['NTFA', 'TMFA', 'CTRA', 'CTAA', 'SPAM', 'APBC', 'TOCA', 'NTTA', 'EMCV']);

/** Minor units from a field whose last character is both digit and sign (handbook 2.4.6), or NaN. */
export function overpunched(text: string, { name, start, end }: Field): number {
  const tens = digitsAt(text, start, end - 1) * 10;
  if (Number.isNaN(tens) || end > text.length)
    return CONDITIONAL.has(name) && text.slice(start, end).trim() === '' ? 0 : Number.NaN;
  const last = codeAt(text, end - 1);
  if (last === PLUS_ZERO) return tens;
  if (last >= PLUS_ONE && last < MINUS_ONE) return tens + (last - PLUS_ONE + 1);
  if (last === MINUS_ZERO) return 0 - tens;
  if (last >= MINUS_ONE && last < MINUS_ONE + 9) return 0 - (tens + (last - MINUS_ONE + 1));
  // A plain last digit is how COBOL writes an unsigned, and so positive, number.
  return tens + digitsAt(text, end - 1, end);
}

/** Whether any amount of the row has a minus sign, without the cost of reading them. */
export function hasMinus({ layout, text }: Row): boolean {
  // REMT is negative whenever commission outweighs the cash.
  for (const { name, end } of layout.amounts)
    if (
      end <= text.length &&
      codeAt(text, end - 1) >= MINUS_ONE &&
      codeAt(text, end - 1) !== PLUS_ZERO &&
      name !== 'REMT'
    )
      return true;
  return false;
}

export function amount(row: Row, name: string, occurrence = 0): number {
  const field = row.layout.byName[name]?.[occurrence];
  return field ? overpunched(row.text, field) : 0;
}
