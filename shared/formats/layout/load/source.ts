// A layout's YAML as plain values that know their place, so that every mistake can name its line.
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { LAYOUT_LIMITS } from '../types.ts';
import { LayoutError } from './error.ts';

type Path = (string | number)[];

export interface Item {
  value: unknown;
  /** The key that it stands under. */
  key: string;
  fail(message: string): never;
  child(key: string | number): Item;
}

function lineOf(document: Document, lines: LineCounter, path: Path): number {
  let [node, offset]: [unknown, number] = [document.contents, 0];
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    const next = pair ? pair.value : isSeq(node) ? node.items[Number(step)] : undefined;
    const marker = pair?.key ?? next;
    if (!isNode(marker)) break;
    [node, offset] = [next, marker.range?.[0] ?? offset];
  }
  return lines.linePos(offset).line;
}

export function readYaml(text: string, name: string): Item {
  if (text.length > LAYOUT_LIMITS.sourceBytes)
    throw new LayoutError(name, 1, `A layout may have up to ${LAYOUT_LIMITS.sourceBytes / 1024} KiB`);
  const lineCounter = new LineCounter();
  let document: Document;
  let root: unknown;
  try {
    // Every scalar stays text, so that 014 keeps its zero.
    document = parseDocument(text, {
      schema: 'failsafe',
      lineCounter,
      prettyErrors: false,
      stringKeys: true,
      logLevel: 'error',
    });
    const [fault] = document.errors;
    if (fault)
      throw new LayoutError(name, lineCounter.linePos(fault.pos[0]).line, `This is not valid YAML: ${fault.message}`);
    root = document.toJS({ maxAliasCount: 50 });
  } catch (fault) {
    throw fault instanceof LayoutError
      ? fault
      : new LayoutError(name, 1, `This is not valid YAML: ${(fault as Error).message}`);
  }
  const itemOf = (value: unknown, path: Path): Item => ({
    value,
    key: String(path.findLast((step) => typeof step === 'string') ?? 'the layout'),
    fail(message) {
      throw new LayoutError(name, lineOf(document, lineCounter, path), message);
    },
    child: (key) =>
      itemOf(Object.hasOwn(value ?? {}, key) ? (value as Record<string, unknown>)[key] : undefined, [...path, key]),
  });
  return itemOf(root, []);
}

function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(
        Math.min((next[j] as number) + 1, (row[j + 1] as number) + 1, (row[j] as number) + Number(a[i] !== b[j])),
      );
    row = next;
  }
  return row[b.length] as number;
}

/** Fails with the nearest of the right names. */
export function unknown(item: Item, what: string, found: string, known: readonly string[]): never {
  const apart = (name: string): number => distance(found.slice(0, 60).toLowerCase(), name.toLowerCase());
  const [nearest] = known.toSorted((a, b) => apart(a) - apart(b));
  const list = known.length > 20 ? `${known.slice(0, 20).join(', ')} and others` : known.join(', ');
  return item.fail(
    `There is no ${what} "${found.slice(0, 60)}".${nearest ? ` Did you mean "${nearest}"? Expected one of ${list}` : ''}`,
  );
}

export const isGiven = ({ value }: Item): boolean => value !== undefined;
export const isObject = ({ value }: Item): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const optional = <T>(item: Item, read: (item: Item) => T): T | undefined =>
  isGiven(item) ? read(item) : undefined;

export function textOf(item: Item): string {
  if (typeof item.value === 'string' && item.value.length <= 1000) return item.value;
  const hint = isObject(item) ? '. A template needs quotes, as in "{name}"' : '';
  return item.fail(isGiven(item) ? `Expected a short text for ${item.key}${hint}` : `Expected the key ${item.key}`);
}

/** A single value stands for a list of one. */
export const listOf = (item: Item): Item[] =>
  Array.isArray(item.value) ? item.value.map((_, i) => item.child(i)) : [item];

export const textsOf = (item: Item): string[] => listOf(item).map(textOf);

export function entriesOf(item: Item, most: number): Item[] {
  if (!isObject(item))
    item.fail(isGiven(item) ? `Expected names and values under ${item.key}` : `Expected the key ${item.key}`);
  const keys = Object.keys(item.value as object);
  if (keys.length > most) item.fail(`Expected up to ${most} entries under ${item.key}, found ${keys.length}`);
  return keys.map((key) => item.child(key));
}

/** An object that has no keys but the known ones. */
export function keyed<Key extends string>(item: Item, keys: Record<Key, unknown>): Record<Key, Item> {
  const known = Object.keys(keys);
  for (const entry of entriesOf(item, 100)) if (!known.includes(entry.key)) unknown(entry, 'key', entry.key, known);
  return Object.fromEntries(known.map((key) => [key, item.child(key)])) as Record<Key, Item>;
}

export function oneOf<Choice extends string>(item: Item, choices: readonly Choice[]): Choice {
  const text = textOf(item) as Choice;
  return choices.includes(text) ? text : unknown(item, item.key, text, choices);
}

export const flagOf = (item: Item): true | undefined =>
  (isGiven(item) && oneOf(item, ['true', 'false']) === 'true') || undefined;

export function numberOf(item: Item, least: number, most: number): number {
  const text = textOf(item);
  return /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most
    ? Number(text)
    : item.fail(`Expected a whole number from ${least} to ${most} for ${item.key}, found "${text}"`);
}

export const nameOf = (item: Item, name: string): string =>
  /^[A-Za-z][\w-]{0,62}$/.test(name)
    ? name
    : item.fail(`Expected a name of letters, digits, _ and - that begins with a letter, found "${name.slice(0, 70)}"`);
