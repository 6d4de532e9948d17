import type { ConsignmentRecord } from '../../../../events/records/freight.ts';
import type { Place } from '../../../../events/records/transport.ts';
import { lookUp, nonEmpty } from '../../kit/text.ts';
import { FEW_LISTED } from '../common/bulk.ts';
import type { Mapping, Message, Normalized } from '../common/dialect.ts';
import { all, before, find, loops, type Segment } from '../common/segment.ts';
import type { Structure } from '../common/structure.ts';
import {
  asMeasure,
  checkTotal,
  defined,
  equipmentNumber,
  integer,
  joined,
  sumOfCounts,
  sumOfMeasures,
} from '../common/values.ts';
import { billNumberOf, billsOf } from './bills.ts';
import { FREIGHT_CHECKS } from './checks.ts';
import { RESPONSE_TYPES } from './codes.ts';
import { type Facts, factsOf, preferred, SUMMED } from './facts.ts';
import { actionOf } from './header.ts';
import { measureAt, TOTALS } from './segments.ts';
import * as customs from './structures/customs.ts';
import * as forwarding from './structures/forwarding.ts';

const OWN_NUMBERS = ['XC', 'BH', 'HB', 'HWB', 'AAM', 'BM', 'AWB', 'ABE', 'UCN'];
const MASTER_DOCUMENTS = ['741', '704'];
const ORIGINS = ['88', '10', '76', '9', '5'];
const DESTINATIONS = ['7', '8', '20', '83', '11', '12', '60'];
const NOTHING: Facts = { totals: {} };

/** The consignment's number: in the CNI, in a reference, or in a document that is not the master's. */
export function consignmentNumberOf(own: readonly Segment[]): string | undefined {
  const top = before(own, 'NAD', 'GID');
  const references = all(top, 'RFF').map((rff) => ({ qualifier: rff.at(1, 2) && rff.at(1), value: rff.at(1, 2) }));
  const document = all(top, 'DOC').find((doc) => !MASTER_DOCUMENTS.includes(doc.at(1) ?? ''));
  return find(top, 'CNI')?.at(2) ?? preferred(references, OWN_NUMBERS)?.value ?? document?.at(2);
}

/** A journey of several stages ends at the last of its ports of discharge. The places of an only item are the whole's. */
function endsOf({ route, places, goods = [] }: Facts): { origin?: Place; destination?: Place } {
  const others = goods.length > 1 ? undefined : places;
  return {
    origin: preferred(route, ORIGINS) ?? preferred(others, ORIGINS),
    destination: preferred(route?.toReversed(), DESTINATIONS) ?? preferred(others, DESTINATIONS),
  };
}

function toConsignment(
  message: Message,
  common: Facts,
  own: readonly Segment[],
  listed?: Facts['equipment'],
): ConsignmentRecord {
  const facts = factsOf(own, message);
  const { totals, goods = [], placements = [] } = facts;
  const references = joined(common.references, facts.references);
  const master = all(own, 'DOC').find((doc) => MASTER_DOCUMENTS.includes(doc.at(1) ?? ''));
  const [ends, commonEnds] = [endsOf(facts), endsOf(common)];
  // An item that says nothing is in no list, but it still makes a sum incomplete.
  const items = all(own, 'GID').length === goods.length ? goods : [];
  const [grossWeight, netWeight, volume] = SUMMED.map(
    (kind) =>
      totals[kind] ??
      sumOfMeasures(items.map((item) => item[kind])) ??
      sumOfMeasures(placements.map((part) => part[kind])),
  );
  return {
    number: consignmentNumberOf(own) ?? message.header.number,
    masterNumber: master?.at(2) ?? preferred(references, ['MB', 'MWB'])?.value,
    origin: ends.origin ?? commonEnds.origin,
    destination: ends.destination ?? commonEnds.destination,
    places: joined(facts.places, common.places),
    // A TDT that holds only its stage is there to open a group.
    transport: nonEmpty(
      joined(common.transport, facts.transport)?.filter(({ stage, ...rest }) => Object.values(rest).some(Boolean)) ??
        [],
    ),
    pieces: totals.pieces ?? sumOfCounts(items.map(({ pieces }) => pieces)),
    grossWeight,
    netWeight,
    volume,
    description: facts.description ?? goods[0]?.description,
    goods: facts.goods,
    equipment: joined(listed, facts.equipment),
    handling: facts.handling,
    declaredValue: totals.declaredValue,
    customsValue: totals.customsValue,
    indicators: joined(common.indicators, facts.indicators),
    action: actionOf(message.head),
    header: message.header,
    parties: joined(common.parties, facts.parties),
    references,
    dates: joined(
      common.dates?.filter(({ qualifier }) => qualifier !== '137'),
      facts.dates,
    ),
    remarks: joined(common.remarks, facts.remarks),
  };
}

