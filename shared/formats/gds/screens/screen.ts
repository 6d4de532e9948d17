import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { error } from '../../kit/issues.ts';
import { decodeText } from '../../kit/text.ts';
import type { Draft, Line, Reading } from '../common/reader.ts';
import { at } from '../common/reader.ts';

/** A line of a screen with cards masked. `text` has single blanks, since saving a screen loses its columns. */
export interface ScreenLine {
  line: Line;
  text: string;
  /** The whole line, where a mask may have changed it. */
  masked: string | undefined;
  /** Its entry in `fields`, once made. The rows of a report share those of the headings. */
  source: SourceRecord | undefined;
}

export interface Screen {
  /** The `messageType` of its events. */
  id: string;
  title: string;
  /** Matches a line that begins the screen. */
  start: RegExp;
  /** Matches a heading that begins the screen only if the lines before it have not. */
  heading?: RegExp;
  /** Matches a later line, without which the text is not this screen. */
  proof: RegExp;
  read(lines: [ScreenLine, ...ScreenLine[]]): Reading;
}

export const squeeze = (text: string): string => text.trim().replace(/\s{2,}|[^\S ]/g, ' ');

/** The first line that matches, with its groups. */
export function find(lines: readonly ScreenLine[], pattern: RegExp): { line?: Line; groups: (string | undefined)[] } {
  for (const { line, text } of lines) {
    const match = pattern.exec(text);
    if (match) return { line, groups: match.slice(1) };
  }
  return { groups: [] };
}

export function valueIn(lines: readonly ScreenLine[], pattern: RegExp): string | undefined {
  for (const { text } of lines) {
    const match = pattern.exec(text);
    if (match) return match[1];
  }
  return undefined;
}

/** The line with its columns, and with cards masked. */
export const asShown = ({ masked, line }: ScreenLine): string => masked ?? decodeText(line.bytes);

const asFields = (tag: string, lines: readonly ScreenLine[]): SourceRecord[] =>
  lines.map((shown) => {
    shown.source ??= { tag, values: asShown(shown).trimEnd() };
    return shown.source;
  });

/** A checked document. Its record is small, so the proof reads all of it. */
export interface Shown {
  total: Money | undefined;
  record(): DocumentRecord;
  noTotalBecause?: string;
}

const figuresOf =
  ({ record, noTotalBecause }: Shown): Draft['figures'] =>
  () =>
    noTotalBecause ? { ...record(), noTotalBecause } : record();

/** A booking moves no money. */
export const withoutTotal = (record: () => DocumentRecord): Shown => ({ total: undefined, record });

/** Stands in for a row that cannot be read. */
export const UNREADABLE = withoutTotal(() => ({ kind: 'booking' }));

/** A screen that shows one document or booking. */
export const whole = (id: string, lines: readonly ScreenLine[], shown: Shown, issues: Issue[]): Reading => ({
  drafts: [
    {
      messageType: id,
      total: shown.total,
      issues: [],
      figures: figuresOf(shown),
      record: shown.record,
      fields: () => asFields(id, lines),
    },
  ],
  issues,
});

export const endsBefore = (lines: readonly [ScreenLine, ...ScreenLine[]], what: string): Reading => ({
  drafts: [],
  issues: [],
  cutOff: error('cut-off-record', `Expected ${what}, found the end of the screen`, at((lines.at(-1) ?? lines[0]).line)),
});

const MOST_HEADINGS = 20;

/** One row of a report, under the report's headings. */
export const row = (
  id: string,
  headings: readonly ScreenLine[],
  own: readonly ScreenLine[],
  shown: Shown,
  issues: Issue[],
): Draft => ({
  messageType: id,
  total: shown.total,
  issues,
  figures: figuresOf(shown),
  record: shown.record,
  fields: () => asFields(id, [...headings.slice(0, MOST_HEADINGS), ...own]),
  first: own[0]?.line,
  last: own.at(-1)?.line,
});

/** Cuts a report into its headings and its rows, each with the lines that follow it. */
export function rowsOf(
  lines: readonly ScreenLine[],
  isRow: (text: string) => boolean,
): { headings: ScreenLine[]; rows: [ScreenLine, ...ScreenLine[]][] } {
  const headings: ScreenLine[] = [];
  const rows: [ScreenLine, ...ScreenLine[]][] = [];
  for (const line of lines) {
    if (isRow(line.text)) rows.push([line]);
    else (rows.at(-1) ?? headings).push(line);
  }
  return { headings, rows };
}
