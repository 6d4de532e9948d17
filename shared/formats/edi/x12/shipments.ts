import type { ConsignmentRecord } from '../../../../events/records/freight.ts';
import type { Equipment, Place } from '../../../../events/records/transport.ts';
import type { Reference } from '../../../../events/records/values.ts';
import { filled, nonEmpty } from '../../kit/text.ts';
import type { Mapping, Message } from '../common/dialect.ts';
import { all, find } from '../common/segment.ts';
import {
  append,
  checkTotal,
  coded,
  defined,
  integer,
  joined,
  sumOfCounts,
  sumOfMeasures,
  type Words,
} from '../common/values.ts';
import * as codes from './codes.ts';
import { COMMON_CHECKS, checkMoment, factsOf, measureOf, momentOf, numbers } from './common.ts';
import { actionOf } from './customs.ts';
import { addToEquipment, EQUIPMENT_CHECKS, equipmentOf, voyageOf } from './equipment.ts';
import * as structures from './structures.ts';

const roleIn = (places: readonly Place[] | undefined, ...roles: string[]): Place | undefined =>
  roles.map((wanted) => places?.find(({ role }) => role === wanted)).find(Boolean);

/** What the ocean invoice and the booking confirmation share. A line item is in the one container of its LX loop. */
function shipmentOf({ head, header, places }: Message): ConsignmentRecord {
  let equipment: Equipment[] | undefined;
  let inLoop: Equipment[] = [];
  const facts = factsOf(head, places, (segment, { goods }) => {
    const { tag } = segment;
    const [box, item] = [inLoop.at(-1), goods?.at(-1)];
    if (tag === 'LX' || tag === 'L3') inLoop = [];
    else if (tag === 'N7') {
      inLoop.push(equipmentOf(segment, undefined));
      equipment = append(equipment, inLoop.at(-1));
    } else if (tag === 'L0' && item && box?.number && inLoop.length === 1) item.equipment = [box.number];
    else if (box) addToEquipment(box, segment);
  });
  // Y2 and Y4 count containers by their type, which matters while they have no numbers.
  const counted = head.map((segment, i) => {
    if (segment.tag !== 'Y2' && segment.tag !== 'Y4') return undefined;
    const [count, type] = segment.tag === 'Y2' ? [1, 4] : [5, 6];
    const w09 = head[i + 1];
    const box: Equipment = { sizeType: segment.text(type), count: integer(segment.text(count)) };
    if (w09?.tag === 'W09' && w09.groupTag === 'Y4') addToEquipment(box, w09);
    return filled(box);
  });
  const goods = facts.goods ?? [];
  const l3 = find(head, 'L3');
  const stated = l3 && measureOf(l3, 1, 12, codes.WEIGHT_UNITS);
  const summed = sumOfMeasures(goods.map(({ grossWeight }) => grossWeight));
  const isNet = l3?.text(2) === 'N';
  return {
    origin: roleIn(facts.places, 'receipt', 'origin', 'loading'),
    destination: roleIn(facts.places, 'delivery', 'destination', 'final-discharge', 'discharge'),
    transport: nonEmpty(all(head, 'V1').map(voyageOf)),
    // L311 is left alone, since carriers count their containers there.
    pieces: sumOfCounts(goods.map(({ pieces }) => pieces)),
    grossWeight: (isNet ? undefined : stated) ?? summed,
    netWeight: isNet ? stated : undefined,
    volume: (l3 && measureOf(l3, 9, 10, codes.VOLUME_UNITS)) ?? sumOfMeasures(goods.map(({ volume }) => volume)),
    description: goods[0]?.description,
    equipment: equipment ?? nonEmpty(defined(counted)),
    handling: nonEmpty(defined(all(head, 'H3').map((h3) => coded(codes.HANDLING, h3.text(1))))),
    ...facts,
    action: actionOf(head),
    header,
  };
}

const SHIPMENT_CHECKS = { ...COMMON_CHECKS, ...EQUIPMENT_CHECKS, L3: numbers(1, 9) };

/** 310: an ocean carrier's bill of lading. Its charges stay in `fields`. */
export const FREIGHT_INVOICE: Mapping = {
  structure: structures.FREIGHT_INVOICE,
  checks: SHIPMENT_CHECKS,
  prove(_, reporter, { head }) {
    const l3 = find(head, 'L3');
    if (!l3 || l3.text(2) === 'N') return;
    const weights = factsOf(head, undefined).goods?.map(({ grossWeight }) => grossWeight) ?? [];
    checkTotal(reporter, measureOf(l3, 1, 12, codes.WEIGHT_UNITS), weights, 1, l3, 1);
  },
  prepare: (message) => () => {
    const { head } = message;
    const [b3, record] = [find(head, 'B3'), shipmentOf(message)];
    const number = find(head, 'N9', 'BM')?.text(2) ?? b3?.text(3) ?? b3?.text(2);
    const invoice = b3?.text(2);
    const references = joined<Reference>(record.references, invoice ? [{ type: 'invoice', value: invoice }] : []);
    return { type: 'consignment', subject: number, record: { number, ...record, references } };
  },
};

/** Element 558. */
const RESERVATIONS: Words = {
  A: 'Accepted',
  B: 'Conditionally accepted',
  C: 'Counter-proposal',
  D: 'Cancelled',
  N: 'New',
  R: 'Deleted',
  U: 'Changed',
};

/** 301: an ocean carrier's answer to a booking. */
export const BOOKING_CONFIRMATION: Mapping = {
  structure: structures.BOOKING_CONFIRMATION,
  checks: {
    ...SHIPMENT_CHECKS,
    Y3(y3, reporter) {
      checkMoment(reporter, y3, 3);
      checkMoment(reporter, y3, 4);
    },
  },
  prepare: (message) => () => {
    const [b1, y3, record] = [find(message.head, 'B1'), find(message.head, 'Y3'), shipmentOf(message)];
    const [number, code] = [y3?.text(1) ?? b1?.text(2), b1?.text(4)];
    const [departure, arrival] = [momentOf(y3, 3), momentOf(y3, 4)];
    const dates = defined(
      [
        departure && { type: 'estimated-departure', time: departure },
        arrival && { type: 'estimated-arrival', time: arrival },
      ].map((dated) => dated || undefined),
    );
    const action = code === 'D' || code === 'R' ? 'cancel' : code === 'U' ? 'change' : undefined;
    return {
      type: 'consignment',
      subject: number,
      record: { number, status: coded(RESERVATIONS, code), ...record, action, dates: joined(dates, record.dates) },
    };
  },
};
