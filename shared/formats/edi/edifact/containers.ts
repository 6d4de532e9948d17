import type { Equipment, Goods } from '../../../../events/records/transport.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import { FEW_LISTED } from '../common/bulk.ts';
import type { Mapping, Message, Naming, Unit } from '../common/dialect.ts';
import { find, loops, type Segment } from '../common/segment.ts';
import type { Structure } from '../common/structure.ts';
import { append, defined, joined, type Words } from '../common/values.ts';
import { FREIGHT_CHECKS } from './checks.ts';
import { type Facts, factsOf, preferred } from './facts.ts';
import { ACTIVITY, toMovement } from './movements.ts';
import * as structures from './structures/containers.ts';

interface ContainerReport {
  structure: Structure;
  /** The meaning of the BGM's document code, and that of the message where the code has none. */
  statuses?: Words;
  otherwise: string;
  /** The date qualifiers of the event. */
  times?: string[];
}

const [DISCHARGED, LOADED, GATE_IN, GATE_OUT] = ['Discharged', 'Loaded', 'Gate in', 'Gate out'];
const [TO_DISCHARGE, TO_LOAD, STOWED] = ['To be discharged', 'To be loaded', 'Stowed on board'];
const PORTS: Readonly<Record<string, string[]>> = {
  [DISCHARGED]: ['11', '12'],
  [TO_DISCHARGE]: ['11', '12'],
  [LOADED]: ['9'],
  [TO_LOAD]: ['9'],
  [STOWED]: ['5'],
};

/** A GID group of the head, which says with SGP what containers it is about. */
interface Listed {
  segments: Segment[];
  facts: Facts;
}

/** The head without its goods, and the goods of each container. If none name one, a few are the whole message's. */
function headOf(message: Message) {
  const [top, inList]: [Segment[], Segment[]] = [[], []];
  let isInList = false;
  for (const segment of message.head) {
    isInList = segment.tag === 'GID' || (isInList && segment.isWithin('GID'));
    (isInList ? inList : top).push(segment);
  }
  const listed = loops(inList, 'GID').map((segments): Listed => ({ segments, facts: factsOf(segments, message) }));
  const byNumber = new Map<string | undefined, Listed[] | undefined>();
  for (const entry of listed)
    for (const number of entry.facts.goods?.[0]?.equipment ?? [])
      byNumber.set(number, append(byNumber.get(number), entry));
  const isLong = listed.length > FEW_LISTED;
  const listedFor = (number?: string): Listed[] => byNumber.get(number) ?? (byNumber.size > 0 || isLong ? [] : listed);
  return { top, isLong, listedFor };
}

/** What the head says for all, with the parties, places, dates and remarks of one container's goods. */
function withListed(common: Facts, listed: readonly Listed[]): Facts {
  if (listed.length === 0) return common;
  const levels = [common, ...listed.map(({ facts }) => facts)];
  return {
    ...common,
    parties: nonEmpty(levels.flatMap(({ parties = [] }) => parties)),
    places: nonEmpty(levels.flatMap(({ places = [] }) => places)),
    dates: nonEmpty(levels.flatMap(({ dates = [] }) => dates)),
    remarks: nonEmpty(levels.flatMap(({ remarks = [] }) => remarks)),
  };
}

/** A cell's weight and size are those of its first container, with whatever is bundled on it. */
const CELL_TOTALS = ['MEA', 'DIM', 'TMP', 'GID'];

/** The EQD comes first, so that what a stowage plan says of the cell before it is said of the container. */
function boxFirst({ context, own, indexInContext }: Unit): readonly Segment[] {
  const eqd = find(own, 'EQD');
  if (!eqd || (context.length === 0 && eqd === own[0])) return context.length > 0 ? [...context, ...own] : own;
  const cell = indexInContext > 0 ? context.filter(({ tag }) => !CELL_TOTALS.includes(tag)) : context;
  return [eqd, ...cell, ...own.filter((segment) => segment !== eqd)];
}

/** The one temperature that a container's goods ask for. */
function temperatureOf(goods: readonly Goods[]): Equipment['temperature'] {
  const asked = defined(goods.map(({ temperature }) => temperature));
  return asked.every(({ value, unit }) => value === asked[0]?.value && unit === asked[0].unit) ? asked[0] : undefined;
}

