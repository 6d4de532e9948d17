import type { Coupon, DocumentRecord, Payment, RelatedDocument } from '../../../../events/records/document.ts';
import type { Transport } from '../../../../events/records/transport.ts';
import type { Person } from '../../../../events/records/traveller.ts';
import { maskKnownCards } from '../../kit/cards.ts';
import { addDays, clockTime, fromDDMMMYY, fromDDMMYY, withTime } from '../../kit/dates.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, nonEmpty, present } from '../../kit/text.ts';
import { checks, type Mapping, turns } from '../common/dialect.ts';
import { all, before, find, loops, mapComponents, Segment } from '../common/segment.ts';
import { append, defined, named, type Words } from '../common/values.ts';
import { pastDate } from './dates.ts';
import { DOCUMENT_TYPES } from './paxlst.ts';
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

const nameKey = ({ surname = '', givenName = '' }: Person): string => `${surname}/${givenName}`.replaceAll(' ', '');

/** `type/country/number/nationality/birth/gender/expiry/names`. Senders differ in the slashes before it. */
function addTravelDocument(
  holder: Person,
  infants: ReadonlyMap<string, Person>,
  text: string,
  today: string | undefined,
): void {
  const parts = text.split('/').map(present);
  const birth = parts.findIndex((part, i) => i >= 4 && /^\d\d[A-Z]{3}\d\d(?:\d\d)?$/.test(part ?? ''));
  if (birth < 0) return;
  const [code, issuingCountry, number, nationality, born = '', gender, expiry = '', surname, givenName] = parts.slice(
    birth - 4,
  );
  // An infant's document stands under the adult who carries it.
  const person = gender?.[1] === 'I' && holder.type !== 'INF' ? infants.get(nameKey({ surname, givenName })) : holder;
  if (!person) return;
  person.birthDate ??= pastDate((year) => fromDDMMMYY(born, year), today);
  person.gender ??= /^[MFXU]/.exec(gender ?? '')?.[0];
  person.nationality ??= nationality;
  if (number && !person.documents?.some((known) => known.number === number))
    person.documents = append(person.documents, {
      type: named(DOCUMENT_TYPES, code),
      code,
      number,
      expiryDate: fromDDMMMYY(expiry),
      issuingCountry,
    });
}

const MOST_DOCUMENTS = 20;

function passengersOf(segments: readonly Segment[], today: string | undefined): Person[] {
  const people = loops(segments, 'TIF').map(([tif, ...rest]) => ({
    person: { ...airlineName(defined([tif.at(1), tif.at(2)]).join('/')), type: named(PASSENGER_TYPES, tif.at(2, 2)) },
    documents: all(rest, 'SSR', 'DOCS').slice(0, MOST_DOCUMENTS),
  }));
  const infants = new Map(people.flatMap(({ person }) => (person.type === 'INF' ? [[nameKey(person), person]] : [])));
  for (const { person, documents } of people)
    for (const ssr of documents) addTravelDocument(person, infants, requestText(ssr), today);
  return people.map(({ person }) => person);
}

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
  turns: turns({ SRC: 'unit' }),
  checks: checks({
    TVL(tvl, reporter) {
      for (const component of [1, 3])
        if (tvl.at(1, component) && !momentAt(tvl, 1, component))
          reporter.warn(
            'unreadable-date',
            'Expected a date as DDMMYY, found one that does not exist',
            tvl,
            1,
            component,
          );
    },
  }),
  prepare({ head, header }) {
    const flight = flightOf(find(head, 'TVL'));
    const today = defined([header.createdAt, flight?.departure]).sort().at(-1)?.slice(0, 10);
    return (unit) => {
      const own = withoutKnownCards(unit.own);
      const current = before(own, 'ABI');
      // After the flights come split bookings, and then hotels and cars.
      const air = before(current, 'EQN', 'MSG');
      const people = before(air, 'TVL');
      const top = before(people, 'TIF');
      const [rci, org] = [find(top, 'RCI'), find(top, 'ORG')];
      const passengers = passengersOf(people, today);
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
