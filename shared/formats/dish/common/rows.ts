import { alignColumns, cell, type Layout, occurrences, paddedCell, type Row } from '../../kit/fixed-width.ts';
import { present } from '../../kit/text.ts';

export const optional = (row: Row | undefined, name: string): string | undefined =>
  (row && cell(row, name)) || undefined;

/** Text that runs on over every occurrence of an element in the rows. */
export function continued(rows: readonly Row[], name: string): string | undefined {
  let text = '';
  for (const row of rows) for (let i = 0; i < occurrences(row, name); i++) text += paddedCell(row, name, i);
  return present(text);
}

export function decodeRow(bytes: string, layout: Layout, offset: number, number: number, isPlain = false): Row {
  const text = isPlain ? bytes : alignColumns(bytes, layout);
  return { layout, text: text.length > layout.length ? text.trimEnd() : text, offset, number };
}

const GROUP_LAYOUTS = new WeakMap<Layout, Layout[]>();

function groupLayout(layout: Layout, group: number): Layout {
  const known = GROUP_LAYOUTS.get(layout) ?? [];
  GROUP_LAYOUTS.set(layout, known);
  const inGroup = ([name, fields = []]: [string, Layout['byName'][string]]) => [
    name,
    fields.length > 1 ? fields.slice(group, group + 1) : fields,
  ];
  known[group] ??= { ...layout, byName: Object.fromEntries(Object.entries(layout.byName).map(inGroup)) };
  return known[group];
}

/** A record that repeats a group of elements, as one row for each group in which `name` is filled. */
export function groupsOf(row: Row, name: string): Row[] {
  const groups: Row[] = [];
  for (let i = 0; i < occurrences(row, name); i++)
    if (cell(row, name, i) !== '')
      groups.push({ layout: groupLayout(row.layout, i), text: row.text, offset: row.offset, number: row.number });
  return groups;
}