const asEvent = (record: ConsignmentRecord, head?: readonly Segment[]): Normalized => ({
  type: 'consignment',
  subject: record.number,
  record,
  head,
});

/** CNT 8 counts in a unit of the sender's choice, so only CNT 11 is held against the packages. */
const proveTotals: Mapping['prove'] = ({ own }, reporter, { head }) => {
  const segments = own.length > 0 ? own : head;
  const counts = all(segments, 'CNT').filter((cnt) => cnt.at(1) !== '8' && lookUp(TOTALS, cnt.at(1)));
  if (counts.length === 0) return;
  const { goods = [] } = factsOf(segments, { type: '', header: {} });
  if (goods.length !== all(segments, 'GID').length) return;
  for (const cnt of counts.slice(0, 9)) {
    const kind = lookUp(TOTALS, cnt.at(1));
    if (kind === 'pieces')
      checkTotal(
        reporter,
        asMeasure(integer(cnt.at(1, 2))),
        goods.map(({ pieces }) => asMeasure(pieces)),
        0,
        cnt,
        1,
      );
    else if (kind === 'grossWeight' || kind === 'netWeight' || kind === 'volume')
      checkTotal(
        reporter,
        measureAt(cnt, 1, 2, 3),
        goods.map((item) => item[kind]),
        1,
        cnt,
        1,
      );
  }
};

/**
 * Each CNI is a consignment. The head lists the containers of the whole ship, so a consignment takes those that its
 * goods are placed in. The first event's `fields` hold them all, so that none is lost.
 */
export const IFCSUM: Mapping = {
  structure: forwarding.IFCSUM,
  turns: { CNI: 'unit', AUT: 'tail' },
  listedFrom: 'EQD',
  checks: FREIGHT_CHECKS,
  prove: proveTotals,
  prepare(message) {
    const top = before(message.head, 'EQD');
    const [common, withoutList] = [factsOf(top, message), { ...message, head: top }];
    const groups = loops(message.head, 'EQD').map((segments) => ({
      segments,
      equipment: factsOf(segments, message).equipment?.[0],
    }));
    const byNumber = new Map(groups.map((group) => [group.equipment?.number, group]));
    return ({ context, own, index }) => {
      if (own.length === 0) return asEvent(toConsignment(message, NOTHING, message.head));
      const placed = [...new Set(all(own, 'SGP').map((sgp) => equipmentNumber(sgp.at(1))))];
      const used =
        placed.length === 0 && groups.length === 1 ? groups : defined(placed.map((number) => byNumber.get(number)));
      // The totals of a CNI with several bills are those of no one bill.
      const shared = context.filter(({ tag }) => tag !== 'CNT' && tag !== 'MOA');
      const above = shared.length > 1 ? factsOf([...top, ...shared], message) : common;
      const record = toConsignment(withoutList, above, own, defined(used.map(({ equipment }) => equipment)));
      if (context.length > 0) {
        record.number = billNumberOf(own);
        record.masterNumber = context[0]?.at(2) ?? record.masterNumber;
      }
      const isWhole = index === 0 || groups.length <= FEW_LISTED;
      return asEvent(record, isWhole ? undefined : [...top, ...used.flatMap(({ segments }) => segments)]);
    };
  },
};

export const CUSCAR: Mapping = { ...IFCSUM, structure: customs.CUSCAR, divide: billsOf };

/** Canada's supplementary cargo report: a CUSCAR of one consignment, whose master is the air waybill. */
export const GSMCAR: Mapping = {
  structure: customs.GSMCAR,
  checks: FREIGHT_CHECKS,
  prove: proveTotals,
  prepare: (message) => () => asEvent(toConsignment(message, NOTHING, message.head)),
};

/** A forwarding message is about one consignment, which has the number of its BGM. */
const shipment = (structure: Structure): Mapping => ({
  ...GSMCAR,
  structure,
  prepare: (message) => () => {
    const record = toConsignment(message, NOTHING, message.head);
    const answer = find(message.head, 'BGM')?.at(4) ?? '';
    const text = lookUp(RESPONSE_TYPES, answer);
    return asEvent({
      ...record,
      number: message.header.number ?? record.number,
      status: text ? { code: answer, text } : undefined,
      dates: joined(record.dates?.filter(({ qualifier }) => qualifier !== '137')),
    });
  },
});

export const IFTMIN = shipment(forwarding.IFTMIN);
export const IFTMCS = shipment(forwarding.IFTMCS);
export const IFTMBC = shipment(forwarding.IFTMBC);
