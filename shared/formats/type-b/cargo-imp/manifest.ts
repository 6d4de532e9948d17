import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { ConsignmentRecord, Dimensions } from '../../../../events/records/freight.ts';
import type { Equipment, Place, Transport } from '../../../../events/records/transport.ts';
import type { MessageHeader } from '../../../../events/records/values.ts';
import { maskUnparsed } from '../../kit/cards.ts';
import { error, warning } from '../../kit/issues.ts';
import { listOf, nonEmpty, present } from '../../kit/text.ts';
import { airport, FLIGHT, flightOf } from '../common/flights.ts';
import { appended, headText, type Item, type Role } from '../common/grammar.ts';
import { splitAtSlashes } from '../common/split.ts';
import { at, type Line } from '../common/teletype.ts';
import { type Block, isUntagged, looksLikeCargo, rejoined, rowsOf, textsOf } from './blocks.ts';
import { customsInformation, dayAndTime, dimensions, handling, quantity, type Site, waybill } from './values.ts';

/** What stands above a consignment line in an FFM. Each member is replaced, never changed. */
export interface Manifest {
  flight?: { text: string; part?: number; transport?: Transport; firstArrival?: Place };
  unloading?: { text: string; code: string; arrival?: string; isNil: boolean };
  uld?: string[];
}

export const MANIFEST_TAGS = new Set(['DIM', 'OSI', 'COR', 'OCI']);

const FLIGHT_LINE = new RegExp(`^(\\d{1,3})/(${FLIGHT})/([0-9A-Z]{4,9})/([A-Z]{3})(?:/(.*))?$`);
const AIRPORT_LINE = /^[A-Z]{3}(?:\/(?:NIL|\d\d[A-Z]{3}\d{0,4})?){0,3}$/;
const ONWARD = /^[A-Z]{3}[A-Z0-9]{2}(?:\d{1,5}[A-Z]?)?$/;

/** Córdoba is COR and Osijek is OSI, so a tag is told from an airport by what follows it. */
function isAirport(text: string, item: Item | undefined): boolean {
  if (!AIRPORT_LINE.test(text)) return false;
  if (!item || !MANIFEST_TAGS.has(text.slice(0, 3))) return true;
  return text.length === 3 || (text.startsWith('OSI') ? /^OSI\/\/\d/.test(text) : /[A-Z0-9]$/.test(text));
}

export function manifestRole({ flight, uld }: Manifest, text: string, item: Item | undefined): Role {
  if (text === 'LAST' || text === 'CONT') return 'ends';
  if (!flight || ((text.length === 3 || text[3] === '/') && (isAirport(text, item) || text.startsWith('ULD/'))))
    return 'heads';
  if (!item) return uld && !isUntagged(text) ? 'heads' : 'starts';
  if (!isUntagged(text)) {
    if (text[0] !== '/') item.memo = text.slice(0, 3);
    return 'continues';
  }
  return item.memo === 'OSI' && !looksLikeCargo(text) ? 'continues' : 'starts';
}

function readFlight(text: string, site: Site): Manifest['flight'] {
  const [, part, number, day, from, rest = ''] = FLIGHT_LINE.exec(text) ?? [];
  if (!number) {
    site.issues.push(
      error('unreadable-syntax', 'Expected a flight line such as 1/ZZ123/09APR/AMS, found other text', site.location),
    );
    return { text };
  }
  const values = rest.split('/');
  // A sender with no registration leaves its slot empty, or drops it.
  const [id, country, arrives, first] = values.length === 3 ? ['', ...values] : values;
  const time = dayAndTime(arrives, site);
  return {
    text,
    part: Number(part),
    transport: {
      stage: 'main',
      ...flightOf(number),
      id: present(id),
      from: airport(from, 'loading'),
      departure: dayAndTime(day, site),
    },
    firstArrival: first
      ? {
          ...airport(first, 'first-arrival'),
          country: present(country),
          dates: time ? [{ type: 'scheduled-arrival', time }] : undefined,
        }
      : undefined,
  };
}

export function noteManifest(manifest: Manifest, line: Line, issues: Issue[]): void {
  const text = headText(line, maskUnparsed(line.text));
  const site = { issues, location: at(line) };
  if (!manifest.flight) manifest.flight = readFlight(text, site);
  else if (AIRPORT_LINE.test(text)) {
    const [code = '', ...values] = text.split('/');
    const arrival = values[0] === '' || values[0] === 'NIL' ? values[1] : values[0];
    manifest.unloading = { text, code, arrival: dayAndTime(arrival, site), isNil: values[0] === 'NIL' };
    manifest.uld = undefined;
  } else if (text.startsWith('ULD/')) {
    manifest.uld = [text];
    if (!/^ULD\/[A-Z][A-Z0-9]{2}[A-Z0-9]\d{3,4}[A-Z0-9]{2}(?:-[A-Z])?(?:\/|$)/.test(text))
      issues.push(warning('invalid-field', 'Expected a ULD such as AKE12345ZZ, found another form', at(line, 'ULD')));
  } else if (manifest.uld && text !== 'LAST' && text !== 'CONT') manifest.uld = appended(manifest.uld, line, text);
}

