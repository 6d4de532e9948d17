// Tells which record a row is, and reads its fields.
import type { Issue, Location } from '../../../events/event.ts';
import { maskUnparsed } from '../kit/cards.ts';
import type { Sink } from '../kit/format.ts';
import { error, Unreadable } from '../kit/issues.ts';
import { codeAt } from '../kit/text.ts';
import { cutterOf, type FieldReader, fieldReaders, type OnFault, TYPED } from './fields.ts';
import { refsIn } from './mapping.ts';
import { judgedPartOf } from './transactions.ts';
import {
  type Entry,
  type Field,
  type Fit,
  isCurrency,
  isNumeric,
  type Layout,
  type RecordLayout,
  type Row,
  type TracedField,
} from './types.ts';

/** The place of the row's record in the layout, or -1. Of several tags that fit, the longest wins. */
export function tagMatcher({ records, tag }: Layout): (row: Row) => number {
  const tags = records
    .flatMap(({ tags: own }, record) => own.map((text) => ({ text, record })))
    .sort((a, b) => b.text.length - a.text.length);
  const [from, other] = [tag?.from ?? 0, records.findIndex(({ tags: own }) => own.length === 0)];
  return ({ text: line, cells }) => {
    const cell = cells && tags.length > 0 ? (cells[from] ?? '').trim() : undefined;
    const first = cell === undefined && from < line.length ? codeAt(line, from) : -1;
    for (let i = 0; i < tags.length; i++) {
      const { text, record } = tags[i] as (typeof tags)[number];
      if (
        cell === undefined
          ? first === codeAt(text, 0) && (text.length === 1 || line.startsWith(text, from))
          : cell === text
      )
        return record;
    }
    // A tag may end in blanks that the sender has trimmed.
    const trimmed =
      cell === undefined && tags.length > 0 ? tags.find(({ text }) => text.trimEnd() === line.slice(from)) : undefined;
    return trimmed?.record ?? other;
  };
}

export function describePlace({ framing, columns, separator }: Layout, { at: { from, to } }: Field): string {
  if (framing === 'table') return columns[from]?.[0] ?? '';
  return separator || to === from + 1 ? String(from + 1) : `${from + 1}-${to ?? ''}`;
}

/** The first pass has no use for the text fields that neither a check nor the verdict looks at. */
function isJudged(layout: Layout, record: number, field: number): boolean {
  const { fields, opens, isAttached, transaction } = layout.records[record] as RecordLayout;
  const { type, isRequired } = fields[field] as Field;
  const refs = layout.records.flatMap((each) => (each.transaction ? refsIn(judgedPartOf(each.transaction)) : []));
  const isChecked = layout.checks.some(
    (check) =>
      ('field' in check && check.field.record === record && check.field.field === field) ||
      check.terms.some(
        (term) => term.record === record && (term.field === field || term.where.some(([other]) => other === field)),
      ),
  );
  const isHeader = opens !== undefined || (isAttached && layout.records.some((each) => each.opens));
  return Boolean(
    type !== 'text' ||
      isRequired ||
      isHeader ||
      isChecked ||
      isCurrency(fields[field] as Field) ||
      transaction?.groupBy?.includes(field) ||
      refs.some((ref) => ref.record === record && ref.field === field),
  );
}

export interface Records {
  /** Adds the faults of the row's fields to `issues`. */
  read(record: number, row: Row, issues: Issue[], location: () => Location): Entry;
  /** One field of a row that is no record, with its faults as those of the file. */
  readField(field: number, row: Row, location: () => Location): string | undefined;
  traced(entry: Entry, row: Row): TracedField[];
}

export function openRecords(layout: Layout, fit: Fit, sink: Sink): Records {
  let [found, here]: [Issue[], () => Location] = [[], () => ({ offset: 0 })];

  const onFault: OnFault = (field, code, message, isOfFile) => {
    const { from, to } = field.at;
    const place = fit.separator || to === undefined ? {} : { column: from + 1, width: to - from };
    const location = {
      ...here(),
      field: layout.framing === 'table' ? describePlace(layout, field) : field.name,
      ...place,
    };
    // Tolerating it would publish the other rows on a guess.
    if (isOfFile) throw new Unreadable(code === 'unreadable-date' ? 'unreadable-syntax' : code, message, location);
    found.push(error(code, message, location));
  };

  const readers: (FieldReader | undefined)[][] = [];
  function readersOf(record: number): (FieldReader | undefined)[] {
    const all = fieldReaders((layout.records[record] as RecordLayout).fields, layout, fit, onFault);
    // In a row of cells any text may be a number that a spreadsheet has spoilt.
    if (sink.building || sink.options.trace) return all;
    const ifSpoilt = (read: FieldReader): FieldReader | undefined =>
      fit.separator ? (row) => (row.text.includes('+') ? read(row) : undefined) : undefined;
    return all.map((read, field) => (isJudged(layout, record, field) ? read : ifSpoilt(read)));
  }

  return {
    read(record, row, issues, location) {
      found = issues;
      here = location;
      const { fields } = layout.records[record] as RecordLayout;
      readers[record] ??= readersOf(record);
      const own = readers[record];
      const values: Entry['values'] = new Array(own.length);
      for (let i = 0; i < own.length; i++) {
        const before = issues.length;
        const field = fields[i] as Field;
        const value = own[i]?.(row);
        if (value === undefined && field.isRequired && issues.length === before)
          onFault(field, 'missing-field', `Expected a value in ${field.name}, found nothing`);
        values[i] = value;
      }
      return { record, values };
    },
    readField(field, row, location) {
      [found, here] = [[], location];
      readers[0] ??= readersOf(0);
      const value = readers[0][field]?.(row);
      for (const issue of found) sink.fileIssue(issue);
      return value;
    },
    traced: ({ record, values }, row) =>
      (layout.records[record] as RecordLayout).fields.map((field, i) => {
        const [value, { from, to }] = [values[i] ?? undefined, field.at];
        const text =
          field.type === 'packed'
            ? Buffer.from(row.raw?.slice(from, to) ?? '', 'latin1').toString('hex')
            : cutterOf(field.at, fit)(row).replace(TYPED, '');
        // A text is shown as its masked value, since its bytes would give away what the mask hides.
        const written =
          field.mask === 'drop'
            ? '*'.repeat(text.length)
            : field.type === 'text'
              ? text.replace(/\S(?:.*\S)?/s, () => value ?? '')
              : isNumeric(field) && value
                ? text
                : maskUnparsed(text);
        return { name: field.name, at: describePlace(layout, field), written, value };
      }),
  };
}
