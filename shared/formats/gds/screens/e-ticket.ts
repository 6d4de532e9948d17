import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord, RelatedDocument } from '../../../../events/records/document.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, nonEmpty, present } from '../../kit/text.ts';
import { undoing } from '../common/amounts.ts';
import { readPayments, settled, withoutAmounts } from '../common/payments.ts';
import { at } from '../common/reader.ts';
import { conjunctionsTo, related } from '../common/tickets.ts';
import { couponsOf, isCouponLine } from './e-ticket-coupons.ts';
import { moneyOf } from './e-ticket-money.ts';
import { E_TICKET, partsOf } from './e-ticket-parts.ts';
import { endsBefore, find, type Screen, valueIn, whole } from './screen.ts';

/** FO names the first ticket, and after the agent's number the ticket that is given up now. */
function exchanged(text = ''): RelatedDocument[] | undefined {
  const original = /^(\d{3})-?(\d{10})/.exec(text)?.slice(1).join('');
  const given = /\/(\d{3})-?(\d{10})/.exec(text)?.slice(1).join('');
  return original ? [related('original', original), ...(given ? [related('exchanged', given)] : [])] : undefined;
}

export const eTicket: Screen = {
  id: E_TICKET,
  title: 'Amadeus e-ticket display',
  start: /^TKT- ?\d{3}-?\d{10}\S* RCI-/,
  proof: /^OD-\w* .*DOI-/,
  read(lines) {
    const display = partsOf(lines);
    const { head, elements } = display;
    const { line: totalLine, groups } = find(display.amounts, /^TOTAL (\S.*)/);
    if (!totalLine || (totalLine.isUnfinished && !/\d|ADC/.test(groups[0] ?? '')))
      return endsBefore(lines, 'the TOTAL of the ticket');

    const issues: Issue[] = [];
    const [airline = '', serial, last] = find(head, /^TKT- ?(\d{3})-?(\d{10})(?:-(\d{1,3}))?/).groups;
    const numbers = [airline + serial, ...conjunctionsTo(airline + serial, last)];
    const issueDate = fromDDMMMYY(valueIn(head, /DOI-(\w+)/) ?? '');
    const coupons = couponsOf(head, numbers, issueDate, issues);
    for (const { text, line } of head)
      if (/^\d\d? /.test(text) && !isCouponLine(text))
        issues.push(passedOver('A numbered line that cannot be read as a coupon', at(line, E_TICKET)));
    const { isExchange, total, fare, publishedFare, taxes, penalty, noTotalBecause } = moneyOf(
      display,
      totalLine,
      issues,
    );
    const isVoid = coupons.length > 0 && coupons.every(({ status }) => status === 'voided');
    const undone = isVoid ? undoing('void', total) : undefined;

    function record(): DocumentRecord {
      const [, name = '', type] =
        /^(.*?)(?: \(?(ADT|CHD|INF)\)?)?(?: ST| S I)?$/.exec(valueIn(head, /^1\. ?(.*)/) ?? '') ?? [];
      const payments = readPayments(elements.get('FP') ?? '', total?.currency);
      return {
        kind: isVoid ? 'void' : isExchange ? 'exchange' : 'sale',
        number: numbers[0],
        documentType: 'ticket',
        conjunctions: nonEmpty(numbers.slice(1)),
        related: exchanged(elements.get('FO')),
        airline,
        issueDate,
        locator: valueIn(head, /LOC-(\w+)/),
        system: '1A',
        agent: filled({ code: valueIn(head, /IOI-(\d+)/) }),
        passenger: filled({ ...airlineName(name), type }),
        coupons: nonEmpty(coupons),
        ...(undone ?? {
          total,
          fare,
          taxes,
          penalty,
          payments: total ? settled(payments, total) : withoutAmounts(payments),
        }),
        publishedFare,
        tourCode: present(elements.get('FT')),
        endorsements: present(elements.get('FE')),
        fareCalculation: present(elements.get('/FC')),
      };
    }
    return whole(E_TICKET, lines, { total: undone?.total ?? total, record, noTotalBecause }, issues);
  },
};
