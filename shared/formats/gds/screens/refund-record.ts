import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error } from '../../kit/issues.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, nonEmpty, present } from '../../kit/text.ts';
import {
  differences,
  lumpTax,
  minus,
  miscellaneousFee,
  readMoney,
  sum,
  sumAll,
  unlessZero,
} from '../common/amounts.ts';
import { readCommission, readPayment, returned, settled } from '../common/payments.ts';
import { at, type Line } from '../common/reader.ts';
import { conjunctionsTo, refundedDocuments } from '../common/tickets.ts';
import { endsBefore, find, type Screen, type ScreenLine, squeeze, valueIn, whole } from './screen.ts';

const ID = 'amadeus-refund-record';

/** The labels of both layouts. The older puts two on a line, and fills empty places with dots. */
const LABEL =
  /(?:^| )(CANX FEE COMMISSION|CANX FEE|MISC FEE|FARE PAID|FARE USED|FARE REFUND|NET REFUND|TAX REFUND|REFUND TOTAL|COMMISSION|FO?P[1-3]|EX TKT|PASSENGER NAME|NM NAME|DATA SOURCE|DATE OF ISSUE|ISSUED|TOUR CODE|AUTHORISATION|ITINERARY|REMARKS)(?= |$)/g;

type Labelled = Map<string, { value: string; line: Line }>;

function labelled(lines: readonly ScreenLine[]): Labelled {
  const values: Labelled = new Map();
  const note = (label: string, value: string, line: Line): void => {
    if (!values.has(label)) values.set(label, { value: value.trim(), line });
  };
  for (const { text, line } of lines) {
    // A remark may use the words of any label.
    const remark = /^(?:RM )?REMARKS(.*)/.exec(text);
    if (remark) note('REMARKS', remark[1] ?? '', line);
    // The search that fails leaves the pattern ready for the next line.
    for (let match = remark ? null : LABEL.exec(text); match; ) {
      const label = match[1] ?? '';
      const from = LABEL.lastIndex;
      match = LABEL.exec(text);
      note(label.startsWith('FOP') ? `FP${label.slice(3)}` : label, text.slice(from, match?.index), line);
    }
  }
  return values;
}

const withoutDots = (line: ScreenLine): ScreenLine =>
  line.text.includes('..') ? { ...line, text: squeeze(line.text.replace(/\.{2,}/g, ' ')) } : line;

/** The last figure that is no percentage. */
function lastFigure(text: string): string | undefined {
  for (let end = text.length; end > 0; ) {
    const blank = text.lastIndexOf(' ', end - 1);
    const token = text.slice(blank + 1, end);
    if (/\d/.test(token) && !/^>|\dP$/.test(token)) return token;
    end = blank;
  }
  return undefined;
}

const DOCUMENT = /^(?:D\d(?: DOCUMENT)?|FIRST TICKET) (\d{3})[ -]?(\d{10})(?: \d)?(?: CPNS ([0-4]+))?/;
const CONJUNCTION = /^(?:CONJ TICKET )?(\d{3}) \d ([0-4]{1,4})\b/;

/** The first document in full, then its conjunctions in full or by their last three digits. Each has a check digit. */
function documentsOf(lines: readonly ScreenLine[]): { numbers: string[]; coupons: string[] } {
  const numbers: string[] = [];
  const coupons: string[] = [];
  for (const { text } of lines) {
    const full = DOCUMENT.exec(text);
    const short = full ? null : CONJUNCTION.exec(text);
    const number = full ? `${full[1]}${full[2]}` : short && numbers[0] && conjunctionsTo(numbers[0], short[1]).at(-1);
    if (!number) continue;
    numbers.push(number);
    coupons.push((full ? full[3] : short?.[2]) ?? '');
  }
  return { numbers, coupons };
}

