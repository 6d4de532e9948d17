import type { Indicator } from '../../../../events/records/freight.ts';
import type { DangerousGoods, Equipment, Goods, Place, Transport } from '../../../../events/records/transport.ts';
import type { Coded, Dated, Measure, Money, Party, Reference } from '../../../../events/records/values.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import type { Message } from '../common/dialect.ts';
import type { Segment } from '../common/segment.ts';
import { append, coded, continued, decimal, equipmentNumber, integer, sumOfMeasures } from '../common/values.ts';
import { PROCESSING } from './codes.ts';
import { datedOf } from './dates.ts';
import { addDamage, addOverGauge, equipmentOf } from './equipment.ts';
import * as read from './segments.ts';

type Measures = { [M in read.Measured]?: Measure };

/** What a run of segments says, with each detail under the group that it stands in. */
export interface Facts {
  parties?: Party[];
  references?: Reference[];
  dates?: Dated[];
  places?: Place[];
  /** The places of the journey itself, without those of a party, a goods item or a container. */
  route?: Place[];
  transport?: Transport[];
  equipment?: Equipment[];
  goods?: Goods[];
  dangerousGoods?: DangerousGoods[];
  handling?: Coded[];
  indicators?: Indicator[];
  remarks?: string[];
  description?: string;
  /** Quantities that stand under no goods item and no equipment. */
  totals: Measures & { pieces?: number; temperature?: Measure; customsValue?: Money; declaredValue?: Money };
  /** What each SGP that stands under no goods item places in its container. */
  placements?: Measures[];
}

/** What reading needs to know of the message. */
export type Setting = Pick<Message, 'type' | 'header' | 'places'>;

/** The latest group of each kind. A segment adds to one only if it stands in it. */
interface Cursor {
  facts: Facts;
  setting: Setting;
  previous?: Segment;
  party?: Party;
  place?: Place;
  /** The place follows another straight away, in a release whose senders list all places before their times. */
  isPlaceListed?: boolean;
  transport?: Transport;
  equipment?: Equipment;
  goods?: Goods;
  dangerous?: DangerousGoods;
  placement?: Measures;
  placements?: Map<Goods, Measures[]>;
}

const FROM = ['9', '5', '125', '88'];
const TO = ['11', '12', '61', '60', '87', '7'];
const DEPARTURES = ['186', '136', '133', '189'];
const ARRIVALS = ['178', '132', '232'];

/** The first of the wanted qualifiers that the list has. */
export function preferred<T extends { qualifier?: string }>(
  list: readonly T[] | undefined,
  wanted: readonly string[],
): T | undefined {
  if (list) for (const code of wanted) for (const entry of list) if (entry.qualifier === code) return entry;
  return undefined;
}

/** Whether the table puts the segment in one of these groups. */
const isPlacedIn = (segment: Segment, ...tags: string[]): boolean =>
  segment.node !== undefined && tags.some((tag) => segment.isWithin(tag));
const opensGroup = ({ node }: Segment): boolean => node === undefined || node.members !== undefined;

const goodsOf = (segment: Segment, { goods }: Cursor) => (goods && segment.isWithin('GID') ? goods : undefined);
const transportOf = (segment: Segment, { transport }: Cursor) =>
  transport && segment.isWithin('TDT') ? transport : undefined;

/** What a stowage plan says of a cell, it says of the container in it. Attached equipment has details of its own. */
function boxOf(segment: Segment, { equipment }: Cursor): Equipment | undefined {
  const isOfBox = segment.isWithin('EQD') || segment.node?.group?.name === 'LOC=147';
  return isOfBox && segment.groupTag !== 'EQA' ? equipment : undefined;
}

