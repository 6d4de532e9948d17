import { createHash } from 'node:crypto';
import type { Coupon, DocumentRecord, RelatedDocument } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { clockTime, fromDDMMM, fromYYMMDD, withTime } from '../../kit/dates.ts';
import { withKey } from '../../kit/document-key.ts';
import type { Figures } from '../../kit/document-proof.ts';
import { cell, type Row } from '../../kit/fixed-width.ts';
import type { Leg } from '../../kit/route.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import { toMoney, unsigned } from '../common/amounts.ts';
import { ISSUANCE_REASONS, meaningOf } from '../common/codes.ts';
import { addFlight, addService, couponAt, legOf, markGaps, position } from '../common/coupons.ts';
import {
  associatedTickets,
  authorizedAmount,
  passengerOf,
  penaltyIn,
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
  const stated = meaningOf(cell(charge, 'TRNC'))?.kind;
  if (stated?.endsWith('memo')) return directionOf(charge) === 1 ? 'debit-memo' : 'credit-memo';
  return stated === 'refund' || directionOf(charge) === -1 ? 'refund' : 'sale';
}

/** Each flight of the COR records, whose number is its place in the record. */
function flightsOf<T extends Leg>(
  itineraries: readonly Row[],
  read: (leg: Row, document: string | undefined, number: number) => T,
): T[] {
  const flights: T[] = [];
  for (const row of itineraries)
    for (const leg of groupsOf(row, 'ORAC')) {
      const number = (row.layout.byName.ORAC ?? []).findIndex((field) => leg.layout.byName.ORAC?.includes(field)) + 1;
      flights.push(read(leg, optional(row, 'TDNR'), number));
    }
  return markGaps(flights, []);
}

function couponsOf(charge: Row, itineraries: Row[], services: Row[], issueDate: string | undefined): Coupon[] {
  const coupons = flightsOf(itineraries, (leg, document, number) => {
    const coupon: Coupon = { document, number };
    addFlight(coupon, leg, issueDate);
    return coupon;
  });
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

function conjunctionsOf(rows: readonly Row[]): string[] {
  const conjunctions = new Set(rows.filter((row) => cell(row, 'CJCP') === 'CNJ').map((row) => cell(row, 'TDNR')));
  conjunctions.delete(cell(rows[0] as Row, 'TDNR'));
  return [...conjunctions];
}

/** What the proof reads of `toDocument`. A CSI has no fare, and its one payment is its total. */
export function figuresOf(rows: readonly Row[]): Figures {
  const charge = rows[0] as Row;
  const legs = flightsOf(
    rows.filter((row) => row.layout.id === 'COR'),
    legOf,
  );
  for (const row of rows) if (row.layout.id === 'COE') couponAt(legs, optional(row, 'TDNR'), position(row, 'EMCP'));
  return {
    kind: kindOf(charge),
    number: cell(charge, 'TDNR'),
    conjunctions: conjunctionsOf(rows),
    documentType: meaningOf(cell(charge, 'TRNC'))?.documentType,
    total: totalOf(charge),
    coupons: legs,
  };
}

/** A card's last four digits. A token has none, and its own characters may be any, so a digest of it stands in. */
const cardMark = (number = ''): string =>
  /^[\d*X ]*$/.test(number)
    ? number.slice(-4)
    : `token-${createHash('sha256').update(number).digest('hex').slice(0, 8)}`;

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
    documentType: meaningOf(cell(charge, 'TRNC'))?.documentType,
    conjunctions: nonEmpty(conjunctionsOf(rows)),
    related: nonEmpty(related),
    airline: /^\d{3}(?=\d{10})/.exec(number)?.[0],
    issueDate,
    agent: filled({ code: optional(charge, 'AGTN') }),
    customerReference: optional(charge, 'CSTF'),
    passenger: filled(passengerOf(charge, issueDate)),
    coupons: nonEmpty(couponsOf(charge, rowsOf('COR'), rowsOf('COE'), issueDate)),
    reason: reason ? { code: reason, text: lookUp(ISSUANCE_REASONS, reason) } : undefined,
    total,
    taxes: nonEmpty(taxes),
    penalty: penaltyIn(taxes),
    payments: [{ method: 'card', code: `CC${card.scheme ?? ''}`, amount: total, card }],
    billing,
  });
  // A CBR is one card's share of a document, so the card and the day tell them apart. A refund's key has its day.
  if (record.key) record.key += `${kind === 'refund' ? '' : `/${issueDate ?? ''}`}/${cardMark(card.number)}`;
  return record;
}
