import type { Fault } from './faults.ts';
import type { Segment } from './segment.ts';
import type { Syntax } from './spelling.ts';
import { rankOf } from './structure.ts';

/**
 * What a value may be. A segment's form is written with blanks between its elements and colons between components.
 * `35` is text of up to 35 characters, `2-15` also has a least length, `n8` is a number of up to eight digits, and `!`
 * makes a value mandatory. `35/00B=70` grows in that release. A closing `...` leaves further elements unchecked.
 */
interface Value {
  isNumber: boolean;
  least: number;
  most: number;
  isMandatory: boolean;
}

export interface Form {
  elements: Value[][];
  isOpenEnded: boolean;
}

function readValue(text: string, rank: number): Value {
  const [, type, least = '1', first] = /^(n?)(?:(\d+)-)?(\d+)/.exec(text) ?? [];
  const grown = [...text.matchAll(/\/(\w+)=(\d+)/g)].findLast(([, release = '']) => rank >= rankOf(release));
  return {
    isNumber: type === 'n',
    least: Number(least),
    most: Number(grown?.[2] ?? first),
    isMandatory: text.endsWith('!'),
  };
}

export function formOf(text: string, rank: number): Form {
  const words = text.split(' ');
  const isOpenEnded = words.at(-1) === '...';
  const elements = words.slice(0, isOpenEnded ? -1 : undefined);
  return {
    elements: elements.map((element) => element.split(':').map((value) => readValue(value, rank))),
    isOpenEnded,
  };
}

/** Pieces of a regular expression over a segment as it was sent. */
export interface Marks {
  element: string;
  component: string;
  /** A character of a value, and a whole element. */
  plain: string;
  anything: string;
  /** The end of a value, and that of the segment. */
  end: string;
  stop: string;
}

const escaped = (character: string): string =>
  character && `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;

/**
 * Nothing where a service character is more than one byte. `hasComponents` is false for X12, whose forms have none.
 * Patterns that allow released characters are slower, so they are made apart.
 */
export function marksOf(syntax: Syntax, hasComponents: boolean, allowsRelease = false): Marks | undefined {
  const { element, component, repetition, release, terminator } = syntax;
  const service = hasComponents ? [element, terminator, component, repetition, release] : [element, terminator];
  if (service.some((character) => character.length > 1)) return undefined;
  const besides = (characters: string[]): string => {
    const ordinary = `[^${characters.map(escaped).join('')}\\r\\n]`;
    return allowsRelease && release ? `(?:${ordinary}|${escaped(release)}[^\\r\\n ])` : ordinary;
  };
  const stop = escaped(terminator) || '\\r\\n';
  return {
    element: escaped(element),
    component: escaped(component),
    plain: besides(service),
    anything: `${besides(service.filter((character) => character !== component))}*`,
    end: `(?=[${escaped(element)}${hasComponents ? escaped(component) : ''}${stop}])`,
    stop: `(?=[${stop}])`,
  };
}

function valuePattern({ isNumber, least, most, isMandatory }: Value, { plain }: Marks): string {
  const one = isNumber ? '\\d' : plain;
  if (isMandatory) return `(?! )${one}{${least},${most}}`;
  return least > 1 ? `(?:${one}{${least},${most}})?` : `${one}{0,${most}}`;
}

/** Values with a separator between them, which may stop after the last mandatory one. */
function listPattern(patterns: readonly string[], needed: number, separator: string, rest = ''): string {
  return patterns.reduceRight((after, pattern, i) => {
    if (i === 0) return pattern + after;
    return i <= needed ? separator + pattern + after : `(?:${separator}${pattern}${after})?`;
  }, rest);
}

const isMandatory = (value: Value): boolean => value.isMandatory;

/** Matches nearly every sound segment whole, and no other. That spares cutting it into values. */
export function patternOf({ elements, isOpenEnded }: Form, marks: Marks, starts: Record<number, string> = {}): string {
  const each = elements.map((values, i) => {
    const patterns = values.map((value) => valuePattern(value, marks));
    const start = starts[i + 1] === undefined ? '' : `(?=${starts[i + 1]})`;
    return start + listPattern(patterns, values.findLastIndex(isMandatory), marks.component);
  });
  const needed = elements.findLastIndex((values) => values.some(isMandatory));
  const rest = `(?:${marks.element}${marks.anything})*`;
  return listPattern(each, needed, marks.element, isOpenEnded ? rest : '');
}

type Flaw = Pick<Fault, 'code' | 'kind' | 'message'>;

/** No message shows the value, which may be a name. A sign and a decimal mark do not count towards a length. */
function flawOf(text: string, { isNumber, least, most, isMandatory }: Value): Flaw | undefined {
  if (text === '')
    return isMandatory
      ? {
          code: 'missing-field',
          kind: 'no-value',
          message: 'Expected a value in this mandatory element, found nothing',
        }
      : undefined;
  if (isNumber && !/^[-+]?(?:\d+[.,]?\d*|[.,]\d+)$/.test(text))
    return { code: 'invalid-field', kind: 'number', message: 'Expected a number, found other characters' };
  const { length } = isNumber ? text.replace(/\D/g, '') : text;
  if (length >= least && length <= most) return undefined;
  const [kind, bound] =
    length > most ? (['too-long', `at most ${most}`] as const) : (['too-short', `at least ${least}`] as const);
  return {
    code: 'invalid-field',
    kind,
    message: `Expected ${bound} ${isNumber ? 'digits' : 'characters'}, found ${length}`,
  };
}

const surplus = (what: string, most: number, found: number): Flaw => ({
  code: 'invalid-field',
  kind: 'too-many',
  message: `Expected at most ${most} ${what}, found ${found}`,
});

const isFilled = (text: string): boolean => text.trim() !== '';

/** Every way in which a segment's elements break their form. */
export function formFaults(segment: Segment, { elements, isOpenEnded }: Form, hasComponents: boolean): Fault[] {
  const faults: Fault[] = [];
  for (const [i, values] of elements.entries()) {
    const element = i + 1;
    const sent = hasComponents ? segment.occurrences(element) : [[segment.text(element) ?? '']];
    for (const components of sent.length > 0 ? sent.slice(0, 99) : [[]]) {
      for (const [k, value] of values.entries()) {
        const flaw = flawOf(components[k]?.trim() ?? '', value);
        if (flaw) faults.push({ ...flaw, segment, element, component: values.length > 1 ? k + 1 : undefined });
      }
      const count = components.findLastIndex(isFilled) + 1;
      if (count > values.length)
        faults.push({ ...surplus('components', values.length, count), segment, element, component: values.length + 1 });
    }
  }
  let count = isOpenEnded ? 0 : segment.elements.length;
  while (count > elements.length && segment.text(count) === undefined) count--;
  if (count > elements.length)
    faults.push({ ...surplus('elements', elements.length, count), segment, element: elements.length + 1 });
  return faults;
}
