import type { Layout } from '../../../shared/formats/kit/fixed-width.ts';
import type { Values } from './hot-writer.ts';

/** A record of RET or CSI, whose amounts have no sign. A list gives the occurrences of an element. */
export const unsignedRecord = (layout: Layout, values: Values): string =>
  layout.fields
    .map((field) => {
      const value = [values[field.name]].flat()[layout.byName[field.name]?.indexOf(field) ?? 0];
      const text = String(typeof value === 'number' ? Math.abs(value) : (value ?? ''));
      const isNumber = field.kind === 'digits' || field.kind === 'amount';
      return isNumber ? text.padStart(field.length, '0') : text.padEnd(field.length);
    })
    .join('');

export const inGroups = <T>(list: T[], size: number): T[][] =>
  Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));

/** The number of the document that many places further in a conjunction set. */
export const conjunction = (number: string, places: number): string =>
  String(Number(number) + places).padStart(13, '0');

export const taxValues = (taxes: [code: string, units: number][]): Values => ({
  TMFT: taxes.map(([code]) => code),
  TMFA: taxes.map(([, units]) => units),
});
