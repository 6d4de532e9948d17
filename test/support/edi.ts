import { edifactFile, edifactMessage, x12File, x12Set } from '../../examples/sources/edi/edi-writer.ts';

/** Segments written on one or more lines, each closed by its terminator. */
const cut = (text, terminator) =>
  text
    .split(terminator)
    .map((segment) => segment.trim())
    .filter(Boolean);

export const message = (identifier, body, reference = 1) =>
  edifactMessage(identifier, reference, cut(body, /(?<!\?)'/));
export const edifact = (identifier, body, envelope = {}) => edifactFile([message(identifier, body)], envelope);

export const set = (type, body, number = 1) => x12Set(type, number, cut(body, '~'));
export const x12 = (type, body, envelope = {}) => x12File([set(type, body)], envelope);

export const valuesOf = (event, tag) =>
  event.data.fields.filter((field) => field.tag === tag).map(({ values }) => values);
export const tagsOf = (event) => event.data.fields.map(({ tag }) => tag).join(' ');
export const kg = (value) => ({ value, unit: 'kg' });
