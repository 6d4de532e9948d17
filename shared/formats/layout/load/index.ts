import { RECORD_TYPES } from '../../../../events/names.ts';
import { loadCodePage } from '../code-pages.ts';
import { type Field, LAYOUT_LIMITS, type Layout, type RecordLayout } from '../types.ts';
import { checksOf } from './checks.ts';
import { fieldsOf, positionOf, requireMasksToHold } from './fields.ts';
import { LAYOUT_KEYS, RECORD_KEYS, TRANSACTION_KEYS } from './keys.ts';
import { mappingOf } from './mapping.ts';
import { fieldNamed, recordNamed, templateOf } from './names.ts';
import {
  entriesOf,
  flagOf,
  type Item,
  isGiven,
  isObject,
  keyed,
  listOf,
  nameOf,
  numberOf,
  oneOf,
  optional,
  readYaml,
  textOf,
  textsOf,
} from './source.ts';

type Keys = Record<keyof typeof LAYOUT_KEYS, Item>;

function framingOf({ framing }: Keys): Pick<Layout, 'framing' | 'length'> {
  if (isObject(framing))
    return { framing: 'length', length: numberOf(keyed(framing, { length: 0 }).length, 1, LAYOUT_LIMITS.recordBytes) };
  if (/^(?:\d|fixed|length)/.test(textOf(framing)))
    framing.fail('Expected the framing of fixed-width records as { length: N }');
  return { framing: oneOf(framing, ['lines', 'rdw', 'table']) };
}

