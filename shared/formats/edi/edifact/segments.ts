import type { DangerousGoods, Place, Transport } from '../../../../events/records/transport.ts';
import type { Address, Contact, Measure, Party, Reference } from '../../../../events/records/values.ts';
import { countryOf } from '../../kit/countries.ts';
import type { Places } from '../../kit/format.ts';
import { filled, lookUp, nonEmpty, present } from '../../kit/text.ts';
import { isLocode, withKnownPlace } from '../../places/look-up.ts';
import type { Message } from '../common/dialect.ts';
import type { Segment } from '../common/segment.ts';
import { decimal, defined, named } from '../common/values.ts';
import * as codes from './codes.ts';

// Segments that mean the same in every message.

function linesOf(segment: Segment, element: number): string[] {
  const lines: string[] = [];
  if (element > segment.elements.length) return lines;
  const components = segment.components(element);
  for (let i = 0; i < components.length && i < 5; i++) {
    const line = present(components[i]);
    if (line) lines.push(line);
  }
  return lines;
}

/** A component that is full, at 70 or 512 characters as the directory has it, was cut in the middle of a word. */
export const runOn = (components: readonly string[]): string | undefined =>
  present(
    components
      .map((text) => (text.length === 70 || text.length === 512 || text === '' ? text : `${text.trim()} `))
      .join(''),
  );

export const freeTextOf = (ftx: Segment): string | undefined => runOn(ftx.components(4));

export function referenceOf(rff: Segment, types = codes.REFERENCE_TYPES): Reference | undefined {
  const qualifier = rff.at(1, 1);
  const value = present(rff.components(1)[1]);
  return value === undefined ? undefined : { type: named(types, qualifier) ?? 'other', qualifier, value };
}

export const addressOf = (nad: Segment, lines = linesOf(nad, 5)): Address | undefined =>
  filled({
    lines: nonEmpty(lines),
    city: nad.text(6),
    state: nad.at(7) ?? nad.at(7, 4),
    postalCode: nad.at(8),
    country: countryOf(nad.at(9)),
  });

/** A NAD has name and address in elements of their own, or as plain lines. */
export function partyOf(nad: Segment): Party {
  const qualifier = nad.at(1);
  const lines = linesOf(nad, 3);
  const names = linesOf(nad, 4);
  const street = linesOf(nad, 5);
  const name = names.length > 0 ? names.join(' ') : lines.shift();
  return {
    role: named(codes.PARTY_ROLES, qualifier) ?? 'other',
    qualifier,
    id: nad.at(2),
    name,
    address: addressOf(nad, street.length > 0 ? street : lines),
  };
}

export function contactsOf(segment: Segment): Contact[] {
  if (segment.tag === 'CTA') return defined([segment.at(2, 2)]).map((value) => ({ type: 'name', value }));
  const contacts: Contact[] = [];
  for (let element = 1; element <= segment.elements.length; element++) {
    for (const occurrence of segment.occurrences(element)) {
      const value = present(occurrence[0]);
      if (value) contacts.push({ type: named(codes.CONTACT_TYPES, present(occurrence[1])) ?? 'other', value });
    }
  }
  return contacts;
}

const COUNTRY_ROLES = ['27', '28', '35', '36', '113'];
const [COUNTRY_LIST, STATE_LIST] = ['162', '163'];

/** A code of five letters is a UN/LOCODE unless the sender names the agency of another list. */
export const locodeOf = (loc: Segment): string | undefined =>
  isLocode(loc.at(2)) && (loc.at(2, 2) === '139' || ['6', '5', '139'].includes(loc.at(2, 3) ?? '6'))
    ? loc.at(2)
    : undefined;

/** The related place is a terminal unless it is a country or a state. Only SMDG's codes can be looked up. */
export function terminalOf(loc: Segment): { code?: string; isSmdg?: boolean } {
  const [code, list, agency] = [loc.at(3), loc.at(3, 2), loc.at(3, 3)];
  if (list === COUNTRY_LIST || list === STATE_LIST) return {};
  return {
    code,
    isSmdg: agency === '306' || agency === 'SMD' || (agency === undefined && /^[A-Z0-9]{3,6}$/.test(code ?? '')),
  };
}

export function placeOf(loc: Segment, places: Places | undefined): Place {
  const [qualifier, code, list, locode, terminal] = [
    loc.at(1),
    loc.at(2),
    loc.at(2, 2),
    locodeOf(loc),
    terminalOf(loc),
  ];
  const isCountry =
    list === COUNTRY_LIST ||
    (/^[A-Z]{2}$/.test(code ?? '') && (list === undefined || COUNTRY_ROLES.includes(qualifier ?? '')));
  const related = (wanted: string): string | undefined => (loc.at(3, 2) === wanted ? loc.at(3) : undefined);
  const place = {
    role: named(codes.PLACE_ROLES, qualifier),
    qualifier,
    code: isCountry || list === STATE_LIST ? undefined : code,
    scheme: locode
      ? 'unlocode'
      : isCountry || list === STATE_LIST || !code
        ? undefined
        : loc.at(2, 3) === '3'
          ? 'iata'
          : list,
    name: loc.at(2, 4),
    state: list === STATE_LIST ? code : related(STATE_LIST),
    country: isCountry ? code : related(COUNTRY_LIST),
    terminal: terminal.code,
    terminalName: terminal.isSmdg === undefined ? undefined : loc.at(3, 4),
    dates: undefined,
  };
  return locode ? withKnownPlace(place, places, terminal.isSmdg ? terminal.code : undefined) : place;
}

