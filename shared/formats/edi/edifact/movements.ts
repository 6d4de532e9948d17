import type { MovementRecord, VoyageRecord } from '../../../../events/records/freight.ts';
import type { Coded, Reference } from '../../../../events/records/values.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import { checks, type Mapping, type Message, type Normalized, turns } from '../common/dialect.ts';
import { find, type Segment } from '../common/segment.ts';
import { defined, equipmentNumber, joined, sumOfCounts, type Words } from '../common/values.ts';
import { DAKOSY_STATUSES } from './codes.ts';
import { type Facts, factsOf, preferred } from './facts.ts';
import { actionOf } from './header.ts';
import { COMMON_CHECKS, FREIGHT_CHECKS } from './segments.ts';

/** A bay plan fills its mandatory reference with `BM:1`. */
const billOf = (references: readonly Reference[] | undefined): string | undefined =>
  preferred(
    references?.filter(({ value }) => value !== '1'),
    ['BM', 'AAM', 'AWB', 'HWB'],
  )?.value;

/** What a unit says, after what its message says for all. */
const sharedOf = (message: Message, ...levels: Facts[]) => ({
  action: actionOf(message.head),
  header: message.header,
  parties: joined(...levels.map(({ parties }) => parties)),
  references: joined(...levels.map(({ references }) => references)),
  dates: joined(...levels.map(({ dates }) => dates?.filter(({ qualifier }) => qualifier !== '137'))),
  remarks: joined(...levels.map(({ remarks }) => remarks)),
});

