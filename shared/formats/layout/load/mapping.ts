// Holds a mapping to the schema of its record, so that a wrong path is found before any file is read.
import type { RecordType } from '../../../../events/names.ts';
import RECORD_SHAPES from '../../../../events/record-shapes.json' with { type: 'json' };
import { convert, refsOf } from '../mapping.ts';
import {
  isNumeric,
  LAYOUT_LIMITS,
  type Layout,
  type Leaf,
  type List,
  type MappingNode,
  type Ref,
  type Shape,
} from '../types.ts';
import { CODES_KEYS } from './keys.ts';
import { recordNamed, templateOf } from './names.ts';
import { entriesOf, type Item, isGiven, isObject, keyed, listOf, optional, textOf, unknown } from './source.ts';

interface Schema {
  $ref?: string;
  allOf?: Schema[];
  $defs?: Record<string, Schema>;
  type?: string;
  enum?: string[];
  pattern?: string;
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
}

/** A member of an object, with the rest of its dotted path. */
interface Member {
  steps: string[];
  item: Item;
}

/** hotdrop fills these in itself. */
const OURS: Partial<Record<RecordType, string[]>> = { document: ['key'], message: ['type', 'values'] };

export function mappingOf(root: Item, type: RecordType, record: number, layout: Layout): Shape {
  const whole = { ...RECORD_SHAPES.properties[type], $defs: RECORD_SHAPES.$defs } as Schema;
  let values = 0;

  function resolve(schema: Schema): Schema {
    const name = (schema.$ref ?? schema.allOf?.[0]?.$ref)?.split('/').at(-1);
    return name ? resolve(whole.$defs?.[name] ?? {}) : schema;
  }

  function leafOf(item: Item, schema: Schema, path: string, own: number[]): Leaf {
    const keys = isObject(item) && isGiven(item.child('codes')) ? keyed(item, CODES_KEYS) : undefined;
    let template = templateOf(keys?.value ?? item, own, layout);
    values += template.length;
    if (values > LAYOUT_LIMITS.mappedValues)
      item.fail(`Expected a mapping of up to ${LAYOUT_LIMITS.mappedValues} values`);
    const isDecimal = schema.pattern !== undefined && new RegExp(schema.pattern).test('-1.5');
    const isNegated = isDecimal && !keys && template.length === 2 && template[0] === '-';
    if (isNegated) template = template.slice(1);
    const refs = refsOf(template);
    const isSure = (ref: Ref): boolean =>
      ref.record === record && layout.records[record]?.fields[ref.field]?.isRequired === true;
    const as = (['integer', 'number', 'boolean'] as const).find((name) => name === schema.type) ?? 'string';
    const leaf: Leaf = {
      kind: 'leaf',
      path,
      template,
      as,
      allowed: schema.enum,
      pattern: schema.pattern,
      isNegated: isNegated || undefined,
      mayBeTorn: (refs.length > 1 && !refs.every(isSure)) || undefined,
    };

    function constantOf(constant: Item): string {
      const text = textOf(constant);
      if (text === '' || convert(text, leaf, leaf.pattern ? new RegExp(leaf.pattern) : undefined) !== undefined)
        return text;
      return schema.enum
        ? unknown(constant, path, text, schema.enum)
        : constant.fail(`"${text}" is no value for ${path}. A field is named in braces, as in "{name}"`);
    }
    if (keys)
      return {
        ...leaf,
        codes: Object.fromEntries(entriesOf(keys.codes, 2000).map((code) => [code.key, constantOf(code)])),
        otherwise: optional(keys.default, constantOf),
      };
    const [ref] = refs;
    if (!ref) constantOf(item);
    const field = ref && template.length === 1 ? layout.records[ref.record]?.fields[ref.field] : undefined;
    if (!field || !leaf.pattern) return leaf;
    if (isDecimal ? isNumeric(field) : field.type === 'date') return { ...leaf, pattern: undefined };
    return item.fail(
      `Expected ${field.name} to have the type ${isDecimal ? 'decimal' : 'date'}, since it fills ${path}, found ${field.type}`,
    );
  }

  function shapeOf(item: Item, members: Member[], schema: Schema, path: string, own: number[]): Shape {
    const ours = path === '' ? (OURS[type] ?? []) : [];
    const names = Object.keys(schema.properties ?? {}).filter((name) => !ours.includes(name));
    const required = (schema.required ?? []).filter((name) => names.includes(name));
    for (const { steps, item: member } of members)
      if (!names.includes(steps[0] ?? ''))
        unknown(member, `field of ${path ? path.slice(0, -1) : `a ${type}`} named`, steps[0] ?? '', names);
    const lacking = required.find((name) => !members.some(({ steps }) => steps[0] === name));
    if (lacking) item.fail(`Expected a value for ${path}${lacking}`);

    const nodes = [...new Set(members.map(({ steps }) => steps[0] as string))].map((name): Shape['members'][number] => {
      const inner = resolve(schema.properties?.[name] ?? {});
      const [first, ...others] = members.filter(({ steps }) => steps[0] === name) as [Member, ...Member[]];
      if (first.steps.length === 1 && others.length === 0) return [name, nodeOf(first.item, inner, path + name, own)];
      if (!inner.properties)
        first.item.fail(
          `${path}${name} is ${inner.items ? 'a list, so give it as one' : 'a single value'}, and has no fields to name after a dot`,
        );
      const deeper = [first, ...others].flatMap(({ steps, item: member }) =>
        steps.length > 1 ? { steps: steps.slice(1), item: member } : membersOf(member),
      );
      return [name, shapeOf(first.item, deeper, inner, `${path}${name}.`, own)];
    });
    return { kind: 'object', members: nodes, required };
  }

  const membersOf = (item: Item): Member[] =>
    entriesOf(item, 100).map((member) => ({ steps: member.key.split('.'), item: member }));

  function listItemOf(item: Item, schema: Schema, path: string, own: number[]): List['items'][number] {
    const over = item.child('each');
    if (!isObject(item) || !isGiven(over)) return { node: nodeOf(item, schema, path, own) };
    const each = recordNamed(over, textOf(over), layout);
    if (own.length > 1) over.fail('Expected no each inside another');
    if (each !== record && !layout.records[each]?.isAttached)
      over.fail(`Expected each to name a record that has "attach: true", found ${textOf(over)}`);
    const rest = membersOf(item).filter(({ item: member }) => member.key !== 'each');
    return {
      each,
      node: schema.properties
        ? shapeOf(item, rest, schema, `${path}.`, [each, record])
        : leafOf(item.child('value'), schema, path, [each, record]),
    };
  }

  function nodeOf(item: Item, schema: Schema, path: string, own: number[]): MappingNode {
    if (schema.items)
      return {
        kind: 'list',
        items: listOf(item).map((each) => listItemOf(each, resolve(schema.items ?? {}), path, own)),
      };
    if (!schema.properties) return leafOf(item, schema, path, own);
    if (!isObject(item))
      item.fail(
        `Expected the fields of ${path}, such as ${path}.${Object.keys(schema.properties)[0]}, found a single value`,
      );
    return shapeOf(item, membersOf(item), schema, `${path}.`, own);
  }

  return shapeOf(root, isGiven(root) ? membersOf(root) : [], whole, '', [record]);
}
