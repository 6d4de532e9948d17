import type { Issue, Location } from '../../../../events/event.ts';
import type { DocumentRecord, RelatedDocument } from '../../../../events/records/document.ts';
import { couponsOf, ISSUANCE_REASONS } from '../../dish/common/codes.ts';
import { warning } from '../../kit/issues.ts';
import { COUPONS_PER_DOCUMENT, type Leg } from '../../kit/route.ts';
import { lookUp, nonEmpty, present } from '../../kit/text.ts';

/** The numbers that follow the first in a conjunction set. */
export function following(number: string, count: number): string[] {
  const numbers: string[] = [];
  for (let i = 1; i <= Math.min(count, 99); i++) numbers.push(String(Number(number) + i).padStart(number.length, '0'));
  return numbers;
}

/** The conjunctions up to the number that ends in `last`, such as `12` in `...811-12`. It may run over from 99 to 00. */
export function conjunctionsTo(number: string, last: string | undefined): string[] {
  if (!last) return [];
  const base = 10 ** last.length;
  return following(number, (Number(last) - Number(number.slice(-last.length)) + base) % base);
}

/** Puts flights on their documents. A surface gap takes a coupon, as long as the documents have room for it. */
export function onDocuments<T extends Leg>(legs: T[], documents: readonly string[]): T[] | undefined {
  const followsGap = (i: number): boolean => i > 0 && legs[i - 1]?.to !== legs[i]?.from;
  let positions = legs.length;
  for (let i = 1; i < legs.length; i++) if (followsGap(i)) positions++;
  const fits = positions <= documents.length * COUPONS_PER_DOCUMENT;
  for (let i = 0, position = 0; i < legs.length; i++, position++) {
    if (fits && followsGap(i)) position++;
    const leg = legs[i] as T;
    leg.document = documents[Math.floor(position / COUPONS_PER_DOCUMENT)];
    if (leg.document) leg.number = (position % COUPONS_PER_DOCUMENT) + 1;
  }
  return nonEmpty(legs);
}

/** A leg that `onDocuments` can fill in. */
export const legOf = (from: string | undefined, to: string | undefined): Leg => ({
  document: undefined,
  number: undefined,
  from,
  to,
});

/** Sources fill an unused account or invoice number with zeros. */
export const unlessZeros = (text: string | undefined): string | undefined =>
  text && /[^0]/.test(text) ? text : undefined;

export const related = (
  relation: RelatedDocument['relation'],
  number: string,
  coupons = '',
  issueDate?: string,
): RelatedDocument => ({
  relation,
  number,
  coupons: coupons === '' ? undefined : nonEmpty(couponsOf(coupons)),
  issueDate,
});

/** A refund's documents with the coupons of each. Those with none are left out, unless none has any. */
export function refundedDocuments(
  documents: readonly string[],
  coupons: readonly string[],
  issueDate?: string,
): RelatedDocument[] {
  const all = documents.map((number, i) => related('refunded', number, coupons[i], issueDate));
  return nonEmpty(all.filter((document) => document.coupons)) ?? all;
}

export const flightNumber = (text: string | undefined): string | undefined =>
  present(text?.trim().replace(/^0+(?=\d)/, ''));

export const issuanceReason = (code: string | undefined): DocumentRecord['reason'] =>
  code ? { code, text: lookUp(ISSUANCE_REASONS, code) } : undefined;

export const retransmitted = (location: Location): Issue =>
  warning('possible-duplicate', 'The sender marks the record as sent before: count its key once', location);

export const wholeNumber = (text: string | undefined): number | undefined =>
  text && /^\d{1,9}$/.test(text.trim()) ? Number(text) : undefined;

/** The id of a transmission, from those of its parts that are there. */
export function idOf(...parts: (string | number | undefined)[]): string {
  let id = '';
  for (const part of parts) if (part) id = id === '' ? `${part}` : `${id}/${part}`;
  return id;
}
