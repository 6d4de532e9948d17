import type { Equipment } from '../../../../events/records/transport.ts';
import type { Coded, Measure } from '../../../../events/records/values.ts';
import { iso6346 } from '../../kit/check-digits.ts';
import { countriesPattern, isCountry } from '../../kit/countries.ts';
import { quote } from '../../kit/issues.ts';
import { negate, readDecimal, sumDecimals } from '../../kit/money.ts';
import { lookUp } from '../../kit/text.ts';
import { unknownPlace } from '../../places/look-up.ts';
import { type Check, passing } from './dialect.ts';
import type { Reporter } from './faults.ts';
import type { Marks } from './forms.ts';
import type { Segment } from './segment.ts';

export type Words = Readonly<Record<string, string>>;

/** A code in words, or else as it was sent. */
export const named = (words: Words, code: string | undefined): string | undefined => lookUp(words, code) ?? code;

export const coded = (words: Words, code: string | undefined): Coded | undefined =>
  code === undefined ? undefined : { code, text: lookUp(words, code) };

export const defined = <T>(list: readonly (T | undefined)[]): T[] => list.filter((item) => item !== undefined);

/** The lists as one, or nothing when all are empty. */
export function joined<T>(...lists: (readonly T[] | undefined)[]): T[] | undefined {
  let items: T[] | undefined;
  for (const list of lists) if (list?.length) items = items ? items.concat(list) : list.slice();
  return items;
}

export function append<T>(list: T[] | undefined, item?: T, ...more: (T | undefined)[]): T[] | undefined {
  if (item !== undefined) list?.push(item);
  let longer = list ?? (item === undefined ? undefined : [item]);
  for (const next of more) longer = append(longer, next);
  return longer;
}

/** Text that runs on over several segments. */
export const continued = (text: string | undefined, more: string | undefined): string | undefined =>
  text && more ? `${text} ${more}` : (text ?? more);

/** Both marks are decimal marks in EDIFACT, which has no separator for thousands. X12 has only the point. */
export function decimal(text: string | undefined, allowsComma = false): string | undefined {
  if (text === undefined) return undefined;
  return /^[1-9]\d*$/.test(text) ? text : readDecimal(allowsComma ? text.replace(',', '.') : text);
}

/** A count. `12.000` is one too. */
export const integer = (text: string | undefined): number | undefined =>
  text !== undefined && /^\+?\d{1,15}(?:\.0*)?$/.test(text) ? Number(text) : undefined;

export const sumOfCounts = (counts: readonly (number | undefined)[]): number | undefined => {
  const sum = counts.reduce((total: number, count) => total + (count ?? Number.NaN), 0);
  return counts.length > 0 && Number.isSafeInteger(sum) ? sum : undefined;
};

/** A sum only where every part is known, in one unit. */
export function sumOfMeasures(measures: readonly (Measure | undefined)[]): Measure | undefined {
  const [first] = measures;
  if (!first || measures.some((measure) => !measure || measure.unit !== first.unit)) return undefined;
  return { value: sumDecimals(defined(measures).map(({ value }) => value)), unit: first.unit };
}

const LONGEST_NUMBER = 35;

/** Rejects a value that the record would hold as a number, and that is none. */
export function checkNumber(reporter: Reporter, segment: Segment, element: number, component?: number): void {
  const text = component ? segment.at(element, component) : segment.text(element);
  if (text === undefined || (text.length <= LONGEST_NUMBER && decimal(text, component !== undefined))) return;
  const message = `Expected a number, found ${quote(text)}`;
  reporter.reject({ code: 'unreadable-number', kind: 'number', message, segment, element, component });
}

/** Holds a stated total against the sum of its parts. Each part may have been rounded by `slack`. */
export function checkTotal(
  reporter: Reporter,
  stated: Measure | undefined,
  parts: readonly (Measure | undefined)[],
  slack: number,
  segment: Segment,
  element: number,
): void {
  const sum = sumOfMeasures(parts);
  if (!stated || !sum || stated.unit !== sum.unit) return;
  if (Math.abs(Number(sumDecimals([stated.value, negate(sum.value)]))) <= slack * parts.length) return;
  const message = `Expected the goods items to add up to the stated total of ${stated.value}, found ${sum.value}`;
  reporter.warn('control-total', message, segment, element);
}

export const asMeasure = (count: number | undefined): Measure | undefined =>
  count === undefined ? undefined : { value: String(count) };

/** For `passes`: a month and a day that every year has, and hours and minutes. */
export const DAY_PATTERN = '(?:0[1-9]|1[0-2])(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)|(?:0[13578]|1[02])31';
export const TIME_PATTERN = '(?:[01]\\d|2[0-3])[0-5]\\d';

export function checkCountry(reporter: Reporter, segment: Segment, element: number): void {
  const code = segment.at(element);
  if (code !== undefined && !isCountry(code))
    reporter.warn(
      'invalid-field',
      'Expected a country code, found other text, which the record leaves out',
      segment,
      element,
    );
}

/** For `passes`: a country or nothing. */
export const countryPattern = ({ end }: Marks): string => `(?:${countriesPattern()})?${end}`;

export const countryCheck = (element: number): Check =>
  passing(
    (marks) => ({ [element]: countryPattern(marks) }),
    (segment, reporter) => checkCountry(reporter, segment, element),
  );

export const equipmentNumber = (text: string | undefined): string | undefined =>
  text?.replace(/[ -]/g, '') || undefined;

/** Rail cars, trailers and shippers' own boxes have no ISO 6346 number, so only numbers of that shape are checked. */
export function checkContainer(
  reporter: Reporter,
  number: Equipment['number'],
  segment: Segment,
  element: number,
): void {
  if (!number || !/^[A-Z]{3}[UJ]\d{7}$/.test(number) || iso6346(number) === Number(number[10])) return;
  const message = `Expected the check digit ${iso6346(number)} for the container ${number.slice(0, 10)}, found ${number[10]}`;
  reporter.warn('check-digit', message, segment, element);
}

/** Stands for a ship that is not known yet. */
const UNKNOWN_SHIP = '9999999';

export function imoDigit(number: string): number {
  let sum = 0;
  for (let i = 0; i < 6; i++) sum += (number.charCodeAt(i) - 48) * (7 - i);
  return sum % 10;
}

export function checkImo(reporter: Reporter, number: string | undefined, segment: Segment, element: number): void {
  if (!number || number === UNKNOWN_SHIP || imoDigit(number) === Number(number[6])) return;
  const message = `Expected the check digit ${imoDigit(number)} for the IMO number ${number.slice(0, 6)}, found ${number[6]}`;
  reporter.warn('check-digit', message, segment, element);
}

export function checkPlace(
  reporter: Reporter,
  locode: string | undefined,
  terminal: string | undefined,
  segment: Segment,
  element: number,
): void {
  const message = locode && unknownPlace(reporter.places, locode, terminal);
  if (message) reporter.warn('unknown-place', message, segment, element);
}
