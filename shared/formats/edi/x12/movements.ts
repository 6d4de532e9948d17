import type { MovementRecord } from '../../../../events/records/freight.ts';
import type { Equipment, Transport } from '../../../../events/records/transport.ts';
import type { Coded, Dated, Measure, Reference } from '../../../../events/records/values.ts';
import { filled, lookUp } from '../../kit/text.ts';
import { checks, type Mapping, turns } from '../common/dialect.ts';
import { find, type Segment } from '../common/segment.ts';
import {
  append,
  checkContainer,
  checkImo,
  checkNumber,
  coded,
  decimal,
  equipmentNumber,
  integer,
  joined,
  named,
} from '../common/values.ts';
import * as codes from './codes.ts';
import { COMMON_CHECKS, checkMoment, factsOf, measureOf, momentOf, numbers } from './common.ts';

/**
 * Prefix, serial and check digit as one number. Railways drop a serial's leading zeros, so a container's is padded
 * to six digits again. The check digit is added unless the serial already ends in it.
 */
export function numberOf(
  prefix: string | undefined,
  serial: string | undefined,
  checkDigit?: string,
): string | undefined {
  if (!prefix || !serial || !/^[A-Z]{3}[UJZ]$/.test(prefix) || !/^\d{1,6}$/.test(serial))
    return equipmentNumber((prefix ?? '') + (serial ?? ''));
  return prefix + serial.padStart(6, '0') + (checkDigit?.length === 1 ? checkDigit : '');
}

export const isFull = (code: string | undefined): boolean | undefined =>
  code === 'L' ? true : code === 'E' ? false : undefined;

/** Feet and inches run together: 4006 is 40 ft 6 in. A length with inches is given in inches, to stay exact. */
export function lengthOf(text: string | undefined): Measure | undefined {
  const length = integer(text);
  if (!length || length < 100 || length % 100 > 11) return undefined;
  const feet = Math.floor(length / 100);
  const inches = length % 100;
  return inches === 0 ? { value: String(feet), unit: 'ft' } : { value: String(feet * 12 + inches), unit: 'in' };
}

/** A vessel code is an IMO number when it has seven digits and is Lloyd's, or of no named list. */
export const imoOf = (code: string | undefined, qualifier: string | undefined): string | undefined =>
  (qualifier ?? 'L') === 'L' && /^\d{7}$/.test(code ?? '') ? code : undefined;

export function vesselOf(
  code: string | undefined,
  qualifier: string | undefined,
): Pick<Transport, 'id' | 'imo' | 'callSign'> {
  const imo = imoOf(code, qualifier);
  return { id: imo || qualifier === 'C' ? undefined : code, imo, callSign: qualifier === 'C' ? code : undefined };
}

function voyageOf(v1: Segment): Transport {
  const { id, imo, callSign } = vesselOf(v1.text(1), v1.text(8));
  const mode = named(codes.MODES, v1.text(9)) ?? 'sea';
  return { mode, carrier: v1.text(5), number: v1.text(4), name: v1.text(2), flag: v1.text(3), id, imo, callSign };
}

function equipmentOf(n7: Segment, w2: Segment | undefined): Equipment {
  const weight = measureOf(n7, 3, 17, codes.WEIGHT_UNITS);
  const qualifier = n7.text(4);
  // Estimated and certified weights are of the cargo.
  const isNet = qualifier === 'N' || qualifier === 'E' || qualifier === 'CE';
  const isVerified = qualifier === 'A6';
  const serial = w2?.text(2);
  const checkDigit =
    n7.text(18) ?? (serial?.length === 7 && serial.slice(0, 6) === n7.text(2) ? serial[6] : w2?.text(13));
  const hasChassis = w2?.text(11) !== undefined || w2?.text(12) !== undefined;
  return {
    number: numberOf(n7.text(1), n7.text(2), checkDigit),
    kind: named(codes.EQUIPMENT_KINDS, n7.text(11) ?? w2?.text(4)),
    sizeType: n7.text(22) ?? n7.text(24),
    operator: n7.text(12),
    full: isFull(w2?.text(5)),
    length: lengthOf(n7.text(15)),
    grossWeight: isNet || isVerified ? undefined : weight,
    netWeight: isNet ? weight : undefined,
    tareWeight: measureOf(n7, 5, 17, codes.WEIGHT_UNITS),
    verifiedGrossMass: isVerified ? weight : undefined,
    temperature: undefined,
    seals: undefined,
    stowage: undefined,
    chassis: hasChassis ? numberOf(w2?.text(11), w2?.text(12)) : undefined,
    carriedOn: undefined,
  };
}

