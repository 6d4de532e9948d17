// The parts of a document record that HOT, RET and CSI write with the same elements.
import type { DocumentRecord, Payment, RelatedDocument, Tax } from '../../../../events/records/document.ts';
import type { Person } from '../../../../events/records/traveller.ts';
import type { Money } from '../../../../events/records/values.ts';
import { fromDDMMMYY, yearOf } from '../../kit/dates.ts';
import { cell, occurrences, type Row } from '../../kit/fixed-width.ts';
import { readDecimal, sumDecimals } from '../../kit/money.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, nonEmpty, present } from '../../kit/text.ts';
import { type ReadAmount, toMoney, unsigned } from './amounts.ts';
import { cardScheme, couponsOf, paymentMethod } from './codes.ts';
import { optional } from './rows.ts';

export function taxesOf(
  rows: readonly Row[],
  codeName: string,
  amountName: string,
  read: ReadAmount,
  currencyType: string,
): Tax[] {
  const taxes: Tax[] = [];
  for (const row of rows) {
    for (let i = 0; i < occurrences(row, codeName); i++) {
      const code = cell(row, codeName, i);
      const units = read(row, amountName, i);
      if (code === '' && units === 0) continue;
      // An exempt tax has EX in the last two of its eight bytes.
      const exempt = (code.length === 8 && code.endsWith('EX') && units === 0) || undefined;
      const amount = toMoney(units, currencyType);
      taxes.push(
        code === 'CP'
          ? { code, amount, penalty: true }
          : { code: exempt ? code.slice(0, 6).trim() : code, amount, exempt },
      );
    }
  }
  return taxes;
}

/** The handbook reports a penalty among the taxes, under the code CP. */
export function penaltyIn(taxes: readonly Tax[]): Money | undefined {
  let sum: Money | undefined;
  for (const { penalty, amount } of taxes)
    if (penalty) sum = sum ? { ...sum, amount: sumDecimals([sum.amount, amount.amount]) } : amount;
  return sum;
}

/** PNRR has the locator and the code of its system, in either order: `Q4ZN7B/1A` or `AA/Q4ZN7B`. */
export function locatorIn(reference = ''): string | undefined {
  const slash = reference.indexOf('/');
  if (slash < 0) return present(reference);
  const [first, second] = [reference.slice(0, slash).trim(), reference.slice(slash + 1).trim()];
  return present(first.length <= 3 && second.length > 3 ? second : first);
}

/** Signs the unsigned taxes of RET and CSI. A penalty or miscellaneous fee is kept back from a refund. */
export const signedTax =
  (sign: number): ReadAmount =>
  (row, name, occurrence) =>
    (/^(?:CP|MF)$/.test(cell(row, 'TMFT', occurrence)) ? 1 : sign) * unsigned(row, name, occurrence);

/** AUTA is text such as `USD160000`, whose decimals only the transaction's own currency type gives. */
export function authorizedAmount(row: Row, currencyType: string): Money | undefined {
  const [, currency = '', figure = ''] = /^([A-Z]{3}) *([\d.]+)$/.exec(cell(row, 'AUTA')) ?? [];
  if (figure.includes('.')) return printedFare(cell(row, 'AUTA'));
  return figure !== '' && currencyType.startsWith(currency) ? toMoney(Number(figure), currencyType) : undefined;
}

export function paymentOf(row: Row, amount: Money, transactionId: string | undefined, authorized?: Money): Payment {
  const code = cell(row, 'FPTP');
  const method = paymentMethod(code);
  const card =
    method === 'card' || code.startsWith('CM')
      ? filled({
          scheme: cardScheme(code),
          number: optional(row, 'FPAC'),
          expiry: optional(row, 'EXDA'),
          approvalCode: optional(row, 'APLC'),
          transactionId,
          authorized,
        })
      : undefined;
  return { method, code, amount, card };
}

export function exchangedDocuments(payments: readonly Row[]): RelatedDocument[] {
  const related: RelatedDocument[] = [];
  for (const row of payments) {
    // Airline and serial, a check digit, then the coupons.
    const [, number, coupons = ''] =
      (cell(row, 'FPTP').startsWith('EX') && /^(\S{1,13}).?(.*)$/.exec(cell(row, 'FPAC'))) || [];
    if (number) related.push({ relation: 'exchanged', number, coupons: nonEmpty(couponsOf(coupons)) });
  }
  return related;
}

export function originalIssue(rows: readonly Row[]): RelatedDocument[] {
  const row = rows.find((candidate) => /[^0 ]/.test(cell(candidate, 'ORIT')));
  return row ? [{ relation: 'original', number: cell(row, 'ORIT'), issueDate: fromDDMMMYY(cell(row, 'ORID')) }] : [];
}

export const associatedTickets = (emdCoupons: readonly Row[]): RelatedDocument[] =>
  emdCoupons.length === 0
    ? []
    : [...new Set(emdCoupons.map((row) => cell(row, 'EMRT')))]
        .filter((number) => number !== '')
        .map((number) => ({ relation: 'associated', number }));

/** What RTDN is to a transaction of this kind. */
export const relationOf = (kind: DocumentRecord['kind']): RelatedDocument['relation'] =>
  kind === 'refund' ? 'refunded' : kind.endsWith('memo') ? 'adjusted' : 'associated';

export function passengerOf(row: Row, issueDate: string | undefined): Person {
  const person: Person = airlineName(cell(row, 'PXNM'));
  person.type = optional(row, 'PXTP');
  person.birthDate = fromDDMMMYY(cell(row, 'DOBR'), yearOf(issueDate));
  return person;
}

/** FARE is printed text: `EUR   237.00`, or `IT` for a tour. */
export function printedFare(text = ''): Money | undefined {
  const [, currency, figure = ''] = /^([A-Z]{3}) *([\d.]+)$/.exec(text) ?? [];
  const fare = readDecimal(figure);
  return fare === undefined ? undefined : { amount: fare, currency };
}
