import type { Issue } from '../../../../events/event.ts';
import type { Coupon, DocumentRecord, RelatedDocument } from '../../../../events/records/document.ts';
import type { Person } from '../../../../events/records/traveller.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { airlineName } from '../../kit/names.ts';
import { nonEmpty, present } from '../../kit/text.ts';
import { inCurrencyOf, undoing } from '../common/amounts.ts';
import { returned, settled } from '../common/payments.ts';
import type { Checked } from '../common/reader.ts';
import {
  conjunctionsTo,
  issuanceReason,
  onDocuments,
  refundedDocuments,
  related,
  wholeNumber,
} from '../common/tickets.ts';
import { flightsOf } from './itinerary.ts';
import { type AirLine, field, moneyAt, place, type Scope } from './lines.ts';
import { commissionIn, fareLine, paymentsIn, refundAmounts, ticketAmounts } from './money.ts';

type Kind = DocumentRecord['kind'];

const NUMBER = /^[A-Z ]?(\d{3})-?(\d{10})\d?(?:-(\d{2,3}))?(?!\d)/;

/** A document number and its conjunctions, from text such as `K125-1791338811-12`. */
export function numbersOf(line: AirLine): string[] {
  const match = NUMBER.exec(line.fields[0] ?? '');
  if (!match) return [];
  const number = `${match[1]}${match[2]}`;
  return match[3] ? [number, ...conjunctionsTo(number, match[3])] : [number];
}

export function personOf(line: AirLine | undefined): Person {
  const name = field(line, 'name')?.replace(/^\d\d/, '') ?? '';
  const bracket = name.indexOf('(');
  if (bracket < 0) return airlineName(name);
  // `(INF)` marks an infant, but `(INF/...)` the adult who carries one.
  const type = /\((?!INF\/)([A-Z]{3}|[A-Z]\d\d)[)/]/.exec(name)?.[1];
  return { ...airlineName(name.slice(0, bracket)), type };
}

/** FO names the first ticket, its city and date, the agent, and then the ticket that is given up now. */
function exchanged(lines: readonly AirLine[]): RelatedDocument[] {
  return flatMap(lines, (line) => {
    const [first = '', ...later] =
      (field(line) ?? '')
        .replace(/^(?:PAX|INF) /, '')
        .split('*')[0]
        ?.split('/') ?? [];
    const [, airline, serial, date = ''] = /^(\d{3})-?(\d{10}).{0,12}?[A-Z]{3}(\d\d[A-Z]{3}\d\d)/.exec(first) ?? [];
    const given = flatMap(later, (text) => {
      const [, prefix, number, coupons, last, more] =
        /^(\d{3})-?(\d{10})\d?[A-Z]?([1-4]*)(?:-(\d\d)\d?[A-Z]([1-4]*))?/.exec(text) ?? [];
      if (!number) return [];
      return [
        related('exchanged', prefix + number, coupons),
        ...conjunctionsTo(prefix + number, last)
          .slice(-1)
          .map((next) => related('exchanged', next, more)),
      ];
    });
    if (!serial) return given;
    return [
      ...(nonEmpty(given) ?? [related('exchanged', airline + serial)]),
      related('original', airline + serial, '', fromDDMMMYY(date)),
    ];
  });
}

const withoutMark = (line: AirLine | undefined): string | undefined => present(field(line)?.replace(/^\*\w\*/, ''));

function ticket(scope: Scope, line: AirLine, issues: Issue[]): Checked {
  const isExchange = scope.all('FO').length > 0;
  const { total, fare, publishedFare, taxes, penalty } = ticketAmounts(scope, line, isExchange, issues);
  const isPriced = fareLine(scope) !== undefined;
  return {
    total,
    record: (common) => ({
      ...common,
      kind: isExchange ? 'exchange' : 'sale',
      documentType: 'ticket',
      related: nonEmpty(exchanged(scope.all('FO'))),
      coupons: onDocuments(flightsOf(scope.all('H-'), common.issueDate, scope), numbersOf(line)),
      total,
      fare,
      publishedFare,
      taxes,
      penalty,
      commission: isPriced ? commissionIn(scope.first('FM'), total) : undefined,
      payments: isPriced ? settled(paymentsIn(scope.all('FP'), total?.currency), total) : undefined,
      tourCode: withoutMark(scope.first('FT')),
      endorsements: present(scope.all('FE').map(withoutMark).join(' ')),
      fareCalculation: field(scope.first('Q-')),
    }),
  };
}

