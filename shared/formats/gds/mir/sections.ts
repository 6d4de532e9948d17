import { maskAcross, maskUnparsed } from '../../kit/cards.ts';
import type { Places } from '../../kit/format.ts';
import { flatMap } from '../../kit/lists.ts';
import { decodeText } from '../../kit/text.ts';
import { airlinePrefix } from '../../places/airlines.ts';
import { Entry, type Values } from '../common/columns.ts';
import { groupBy } from '../common/groups.ts';
import { cardsIn, type Mask, masksFor, maskTyped, type Typed } from '../common/masks.ts';
import type { Line } from '../common/reader.ts';
import { columnsOf, HEADER, hasLayout, TEXT } from './layouts.ts';

const LABEL_LENGTH = 3;

/** A labelled line with the unlabelled ones after it. */
export class Item extends Entry {
  readonly section: string;
  readonly more: Entry[] = [];

  constructor(section: string, line: Line, mask: Mask) {
    const tag = itemTag(section, line.bytes);
    super(tag, line, LABEL_LENGTH, columnsOf(tag) ?? TEXT, mask);
    this.section = section;
  }
}

export interface Mir {
  first: Line;
  headers: Entry[];
  /** A value of whichever header line has it. */
  header(name: string): string | undefined;
  /** The validating airline's prefix. The header has zeros for an airline whose prefix it lacks. */
  prefix(): string | undefined;
  items: Item[];
  of(section: string): readonly Item[];
}

const CONSTRUCTION_WIDTH = 61;
const NO_ITEMS: readonly Item[] = [];
const NO_VALUES: Readonly<Values> = {};
const HEADER_TAGS = HEADER.map((_, i) => `T5 ${i + 1}`);
const HEADER_LINES = new Map(HEADER.flatMap(({ layout }, i) => layout.fields.map(({ name }) => [name, i] as const)));

const isPayment = (section: string): boolean => section === 'A10' || section === 'A11' || section === 'A29';

/** The item's further line with this label. */
export function further(item: Item | undefined, label: string): Entry | undefined {
  if (!item || item.more.length === 0) return undefined;
  const wanted = `${item.section} ${label}`;
  return item.more.find(({ tag }) => tag === wanted);
}

export const moreOf = (item: Item | undefined, label: string): Readonly<Values> =>
  further(item, label)?.values ?? NO_VALUES;

/** The values of an item's further lines, where each name occurs once. */
export const detailsOf = ({ more }: Item): Readonly<Values> =>
  more.length > 1
    ? Object.fromEntries(flatMap(more, ({ values }) => Object.entries(values)))
    : (more[0]?.values ?? NO_VALUES);

function itemTag(section: string, bytes: string): string {
  if (section === 'A10') return /^A10\d{15}/.test(bytes) ? 'A10 Apollo' : section;
  if (section !== 'A16') return section;
  const typed = `${section} ${bytes.charAt(LABEL_LENGTH)}`;
  return hasLayout(typed) ? typed : section;
}

/** The tag of a further line of an item, and where its columns begin. */
function furtherTag({ section, tag }: Item, bytes: string): [tag: string, from: number] {
  if (section === 'A02' || section === 'A19') return [`${section} details`, 0];
  if (section === 'A09' || section === 'A24') return [`${section} text`, 0];
  const label = /^ ?(?:(FP\d|W-|[A-Z]{2}):|OD-)/.exec(bytes);
  if (label) return [`${section} ${label[1] ?? 'OD'}`, label[0].length];
  if (tag === 'A10 Apollo') return [bytes.includes('T1:') ? `${tag} taxes` : `${tag} amounts`, 0];
  return [section === 'A10' ? 'A10 amounts' : `${section} text`, 0];
}