function toMovement(message: Message, common: Facts, facts: Facts, own: Partial<MovementRecord>): Normalized {
  const description = facts.description ?? common.description;
  const goods = joined(own.goods, facts.goods, description ? [{ description }] : []);
  const record: MovementRecord = {
    status: own.status,
    time: own.time,
    place: own.place,
    equipment: own.equipment,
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

interface ContainerReport {
  /** The meaning of the BGM's document code, and that of the message where the code has none. */
  statuses: Words;
  otherwise: string;
  /** The date qualifiers of the event. */
  times: string[];
}

const [DISCHARGED, LOADED, GATE_IN, GATE_OUT] = ['Discharged', 'Loaded', 'Gate in', 'Gate out'];
const [TO_DISCHARGE, TO_LOAD] = ['To be discharged', 'To be loaded'];
const ACTIVITY = ['165', '175', '172'];
const PORTS: Readonly<Record<string, string[]>> = {
  [DISCHARGED]: ['11', '12'],
  [TO_DISCHARGE]: ['11', '12'],
  [LOADED]: ['9'],
  [TO_LOAD]: ['9'],
};

/** Each EQD is a movement. What happened to it is said once, by the kind of document. */
const containers = ({ statuses, otherwise, times }: ContainerReport): Mapping => ({
  turns: turns({ EQD: 'unit', CNT: 'tail' }),
  checks: checks(FREIGHT_CHECKS),
  prepare(message) {
    const common = factsOf(message.head, message);
    const code = find(message.head, 'BGM')?.at(1) ?? message.type;
    const status = { code, text: lookUp(statuses, code) ?? otherwise };
    const port = preferred(common.places, [
      ...ACTIVITY,
      ...(PORTS[status.text] ?? (message.type === 'BAPLIE' ? ['5'] : [])),
    ]);
    const operator = preferred(common.parties, ['CF'])?.id;
    return ({ context, own }) => {
      // In a bay plan, what is said of the cell before the EQD is said of the container.
      const facts = factsOf(context.length > 0 ? [...own.slice(0, 1), ...context, ...own.slice(1)] : own, message);
      const { grossWeight, temperature } = common.totals;
      const equipment = facts.equipment?.[0] ?? (own.length === 0 ? filled({ grossWeight, temperature }) : undefined);
      const number = facts.equipment?.[0]?.number ?? '';
      if (facts.equipment?.[0]) facts.equipment[0].operator ??= operator;
      const dates = joined(
        facts.dates,
        facts.places?.flatMap((place) => place.dates ?? []),
      );
      return toMovement(message, common, facts, {
        status,
        time: preferred(dates, times)?.time,
        place: preferred(facts.places, ACTIVITY) ?? port,
        equipment,
        goods: common.goods?.filter((item) => item.equipment?.includes(number) ?? true),
      });
    };
  },
});

export const CODECO = containers({
  statuses: { 34: GATE_IN, 109: GATE_IN, 36: GATE_OUT, 111: GATE_OUT },
  otherwise: 'Moved or changed at the terminal',
  times: ['7', '203', 'ACT'],
});
export const COARRI = containers({
  statuses: { 44: DISCHARGED, 98: DISCHARGED, 119: DISCHARGED, 46: LOADED, 270: LOADED, 122: LOADED },
  otherwise: 'Loaded or discharged',
  times: ['203', '7'],
});
export const COPRAR = containers({
  statuses: { 43: TO_DISCHARGE, 118: TO_DISCHARGE, 45: TO_LOAD, 121: TO_LOAD },
  otherwise: 'To be loaded or discharged',
  times: [],
});
export const VERMAS = containers({ statuses: {}, otherwise: 'Gross mass verified', times: ['798', 'WAT'] });
export const BAPLIE: Mapping = {
  ...containers({ statuses: {}, otherwise: 'Stowed on board', times: [] }),
  turns: turns({ LOC: (loc) => (loc.at(1) === '147' ? 'context' : undefined), EQD: 'unit' }),
};

function codedAt(sts: Segment | undefined, element: number): Coded | undefined {
  const [code, text] = [sts?.at(element), sts?.at(element, 4)];
  const isDakosy = sts?.at(element, 2) === 'IMP01' || sts?.at(element, 3) === 'DAK';
  return code === undefined && text === undefined
    ? undefined
    : { code: code ?? '', text: (isDakosy ? lookUp(DAKOSY_STATUSES, code) : undefined) ?? text };
}

/** Each STS is a movement of the consignment that it stands under. */
export const IFTSTA: Mapping = {
  turns: turns({ CNI: 'context', STS: 'unit' }),
  checks: checks(FREIGHT_CHECKS),
  prepare(message) {
    const common = factsOf(message.head, message);
    return ({ context, own }) => {
      const facts = factsOf([...context, ...own], message);
      const [sts] = own;
      const located = own.find(({ tag }) => tag === 'LOC' || tag === 'TDT');
      const place =
        located?.tag === 'LOC'
          ? facts.places?.findLast(
              ({ qualifier, code }) => qualifier === located.at(1) && (code ?? located.at(2)) === located.at(2),
            )
          : undefined;
      const number = equipmentNumber(
        (preferred(facts.references, ['EQ', 'AAQ']) ?? preferred(common.references, ['EQ', 'AAQ']))?.value,
      );
      const equipment = facts.equipment ?? common.equipment;
      const normalized = toMovement(message, common, facts, {
        status: codedAt(sts, 2),
        reasons: nonEmpty(defined([3, 4, 5, 6, 7].map((element) => codedAt(sts, element)))),
        time: preferred(joined(facts.dates, place?.dates), ['334', '78', '7'])?.time,
        place: place ?? preferred(facts.places, ACTIVITY) ?? preferred(common.places, ACTIVITY),
        equipment: equipment?.[0] ?? filled({ number }),
        consignment:
          (context[0] ?? find(message.head, 'CNI'))?.at(2) ??
          billOf(facts.references) ??
          preferred(facts.references, ['IMP'])?.value,
        pieces: facts.totals.pieces ?? sumOfCounts(facts.goods?.map(({ pieces }) => pieces) ?? []),
      });
      if (normalized.type === 'movement' && equipment && equipment.length > 1)
        normalized.record.otherEquipment = equipment.slice(1);
      return normalized;
    };
  },
};

/** The parties and goods after the last voyage belong to the whole schedule. */
export const IFTSAI: Mapping = {
  turns: turns({ TDT: 'unit', NAD: 'tail', GID: 'tail' }),
  checks: checks(COMMON_CHECKS),
  prepare(message) {
    const [common, closing] = [factsOf(message.head, message), factsOf(message.tail, message)];
    return ({ own }) => {
      const facts = factsOf(own, message);
      // A schedule has many ports of loading and discharge, so the voyage has no one departure or arrival.
      const transport = facts.transport?.[0] && {
        ...facts.transport[0],
        from: undefined,
        to: undefined,
        departure: undefined,
        arrival: undefined,
      };
      const record: VoyageRecord = {
        number: transport?.number,
        transport,
        calls: facts.places ?? common.places,
        equipment: facts.equipment,
        ...sharedOf(message, common, facts, closing),
      };
      return { type: 'voyage', subject: record.number ?? transport?.imo, record };
    };
  },
};

const CARGO_REFERENCES = ['XC', 'AAM', 'BM', 'AWB', 'MB', 'HWB', 'CN'];

/** The consignments on a conveyance, each with the segment that names it. */
export const consignmentsOf = (head: readonly Segment[]): [Segment, string][] =>
  head.flatMap((segment): [Segment, string][] => {
    const isReference = segment.tag === 'RFF' && CARGO_REFERENCES.includes(segment.at(1) ?? '');
    const number = segment.tag === 'DOC' ? segment.at(2) : isReference ? segment.at(1, 2) : undefined;
    return number ? [[segment, number]] : [];
  });

export const conveyanceNumberOf = (head: readonly Segment[]): string | undefined =>
  find(head, 'RFF', 'CRN')?.at(1, 2) ?? find(head, 'TDT')?.at(2) ?? find(head, 'BGM')?.at(2);

export const CUSREP: Mapping = {
  checks: checks(COMMON_CHECKS),
  prepare: (message) => () => {
    const facts = factsOf(message.head, message);
    const record: VoyageRecord = {
      number: conveyanceNumberOf(message.head),
      transport: facts.transport?.[0],
      calls: facts.places,
      equipment: facts.equipment,
      consignments: nonEmpty([...new Set(consignmentsOf(message.head).map(([, number]) => number))]),
      indicators: facts.indicators,
      ...sharedOf(message, facts),
    };
    return { type: 'voyage', subject: record.number, record };
  },
};
