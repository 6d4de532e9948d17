import type { Coupon, DocumentRecord, Payment, RelatedDocument } from '../../../../events/records/document.ts';
import type { Transport } from '../../../../events/records/transport.ts';
import type { Person } from '../../../../events/records/traveller.ts';
import type { MessageHeader } from '../../../../events/records/values.ts';
import { maskKnownCards } from '../../kit/cards.ts';
import { addDays, clockTime, fromDDMMYY, withTime } from '../../kit/dates.ts';
import { readDocs } from '../../kit/docs-text.ts';
import { airlineName } from '../../kit/names.ts';
import { Party } from '../../kit/passports.ts';
import { filled, nonEmpty, present } from '../../kit/text.ts';
import type { Mapping } from '../common/dialect.ts';
import type { Reporter } from '../common/faults.ts';
import { mapComponents } from '../common/masking.ts';
import { all, before, find, Segment } from '../common/segment.ts';
import { defined, named, type Words } from '../common/values.ts';
import { headerOf } from './header.ts';
import { PNRGOV as STRUCTURE } from './structures/people.ts';
import { FOP_ACCOUNT } from './syntax.ts';

const PASSENGER_TYPES: Words = { A: 'ADT', C: 'CHD', IN: 'INF' };

/** The airlines' directory writes DDMMYY and HHMM, in neighbouring components. */
const momentAt = (segment: Segment | undefined, element: number, date: number): string | undefined =>
  withTime(fromDDMMYY(segment?.at(element, date) ?? ''), clockTime(segment?.at(element, date + 1) ?? ''));

/** An arrival with no date is on the day of departure, or as many days after it as the fifth component says. */
function arrivalOf(tvl: Segment): string | undefined {
  const [day, time, days = '0'] = [fromDDMMYY(tvl.at(1) ?? ''), clockTime(tvl.at(1, 4) ?? ''), tvl.at(1, 5)];
  if (tvl.at(1, 3)) return momentAt(tvl, 1, 3);
  return day && time && /^-?\d$/.test(days) ? withTime(addDays(day, Number(days)), time) : undefined;
}

const flightNumberOf = (tvl: Segment): string | undefined => tvl.at(5)?.replace(/^0+(?=\d)/, '');

function flightOf(tvl: Segment | undefined): Transport | undefined {
  const airport = (code: string | undefined) => (code ? { code, scheme: 'iata' } : undefined);
  return (
    tvl && {
      carrier: tvl.at(4),
      number: tvl.at(5) && (tvl.at(4) ?? '') + flightNumberOf(tvl),
      from: airport(tvl.at(2)),
      to: airport(tvl.at(3)),
      departure: momentAt(tvl, 1, 1),
      arrival: arrivalOf(tvl),
    }
  );
}

/** A TVL straight after another names the operating carrier of the same flight. */
function couponsOf(segments: readonly Segment[]): Coupon[] {
  const coupons: Coupon[] = [];
  for (const [i, segment] of segments.entries()) {
    const last = coupons.at(-1);
    if (segment.tag === 'RPI' && last) last.bookingStatus ??= segment.at(2);
    if (segment.tag !== 'TVL' || !segment.at(2)) continue;
    if (segments[i - 1]?.tag === 'TVL' && segment.at(2) === last?.from) continue;
    coupons.push({
      from: segment.at(2),
      to: segment.at(3),
      carrier: segment.at(4),
      flight: flightNumberOf(segment),
      bookingClass: segment.at(5, 2),
      departure: momentAt(segment, 1, 1),
      arrival: arrivalOf(segment),
    });
  }
  return coupons;
}

const requestText = (ssr: Segment): string => ssr.components(1).slice(8).join('');

/** More than any booking has. It bounds the work of comparing every document with every name. */
const MOST_MATCHED = 999;

const isDocs = (ssr: Segment): boolean => ssr.tag === 'SSR' && ssr.at(1) === 'DOCS';

/** A booking as it stands: without its history, and without the split bookings, hotels and cars after its flights. */
const currentOf = (own: readonly Segment[]): readonly Segment[] => before(own, 'ABI', 'EQN', 'MSG');

/**
 * The travellers are the TIF groups before the flights: a later TIF repeats one of them for a check-in. A DOCS may stand
 * anywhere, and names its traveller by the reference that the TIF gives.
 */
function passengersOf(air: readonly Segment[], today: string | undefined, reporter?: Reporter): Person[] {
  const people: Person[] = [];
  const byReference = new Map<string | undefined, Person | undefined>();
  const documents: [Segment, Person | undefined][] = [];
  let [above, isPastPeople]: [Person | undefined, boolean] = [undefined, false];
  for (const segment of air) {
    if (isDocs(segment)) documents.push([segment, isPastPeople ? undefined : above]);
    isPastPeople ||= segment.tag === 'TVL';
    if (segment.tag !== 'TIF' || isPastPeople) continue;
    // One TIF may name several people of one surname.
    for (let element = 2; element === 2 || segment.at(element); element++) {
      const name = airlineName(defined([segment.at(1), segment.at(element)]).join('/'));
      const reference = segment.at(element, 3);
      above = { ...name, type: named(PASSENGER_TYPES, segment.at(element, 2)) };
      people.push(above);
      if (reference) byReference.set(reference, byReference.has(reference) ? undefined : above);
    }
  }
  const party = new Party(people.slice(0, MOST_MATCHED), today);
  for (const [ssr, above] of documents.slice(0, MOST_MATCHED)) {
    const clues = { named: byReference.get(ssr.at(2, 3)), above };
    party.attach(readDocs(requestText(ssr)), clues, (code, message) => reporter?.warn(code, message, ssr, 1, 9));
  }
  return people;
}