function addPlace(loc: Segment, cursor: Cursor): void {
  const { facts, equipment, setting } = cursor;
  if (loc.at(1) === '147') {
    if (equipment) equipment.stowage = loc.at(2);
    return;
  }
  const place = read.placeOf(loc, setting.places);
  if (place.qualifier === '6' && read.isFirstBayPlan(setting)) place.role = 'loading';
  facts.places = append(facts.places, place);
  if (!isPlacedIn(loc, 'NAD', 'GID', 'EQD', 'GOR', 'TCC', 'CPI', 'TOD')) facts.route = append(facts.route, place);
  // Where LOC opens no group, a stage lists all its places and then all its times. A time after two places is neither's.
  const isListed = cursor.previous?.tag === 'LOC' && cursor.previous.at(1) !== '147';
  cursor.place = isListed && !loc.node?.members ? undefined : place;
  cursor.isPlaceListed = isListed && setting.type !== 'IFTSAI' && /^D\.9/.test(setting.header.version ?? '');
  const transport = transportOf(loc, cursor);
  if (!transport) return;
  transport.from = preferred([transport.from ?? {}, place], FROM);
  transport.to = preferred([transport.to ?? {}, place], TO);
}

function addDate(dtm: Segment, cursor: Cursor): void {
  const dated = datedOf(dtm);
  if (!dated) return;
  const { facts, setting } = cursor;
  const { qualifier = '', time } = dated;
  const others = DEPARTURES.includes(qualifier) ? TO : ARRIVALS.includes(qualifier) ? FROM : [];
  const place = cursor.isPlaceListed && others.includes(cursor.place?.qualifier ?? '') ? undefined : cursor.place;
  if (place) place.dates = append(place.dates, dated);
  else facts.dates = append(facts.dates, dated);
  const transport = transportOf(dtm, cursor);
  if (!transport) return;
  // An actual time goes before an estimate. But a bay plan's actual arrival is at the port that the ship is leaving.
  const isActual = qualifier === '178' || qualifier === '186' || qualifier === '136';
  if (DEPARTURES.includes(qualifier) && (!place || place === transport.from) && (isActual || !transport.departure))
    transport.departure = time;
  if ((setting.type === 'BAPLIE' || setting.type === 'MOVINS') && isActual) return;
  if (ARRIVALS.includes(qualifier) && (!place || place === transport.to) && (isActual || !transport.arrival))
    transport.arrival = time;
}

function addPlacement(sgp: Segment, cursor: Cursor): void {
  const goods = goodsOf(sgp, cursor);
  const number = equipmentNumber(sgp.at(1));
  if (goods) goods.equipment = append(goods.equipment, number);
  // The placements of dangerous goods weigh only those.
  if (isPlacedIn(sgp, 'DGS')) return;
  cursor.placement = {};
  cursor.placements ??= new Map();
  if (goods) cursor.placements.set(goods, append(cursor.placements.get(goods), cursor.placement) ?? []);
  else cursor.facts.placements = append(cursor.facts.placements, cursor.placement);
}

function addMeasure(mea: Segment, cursor: Cursor): void {
  const [kind, measure] = [read.measuredBy(mea), read.measureAt(mea, 3, 2, 1)];
  if (!kind || !measure || !read.hasFittingUnit(mea, kind)) return;
  if ((cursor.dangerous && mea.isWithin('DGS')) || isPlacedIn(mea, 'TDT', 'TPL', 'PCI', 'GIS', 'GEI')) return;
  const [goods, equipment] = [goodsOf(mea, cursor), boxOf(mea, cursor)];
  if (cursor.placement) cursor.placement[kind] ??= measure;
  else if (goods) {
    if (kind !== 'tareWeight' && kind !== 'verifiedGrossMass') goods[kind] ??= measure;
  } else if (!equipment) cursor.facts.totals[kind] ??= measure;
  else if (kind !== 'volume') equipment[kind] ??= measure;
}

function addText(ftx: Segment, cursor: Cursor): void {
  const { facts, dangerous } = cursor;
  const [subject, text, goods] = [ftx.at(1), read.freeTextOf(ftx), goodsOf(ftx, cursor)];
  if (subject === 'AAD' && dangerous) dangerous.name = continued(dangerous.name, text);
  else if (subject === 'AAA' && goods) goods.description = continued(goods.description, text);
  else if (subject === 'AAA') facts.description = continued(facts.description, text);
  else if (subject === 'HAN') facts.handling = append(facts.handling, coded({}, ftx.at(3) ?? text));
  else facts.remarks = append(facts.remarks, text);
}

