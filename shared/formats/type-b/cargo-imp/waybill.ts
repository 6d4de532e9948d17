import type { ConsignmentRecord } from '../../../../events/records/freight.ts';
import type { Transport } from '../../../../events/records/transport.ts';
import type { Reference } from '../../../../events/records/values.ts';
import { addDays, fromDDMMM, fromDDMMMYY, isoDate } from '../../kit/dates.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { listOf, nonEmpty, present } from '../../kit/text.ts';
import { airport, flightOf } from '../common/flights.ts';
import { at } from '../common/teletype.ts';
import { type Block, findBlock, joinWrapped, rejoined, rowsOf, textsOf, valuesOf } from './blocks.ts';
import { describeGoods, readCharges, readDeclarations, readRates, toGoods } from './charges.ts';
import { uldOf } from './manifest.ts';
import { PARTY_TAGS, readParties } from './parties.ts';
import { customsInformation, type Finish, handling, measure, quantity, type Site, waybill, whole } from './values.ts';

export const WAYBILL_TAGS = new Set([
  ...['FLT', 'RTG', 'SHP', 'CNE', 'AGT', 'SSR', 'NFY', 'ACC', 'CVD', 'RTD', 'OTH', 'PPD', 'COL', 'CER'],
  ...['ISU', 'OSI', 'CDC', 'REF', 'COR', 'COI', 'SII', 'ARD', 'SPH', 'NOM', 'SRI', 'OPI', 'OCI'],
  ...PARTY_TAGS,
]);
export const HOUSE_TAGS = new Set(['HBS', 'TXT', 'HTS', 'OCI', 'SHP', 'CNE', 'CVD', ...PARTY_TAGS]);

/** REF is mandatory too: a message without it counts as cut off. */
const MANDATORY = [['RTG'], ['SHP'], ['CNE'], ['CVD'], ['RTD'], ['PPD', 'COL'], ['ISU']];
const SINGLES = ['SHP', 'CNE', 'CVD', 'ISU'];
const TEXT_WIDTH = 65;
/** Where an HBS line has the nature of the goods. */
const NATURE_AT = 5;

/** A second one belongs to another waybill, whose first line was lost. */
function checkSingles(blocks: readonly Block[], { issues }: Site): void {
  for (const tag of SINGLES) {
    const first = findBlock(blocks, tag);
    const second = first && blocks.find((block) => block.tag === tag && block !== first);
    if (second) issues.push(error('unexpected-record', `Expected one ${tag}, found a second`, at(second.line, tag)));
  }
}

/** A waybill may be issued a few days after its flight, which is likelier than a flight four weeks ahead. */
const DAYS_BEFORE_ISSUE = 5;

/** FLT gives only a day of the month, which is taken to be the first such day from shortly before the issue. */
function flightDate(day: string | undefined, issued: string | undefined): string | undefined {
  if (!issued || !day) return undefined;
  const earliest = addDays(issued, -DAYS_BEFORE_ISSUE);
  if (!/^\d\d$/.test(day)) return fromDDMMM(day, earliest);
  const [year = 0, month = 0, firstDay = 0] = earliest.split('-').map(Number);
  const months = year * 12 + month - 1 + (Number(day) < firstDay ? 1 : 0);
  return isoDate(Math.floor(months / 12), (months % 12) + 1, Number(day));
}

/** Booked flights are laid on the routing in order, as long as their carriers agree with it. */
function readLegs(blocks: readonly Block[], origin: string | undefined, issued: string | undefined): Transport[] {
  let from = origin;
  const legs: Transport[] = [];
  for (const value of valuesOf(rowsOf(blocks, 'RTG'))) {
    if (!value) continue;
    const to = value.length === 2 ? undefined : value.slice(0, 3);
    const { mode, carrier, number } = flightOf(to ? value.slice(3) : value);
    legs.push({ mode, carrier, number, from: airport(from), to: airport(to) });
    from = to;
  }
  const booked = valuesOf(rowsOf(blocks, 'FLT'));
  const flights: Transport[] = [];
  for (let i = 0; i < booked.length; i += 2) {
    if (!booked[i]) continue;
    const { mode, carrier, number } = flightOf(booked[i] ?? '');
    flights.push({ mode, carrier, number, departure: flightDate(booked[i + 1], issued) });
  }
  const agree = flights.every(({ carrier }, i) => legs[i] && (legs[i].carrier ?? carrier) === carrier);
  return agree ? legs.map((leg, i) => Object.assign(leg, flights[i])) : legs.concat(flights);
}

function readReferences(blocks: readonly Block[]): Reference[] | undefined {
  const reference = (type: string, qualifier: string, position: number): Reference | undefined => {
    const value = present(findBlock(blocks, qualifier)?.rows[0][position]);
    return value ? { type, qualifier, value } : undefined;
  };
  return listOf(reference('sender', 'REF', 1), reference('agent', 'ARD', 0), reference('shipment', 'SRI', 0));
}

