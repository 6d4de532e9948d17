import type { Issue, Location } from '../../../events/event.ts';
import type { Place } from '../../../events/records/transport.ts';
import type { Coded, Measure, MessageHeader } from '../../../events/records/values.ts';
import { iso6346 } from '../kit/check-digits.ts';
import { locate, type Row } from '../kit/fixed-width.ts';
import type { Places } from '../kit/format.ts';
import { error, quote, warning } from '../kit/issues.ts';
import { fromMinorUnits, readDecimal } from '../kit/money.ts';
import { lookUp, present } from '../kit/text.ts';
import { unknownPlace, withKnownPlace } from '../places/look-up.ts';
import { type Field, locationOf } from './fields.ts';
import { type FieldSpec, TABLES, type TransactionCode } from './tables.ts';

/** What is left of reading a record once everything that can be at fault has been read. The first pass never does it. */
export type Finish<Record> = (header: MessageHeader) => Record;

/** The mandatory fields whose numbers match: those of a line, or those that do not repeat. */
export const mandatoryIn = (type: TransactionCode, numbers = /./, inLine = false): string[] =>
  [...TABLES[type].values()]
    .filter(({ number, isMandatory, hasLine }) => isMandatory && hasLine === inLine && numbers.test(number))
    .map(({ number }) => number);

const keyOf = (number: string, line: string | undefined): string => (line ? number + line : number);

function indexFields(fields: readonly Field[], issues: Issue[]): Map<string, Field> {
  const byKey = new Map<string, Field>();
  for (const field of fields) {
    const { number, line, spec, value } = field;
    const key = keyOf(number, line);
    if (spec && byKey.has(key))
      issues.push(error('invalid-field', `Expected the field ${number} once, found it again`, locationOf(field)));
    else byKey.set(key, field);
    if (spec?.isNumeric && !/^ *\d{0,12}$/.test(value))
      issues.push(
        error('unreadable-number', `Expected digits in the field ${number}, found ${quote(value)}`, locationOf(field)),
      );
  }
  return byKey;
}

/** The line numbers in use, in order. */
export function linesOf({ fields }: Sequence): string[] {
  const lines = new Set<string>();
  for (const { line, value } of fields) if (line && value) lines.add(line);
  return [...lines].sort();
}

/** A sequence's fields by number and line, with the checks and readings that all three transactions share. */
export function createSequence(table: Map<string, FieldSpec>, fields: readonly Field[], issues: Issue[], header: Row) {
  const byKey = indexFields(fields, issues);

  const text = (number: string, line?: string): string | undefined => present(byKey.get(keyOf(number, line))?.value);
  const label = (number: string): string => `${number} (${table.get(number)?.title})`;

  function where(number: string, line?: string): Location {
    const field = byKey.get(keyOf(number, line));
    return field ? locationOf(field) : { ...locate(header), field: number };
  }

  function count(number: string, line?: string): number | undefined {
    const value = text(number, line);
    return value && /^\d{1,12}$/.test(value) ? Number(value) : undefined;
  }

  /** One of the fields must be filled. */
  function need(numbers: string[], line?: string, when?: string): void {
    if (numbers.some((number) => text(number, line))) return;
    const wanted = [numbers.map(label).join(' or '), line && `in line ${line}`, when].filter(Boolean).join(' ');
    issues.push(error('missing-field', `Expected the field ${wanted}, found nothing`, where(numbers[0] ?? '', line)));
  }

  function choice<T>(number: string, choices: Record<string, T>): T | undefined {
    const value = text(number);
    if (!value) return undefined;
    const chosen = lookUp(choices, value);
    if (chosen === undefined) {
      const message = `Expected ${Object.keys(choices).join(', ')} in the field ${label(number)}, found ${quote(value)}`;
      issues.push(warning('unknown-code', message, where(number)));
    }
    return chosen;
  }

  return {
    fields,
    issues,
    text,
    where,
    count,
    need,
    choice,
    needAll(numbers: readonly string[], line?: string): void {
      for (const number of numbers) if (!text(number, line)) need([number], line);
    },
    coded(number: string, texts: Record<string, string>): Coded | undefined {
      const code = text(number);
      return code ? { code, text: choice(number, texts) } : undefined;
    },
    kilograms(number: string, line?: string): Measure | undefined {
      const units = count(number, line);
      if (units === undefined) return undefined;
      return { value: fromMinorUnits(units, table.get(number)?.decimals ?? 0), unit: 'kg' };
    },
    /** `written` is the container number that the field holds. */
    container(written: string | undefined, number: string, line?: string): string | undefined {
      const container = written && present(compact(written));
      if (container && /^[A-Z]{4}\d{7}$/.test(container) && iso6346(container) !== Number(container[10])) {
        const message = `Expected the container check digit ${iso6346(container)}, found ${container[10]}`;
        issues.push(warning('check-digit', message, where(number, line)));
      }
      return container || undefined;
    },
    /** A date or time that does not exist rejects the sequence only where the field is mandatory. */
    moment(number: string, read: (text: string) => string | undefined): string | undefined {
      const value = text(number);
      const moment = value && read(value);
      if (!value || moment) return moment;
      const isMandatory = table.get(number)?.isMandatory;
      if (!isMandatory && /^0+$/.test(value)) return undefined;
      issues.push(
        (isMandatory ? error : warning)(
          'unreadable-date',
          `Expected a date or time in the field ${label(number)}, found ${quote(value)}`,
          where(number),
        ),
      );
      return undefined;
    },
    /** Such as `-17,4C` or `+023`. */
    temperature(number: string, line?: string): Measure | undefined {
      const written = text(number, line);
      if (!written) return undefined;
      const { 1: degrees = '', 2: unit = 'C' } = /^([+-]? *[\d.,]+) *°?([CF])?$/.exec(written) ?? [];
      const value = readDecimal(degrees.replace(',', '.').replaceAll(' ', ''));
      if (!value)
        issues.push(
          warning(
            'invalid-field',
            `Expected a temperature in the field ${label(number)}, found another form`,
            where(number, line),
          ),
        );
      return value ? { value, unit } : undefined;
    },
  };
}

export type Sequence = ReturnType<typeof createSequence>;

/** A container number without its blanks and dashes. */
export const compact = (written: string): string => (/[ -]/.test(written) ? written.replace(/[ -]/g, '') : written);

/** Adds what the operator's lists know of a port. DAKOSY's terminal codes are its own, not SMDG's. */
export function withKnownPort(place: Place, places: Places | undefined, header: Row, issues: Issue[]): Place {
  if (!places || place.scheme !== 'unlocode' || !place.code) return place;
  const message = unknownPlace(places, place.code);
  if (message) issues.push(warning('unknown-place', message, locate(header)));
  return withKnownPlace(place, places, undefined);
}

export const feet = (length: string | undefined): Measure | undefined =>
  length && /^[1-9]\d$/.test(length) ? { value: length, unit: 'ft' } : undefined;
