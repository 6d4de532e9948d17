import type { Issue, Location, SourceRecord } from '../../../events/event.ts';
import { maskUnparsed, maskValue } from '../kit/cards.ts';
import { error, warning } from '../kit/issues.ts';
import { codeAt, isVisible } from '../kit/text.ts';
import { type FieldSpec, TABLES, type TransactionCode } from './tables.ts';

export interface Field {
  number: string;
  spec?: FieldSpec;
  /** For a line-structure field. */
  line?: string;
  value: string;
  /** Of the record in which the field begins. */
  start: Location;
}

const isNumbered = ({ number, spec }: Field): boolean => spec !== undefined || /^[A-Z\d]\d\d$/.test(number);

export const locationOf = (field: Field): Location => ({
  ...field.start,
  field: isNumbered(field) ? field.number : undefined,
});

const NUMBER_LENGTH = 3;
const SEMICOLON = 0x3b;
/** Far above the longest field. Text that runs this long with no end mark is not made of fields. */
const LONGEST_FIELD = 1000;

/**
 * The manuals' figure of a repeating field is lost. The syntax assumed here, and nowhere else, is the field number, a
 * line number of three digits, the value and the semicolon.
 */
const LINE_NUMBER = { length: 3, pattern: /^\d{3}$/ };

/** Looks a field up by the number at a position in the text. */
type FindSpec = (text: string, at: number) => FieldSpec | undefined;

/** Any other character makes the number that it stands in negative. */
function digitAt(text: string, at: number): number {
  const digit = codeAt(text, at) - 0x30;
  return digit >= 0 && digit <= 9 ? digit : -1000;
}

/** Nearly all numbers are digits, and serve as an index without being cut out. */
function finderOf(table: Map<string, FieldSpec>): FindSpec {
  const byDigits = new Array<FieldSpec | undefined>(1000).fill(undefined);
  for (const [number, spec] of table) if (/^\d+$/.test(number)) byDigits[Number(number)] = spec;
  return (text, at) => {
    if (at + NUMBER_LENGTH > text.length) return undefined;
    const index = digitAt(text, at) * 100 + digitAt(text, at + 1) * 10 + digitAt(text, at + 2);
    return index >= 0 ? byDigits[index] : table.get(text.slice(at, at + NUMBER_LENGTH));
  };
}

const FINDERS = { CT01: finderOf(TABLES.CT01), GM01: finderOf(TABLES.GM01), AC01: finderOf(TABLES.AC01) };

const valueStart = (spec: FieldSpec | undefined): number => NUMBER_LENGTH + (spec?.hasLine ? LINE_NUMBER.length : 0);

/** Where the table puts the end of the field at `from`, if a semicolon is there. Else -1. */
function exactEnd(text: string, from: number, spec: FieldSpec | undefined): number {
  if (!spec) return -1;
  for (let i = 0; i < spec.lengths.length; i++) {
    const end = from + valueStart(spec) + (spec.lengths[i] ?? 0);
    if (end < text.length && codeAt(text, end) === SEMICOLON) return end;
  }
  return -1;
}

/** `written` is the value with its blanks. */
function faultOf(field: Field, written: string, isExact: boolean): Issue | undefined {
  const { number, spec, line } = field;
  if (!isNumbered(field))
    return error('unreadable-syntax', 'Expected a field number, found other text', locationOf(field));
  if (line !== undefined && !LINE_NUMBER.pattern.test(line)) {
    const message = `Expected a line number of ${LINE_NUMBER.length} digits after the field number, found other text`;
    return error('unreadable-syntax', message, locationOf(field));
  }
  if (!spec) {
    const message = `The field ${number} is not in the manual. It is read to the next semicolon`;
    return warning('unknown-record', message, locationOf(field));
  }
  if (isExact) return undefined;
  // A value that is too long may have swallowed the next field, and implied decimals need all their digits.
  const isDoubtful = written.trimEnd().length > spec.longest || (spec.decimals > 0 && written.trim() !== '');
  const message = `Expected ${spec.lengths[0]} characters before the semicolon, found ${written.length}`;
  return (isDoubtful ? error : warning)('record-length', message, locationOf(field));
}

/** The first position from `at` that is no white space. */
const skipBlanks = (text: string, at: number): number =>
  at === text.length || isVisible(codeAt(text, at)) ? at : text.length - text.slice(at).trimStart().length;

/**
 * Reads a sequence's fields as its records arrive. A semicolon ends a field only where the table's length puts it.
 * When it is not there, the next one is taken, with a warning.
 */
export function createFieldReader(type: TransactionCode, issues: Issue[]) {
  const specAt = FINDERS[type];
  const fields: Field[] = [];
  /** The start of a field whose end has not arrived. */
  let pending = '';
  let pendingAt: Location = { offset: 0 };
  let latestAt = pendingAt;
  let latestLength = 0;

  function take(text: string, from: number, end: number, spec: FieldSpec | undefined, isExact: boolean): void {
    const start = from + valueStart(spec);
    const written = text.slice(start, end);
    const value = isVisible(codeAt(text, end - 1)) ? written : written.trimEnd();
    const field = {
      number: spec ? spec.number : text.slice(from, Math.min(from + NUMBER_LENGTH, end)),
      spec,
      line: spec?.hasLine ? text.slice(from + NUMBER_LENGTH, Math.min(start, end)) : undefined,
      value: spec ? maskValue(value) : maskUnparsed(value),
      start: pendingAt,
    };
    const fault = faultOf(field, written, isExact);
    if (fault) issues.push(fault);
    fields.push(field);
  }

  function drain(text: string, isLast: boolean): void {
    let from = skipBlanks(text, 0);
    while (from < text.length) {
      const spec = specAt(text, from);
      const exact = exactEnd(text, from, spec);
      const left = text.length - from;
      if (!isLast && exact < 0 && left <= valueStart(spec) + (spec?.longest ?? 0)) break;
      const end = exact < 0 ? text.indexOf(';', from) : exact;
      if (end >= 0) {
        take(text, from, end, spec, exact >= 0);
        from = skipBlanks(text, end + 1);
        if (text.length - from <= latestLength) pendingAt = latestAt;
      } else if (!isLast && left < LONGEST_FIELD) break;
      else {
        issues.push(error('cut-off-record', 'Expected a semicolon to end the field, found none', pendingAt));
        from = text.length;
      }
    }
    pending = text.slice(from);
  }

  return {
    add(record: string, location: Location): void {
      if (pending === '') pendingAt = location;
      latestAt = location;
      latestLength = record.length;
      drain(pending + record, false);
    },
    isBetweenFields: (): boolean => pending === '',
    /** Whether the record would bring the open field to its end at just the right length. */
    isEndedBy(record: string): boolean {
      const text = pending + record;
      return exactEnd(text, 0, specAt(text, 0)) >= 0;
    },
    finish(): Field[] {
      drain(pending, true);
      return fields;
    },
  };
}

export type FieldReader = ReturnType<typeof createFieldReader>;

export function toSource({ number, spec, line, value }: Field): SourceRecord {
  const values: Record<string, string> = line ? { line } : {};
  values[spec?.name ?? 'value'] = value;
  return { tag: number, values };
}