/** A fare construction is cut every 61 characters, so its next line may start like a label: `XA12.50`. */
function runsOn(item: Item | undefined, previous: Line | undefined, bytes: string): boolean {
  if (item?.section !== 'A09' && item?.section !== 'A24') return false;
  return (
    (previous?.bytes.length ?? 0) >= CONSTRUCTION_WIDTH && !/^A(?:09|24)\d{3}|^A11[A-Z][A-Z ] |^A27[YN]/.test(bytes)
  );
}

/** The currency anchors the refund total, even where a figure before it has lost a column. Those are then only text. */
function realign(entry: Entry): void {
  const [, text, RAC, RAA] = /^RA:([ \d.]{24,40})([A-Z]{3})([ \d.]{8}) *$/.exec(entry.line.bytes) ?? [];
  if (RAC && RAC !== entry.values.RAC) entry.values = { text: text && maskUnparsed(text), RAC, RAA: RAA?.trim() };
}

/** Third-party XML is cut into lines of equal length, which may run through a card number. */
function maskContent(items: Item[], mask: (text: string) => string): void {
  const texts = maskAcross(
    items.map(({ line }) => decodeText(line.bytes.slice(LABEL_LENGTH))),
    mask,
  );
  for (const [i, item] of items.entries()) item.values = { text: texts[i] };
}

function cardsOf(lines: readonly Line[]): string[] {
  const paid = lines.map(({ bytes }) => bytes).filter((bytes) => /^(?:A11|FP\d:)/.test(bytes));
  return [...flatMap(paid, (bytes) => bytes.match(/(?<=[A-Z]{2})\d{12,19}(?= )/g) ?? []), ...cardsIn(paid)];
}

const REMARKS: Record<string, Typed | undefined> = {
  A13: { tag: 'A13', from: 5 },
  A14: { tag: 'A14', from: 3 },
  A15: { tag: 'A15', from: 5 },
};
const remarkOf = (bytes: string): Typed | undefined =>
  /^A1[345]/.test(bytes) ? REMARKS[bytes.slice(0, LABEL_LENGTH)] : undefined;

/** Gives every line its layout and its mask. */
export function readSections(sent: readonly [Line, ...Line[]], places: Places | undefined): Mir {
  const masks = masksFor(() => cardsOf(sent));
  const lines = maskTyped(sent, remarkOf);
  const headers: Entry[] = [];
  const items: Item[] = [];
  let item: Item | undefined;

  for (let i = 0; i < lines.length; i++) {
    const line = lines[i] as Line;
    const { bytes } = line;
    if (bytes === '' || /^[\s*]*$/.test(bytes)) continue;
    if (headers.length < HEADER.length) {
      headers.push(new Entry(HEADER_TAGS[headers.length] ?? '', line, 0, HEADER[headers.length] ?? TEXT, masks.text));
    } else if (/^A\d\d/.test(bytes) && !runsOn(item, lines[i - 1], bytes)) {
      const section = bytes.slice(0, LABEL_LENGTH);
      item = new Item(section, line, isPayment(section) ? masks.payment : masks.text);
      items.push(item);
    } else if (item) {
      const [tag, from] = furtherTag(item, bytes);
      const mask = isPayment(item.section) ? masks.payment : masks.text;
      const entry = new Entry(tag, line, from, columnsOf(tag) ?? TEXT, mask);
      if (tag === 'A23 RA') realign(entry);
      item.more.push(entry);
    } else {
      headers.push(new Entry('T5 text', line, 0, TEXT, masks.text));
    }
  }
  const bySection = groupBy(items, ({ section }) => section);
  const content = bySection.get('A26');
  if (content) maskContent(content, masks.text.field);
  const header = (name: string): string | undefined => headers[HEADER_LINES.get(name) ?? -1]?.code(name);
  return {
    first: lines[0],
    headers,
    header,
    prefix: () => /^(?!000)\d{3}$/.exec(header('ISA') ?? '')?.[0] ?? airlinePrefix(header('ISC'), places),
    items,
    of: (section) => bySection.get(section) ?? NO_ITEMS,
  };
}
