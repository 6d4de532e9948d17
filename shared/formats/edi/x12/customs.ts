import type { ConsignmentRecord, VoyageRecord } from '../../../../events/records/freight.ts';
import type { Equipment, Goods, Place, Transport } from '../../../../events/records/transport.ts';
import type { Action } from '../../../../events/records/values.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import type { Mapping, Progress, Turn } from '../common/dialect.ts';
import { all, find, loops, type Segment } from '../common/segment.ts';
import {
  append,
  asMeasure,
  checkContainer,
  checkImo,
  checkTotal,
  continued,
  decimal,
  defined,
  integer,
  joined,
  named,
  sumOfCounts,
  sumOfMeasures,
} from '../common/values.ts';
import * as codes from './codes.ts';
import { COMMON_CHECKS, checkMoment, factsOf, measureOf, momentOf, numbers } from './common.ts';
import { addToEquipment, imoOf, isFull, lengthOf, numberOf, vesselOf } from './equipment.ts';
import * as structures from './structures.ts';

/** Element 580. */
const AMENDMENTS: Readonly<Record<string, Action>> = { A: 'add', D: 'cancel', M: 'change', R: 'replace' };

/** A bill's own amendment type goes before the purpose of the whole set. */
export const actionOf = (head: readonly Segment[], own: readonly Segment[] = []): Action | undefined =>
  lookUp(AMENDMENTS, find(own, 'M13')?.text(3)) ??
  lookUp(codes.ACTIONS, find(head, 'B2A')?.text(1) ?? find(head, 'M10')?.text(13));

const conveyanceOf = (m10: Segment | undefined): Transport | undefined =>
  m10 && {
    mode: named(codes.MODES, m10.text(2)),
    carrier: m10.text(1),
    number: m10.text(6),
    name: m10.text(5),
    flag: m10.text(3),
    ...vesselOf(m10.text(4), m10.text(10)),
  };

function portOf(p4: Segment): Place {
  const time = momentOf(p4, 2, 5);
  return {
    role: 'arrival',
    code: p4.text(1),
    terminal: p4.text(4),
    dates: time ? [{ type: 'estimated-arrival', time }] : undefined,
  };
}

const equipmentOf = (vid: Segment): Equipment => ({
  number: numberOf(vid.text(2), vid.text(3)),
  kind: named(codes.EQUIPMENT_KINDS, vid.text(1)),
  sizeType: vid.text(9),
  operator: vid.text(13),
  full: isFull(vid.text(10)),
  length: lengthOf(vid.text(6)),
  seals: append(undefined, vid.text(4), vid.text(5)),
});

/** An N10 with no quantity goes on with the description before it. */
function addGoods(list: Goods[] | undefined, n10: Segment, equipment: Equipment | undefined): Goods[] | undefined {
  const last = list?.at(-1);
  const isContinued =
    last && n10.text(1) === undefined && n10.text(8) === undefined && last.equipment?.[0] === equipment?.number;
  const value = decimal(n10.text(6));
  const goods: Goods = isContinued
    ? last
    : {
        pieces: integer(n10.text(1)),
        packaging: n10.text(10),
        grossWeight: measureOf(n10, 8, 7, codes.WEIGHT_UNITS),
        value: value ? { amount: value, currency: n10.text(13) } : undefined,
        equipment: append(undefined, equipment?.number),
      };
  goods.description = continued(goods.description, n10.text(2));
  goods.marks = append(goods.marks, n10.text(3));
  goods.commodityCodes = append(goods.commodityCodes, n10.text(5));
  return isContinued ? list : append(list, goods);
}

const MANIFEST_CHECKS: Mapping['checks'] = {
  ...COMMON_CHECKS,
  M10: (segment, reporter) => checkImo(reporter, imoOf(segment.text(4), segment.text(10)), segment, 4),
  P4: (segment, reporter) => checkMoment(reporter, segment, 2, 5),
  M11: numbers(3, 5, 7),
  N10: numbers(1, 6, 8),
  VID: (segment, reporter) => checkContainer(reporter, numberOf(segment.text(2), segment.text(3)), segment, 3),
};

/** A bill's loop is LX, M13, M11, and a sender may leave out any of them. */
const opensBill =
  (...later: string[]) =>
  (_: Segment, { section, own }: Progress): Turn | undefined =>
    section !== 'unit' || own.some(({ tag }) => later.includes(tag)) ? 'unit' : undefined;

export const billNumberOf = (own: readonly Segment[]): string | undefined =>
  find(own, 'M11')?.text(1) ?? find(own, 'M13')?.text(4);