export function addManifestFields(fields: SourceRecord[], { flight, unloading, uld = [] }: Manifest): void {
  if (flight) fields.push({ tag: 'flight', values: splitAtSlashes(flight.text) });
  if (unloading) fields.push({ tag: 'airport', values: splitAtSlashes(unloading.text) });
  for (const values of uld.map(splitAtSlashes)) fields.push({ tag: values[0] || 'ULD', values: values.slice(1) });
}

/** A device's id may end in a dash and the deck that it is loaded on. */
export function uldOf(id: string): Equipment {
  const [number = '', stowage] = id.trim().split('-');
  return {
    number: present(number),
    kind: 'uld',
    operator: /\d{3}[A-Z0-9]{2}$/.test(number) ? number.slice(-2) : undefined,
    stowage: present(stowage),
  };
}

/** What the consignments at one place in a manifest have in common. */
export interface Load {
  from?: Place;
  firstArrival?: Place;
  to?: Place;
  transport: Transport[];
  equipment?: Equipment[];
}

export function loadOf({ flight, unloading, uld }: Manifest): Load {
  const to = airport(unloading?.code, 'discharge');
  return {
    from: flight?.transport?.from,
    firstArrival: flight?.firstArrival,
    to,
    transport: [Object.assign({}, flight?.transport, { to, arrival: unloading?.arrival })],
    equipment: uld && [uldOf(splitAtSlashes(uld[0] ?? '')[1] ?? '')],
  };
}

function onwardLegs(rows: readonly string[][], site: Site): Transport[] {
  const legs: Transport[] = [];
  for (const { 0: leg = '', 1: day } of rows) {
    if (leg.length < 5 || !ONWARD.test(leg)) continue;
    const { mode, carrier, number } = flightOf(leg.slice(3));
    const to = airport(leg.slice(0, 3));
    legs.push({ stage: 'on-carriage', mode, carrier, number, to, departure: dayAndTime(day, site) });
  }
  return legs;
}

const isSize = (row: readonly string[]): boolean => /^(?:[KL](?![A-Z]{2})|$)/.test(row[0] ?? '');
const isCode = (value: string): boolean => /^(?:[A-Z]{3})?$/.test(value);
const GOODS_AT = 2;

/** Before version 8 the handling codes follow the goods on the same line. */
function goodsEnd(row: readonly string[]): number {
  let end = row.length;
  while (end > GOODS_AT + 1 && /^(?:[A-Z]{3})*$/.test(row[end - 1] ?? '')) end--;
  return end;
}

/** Checks a consignment, and gives what is left of reading it. */
export function readManifestLine(
  { unloading, uld }: Manifest,
  blocks: Block[],
  site: Site,
): (header: MessageHeader, load: Load) => ConsignmentRecord {
  const rows = blocks[0]?.tag === 'consignment' ? blocks[0].rows : [];
  const row = rows[0] ?? [];
  if (!unloading || unloading.isNil) {
    const found = unloading ? 'one marked NIL' : 'none';
    site.issues.push(
      error('missing-record', `Expected a point of unloading above the consignment, found ${found}`, site.location),
    );
  }
  const sized = rowsOf(blocks, 'DIM');
  const loose = rows.slice(1);
  for (const other of sized) if (!isSize(other)) loose.push(other);
  let onward = onwardLegs(loose, site);
  if (onward.length === 0 && uld && uld.length > 1)
    onward = onwardLegs(
      uld.slice(1).map((text) => splitAtSlashes(text.slice(1))),
      site,
    );
  const { number, origin, destination } = waybill(row[0] ?? '', site);
  const counted = number ? quantity(row[1] ?? '', true, site) : {};
  const sizes: Dimensions[] = [];
  for (const other of sized) {
    const size = isSize(other) && dimensions(other, site);
    if (size) sizes.push(size);
  }

  return (header, { from, firstArrival, to, transport, equipment }) => {
    const codesAt = goodsEnd(row);
    const codes = row.slice(codesAt);
    for (const other of loose) if (other.every(isCode)) for (const code of other) codes.push(code);
    const customsOrigin = textsOf(blocks, 'COR')[0];
    return {
      number,
      origin,
      destination,
      portion: counted.portion,
      pieces: counted.pieces,
      totalPieces: counted.totalPieces,
      grossWeight: counted.grossWeight,
      volume: counted.volume,
      status: customsOrigin ? { code: customsOrigin } : undefined,
      places: listOf(origin, from, firstArrival, to, destination),
      transport: onward.length > 0 ? transport.concat(onward) : transport,
      description: present(rejoined(row, GOODS_AT, codesAt)),
      equipment,
      handling: handling(codes),
      dimensions: nonEmpty(sizes),
      customsInformation: customsInformation(blocks),
      remarks: nonEmpty(textsOf(blocks, 'OSI')),
      header,
    };
  };
}
