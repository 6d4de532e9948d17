import type { FieldValue, Location, SourceRecord } from '../../../../events/event.ts';
import { mayHoldSecret } from '../../kit/cards.ts';
import { shortCode } from '../../kit/short-codes.ts';
import { codeAt } from '../../kit/text.ts';
import { maskApart, maskFreeText } from './masking.ts';
import type { Element, Spelling } from './spelling.ts';
import { splitAny, splitPlain } from './split.ts';
import type { Node } from './structure.ts';

const componentsOf = (occurrence: string | string[]): string[] =>
  typeof occurrence === 'string' ? [occurrence] : occurrence.slice();

const NO_ELEMENTS: readonly Element[] = [];

const trimmed = (value: string | undefined): string | undefined =>
  typeof value !== 'string' || value === ''
    ? undefined
    : codeAt(value, 0) > 32 && codeAt(value, value.length - 1) > 32
      ? value
      : value.trim() || undefined;

/** A segment in a snapshot: its values, its offset, end and number, and the id of its position. */
export interface StoredSegment extends SourceRecord {
  place: [offset: number, end: number, number: number, node: number];
}

/** A segment is split only when a value is asked for. Its values never hold a secret. */
export class Segment {
  readonly tag: string;
  readonly offset: number;
  /** The offset after its terminator. */
  readonly end: number;
  /** Position in the file, from 1. */
  readonly number: number;
  readonly spelling: Spelling;
  /** Its position in the message's table, if it has one. */
  node: Node | undefined;
  /** What follows the tag and its separator is `source` from `from` up to `to`. */
  private readonly source: string;
  private readonly from: number;
  private readonly to: number;
  private split: readonly Element[] | undefined;
  /** The bytes of the segments beside it, where a secret may run from one into the other. */
  private beside: { before?: string; after?: string } | undefined;

  constructor(
    tag: string,
    source: string,
    from: number,
    to: number,
    offset: number,
    end: number,
    number: number,
    spelling: Spelling,
  ) {
    this.tag = tag;
    this.node = undefined;
    this.source = source;
    this.from = from;
    this.to = to;
    this.offset = offset;
    this.end = end;
    this.number = number;
    this.spelling = spelling;
    this.split = undefined;
    this.beside = undefined;
  }

  /** A segment whose values are known, and free of secrets. */
  static of({ tag, values }: SourceRecord, spelling: Spelling, place = { offset: 0, end: 0, number: 0 }): Segment {
    const segment = new Segment(tag, '', 0, 0, place.offset, place.end, place.number, spelling);
    segment.split = values as Element[];
    return segment;
  }

  static restore(stored: StoredSegment, spelling: Spelling, nodes: readonly Node[] = []): Segment {
    const [offset, end, number, node] = stored.place;
    const segment = Segment.of(stored, spelling, { offset, end, number });
    segment.node = nodes[node];
    return segment;
  }

  store(): StoredSegment {
    return { ...this.toField(), place: [this.offset, this.end, this.number, this.node?.id ?? -1] };
  }

  /** Whether a sticky pattern matches all that follows the tag, as it was sent. */
  matches(pattern: RegExp): boolean {
    pattern.lastIndex = this.from;
    return this.from <= this.to && pattern.test(this.source) && pattern.lastIndex === this.to;
  }

  /** The offset up to which a sticky pattern matches the file from this segment's tag on. */
  reachOf(pattern: RegExp): number {
    const start = this.from - this.tag.length - 1;
    pattern.lastIndex = start;
    return start >= 0 && pattern.test(this.source) ? this.offset + pattern.lastIndex - start : 0;
  }

  /** One element as it was sent, without cutting the others. It may hold a secret, so it is only for a quick test. */
  peek(element: number): string {
    const { source, to } = this;
    const separator = this.spelling.element.charCodeAt(0);
    let start = this.from;
    for (let at = start, count = 1; at <= to; at++) {
      if (at < to && codeAt(source, at) !== separator) continue;
      if (count++ === element) return source.slice(start, at);
      start = at + 1;
    }
    return '';
  }

  /** About how many values it has, without cutting it into them. */
  countValues(): number {
    const { element, component, repetition } = this.spelling;
    const [a, b, c] = [element, component, repetition].map((separator) => separator.charCodeAt(0));
    let count = 1;
    for (let at = this.from; at < this.to; at++) {
      const code = codeAt(this.source, at);
      if (code === a || code === b || code === c) count++;
    }
    return count;
  }

  /** Whether it stands in a group that `tag` opens, at any depth. A segment with no position may belong to any. */
  isWithin(tag: string): boolean {
    let group = this.node?.group;
    while (group && group.tag !== tag) group = group.group;
    return group !== undefined || this.node === undefined;
  }

  /** The opening tag of the group that it stands in directly. */
  get groupTag(): string | undefined {
    return this.node?.group?.tag;
  }

  /** What follows the tag, as it was sent but for the line ends of wrapping. It may hold secrets. */
  get bytes(): string {
    return this.source.slice(this.from, this.to).replace(/[\r\n]+/g, '');
  }

  /** The values with their secrets, for finding the same secrets elsewhere. */
  unmasked(): Element[] {
    return splitAny(this.bytes, this.spelling, true);
  }

  get elements(): readonly Element[] {
    this.split ??= this.from > this.to ? NO_ELEMENTS : this.read();
    return this.split;
  }

