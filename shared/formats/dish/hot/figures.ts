import type { Figures } from '../../kit/document-proof.ts';
import { cell, type Row } from '../../kit/fixed-width.ts';
import type { Leg } from '../../kit/route.ts';
import { toMoney } from '../common/amounts.ts';
import { meaningOf } from '../common/codes.ts';
import { legOf, markGaps, position } from '../common/coupons.ts';
import { penaltyIn, taxesOf } from '../common/document.ts';
import { optional } from '../common/rows.ts';
import { amount, hasMinus } from './amounts.ts';
import { couponsOfRows } from './coupons.ts';
import { kindOf, sumOf } from './document.ts';
import type { CheckedTransaction } from './transaction.ts';

/** What the proof reads of `toDocument`. The printed fare is left out: by definition, TDAM is only what was collected. */
export function figuresOf(rows: readonly Row[], checked: CheckedTransaction): Figures {
  const { code, sums, currencyType } = checked;
  const numbers: string[] = [];
  const amounts: Row[] = [];
  const payments: Row[] = [];
  const legs: Leg[] = [];
  let hasServices = false;
  for (const row of rows) {
    const { id } = row.layout;
    if (id === 'BKI63') legs.push(legOf(row, optional(row, 'TDNR'), position(row, 'SEGI')));
    else if (id === 'BKS30') amounts.push(row);
    else if (id === 'BKP84') payments.push(row);
    else if (id === 'BKS24') numbers.push(cell(row, 'TDNR'));
    else if (id === 'BMD75') hasServices = true;
  }
  const kind = kindOf(checked, payments);
  const figures: Figures = {
    kind,
    number: numbers.shift(),
    conjunctions: numbers,
    documentType: meaningOf(code)?.documentType,
    total: toMoney(kind === 'void' ? 0 : sums.GROS, currencyType),
    coupons: hasServices ? couponsOfRows(rows, undefined, currencyType) : markGaps(legs, rows),
  };
  // The handbook's equations have held the parts and the payments to the total, so only their signs are left to prove.
  if (kind === 'sale' && !amounts.some(hasMinus) && !payments.some(hasMinus)) return figures;
  const taxes = taxesOf(amounts, 'TMFT', 'TMFA', amount, currencyType);
  return {
    ...figures,
    fare: toMoney(sumOf(amounts, 'COBL'), currencyType),
    taxes,
    penalty: penaltyIn(taxes),
    payments: payments.map((row) => ({ amount: toMoney(amount(row, 'FPAM'), currencyType) })),
  };
}
