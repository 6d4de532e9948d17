import type { DangerousGoods, Goods, Place } from '../../../../events/records/transport.ts';
import type { Dated, Measure, Party, Reference } from '../../../../events/records/values.ts';
import { countryOf } from '../../kit/countries.ts';
import { clockTime, fromCCYYMMDD, fromYYMMDD, withTime } from '../../kit/dates.ts';
import type { Places } from '../../kit/format.ts';
import { filled, lookUp } from '../../kit/text.ts';
import { withKnownPlace } from '../../places/look-up.ts';
import { type Check, passing } from '../common/dialect.ts';
import type { Reporter } from '../common/faults.ts';
import type { Marks } from '../common/forms.ts';
import type { Segment } from '../common/segment.ts';
import {
  append,
  checkCountry,
  checkNumber,
  checkPlace,
  continued,
  countryCheck,
  countryPattern,
  DAY_PATTERN,
  decimal,
  defined,
  integer,
  named,
  TIME_PATTERN,
  type Words,
} from '../common/values.ts';
import * as codes from './codes.ts';

// Segments that mean the same in every transaction set.

const dateOf = (text: string): string | undefined => (text.length === 6 ? fromYYMMDD(text) : fromCCYYMMDD(text));
/** Tenths and hundredths of a second are left out. */
const timeOf = (text: string): string | undefined =>
  text.length <= 8 && text.charCodeAt(text.length - 1) <= 57 ? clockTime(text.slice(0, 6)) : undefined;

/** Time codes 01 to 12 are hours east of Greenwich, and 13 to 24 count from twelve hours west. */
function offsetOf(code: string | undefined): string {
  if (code === undefined || code === 'LT') return '';
  if (!/^(?:0[1-9]|1\d|2[0-4])$/.test(code)) return lookUp(codes.TIME_OFFSETS, code) ?? '';
  return Number(code) <= 12 ? `+${code}:00` : `-${String(25 - Number(code)).padStart(2, '0')}:00`;
}

/** A date from its element, and from those of its time and time code where it has them. */
export function momentOf(segment: Segment | undefined, date: number, time?: number, zone?: number): string | undefined {
  const day = dateOf(segment?.text(date) ?? '');
  const clock = time && day ? timeOf(segment?.text(time) ?? '') : undefined;
  return clock ? withTime(day, clock) + (zone ? offsetOf(segment?.text(zone)) : '') : day;
}

export function checkMoment(reporter: Reporter, segment: Segment, date: number, time?: number): void {
  const day = segment.text(date);
  const clock = time ? segment.text(time) : undefined;
  const code = 'unreadable-date';
  if (day !== undefined && !dateOf(day))
    reporter.broken({
      code,
      kind: 'date',
      message: 'Expected a date as CCYYMMDD, found one that does not exist',
      segment,
      element: date,
    });
  if (clock !== undefined && !timeOf(clock))
    reporter.broken({
      code,
      kind: 'time',
      message: 'Expected a time as HHMM, found one that does not exist',
      segment,
      element: time,
    });
}

/** For `passes`: a date in the second element and a time in the third, which both exist. */
export const momentPatterns = (marks: Marks): Record<number, string> => ({
  1: hasSecond(marks),
  2: `20\\d\\d(?:${DAY_PATTERN})${marks.end}`,
  3: `(?:${TIME_PATTERN})?${marks.end}`,
});

export function measureOf(segment: Segment, value: number, unit: number, units: Words): Measure | undefined {
  const number = decimal(segment.text(value));
  return number === undefined ? undefined : { value: number, unit: named(units, segment.text(unit)) };
}

export function referenceOf(qualifier: string | undefined, value: string | undefined): Reference | undefined {
  return value === undefined
    ? undefined
    : { type: named(codes.REFERENCE_TYPES, qualifier) ?? 'other', qualifier, value };
}