  /** Tells two segments of one tag that they follow each other, since their free text may be one. */
  adjoin(next: Segment): void {
    const textFrom = this.spelling.textFrom(this.tag);
    if (textFrom === undefined) return;
    const [before, after] = [this.bytes, next.bytes];
    const text = after
      .split(this.spelling.element)
      .slice(textFrom - 1)
      .join(' ');
    if (!mayHoldSecret(`${before.trimEnd()}\n${text.trimStart()}`)) return;
    this.beside = { before: this.beside?.before, after };
    next.beside = { before };
    this.split = undefined;
  }

  private read(): Element[] {
    const { tag, spelling, beside } = this;
    const textFrom = spelling.textFrom(tag);
    const mayRunOn = textFrom !== undefined && (beside !== undefined || mayHoldSecret(this.bytes));
    const plain = mayRunOn || !spelling.kinds ? undefined : splitPlain(this.source, this.from, this.to, spelling.kinds);
    const elements = plain ?? splitAny(this.bytes, spelling, tag !== 'UNB' && tag !== 'UNG');
    spelling.conceal(tag, elements);
    if (plain || textFrom === undefined) return plain ?? elements.map(maskApart);
    const split = (bytes: string | undefined): Element[] => (bytes ? splitAny(bytes, spelling, true) : []);
    return maskFreeText(elements, textFrom, split(beside?.before), split(beside?.after));
  }

  /** `at(1)`, which for a short code spares cutting the other elements. */
  get qualifier(): string | undefined {
    const { source, from, spelling } = this;
    const isUncut = this.split === undefined && spelling.element.length === 1 && spelling.textFrom(this.tag) !== 1;
    let end = from + 1;
    while (isUncut && end < this.to && end <= from + 3 && source[end] !== spelling.element) end++;
    return (isUncut && end < this.to && end <= from + 3 && shortCode(source, from, end)) || this.at(1);
  }

  /** A component of an element's first occurrence, trimmed. Both count from 1, as the standards do. */
  at(element: number, component = 1): string | undefined {
    let value = this.elements[element - 1];
    if (typeof value === 'string') return component === 1 ? trimmed(value) : undefined;
    if (typeof value === 'object' && !Array.isArray(value)) value = 'repeats' in value ? value.repeats[0] : undefined;
    return trimmed(typeof value === 'string' ? (component === 1 ? value : undefined) : value?.[component - 1]);
  }

  /** The components of each occurrence of an element, untrimmed. */
  occurrences(element: number): string[][] {
    const value = this.elements[element - 1];
    if (value === undefined) return [];
    if (typeof value === 'string' || Array.isArray(value)) return [componentsOf(value)];
    return 'repeats' in value ? value.repeats.map(componentsOf) : [];
  }

  /** The components of an element that cannot repeat, so that a repetition character in it is text. */
  components(element: number): string[] {
    const value = this.elements[element - 1];
    if (typeof value === 'string') return [value];
    if (Array.isArray(value)) return value;
    const joined: string[] = [];
    for (const [first = '', ...others] of this.occurrences(element)) {
      joined.push(joined.length > 0 ? joined.pop() + this.spelling.repetition + first : first);
      for (const other of others) joined.push(other);
    }
    return joined;
  }

  /** A simple element, trimmed. X12 cannot escape, so a separator in such an element is text. */
  text(element: number): string | undefined {
    const value = this.elements[element - 1];
    if (value === undefined || typeof value === 'string') return trimmed(value);
    return trimmed(this.components(element).join(this.spelling.component));
  }

  toField(): SourceRecord {
    return { tag: this.tag, values: this.elements as FieldValue };
  }

  /** X12 names an element like `N702`. EDIFACT positions read `3.2`: the third element's second component. */
  locate(element?: number, component?: number): Location {
    const location = { offset: this.offset, segment: this.number, tag: this.tag.length <= 3 ? this.tag : undefined };
    if (element === undefined) return location;
    const isX12 = this.spelling.header === 'ISA';
    const field = isX12 ? this.tag + String(element).padStart(2, '0') : `${element}${component ? `.${component}` : ''}`;
    return { offset: location.offset, segment: location.segment, tag: location.tag, field };
  }
}

/** The first segment with that tag and, if given, that qualifier in its first element. */
export function find(segments: readonly Segment[], tag: string, qualifier?: string): Segment | undefined {
  for (const segment of segments)
    if (segment.tag === tag && (qualifier === undefined || segment.at(1) === qualifier)) return segment;
  return undefined;
}

export const all = (segments: readonly Segment[], tag: string, qualifier?: string): Segment[] =>
  segments.filter((segment) => segment.tag === tag && (qualifier === undefined || segment.at(1) === qualifier));

/** Cuts before each `tag`. What stands before the first is left out. */
export function loops(segments: readonly Segment[], tag: string): [Segment, ...Segment[]][] {
  const found: [Segment, ...Segment[]][] = [];
  for (const segment of segments) {
    if (segment.tag === tag) found.push([segment]);
    else found.at(-1)?.push(segment);
  }
  return found;
}

/** The segments before the first of these tags. */
export function before(segments: readonly Segment[], ...tags: string[]): readonly Segment[] {
  const at = segments.findIndex(({ tag }) => tags.includes(tag));
  return at < 0 ? segments : segments.slice(0, at);
}
