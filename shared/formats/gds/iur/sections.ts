import type { Issue } from '../../../../events/event.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { error, warning } from '../../kit/issues.ts';
import { type Columns, Entry } from '../common/columns.ts';
import { groupBy } from '../common/groups.ts';
import { cardsIn, type Mask, masksFor, maskTyped, type Typed } from '../common/masks.ts';
import { at, type Line, type RawRecord } from '../common/reader.ts';
import { RECORDS, TEXT } from './layouts.ts';

/** A sub-record with the untagged lines after it, the empty ones too. */
export class Item extends Entry {
  readonly more: Entry[] = [];
}

export interface Iur {
  header: Item;
  items: Item[];
  of(tag: string): readonly Item[];
}

const SUB_RECORD = /^M(?:[1-57-9A-Z]\d\d|6[A-Z]\w\w|6\d\d)/;
const COUNTED = ['M1', 'M2', 'M3', 'M4', 'M5', 'M6', 'M7', 'M8', 'M9', 'MA'];
/** The header counts these with the records of their tag. */
const VARIANTS: Record<string, string | undefined> = { M3: 'M3 service', M5: 'M5 other' };
/** The last field that a line must reach. */
const MANDATORY: Record<string, string | undefined> = {
  M0: 'MA',
  'M0 void': 'document',
  M2: 'serial',
  M3: 'arrival',
  MG: 'payment',
};

