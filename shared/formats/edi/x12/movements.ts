import type { MovementRecord } from '../../../../events/records/freight.ts';
import type { Equipment, Place, Transport } from '../../../../events/records/transport.ts';
import type { Coded, Dated, Reference } from '../../../../events/records/values.ts';
import { countryOf } from '../../kit/countries.ts';
import { filled, lookUp } from '../../kit/text.ts';
import { type Mapping, passing } from '../common/dialect.ts';
import { find, type Segment } from '../common/segment.ts';
import {
  append,
  checkContainer,
  checkCountry,
  checkImo,
  checkNumber,
  coded,
  countryPattern,
  decimal,
  equipmentNumber,
  integer,
  joined,
  named,
} from '../common/values.ts';
import * as codes from './codes.ts';
import { COMMON_CHECKS, checkMoment, factsOf, hasSecond, measureOf, momentOf, momentPatterns } from './common.ts';
import {
  addToEquipment,
  completeFrom,
  EQUIPMENT_CHECKS,
  equipmentOf,
  imoOf,
  isFull,
  numberOf,
  vesselOf,
  voyageOf,
} from './equipment.ts';
import * as structures from './structures.ts';

const consignmentOf = (references: Reference[] | undefined): string | undefined =>
  (references?.find(({ qualifier }) => qualifier === 'BM') ?? references?.find(({ qualifier }) => qualifier === 'WY'))
    ?.value;

/** NF looks ahead: its date is the last free day, and says nothing of when anything happened. */
const lastFreeDayOf = (status: Coded | undefined, time: string | undefined, timeZone?: string): Dated[] | undefined =>
  status?.code === 'NF' && time ? [{ type: 'last-free-day', time, timeZone }] : undefined;

/** `N9*SCA` names the carrier, also in a set that names no vessel. */
function withCarrier(transport: Transport[] | undefined, references: Reference[] | undefined): Transport[] | undefined {
  const carrier = references?.find(({ qualifier }) => qualifier === 'SCA')?.value;
  return carrier ? (transport ?? [{}]).map((each) => ({ ...each, carrier: each.carrier ?? carrier })) : transport;
}

const CHECK_WHOLE_NUMBER = passing(
  (marks) => ({ 1: `(?!EQ| )${hasSecond(marks)}` }),
  (n9, reporter) => {
    COMMON_CHECKS.N9?.(n9, reporter);
    if (n9.text(1) === 'EQ') checkContainer(reporter, equipmentNumber(n9.text(2)), n9, 2);
  },
);

/** Terminal operations and intermodal ramp activity: each N7 loop, with the status of the set's Q5. */
export const TERMINAL_ACTIVITY: Mapping = {
  structure: structures.TERMINAL_ACTIVITY,
  turns: { N7: 'unit' },
  checks: {
    ...COMMON_CHECKS,
    Q5: passing(
      (marks) => ({ ...momentPatterns(marks), 8: countryPattern(marks) }),
      (q5, reporter) => {
        checkMoment(reporter, q5, 2, 3);
        checkCountry(reporter, q5, 8);
      },
    ),
    ...EQUIPMENT_CHECKS,
    N9: CHECK_WHOLE_NUMBER,
  },
  prepare({ head, header, places }) {
    const q5 = find(head, 'Q5');
    const status = coded(codes.STATUSES, q5?.text(1));
    const time = momentOf(q5, 2, 3, 4);
    const timeZone = lookUp(codes.TIME_ZONES, q5?.text(4));
    const lastFreeDay = lastFreeDayOf(status, time, timeZone);
    const city = filled({ name: q5?.text(6), state: q5?.text(7), country: countryOf(q5?.text(8)) });
    const correction = find(head, 'ZC1');
    const common = factsOf(head, places);

    return ({ own }) => {
      const equipment = own[0] && equipmentOf(own[0], find(own, 'W2'));
      let transport: Transport[] | undefined;
      let handling: Coded[] | undefined;
      const facts = factsOf(own, places, (segment) => {
        if (segment.tag === 'V1') transport = append(transport, voyageOf(segment));
        else if (segment.tag === 'H3') handling = append(handling, coded(codes.HANDLING, segment.text(1)));
        else if (equipment) addToEquipment(equipment, segment);
      });
      const references = joined(common.references, facts.references);
      if (equipment) completeFrom(equipment, facts.references);
      const everyPlace = joined(common.places, facts.places);
      const record: MovementRecord = {
        status,
        time: lastFreeDay ? undefined : time,
        timeZone: lastFreeDay ? undefined : timeZone,
        place: everyPlace?.find(({ role }) => role === 'activity') ?? (city && { role: 'activity', ...city }),
        equipment,
        consignment: consignmentOf(references),
        reasons: append(undefined, coded({}, q5?.text(5))),
        transport: withCarrier(transport, references),
        places: everyPlace,
        goods: facts.goods,
        dangerousGoods: joined(facts.goods?.flatMap((goods) => goods.dangerousGoods ?? [])),
        handling,
        action: correction && (correction.text(6) === 'CA' ? 'cancel' : 'change'),
        header,
        parties: joined(common.parties, facts.parties),
        references,
        dates: joined<Dated>(lastFreeDay, common.dates, facts.dates),
        remarks: joined(common.remarks, facts.remarks),
      };
      return { type: 'movement', subject: equipment?.number, record };
    };
  },
};