function separatorOf(item: Item): string {
  const text = textOf(item).replace(/^(?:tab|\\t)$/, '\t');
  return /^[\t -!#-/:-@[-`{-~]$/.test(text)
    ? text
    : item.fail(`Expected one character for separator, such as ";" or tab, found "${text}"`);
}

function settingsOf(keys: Keys): Layout {
  const id = textOf(keys.id);
  if (!/^[a-z0-9][a-z0-9_-]{0,62}$/.test(id))
    keys.id.fail(`Expected an id of lower-case letters, digits, _ and -, found "${id}"`);
  const layout: Layout = {
    version: 1,
    id,
    ...framingOf(keys),
    separator: optional(keys.separator, separatorOf),
    encoding: optional(keys.encoding, textOf)?.replace(/^ebcdic$/i, 'ibm037'),
    countsCharacters: optional(keys.widths, (widths) => oneOf(widths, ['bytes', 'characters']) === 'characters'),
    sheets: optional(keys.sheet, textsOf),
    decimal: optional(keys.decimal, (mark) => oneOf(mark, ['point', 'comma'])),
    dateOrder: optional(keys.dateOrder, (order) => oneOf(order, ['dmy', 'mdy'])),
    sniff: [],
    columns: [],
    records: [],
    checks: [],
  };
  const misplaced =
    layout.framing === 'table'
      ? [keys.sniff, keys.tag]
      : layout.framing === 'lines'
        ? [keys.sheet]
        : [keys.sheet, keys.separator];
  for (const item of misplaced)
    if (isGiven(item))
      item.fail(
        `${item.key} does not go with this framing. A table is recognised by its columns' names, and rows of several types need "framing: lines" with a separator`,
      );
  layout.tag = optional(keys.tag, (tag) => positionOf(tag, textOf(tag), layout));
  for (const item of isGiven(keys.sniff) ? entriesOf(keys.sniff, 20) : []) {
    const [{ from, to = 0 }, text] = [positionOf(item, item.key, layout), textOf(item)];
    layout.sniff.push({ at: { from, to: Math.max(to, from + text.length) }, text });
  }
  return layout;
}

function recordOf(item: Item, common: readonly Field[], layout: Layout): RecordLayout {
  const keys = keyed(item, RECORD_KEYS);
  const [name, own] = [nameOf(item, item.key), fieldsOf(keys.fields, layout)];
  const groupOf = (group: Item): string => nameOf(group, textOf(group));
  const record: RecordLayout = {
    name,
    tags: optional(keys.tag, textsOf) ?? [],
    fields: [...common.filter((field) => !own.some((other) => other.name === field.name)), ...own],
    opens: optional(keys.opens, groupOf),
    closes: optional(keys.closes, groupOf),
    isAttached: flagOf(keys.attach),
    isIgnored: flagOf(keys.ignore),
  };
  requireMasksToHold(keys.fields, record.fields);
  if (name === 'all' || name === 'previous') item.fail(`The name ${name} has a meaning of its own in checks`);
  if (record.tags.length > 0 && !layout.tag)
    keys.tag.fail('Expected tag at the top of the layout, to say where the tags stand');
  if (record.tags.length > 100 || record.tags.includes(''))
    keys.tag.fail('Expected up to 100 tags, none of them empty');
  const rival = layout.records.find(({ tags }) =>
    tags.length === 0 ? record.tags.length === 0 : tags.some((tag) => record.tags.includes(tag)),
  );
  if (rival) item.fail(`Expected a tag that tells ${name} from ${rival.name}`);
  if (
    [record.opens, record.isAttached, record.isIgnored].filter(Boolean).length > 1 ||
    (record.closes && (record.opens || record.isIgnored))
  )
    item.fail(`Expected only one of opens, closes, attach and ignore for ${name}`);
  return record;
}

function addTransaction(item: Item, layout: Layout, otherGroupBy: Item[]): void {
  const index = recordNamed(item, item.key, layout);
  const [record, keys] = [layout.records[index] as RecordLayout, keyed(item, TRANSACTION_KEYS)];
  if (record.isAttached) item.fail(`${record.name} cannot both be attached and begin a transaction`);
  const type = oneOf(keys.type, RECORD_TYPES);
  const groupBy = [keys.groupBy, ...otherGroupBy].find(isGiven);
  if (groupBy && layout.records.length > 1)
    groupBy.fail('groupBy is for a layout with one record. Use "attach: true" to join records of several types');
  record.transaction = {
    type,
    subject: optional(keys.subject, (subject) => templateOf(subject, [index], layout)),
    mapping: mappingOf(keys.record, type, index, layout),
    groupBy: groupBy && listOf(groupBy).map((field) => fieldNamed(field, textOf(field), [index], layout).field),
  };
}

/** Reads a layout's YAML. A mistake throws a `LayoutError`, which calls the text `name`. */
export async function loadLayout(text: string, name = 'The layout'): Promise<Layout> {
  const keys = keyed(readYaml(text, name), LAYOUT_KEYS);
  const layout = settingsOf(keys);
  if (!(await loadCodePage(layout.encoding)))
    keys.encoding.fail(`Expected the name of a code page, such as windows-1251 or ibm273, found "${layout.encoding}"`);

  const [common, records] = [fieldsOf(keys.common, layout), entriesOf(keys.records, LAYOUT_LIMITS.records)];
  if (layout.framing === 'table' && records.length > 1)
    keys.records.fail('Expected one record in a table. Rows of several types need "framing: lines" with a separator');
  for (const item of records) layout.records.push(recordOf(item, common, layout));
  if (layout.framing === 'table' && layout.columns.length === 0)
    keys.records.fail('Expected a record with at least one field');
  for (const [i, item] of records.entries()) {
    const [record, identity] = [layout.records[i] as RecordLayout, item.child('identity')];
    if (isGiven(identity) && !record.opens) identity.fail('Expected identity on a record that opens a group');
    record.identity = optional(identity, (template) => templateOf(template, [i], layout));
  }

  const transactions = entriesOf(keys.transactions, LAYOUT_LIMITS.records);
  if (transactions.length === 0) keys.transactions.fail('Expected at least one record under transactions');
  for (const item of transactions)
    addTransaction(item, layout, [keys.records.child(item.key).child('groupBy'), keys.groupBy]);
  layout.checks = checksOf(keys.checks, layout);
  // What is stored and what is used at once must be the same.
  return JSON.parse(JSON.stringify(layout));
}