export const refundRecord: Screen = {
  id: ID,
  title: 'Amadeus refund record',
  start: /^REFUND RECORD .{0,30}AGT-|^AGENT CODE \d+ AGENT \S+ REFUND NUMBER/,
  proof: /^(?:NM NAME|PASSENGER NAME|D1 DOCUMENT|FIRST TICKET) /,
  read(shown) {
    const lines = shown.map(withoutDots);
    const values = labelled(lines);
    const issues: Issue[] = [];
    const text = (label: string): string => values.get(label)?.value ?? '';
    const place = (label: string) => at(values.get(label)?.line ?? shown[0].line, ID, label);
    const currency = /\b[A-Z]{3}\b/.exec(text('FARE PAID'))?.[0];
    const money = (label: string): Money | undefined =>
      values.has(label) ? readMoney(lastFigure(text(label)), currency, issues, place(label)) : undefined;

    const stated = money('REFUND TOTAL');
    if (!/\d/.test(text('REFUND TOTAL'))) return endsBefore(shown, 'the REFUND TOTAL');
    const paid = money('FARE PAID');
    const fare = money('FARE REFUND');
    const tax = money('TAX REFUND');
    const penalty = money('CANX FEE');
    const net = money('NET REFUND');
    const unused = paid && sum(paid, minus(money('FARE USED')));
    const otherFee = money('MISC FEE');
    const refunded = unlessZero(net) ?? fare ?? unused;
    const due = sum(refunded, tax, minus(penalty), minus(otherFee));
    const payments = ['FP1', 'FP2', 'FP3'].filter(text).map((label) => {
      const [form = '', ...rest] = text(label).split(' ');
      return { form, amount: readMoney(rest.at(-1), currency, issues, place(label)) };
    });
    const paidOut = payments.every(({ amount }) => amount) ? sumAll(payments.map(({ amount }) => amount)) : undefined;
    issues.push(
      ...differences(unused, fare, 'the fare paid less the fare used', place('FARE REFUND'), 'error'),
      ...differences(due, stated, 'the fare and tax refunded less the fees', place('REFUND TOTAL'), 'error'),
      ...differences(
        stated,
        paidOut,
        'the refund total, as the sum of the payments',
        place(`FP${payments.length}`),
        'error',
      ),
    );

    if (!lines.some((line) => DOCUMENT.test(line.text)))
      issues.push(
        error('missing-field', 'Expected the number of the refunded document, found none', place('DOCUMENT')),
      );
    const total = minus(stated);
    function record(): DocumentRecord {
      const { numbers, coupons } = documentsOf(lines);
      const [user, day = ''] = find(lines, / (\w\w)\/(\d\d[A-Z]{3}\d\d)/).groups;
      const remarks = present(text('REMARKS'));
      return {
        kind: 'refund',
        number: numbers[0],
        conjunctions: nonEmpty(numbers.slice(1)),
        related: nonEmpty(refundedDocuments(numbers, coupons, fromDDMMMYY(text('ISSUED') || text('DATE OF ISSUE')))),
        airline: numbers[0]?.slice(0, 3),
        issueDate: fromDDMMMYY(day),
        system: '1A',
        agent: filled({ code: valueIn(lines, /(?:AGT-|^AGENT CODE )(\d+)/), user }),
        passenger: filled(airlineName(text('NM NAME') || text('PASSENGER NAME'))),
        total,
        fare: minus(refunded),
        taxes: nonEmpty([...lumpTax(minus(tax)), ...miscellaneousFee(otherFee)]),
        penalty: unlessZero(penalty),
        commission: returned(readCommission(text('COMMISSION').replace(/^([\d.]+) (?=[\d.]+P$)/, '$1A/'), currency)),
        payments: settled(
          payments.map(({ form, amount }) => ({ ...readPayment(form, currency), amount })),
          total,
        ),
        remarks: remarks ? [remarks] : undefined,
      };
    }
    return whole(ID, shown, { total, record }, issues);
  },
};
