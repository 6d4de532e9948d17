import type { Issue, Location } from '../../../../events/event.ts';
import type { CustomsInformation, Dimensions } from '../../../../events/records/freight.ts';
import type { Place } from '../../../../events/records/transport.ts';
import type { Coded, Measure, MessageHeader, Money } from '../../../../events/records/values.ts';
import { mod7 } from '../../kit/check-digits.ts';
import { clockTime, fromDDMMM, withTime } from '../../kit/dates.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { readDecimal } from '../../kit/money.ts';
import { nonEmpty, present } from '../../kit/text.ts';
import { airport } from '../common/flights.ts';
import { type Block, rejoined, rowsOf } from './blocks.ts';
import { coded, HANDLING, PORTIONS, UNITS } from './codes.ts';

/** Where a value stands, and where its faults go. */
export interface Site {
  location: Location;
  issues: Issue[];
}

/** What is left of reading a record once everything that can be at fault has been read. The first pass never does it. */
export type Finish<Record> = (header: MessageHeader) => Record;

const NUMBER = '\\d{1,12}(?:\\.\\d{0,6})?|\\.\\d{1,6}';
const QUANTITY = new RegExp(
  `^([TPSDM])(\\d{1,6})(?:([KL])(${NUMBER}))?(?:T(\\d{1,6}))?(?:(MC|CF|CI|CC)(${NUMBER})|DG\\d{1,2})?(?:T(\\d{1,6}))?$`,
);

export function unreadable(expected: string, text: string, { issues, location }: Site): undefined {
  issues.push(error('unreadable-number', `Expected ${expected}, found ${quote(text)}`, location));
}

export function decimal(text: string, what: string, site: Site): string | undefined {
  if (text.length <= 18 && /^(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text)) return text;
  return (/^[\d.]{1,18}$/.test(text) ? readDecimal(text) : undefined) ?? unreadable(what, text, site);
}

export const whole = (text: string, what: string, site: Site): number | undefined =>
  /^\d{1,9}$/.test(text) ? Number(text) : unreadable(what, text, site);

export function money(text: string, currency: string | undefined, site: Site): Money | undefined {
  const amount = decimal(text.trim(), 'an amount', site);
  return amount === undefined ? undefined : { amount, currency };
}

function measureIn(code: string, number: string, site: Site): Measure | undefined {
  const value = decimal(number, 'a weight or volume', site);
  return value === undefined ? undefined : { value, unit: UNITS.get(code) };
}

/** A weight such as `K12.5`, or a volume such as `MC0.3`. */
export function measure(text: string | undefined, site: Site): Measure | undefined {
  if (text === undefined) return undefined;
  if (!/^(?:[KL]|MC|CF|CI|CC).*$/.test(text)) return unreadable('a unit and a number', text, site);
  const numberAt = text[0] === 'K' || text[0] === 'L' ? 1 : 2;
  return measureIn(text.slice(0, numberAt), text.slice(numberAt), site);
}

export interface Quantity {
  portion?: Coded;
  pieces?: number;
  totalPieces?: number;
  grossWeight?: Measure;
  volume?: Measure;
}

export const isQuantity = (text: string): boolean => QUANTITY.test(text);

/** Such as `S2K480.5MC0.60T15`. A total of 0 says that it is not known. */
export function quantity(text: string, needsWeight: boolean, site: Site): Quantity {
  const match = QUANTITY.exec(text.trim());
  if (!match || (needsWeight && !match[3])) return unreadable('pieces and weight such as T2K30.5', text, site) ?? {};
  const { 1: code = '', 2: pieces, 3: weightUnit, 4: weight = '', 5: early, 6: volumeUnit, 7: volume = '' } = match;
  const total = code === 'T' ? pieces : (match[8] ?? early);
  return {
    portion: coded(PORTIONS, code),
    pieces: Number(pieces),
    totalPieces: Number(total) || undefined,
    grossWeight: weightUnit ? measureIn(weightUnit, weight, site) : undefined,
    volume: volumeUnit ? measureIn(volumeUnit, volume, site) : undefined,
  };
}

export interface Waybill {
  number?: string;
  origin?: Place;
  destination?: Place;
}

/** `ppp-ssssssss` and the route. */
export function waybill(text: string, { issues, location }: Site): Waybill {
  const match = /^([A-Z0-9]{3}-(\d{7})(\d))(?:([A-Z]{3})([A-Z]{3}))?$/.exec(text.trim());
  if (!match) {
    issues.push(
      error(
        'unreadable-syntax',
        'Expected a waybill number and route such as 999-12345675AMSJFK, found other text',
        location,
      ),
    );
    return {};
  }
  const { 1: number, 2: serial = '', 3: found, 4: from, 5: to } = match;
  const digit = mod7(serial);
  if (digit !== Number(found))
    issues.push(warning('check-digit', `Expected the air waybill check digit ${digit}, found ${found}`, location));
  return { number, origin: airport(from, 'origin'), destination: airport(to, 'destination') };
}

/** `09APR` or `09APR2215`: local, and without a year. */
export function dayAndTime(text: string | undefined, { issues, location }: Site): string | undefined {
  if (!text) return undefined;
  const match = /^(\d\d?[A-Z]{3})(\d{4})?$/.exec(text);
  const clock = match?.[2];
  const date = fromDDMMM(match?.[1] ?? '');
  const time = clock && clockTime(clock);
  if (!date || (clock && !time)) {
    issues.push(
      warning('unreadable-date', `Expected a day and time such as 09APR2215, found ${quote(text)}`, location),
    );
  }
  return withTime(date, time);
}

/** The values `K25.5`, `CMT69-68-70` and `1`, any of which may be empty. `NDA` says that there are none. */
export function dimensions([weight, size = '', pieces]: string[], site: Site): Dimensions | undefined {
  if (size === '' || size.startsWith('NDA')) return undefined;
  const match = /^([A-Z]{0,3})([\d.]{1,9})-([\d.]{1,9})-([\d.]{1,9})$/.exec(size);
  if (!match) return unreadable('dimensions such as CMT120-80-60', size, site);
  const unit = UNITS.get(match[1] ?? '') ?? present(match[1]);
  const side = (text = ''): Measure | undefined => {
    const value = decimal(text, 'a length', site);
    return value === undefined ? undefined : { value, unit };
  };
  return {
    length: side(match[2]),
    width: side(match[3]),
    height: side(match[4]),
    pieces: pieces ? whole(pieces, 'a number of pieces', site) : undefined,
    weight: weight && weight.length > 1 ? measure(weight, site) : undefined,
  };
}

const HANDLING_CODE = /[A-Z0-9]{3}/g;

/** Codes of three letters, each a value of its own or run together. */
export function handling(values: readonly string[]): Coded[] | undefined {
  const codes: Coded[] = [];
  for (const value of values)
    while (HANDLING_CODE.test(value))
      codes.push(coded(HANDLING, value.slice(HANDLING_CODE.lastIndex - 3, HANDLING_CODE.lastIndex)));
  return nonEmpty(codes);
}

export const customsInformation = (blocks: readonly Block[]): CustomsInformation[] | undefined =>
  nonEmpty(
    rowsOf(blocks, 'OCI').map((row) => ({
      country: present(row[0]),
      subject: present(row[1]),
      code: present(row[2]),
      text: present(rejoined(row, 3)),
    })),
  );
