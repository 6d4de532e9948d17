import type { Issue, Location, SourceRecord } from '../../../../events/event.ts';
import type { Money } from '../../../../events/records/values.ts';
import { flatMap } from '../../kit/lists.ts';
import { codeAt, decodeText, lookUp, present, splitAt } from '../../kit/text.ts';
import { readMoney } from '../common/amounts.ts';
import { groupBy } from '../common/groups.ts';
import { cardsIn, type Masks, masksFor, maskTyped, type Typed } from '../common/masks.ts';
import { at, type Line } from '../common/reader.ts';
import { LINES, type Tag } from './layouts.ts';

type Positions = Readonly<Record<string, number>>;

/** A tag as the key of `LINES` spells it, which is quicker to compare and look up than a piece of a line. */
interface LineType {
  tag: Tag | 'unknown';
  /** Where the fields begin. */
  from: number;
  positions: Positions;
}

export const positionsOf = (tag: string): Positions => lookUp<readonly [string, Positions]>(LINES, tag)?.[1] ?? {};

const UNKNOWN: LineType = { tag: 'unknown', from: 0, positions: {} };
const TERMINALS: LineType = { tag: 'terminals', from: 0, positions: {} };

/** Gives the items whose text may begin like a line, and perhaps a few others. It is quicker than a map. */
function byFirstTwo<T>(items: readonly T[], textOf: (item: T) => string): (bytes: string) => readonly T[] {
  const slotOf = (text: string): number =>
    text.length < 2 ? 0 : ((codeAt(text, 0) & 31) << 5) | (codeAt(text, 1) & 31);
  const slots = new Array<T[]>(1024).fill([]);
  for (const [slot, group] of groupBy(items, (item) => slotOf(textOf(item)))) slots[slot] = group;
  return (bytes) => slots[slotOf(bytes)] as T[];
}

const typesLike = byFirstTwo(
  (Object.keys(LINES) as Tag[])
    .sort((a, b) => b.length - a.length)
    .map((tag): LineType => ({ tag, from: tag.length, positions: positionsOf(tag) })),
  ({ tag }) => tag,
);

/** `startsWith`, without the cost of a call into the engine. */
function beginsWith(bytes: string, tag: string): boolean {
  if (bytes.length < tag.length) return false;
  for (let i = 0; i < tag.length; i++) if (codeAt(bytes, i) !== tag.charCodeAt(i)) return false;
  return true;
}

const isPayment = (bytes: string): boolean => beginsWith(bytes, 'FP') || beginsWith(bytes, 'MFP');

const TYPED = /^(?:RI[A-Z]?|R[MC]|SSR|OSI|M?FP|FE|OP)/;
const typedStartsLike = byFirstTwo(['RI', 'RM', 'RC', 'SS', 'OS', 'MF', 'FP', 'FE', 'OP'], String);

function typedOf(bytes: string): Typed | undefined {
  const tag = typedStartsLike(bytes).length > 0 ? TYPED.exec(bytes)?.[0] : undefined;
  return tag === undefined ? undefined : { tag, from: tag.length, isPayment: tag.endsWith('FP') };
}

const maskedText = ({ bytes, isPlain }: Line, masks: Masks): string =>
  (isPayment(bytes) ? masks.payment : masks.text).unparsed((isPlain ? bytes : decodeText(bytes)).trimEnd());

function typeOf(line: Line, masks: Masks): LineType {
  const { bytes } = line;
  const types = typesLike(bytes);
  for (let i = 0; i < types.length; i++) {
    const type = types[i] as LineType;
    if (!beginsWith(bytes, type.tag)) continue;
    // An address may begin with D after its tag AM, and a line that starts with FO need not name a ticket.
    if (type.tag === 'AMD' && !/^AMD[ R]?\d{6}/.test(bytes)) continue;
    if (type.tag === 'FO' && !/^FO.{0,6}\d{3}/.test(maskedText(line, masks))) continue;
    return type;
  }
  return UNKNOWN;
}

