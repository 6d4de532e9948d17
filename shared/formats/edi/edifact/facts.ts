import type { Indicator } from '../../../../events/records/freight.ts';
import type { DangerousGoods, Equipment, Goods, Place, Transport } from '../../../../events/records/transport.ts';
import type { Coded, Dated, Measure, Money, Party, Reference } from '../../../../events/records/values.ts';
import { lookUp } from '../../kit/text.ts';
import type { Message } from '../common/dialect.ts';
import type { Segment } from '../common/segment.ts';
import { append, coded, continued, decimal, equipmentNumber, integer } from '../common/values.ts';
import { PROCESSING } from './codes.ts';
import { datedOf } from './dates.ts';
import * as read from './segments.ts';

/** What a run of segments says, with each detail under the group that it stands in. */
export interface Facts {
  parties?: Party[];
  references?: Reference[];
  dates?: Dated[];
  places?: Place[];
  transport?: Transport[];
  equipment?: Equipment[];
  goods?: Goods[];
  dangerousGoods?: DangerousGoods[];
  handling?: Coded[];
  indicators?: Indicator[];
  remarks?: string[];
  description?: string;
  /** Quantities that stand under no goods item and no equipment. */
  totals: { pieces?: number; temperature?: Measure; customsValue?: Money; declaredValue?: Money } & {
    [M in read.Measured]?: Measure;
  };
}

