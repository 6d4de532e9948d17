import type { MovementRecord } from '../../../../events/records/freight.ts';
import type { Coded, Reference } from '../../../../events/records/values.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import type { Mapping, Message, Normalized } from '../common/dialect.ts';
import { before, find, type Segment } from '../common/segment.ts';
import { defined, equipmentNumber, joined, sumOfCounts } from '../common/values.ts';
import { FREIGHT_CHECKS } from './checks.ts';
import { DAKOSY_STATUSES } from './codes.ts';
import { codedAt } from './equipment.ts';
import { type Facts, factsOf, preferred } from './facts.ts';
import { actionOf } from './header.ts';
import * as structures from './structures/forwarding.ts';

/** The qualifiers of the place where something happened. */
export const ACTIVITY = ['165', '175', '172'];

/** A bay plan fills its mandatory reference with `BM:1`. */
export const billOf = (references: readonly Reference[] | undefined): string | undefined =>
  preferred(
    references?.filter(({ value }) => value !== '1'),
    ['BM', 'AAM', 'AWB', 'HWB'],
  )?.value;

type Shared = Pick<MovementRecord, 'action' | 'header' | 'parties' | 'references' | 'dates' | 'remarks'>;

/** What a unit says, after what its message says for all. */
export const sharedOf = (message: Message, ...levels: Facts[]): Shared => ({
  action: actionOf(message.head),
  header: message.header,
  parties: joined(...levels.map(({ parties }) => parties)),
  references: joined(...levels.map(({ references }) => references)),
  dates: joined(...levels.map(({ dates }) => dates?.filter(({ qualifier }) => qualifier !== '137'))),
  remarks: joined(...levels.map(({ remarks }) => remarks)),
});

export function toMovement(message: Message, common: Facts, facts: Facts, own: Partial<MovementRecord>): Normalized {
  const description = facts.description ?? common.description;
  const goods = joined(own.goods, facts.goods, description ? [{ description }] : []);
  const record: MovementRecord = {
    status: own.status,
    time: own.time,
    place: own.place,
    equipment: own.equipment,
    otherEquipment: own.otherEquipment,
    consignment: own.consignment ?? billOf(facts.references) ?? billOf(common.references),
    pieces: own.pieces,
    weight: own.equipment ? undefined : (facts.totals.grossWeight ?? common.totals.grossWeight),
    reasons: own.reasons,
    transport: joined(common.transport, facts.transport),
    places: joined(common.places, facts.places),
    goods,
    dangerousGoods: joined(
      own.goods?.flatMap((item) => item.dangerousGoods ?? []),
      facts.dangerousGoods,
    ),
    handling: facts.handling,
    ...sharedOf(message, common, facts),
  };
  return { type: 'movement', subject: record.equipment?.number ?? record.consignment ?? message.header.number, record };
}

function statusAt(sts: Segment | undefined, element: number): Coded | undefined {
  const status = codedAt(sts, element);
  const isDakosy = sts?.at(element, 2) === 'IMP01' || sts?.at(element, 3) === 'DAK';
  return status && isDakosy ? { ...status, text: lookUp(DAKOSY_STATUSES, status.code) ?? status.text } : status;
}

const EVENT_TIMES = ['334', '78', '7'];

/** Each STS is a movement of the consignment that it stands under or, from 13B on, of the container. */
export const IFTSTA: Mapping = {
  structure: structures.IFTSTA,
  turns: { CNI: 'context', EQD: (eqd) => (eqd.groupTag === 'UNH' ? 'context' : undefined), STS: 'unit' },
  checks: FREIGHT_CHECKS,
  prepare(message) {
    const common = factsOf(message.head, message);
    return ({ context, own }) => {
      const facts = factsOf([...context, ...own], message);
      const [sts] = own;
      // The status's own time and place stand before its stages, containers and goods, which have others.
      const status = factsOf(before(own, 'TDT', 'EQD', 'GID'), message);
      const place = preferred(status.places, ACTIVITY) ?? status.places?.[0];
      const number = equipmentNumber(
        (preferred(facts.references, ['EQ', 'AAQ']) ?? preferred(common.references, ['EQ', 'AAQ']))?.value,
      );
      const equipment = facts.equipment ?? common.equipment;
      return toMovement(message, common, facts, {
        status: statusAt(sts, 2),
        reasons: nonEmpty(defined([3, 4, 5, 6, 7].map((element) => statusAt(sts, element)))),
        time: (preferred(joined(status.dates, place?.dates), EVENT_TIMES) ?? preferred(facts.dates, ['334', '78']))
          ?.time,
        place: place ?? preferred(facts.places, ACTIVITY) ?? preferred(common.places, ACTIVITY),
        equipment: equipment?.[0] ?? filled({ number }),
        otherEquipment: nonEmpty(equipment?.slice(1) ?? []),
        consignment:
          find(context, 'CNI')?.at(2) ??
          find(message.head, 'CNI')?.at(2) ??
          billOf(facts.references) ??
          preferred(facts.references, ['IMP'])?.value,
        pieces: facts.totals.pieces ?? sumOfCounts(facts.goods?.map(({ pieces }) => pieces) ?? []),
      });
    };
  },
};
