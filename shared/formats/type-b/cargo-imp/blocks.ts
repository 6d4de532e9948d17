import type { Issue, SourceRecord } from '../../../../events/event.ts';
import { maskAcross, maskCardNumber, maskUnparsed, maskValue } from '../../kit/cards.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { shortCode } from '../../kit/short-codes.ts';
import { splitAtSlashes } from '../common/split.ts';
import { at, type Line } from '../common/teletype.ts';

type Rows = [string[], ...string[][]];

/** A tagged line with the `/` lines under it. */
export class Block {
  readonly tag: string;
  readonly line: Line;
  /** The lines as written, without the tag or the leading slash. */
  readonly written: string[];
  private split: Rows | undefined = undefined;

  constructor(tag: string, text: string, line: Line) {
    this.tag = tag;
    this.line = line;
    this.written = [text];
  }

  /** Each line's values, with cards masked. They are made on demand, since most blocks hold nothing to check. */
  get rows(): Rows {
    this.split ??= toRows(this.tag, this.written);
    return this.split;
  }
}

const LINE_LENGTH = 69;
const FREE_TEXT = ['SSR', 'OSI', 'TXT'];
const TAGGED = /^([A-Z]{3})(?:\/|$)/;

/** A waybill or ULD line, even a damaged one. It must never pass for more of the text above it. */
export const looksLikeCargo = (text: string): boolean =>
  /^(?:[A-Z0-9]{3}-\d{4}|\S{0,12}\d{4}[A-Z]{6}\/[A-Z]\d|\S{0,6}[A-Z]{3}\d{4,5}[A-Z0-9]{2}(?:[-/]|$))/.test(text);

const isTagged = (text: string): boolean => (text.length === 3 || text[3] === '/') && TAGGED.test(text);

export const isUntagged = (text: string): boolean => text[0] !== '/' && !isTagged(text);

function masked(tag: string, text: string): string {
  // Customs references are long numbers, and a stretch of one may pass for a card.
  return tag === 'OCI' ? maskValue(text) : maskUnparsed(text);
}

/** Each line of accounting information has an identifier before its text. CRN announces a credit card number. */
function maskAccounting(texts: readonly string[]): string[] {
  const identifiers = texts.map((text) => /^[A-Z]{3}\//.exec(text)?.[0] ?? '');
  return maskAcross(texts.map((text, i) => text.slice(identifiers[i]?.length))).map(
    (text, i) =>
      identifiers[i] + (identifiers[i] === 'CRN/' && text === texts[i]?.slice(4) ? maskCardNumber(text) : text),
  );
}

const GOODS = /^(?:\d+\/)?N[GC]\//;

/** The nature of the goods runs on over several lines of the rate description. */
function maskRates(texts: readonly string[]): string[] {
  const starts = texts.map((text) => GOODS.exec(text)?.[0]);
  const goods = maskAcross(texts.map((text, i) => (starts[i] ? text.slice(starts[i].length) : '')));
  return texts.map((text, i) => (starts[i] ? starts[i] + goods[i] : maskUnparsed(text)));
}

function toRows(tag: string, texts: readonly string[]): Rows {
  const rows: string[][] = [];
  if (FREE_TEXT.includes(tag)) for (const text of maskAcross(texts)) rows.push(splitAtSlashes(text));
  else if (tag === 'ACC') for (const text of maskAccounting(texts)) rows.push(splitAtSlashes(text));
  else if (tag === 'RTD') for (const text of maskRates(texts)) rows.push(splitAtSlashes(text));
  else for (const text of texts) rows.push(splitAtSlashes(masked(tag, text)));
  return rows as Rows;
}

const repeatsWaybill = (text: string, first: Block | undefined): boolean =>
  first?.tag === 'consignment' && /^\w{3}-\d{8}/.test(text) && first.line.text.startsWith(text.slice(0, 12));

/**
 * Groups a transaction's lines. A first line with no tag is named `consignment`. With `hasParts`, so is a later line
 * that repeats its waybill number.
 */
export function toBlocks(
  lines: readonly Line[],
  known: ReadonlySet<string>,
  issues: Issue[],
  hasParts = false,
): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  let long: Line | undefined;
  for (const line of lines) {
    const { text } = line;
    if (text.length > LINE_LENGTH) long ??= line;
    if (open && text[0] === '/') {
      open.written.push(text.slice(1));
      continue;
    }
    if (isTagged(text)) {
      const tag = shortCode(text, 0, 3) ?? '';
      if (!known.has(tag))
        issues.push(warning('unknown-record', `The tag ${quote(tag)} is not known here`, at(line, tag)));
      open = new Block(tag, text.slice(4), line);
    } else if (!open || (hasParts && repeatsWaybill(text, blocks[0]))) open = new Block('consignment', text, line);
    else {
      const isRunOn = FREE_TEXT.includes(open.tag) && !looksLikeCargo(text);
      const message = 'Expected a tag or a slash to begin the line, found neither';
      issues.push((isRunOn ? warning : error)('malformed-tag', message, at(line)));
      if (isRunOn) {
        open.written.push(text);
        continue;
      }
      open = new Block('unknown', text, line);
    }
    blocks.push(open);
  }
  if (long)
    issues.push(
      warning(
        'record-length',
        `Expected at most ${LINE_LENGTH} characters in a line, found ${long.text.length}`,
        at(long),
      ),
    );
  return blocks;
}

export const findBlock = (blocks: readonly Block[], tag: string): Block | undefined =>
  blocks.find((block) => block.tag === tag);

export function rowsOf(blocks: readonly Block[], tag: string, otherTag = tag): string[][] {
  const rows: string[][] = [];
  for (const block of blocks)
    if (block.tag === tag || block.tag === otherTag) for (const row of block.rows) rows.push(row);
  return rows;
}

/** The values of all the rows, as one list. */
export function valuesOf(rows: readonly (readonly string[])[]): string[] {
  const values: string[] = [];
  for (const row of rows) for (const value of row) values.push(value);
  return values;
}

/** Values as free text, in which a slash is no separator. */
export function rejoined(values: readonly string[], from = 0, to = values.length): string {
  let text = from < to ? (values[from] ?? '') : '';
  for (let i = from + 1; i < to; i++) text += `/${values[i]}`;
  return text;
}

/** The lines of free text that are not blank. */
export function textsOf(blocks: readonly Block[], tag: string, otherTag = tag): string[] {
  const texts: string[] = [];
  for (const row of rowsOf(blocks, tag, otherTag)) {
    const text = rejoined(row).trim();
    if (text) texts.push(text);
  }
  return texts;
}

/** Senders cut text at the full width, even inside a word. A shorter piece ended at a blank. */
export function joinWrapped(pieces: readonly string[], width: number): string | undefined {
  let text = '';
  for (const piece of pieces) text += piece.length === width ? piece : `${piece} `;
  return text.trim() || undefined;
}

export function addFields(fields: SourceRecord[], blocks: readonly Block[]): void {
  for (const { tag, rows } of blocks) for (const values of rows) fields.push({ tag, values });
}