/** 4079, as SMDG's stowage instructions use it. */
const INSTRUCTIONS: Words = {
  LOA: TO_LOAD,
  DIS: TO_DISCHARGE,
  SHI: 'To be shifted',
  RES: 'To be restowed',
  COD: 'To get another destination',
  VOI: 'To be left empty',
};

/** Each EQD is a movement. What happened to it is said once, by the kind of document. */
const containers = ({ structure, statuses = {}, otherwise, times = [] }: ContainerReport): Mapping => ({
  structure,
  turns: { EQD: 'unit', CNT: 'tail' },
  listedFrom: 'GID',
  checks: FREIGHT_CHECKS,
  prepare(message) {
    const { top, isLong, listedFor } = headOf(message);
    const common = factsOf(top, message);
    const code = find(message.head, 'BGM')?.at(1) ?? message.type;
    const stated = { code, text: lookUp(statuses, code) ?? otherwise };
    const isPlan = message.type === 'MOVINS';
    const port = preferred(common.places, [...ACTIVITY, ...(PORTS[isPlan ? STOWED : stated.text] ?? [])]);
    const operator = preferred(common.parties, ['CF'])?.id;
    return (unit) => {
      const cell: Equipment = {};
      const facts = factsOf(boxFirst(unit), message, isPlan ? cell : undefined);
      const [box, ...others] = facts.equipment ?? [];
      const listed = listedFor(box?.number);
      const goods = listed.flatMap((entry) => entry.facts.goods ?? []);
      const { grossWeight, temperature = temperatureOf(goods) } = common.totals;
      if (box) {
        box.operator ??= operator;
        box.temperature ??= temperatureOf(goods);
      }
      const instruction = isPlan ? find(unit.context, 'HAN')?.at(1) : undefined;
      const dates = joined(
        facts.dates,
        facts.places?.flatMap((place) => place.dates ?? []),
      );
      const normalized = toMovement(message, withListed(common, listed), facts, {
        status: instruction ? { code: instruction, text: lookUp(INSTRUCTIONS, instruction) } : stated,
        time: preferred(dates, times)?.time,
        place: preferred(facts.places, ACTIVITY) ?? port,
        equipment: box ?? filled(unit.own.length === 0 ? { grossWeight, temperature } : cell),
        otherEquipment: nonEmpty(others),
        goods: goods.filter(({ equipment, temperature, ...said }) => filled(said)),
      });
      if (unit.index > 0 && isLong) normalized.head = [...top, ...listed.flatMap(({ segments }) => segments)];
      return normalized;
    };
  },
});

export const CODECO = containers({
  structure: structures.CODECO,
  statuses: { 34: GATE_IN, 109: GATE_IN, 36: GATE_OUT, 111: GATE_OUT },
  otherwise: 'Moved or changed at the terminal',
  times: ['7', '203', 'ACT'],
});
export const COARRI = containers({
  structure: structures.COARRI,
  statuses: { 44: DISCHARGED, 98: DISCHARGED, 119: DISCHARGED, 46: LOADED, 270: LOADED, 122: LOADED },
  otherwise: 'Loaded or discharged',
  times: ['203', '7'],
});
export const COPRAR = containers({
  structure: structures.COPRAR,
  statuses: { 43: TO_DISCHARGE, 118: TO_DISCHARGE, 45: TO_LOAD, 121: TO_LOAD },
  otherwise: 'To be loaded or discharged',
});
export const COPARN = containers({
  structure: structures.COPARN,
  statuses: { 108: 'To be released empty', 126: 'To be accepted' },
  otherwise: 'Announced for release or acceptance',
});
export const VERMAS = containers({
  structure: structures.VERMAS,
  otherwise: 'Gross mass verified',
  times: ['798', 'WAT'],
});

const names: Record<string, Naming> = { LOC: (loc) => (loc.at(1) === '147' ? 'LOC=147' : undefined) };

export const BAPLIE: Mapping = {
  ...containers({ structure: structures.BAPLIE, otherwise: STOWED }),
  names,
  turns: { 'LOC=147': 'context', EQD: 'unit' },
};

/** Each cell is a movement, and the HAN before a run of cells says what is to be done with them. */
export const MOVINS: Mapping = {
  ...containers({ structure: structures.MOVINS, otherwise: 'Stowage instructed' }),
  names,
  turns: { HAN: 'context', 'LOC=147': 'unit' },
};