function addContacts(segment: Segment, { party, dangerous }: Cursor): void {
  const owner = dangerous && segment.isWithin('DGS') ? dangerous : segment.isWithin('NAD') ? party : undefined;
  if (owner) for (const contact of read.contactsOf(segment)) owner.contacts = append(owner.contacts, contact);
}

/** GIS has the code first. Its successor GEI has a qualifier before it. */
export const indicatorCode = (segment: Segment): string | undefined =>
  segment.tag === 'GIS' ? segment.at(1) : (segment.at(2) ?? segment.at(2, 4));

function addIndicator(segment: Segment, { facts }: Cursor): void {
  const indicator = coded(PROCESSING, indicatorCode(segment));
  facts.indicators = append(facts.indicators, indicator && { type: 'processing', ...indicator });
}

type Handler = (segment: Segment, cursor: Cursor) => void;

const ofGoods =
  (add: (segment: Segment, goods: Goods) => void): Handler =>
  (segment, cursor) => {
    const goods = goodsOf(segment, cursor);
    if (goods) add(segment, goods);
  };

const ofBox =
  (add: (segment: Segment, equipment: Equipment) => void): Handler =>
  (segment, cursor) => {
    const equipment = boxOf(segment, cursor);
    if (equipment) add(segment, equipment);
  };

const addMarks = ofGoods((segment, goods) => {
  for (const mark of segment.components(2)) goods.marks = append(goods.marks, mark.trim() || undefined);
});