/** A DTM has its date in DTM02, or in DTM06 under the format that DTM05 names. */
export function datedOf(dtm: Segment): Dated | undefined {
  const format = dtm.text(5);
  const stated = format === 'D8' || format === 'DT' ? /^(\d{8})(\d{4})?$/.exec(dtm.text(6) ?? '') : undefined;
  const day = stated?.[1];
  const clock = stated?.[2];
  const time = day ? withTime(dateOf(day), clock && timeOf(clock)) : momentOf(dtm, 2, 3, 4);
  const qualifier = dtm.text(1);
  if (!time) return undefined;
  return {
    type: named(codes.DATE_TYPES, qualifier) ?? 'other',
    qualifier,
    time,
    timeZone: lookUp(codes.TIME_ZONES, dtm.text(4)),
  };
}

function placeOf(r4: Segment, places: Places | undefined): Place {
  const qualifier = r4.text(1);
  const scheme = r4.text(2);
  const id = r4.text(3);
  const isCity = scheme === 'CI';
  const place = {
    role: named(codes.PLACE_ROLES, qualifier),
    qualifier,
    code: isCity ? undefined : id,
    scheme: isCity || !id ? undefined : named(codes.PLACE_SCHEMES, scheme),
    name: isCity ? (id ?? r4.text(4)) : r4.text(4),
    state: r4.text(8),
    country: countryOf(r4.text(5)),
    terminalName: r4.text(6),
    dates: undefined,
  };
  return scheme === 'UN' ? withKnownPlace(place, places, undefined) : place;
}

const dangerousGoodsOf = (h1: Segment): DangerousGoods => ({
  unNumber: /^(?:UN)?(\d{4})$/.exec(h1.text(1) ?? '')?.[1] ?? h1.text(1),
  class: h1.text(2),
  packingGroup: h1.text(9),
  name: h1.text(4),
  flashPoint: measureOf(h1, 7, 8, codes.TEMPERATURE_UNITS),
  contacts: h1.text(5) === undefined ? undefined : [{ type: 'phone', value: h1.text(5) ?? '' }],
});

function lineItemOf(l0: Segment): Goods {
  const weight = measureOf(l0, 4, 11, codes.WEIGHT_UNITS);
  const isNet = l0.text(5) === 'N';
  return {
    pieces: integer(l0.text(8)),
    packaging: l0.text(9),
    grossWeight: isNet ? undefined : weight,
    netWeight: isNet ? weight : undefined,
    volume: measureOf(l0, 6, 7, codes.VOLUME_UNITS),
  };
}

/** Canada's air reports put a UN number where the marks go, and its guide's example has the marks one element early. */
function describeGoods(goods: Goods, l5: Segment): void {
  const unNumber = /^UN(\d{4})$/.exec(l5.text(6) ?? '')?.[1];
  const earlyMarks = (l5.text(5)?.length ?? 0) > 5 ? l5.text(5) : undefined;
  goods.description = continued(goods.description, l5.text(2));
  goods.commodityCodes = append(goods.commodityCodes, l5.text(3));
  goods.marks = append(goods.marks, earlyMarks, unNumber ? undefined : l5.text(6));
  if (unNumber) goods.dangerousGoods = append(goods.dangerousGoods, { unNumber });
}

function addToParty(party: Party, segment: Segment): void {
  const text = (element: number): string | undefined => segment.text(element);
  if (segment.tag === 'N2') party.name = continued(party.name, continued(text(1), text(2)));
  else if (segment.tag === 'N3')
    party.address = filled({ ...party.address, lines: append(party.address?.lines, text(1), text(2)) });
  else if (segment.tag === 'N4')
    party.address = filled({
      ...party.address,
      city: text(1),
      state: text(2),
      postalCode: text(3),
      country: countryOf(text(4)),
    });
  else {
    const ways = [['name', text(2)], ...[3, 5, 7].map((at) => [named(codes.CONTACT_TYPES, text(at)), text(at + 1)])];
    party.contacts = append(
      party.contacts,
      ...ways.map(([type = 'other', value]) => (value ? { type, value } : undefined)),
    );
  }
}

export interface Facts {
  parties?: Party[];
  references?: Reference[];
  dates?: Dated[];
  places?: Place[];
  goods?: Goods[];
  remarks?: string[];
}

