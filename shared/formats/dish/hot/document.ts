import type { DocumentRecord, Payment, RelatedDocument } from '../../../../events/records/document.ts';
import { fromYYMMDD } from '../../kit/dates.ts';
import { withKey } from '../../kit/document-key.ts';
import { cell, type Row } from '../../kit/fixed-width.ts';
import { fromMinorUnits } from '../../kit/money.ts';
import { spellOut } from '../../kit/taxes.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import { integer, toMoney } from '../common/amounts.ts';
import { couponsOf, ISSUANCE_REASONS, meaningOf, paymentMethod } from '../common/codes.ts';
import {
  associatedTickets,
  exchangedDocuments,
  locatorIn,
  originalIssue,
  passengerOf,
  paymentOf,
  penaltyIn,
  printedFare,
  relationOf,
  taxesOf,
} from '../common/document.ts';
import { continued, optional } from '../common/rows.ts';
import { amount } from './amounts.ts';
import { couponsOfRows } from './coupons.ts';
import type { CheckedTransaction } from './transaction.ts';

type RowsOf = (id: string) => readonly Row[];

const NO_ROWS: readonly Row[] = [];

function byType(rows: readonly Row[]): RowsOf {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const group = groups.get(row.layout.id);
    if (group) group.push(row);
    else groups.set(row.layout.id, [row]);
  }
  return (id) => groups.get(id) ?? NO_ROWS;
}

export const isVoid = (code: string): boolean => meaningOf(code)?.kind === 'void';

function paymentsOf(rows: readonly Row[], currencyType: string): Payment[] {
  const payments: Payment[] = [];
  let transactionId: string | undefined;
  for (const row of rows) {
    if (row.layout.id === 'BCC82') transactionId = optional(row, 'FPTI');
    if (row.layout.id !== 'BKP84') continue;
    const units = amount(row, 'FPAM');
    // Every transaction closes with a cash record, paid or not; exchanges and voids have theirs too.
    if (units === 0 && paymentMethod(cell(row, 'FPTP')) !== 'card') continue;
    payments.push(paymentOf(row, toMoney(units, currencyType), transactionId));
    transactionId = undefined;
  }
  return payments;
}

function relatedOf(rowsOf: RowsOf, kind: DocumentRecord['kind']): RelatedDocument[] {
  const related = exchangedDocuments(rowsOf('BKP84'));
  for (const row of rowsOf('BKS45')) {
    if (cell(row, 'RTDN') === '') continue;
    related.push({
      relation: relationOf(kind),
      number: cell(row, 'RTDN'),
      coupons: nonEmpty(couponsOf(cell(row, 'RCPN'))),
      issueDate: fromYYMMDD(cell(row, 'DIRD')),
    });
  }
  return related.concat(originalIssue(rowsOf('BKS46')), associatedTickets(rowsOf('BMD75')));
}

function commissionOf(rowsOf: RowsOf, { sums, currencyType }: CheckedTransaction): DocumentRecord['commission'] {
  const row = rowsOf('BKS39')[0];
  if (!row) return undefined;
  const rate = integer(row, 'EFRT');
  return {
    amount: toMoney(sums.TCOM, currencyType),
    // 99999 marks a rate too large for the field.
    rate: rate < 99_999 ? fromMinorUnits(rate, 2) : undefined,
    taxes: nonEmpty(taxesOf(rowsOf('BKS42'), 'TCTP', 'TOCA', amount, currencyType)),
  };
}

export function billingOf([file, cycle, office]: readonly (Row | undefined)[]): DocumentRecord['billing'] {
  return {
    bsp: optional(file, 'BSPI'),
    country: optional(file, 'ISOC'),
    periodEnd: fromYYMMDD(optional(cycle, 'BAED') ?? ''),
    remittancePeriodEnd: fromYYMMDD(optional(office, 'RMED') ?? ''),
  };
}

export function kindOf({ code, sums }: CheckedTransaction, payments: readonly Row[]): DocumentRecord['kind'] {
  const kind = meaningOf(code)?.kind ?? (sums.GROS < 0 ? 'refund' : 'sale');
  return kind === 'sale' && payments.some((row) => cell(row, 'FPTP').startsWith('EX')) ? 'exchange' : kind;
}

export function sumOf(rows: readonly Row[], name: string): number {
  let units = 0;
  for (const row of rows) units += amount(row, name);
  return units;
}

/** The document record of a transaction that passed its checks. The rows are already masked. */
export function toDocument(
  rows: readonly Row[],
  checked: CheckedTransaction,
  billing: DocumentRecord['billing'],
): DocumentRecord {
  const rowsOf = byType(rows);
  const { code, sums, currencyType } = checked;
  const document = rowsOf('BKS24')[0];
  const conjunctions = rowsOf('BKS24').slice(1);
  const passenger = rowsOf('BAR65')[0];
  const issueDate = fromYYMMDD(optional(document, 'DAIS') ?? '');
  const kind = kindOf(checked, rowsOf('BKP84'));
  const reason =
    optional(document, 'RFIC') ?? (kind.endsWith('memo') ? optional(rowsOf('BKS45')[0], 'RMIC') : undefined);
  const fareCalculation = continued(rowsOf('BKF81'), 'FRCA');
  const taxes = spellOut(taxesOf(rowsOf('BKS30'), 'TMFT', 'TMFA', amount, currencyType), () => fareCalculation);
  const netFare = sumOf(rowsOf('BKS30'), 'NTFA');
  const agreement = optional(rows[0], 'CARF');

  return withKey({
    kind,
    number: optional(document, 'TDNR'),
    documentType: meaningOf(code)?.documentType,
    conjunctions: nonEmpty(conjunctions.map((row) => cell(row, 'TDNR'))),
    related: nonEmpty(relatedOf(rowsOf, kind)),
    airline: optional(rows[0], 'TACN'),
    issueDate,
    locator: locatorIn(optional(document, 'PNRR')),
    system: optional(rows[0], 'RPSI'),
    agent: filled({ code: optional(document, 'AGTN') }),
    customerReference: optional(rows[0], 'CSTF'),
    passenger: passenger && passengerOf(passenger, issueDate),
    coupons: nonEmpty(couponsOfRows(rows, issueDate, currencyType)),
    reason: reason
      ? { code: reason, text: kind.endsWith('memo') ? undefined : lookUp(ISSUANCE_REASONS, reason) }
      : undefined,
    total: toMoney(kind === 'void' ? 0 : sums.GROS, currencyType),
    voided: kind === 'void' && sums.GROS !== 0 ? toMoney(Math.abs(sums.GROS), currencyType) : undefined,
    fare: toMoney(sumOf(rowsOf('BKS30'), 'COBL'), currencyType),
    publishedFare: printedFare(optional(rowsOf('BAR64')[0], 'FARE')),
    netFare: netFare === 0 ? undefined : toMoney(netFare, currencyType),
    netRemit: agreement ? { agreement } : undefined,
    taxes: nonEmpty(taxes),
    penalty: penaltyIn(taxes),
    commission: commissionOf(rowsOf, checked),
    remittance: toMoney(sums.TREM, currencyType),
    payments: nonEmpty(paymentsOf(rows, currencyType)),
    tourCode: optional(document, 'TOUR'),
    endorsements: continued(rowsOf('BKS46'), 'ENRS'),
    fareCalculation,
    billing,
  });
}
