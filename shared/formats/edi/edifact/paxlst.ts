import type { Place, Transport } from '../../../../events/records/transport.ts';
import type { IdentityDocument, TravellerRecord } from '../../../../events/records/traveller.ts';
import type { Action, MessageHeader, Reference } from '../../../../events/records/values.ts';
import { birthDateOf } from '../../kit/birth-dates.ts';
import { countryOf } from '../../kit/countries.ts';
import { flatMap } from '../../kit/lists.ts';
import { DOCUMENT_TYPES } from '../../kit/passports.ts';
import { lookUp } from '../../kit/text.ts';
import { type Mapping, passing } from '../common/dialect.ts';
import { before, find, loops, type Segment } from '../common/segment.ts';
import {
  append,
  checkCountry,
  checkNumber,
  continued,
  countryCheck,
  countryPattern,
  integer,
  named,
} from '../common/values.ts';
import { PLACE_ROLES } from './codes.ts';
import { checkDate, timeOf } from './dates.ts';
import { factsOf } from './facts.ts';
import { actionOf, headerOf } from './header.ts';
import { addressOf, contactsOf, freeTextOf, measureAt, referenceOf } from './segments.ts';
import { PAXLST as STRUCTURE } from './structures/people.ts';

/** 3035 */
const PEOPLE: Readonly<Record<string, Pick<TravellerRecord, 'role' | 'inTransit'>>> = {
  FL: { role: 'passenger' },
  FM: { role: 'crew' },
  DDU: { role: 'passenger', inTransit: true },
  DDT: { role: 'crew', inTransit: true },
};

/** An update says what it does in place of its document number: of a flight under BGM 266, and else of bookings. */
const FLIGHT_UPDATES: Readonly<Record<string, [string, Action?]>> = {
  CL: ['Flight closed'],
  CLOB: ['Flight closed, on board'],
  CLNB: ['Flight closed, not on board', 'cancel'],
  XF: ['Flight cancelled', 'cancel'],
  CF: ['Flight changed', 'change'],
};
const BOOKING_UPDATES: typeof FLIGHT_UPDATES = {
  CP: ['Passenger data changed', 'change'],
  RP: ['Party reduced', 'change'],
  XR: ['Reservation cancelled', 'cancel'],
};

const airportOf = (loc: Segment): Place => ({
  code: loc.at(2),
  scheme: /^[A-Z]{3}$/.test(loc.at(2) ?? '') ? 'iata' : undefined,
  name: loc.at(2, 4),
});

/** The legs of one TDT: from each place to the next. A stop may be named once, or once for each of its times. */
function legsOf(segments: [Segment, ...Segment[]]): Transport[] {
  const tdt = segments[0];
  const stops: { qualifier?: string; place: Place; departure?: string; arrival?: string }[] = [];
  for (const group of loops(segments, 'LOC')) {
    const loc = group[0];
    if (stops.length < 2 || stops.at(-1)?.place.code !== loc.at(2))
      stops.push({ qualifier: loc.at(1), place: airportOf(loc) });
    const stop = stops.at(-1) ?? { place: {} };
    stop.departure ??= timeOf(find(group, 'DTM', '189') ?? find(group, 'DTM', '133') ?? find(group, 'DTM', '136'));
    stop.arrival ??= timeOf(find(group, 'DTM', '232') ?? find(group, 'DTM', '132') ?? find(group, 'DTM', '178'));
  }
  if (stops[0]?.qualifier === '87' && stops[1]?.qualifier === '125') stops.unshift(...stops.splice(1, 1));
  const isArrivalAlone = stops.length === 1 && stops[0]?.qualifier === '87';
  const from = isArrivalAlone ? [] : stops;
  const onward = isArrivalAlone ? stops : stops.slice(1);
  const ownTime = (qualifier: string): string | undefined => timeOf(find(before(segments, 'LOC'), 'DTM', qualifier));
  return (onward.length > 0 ? onward : [undefined]).map((_, i) => ({
    carrier: tdt.at(5) ?? /^([A-Z]\d|\d[A-Z]|[A-Z]{2,3})\d{1,4}[A-Z]?$/.exec(tdt.at(2) ?? '')?.[1],
    number: tdt.at(2),
    name: tdt.at(8, 4),
    id: tdt.at(8),
    from: from[i]?.place,
    to: onward[i]?.place,
    departure: from[i]?.departure ?? ownTime('189') ?? ownTime('133'),
    arrival: onward[i]?.arrival ?? ownTime('232') ?? ownTime('132'),
  }));
}

