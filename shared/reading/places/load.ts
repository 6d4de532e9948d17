import { gunzipSync } from 'node:zlib';
import type { KnownPlace, Places } from '../../formats/kit/format.ts';
import { BOM, decodeText, present } from '../../formats/kit/text.ts';
import { isLocode, terminalKey } from '../../formats/places/look-up.ts';
import { readAirlines } from './airlines.ts';
import { readSeparated, readZip, rowsUnder, type Table } from './tables.ts';

type List = Record<string, KnownPlace>;

/** One release has a UTF-8 byte-order mark before Windows-1252 text, so the mark is not believed. */
function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  const text = bytes.toString('latin1');
  return decodeText(text.startsWith(BOM) ? text.slice(BOM.length) : text);
}

function toDegrees(hemisphere: string, degrees = '', minutes = '0', seconds = '0'): number {
  const value = Number(degrees) + Number(minutes) / 60 + Number(seconds.replace(',', '.')) / 3600;
  return Number(('SW'.includes(hemisphere) ? -value : value).toFixed(6));
}

/** Decimal degrees with a point or a comma, or `N 40°39'36"` with the letter at either end. */
function coordinate(limit: number, decimal = '', sexagesimal = ''): number | undefined {
  const [hemisphere, parts] = [/[NSEW]/.exec(sexagesimal)?.[0], sexagesimal.match(/\d+(?:[.,]\d+)?/g)];
  const value = /^-?\d+(?:[.,]\d+)?$/.test(decimal)
    ? Number(decimal.replace(',', '.'))
    : hemisphere && parts
      ? toDegrees(hemisphere, ...parts.slice(0, 3))
      : undefined;
  return value !== undefined && Math.abs(value) <= limit ? value : undefined;
}

/** A code that has ended is kept, since files about earlier voyages still use it. A current entry goes before it. */
function addTerminals(table: Table, terminals: List): void {
  const rows = [
    ...rowsUnder(table, 'unlocode', 'terminalcode', 'terminalfacilityname'),
    ...rowsUnder(table, 'locode', 'terminalcode', 'name'),
  ];
  const ranks = new Map<string, number>();
  for (const cell of rows) {
    const code = cell('terminalcode');
    const terminal = {
      name: (cell('terminalfacilityname') ?? cell('name'))?.replace(/\s+/g, ' '),
      latitude: coordinate(90, cell('latitude'), cell('latitudedms')),
      longitude: coordinate(180, cell('longitude'), cell('longitudedms')),
    };
    const alternatives = (cell('alternativeunlocode') ?? cell('alternativeunlocodes') ?? '').split(/[^A-Z0-9]+/);
    for (const [i, port] of [cell('unlocode') ?? cell('locode'), ...alternatives].entries()) {
      if (!code || !isLocode(port)) continue;
      const [key, rank] = [
        terminalKey(port, code),
        ((cell('validto') ?? cell('validuntil')) ? 0 : 2) + (i === 0 ? 1 : 0),
      ];
      if (rank < (ranks.get(key) ?? 0)) continue;
      ranks.set(key, rank);
      terminals[key] = terminal;
    }
  }
}

/** `5331N 00956E` */
function portAt(name: string | undefined, coordinates = ''): KnownPlace {
  const [, north, minutes, ns, east, eastMinutes, ew] =
    /^([0-8]\d)([0-5]\d)([NS]) ?((?:0\d|1[0-7])\d)([0-5]\d)([EW])$/.exec(coordinates) ?? [];
  return ns && ew
    ? { name, latitude: toDegrees(ns, north, minutes), longitude: toDegrees(ew, east, eastMinutes) }
    : { name };
}

function addPorts(table: Table, ports: List): void {
  for (const cell of rowsUnder(table, 'locode', 'name')) {
    const code = cell('locode')?.replace(' ', '');
    if (isLocode(code) && !cell('terminalcode')) ports[code] ??= portAt(cell('name'), cell('coordinates'));
  }
  // The official release has no headings: change mark, country, place, name, and the coordinates in the eleventh column.
  for (const row of table) {
    const [, country = '', place = '', name] = row;
    if (row.length >= 11 && country.length === 2 && isLocode(country + place))
      ports[country + place] ??= portAt(present(name), row[10]);
  }
}

async function tablesOf(bytes: Buffer): Promise<Table[]> {
  try {
    if (bytes[0] === 0x50 && bytes[1] === 0x4b) return await readZip(bytes, decode);
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    return [readSeparated(decode(isGzip ? gunzipSync(bytes, { maxOutputLength: 128 * 1024 * 1024 }) : bytes))];
  } catch (cause) {
    throw new Error(`The list of places cannot be unpacked: ${cause instanceof Error ? cause.message : cause}`, {
      cause,
    });
  }
}

/** Reads an SMDG terminal code list, a UN/LOCODE list or a list of airline prefixes, which it tells apart by their content. */
export async function loadPlaces(bytes: Uint8Array): Promise<Places> {
  const tables = await tablesOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const [terminals, ports]: [List, List] = [{}, {}];
  for (const table of tables) addTerminals(table, terminals);
  if (Object.keys(terminals).length > 0) return { terminals };
  for (const table of tables) addPorts(table, ports);
  if (Object.keys(ports).length > 0) return { ports };
  const airlines = readAirlines(tables);
  if (Object.keys(airlines).length > 0) return { airlines };
  throw new Error(
    'Expected an SMDG terminal code list (CSV or Excel workbook), a UN/LOCODE list (CSV or TSV), or airline prefixes under the headings code and prefix, found no row of any',
  );
}