const statusEquipment = (b4: Segment): string | undefined => numberOf(b4.text(7), b4.text(8), b4.text(13));

/** One port often has several R4, each with its own role and time. Only one with the event's time is the event's. */
function statusPlaceOf(b4: Segment | undefined, time: string | undefined, places: Place[] = []): Place | undefined {
  const [code, scheme] = [b4?.text(11) ?? b4?.text(6), b4?.text(11) && b4.text(12)];
  const activity = places.find(({ role }) => role === 'activity');
  if (activity || !code) return activity;
  const known = places.filter((place) => (scheme === 'CI' ? place.name : place.code) === code);
  const timed = known.filter(
    ({ dates }) => time && dates?.some((dated) => dated.time.slice(0, 16) === time.slice(0, 16)),
  );
  if (timed.length === 1) return timed[0];
  if (scheme === 'CI') return { role: 'activity', name: code };
  const { state, country, latitude, longitude, scheme: listed } = known[0] ?? {};
  return {
    role: 'activity',
    code,
    scheme: named(codes.PLACE_SCHEMES, scheme) ?? listed,
    state,
    country,
    latitude,
    longitude,
  };
}

/** Ocean status details: one status of one container. */
export const OCEAN_STATUS: Mapping = {
  structure: structures.OCEAN_STATUS,
  checks: {
    ...COMMON_CHECKS,
    N9: CHECK_WHOLE_NUMBER,
    B4(segment, reporter) {
      checkMoment(reporter, segment, 4, 5);
      checkContainer(reporter, statusEquipment(segment), segment, 8);
    },
    Q2(segment, reporter) {
      checkNumber(reporter, segment, 7);
      checkImo(reporter, imoOf(segment.text(1), segment.text(12)), segment, 1);
    },
  },
  prepare:
    ({ head, header, places }) =>
    () => {
      const [b4, q2] = [find(head, 'B4'), find(head, 'Q2')];
      const facts = factsOf(head, places);
      const [status, time] = [coded(codes.STATUSES, b4?.text(3)), momentOf(b4, 4, 5)];
      const lastFreeDay = lastFreeDayOf(status, time);
      const equipment: Equipment = {
        number: b4 && statusEquipment(b4),
        sizeType: b4?.text(10),
        full: isFull(b4?.text(9)),
      };
      const given = facts.references?.filter(({ qualifier }) => qualifier === 'EQ');
      if (given?.length === 1) equipment.number ??= equipmentNumber(given[0]?.value);
      completeFrom(equipment, facts.references);
      const vessel = q2 && {
        mode: 'sea',
        number: q2.text(9),
        name: q2.text(13),
        flag: q2.text(2),
        ...vesselOf(q2.text(1), q2.text(12)),
      };
      const record: MovementRecord = {
        status,
        time: lastFreeDay ? undefined : time,
        place: statusPlaceOf(b4, time, facts.places),
        equipment: filled(equipment),
        consignment: consignmentOf(facts.references),
        pieces: integer(q2?.text(6)),
        weight: q2 && decimal(q2.text(7)) ? measureOf(q2, 7, 16, codes.WEIGHT_UNITS) : undefined,
        transport: withCarrier(vessel && [vessel], facts.references),
        ...facts,
        dates: joined<Dated>(lastFreeDay, facts.dates),
        header,
      };
      return { type: 'movement', subject: equipment.number ?? record.consignment, record };
    },
};
