import type { Issue } from '../../../../events/event.ts';
import type { MovementRecord } from '../../../../events/records/freight.ts';
import type { Status, Transport } from '../../../../events/records/transport.ts';
import type { Dated, Reference } from '../../../../events/records/values.ts';
import { addDays, clockTime, withTime } from '../../kit/dates.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { listOf, lookUp, nonEmpty } from '../../kit/text.ts';
import { airport, FLIGHT, flightOf } from '../common/flights.ts';
import { at } from '../common/teletype.ts';
import { type Block, findBlock, rowsOf, textsOf, valuesOf } from './blocks.ts';
import { coded, DISCREPANCIES, STATUSES } from './codes.ts';
import { uldOf } from './manifest.ts';
import {
  customsInformation,
  dayAndTime,
  type Finish,
  isQuantity,
  type Quantity,
  quantity,
  type Site,
  waybill,
} from './values.ts';

const DETAILS = ['consignment', 'unknown', 'ULD', 'OSI', 'OCI'];
export const STATUS_TAGS = new Set([...STATUSES.keys(), ...DETAILS]);

/** These give the day of the flight, and its departure and arrival times counted from that day. */
const OUTBOUND = ['BKD', 'PRE', 'MAN', 'DEP'];
const TRANSFERS = ['RCT', 'TFD', 'TRM'];
const CERTAINTY = { A: 'actual', E: 'estimated', S: 'scheduled' };
/** The day change indicators, from one day back. `=` holds the place of the same day. */
const DAY_CHANGES = 'P=NSTABCDEFGHIJKL';
const IS_FLIGHT = new RegExp(`^${FLIGHT}$`);
const IS_DAY = /^\d\d[A-Z]{3}/;

/** With no year, a step over the end of February leads to an unknown day. */
function shifted(moment: string | undefined, indicator: string | undefined): string | undefined {
  if (!moment || !indicator) return moment;
  if (!DAY_CHANGES.includes(indicator)) return undefined;
  const years = moment.startsWith('--02-29') ? ['2004'] : ['2002', '2004'];
  const [day, other = day] = years.map((year) =>
    addDays(year + moment.slice(1, 7), DAY_CHANGES.indexOf(indicator) - 1).slice(4),
  );
  return day === other ? `-${day}${moment.slice(7)}` : undefined;
}

function flightTime(value: string | undefined, day: string | undefined, event: string): Dated | undefined {
  const match = value && /^([AES])(\d{4})(?:-([A-Z]))?$/.exec(value);
  if (!match) return undefined;
  const { 1: qualifier, 2: written = '', 3: indicator } = match;
  const clock = clockTime(written);
  const time = clock && shifted(withTime(day?.slice(0, 7), clock), indicator);
  return time ? { type: `${lookUp(CERTAINTY, qualifier)}-${event}`, qualifier, time } : undefined;
}

/** A status line's values by their meaning. */
interface StatusLine {
  tag: string;
  /** A flight or a carrier, if it has the form of one. */
  by: string;
  day?: string;
  dayChange?: string;
  /** An airport, or two for a route. */
  place: string;
  reason?: string;
  counted: Quantity;
  departs?: string;
  arrives?: string;
}

/** The layout depends on the code, but always runs flight or carrier, day, place, reason, quantity, then the rest. */
function readStatusLine({ tag, rows, line }: Block, issues: Issue[]): StatusLine {
  const site = { issues, location: at(line, tag) };
  const values = rows[0];
  const placeAt = values.findIndex((value) => (value.length === 3 || value.length === 6) && /^[A-Z]+$/.test(value));
  const lead = values.slice(0, placeAt < 0 ? 2 : placeAt);
  const place = placeAt < 0 ? '' : (values[placeAt] ?? '');
  const after = placeAt < 0 ? [] : values.slice(placeAt + 1);
  const reason = /^[A-Z]{4}$/.test(after[0] ?? '') ? after.shift() : undefined;
  const { 0: amount, 1: departs, 2: arrives } = after;
  const isKnown = STATUSES.has(tag);
  if (isKnown && !place)
    issues.push(error('missing-field', 'Expected an airport in the status line, found none', site.location));
  const counted = amount && (isKnown || isQuantity(amount)) ? quantity(amount, false, site) : {};
  const written = lead.find((value) => IS_DAY.test(value)) ?? '';
  const { 0: day, 1: dayChange } = written.includes('-') ? written.split('-') : [written];
  return { tag, by: lead[0] ?? '', day: dayAndTime(day, site), dayChange, place, reason, counted, departs, arrives };
}

