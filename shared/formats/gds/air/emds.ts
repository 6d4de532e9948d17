import type { Issue } from '../../../../events/event.ts';
import type { Coupon, DocumentRecord } from '../../../../events/records/document.ts';
import { flatMap } from '../../kit/lists.ts';
import { COUPONS_PER_DOCUMENT, type Leg } from '../../kit/route.ts';
import { nonEmpty } from '../../kit/text.ts';
import { aside, inCurrencyOf } from '../common/amounts.ts';
import { settled } from '../common/payments.ts';
import type { Checked, Placed } from '../common/reader.ts';
import { issuanceReason, related, wholeNumber } from '../common/tickets.ts';
import { type AirLine, field, moneyAt, place, type Scope } from './lines.ts';
import { commissionIn, paymentsIn, paymentsToProve } from './money.ts';
import { exchanged, numbersOf } from './numbers.ts';
import { taxesOf } from './taxes.ts';

/** The MCO line, or the EMD lines, that a TMC line points to with `L6` or `D1`. */
export function detailsOf(scope: Scope, line: AirLine): AirLine[] {
  const link = field(line, 'link') ?? '';
  if (link.startsWith('D')) return scope.all('EMD').filter((coupon) => field(coupon, 'document') === link);
  const isLinked = (detail: AirLine): boolean => `L${Number.parseInt(field(detail, 'element') ?? '', 10)}` === link;
  return [...scope.all('MCO'), ...scope.all('EMD')].filter(isLinked);
}

/** The coupons of an EMD count on over its conjunctions. */
function emdLeg(line: AirLine, numbers: readonly string[]): Leg {
  const position = wholeNumber(field(line, 'coupon'));
  const booklet = Math.min(Math.floor(((position || 1) - 1) / COUPONS_PER_DOCUMENT), Math.max(0, numbers.length - 1));
  return { document: numbers[booklet], number: position && position - booklet * COUPONS_PER_DOCUMENT };
}

function emdCoupon(line: AirLine, numbers: readonly string[], links: readonly AirLine[]): Coupon {
  const element = `L${Number.parseInt(field(line, 'element') ?? '', 10)}`;
  const ticket = /^(\d{13})(?:[A-Z](\d))?/.exec(field(links.find((link) => field(link, 'element') === element)) ?? '');
  const code = field(line, 'subCode');
  const { document, number } = emdLeg(line, numbers);
  return {
    document,
    number,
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

/** The first field that holds a tax, and the field after the last. */
const TAX_SLOTS = { MCO: [17, 48], EMD: [32, 132] } as const;

/** An MCO or EMD. Every coupon of an EMD repeats the document's total, so the first one's is taken. */
export function miscellaneous(scope: Scope, line: AirLine, issues: Issue[]): Miscellaneous {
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
  const taxes = nonEmpty(
    aside(issues, (found) => taxesOf(first, total?.currency, found, ...TAX_SLOTS[isEmd ? 'EMD' : 'MCO'])),
  );
  const kind = isExchange ? 'exchange' : 'sale';
  const type = field(first, 'type');
  const documentType = !isEmd ? 'mco' : type === 'A' ? 'emd-associated' : type === 'S' ? 'emd-standalone' : 'emd';

  function record(common: DocumentRecord): DocumentRecord {
    const links = linked('ICW');
    const tickets = new Set(flatMap(links, (other) => /^\d{13}/.exec(field(other) ?? '') ?? []));
    const documents = exchanged(linked('MFO'));
    for (const number of tickets) documents.push(related('associated', number));
    const reason = issuanceReason(field(first, 'reason'));
    const numbers = numbersOf(line);
    return {
      ...common,
      kind,
      documentType,
      related: nonEmpty(documents),
      coupons: isEmd ? nonEmpty(details.slice(0, 16).map((coupon) => emdCoupon(coupon, numbers, links))) : undefined,
      reason: reason && !isEmd ? { ...reason, text: field(first, 'service') ?? reason.text } : reason,
      total,
      fare,
      publishedFare: published,
      taxes,
      commission: commissionIn(linked('MFM')[0], total),
      payments: settled(paymentsIn(linked('MFP'), total?.currency), total),
    };
  }
  function figures(): Placed {
    const numbers = numbersOf(line);
    return {
      kind,
      number: numbers[0],
      conjunctions: numbers.slice(1),
      documentType,
      total,
      fare,
      publishedFare: published,
      taxes,
      payments: paymentsToProve(linked('MFP'), total),
      coupons: isEmd ? details.map((coupon) => emdLeg(coupon, numbers)) : undefined,
      location: place(first ?? line, 'total'),
    };
  }
  return { total, documentType, figures, record };
}
