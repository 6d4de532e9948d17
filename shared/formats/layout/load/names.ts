// Turns the names of records and fields into their places in the layout.
import type { Layout, RecordLayout, Ref, Template } from '../types.ts';
import { type Item, textOf, unknown } from './source.ts';

/** The two halves of `record.field`. A bare field has no owner. */
export function splitName(text: string): [owner: string | undefined, field: string] {
  const [, owner, field = ''] = /^(?:([^.]*)\.)?(.*)$/s.exec(text) ?? [];
  return [owner, field];
}

export function recordNamed(item: Item, name: string, { records }: Layout): number {
  const index = records.findIndex((record) => record.name === name && !record.isIgnored);
  return index >= 0
    ? index
    : unknown(
        item,
        'record',
        name,
        records.flatMap((record) => (record.isIgnored ? [] : record.name)),
      );
}

/** The first of the records that has such a field. */
export function fieldNamed(item: Item, name: string, among: readonly number[], { records }: Layout): Ref {
  const fieldsOf = (record: number): RecordLayout['fields'] => records[record]?.fields ?? [];
  for (const record of among) {
    const field = fieldsOf(record).findIndex((own) => own.name === name);
    if (fieldsOf(record)[field]?.mask === 'drop') item.fail(`${name} has "mask: drop", so nothing can read it`);
    if (field >= 0) return { record, field };
  }
  return unknown(item, 'field', name, [...new Set(among.flatMap(fieldsOf).map((field) => field.name))]);
}

/** `own` are the records in which a name without a dot is looked up. */
export function templateOf(item: Item, own: readonly number[], layout: Layout): Template {
  const { records } = layout;
  function refOf(name: string): Ref {
    const [owner, field] = splitName(name);
    if (owner === undefined) return fieldNamed(item, field, own, layout);
    const headers = records.flatMap(({ opens }, i) => (opens === owner ? i : []));
    if (headers.length > 0 && !records.some((record) => record.name === owner))
      return fieldNamed(item, field, headers, layout);
    const record = recordNamed(item, owner, layout);
    if (!own.includes(record) && !records[record]?.opens && !records[record]?.isAttached)
      item.fail(`The record ${owner} cannot be read here. Expected one that opens a group, or that has "attach: true"`);
    return fieldNamed(item, field, [record], layout);
  }
  return textOf(item)
    .split(/\{([^{}]*)\}/)
    .flatMap((part, i): Template => {
      if (i % 2 === 1) return [refOf(part.trim())];
      if (/[{}]/.test(part)) item.fail('Expected each { of a template to have its }');
      return part === '' ? [] : [part];
    });
}
