import type { Issue } from '../../../../events/event.ts';
import type { Coupon, DocumentRecord, HistoryEntry } from '../../../../events/records/document.ts';
import type { Person } from '../../../../events/records/traveller.ts';
import { clockTime, fromDDMMM, fromDDMMMYY, withTime } from '../../kit/dates.ts';
import { warning } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, lookUp, nonEmpty, present } from '../../kit/text.ts';
import { at, type Reading } from '../common/reader.ts';
import { flightNumber } from '../common/tickets.ts';
import { AMADEUS_HISTORY, WORLDSPAN_HISTORY } from './codes.ts';
import { endsBefore, find, type Screen, type ScreenLine, whole, withoutTotal } from './screen.ts';

const SEGMENT =
  /^([A-Z\d]{2}) ?(\d{1,4}) ?([A-Z]) (\d\d[A-Z]{3})(?: \w{1,2})?[ *]([A-Z]{3}) ?([A-Z]{3})[ *]([A-Z]{2})\d+(?: (\d{3,4}[APNM]?))?/;

/** The names and flights that are left when the changes are played in order. */
function outcomeOf(history: readonly HistoryEntry[]): Partial<DocumentRecord> {
  const [people, flights] = [new Map<string, Person>(), new Map<string, Coupon>()];
  for (const { code, detail = '' } of history) {
    const name = detail.replace(/^[\d.]+ ?/, '');
    if (code === 'ON' || code === 'AN') people.set(name, airlineName(name));
    if (code === 'XN') people.delete(name);
    const [, carrier, flight, bookingClass, day = '', from, to, , time = ''] = SEGMENT.exec(detail) ?? [];
    const key = [carrier, flightNumber(flight), bookingClass, day, from].join();
    if (code === 'XS' || code === 'DL') flights.delete(key);
    // A history spans months and dates its lines without a year, so a flight has none.
    else if (carrier && /^(?:OS|AS|TC|SC)$/.test(code))
      flights.set(key, {
        from,
        to,
        carrier,
        flight: flightNumber(flight),
        bookingClass,
        departure: withTime(fromDDMMM(day), clockTime(time)),
      });
  }
  const passengers = [...people.values()];
  return { passenger: passengers[0], passengers: nonEmpty(passengers), coupons: nonEmpty([...flights.values()]) };
}

/** In a terminal log, a booking display or another system's entry begins like a history. It must not reject the tickets. */
function noHistory(lines: [ScreenLine, ...ScreenLine[]], id: string): Reading {
  if (lines.every(({ line }, i) => i === 0 || line.isUnfinished)) return endsBefore(lines, 'the lines of a history');
  const message = 'Expected the lines of a history, found other output, which gives no event';
  return { drafts: [], issues: [warning('unknown-record', message, at(lines[0].line, id))] };
}

/** The number of the change that made the element, then that of the change that altered it. */
const AMADEUS_ENTRY = /^(?:\d{3}\/)?(\d{3}) ([A-Z\d]{2})[/-](.*)/;

export const amadeusHistory: Screen = {
  id: 'amadeus-history',
  title: 'Amadeus booking history',
  start: /^RP\/[A-Z\d]{9}\//,
  proof: AMADEUS_ENTRY,
  read(lines) {
    const issues: Issue[] = [];
    const history = flatMap(lines, ({ text, line }): HistoryEntry[] => {
      const [, step, code, detail] = AMADEUS_ENTRY.exec(text) ?? [];
      if (!code) return [];
      if (!lookUp(AMADEUS_HISTORY, code) && issues.length === 0)
        issues.push(warning('unknown-code', `The history code ${code} is not in the manual`, at(line, this.id)));
      return [{ code, text: lookUp(AMADEUS_HISTORY, code), step: Number(step), detail: present(detail) }];
    });
    if (history.length === 0) return noHistory(lines, this.id);
    const [office, user, day = '', year = '', locator] = find(
      lines,
      /^RP\/(\w{9})\/\S* (\w\w)\/\w\w (\d\d?[A-Z]{3})(\w\w)\/\d{4}Z (\w{6})/,
    ).groups;
    const issueDate = fromDDMMMYY(day + year) ?? fromDDMMM(day);
    return whole(
      this.id,
      lines,
      withoutTotal(() => ({
        kind: 'booking',
        issueDate,
        locator,
        system: '1A',
        agent: filled({ office, user }),
        ...outcomeOf(history),
        history,
      })),
      issues,
    );
  },
};

const CODES = Object.keys(WORLDSPAN_HISTORY)
  .filter((code) => code !== 'R-')
  .map((code) => code.replace('*', '\\*'))
  .join('|');
const WORLDSPAN_ENTRY = new RegExp(`^(R-|(?:${CODES})(?= ))(.*)`);

export const worldspanHistory: Screen = {
  id: 'worldspan-history',
  title: 'Worldspan booking history',
  start: /^>? ?\*H[A-Z\d]{0,3}(?:-[\d.,]+)?$/,
  heading: WORLDSPAN_ENTRY,
  // Many codes are words too, so only a flight or a code that is none proves the screen.
  proof:
    /^(?:AS|XS|SC) [A-Z\d]{2} ?\d{1,4} ?[A-Z] \d\d[A-Z]{3}\b|^(?:[AXM]4[GOS]\*?|[AX]5[HI]|[AXM]FF|XAC) [^a-z]+$|^[AX]N [\d. ]*[A-Z' -]+\/[A-Z]/,
  read(lines) {
    const history = flatMap(lines, ({ text }): HistoryEntry[] => {
      const [, code, detail] = WORLDSPAN_ENTRY.exec(text) ?? [];
      return code ? [{ code, text: lookUp(WORLDSPAN_HISTORY, code), detail: present(detail) }] : [];
    });
    if (history.length === 0) return noHistory(lines, this.id);
    return whole(
      this.id,
      lines,
      withoutTotal(() => ({ kind: 'booking', system: '1P', ...outcomeOf(history), history })),
      [],
    );
  },
};
