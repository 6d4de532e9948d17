import {
  type Check,
  type Field,
  isNumeric,
  LAYOUT_LIMITS,
  type Layout,
  type RecordLayout,
  type Ref,
  type Term,
} from '../types.ts';
import { CHECK_KEYS } from './keys.ts';
import { fieldNamed, recordNamed, splitName } from './names.ts';
import { entriesOf, flagOf, type Item, isGiven, keyed, listOf, optional, textOf, textsOf, unknown } from './source.ts';

type Keys = Record<keyof typeof CHECK_KEYS, Item>;

const fieldAt = ({ records }: Layout, { record, field }: Ref): Field => records[record]?.fields[field] as Field;
const allOf = ({ records }: Layout): number[] => records.flatMap(({ isIgnored }, i) => (isIgnored ? [] : i));

/** `record.field`, or the field of that name in every record that has one. */
function refsOf(item: Item, layout: Layout, text = textOf(item)): Ref[] {
  const [owner, name] = splitName(text);
  if (owner !== undefined) return [fieldNamed(item, name, [recordNamed(item, owner, layout)], layout)];
  const having = allOf(layout).filter((record) => layout.records[record]?.fields.some((field) => field.name === name));
  return having.length > 0
    ? having.map((record) => fieldNamed(item, name, [record], layout))
    : [fieldNamed(item, name, allOf(layout), layout)];
}

function requireNumbers(item: Item, refs: Ref[], layout: Layout): Ref[] {
  const other = refs.map((ref) => fieldAt(layout, ref)).find((field) => !isNumeric(field));
  return other ? item.fail(`Expected ${other.name} to have a type of number, such as int, found ${other.type}`) : refs;
}

function termOf({ where }: Keys, { record, field }: Pick<Ref, 'record'> & Partial<Ref>, layout: Layout): Term {
  const conditions = (isGiven(where) ? entriesOf(where, 10) : []).map((condition): Term['where'][number] => {
    const ref = fieldNamed(condition, condition.key, [record], layout);
    const isInt = fieldAt(layout, ref).type === 'int';
    return [ref.field, textsOf(condition).map((value) => (isInt ? value.replace(/^0+(?=\d)/, '') : value))];
  });
  return { record, field, where: conditions };
}

function totalOf(
  keys: Keys,
  kind: 'count' | 'sum',
  field: Ref,
  layout: Layout,
): Omit<Extract<Check, { kind: 'count' | 'sum' }>, 'title'> {
  const { name, opens, closes, transaction } = layout.records[field.record] as RecordLayout;
  if (!opens && !closes && !transaction)
    keys.field.fail(
      `Expected the record ${name} to open or close a group, over which the ${kind} is taken. Add "closes: file" to it`,
    );
  requireNumbers(keys.field, [field], layout);
  const isOfAll = keys.count.value === 'all';
  const taken =
    kind === 'sum'
      ? listOf(keys.sum).flatMap((item) => requireNumbers(item, refsOf(item, layout), layout))
      : (isOfAll ? allOf(layout) : listOf(keys.count).map((item) => recordNamed(item, textOf(item), layout))).map(
          (record) => ({ record }),
        );
  if (taken.length > LAYOUT_LIMITS.records)
    keys[kind].fail(`Expected up to ${LAYOUT_LIMITS.records} entries under ${kind}`);
  return {
    kind,
    field,
    terms: taken.map((ref) => termOf(keys, ref, layout)),
    group: closes ?? opens,
    isOfAll,
    ignoresSign: flagOf(keys.ignoreSign),
  };
}

function checkOf(item: Item, layout: Layout): Check {
  const keys = keyed(item, CHECK_KEYS);
  const [kind, second] = (['sequence', 'count', 'sum', 'equals'] as const).filter((name) => isGiven(keys[name]));
  if (!kind || second) return item.fail('Expected a check to have one of sequence, count, sum and equals');
  const modulo = optional(keys.modulo, textOf);
  if (modulo !== undefined && !/^[1-9]\d{0,29}$/.test(modulo))
    keys.modulo.fail(`Expected a whole number for modulo, such as 10000000000, found "${modulo}"`);
  const subject = textsOf(keys[kind]).join(' and ');
  const termsOf = (refs: Ref[]): Term[] => refs.map((ref) => termOf(keys, ref, layout));

  if (kind === 'sequence') {
    const groups = layout.records.flatMap(({ opens, closes }) => opens ?? closes ?? []);
    const within = optional(keys.within, textOf);
    if (within !== undefined && !groups.includes(within)) unknown(keys.within, 'group', within, groups);
    return {
      kind,
      title: `${subject} to rise by one`,
      modulo,
      within,
      terms: termsOf(requireNumbers(keys.sequence, refsOf(keys.sequence, layout), layout)),
    };
  }
  const [field, other] = refsOf(keys.field, layout) as [Ref, Ref?];
  if (other) keys.field.fail(`Several records have this field. Expected record.${textOf(keys.field)}`);
  const stated = textOf(keys.field);
  if (kind !== 'equals')
    return { title: `${stated} to be the ${kind} of ${subject}`, modulo, ...totalOf(keys, kind, field, layout) };
  const title = `${stated} to equal ${subject}`;
  if (!/^[A-Za-z][\w-]*\./.test(subject)) return { kind, title, field, terms: [], constant: subject };
  return {
    kind,
    title,
    field,
    terms: termsOf(refsOf(keys.equals, layout, textOf(keys.equals).replace(/^previous\./, ''))),
  };
}

export function checksOf(item: Item, layout: Layout): Check[] {
  const items = isGiven(item) ? listOf(item) : [];
  if (items.length > LAYOUT_LIMITS.checks)
    item.fail(`Expected up to ${LAYOUT_LIMITS.checks} checks, found ${items.length}`);
  return items.map((each) => checkOf(each, layout));
}
