import type { ConsignmentRecord } from '../../../../events/records/freight.ts';
import { nonEmpty } from '../../kit/text.ts';
import { checks, type Mapping, type Message, turns } from '../common/dialect.ts';
import { all, before, find, loops, type Segment } from '../common/segment.ts';
import { defined, equipmentNumber, joined, sumOfCounts, sumOfMeasures } from '../common/values.ts';
import { type Facts, factsOf, preferred } from './facts.ts';
import { actionOf } from './header.ts';
import { FREIGHT_CHECKS } from './segments.ts';

const OWN_NUMBERS = ['XC', 'BH', 'HB', 'HWB', 'AAM', 'BM', 'AWB', 'ABE', 'UCN'];
const MASTER_DOCUMENTS = ['741', '704'];

/** The consignment's number: in the CNI, in a reference, or in a document that is not the master's. */
export function consignmentNumberOf(own: readonly Segment[]): string | undefined {
  const top = before(own, 'NAD', 'GID');
  const references = all(top, 'RFF').map((rff) => ({ qualifier: rff.at(1, 2) && rff.at(1), value: rff.at(1, 2) }));
  const document = all(top, 'DOC').find((doc) => !MASTER_DOCUMENTS.includes(doc.at(1) ?? ''));
  return find(top, 'CNI')?.at(2) ?? preferred(references, OWN_NUMBERS)?.value ?? document?.at(2);
}

function toConsignment(
  message: Message,
  common: Facts,
  own: readonly Segment[],
  listed: Facts['equipment'],
): ConsignmentRecord {
  const facts = factsOf(own, message);
  const { totals, goods = [] } = facts;
  const places = joined(facts.places, common.places);
  const references = joined(common.references, facts.references);
  const master = all(own, 'DOC').find((doc) => MASTER_DOCUMENTS.includes(doc.at(1) ?? ''));
  const [origins, destinations] = [
    ['88', '10', '76', '9', '5'],
    ['7', '8', '20', '83', '11', '12', '60'],
  ];
  return {
    number: consignmentNumberOf(own) ?? message.header.number,
    masterNumber: master?.at(2) ?? preferred(references, ['MB', 'MWB'])?.value,
    origin: preferred(facts.places, origins) ?? preferred(common.places, origins),
    destination: preferred(facts.places, destinations) ?? preferred(common.places, destinations),
    places,
    // A TDT that holds only its stage is there to open a group.
    transport: nonEmpty(
      joined(common.transport, facts.transport)?.filter(({ stage, ...rest }) => Object.values(rest).some(Boolean)) ??
        [],
    ),
    pieces: totals.pieces ?? sumOfCounts(goods.map(({ pieces }) => pieces)),
    grossWeight: totals.grossWeight ?? sumOfMeasures(goods.map(({ grossWeight }) => grossWeight)),
    netWeight: totals.netWeight ?? sumOfMeasures(goods.map(({ netWeight }) => netWeight)),
    volume: totals.volume ?? sumOfMeasures(goods.map(({ volume }) => volume)),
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

/** A head with no more containers than this is repeated whole in every event. */
const FEW_CONTAINERS = 10;

/**
 * CUSCAR and IFCSUM: each CNI is a consignment. The head lists the containers of the whole ship, so a consignment takes
 * those that its goods are placed in. The first event's `fields` hold them all, so that none is lost.
 */
export const MANIFEST: Mapping = {
  turns: turns({ CNI: 'unit', AUT: 'tail' }),
  listedFrom: 'EQD',
  checks: checks(FREIGHT_CHECKS),
  prepare(message) {
    const top = before(message.head, 'EQD');
    const [common, withoutList] = [factsOf(top, message), { ...message, head: top }];
    const groups = loops(message.head, 'EQD').map((segments) => ({
      segments,
      equipment: factsOf(segments, message).equipment?.[0],
    }));
    const byNumber = new Map(groups.map((group) => [group.equipment?.number, group]));
    return ({ own, index }) => {
      if (own.length === 0) {
        const record = toConsignment(message, { totals: {} }, message.head, undefined);
        return { type: 'consignment', subject: record.number, record };
      }
      const placed = [...new Set(all(own, 'SGP').map((sgp) => equipmentNumber(sgp.at(1))))];
      const used =
        placed.length === 0 && groups.length === 1 ? groups : defined(placed.map((number) => byNumber.get(number)));
      const record = toConsignment(withoutList, common, own, defined(used.map(({ equipment }) => equipment)));
      const head =
        index === 0 || groups.length <= FEW_CONTAINERS
          ? undefined
          : [...top, ...used.flatMap(({ segments }) => segments)];
      return { type: 'consignment', subject: record.number, record, head };
    };
  },
};

/** Canada's supplementary cargo report: a CUSCAR of one consignment, whose master is the air waybill. */
export const GSMCAR: Mapping = {
  checks: checks(FREIGHT_CHECKS),
  prepare: (message) => () => {
    const record = toConsignment(message, { totals: {} }, message.head, undefined);
    return { type: 'consignment', subject: record.number, record };
  },
};
