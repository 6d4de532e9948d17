import type { FieldValue, Issue, Location, SourceRecord } from '../../../events/event.ts';
import { maskAcross, maskText, maskUnparsed, maskValue, mayHoldSecret } from '../kit/cards.ts';
import { quote } from '../kit/issues.ts';
import { codeAt, indexOrEnd, isVisible } from '../kit/text.ts';
import { splitAtSlashes } from '../type-b/common/split.ts';
import { ELEMENT_NAMES } from './names.ts';

export interface Element {
  /** The text element identifier, the name of a positional value, or `value`. */
  tei: string;
  value: string;
  /** Written `SPQ-`: the element is to be removed. */
  isDeleted?: boolean;
}

/** Where a record stands, and where its faults go. */
export interface Site {
  location: Location;
  issues: Issue[];
}

const SECRET = /^(?:ACC|SEC)(?:[ :=]|(?=[A-Z]*\d)[A-Z0-9]{8}$)/i;
/** One that a lost slash has joined to the value before it. */
const JOINED_SECRET = /((?:ACC|SEC) +)(?=[A-Z]{0,7}\d)[A-Z0-9]{7,}/gi;
const HIDDEN = '********';

/** A value for an issue. In a damaged record, any word of a password's length may be one. */
export const shown = (value: string): string => quote(value.replace(/[A-Z0-9]{8,}/gi, HIDDEN));

export const isSecret = (tei: string): boolean => tei === 'ACC' || tei === 'SEC';

/** One string for each identifier, so that comparing them is cheap. */
const KNOWN = new Map(Object.keys(ELEMENT_NAMES).map((tei) => [tei, tei]));

export const isKnown = (tei: string): boolean => KNOWN.has(tei);

/** Whether nothing in the text could be an access code or a card number, which spares its values the masks. */
const isHarmless = (text: string): boolean => !/ACC|SEC/i.test(text) && !mayHoldSecret(text);

/** A slash that ends a line only says that the record goes on. */
const withoutLastSlash = (text: string): string => (text.endsWith('/') ? text.slice(0, -1) : text);

const REMARK = new RegExp(`(?<=(?:^|/)REM )(?:(?!/(?:${[...KNOWN.keys()].join('|')})[ -]).)*`, 'gm');

/** Masks remarks before they are cut at their slashes, which may stand in a card. One may run on into the next. */
function withMaskedRemarks(texts: readonly string[]): readonly string[] {
  if (!texts.some((text) => text.includes('REM '))) return texts;
  const whole = texts.join('\n');
  const masked = maskAcross(whole.match(REMARK) ?? []);
  let next = 0;
  return whole.replace(REMARK, () => masked[next++] ?? '').split('\n');
}

/** The values of a record's lines. */
export function tokensOf(texts: readonly string[]): string[] {
  const tokens: string[] = [];
  for (const text of withMaskedRemarks(texts)) {
    const line = withoutLastSlash(text);
    // Remarks come last, so a slash in them can only be text, unless another element follows it.
    for (const token of text.startsWith('REM ') ? line.split(/\/(?=[A-Z]{3}[ -])/) : splitAtSlashes(line))
      tokens.push(token.trim());
  }
  return tokens;
}

/** Text of any layout, without access codes and card numbers. */
export const withoutSecrets = (text: string): string =>
  isHarmless(text)
    ? text
    : maskUnparsed(text)
        .split('/')
        .map((token) =>
          SECRET.test(token.trim()) ? `${token.trim().slice(0, 3)} ${HIDDEN}` : maskValue(withoutJoinedSecret(token)),
        )
        .join('/');

const withoutJoinedSecret = (value: string): string =>
  value.includes(' ') ? value.replace(JOINED_SECRET, `$1${HIDDEN}`) : value;

/** A part number is left alone, however much it looks like a card, unless it is longer than one can be. */
const withoutCards = (tei: string, value: string): string =>
  tei === 'PNR' && value.length <= 15 ? value : tei === 'REM' ? maskText(value) : maskValue(value);

export function toElement(token: string): Element {
  if (!/^[A-Z]{3}(?: |-?$)/.test(token)) return { tei: 'value', value: withoutSecrets(token) };
  const written = token.slice(0, 3);
  const known = KNOWN.get(written);
  const tei = known ?? written;
  if (token[3] === '-') return { tei, value: '', isDeleted: true };
  let start = 3;
  while (token[start] === ' ') start++;
  const value = token.slice(start);
  if (isSecret(tei)) return { tei, value };
  if (!known) return { tei, value: withoutSecrets(value) };
  return { tei, value: withoutCards(tei, withoutJoinedSecret(value)) };
}

const BLANK = 0x20;

/** Three ASCII characters as one number, to look an identifier up without cutting it out. */
function keyAt(text: string, at: number): number {
  const first = codeAt(text, at);
  const second = codeAt(text, at + 1);
  const third = codeAt(text, at + 2);
  return (first | second | third) < 0x80 ? (first << 14) | (second << 7) | third : -1;
}

const BY_KEY = new Map([...KNOWN.keys()].filter((tei) => /^[A-Z]{3}$/.test(tei)).map((tei) => [keyAt(tei, 0), tei]));

/** The element in a stretch of a harmless line. Nearly all are a known identifier, one blank and a value. */
function elementAt(line: string, from: number, to: number): Element {
  const isTidy =
    to > from + 4 &&
    codeAt(line, from + 3) === BLANK &&
    codeAt(line, from + 4) !== BLANK &&
    isVisible(codeAt(line, to - 1));
  const tei = isTidy && BY_KEY.get(keyAt(line, from));
  return tei ? { tei, value: line.slice(from + 4, to) } : toElement(line.slice(from, to).trim());
}

/** The elements of a record's lines. */
export function elementsOf(texts: readonly string[]): Element[] {
  const elements: Element[] = [];
  for (const text of withMaskedRemarks(texts)) {
    if (text.startsWith('REM ') || !isHarmless(text)) {
      for (const token of tokensOf([text])) elements.push(toElement(token));
      continue;
    }
    const line = withoutLastSlash(text);
    for (let from = 0; from <= line.length; ) {
      const to = indexOrEnd(line, '/', from);
      elements.push(elementAt(line, from, to));
      from = to + 1;
    }
  }
  return elements;
}

export const positional = (names: readonly string[], tokens: readonly string[]): Element[] =>
  names.map((tei, i) => ({ tei, value: withoutCards(tei, withoutJoinedSecret(tokens[i] ?? '')) }));

export function firstValue(elements: readonly Element[], tei: string): string | undefined {
  for (let i = 0; i < elements.length; i++) {
    const element = elements[i] as Element;
    if (element.tei === tei && element.value !== '') return element.value;
  }
  return undefined;
}

export function allValues(elements: readonly Element[], tei: string): string[] {
  const values: string[] = [];
  for (let i = 0; i < elements.length; i++) {
    const element = elements[i] as Element;
    if (element.tei === tei && element.value !== '') values.push(element.value);
  }
  return values;
}

/** An element that repeats gives a list, and one that is deleted keeps its dash. */
export function toSource(tag: string, elements: readonly Element[]): SourceRecord {
  const values: Record<string, FieldValue> = {};
  for (const { tei, value, isDeleted } of elements) {
    if (isSecret(tei)) continue;
    const name = isDeleted ? `${tei}-` : tei;
    const earlier = values[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else values[name] = earlier === undefined ? value : [earlier, value];
  }
  return { tag, values };
}
