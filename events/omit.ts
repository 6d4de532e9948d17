// What a route with `omit` leaves out of an event. It all derives from the marks in the records' schemas.
import { z } from 'zod';
import { RECORDS, type TransactionEvent } from './event.ts';
import { eventType, type Omission, RECORD_TYPES } from './names.ts';
import { markOf, type PersonalKind } from './records/marks.ts';

/** The value or the object in a field, which may be optional or a list, and the outermost mark on the way to it. */
function unwrap(field: z.ZodType): { inner: z.ZodType; mark: ReturnType<typeof markOf> } {
  if (!(field instanceof z.ZodOptional || field instanceof z.ZodArray)) return { inner: field, mark: markOf(field) };
  const { inner, mark } = unwrap(field.unwrap() as z.ZodType);
  return { inner, mark: markOf(field) ?? mark };
}

/** These cannot hold a word of the sender's choosing. */
const isClosed = (value: z.ZodType): boolean =>
  value instanceof z.ZodNumber ||
  value instanceof z.ZodBoolean ||
  value instanceof z.ZodEnum ||
  value instanceof z.ZodLiteral;

export interface MarkedField {
  /** Such as `passenger.name`. */
  path: string;
  mark: PersonalKind | 'impersonal' | 'unmarked';
}

/** Every field of a shape that is personal as a whole, and every other one that holds text. */
export function markedFields(shape: z.ZodObject, prefix = ''): MarkedField[] {
  return Object.entries(shape.shape).flatMap(([name, field]): MarkedField[] => {
    const { inner, mark } = unwrap(field);
    if (inner instanceof z.ZodObject && (mark ?? 'impersonal') === 'impersonal')
      return markedFields(inner, `${prefix}${name}.`);
    return isClosed(inner) && !mark ? [] : [{ path: prefix + name, mark: mark ?? 'unmarked' }];
  });
}

/** The fields that stay. A field that is not named goes, so one without a mark is never let through. */
type Kept = Map<string, Kept | true>;

function keptOf(shape: z.ZodObject): Kept {
  const kept: Kept = new Map();
  for (const [name, field] of Object.entries(shape.shape)) {
    const { inner, mark } = unwrap(field);
    if (mark && mark !== 'impersonal') continue;
    if (inner instanceof z.ZodObject) kept.set(name, keptOf(inner));
    else if (mark || isClosed(inner)) kept.set(name, true);
  }
  return kept;
}

const KEPT = new Map<string, Kept>(RECORD_TYPES.map((type) => [eventType(type), keptOf(RECORDS[type])]));

function keep(value: object, kept: Kept): object {
  if (Array.isArray(value)) return value.map((item) => keep(item, kept));
  const result: Record<string, unknown> = {};
  for (const [name, inner] of Object.entries(value)) {
    const rule = kept.get(name);
    if (rule && inner !== undefined) result[name] = rule === true ? inner : keep(inner, rule);
  }
  return result;
}

/** The event as a route with `omit` gets it. */
export function omitFrom(event: TransactionEvent, omit: Omission): object {
  const { fields: _, ...data } = event.data;
  if (omit === 'fields') return { ...event, data };
  return { ...event, data: { ...data, record: keep(data.record, KEPT.get(event.type) ?? new Map()) } };
}