/** Residence and birth are given as a country, with city and state beside it. */
function personalPlaceOf(loc: Segment): Place {
  const qualifier = loc.at(1);
  const role = named(PLACE_ROLES, qualifier);
  if (qualifier !== '174' && qualifier !== '180') return { role, qualifier, ...airportOf(loc) };
  // Spain's guide allows a city in place of the country.
  const country = countryOf(loc.at(2));
  return {
    role,
    qualifier,
    code: country ? undefined : loc.at(2),
    country,
    name: loc.at(3, 4) ?? loc.at(2, 4),
    state: loc.at(4, 4),
  };
}

function addToDocument(document: IdentityDocument, segment: Segment, today: string | undefined): void {
  const qualifier = segment.at(1);
  if (segment.tag === 'LOC') {
    if (namesIssuer(segment)) document.issuingCountry ??= countryOf(segment.at(2));
  } else if (qualifier === '36') document.expiryDate = timeOf(segment)?.slice(0, 10);
  else if (qualifier === '182') document.issueDate = birthDateOf((year) => timeOf(segment, year), today);
}

function addBaggage(record: TravellerRecord, segment: Segment): void {
  const qualifier = segment.at(1);
  if (segment.tag === 'FTX' && qualifier !== 'BAG') record.remarks = append(record.remarks, freeTextOf(segment));
  if (qualifier !== 'CT' && qualifier !== 'WT' && qualifier !== 'BAG') return;
  record.baggage ??= {};
  if (qualifier === 'CT') record.baggage.pieces = integer(segment.at(3, 2) ?? segment.at(3));
  else if (qualifier === 'WT') record.baggage.weight = measureAt(segment, 3, 2, 1);
  else record.baggage.tags = append(record.baggage.tags, segment.at(4));
}

/** `shared` are the references of the whole list, which the record starts out with. */
function addToPerson(
  record: TravellerRecord,
  segment: Segment,
  today: string | undefined,
  shared: Reference[] | undefined,
): void {
  const qualifier = segment.at(1);
  const document = record.documents?.at(-1);
  switch (segment.tag) {
    case 'ATT':
      if (qualifier === '2') record.gender = segment.at(3);
      break;
    case 'DTM':
      if (qualifier === '329') record.birthDate = birthDateOf((year) => timeOf(segment, year), today);
      else if (document) addToDocument(document, segment, today);
      break;
    case 'LOC':
      if (qualifier === '178') record.embarkation = segment.at(2);
      else if (qualifier === '179') record.debarkation = segment.at(2);
      else if (document && qualifier === '91') addToDocument(document, segment, today);
      else record.places = append(record.places, personalPlaceOf(segment));
      break;
    case 'NAT':
      record.nationality ??= countryOf(segment.at(2));
      break;
    case 'RFF':
      if (qualifier === 'AVF' && !record.locator) record.locator = segment.at(1, 2);
      else if (qualifier === 'SEA' && !record.seat) record.seat = segment.at(1, 2);
      else
        record.references = append(
          record.references === shared ? shared?.slice() : record.references,
          referenceOf(segment),
        );
      break;
    case 'DOC':
      record.documents = append(record.documents, {
        type: named(DOCUMENT_TYPES, qualifier),
        code: qualifier,
        number: segment.at(2),
        expiryDate: undefined,
        issuingCountry: undefined,
      });
      break;
    case 'COM':
      for (const contact of contactsOf(segment)) record.contacts = append(record.contacts, contact);
      break;
    case 'MEA':
    case 'FTX':
      addBaggage(record, segment);
  }
}

const later = (a: string | undefined, b: string | undefined): string | undefined => (!a || (b && b > a) ? b : a);

/** `today` is the last day that the message knows of. */
function journeyOf(
  head: readonly Segment[],
  header: MessageHeader,
): { flight?: Transport; legs: Transport[]; today?: string } {
  const groups = loops(head, 'TDT');
  const legs = groups.map(legsOf);
  // The flight of the list is the one that crosses the border.
  const crossing = groups.findIndex((segments) => find(segments, 'LOC', '87'));
  const entry = find(groups[crossing] ?? [], 'LOC', '87')?.at(2);
  const flight = legs[crossing]?.find(({ to }) => to?.code === entry) ?? legs[0]?.[0];
  const today = later(later(header.createdAt, flight?.arrival), flight?.departure)?.slice(0, 10);
  return { flight, legs: flatMap(legs, (ofOne) => ofOne), today };
}