/** A line that is masked and cut into its fields when they are first asked for: no check needs most lines. */
export class AirLine {
  readonly tag: Tag | 'unknown';
  readonly line: Line;
  readonly type: LineType;
  /** Where `numbersOf` keeps what it has read. */
  numbers: readonly string[] | undefined;
  private readonly masks: Masks;
  private cut: string[] | undefined;
  private written: SourceRecord | undefined;

  constructor(line: Line, type: LineType, masks: Masks) {
    this.tag = type.tag;
    this.line = line;
    this.type = type;
    this.masks = masks;
  }

  get fields(): string[] {
    this.cut ??= splitAt(maskedText(this.line, this.masks), ';', this.type.from);
    return this.cut;
  }

  /** Its entry in `fields`, which all events of the record share. */
  get source(): SourceRecord {
    this.written ??= { tag: this.tag, values: withoutTrailingBlanks(this.fields) };
    return this.written;
  }
}

function withoutTrailingBlanks(fields: readonly string[]): string[] {
  let count = fields.length;
  while (count > 0 && fields[count - 1]?.trim() === '') count--;
  const values = fields.slice(0, count);
  for (let i = 0; i < count; i++) {
    const value = values[i];
    if (value) values[i] = value.trimEnd();
  }
  return values;
}

export function readLines(lines: readonly Line[]): AirLine[] {
  const masks = masksFor(() => cardsIn(lines.map(({ bytes }) => bytes).filter(isPayment)));
  const read: AirLine[] = [];
  const shown = maskTyped(lines, typedOf);
  for (let i = 0; i < shown.length; i++) {
    const line = shown[i] as Line;
    const type = typeOf(line, masks);
    if (type === UNKNOWN && line.bytes.trim() === '') continue;
    // The third line has no tag, and a terminal id may begin like one.
    const isTerminals = read.length === 2 && type.tag !== 'MUC1A' && type.tag !== 'terminals';
    read.push(new AirLine(line, isTerminals ? TERMINALS : type, masks));
  }
  return read;
}

/** A field by name, or the first. */
export function field(line: AirLine | undefined, name?: string): string | undefined {
  const position = name === undefined ? 0 : line?.type.positions[name];
  return position === undefined ? undefined : present(line?.fields[position]);
}

export const place = ({ line, tag }: AirLine, name?: string): Location => at(line, tag, name);

export const moneyAt = (
  line: AirLine | undefined,
  name: string,
  currency: string | undefined,
  issues: Issue[],
): Money | undefined => line && readMoney(field(line, name), currency, issues, place(line, name));

/** Some lines of a record, by tag. */
export interface Scope {
  all(tag: Tag): readonly AirLine[];
  first(tag: Tag): AirLine | undefined;
}

const NONE: readonly AirLine[] = [];

/** Up to this many lines, going through them is quicker than sorting them by tag. */
const FEW_LINES = 48;

export function scopeOf(lines: readonly AirLine[]): Scope {
  if (lines.length > FEW_LINES) {
    const byTag = groupBy(lines, ({ tag }) => tag);
    return { all: (tag) => byTag.get(tag) ?? NONE, first: (tag) => byTag.get(tag)?.[0] };
  }
  return {
    all(tag) {
      let found: AirLine[] | undefined;
      for (let i = 0; i < lines.length; i++) {
        const line = lines[i] as AirLine;
        if (line.tag !== tag) continue;
        if (found) found.push(line);
        else found = [line];
      }
      return found ?? NONE;
    },
    first(tag) {
      for (let i = 0; i < lines.length; i++) if ((lines[i] as AirLine).tag === tag) return lines[i];
      return undefined;
    },
  };
}

/** What applies to a passenger: the block's own lines of a tag, or else those of the trip. */
export const within = (trip: Scope, block: Scope): Scope => ({
  all: (tag) => (block.first(tag) ? block : trip).all(tag),
  first: (tag) => block.first(tag) ?? trip.first(tag),
});

export const joined = (scopes: readonly Scope[]): Scope => ({
  all: (tag) => flatMap(scopes, (scope) => scope.all(tag)),
  first(tag) {
    for (const scope of scopes) {
      const line = scope.first(tag);
      if (line) return line;
    }
    return undefined;
  },
});
