// From a transaction's records to the shared record shapes.
import type { IssueCode } from '../../../events/issue-codes.ts';
import { negate } from '../kit/money.ts';
import { interned, lookUp } from '../kit/text.ts';
import { shown } from './fields.ts';
import type { Entry, Leaf, MappingNode, Ref, Shape, Template } from './types.ts';

export interface Scope {
  /** The transaction's own records. */
  entries: readonly Entry[];
  context: readonly Entry[];
  /** The one that an `each` has come to. */
  current?: Entry;
  report(severity: 'error' | 'warning', code: IssueCode, message: string): void;
}

const isRef = (part: string | Ref): part is Ref => typeof part !== 'string';

function leavesOf(node: MappingNode): Leaf[] {
  if (node.kind === 'leaf') return [node];
  return (node.kind === 'list' ? node.items.map((item) => item.node) : node.members.map(([, inner]) => inner)).flatMap(
    leavesOf,
  );
}

export const refsOf = (template: Template = []): Ref[] => template.filter(isRef);
export const refsIn = (node: MappingNode): Ref[] => leavesOf(node).flatMap(({ template }) => refsOf(template));

const isCurrencyFromFile = ({ path, template }: Leaf): boolean => path.endsWith('.currency') && template.some(isRef);

/** Whether filling it in can raise an issue. */
export const mayFail = (node: MappingNode): boolean =>
  leavesOf(node).some(
    (leaf) =>
      leaf.codes || leaf.allowed || leaf.pattern || leaf.as !== 'string' || leaf.mayBeTorn || isCurrencyFromFile(leaf),
  );

function valueAt({ record, field }: Ref, { current, entries, context }: Scope): string | undefined {
  if (current?.record === record) return current.values[field] ?? undefined;
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i] as Entry;
    if (entry.record === record) return entry.values[field] ?? undefined;
  }
  return context.findLast((entry) => entry.record === record)?.values[field] ?? undefined;
}

/** Nothing where all its fields are empty, and null where only some are. */
export function fill(template: Template, scope: Scope): string | undefined | null {
  let text = '';
  let found = 0;
  let lacking = 0;
  for (let i = 0; i < template.length; i++) {
    const part = template[i] as Template[number];
    const value = isRef(part) ? valueAt(part, scope) : part;
    if (value === undefined) lacking++;
    else if (isRef(part)) found++;
    text += value ?? '';
  }
  return lacking === 0 ? text : found === 0 ? undefined : null;
}

const BOOLEANS: Record<string, boolean> = { true: true, false: false };

/** A leaf's text as the type that the record asks for, or nothing if it is none. */
export function convert(text: string, { as, allowed }: Leaf, pattern: RegExp | undefined): unknown {
  if (as === 'boolean') return lookUp(BOOLEANS, text.toLowerCase());
  if (as !== 'string')
    return (as === 'integer' ? /^-?\d{1,15}$/ : /^-?\d{1,15}(?:\.\d+)?$/).test(text) ? Number(text) : undefined;
  if (allowed) return allowed.includes(text) ? text : allowed.find((value) => value === text.toLowerCase());
  return pattern?.test(text) === false ? undefined : text;
}

export type Mapper = (scope: Scope) => unknown;

/** Totals are kept by currency, so another spelling would pass for another currency. ISO 4217 has numbers too. */
function currencyOf(text: string, path: string, scope: Scope): string | undefined {
  if (/^(?:[A-Z]{3}|\d{3})$/.test(text)) return text;
  if (/^[A-Za-z]{3}$/.test(text)) return text.toUpperCase();
  const message = `Expected a currency code of three letters for ${path}, found ${shown(text)}, which the record leaves out`;
  return void scope.report('warning', 'invalid-field', message);
}

function leafMapper(leaf: Leaf): Mapper {
  const { path, template, codes, otherwise, allowed, as, isNegated } = leaf;
  const [only] = template;
  if (template.length === 1 && only !== undefined && !mayFail(leaf) && !isNegated)
    return isRef(only) ? (scope) => valueAt(only, scope) : () => only;
  if (!mayFail(leaf) && !isNegated) return (scope) => fill(template, scope) || undefined;
  const isCurrency = isCurrencyFromFile(leaf);
  const table = codes && new Map(Object.entries(codes));
  const pattern = leaf.pattern === undefined ? undefined : new RegExp(leaf.pattern);
  const expected = allowed
    ? `one of ${allowed.join(', ')}`
    : as === 'string'
      ? 'a number or date in its usual form'
      : `a value of the type ${as}`;
  return (scope) => {
    const written = fill(template, scope);
    if (written === null)
      return void scope.report('warning', 'missing-field', `${path} is left out, because one of its fields is empty`);
    const text = table ? (table.get(written ?? '') ?? otherwise) : written;
    if (text === undefined && written !== undefined)
      scope.report('error', 'unknown-code', `Expected one of the layout's codes for ${path}, found ${shown(written)}`);
    if (text === undefined || text === '') return undefined;
    if (isCurrency) return currencyOf(text, path, scope);
    const value = convert(text, leaf, pattern);
    if (value === undefined)
      scope.report('error', 'invalid-field', `Expected ${expected} for ${path}, found ${shown(text)}`);
    return isNegated && typeof value === 'string' ? negate(value) : value;
  };
}

/** With `isWhole` it is the record itself, which is there even when it is empty. */
export function shapeMapper({ members, required }: Shape, isWhole = false): Mapper {
  const parts = members.map(([name, node]) => ({
    name: interned(name),
    map: mapperOf(node),
    isRequired: required.includes(name),
    isConstant: refsIn(node).length === 0,
  }));
  const isConstant = parts.every((part) => part.isConstant);
  return (scope) => {
    const object: Record<string, unknown> = {};
    let isFilled = isConstant;
    let isLacking = false;
    for (let i = 0; i < parts.length; i++) {
      const { name, map, isRequired, isConstant } = parts[i] as (typeof parts)[number];
      const value = map(scope);
      if (value !== undefined) object[name] = value;
      if (value !== undefined) isFilled ||= !isConstant;
      else if (isRequired && isWhole)
        scope.report('error', 'unreadable-syntax', `Expected a value for ${name}, without which there is no record`);
      else isLacking ||= isRequired;
    }
    return isWhole || (isFilled && !isLacking) ? object : undefined;
  };
}

function mapperOf(node: MappingNode): Mapper {
  if (node.kind === 'leaf') return leafMapper(node);
  if (node.kind === 'object') return shapeMapper(node);
  const items = node.items.map(({ each, node: inner }) => ({ each, map: mapperOf(inner) }));
  const [only] = items;
  if (only && items.length === 1 && only.each === undefined)
    return (scope) => {
      const value = only.map(scope);
      return value === undefined ? undefined : [value];
    };
  return (scope) => {
    const list: unknown[] = [];
    for (let i = 0; i < items.length; i++) {
      const { each, map } = items[i] as (typeof items)[number];
      if (each === undefined) addTo(list, map(scope));
      else for (const current of scope.entries) if (current.record === each) addTo(list, map({ ...scope, current }));
    }
    return list.length > 0 ? list : undefined;
  };
}

function addTo(list: unknown[], value: unknown): void {
  if (value !== undefined) list.push(value);
}
