import type { Coupon, DocumentRecord, RelatedDocument } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { clockTime, fromDDMMM, fromYYMMDD, withTime } from '../../kit/dates.ts';
import { withKey } from '../../kit/document-key.ts';
import { cell, type Row } from '../../kit/fixed-width.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import { toMoney, unsigned } from '../common/amounts.ts';
import { ISSUANCE_REASONS, TRANSACTION_CODES } from '../common/codes.ts';
import { addFlight, addService, couponAt, position } from '../common/coupons.ts';
import {
  associatedTickets,
  authorizedAmount,
  passengerOf,
  relationOf,
  signedTax,
  taxesOf,
} from '../common/document.ts';
import { groupsOf, optional } from '../common/rows.ts';
import { directionOf } from './transaction.ts';

export const totalOf = (charge: Row): Money =>
  toMoney((directionOf(charge) ?? 1) * unsigned(charge, 'FPAM'), cell(charge, 'CUTP'));

export const billingOf = ([file, invoice, batch]: readonly (Row | undefined)[]): DocumentRecord['billing'] => ({
  country: optional(file, 'ISOC'),
  periodEnd: fromYYMMDD(optional(batch, 'BAED') ?? '') ?? fromYYMMDD(optional(file, 'BAED') ?? ''),
  invoice: optional(invoice, 'INVN'),
  merchant: optional(invoice, 'AGRN'),
});

/** The money decides: a credit on a ticket's code, as for the residual value of an exchange, is a refund. */
function kindOf(charge: Row): DocumentRecord['kind'] {
  const stated = lookUp(TRANSACTION_CODES, cell(charge, 'TRNC'))?.kind;
  if (stated?.endsWith('memo')) return directionOf(charge) === 1 ? 'debit-memo' : 'credit-memo';
  return stated === 'refund' || directionOf(charge) === -1 ? 'refund' : 'sale';
}

function couponsOf(charge: Row, itineraries: Row[], services: Row[], issueDate: string | undefined): Coupon[] {
  const coupons: Coupon[] = [];
  for (const row of itineraries) {
    for (const leg of groupsOf(row, 'ORAC')) {
      const number = (row.layout.byName.ORAC ?? []).findIndex((field) => leg.layout.byName.ORAC?.includes(field)) + 1;
      const coupon = { document: optional(row, 'TDNR'), number };
      addFlight(coupon, leg, issueDate);
      coupons.push(coupon);
    }
  }
  for (const row of services)
    addService(couponAt(coupons, optional(row, 'TDNR'), position(row, 'EMCP')), row, unsigned, '');
  // A CSI dates the first flight only, and may do so with no itinerary.
  const departure = withTime(
    fromDDMMM(cell(charge, 'FTDA'), issueDate),
    clockTime(optional(itineraries[0], 'FTDT') ?? ''),
  );
  if (departure) coupons[0] = { document: optional(charge, 'TDNR'), ...coupons[0], departure };
  return coupons;
}

/** The document record of a transaction that passed its checks. The rows are already masked. */
export function toDocument(rows: readonly Row[], billing: DocumentRecord['billing']): DocumentRecord {
  const rowsOf = (id: string): Row[] => rows.filter((row) => row.layout.id === id);
  const charge = rows[0] as Row;
  const [number, currencyType, reason] = [cell(charge, 'TDNR'), cell(charge, 'CUTP'), optional(charge, 'RFIC')];
  const [kind, total, issueDate] = [kindOf(charge), totalOf(charge), fromYYMMDD(cell(charge, 'DAIS'))];
  const taxes = taxesOf(rowsOf('COT'), 'TMFT', 'TMFA', signedTax(directionOf(charge) ?? 1), currencyType);
  const related: RelatedDocument[] = associatedTickets(rowsOf('COE'));
  const named = cell(charge, 'RTDN');
  if (/[^0]/.test(named) && !related.some((other) => other.number === named && kind === 'sale'))
    related.unshift({ relation: relationOf(kind), number: named });
  const conjunctions = new Set(rows.filter((row) => cell(row, 'CJCP') === 'CNJ').map((row) => cell(row, 'TDNR')));
  conjunctions.delete(number);
  const card = {
    scheme: optional(charge, 'CCCC'),
    number: optional(charge, 'CCAC'),
    expiry: optional(charge, 'EXDA'),
    approvalCode: optional(charge, 'APLC'),
    transactionId: rowsOf('COR')
      .map((row) => cell(row, 'FPTI'))
      .find(Boolean),
    authorized: authorizedAmount(charge, currencyType),
  };

  const record = withKey({
    kind,
    number: number || undefined,
    documentType: lookUp(TRANSACTION_CODES, cell(charge, 'TRNC'))?.documentType,
    conjunctions: nonEmpty([...conjunctions]),
    related: nonEmpty(related),
    airline: /^\d{3}(?=\d{10})/.exec(number)?.[0],
    issueDate,
    agent: filled({ code: optional(charge, 'AGTN') }),
    passenger: filled(passengerOf(charge, issueDate)),
    coupons: nonEmpty(couponsOf(charge, rowsOf('COR'), rowsOf('COE'), issueDate)),
    reason: reason ? { code: reason, text: lookUp(ISSUANCE_REASONS, reason) } : undefined,
    total,
    taxes: nonEmpty(taxes),
    penalty: taxes.find((tax) => tax.code === 'CP')?.amount,
    payments: [{ method: 'card', code: `CC${card.scheme ?? ''}`, amount: total, card }],
    billing,
  });
  // A CBR is one card's share of a document, and names no refunded coupons: the card and the day tell them apart.
  if (record.key) record.key += `/${issueDate ?? ''}/${card.number?.slice(-4) ?? ''}`;
  return record;
}