const HANDLERS = new Map<string, Handler>(
  Object.entries({
    LOC: addPlace,
    DTM: addDate,
    MEA: addMeasure,
    SGP: addPlacement,
    FTX: addText,
    CTA: addContacts,
    COM: addContacts,
    GIS: addIndicator,
    GEI: addIndicator,
    PCI: addMarks,
    GIN: addMarks,
    DIM: ofBox(addOverGauge),
    DAM: ofBox(addDamage),
    NAD(nad, cursor) {
      const equipment = boxOf(nad, cursor);
      cursor.party = read.partyOf(nad);
      cursor.facts.parties = append(cursor.facts.parties, cursor.party);
      if (!isPlacedIn(nad, 'TDT')) cursor.transport = undefined;
      cursor.dangerous = undefined;
      if (equipment && (nad.at(1) === 'CF' || nad.at(1) === 'CA')) equipment.operator ??= cursor.party.id;
    },
    RFF(rff, cursor) {
      const [reference, goods, transport] = [read.referenceOf(rff), goodsOf(rff, cursor), transportOf(rff, cursor)];
      if (goods) goods.references = append(goods.references, reference);
      else cursor.facts.references = append(cursor.facts.references, reference);
      if (transport && reference?.qualifier === 'VM') transport.callSign ??= reference.value;
      if (transport && reference?.qualifier === 'VON') transport.number ??= reference.value;
    },
    TDT(tdt, cursor) {
      cursor.transport = read.isFirstBayPlan(cursor.setting) ? read.firstVesselOf(tdt) : read.transportOf(tdt);
      cursor.facts.transport = append(cursor.facts.transport, cursor.transport);
      cursor.goods = cursor.dangerous = undefined;
    },
    EQD(eqd, cursor) {
      cursor.equipment = equipmentOf(eqd);
      cursor.facts.equipment = append(cursor.facts.equipment, cursor.equipment);
      if (!isPlacedIn(eqd, 'TDT')) cursor.transport = undefined;
      cursor.goods = cursor.dangerous = undefined;
    },
    GID(gid, cursor) {
      cursor.goods = { pieces: integer(gid.at(2)), packaging: gid.at(2, 2) ?? gid.at(2, 5) };
      cursor.facts.goods = append(cursor.facts.goods, cursor.goods);
      cursor.transport = cursor.dangerous = undefined;
      if (opensGroup(gid)) cursor.equipment = undefined;
    },
    DGS(dgs, cursor) {
      const goods = goodsOf(dgs, cursor);
      cursor.dangerous = read.dangerousGoodsOf(dgs);
      cursor.facts.dangerousGoods = append(cursor.facts.dangerousGoods, cursor.dangerous);
      if (goods) goods.dangerousGoods = append(goods.dangerousGoods, cursor.dangerous);
    },
    ATT(att, { dangerous }) {
      if (dangerous && att.at(2) === 'PSN') dangerous.name = continued(dangerous.name, att.at(3, 4));
    },
    PAC: ofGoods((pac, goods) => {
      if (isPlacedIn(pac, 'GIS', 'GEI')) return;
      goods.pieces ??= integer(pac.at(1));
      goods.packaging ??= pac.at(3) ?? pac.at(3, 4);
    }),
    CST(cst, cursor) {
      const { facts } = cursor;
      const goods = goodsOf(cst, cursor);
      if (goods)
        goods.commodityCodes = append(goods.commodityCodes, ...[2, 3, 4, 5, 6].map((element) => cst.at(element)));
      else if (cst.at(2))
        facts.indicators = append(facts.indicators, { type: 'service-option', code: cst.at(2) ?? '' });
    },
    PIA: ofGoods((pia, goods) => {
      if (pia.at(2, 2) === 'HS') goods.commodityCodes = append(goods.commodityCodes, pia.at(2));
    }),
    SEL: ofBox((sel, equipment) => {
      equipment.seals = append(equipment.seals, sel.at(1));
    }),
    EQA: ofBox((eqa, equipment) => {
      if (eqa.at(1) === 'CH') equipment.chassis = equipmentNumber(eqa.at(2));
    }),
    EQN: ofBox((eqn, equipment) => {
      if (!isPlacedIn(eqn, 'TCC')) equipment.count ??= integer(eqn.at(1));
    }),
    TMP(tmp, cursor) {
      (goodsOf(tmp, cursor) ?? boxOf(tmp, cursor) ?? cursor.facts.totals).temperature ??= read.measureAt(tmp, 2, 1, 2);
    },
    HAN(han, { facts }) {
      facts.handling = append(facts.handling, han.at(1) ? { code: han.at(1) ?? '', text: han.at(1, 4) } : undefined);
    },
    CNT(cnt, { facts: { totals } }) {
      const kind = lookUp(read.TOTALS, cnt.at(1));
      if (kind === 'pieces') totals.pieces ??= integer(cnt.at(1, 2));
      else if (kind) totals[kind] ??= read.measureAt(cnt, 1, 2, 3);
    },
    MOA(moa, cursor) {
      const [kind, amount] = [lookUp(read.VALUES, moa.at(1)), decimal(moa.at(1, 2), true)];
      if (!kind || !amount || isPlacedIn(moa, 'TCC', 'CPI')) return;
      const goods = goodsOf(moa, cursor);
      if (goods) goods.value ??= { amount, currency: moa.at(1, 3) };
      else cursor.facts.totals[kind] ??= { amount, currency: moa.at(1, 3) };
    },
  } satisfies Record<string, Handler>),
);

export const SUMMED = ['grossWeight', 'netWeight', 'volume'] as const;

/** `box` takes what a cell says before any EQD. */
export function factsOf(segments: readonly Segment[], setting: Setting, box?: Equipment): Facts {
  const facts: Facts = { totals: {} };
  const cursor: Cursor = { facts, setting, equipment: box };
  for (const segment of segments) {
    const { tag } = segment;
    if (tag !== 'DTM') cursor.place = undefined;
    if (cursor.placement && tag !== 'MEA' && tag !== 'EQN' && tag !== 'SEQ') cursor.placement = undefined;
    HANDLERS.get(tag)?.(segment, cursor);
    cursor.previous = segment;
  }
  // An item's own MEA wins over the sum of what is placed in each container.
  for (const [goods, placements] of cursor.placements ?? [])
    for (const kind of SUMMED) goods[kind] ??= sumOfMeasures(placements.map((placement) => placement[kind]));
  for (const goods of facts.goods ?? []) goods.equipment &&= [...new Set(goods.equipment)];
  if (facts.goods) facts.goods = nonEmpty(facts.goods.filter(filled));
  return facts;
}
