import type { MovementRecord } from '../../../../events/records/freight.ts';
import { countryOf } from '../../kit/countries.ts';
import { filled, lookUp } from '../../kit/text.ts';
import type { Mapping, Piece } from '../common/dialect.ts';
import { all, find, type Segment } from '../common/segment.ts';
import {
  append,
  checkContainer,
  coded,
  countryCheck,
  defined,
  integer,
  joined,
  named,
  sumOfCounts,
  type Words,
} from '../common/values.ts';
import * as codes from './codes.ts';
import { COMMON_CHECKS, checkMoment, factsOf, measureOf, momentOf, numbers, referenceOf } from './common.ts';
import { numberOf } from './equipment.ts';
import * as structures from './structures.ts';

/** Elements 1650 and 1652: what has happened to a shipment, and what is agreed for it. */
const ROAD_STATUSES: Words = {
  A3: 'Returned to the shipper',
  A7: 'Refused by the consignee',
  A9: 'Damaged',
  AF: 'Departed from the pick-up location',
  AG: 'Estimated delivery',
  AH: 'Delivery attempted',
  AM: 'Loaded on truck',
  AP: 'Delivery not completed',
  AV: 'Available for delivery',
  CA: 'Cancelled',
  CD: 'Departed from the delivery location',
  CP: 'Loaded at the pick-up location',
  D1: 'Unloaded at the delivery location',
  OA: 'Out gate',
  P1: 'Departed from a terminal',
  SD: 'Delayed',
  X1: 'Arrived at the delivery location',
  X3: 'Arrived at the pick-up location',
  X4: 'Arrived at a terminal',
  X6: 'On its way to the delivery location',
  XB: 'Acknowledged',
};
const APPOINTMENTS: Words = { AA: 'Pick-up appointment', AB: 'Delivery appointment' };

const isLoopStatus = ({ tag, groupTag }: Segment): boolean => tag === 'AT7' && groupTag === 'LX';

/** A status is its AT7 with what follows in its own loop. What else its LX or carton loop says, its statuses share. */
function statusesOf(own: readonly Segment[]): Piece[] | undefined {
  const shared: Segment[] = [];
  const pieces: { own: Segment[]; carton?: Segment[] }[] = [];
  const cartons: Segment[][] = [];
  let carton: Segment[] | undefined;
  // Some senders follow each status with its own references and weight, where the standard has them once for all.
  const [first, last] = [own.findIndex(isLoopStatus), own.findLastIndex(isLoopStatus)];
  const isInterleaved = own.slice(first, last).some(({ tag, groupTag }) => groupTag === 'LX' && tag !== 'AT7');
  for (const segment of own) {
    if (segment.tag === 'CD3' || segment.tag === 'PRF') {
      carton = [];
      cartons.push(carton);
    } else if (segment.groupTag === 'LX' && segment.tag !== 'AT7') carton = undefined;
    if (segment.tag === 'AT7') pieces.push({ own: [segment], carton: segment.groupTag === 'LX' ? undefined : carton });
    else if (segment.groupTag === 'AT7' || (isInterleaved && !carton && pieces.length > 0))
      pieces.at(-1)?.own.push(segment);
    else (carton ?? shared).push(segment);
  }
  if (pieces.length < 2) return undefined;
  // The first status carries the cartons that have none, so that they are not lost.
  const used = new Set(pieces.map((piece) => piece.carton));
  const idle = cartons.filter((each) => !used.has(each)).flat();
  return pieces.map((piece, i) => ({
    shared: [shared, piece.carton ?? [], i === 0 ? idle : []],
    own: piece.own,
  }));
}

/** The segments that speak of a status: those of no carton, and those of the carton that it stands in. */
function withoutOtherCartons(segments: readonly Segment[], at7: Segment | undefined): Segment[] {
  const starts = all(segments, 'CD3')
    .map(({ number }) => number)
    .sort((a, b) => a - b);
  const at = at7?.groupTag === 'CD3' ? starts.findLastIndex((number) => number < at7.number) : -1;
  const [from = Number.POSITIVE_INFINITY, to = Number.POSITIVE_INFINITY] = [starts[at], starts[at + 1]];
  return segments.filter((each) => !each.node || !each.isWithin('CD3') || (each.number > from && each.number < to));
}

/** 214: each AT7 is a movement of the shipment that the B10 names. */
export const SHIPMENT_STATUS: Mapping = {
  structure: structures.SHIPMENT_STATUS,
  turns: { LX: 'unit', AT7: (_, { section }) => (section === 'head' ? 'unit' : undefined) },
  divide: statusesOf,
  checks: {
    ...COMMON_CHECKS,
    AT7: (at7, reporter) => checkMoment(reporter, at7, 5, 6),
    AT8: numbers(3, 4, 5),
    MS1: countryCheck(3),
    MS2: (ms2, reporter) => checkContainer(reporter, numberOf(ms2.text(1), ms2.text(2), ms2.text(4)), ms2, 4),
  },
  prepare({ head, header, places }) {
    const b10 = find(head, 'B10');
    const common = factsOf(head, places);
    const [shipment, carrier] = [b10?.text(2), b10?.text(3)];
    return ({ context, own }) => {
      const [at7, ms1, ms2] = [find(own, 'AT7'), find(own, 'MS1'), find(own, 'MS2')];
      const isOfCarton = at7?.groupTag === 'CD3';
      const segments = withoutOtherCartons([...context, ...own], at7);
      const facts = factsOf(segments, places);
      // A carton's status has the carton's weight, and never that of the whole shipment.
      const at8 = all(segments, 'AT8').find((each) => isOfCarton === (each.groupTag === 'CD3') && each.text(1) !== 'B');
      const [time, timeZone] = [momentOf(at7, 5, 6, 7), lookUp(codes.TIME_ZONES, at7?.text(7))];
      // An appointment or an estimate looks ahead, and says nothing of when anything happened.
      const ahead = at7?.text(1) === 'AG' ? 'estimated-delivery' : at7?.text(1) ? undefined : 'appointment';
      const city = filled({ name: ms1?.text(1), state: ms1?.text(2), country: countryOf(ms1?.text(3)) });
      const units = defined([integer(at8?.text(4)), integer(at8?.text(5))]);
      const record: MovementRecord = {
        status: coded(ROAD_STATUSES, at7?.text(1)) ?? coded(APPOINTMENTS, at7?.text(3)),
        time: ahead ? undefined : time,
        timeZone: ahead ? undefined : timeZone,
        place: city && { role: 'activity', ...city },
        equipment:
          ms2 &&
          filled({
            number: numberOf(ms2.text(1), ms2.text(2), ms2.text(4)),
            kind: named(codes.EQUIPMENT_KINDS, ms2.text(3)),
          }),
        consignment: b10?.text(1) ?? shipment,
        pieces: sumOfCounts(units),
        weight: at8 && measureOf(at8, 3, 2, codes.WEIGHT_UNITS),
        reasons: append(
          undefined,
          coded({ NS: 'Normal status', NA: 'Normal appointment' }, at7?.text(2) ?? at7?.text(4)),
        ),
        transport: carrier ? [{ carrier }] : undefined,
        header,
        parties: joined(common.parties, facts.parties),
        references: joined(defined([referenceOf('SI', shipment)]), common.references, facts.references),
        dates: joined(ahead && time ? [{ type: ahead, time, timeZone }] : [], common.dates, facts.dates),
        remarks: joined(common.remarks, facts.remarks),
      };
      return { type: 'movement', subject: record.consignment, record };
    };
  },
};