function transportOf({ tag, by, day, place }: StatusLine, departure?: Dated, arrival?: Dated): Transport | undefined {
  const isOutbound = OUTBOUND.includes(tag);
  const isCarried = IS_FLIGHT.test(by) || (/^[A-Z0-9]{2}$/.test(by) && (isOutbound || TRANSFERS.includes(tag)));
  const isRoute = place.length === 6;
  if (!isCarried && !isRoute) return undefined;
  const { mode, carrier, number } = flightOf(isCarried ? by : '');
  return {
    mode,
    carrier,
    number,
    from: isRoute ? airport(place.slice(0, 3)) : undefined,
    to: isRoute ? airport(place.slice(3)) : undefined,
    departure: isOutbound ? (departure?.time ?? day) : undefined,
    arrival: arrival?.time,
  };
}

function toStatus(line: StatusLine): { status: Status; dates?: Dated[] } {
  const { tag, day, place, reason, counted } = line;
  const isOutbound = OUTBOUND.includes(tag);
  const departure = isOutbound ? flightTime(line.departs, day, 'departure') : undefined;
  const arrival = isOutbound ? flightTime(line.arrives, day, 'arrival') : undefined;
  return {
    status: {
      status: coded(STATUSES, tag),
      time: tag === 'DEP' && departure?.qualifier === 'A' ? departure.time : shifted(day, line.dayChange),
      place: airport(place.slice(0, 3), 'activity'),
      transport: transportOf(line, departure, arrival),
      pieces: counted.pieces,
      weight: counted.grossWeight,
      reasons: reason ? [coded(DISCREPANCIES, reason)] : undefined,
    },
    dates: listOf(departure, arrival),
  };
}

/** An FSU or FSA. A split shipment repeats the waybill line for each part. Of several statuses, the last one written is the record's own. */
export function readStatuses(blocks: Block[], site: Site): Finish<MovementRecord> {
  const [number = ''] = findBlock(blocks, 'consignment')?.rows[0] ?? [];
  const awb = waybill(number, site);
  const lines: StatusLine[] = [];
  const totals = new Set<number>();
  for (const block of blocks) {
    if (!DETAILS.includes(block.tag)) lines.push(readStatusLine(block, site.issues));
    const amount = block.tag === 'consignment' ? block.rows[0][1] : undefined;
    const { totalPieces } = amount ? quantity(amount, false, site) : {};
    if (totalPieces !== undefined) totals.add(totalPieces);
  }
  if (totals.size > 1) {
    const message = `Expected the parts of a shipment to state one total of pieces, found ${totals.size} totals`;
    site.issues.push(warning('control-total', message, site.location));
  }
  if (lines.length === 0)
    site.issues.push(
      warning(
        'missing-record',
        `Expected a status for ${quote(awb.number ?? '')}, found only other information`,
        site.location,
      ),
    );

  return (header) => {
    const statuses = lines.map(toStatus);
    const latest = statuses.at(-1)?.status;
    const devices = valuesOf(rowsOf(blocks, 'ULD')).filter(Boolean).map(uldOf);
    const references: Reference[] = awb.number ? [{ type: 'air-waybill', value: awb.number }] : [];
    for (const { number: value } of devices) if (value) references.push({ type: 'uld', qualifier: 'ULD', value });
    return {
      status: latest?.status,
      time: latest?.time,
      place: latest?.place,
      pieces: latest?.pieces,
      weight: latest?.weight,
      reasons: latest?.reasons,
      consignment: awb.number,
      totalPieces: totals.size === 1 ? [...totals][0] : undefined,
      equipment: devices.length === 1 ? devices[0] : undefined,
      history: statuses.length > 1 ? statuses.map(({ status }) => status) : undefined,
      transport: latest?.transport && [latest.transport],
      places: listOf(awb.origin, latest?.place, awb.destination),
      references,
      dates: statuses.at(-1)?.dates,
      customsInformation: customsInformation(blocks),
      remarks: nonEmpty(textsOf(blocks, 'OSI')),
      header,
    };
  };
}