const modeOf = (tdt: Segment): string | undefined =>
  lookUp(codes.MODES, /^0?(\d)0?$/.exec(tdt.at(3) ?? '')?.[1]) ?? tdt.at(3);

export function imoOf(tdt: Segment): string | undefined {
  const id = /^(?:IMO ?)?(\d{7})$/.exec(tdt.at(8) ?? '')?.[1];
  const isShip = (modeOf(tdt) ?? 'sea') === 'sea' && ['146', 'IMO'].includes(tdt.at(8, 2) ?? '146');
  return isShip || tdt.at(8, 3) === '11' ? id : undefined;
}

export function transportOf(tdt: Segment): Transport {
  const [id, imo] = [tdt.at(8), imoOf(tdt)];
  const isCallSign = !imo && ['103', 'CALLSIGN'].includes(tdt.at(8, 2) ?? '');
  return {
    stage: named(codes.STAGES, tdt.at(1)),
    mode: modeOf(tdt),
    carrier: tdt.at(5),
    carrierName: tdt.at(5, 4),
    number: tdt.at(2),
    name: tdt.at(8, 4),
    id: imo || isCallSign ? undefined : id,
    imo,
    callSign: isCallSign ? id : undefined,
    flag: tdt.at(8, 5),
  };
}

/** BAPLIE 1.5 rests on a directory of 1991, in which some qualifiers and positions differ. */
export const isFirstBayPlan = ({ type, header }: Pick<Message, 'type' | 'header'>): boolean =>
  type === 'BAPLIE' && /^(?:1\.|.*\.911$)/.test(header.version ?? '');

/** The TDT of that directory has the ship in element 4, and the carrier in element 6. */
export function firstVesselOf(tdt: Segment): Transport {
  const [id, list] = [tdt.at(4), tdt.at(4, 2)];
  const imo = list === '146' && /^\d{7}$/.test(id ?? '') ? id : undefined;
  return {
    stage: named(codes.STAGES, tdt.at(1)),
    mode: modeOf(tdt),
    carrier: tdt.at(6),
    carrierName: tdt.at(6, 4),
    number: tdt.at(2),
    name: tdt.at(4, 4),
    id: imo || list === '103' ? undefined : id,
    imo,
    callSign: list === '103' ? id : undefined,
    flag: tdt.at(4, 5),
  };
}

export function measureAt(segment: Segment, element: number, value: number, unit: number): Measure | undefined {
  const number = decimal(segment.at(element, value), true);
  return number === undefined ? undefined : { value: number, unit: named(codes.UNITS, segment.at(element, unit)) };
}

export type Measured = 'grossWeight' | 'netWeight' | 'tareWeight' | 'verifiedGrossMass' | 'volume';

/** 6313 */
const ATTRIBUTES: Readonly<Record<string, Measured>> = {
  ...Object.fromEntries(
    ['G', 'WT', 'AAB', 'AAD', 'AAE', 'AAG', 'AET', 'ACN', 'EGW'].map((code) => [code, 'grossWeight']),
  ),
  ...Object.fromEntries(['N', 'AAA', 'AAC', 'AAF', 'AAL'].map((code) => [code, 'netWeight'])),
  T: 'tareWeight',
  VGM: 'verifiedGrossMass',
  AAW: 'volume',
  ABJ: 'volume',
};

/** What a MEA measures, by its attribute or else by its purpose. */
export function measuredBy(mea: Segment): Measured | undefined {
  const [purpose, attribute] = [mea.at(1), mea.at(2)];
  if (purpose === 'VGM') return 'verifiedGrossMass';
  if (purpose === 'VOL') return 'volume';
  if (attribute !== undefined) return lookUp(ATTRIBUTES, attribute);
  if (purpose === 'AAR') return 'netWeight';
  return purpose === 'WT' || purpose === 'AAI' || (purpose === 'AAE' && mea.at(3) === 'KGM')
    ? 'grossWeight'
    : undefined;
}

const [WEIGHTS, VOLUMES] = [
  ['KGM', 'LBR', 'TNE', 'GRM'],
  ['MTQ', 'FTQ', 'LTR', 'DMQ', 'CMQ'],
];

/** A volume in kilograms is a freight weight, and a weight in cubic metres is no weight. */
export const hasFittingUnit = (mea: Segment, kind: Measured): boolean =>
  !(kind === 'volume' ? WEIGHTS : VOLUMES).includes(mea.at(3) ?? '');

/** 6069 */
export const TOTALS: Readonly<Record<string, 'pieces' | Measured>> = {
  7: 'grossWeight',
  8: 'pieces',
  11: 'pieces',
  15: 'volume',
  26: 'volume',
  29: 'netWeight',
};

/** 5025 */
export const VALUES: Readonly<Record<string, 'customsValue' | 'declaredValue'>> = {
  40: 'customsValue',
  43: 'customsValue',
  44: 'declaredValue',
};

export const dangerousGoodsOf = (dgs: Segment): DangerousGoods => ({
  unNumber: dgs.at(3)?.replace(/^UN ?/, ''),
  class: dgs.at(2),
  packingGroup: named({ 1: 'I', 2: 'II', 3: 'III' }, dgs.at(5)),
  flashPoint: measureAt(dgs, 4, 1, 2),
});
