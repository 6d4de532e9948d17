import type { Coupon, DocumentRecord, Payment, RelatedDocument } from '../../../../events/records/document.ts';
import { fromDDMMMYY, fromYYMMDD } from '../../kit/dates.ts';
import { withKey } from '../../kit/document-key.ts';
import type { Figures } from '../../kit/document-proof.ts';
import { cell, type Row } from '../../kit/fixed-width.ts';
import { flatMap } from '../../kit/lists.ts';
import { fromMinorUnits, negate, sumDecimals } from '../../kit/money.ts';
import type { Leg } from '../../kit/route.ts';
import { spellOut } from '../../kit/taxes.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import { integer, toMoney, unsigned } from '../common/amounts.ts';
import { couponsOf, ISSUANCE_REASONS, meaningOf, paymentMethod } from '../common/codes.ts';
import { addFlight, addService, couponAt, flightTime, legOf, markGaps, position } from '../common/coupons.ts';
import {
  associatedTickets,
  authorizedAmount,
  exchangedDocuments,
  locatorIn,
  originalIssue,
  passengerOf,
  paymentOf,
  penaltyIn,
  printedFare,
  relationOf,
  signedTax,
  taxesOf,
} from '../common/document.ts';
import { continued, groupsOf, optional } from '../common/rows.ts';
import type { CheckedTransaction } from './transaction.ts';

const APPLICATION_STATUSES: Record<string, string> = { A: 'authorized', R: 'rejected' };

/** Coupons belong to the IT02 before them, which may be a conjunction's. */
function couponsOfRows(rows: readonly Row[], issueDate: string | undefined, currencyType: string): Coupon[] {
  const coupons: Coupon[] = [];
  let document: string | undefined;
  for (const row of rows) {
    if (row.layout.id === 'IT02') document = optional(row, 'TDNR');
    if (row.layout.id === 'IT0G')
      addService(couponAt(coupons, document, position(row, 'EMCP')), row, unsigned, currencyType);
    if (row.layout.id !== 'IT06') continue;
    for (const leg of groupsOf(row, 'ORAC')) {
      const coupon: Coupon = { document, number: position(leg, 'SEGI') };
      addFlight(coupon, leg, issueDate);
      coupon.arrival = flightTime(leg, 'FTAD', 'FTAT', issueDate);
      coupons.push(coupon);
    }
  }
  return markGaps(coupons, rows);
}

function paymentsOf(groups: Row[], { sign, currencyType }: CheckedTransaction): Payment[] {
  return groups
    .filter((row) => unsigned(row, 'FPAM') !== 0 || paymentMethod(cell(row, 'FPTP')) === 'card')
    .map((row) =>
      paymentOf(
        row,
        toMoney(sign * unsigned(row, 'FPAM'), currencyType),
        optional(row, 'FPTI'),
        authorizedAmount(row, currencyType),
      ),
    );
}

/** The agent reports a rate, an amount or both. The BSP works out what is missing, so this does not. */
function commissionOf(
  amounts: Row | undefined,
  { sign, currencyType }: CheckedTransaction,
): DocumentRecord['commission'] {
  if (!amounts) return undefined;
  // An agent earns on a penalty even in a refund, and a memo names its own sign.
  const signOf = (row: Row): number => lookUp({ XLP: -1, POS: 1, NEG: -1 }, cell(row, 'COTP')) ?? -sign;
  const units = groupsOf(amounts, 'COAM').reduce((sum, row) => sum + signOf(row) * unsigned(row, 'COAM'), 0);
  const rate = integer(amounts, 'CORT');
  const hasRate = rate > 0 && rate < 99_999;
  return {
    amount: units === 0 && hasRate ? undefined : toMoney(units, currencyType),
    rate: hasRate ? fromMinorUnits(rate, 2) : undefined,
    taxes: nonEmpty(taxesOf([amounts], 'TCTP', 'TOCA', (row, name) => -sign * unsigned(row, name), currencyType)),
  };
}

function relatedOf(rows: readonly Row[], payments: Row[], kind: DocumentRecord['kind']): RelatedDocument[] {
  const related = exchangedDocuments(payments);
  for (const row of rows) {
    for (const group of groupsOf(row, 'RTDN')) {
      if (!/[^0]/.test(cell(group, 'RTDN'))) continue;
      related.push({
        relation: relationOf(kind),
        number: cell(group, 'RTDN'),
        coupons: nonEmpty(couponsOf(cell(group, 'RCPN'))),
        issueDate: fromYYMMDD(cell(row, 'DIRD')),
      });
    }
    // Revision 20.3 has the first issue in one field: document, city, date and agent.
    const [, number, date = ''] = /^(\d{13})[\d ]{0,2}[A-Z]{3}(\d\d[A-Z]{3}\d\d)?/.exec(cell(row, 'ORIN')) ?? [];
    if (number) related.push({ relation: 'original', number, issueDate: fromDDMMMYY(date) });
    if (cell(row, 'ICDN') !== '') related.push({ relation: 'associated', number: cell(row, 'ICDN') });
  }
  return [...related, ...originalIssue(rows), ...associatedTickets(rows)];
}