const todayOf = (head: readonly Segment[], { createdAt }: MessageHeader): string | undefined =>
  defined([createdAt, flightOf(find(head, 'TVL'))?.departure])
    .sort()
    .at(-1)
    ?.slice(0, 10);

function ticketsOf(segments: readonly Segment[]): RelatedDocument[] {
  const numbers = segments.map((segment) => {
    if (segment.tag === 'TKT') return segment.at(1);
    return segment.tag === 'SSR' && segment.at(1) === 'TKNE'
      ? /(?<!\d)\d{13}(?!\d)/.exec(requestText(segment))?.[0]
      : undefined;
  });
  return [...new Set(defined(numbers))].map((number) => ({ relation: 'listed', number }));
}

/** A booking moves no money, so the amounts stay in `fields`. */
function paymentsOf(segments: readonly Segment[]): Payment[] {
  const forms = all(segments, 'FOP').flatMap((fop) => fop.elements.flatMap((_, i) => fop.occurrences(i + 1)));
  const payments = forms.map((components): Payment => {
    const [code, , , scheme, number, expiry, approvalCode] = components.map(present);
    const isCard = code === 'CC' || code === 'DC';
    return {
      method: isCard ? 'card' : code === 'CA' || code === 'CK' ? 'cash' : 'other',
      code,
      card: isCard ? filled({ scheme, number, expiry, approvalCode }) : undefined,
    };
  });
  return [
    ...new Map(payments.filter(({ code }) => code).map((payment) => [JSON.stringify(payment), payment])).values(),
  ];
}

const MOST_CARDS = 50;

/** A booking's history and remarks repeat its cards, where only the FOP shows that they are cards. */
function withoutKnownCards(own: readonly Segment[]): readonly Segment[] {
  const accounts = all(own, 'FOP').flatMap((fop) =>
    fop.unmasked().map((element) => (Array.isArray(element) ? element[FOP_ACCOUNT] : undefined)),
  );
  const cards = [...new Set(defined(accounts))].filter((card) => /^\d{12,19}$/.test(card)).slice(0, MOST_CARDS);
  if (cards.length === 0) return own;
  const mask = (components: string[]): string[] => components.map((value) => maskKnownCards(value, cards));
  return own.map(({ tag, elements, spelling }) =>
    Segment.of({ tag, values: elements.map((element) => mapComponents(element, mask)) }, spelling),
  );
}

/** Each SRC opens a booking. It is told as it stands now: its history, from the first ABI on, stays in `fields`. */
export const PNRGOV: Mapping = {
  structure: STRUCTURE,
  turns: { SRC: 'unit' },
  checks: {
    TVL(tvl, reporter) {
      for (const component of [1, 3])
        if (tvl.at(1, component) && !momentAt(tvl, 1, component))
          reporter.broken({
            code: 'unreadable-date',
            kind: 'date',
            message: 'Expected a date as DDMMYY, found one that does not exist',
            segment: tvl,
            element: 1,
            component,
          });
    },
  },
  prove({ own }, reporter, { envelope, head }) {
    if (own.some(isDocs)) passengersOf(currentOf(own), todayOf(head, headerOf(envelope, head)), reporter);
  },
  prepare({ head, header }) {
    const flight = flightOf(find(head, 'TVL'));
    const today = todayOf(head, header);
    return (unit) => {
      const own = withoutKnownCards(unit.own);
      const air = currentOf(own);
      const people = before(air, 'TVL');
      const top = before(people, 'TIF');
      const [rci, org] = [find(top, 'RCI'), find(top, 'ORG')];
      const passengers = passengersOf(air, today);
      const record: DocumentRecord = {
        kind: 'booking',
        related: nonEmpty(ticketsOf(air)),
        issueDate: momentAt(rci, 1, 4)?.slice(0, 10),
        locator: rci?.at(1, 2),
        system: rci?.at(1),
        agent: filled({ code: org?.at(2), office: org?.at(2, 2), user: org?.at(7) }),
        passenger: passengers[0],
        passengers: nonEmpty(passengers),
        coupons: nonEmpty(couponsOf(air)),
        flight,
        payments: nonEmpty(paymentsOf(people)),
        remarks: nonEmpty(
          defined(
            all(people, 'IFT').map((ift) =>
              present(defined(ift.elements.slice(1).map((_, i) => ift.text(i + 2))).join(' ')),
            ),
          ),
        ),
      };
      return { type: 'document', subject: record.locator, record, own };
    };
  },
};
