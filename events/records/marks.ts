// Every text field of a record says here whether it can be about a person. `omit` and its page in the docs follow from that.
import { z } from 'zod';

export const PERSONAL_KINDS = {
  name: 'Names',
  birth: 'Birth dates, gender and nationality',
  document: 'Travel documents, and other numbers that identify a person',
  contact: 'Addresses and contacts',
  'free-text': 'Free text',
} as const;
export type PersonalKind = keyof typeof PERSONAL_KINDS;

// Apart from the schemas' own metadata, since a strict JSON Schema validator refuses a keyword that it does not know.
const MARKS = z.registry<{ mark: PersonalKind | 'impersonal' }>();

function marked<T extends z.ZodType>(mark: PersonalKind | 'impersonal', schema: T): T {
  const own = schema.clone();
  // The copy keeps the description, and marks only this use of a shape that others share.
  MARKS.add(own, { mark });
  return own;
}

/** Marks an optional field, with all that it holds, as one that `omit: personal` leaves out. */
export const personal = <T extends z.ZodOptional>(kind: PersonalKind, field: T): T => marked(kind, field);

/** Marks text, or a list of texts, that says nothing about a person. */
export const impersonal = <T extends z.ZodType>(field: T): T => marked('impersonal', field);

export const markOf = (schema: z.ZodType): PersonalKind | 'impersonal' | undefined => MARKS.get(schema)?.mark;