/** The route of `couponsOfRows`. */
function routeOf(rows: readonly Row[]): Leg[] {
  const legs: Leg[] = [];
  let document: string | undefined;
  for (const row of rows) {
    if (row.layout.id === 'IT02') document = optional(row, 'TDNR');
    if (row.layout.id === 'IT06')
      for (const leg of groupsOf(row, 'ORAC')) legs.push(legOf(leg, document, position(leg, 'SEGI')));
  }
  return markGaps(legs, rows);
}

/** What the record and the proof share. A RET states no fare: that is what the taxes leave of the total. */
function amountsOf(rows: readonly Row[], { sign, units, currencyType }: CheckedTransaction) {
  const amountRows = rows.filter((row) => row.layout.id === 'IT05');
  const payments = flatMap(rows, (row) => (row.layout.id === 'IT08' ? groupsOf(row, 'FPTP') : []));
  const meaning = meaningOf(cell(rows[0] as Row, 'TRNC')) ?? { kind: 'sale' };
  const isExchange = meaning.kind === 'sale' && payments.some((row) => cell(row, 'FPTP').startsWith('EX'));
  const kind = isExchange ? 'exchange' : meaning.kind;
  const taxes = taxesOf(amountRows, 'TMFT', 'TMFA', signedTax(sign), currencyType);
  const stated = toMoney(sign * units, currencyType);
  const rest = sumDecimals([stated.amount, ...taxes.map((tax) => negate(tax.amount.amount))]);
  const fare = amountRows.length > 0 && kind !== 'void' ? { ...stated, amount: rest } : undefined;
  return { kind, documentType: meaning.documentType, stated, fare, taxes, payments } as const;
}

/** What the proof reads of `toDocument`. The amounts of a rejected application are held to the total that it asked for. */
export function figuresOf(rows: readonly Row[], checked: CheckedTransaction): Figures {
  const { kind, documentType, stated, fare, taxes } = amountsOf(rows, checked);
  const { sign, currencyType } = checked;
  const [number, ...conjunctions] = rows.filter((row) => row.layout.id === 'IT02').map((row) => cell(row, 'TDNR'));
  const paid = flatMap(rows, (row) => (row.layout.id === 'IT08' ? groupsOf(row, 'FPAM') : []));
  return {
    kind,
    number,
    conjunctions,
    documentType,
    total: kind === 'void' ? checked.total : stated,
    fare,
    taxes,
    penalty: penaltyIn(taxes),
    payments: paid.map((row) => ({ amount: toMoney(sign * unsigned(row, 'FPAM'), currencyType) })),
    coupons: rows.some((row) => row.layout.id === 'IT0G')
      ? couponsOfRows(rows, undefined, currencyType)
      : routeOf(rows),
  };
}

/** The document record of a transaction that passed its checks. The rows are already masked. */
export function toDocument(rows: readonly Row[], checked: CheckedTransaction, header: Row | undefined): DocumentRecord {
  const rowsOf = (id: string): Row[] => rows.filter((row) => row.layout.id === id);
  // The revisions keep the same element in different records.
  const first = (name: string): string | undefined =>
    optional(
      rows.find((row) => cell(row, name) !== ''),
      name,
    );
  const { units, currencyType, total } = checked;
  const [document, ...conjunctions] = rowsOf('IT02') as [Row, ...Row[]];
  const [amounts] = rowsOf('IT05');
  const { kind, documentType, stated, fare, taxes, payments } = amountsOf(rows, checked);
  const issueDate = fromYYMMDD(cell(document, 'DAIS'));
  const fareCalculation = continued(rows, 'FRCA');
  const [issuanceReason, status] = [first('RFIC'), optional(document, 'status')];
  const reason = issuanceReason ?? first('RMIC') ?? first('reason');
  const remarks = continued(rows, 'remark');

  const record = withKey({
    kind,
    number: optional(document, 'TDNR'),
    documentType,
    conjunctions: nonEmpty(conjunctions.map((row) => cell(row, 'TDNR'))),
    related: nonEmpty(relatedOf(rows, payments, kind)),
    airline: optional(document, 'TACN'),
    issueDate,
    locator: locatorIn(first('PNRR')),
    system: optional(header, 'RPSI'),
    agent: filled({ code: optional(document, 'AGTN') }),
    customerReference: first('CSTF'),
    passenger: filled(passengerOf(document, issueDate)),
    coupons: nonEmpty(couponsOfRows(rows, issueDate, currencyType)),
    status: status ? { code: status, text: lookUp(APPLICATION_STATUSES, status) } : undefined,
    reason: reason ? { code: reason, text: lookUp(ISSUANCE_REASONS, issuanceReason) } : undefined,
    total,
    voided: kind === 'void' && units !== 0 ? stated : undefined,
    fare,
    publishedFare: printedFare(first('FARE')),
    taxes: nonEmpty(spellOut(taxes, () => fareCalculation)),
    penalty: penaltyIn(taxes),
    commission: commissionOf(amounts, checked),
    payments: nonEmpty(paymentsOf(payments, checked)),
    tourCode: first('TOUR'),
    endorsements: continued(rows, 'ENRS'),
    fareCalculation,
    remarks: remarks ? [remarks] : undefined,
    billing: {
      country: optional(document, 'ISOC') ?? optional(header, 'ISOC'),
      periodEnd: fromYYMMDD(optional(header, 'SPED') ?? ''),
    },
  });
  // A rejected application must not hide the one that is granted later.
  if (status === 'R' && record.key) record.key += '/rejected';
  return record;
}