function addToEquipment(equipment: Equipment, segment: Segment): void {
  if (segment.tag === 'M7')
    equipment.seals = append(equipment.seals, segment.text(1), segment.text(2), segment.text(3), segment.text(4));
  else if (segment.tag === 'W09') equipment.temperature = measureOf(segment, 2, 3, codes.TEMPERATURE_UNITS);
  else if (segment.tag === 'V4') equipment.stowage = segment.text(1);
  else if (segment.tag === 'NA' && segment.text(5) === 'F')
    equipment.carriedOn = numberOf(segment.text(3), segment.text(4));
}

const consignmentOf = (references: Reference[] | undefined): string | undefined =>
  (references?.find(({ qualifier }) => qualifier === 'BM') ?? references?.find(({ qualifier }) => qualifier === 'WY'))
    ?.value;

/** Terminal operations and intermodal ramp activity: each N7 loop, with the status of the set's Q5. */
export const TERMINAL_ACTIVITY: Mapping = {
  turns: turns({ N7: 'unit', L3: 'tail' }),
  checks: checks({
    ...COMMON_CHECKS,
    Q5: (segment, reporter) => checkMoment(reporter, segment, 2, 3),
    N7(segment, reporter) {
      checkNumber(reporter, segment, 3);
      checkNumber(reporter, segment, 5);
      checkContainer(reporter, numberOf(segment.text(1), segment.text(2), segment.text(18)), segment, 18);
    },
    V1: (segment, reporter) => checkImo(reporter, imoOf(segment.text(1), segment.text(8)), segment, 1),
    W09: numbers(2),
  }),
  prepare({ head, header, places }) {
    const q5 = find(head, 'Q5');
    const status = coded(codes.STATUSES, q5?.text(1));
    const time = momentOf(q5, 2, 3, 4);
    const timeZone = lookUp(codes.TIME_ZONES, q5?.text(4));
    // NF looks ahead: its date is the last free day, and says nothing of when anything happened.
    const lastFreeDay = status?.code === 'NF' && time ? [{ type: 'last-free-day', time, timeZone }] : undefined;
    const city = filled({ name: q5?.text(6), state: q5?.text(7), country: q5?.text(8) });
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
      const everyPlace = joined(common.places, facts.places);
      const record: MovementRecord = {
        status,
        time: lastFreeDay ? undefined : time,
        timeZone: lastFreeDay ? undefined : timeZone,
        place: everyPlace?.find(({ role }) => role === 'activity') ?? (city && { role: 'activity', ...city }),
        equipment,
        consignment: consignmentOf(references),
        reasons: append(undefined, coded({}, q5?.text(5))),
        transport,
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

/** Ocean status details: one status of one container. */
export const OCEAN_STATUS: Mapping = {
  checks: checks({
    ...COMMON_CHECKS,
    B4(segment, reporter) {
      checkMoment(reporter, segment, 4, 5);
      checkContainer(reporter, statusEquipment(segment), segment, 8);
    },
    Q2(segment, reporter) {
      checkNumber(reporter, segment, 7);
      checkImo(reporter, imoOf(segment.text(1), segment.text(12)), segment, 1);
    },
  }),
  prepare:
    ({ head, header, places }) =>
    () => {
      const [b4, q2] = [find(head, 'B4'), find(head, 'Q2')];
      const facts = factsOf(head, places);
      const [code, scheme] = [b4?.text(11) ?? b4?.text(6), b4?.text(11) && b4.text(12)];
      const reported = scheme === 'CI' ? { name: code } : { code, scheme: named(codes.PLACE_SCHEMES, scheme) };
      const equipment = b4 && filled({ number: statusEquipment(b4), sizeType: b4.text(10), full: isFull(b4.text(9)) });
      const known = facts.places?.find((place) => code !== undefined && place.code === code);
      const record: MovementRecord = {
        status: coded(codes.STATUSES, b4?.text(3)),
        time: momentOf(b4, 4, 5),
        place:
          facts.places?.find(({ role }) => role === 'activity') ??
          known ??
          (code ? { role: 'activity', ...reported } : undefined),
        equipment,
        consignment: consignmentOf(facts.references),
        pieces: integer(q2?.text(6)),
        weight: q2 && decimal(q2.text(7)) ? measureOf(q2, 7, 16, codes.WEIGHT_UNITS) : undefined,
        transport: q2 && [
          {
            mode: 'sea',
            number: q2.text(9),
            name: q2.text(13),
            flag: q2.text(2),
            ...vesselOf(q2.text(1), q2.text(12)),
          },
        ],
        ...facts,
        header,
      };
      return { type: 'movement', subject: equipment?.number ?? record.consignment, record };
    },
};