/** `DTM+329:YYMMDD` and its terminator. Only a longer DTM can have a full year, which may lie in the future. */
const SHORT_DATE_BYTES = 15;
const todays = new WeakMap<readonly Segment[], string | undefined>();

const proveDates: Mapping['prove'] = ({ own }, reporter, { envelope, head }) => {
  for (let i = 1; i < own.length; i++) {
    const dtm = own[i] as Segment;
    if (dtm.end - dtm.offset <= SHORT_DATE_BYTES || dtm.tag !== 'DTM' || (dtm.at(1) !== '329' && dtm.at(1) !== '182'))
      continue;
    if (!todays.has(head)) todays.set(head, journeyOf(head, headerOf(envelope, head)).today);
    if (timeOf(dtm) && !birthDateOf((year) => timeOf(dtm, year), todays.get(head)))
      reporter.warn(
        'unreadable-date',
        'Expected a date before the flight, found a later one, which the record leaves out',
        dtm,
        1,
        2,
      );
  }
};

/** A driving licence names its state first, and then the country. */
const namesIssuer = (loc: Segment): boolean => loc.at(1) === '91' && loc.at(2, 2) !== '163';

/** Each NAD after the flight is a person. The NAD before it is the party that reports. */
export const PAXLST: Mapping = {
  structure: STRUCTURE,
  names: {
    NAD: (nad, { section, isPastHead }) =>
      section !== 'head' || (isPastHead ? nad.qualifier !== 'MS' : lookUp(PEOPLE, nad.qualifier))
        ? undefined
        : 'NAD=MS',
  },
  turns: {
    TDT(_, progress) {
      progress.isPastHead = true;
      return undefined;
    },
    NAD: 'unit',
    CNT: 'tail',
    AUT: 'tail',
  },
  checks: {
    DTM: checkDate,
    MEA: (mea, reporter) => mea.at(1) === 'WT' && checkNumber(reporter, mea, 3, 2),
    NAD: countryCheck(9),
    NAT: countryCheck(2),
    LOC: passing(
      (marks) => ({ 1: `[1-8]|91${marks.element}${countryPattern(marks)}` }),
      (loc, reporter) => namesIssuer(loc) && checkCountry(reporter, loc, 2),
    ),
  },
  prove: proveDates,
  prepare(message) {
    const { head, tail, header } = message;
    const { parties, references } = factsOf(
      head.filter(({ tag }) => tag !== 'TDT' && tag !== 'LOC' && tag !== 'DTM'),
      message,
    );
    const { flight, legs: everyLeg, today } = journeyOf(head, header);
    const cnt = find(tail, 'CNT') ?? find(head, 'CNT');
    const flightTotal = integer(cnt?.at(1, 2) ?? cnt?.at(2));
    const isCrewList = header.function?.code === '250';
    const updates = header.function?.code === '266' ? FLIGHT_UPDATES : isCrewList ? {} : BOOKING_UPDATES;
    const [text, updating] = lookUp(updates, header.number) ?? [];
    const status = text ? { code: header.number ?? '', text } : undefined;
    const action = updating ?? actionOf(head);

    return ({ own }) => {
      const nad = own[0];
      const kind = lookUp(PEOPLE, nad?.at(1));
      const surname = nad?.at(4);
      const givenName = continued(continued(nad?.at(4, 2), nad?.at(4, 3)), nad?.at(4, 4));
      const record: TravellerRecord = {
        role: kind?.role ?? (isCrewList || nad?.at(1) === 'VW' ? 'crew' : 'passenger'),
        inTransit: kind?.inTransit,
        action,
        status,
        name: surname && givenName ? `${surname}/${givenName}` : (surname ?? givenName ?? nad?.text(3)),
        surname,
        givenName,
        gender: undefined,
        birthDate: undefined,
        nationality: undefined,
        documents: undefined,
        address: nad && nad.elements.length > 4 ? addressOf(nad) : undefined,
        embarkation: undefined,
        debarkation: undefined,
        places: undefined,
        locator: undefined,
        seat: undefined,
        baggage: undefined,
        contacts: undefined,
        remarks: undefined,
        references,
        flight,
        legs: everyLeg.length > 1 ? everyLeg : undefined,
        parties,
        flightTotal,
        header,
      };
      for (let i = 1; i < own.length; i++) addToPerson(record, own[i] as Segment, today, references);
      return { type: 'traveller', subject: record.locator ?? flight?.number, record };
    };
  },
};