/** An accounting line with no `#` after its airline. A refund that is not marked A in column 7 must have a ticket. */
const NO_TICKET = /^.{6}(?:A.|.[^R]).{2}[^#]/;
const SERIAL = /^.{11} *(?:\d{3})?(\d{10})(?!\d)/;

/** The serial that an accounting line begins with. */
export const serialOf = ({ line }: Item): string | undefined => SERIAL.exec(line.bytes)?.[1];

function tagOf(bytes: string): string {
  const tag = bytes.slice(0, 2);
  if (tag === 'M5') return NO_TICKET.test(bytes) && !SERIAL.test(bytes) ? 'M5 other' : tag;
  return tag === 'M3' && !/^M3\d\d1/.test(bytes) ? 'M3 service' : tag;
}

const LAYOUTS = new Map<string, Columns>(Object.entries(RECORDS));
const NO_ITEMS: readonly Item[] = [];

const itemOf = (tag: string, line: Line, mask: Mask): Item => new Item(tag, line, 0, LAYOUTS.get(tag) ?? TEXT, mask);
const isPayment = (bytes: string): boolean => /^(?:M5|\*|CC)/.test(bytes);

const remarkOf = (bytes: string): Typed | undefined =>
  /^M[789]\d\d/.test(bytes) ? { tag: bytes.slice(0, 2), from: 4 } : undefined;

export function readSections(sent: RawRecord['lines']): Iur {
  const masks = masksFor(() => cardsIn(sent.map(({ bytes }) => bytes).filter(isPayment)));
  const lines = maskTyped(sent, remarkOf);
  const header = itemOf(/^.{13}[5C]/.test(lines[0].bytes) ? 'M0 void' : 'M0', lines[0], masks.text);
  const items: Item[] = [];
  let item = header;
  let textTag = 'M0 text';
  for (let i = 1; i < lines.length; i++) {
    const line = lines[i] as Line;
    const { bytes } = line;
    if (bytes === '') item.more.push(new Entry(textTag, line, 0, TEXT, masks.text));
    else if (SUB_RECORD.test(bytes)) {
      item = itemOf(tagOf(bytes), line, /^(?:M5|M6.{8}[A-Z]{2}\d{12})/.test(bytes) ? masks.payment : masks.text);
      items.push(item);
      textTag = `${bytes.slice(0, 2)} text`;
    } else if (item.tag === 'MG' && /^\d\d {3}[ \d.]{15}/.test(bytes))
      item.more.push(itemOf('MG coupon', line, masks.text));
    else item.more.push(new Entry(textTag, line, 0, TEXT, /^(?:\*|CC)/.test(bytes) ? masks.payment : masks.text));
  }
  const byTag = groupBy(items, ({ tag }) => tag);
  return { header, items, of: (tag) => byTag.get(tag) ?? NO_ITEMS };
}

/** No count covers the EMDs, but the new ones are the last accounting lines, so the last of those must have its MG. */
function lacksEmd(iur: Iur): boolean {
  const newest = iur.of('M5').findLast(({ line }) => line.bytes.includes('/EMD'));
  const serial = (newest && serialOf(newest)) ?? '';
  return !iur.of('MG').some(({ values }) => values.number?.endsWith(serial));
}

/** An IUR states no size, so one is cut off when it lacks both its form feed and something that its header promises. */
export function checkCompleteness({ lines, isClosed }: RawRecord, iur: Iur, issues: Issue[]): Issue | undefined {
  const { header, items } = iur;
  const last = items.at(-1) ?? header;
  const end = at(lines.at(-1) ?? header.line);
  const type = header.values.type ?? '';
  const cutOff = (what: string): Issue => error('cut-off-record', `Expected a whole IUR, found its end ${what}`, end);
  for (const { tag, line } of isClosed ? [header] : [header, last]) {
    const field = RECORDS[tag]?.layout.byName[MANDATORY[tag] ?? '']?.[0];
    if (field && line.bytes.length < field.end - (tag === 'M0 void' ? 1 : 0) && (line.isUnfinished || tag !== 'M3'))
      return cutOff(`inside ${tag}`);
  }
  if (
    last.tag === 'M5' &&
    last.line.isUnfinished &&
    !/\/[DFI](?:\/|$)/.test(last.values.text?.split(/\/(?:ONE|PER|ALL)\//)[1] ?? '')
  )
    return cutOff('inside M5');

  const found = (tag: string): number => iur.of(tag).length + iur.of(VARIANTS[tag] ?? '').length;
  const wrong = COUNTED.filter((tag) => found(tag) !== Number(header.values[tag] ?? 0));
  // A void keeps the counts of its sale, but only the voided document's lines.
  const counted = /[FG]/.test(type)
    ? wrong.filter((tag) => /M[19]/.test(tag) || (tag === 'M2' && type === 'F' && found(tag) === 0))
    : wrong;
  const lacking = counted.filter((tag) => found(tag) < Number(header.values[tag]) && tag >= last.tag.slice(0, 2));
  if (/[ABG]/.test(type) && lacksEmd(iur)) lacking.push('MG');
  if (!isClosed && lacking.length > 0) return cutOff(`before the last ${lacking.join(', ')}`);
  for (const tag of counted)
    issues.push(
      warning(
        'record-count',
        `Expected ${Number(header.values[tag] ?? 0)} ${tag} records as the header counts, found ${found(tag)}`,
        at(header.line, 'M0', tag),
      ),
    );
  if (!isClosed) issues.push(warning('missing-trailer', 'Expected a form feed at the end of the IUR, found none', end));
  return undefined;
}

/** Airline fees, MCOs, prepaid tickets and tour orders have no public layout. */
const UNREAD = /^M[A-D]$/;

/** `read` has the tags of the documents that this type of record reports. */
export function checkSections({ items, of }: Iur, read: readonly string[], issues: Issue[]): void {
  const named = new Set<string>();
  for (const item of items) {
    const { tag } = item;
    if (tag < 'MA' && tag !== 'M2') continue;
    const isOrphan =
      tag === 'MX' && read.includes('M2') && !of('M2').some((ticket) => ticket.code('serial') === item.code('serial'));
    const isUnread = UNREAD.test(tag) || ((tag === 'M2' || tag === 'MG') && !read.includes(tag));
    if ((!isOrphan && !isUnread) || named.has(tag)) continue;
    named.add(tag);
    issues.push(passedOver(isOrphan ? 'An MX record that names no ticket' : `The ${tag} record`, at(item.line, tag)));
  }
  const unknown = items.find(({ tag }) => !LAYOUTS.has(tag));
  if (unknown)
    issues.push(
      warning('unknown-record', `The record ${unknown.tag} has no known layout`, at(unknown.line, unknown.tag)),
    );
  // Two records run together would give the second one's tickets the first one's passengers.
  const late = items.find(({ tag }, i) => tag === 'M1' && (items[i - 1]?.tag ?? 'M1') !== 'M1');
  if (late)
    issues.push(
      error('unreadable-syntax', 'Expected the passengers first, found an M1 after other records', at(late.line, 'M1')),
    );
}