/** Reads the common segments of a loop. `other` sees the rest, and each L0 once it is read. */
export function factsOf(
  segments: readonly Segment[],
  places: Places | undefined,
  other?: (segment: Segment, facts: Facts) => void,
): Facts {
  const facts: Facts = {
    parties: undefined,
    references: undefined,
    dates: undefined,
    places: undefined,
    goods: undefined,
    remarks: undefined,
  };
  let place: Place | undefined;
  // An NM1 names a person, such as a driver, whose address is not that of the party before.
  let isPastParty = false;
  const lastGoods = (): Goods => {
    facts.goods ??= [{}];
    return facts.goods.at(-1) ?? {};
  };
  for (const segment of segments) {
    const { tag } = segment;
    if (tag !== 'DTM') place = undefined;
    if (tag === 'NM1' || tag === 'N1') isPastParty = tag === 'NM1';
    switch (tag) {
      case 'R4':
        place = placeOf(segment, places);
        facts.places = append(facts.places, place);
        break;
      case 'DTM':
        if (place) place.dates = append(place.dates, datedOf(segment));
        else facts.dates = append(facts.dates, datedOf(segment));
        break;
      case 'N9':
      case 'REF':
        facts.references = append(facts.references, referenceOf(segment.text(1), segment.text(2)));
        break;
      case 'L11':
        facts.references = append(facts.references, referenceOf(segment.text(2), segment.text(1)));
        break;
      case 'N1': {
        const qualifier = segment.text(1);
        const role = named(codes.PARTY_ROLES, qualifier) ?? 'other';
        facts.parties = append(facts.parties, { role, qualifier, id: segment.text(4), name: segment.text(2) });
        break;
      }
      case 'N2':
      case 'N3':
      case 'N4':
      case 'G61':
      case 'PER': {
        const party = segment.isWithin('N1') && !isPastParty ? facts.parties?.at(-1) : undefined;
        if (party) addToParty(party, segment);
        break;
      }
      case 'K1':
        facts.remarks = append(facts.remarks, defined([segment.text(1), segment.text(2)]).join(' ') || undefined);
        break;
      case 'L0':
        facts.goods = append(facts.goods, lineItemOf(segment));
        other?.(segment, facts);
        break;
      case 'L5':
        // The L5 in the head of an invoice describes the whole shipment, and is no item to add up.
        if (segment.groupTag === 'ST') facts.remarks = append(facts.remarks, segment.text(2));
        else describeGoods(lastGoods(), segment);
        break;
      case 'H1':
        // A container's own hazard is not that of the line item before it.
        if (segment.groupTag === 'N7') facts.goods = append(facts.goods, {});
        lastGoods().dangerousGoods = append(lastGoods().dangerousGoods, dangerousGoodsOf(segment));
        break;
      default:
        other?.(segment, facts);
    }
  }
  return facts;
}

export const numbers =
  (...elements: number[]): Check =>
  (segment, reporter) => {
    for (const element of elements) checkNumber(reporter, segment, element);
  };

/** For `passes`: the second element has a value. */
export const hasSecond = ({ anything, element, plain }: Marks): string => `${anything}${element}(?! )${plain}`;

/** The standard asks for a value in at least one of these elements. */
function checkOneOf(reporter: Reporter, segment: Segment, ...elements: number[]): void {
  if (elements.some((element) => segment.text(element) !== undefined)) return;
  const message = `Expected a value in one of the elements ${elements.join(', ')}, found none`;
  reporter.broken({ code: 'missing-field', kind: 'no-alternative', message, segment, element: elements[0] });
}

const NAMES_SOMETHING = passing(
  (marks) => ({ 1: hasSecond(marks) }),
  (segment, reporter) => checkOneOf(reporter, segment, 2, 3),
);

export const COMMON_CHECKS: Record<string, Check> = {
  DTM: passing(momentPatterns, (dtm, reporter) => {
    checkOneOf(reporter, dtm, 2, 3, 5);
    checkMoment(reporter, dtm, 2, 3);
  }),
  L0: numbers(4, 6, 8),
  N1: NAMES_SOMETHING,
  N4: countryCheck(4),
  N9: NAMES_SOMETHING,
  R4: passing(
    (marks) => ({ 5: countryPattern(marks) }),
    (r4, reporter) => {
      checkCountry(reporter, r4, 5);
      if (reporter.places && r4.text(2) === 'UN') checkPlace(reporter, r4.text(3), undefined, r4, 3);
    },
  ),
};
