// These two screens show the state of a ticket that was sold earlier, and no money, so they are bookings.
import type { Issue } from '../../../../events/event.ts';
import type { Coupon, DocumentRecord } from '../../../../events/records/document.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, lookUp } from '../../kit/text.ts';
import { at } from '../common/reader.ts';
import { flightNumber, related } from '../common/tickets.ts';
import { ACKNOWLEDGEMENTS, STATUS_WORDS } from './codes.ts';
import { endsBefore, find, row, rowsOf, type Screen, UNREADABLE, whole, withoutTotal } from './screen.ts';

const TICKET = /^TICKET E?(\d{13}) (.{1,60}?) (\w{6})\/1P\/(\w*)(?: (\d+))?/;
const COUPON = /^(\d\d?) ([A-Z]{3}) ?([A-Z]{3}) ([A-Z\d]{2}) ?(\d{1,4}|OPEN)(?: (\d\d[A-Z]{3}\d\d))? (\S+) ?(.*)/;

const listing = (number: string): DocumentRecord => ({
  kind: 'booking',
  number,
  documentType: 'ticket',
  related: [related('listed', number)],
  airline: number.slice(0, 3),
  system: '1P',
});

export const couponStatus: Screen = {
  id: 'worldspan-coupon-status',
  title: 'Worldspan coupon status display',
  start: TICKET,
  proof: /^CPN FROM\/TO FLT DATE FBC/,
  read(lines) {
    const issues: Issue[] = [];
    const [number = '', name = '', locator, office, code] = find(lines, TICKET).groups;
    const coupons = flatMap(lines, ({ text, line }): Coupon[] => {
      const [, position, from, to, carrier, flight, day = '', fareBasis, shown = ''] = COUPON.exec(text) ?? [];
      if (!position) return [];
      // The revalidation screen has a place to type in where the status would be.
      const words = shown.startsWith('(') ? '' : shown;
      const status = STATUS_WORDS.find(([pattern]) => pattern.test(words))?.[1];
      if (words && !status)
        issues.push(
          warning('unknown-code', `Expected a known coupon status, found ${quote(words)}`, at(line, this.id)),
        );
      return [
        {
          document: number,
          number: Number(position),
          from,
          to,
          carrier,
          flight: flightNumber(flight),
          departure: fromDDMMMYY(day),
          fareBasis,
          status: status ?? (words.toLowerCase() || undefined),
        },
      ];
    });
    if (coupons.length === 0) return endsBefore(lines, 'the coupons of the ticket');
    return whole(
      this.id,
      lines,
      withoutTotal(() => ({
        ...listing(number),
        locator,
        agent: filled({ code, office: office || undefined }),
        passenger: airlineName(name),
        coupons,
      })),
      issues,
    );
  },
};

const ACKNOWLEDGEMENT = /^\d\d?\. ?(\w\w) ([A-Z]{1,3}) (\d\d[A-Z]{3}\d\d) \d{4,6} \w{3} (\d{13})\S* - (.*)/;

export const acknowledgements: Screen = {
  id: 'worldspan-acknowledgements',
  title: 'Worldspan e-ticket acknowledgements',
  start: /^ETA- ?ELECTRONIC TICKET ACKNOWLEDGEMENT/,
  proof: ACKNOWLEDGEMENT,
  read(lines) {
    const { headings, rows } = rowsOf(lines, (text) => /^\d\d?\./.test(text));
    const drafts = rows.map((own) => {
      const [, carrier, code, day = '', number, name = ''] = ACKNOWLEDGEMENT.exec(own[0].text) ?? [];
      if (!code || !number) {
        const issue = error(
          'unreadable-syntax',
          'Expected a status, a date and a ticket number, found a row that lacks some',
          at(own[0].line, this.id),
        );
        return row(this.id, headings, own, UNREADABLE, [issue]);
      }
      const status = { code, text: lookUp(ACKNOWLEDGEMENTS, code) };
      return row(
        this.id,
        headings,
        own,
        withoutTotal(() => ({
          ...listing(number),
          carrier,
          issueDate: fromDDMMMYY(day),
          passenger: airlineName(name),
          status,
        })),
        [],
      );
    });
    return { drafts, issues: [] };
  },
};
