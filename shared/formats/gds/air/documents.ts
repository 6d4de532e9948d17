import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import type { Person } from '../../../../events/records/traveller.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote } from '../../kit/issues.ts';
import { airlineName } from '../../kit/names.ts';
import { nonEmpty, present } from '../../kit/text.ts';
import { undoing } from '../common/amounts.ts';
import { returned, settled, withoutAmounts } from '../common/payments.ts';
import type { Checked, Placed } from '../common/reader.ts';
import { onDocuments, refundedDocuments } from '../common/tickets.ts';
import { miscellaneous } from './emds.ts';
import { accountOf, invoiceOf, remarksOf } from './invoices.ts';
import { flightsOf, routeOf } from './itinerary.ts';
import { type AirLine, field, place, type Scope } from './lines.ts';
import { checkOtherFares, commissionIn, paymentsIn, paymentsToProve, refundAmounts, ticketAmounts } from './money.ts';
import { exchanged, numbersOf } from './numbers.ts';

type Kind = DocumentRecord['kind'];

export function personOf(line: AirLine | undefined): Person {
  const name = field(line, 'name')?.replace(/^\d\d/, '') ?? '';
  const bracket = name.indexOf('(');
  if (bracket < 0) return airlineName(name);
  // `(INF)` marks an infant, but `(INF/...)` the adult who carries one.
  const type = /\((?!INF\/)([A-Z]{3}|[A-Z]\d\d)[)/]/.exec(name)?.[1];
  return { ...airlineName(name.slice(0, bracket)), type };
}

const withoutMark = (line: AirLine | undefined): string | undefined => present(field(line)?.replace(/^\*\w\*/, ''));

function ticket(scope: Scope, line: AirLine, issues: Issue[]): Checked {
  const amounts = ticketAmounts(scope, line, issues);
  const { total, fare, publishedFare, netFare, taxes, penalty, fees, location, noTotalBecause } = amounts;
  const kind = amounts.isExchange ? 'exchange' : 'sale';
  return {
    total,
    figures(found) {
      const numbers = numbersOf(line);
      checkOtherFares(scope, found);
      return {
        kind,
        number: numbers[0],
        conjunctions: numbers.slice(1),
        total,
        fare,
        publishedFare,
        taxes,
        penalty,
        fees,
        payments: paymentsToProve(scope.all('FP'), total),
        coupons: onDocuments(routeOf(scope, found), numbers),
        location,
        noTotalBecause,
      };
    },
    record(common) {
      const payments = paymentsIn(scope.all('FP'), total?.currency);
      return {
        ...common,
        kind,
        documentType: 'ticket',
        related: nonEmpty(exchanged(scope.all('FO'))),
        coupons: onDocuments(flightsOf(scope.all('H-'), common.issueDate, scope, true), numbersOf(line)),
        total,
        fees,
        fare,
        publishedFare,
        netFare,
        taxes,
        penalty,
        commission: commissionIn(scope.first('FM'), total ?? taxes?.[0]?.amount ?? publishedFare),
        payments: total ? settled(payments, total) : withoutAmounts(payments),
        tourCode: withoutMark(scope.first('FT')),
        endorsements: present(scope.all('FE').map(withoutMark).join(' ')),
        fareCalculation: field(scope.first('Q-')),
      };
    },
  };
}

function refund(scope: Scope, line: AirLine, documentType: DocumentRecord['documentType'], issues: Issue[]): Checked {
  const { total, fare, taxes, penalty, forms, location, check } = refundAmounts(scope, line, issues);
  function record(common: DocumentRecord): DocumentRecord {
    // `1-0200` is one ticket with its second coupon, and `+` joins tickets.
    const coupons =
      field(scope.first('TBS'))
        ?.split('+')
        .map((text) => text.replace(/^\d+-/, '')) ?? [];
    const issued = fromDDMMMYY(field(scope.first('RFD'), 'issued') ?? '');
    return {
      ...common,
      kind: 'refund',
      documentType,
      related: refundedDocuments(numbersOf(line), coupons, issued),
      total,
      fare,
      taxes,
      penalty,
      commission: returned(commissionIn(scope.first('FM'), total)),
      payments: settled(paymentsIn(forms, total?.currency), total),
    };
  }
  function figures(found: Issue[]): Placed {
    check(found);
    const payments = paymentsToProve(forms, total);
    const noTotalBecause = 'the record has neither one nor the figures to work it out from';
    return {
      kind: 'refund',
      number: numbersOf(line)[0],
      total,
      fare,
      taxes,
      penalty,
      payments,
      location,
      noTotalBecause,
    };
  }
  return { total, figures, record };
}

/** The document that a T-, TMC or R- line names. */
export function checkDocument(kind: Kind, scope: Scope, line: AirLine, issues: Issue[]): Checked {
  if (numbersOf(line).length === 0)
    issues.push(
      error('unreadable-number', `Expected a document number, found ${quote(field(line) ?? '')}`, place(line)),
    );
  if (kind === 'sale' && line.tag === 'T-') return ticket(scope, line, issues);
  const document = line.tag === 'TMC' ? miscellaneous(scope, line, issues) : undefined;
  if (kind === 'sale' && document) {
    if (!document.total)
      issues.push(
        error('missing-record', 'Expected an MCO or EMD line with a total for the document, found none', place(line)),
      );
    return document;
  }
  const documentType = document?.documentType;
  if (kind === 'refund') return refund(scope, line, documentType, issues);
  const { total, voided, restored } = undoing(kind, document?.total);
  return {
    total,
    figures: () => ({ kind, number: numbersOf(line)[0], total }),
    record: (common) => ({ ...common, kind, documentType, total, voided, restored }),
  };
}

/** Adds what every kind of document says of itself. */
export function identified(record: DocumentRecord, scope: Scope, line: AirLine): DocumentRecord {
  const numbers = numbersOf(line);
  record.number = numbers[0];
  record.conjunctions = nonEmpty(numbers.slice(1));
  record.airline = numbers[0]?.slice(0, 3);
  record.passenger = personOf(scope.first('I-'));
  record.customerAccount = accountOf(scope);
  record.invoiceNumber = invoiceOf(scope);
  record.remarks = remarksOf(scope);
  return record;
}
