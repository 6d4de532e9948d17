import { mayHoldSecret } from '../../kit/cards.ts';
import { shortCode } from '../../kit/short-codes.ts';
import { codeAt } from '../../kit/text.ts';
import type { Element, Spelling, Syntax } from './spelling.ts';

// What a byte means to `splitPlain`. Those that do not stop a value are added up, each kind in bits of its own.
const [ENDS_ELEMENT, ENDS_COMPONENT, NOT_PLAIN] = [-1, -2, -3];
const [DIGIT, LETTER_C] = [1, 1 << 10];

const ORDINARY = Int16Array.from({ length: 256 }, (_, code) =>
  code < 32 || code > 126 ? NOT_PLAIN : code >= 48 && code <= 57 ? DIGIT : (code | 32) === 99 ? LETTER_C : 0,
);

/** The meaning of each byte in a syntax, or undefined where its separators are not ASCII. */
function byteKinds({ element, component, release, repetition }: Syntax): Int16Array | undefined {
  if (element.charCodeAt(0) > 126 || component.charCodeAt(0) > 126) return undefined;
  const kinds = ORDINARY.slice();
  for (const other of [release, repetition]) if (other !== '') kinds[other.charCodeAt(0)] = NOT_PLAIN;
  if (component !== '') kinds[component.charCodeAt(0)] = ENDS_COMPONENT;
  kinds[element.charCodeAt(0)] = ENDS_ELEMENT;
  return kinds;
}

/** Every spelling has the same shape, whether its syntax was read from a header or from a plan. */
export const spellingOf = (
  syntax: Syntax,
  { header, textFrom, decoderFor, conceal }: Omit<Spelling, keyof Syntax | 'kinds'>,
): Spelling => ({
  element: syntax.element,
  component: syntax.component,
  repetition: syntax.repetition,
  release: syntax.release,
  terminator: syntax.terminator,
  charset: syntax.charset,
  kinds: byteKinds(syntax),
  header,
  textFrom,
  decoderFor,
  conceal,
});

/** A security code has three digits or more, after a label with a C in it. Twelve digits alone are a time. */
function mayBeSecret(value: string, sum: number): boolean {
  if (value.length >= LETTER_C) return true;
  const digits = sum % LETTER_C;
  return (digits >= 11 && value.length > 12) || (sum > LETTER_C && digits >= 3 && mayHoldSecret(value));
}

/** Splits printable ASCII with no release, repetition or possible secret in it, which is nearly every segment. */
export function splitPlain(text: string, from: number, to: number, kinds: Int16Array): Element[] | undefined {
  let elements: Element[] | undefined;
  let held: Element | undefined;
  let first: string | undefined;
  let components: string[] | undefined;
  for (let start = from, at = from; start <= to; start = ++at) {
    let stop = ENDS_ELEMENT;
    let sum = 0;
    for (; at < to; at++) {
      const kind = kinds[codeAt(text, at) & 0xff] as number;
      if (kind < 0) {
        stop = kind;
        break;
      }
      sum += kind;
    }
    if (stop === NOT_PLAIN) return undefined;
    const length = at - start;
    const value = length === 0 ? '' : (length <= 3 && shortCode(text, start, at)) || text.slice(start, at);
    if (length > 5 && mayBeSecret(value, sum)) return undefined;
    // Most segments and composites are pairs, and a pair that is made whole takes far less room than one that grows.
    if (components) components.push(value);
    else if (first !== undefined) components = [first, value];
    else if (stop === ENDS_COMPONENT) first = value;
    if (stop === ENDS_ELEMENT) {
      const element = components ?? value;
      first = components = undefined;
      if (elements) elements.push(element);
      else if (held === undefined) held = element;
      else elements = [held, element];
    }
  }
  return elements ?? [held as Element];
}

/** Release characters are read in pairs from the left, and one before an ordinary character is dropped. */
export function splitAny(bytes: string, spelling: Spelling, repeats: boolean): Element[] {
  const { element, component, release } = spelling;
  const repetition = repeats ? spelling.repetition : '';
  const decode = spelling.decoderFor(bytes);
  const elements: Element[] = [];
  let occurrences: (string | string[])[] = [];
  let components: string[] = [];
  let [value, start] = ['', 0];
  for (let at = 0; at <= bytes.length; at++) {
    if (release !== '' && at < bytes.length - 1 && bytes[at] === release) {
      value += bytes.slice(start, at);
      start = ++at;
      continue;
    }
    let separator = '';
    if (at === bytes.length || bytes.startsWith(element, at)) separator = element;
    else if (component !== '' && bytes.startsWith(component, at)) separator = component;
    else if (repetition !== '' && bytes.startsWith(repetition, at)) separator = repetition;
    else continue;
    components.push(decode(value + bytes.slice(start, at)));
    value = '';
    start = at + separator.length;
    at = start - 1;
    if (separator === component) continue;
    const occurrence = components.length === 1 ? (components[0] ?? '') : components;
    components = [];
    if (separator === repetition) occurrences.push(occurrence);
    else if (occurrences.length === 0) elements.push(occurrence);
    else {
      elements.push({ repeats: [...occurrences, occurrence] });
      occurrences = [];
    }
  }
  return elements;
}