/** The MCO line, or the EMD lines, that a TMC line points to with `L6` or `D1`. */
function detailsOf(scope: Scope, line: AirLine): AirLine[] {
  const link = field(line, 'link') ?? '';
  if (link.startsWith('D')) return scope.all('EMD').filter((coupon) => field(coupon, 'document') === link);
  const isLinked = (detail: AirLine): boolean => `L${Number.parseInt(field(detail, 'element') ?? '', 10)}` === link;
  return [...scope.all('MCO'), ...scope.all('EMD')].filter(isLinked);
}

function emdCoupon(line: AirLine, document: string | undefined, links: readonly AirLine[]): Coupon {
  const element = `L${Number.parseInt(field(line, 'element') ?? '', 10)}`;
  const ticket = /^(\d{13})(?:[A-Z](\d))?/.exec(field(links.find((link) => field(link, 'element') === element)) ?? '');
  const code = field(line, 'subCode');
  return {
    document,
    number: wholeNumber(field(line, 'coupon')),
    from: field(line, 'from'),
    to: field(line, 'to'),
    carrier: field(line, 'carrier'),
    service: code ? { code, text: field(line, 'service') } : undefined,
    associatedDocument: ticket?.[1],
    associatedCoupon: wholeNumber(ticket?.[2]),
  };
}

interface Miscellaneous extends Checked {
  documentType: DocumentRecord['documentType'];
}

/** An MCO or EMD. Every coupon of an EMD repeats the document's total, so the first one's is taken. */
function miscellaneous(scope: Scope, line: AirLine, issues: Issue[]): Miscellaneous {
  const details = detailsOf(scope, line);
  const first = details[0];
  const link = field(line, 'link') ?? '';
  const linked = (tag: 'MFP' | 'MFM' | 'MFO' | 'ICW'): AirLine[] =>
    scope.all(tag).filter(({ fields }) => fields.includes(link));
  const total = moneyAt(first, 'total', undefined, issues);
  const published = moneyAt(first, 'fare', undefined, issues);
  const isExchange = field(first, 'issue') === 'R' || linked('MFO').length > 0;
  const fare = isExchange ? undefined : inCurrencyOf(total, moneyAt(first, 'equivalent', undefined, issues), published);
  const isEmd = first ? first.tag === 'EMD' : line.fields[0]?.startsWith('D');
  const type = field(first, 'type');
  const documentType = !isEmd ? 'mco' : type === 'A' ? 'emd-associated' : type === 'S' ? 'emd-standalone' : 'emd';

  function record(common: DocumentRecord): DocumentRecord {
    const links = linked('ICW');
    const tickets = new Set(flatMap(links, (other) => /^\d{13}/.exec(field(other) ?? '') ?? []));
    const documents = exchanged(linked('MFO'));
    for (const number of tickets) documents.push(related('associated', number));
    const reason = issuanceReason(field(first, 'reason'));
    const number = numbersOf(line)[0];
    return {
      ...common,
      kind: isExchange ? 'exchange' : 'sale',
      documentType,
      related: nonEmpty(documents),
      coupons: isEmd ? nonEmpty(details.slice(0, 16).map((coupon) => emdCoupon(coupon, number, links))) : undefined,
      reason: reason && !isEmd ? { ...reason, text: field(first, 'service') ?? reason.text } : reason,
      total,
      fare,
      publishedFare: published,
      commission: commissionIn(linked('MFM')[0], total),
      payments: settled(paymentsIn(linked('MFP'), total?.currency), total),
    };
  }
  return { total, documentType, record };
}

function refund(scope: Scope, line: AirLine, documentType: DocumentRecord['documentType'], issues: Issue[]): Checked {
  const { total, fare, taxes, penalty, payments } = refundAmounts(scope, line, issues);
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
      payments: settled(payments(), total),
    };
  }
  return { total, record };
}

/** The document that a T-, TMC or R- line names. */
export function checkDocument(kind: Kind, scope: Scope, line: AirLine, issues: Issue[]): Checked {
  if (!NUMBER.test(line.fields[0] ?? ''))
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
  return { total, record: (common) => ({ ...common, kind, documentType, total, voided, restored }) };
}

export const remarksOf = (scope: Scope): string[] | undefined =>
  scope.first('RM') &&
  nonEmpty([...new Set(scope.all('RM').map((line) => field(line)))].filter((text) => text !== undefined));

/** Adds what every kind of document says of itself. */
export function identified(record: DocumentRecord, scope: Scope, line: AirLine): DocumentRecord {
  const numbers = numbersOf(line);
  record.number = numbers[0];
  record.conjunctions = nonEmpty(numbers.slice(1));
  record.airline = numbers[0]?.slice(0, 3);
  record.passenger = personOf(scope.first('I-'));
  record.remarks = remarksOf(scope);
  return record;
}