/** An FWB. One that is sent in parts cannot have every mandatory line in each. */
export function readWaybill(blocks: Block[], isWhole: boolean, site: Site): Finish<ConsignmentRecord> {
  const { 0: written = '', 1: amount = '' } = findBlock(blocks, 'consignment')?.rows[0] ?? [];
  const { number, origin, destination } = waybill(written, site);
  const counted = quantity(amount, true, site);
  for (const tags of isWhole ? MANDATORY : []) {
    if (!tags.some((tag) => findBlock(blocks, tag)))
      site.issues.push(error('missing-record', `Expected a ${tags.join(' or ')} line, found none`, site.location));
  }
  checkSingles(blocks, site);
  const issue = findBlock(blocks, 'ISU');
  const { 0: day = '', 1: place } = issue?.rows[0] ?? [];
  const issued = fromDDMMMYY(day);
  if (issue && !issued)
    site.issues.push(
      warning('unreadable-date', `Expected a date such as 09APR26, found ${quote(day)}`, at(issue.line, 'ISU')),
    );
  const { currency, declaredValue, customsValue, insuredValue } = readDeclarations(blocks, site);
  const rates = readRates(blocks, currency, counted.grossWeight?.unit, site);
  const charges = readCharges(blocks, currency, site);

  return (header) => {
    const customsOrigin = textsOf(blocks, 'COR')[0];
    return {
      number,
      origin,
      destination,
      portion: counted.portion,
      pieces: counted.pieces,
      totalPieces: counted.totalPieces,
      grossWeight: counted.grossWeight,
      volume: counted.volume ?? (rates.volumes.length === 1 ? rates.volumes[0] : undefined),
      description: describeGoods(rates),
      goods: nonEmpty(rates.items.map(toGoods)),
      dimensions: nonEmpty(rates.sizes),
      equipment: nonEmpty(rates.devices.map(uldOf)),
      status: customsOrigin ? { code: customsOrigin } : undefined,
      places: listOf(origin, destination, present(place) && { role: 'issue', name: present(place) }),
      transport: nonEmpty(readLegs(blocks, origin?.code, issued)),
      handling: handling(valuesOf(rowsOf(blocks, 'SPH'))),
      charges,
      declaredValue,
      customsValue,
      insuredValue,
      parties: readParties(blocks, true),
      references: readReferences(blocks),
      dates: issued ? [{ type: 'issue', qualifier: 'ISU', time: issued }] : undefined,
      customsInformation: customsInformation(blocks),
      remarks: nonEmpty(textsOf(blocks, 'SSR', 'OSI')),
      header,
    };
  };
}

/** One house of an FHL. Houses may come one to a message, so they need not add up to the master. */
export function readHouse(masterNumber: string | undefined, blocks: Block[], site: Site): Finish<ConsignmentRecord> {
  const first = blocks[0];
  if (first?.tag !== 'HBS' || !present(first.rows[0][0])) {
    site.issues.push(
      error('unreadable-syntax', 'Expected an HBS line with a house waybill number, found other text', site.location),
    );
    return (header) => ({ header });
  }
  if (!masterNumber)
    site.issues.push(
      error('missing-record', 'Expected a master waybill in an MBI line above the house, found none', site.location),
    );
  checkSingles(blocks, site);
  const row = first.rows[0];
  const { 0: number, 1: route = '', 2: count = '', 3: weight = '' } = row;
  const isRoute = /^[A-Z]{6}$/.test(route);
  if (!isRoute)
    site.issues.push(error('invalid-field', `Expected a route such as AMSJFK, found ${quote(route)}`, site.location));
  const pieces = whole(count, 'a number of pieces', site);
  const grossWeight = measure(weight, site);
  const { declaredValue, customsValue, insuredValue } = readDeclarations(blocks, site);

  return (header) => {
    const origin = isRoute ? airport(route.slice(0, 3), 'origin') : undefined;
    const destination = isRoute ? airport(route.slice(3), 'destination') : undefined;
    // Some senders drop the slot of the inner count when they have none.
    const description = present(rejoined(row, row.length > NATURE_AT ? NATURE_AT : NATURE_AT - 1));
    const text = joinWrapped(
      rowsOf(blocks, 'TXT').map((values) => rejoined(values)),
      TEXT_WIDTH,
    );
    const commodityCodes = nonEmpty(valuesOf(rowsOf(blocks, 'HTS')).filter(Boolean));
    return {
      number: present(number),
      masterNumber,
      origin,
      destination,
      places: listOf(origin, destination),
      pieces,
      grossWeight,
      description,
      goods: [{ description: text ?? description, pieces, grossWeight, commodityCodes }],
      handling: handling(valuesOf(first.rows.slice(1))),
      declaredValue,
      customsValue,
      insuredValue,
      parties: readParties(blocks, false),
      customsInformation: customsInformation(blocks),
      header,
    };
  };
}