/** Customs manifest: each bill of lading, with the conveyance and the port that it stands under. */
export const MANIFEST: Mapping = {
  structure: structures.MANIFEST,
  turns: { P4: 'context', LX: 'unit', M13: opensBill('M13', 'M11'), M11: opensBill('M11') },
  checks: MANIFEST_CHECKS,
  prove({ own }, reporter) {
    const [m11, items] = [find(own, 'M11'), all(own, 'N10').filter((n10) => n10.text(1) ?? n10.text(8))];
    if (!m11) return;
    checkTotal(
      reporter,
      asMeasure(integer(m11.text(3))),
      items.map((n10) => asMeasure(integer(n10.text(1)))),
      0,
      m11,
      3,
    );
    const weights = items.map((n10) => measureOf(n10, 8, 7, codes.WEIGHT_UNITS));
    checkTotal(reporter, measureOf(m11, 5, 6, codes.WEIGHT_UNITS), weights, 1, m11, 5);
  },
  prepare({ head, header, places }) {
    const conveyance = conveyanceOf(find(head, 'M10'));
    const common = factsOf(head, places);
    return ({ context, own }) => {
      let equipment: Equipment[] | undefined;
      const facts = factsOf(own, places, (segment, found) => {
        const last = equipment?.at(-1);
        if (segment.tag === 'VID') equipment = append(equipment, equipmentOf(segment));
        else if (segment.tag === 'N10') found.goods = addGoods(found.goods, segment, last);
        else if (segment.tag === 'M7' && last) addToEquipment(last, segment);
      });
      const [m11, p4] = [find(own, 'M11'), find(context, 'P4') ?? find(head, 'P4')];
      const loading = m11?.text(2) ? { role: 'loading', code: m11.text(2) } : undefined;
      const receipt = m11?.text(10) ? { role: 'receipt', name: m11.text(10) } : undefined;
      const [port, issuer] = [p4 && portOf(p4), m11?.text(12)];
      const record: ConsignmentRecord = {
        number: billNumberOf(own),
        masterNumber: m11?.text(11),
        origin: loading ?? receipt,
        destination: port,
        places: joined(defined<Place>([receipt, loading, port]), facts.places),
        transport: conveyance && [{ ...conveyance, to: port, arrival: port?.dates?.[0]?.time }],
        pieces: integer(m11?.text(3)),
        grossWeight: m11 && measureOf(m11, 5, 6, codes.WEIGHT_UNITS),
        volume: m11 && measureOf(m11, 7, 8, codes.VOLUME_UNITS),
        description: facts.goods?.[0]?.description,
        goods: facts.goods,
        equipment,
        action: actionOf(head, own),
        header,
        parties: joined(issuer ? [{ role: 'issuer', id: issuer }] : [], common.parties, facts.parties),
        references: joined(common.references, facts.references),
        dates: joined(common.dates, facts.dates),
        remarks: joined(common.remarks, facts.remarks),
      };
      return { type: 'consignment', subject: record.number, record };
    };
  },
};

/** Canada's supplementary cargo report. The air waybill comes in two pieces: the carrier's code and the rest. */
export const CARGO_REPORT: Mapping = {
  structure: structures.CARGO_REPORT,
  checks: COMMON_CHECKS,
  prepare:
    ({ head, header, places }) =>
    () => {
      const facts = factsOf(head, places);
      const reference = (qualifier: string): string | undefined => find(head, 'N9', qualifier)?.text(2);
      const bill = reference('OB') && (reference('BI') ?? '') + reference('OB');
      const goods = facts.goods ?? [];
      const record: ConsignmentRecord = {
        number: reference('6A') ?? bill,
        masterNumber: reference('6A') && bill,
        origin: facts.places?.find(({ role }) => role === 'receipt' || role === 'loading'),
        destination: facts.places?.find(({ role }) => role === 'delivery' || role === 'destination'),
        pieces: sumOfCounts(goods.map(({ pieces }) => pieces)),
        grossWeight: sumOfMeasures(goods.map(({ grossWeight }) => grossWeight)),
        volume: sumOfMeasures(goods.map(({ volume }) => volume)),
        description: goods[0]?.description,
        ...facts,
        action: actionOf(head),
        header,
      };
      return { type: 'consignment', subject: record.number, record };
    },
};

/** MBL03 is an action code, of which 3 deletes. An M13 in the bill's loop may say the same. */
const isDeleted = ([mbl, next]: [Segment, ...Segment[]]): boolean =>
  mbl.text(3) === '3' || (next?.tag === 'M13' && next.text(3) === 'D');

function sealedEquipmentOf([vid, ...rest]: [Segment, ...Segment[]]): Equipment {
  const equipment = equipmentOf(vid);
  for (const m7 of all(rest, 'M7')) addToEquipment(equipment, m7);
  return equipment;
}

/** Customs consist information: a trip, with its equipment and the bills on board. */
export const CONVEYANCE: Mapping = {
  structure: structures.CONVEYANCE,
  checks: MANIFEST_CHECKS,
  prepare:
    ({ head, header, places }) =>
    () => {
      const { parties, references, dates, remarks } = factsOf(head, places);
      const bills = loops(head, 'MBL');
      const billsOf = (isGone: boolean): string[] | undefined =>
        nonEmpty(defined(bills.filter((bill) => isDeleted(bill) === isGone).map(([mbl]) => mbl.text(2))));
      const calls = all(head, 'P4').map(portOf);
      const conveyance = conveyanceOf(find(head, 'M10'));
      const record: VoyageRecord = {
        number: conveyance?.number,
        transport: filled({ ...conveyance, to: calls[0], arrival: calls[0]?.dates?.[0]?.time }),
        calls: nonEmpty(calls),
        equipment: nonEmpty(loops(head, 'VID').map(sealedEquipmentOf)),
        consignments: billsOf(false),
        removedConsignments: billsOf(true),
        action: actionOf(head),
        header,
        parties,
        references,
        dates,
        remarks,
      };
      return { type: 'voyage', subject: record.number, record };
    },
};