/** The groups that are open. Directories differ in their nesting, so a segment goes to the latest group that can have it. */
interface Cursor {
  facts: Facts;
  message: Message;
  previous?: Segment;
  party?: Party;
  place?: Place;
  transport?: Transport;
  equipment?: Equipment;
  goods?: Goods;
  dangerous?: DangerousGoods;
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

function addPlace(loc: Segment, cursor: Cursor): void {
  const { facts, transport, equipment } = cursor;
  if (loc.at(1) === '147') {
    if (equipment) equipment.stowage = loc.at(2);
    return;
  }
  const place = read.placeOf(loc, cursor.message.places);
  facts.places = append(facts.places, place);
  // In older directories a TDT group lists all its places and then all its times, so a time after two places is neither's.
  const { type, header } = cursor.message;
  const isFlat =
    cursor.previous?.tag === 'LOC' &&
    type !== 'IFTSAI' &&
    (type === 'BAPLIE' ? /^D\.[09]/ : /^D\.9/).test(header.version ?? '');
  cursor.place = isFlat ? undefined : place;
  if (!transport) return;
  transport.from = preferred([transport.from ?? {}, place], FROM);
  transport.to = preferred([transport.to ?? {}, place], TO);
}

function addDate(dtm: Segment, { facts, place, transport, message }: Cursor): void {
  const dated = datedOf(dtm);
  if (!dated) return;
  if (place) place.dates = append(place.dates, dated);
  else facts.dates = append(facts.dates, dated);
  if (!transport) return;
  const { qualifier = '', time } = dated;
  // An actual time goes before an estimate. But a bay plan's actual arrival is at the port that the ship is leaving.
  const isActual = qualifier === '178' || qualifier === '186' || qualifier === '136';
  if (DEPARTURES.includes(qualifier) && (!place || place === transport.from) && (isActual || !transport.departure))
    transport.departure = time;
  if (message.type === 'BAPLIE' && isActual) return;
  if (ARRIVALS.includes(qualifier) && (!place || place === transport.to) && (isActual || !transport.arrival))
    transport.arrival = time;
}

function addMeasure(mea: Segment, { facts, goods, equipment, dangerous }: Cursor): void {
  const [kind, measure] = [read.measuredBy(mea), read.measureAt(mea, 3, 2, 1)];
  if (!kind || !measure || dangerous) return;
  if (goods) {
    if (kind !== 'tareWeight' && kind !== 'verifiedGrossMass') goods[kind] ??= measure;
  } else if (!equipment) facts.totals[kind] ??= measure;
  else if (kind !== 'volume') equipment[kind] ??= measure;
}

function addText(ftx: Segment, { facts, goods, dangerous }: Cursor): void {
  const [subject, text] = [ftx.at(1), read.freeTextOf(ftx)];
  if (subject === 'AAD' && dangerous) dangerous.name = continued(dangerous.name, text);
  else if (subject === 'AAA' && goods) goods.description = continued(goods.description, text);
  else if (subject === 'AAA') facts.description = continued(facts.description, text);
  else if (subject === 'HAN') facts.handling = append(facts.handling, coded({}, ftx.at(3) ?? text));
  else facts.remarks = append(facts.remarks, text);
}

function addContacts(segment: Segment, { party, dangerous }: Cursor): void {
  const owner = dangerous ?? party;
  if (owner) for (const contact of read.contactsOf(segment)) owner.contacts = append(owner.contacts, contact);
}

/** GIS has the code first. Its successor GEI has a qualifier before it. */
export const indicatorCode = (segment: Segment): string | undefined =>
  segment.tag === 'GIS' ? segment.at(1) : (segment.at(2) ?? segment.at(2, 4));

function addIndicator(segment: Segment, { facts }: Cursor): void {
  const indicator = coded(PROCESSING, indicatorCode(segment));
  facts.indicators = append(facts.indicators, indicator && { type: 'processing', ...indicator });
}

function addMarks(segment: Segment, { goods }: Cursor): void {
  if (goods) for (const mark of segment.components(2)) goods.marks = append(goods.marks, mark.trim() || undefined);
}

const HANDLERS = new Map<string, (segment: Segment, cursor: Cursor) => void>(
  Object.entries({
    LOC: addPlace,
    DTM: addDate,
    MEA: addMeasure,
    FTX: addText,
    CTA: addContacts,
    COM: addContacts,
    GIS: addIndicator,
    GEI: addIndicator,
    PCI: addMarks,
    GIN: addMarks,
    NAD(nad, cursor) {
      cursor.party = read.partyOf(nad);
      cursor.facts.parties = append(cursor.facts.parties, cursor.party);
      cursor.transport = cursor.dangerous = undefined;
      if (cursor.equipment && (nad.at(1) === 'CF' || nad.at(1) === 'CA')) cursor.equipment.operator ??= cursor.party.id;
    },
    RFF(rff, { facts, transport, goods }) {
      const reference = read.referenceOf(rff);
      if (goods) goods.references = append(goods.references, reference);
      else facts.references = append(facts.references, reference);
      if (transport && reference?.qualifier === 'VM') transport.callSign ??= reference.value;
      if (transport && reference?.qualifier === 'VON') transport.number ??= reference.value;
    },
    TDT(tdt, cursor) {
      cursor.transport = read.transportOf(tdt);
      cursor.facts.transport = append(cursor.facts.transport, cursor.transport);
      cursor.goods = cursor.dangerous = undefined;
    },
    EQD(eqd, cursor) {
      cursor.equipment = read.equipmentOf(eqd);
      cursor.facts.equipment = append(cursor.facts.equipment, cursor.equipment);
      cursor.transport = cursor.goods = cursor.dangerous = undefined;
    },
    GID(gid, cursor) {
      cursor.goods = { pieces: integer(gid.at(2)), packaging: gid.at(2, 2) ?? gid.at(2, 5) };
      cursor.facts.goods = append(cursor.facts.goods, cursor.goods);
      cursor.transport = cursor.equipment = cursor.dangerous = undefined;
    },
    DGS(dgs, cursor) {
      const { facts, goods } = cursor;
      cursor.dangerous = read.dangerousGoodsOf(dgs);
      facts.dangerousGoods = append(facts.dangerousGoods, cursor.dangerous);
      if (goods) goods.dangerousGoods = append(goods.dangerousGoods, cursor.dangerous);
    },
    PAC(pac, { goods }) {
      if (!goods) return;
      goods.pieces ??= integer(pac.at(1));
      goods.packaging ??= pac.at(3) ?? pac.at(3, 4);
    },
    CST(cst, { facts, goods }) {
      if (goods)
        goods.commodityCodes = append(goods.commodityCodes, ...[2, 3, 4, 5, 6].map((element) => cst.at(element)));
      else if (cst.at(2))
        facts.indicators = append(facts.indicators, { type: 'service-option', code: cst.at(2) ?? '' });
    },
    PIA(pia, { goods }) {
      if (goods && pia.at(2, 2) === 'HS') goods.commodityCodes = append(goods.commodityCodes, pia.at(2));
    },
    SGP(sgp, { goods }) {
      if (goods) goods.equipment = append(goods.equipment, equipmentNumber(sgp.at(1)));
    },
    SEL(sel, { equipment }) {
      if (equipment) equipment.seals = append(equipment.seals, sel.at(1));
    },
    EQA(eqa, { equipment }) {
      if (equipment && eqa.at(1) === 'CH') equipment.chassis = equipmentNumber(eqa.at(2));
    },
    TMP(tmp, { facts, equipment }) {
      (equipment ?? facts.totals).temperature ??= read.measureAt(tmp, 2, 1, 2);
    },
    HAN(han, { facts }) {
      facts.handling = append(facts.handling, han.at(1) ? { code: han.at(1) ?? '', text: han.at(1, 4) } : undefined);
    },
    CNT(cnt, { facts: { totals } }) {
      const kind = lookUp(read.TOTALS, cnt.at(1));
      if (kind === 'pieces') totals.pieces ??= integer(cnt.at(1, 2));
      else if (kind) totals[kind] ??= read.measureAt(cnt, 1, 2, 3);
    },
    MOA(moa, { facts, goods }) {
      const [kind, amount] = [lookUp(read.VALUES, moa.at(1)), decimal(moa.at(1, 2), true)];
      if (!kind || !amount) return;
      if (goods) goods.value ??= { amount, currency: moa.at(1, 3) };
      else facts.totals[kind] ??= { amount, currency: moa.at(1, 3) };
    },
  } satisfies Record<string, (segment: Segment, cursor: Cursor) => void>),
);

export function factsOf(segments: readonly Segment[], message: Message): Facts {
  const cursor: Cursor = { facts: { totals: {} }, message };
  for (const segment of segments) {
    if (segment.tag !== 'DTM') cursor.place = undefined;
    HANDLERS.get(segment.tag)?.(segment, cursor);
    cursor.previous = segment;
  }
  return cursor.facts;
}
