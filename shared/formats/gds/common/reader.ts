import type { Issue, Location, SourceRecord } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { withKey } from '../../kit/document-key.ts';
import { type Figures, proveDocument } from '../../kit/document-proof.ts';
import type { Body, Places, Reader, Sink } from '../../kit/format.ts';
import { error, Unreadable } from '../../kit/issues.ts';
import { LIMITS, MIB, tooLarge } from '../../kit/limits.ts';
import { splitLines } from '../../kit/lines.ts';
import { codeAt, isAscii, withPlainBlanks } from '../../kit/text.ts';

export interface Line {
  /** As sent, in Latin-1, without the line end. No-break spaces and zero bytes are blanks. */
  bytes: string;
  offset: number;
  end: number;
  number: number;
  /** The file ends on this line, with no line end. */
  isUnfinished: boolean;
  /** Its bytes are known to be ASCII. */
  isPlain: boolean;
  /** Where a dialect may keep what it made of the bytes to find a record's start. */
  text: string | undefined;
}

/** The lines of one interface record or screen, without the empty ones at its end. */
export interface RawRecord {
  lines: [Line, ...Line[]];
  /** A form feed or an end line closed it. */
  isClosed: boolean;
}

/** A document's figures, with the place that the proof's warnings name. */
export type Placed = Figures & { location?: Location };

/** A checked document. The first pass needs only its total and figures, so whatever raises no issue waits for `record`. */
export interface Checked {
  total: Money | undefined;
  /** Makes the checks that only warn, and gives what the proof needs. A part without issues is read without it. */
  figures(issues: Issue[]): Placed;
  /** `common` is what the documents of a record share. It opens with kind and number, for whoever reads the JSON. */
  record(common: DocumentRecord): DocumentRecord;
}

/** One event of a record. */
export interface Draft {
  messageType: string;
  total: Money | undefined;
  issues: Issue[];
  figures(issues: Issue[]): Placed;
  record(): DocumentRecord;
  fields(): SourceRecord[];
  /** Its own first and last line, where it stands apart from the others. */
  first?: Line;
  last?: Line;
}

export interface Reading {
  drafts: Draft[];
  /** Issues of every draft. With no drafts, an error here rejects the record. */
  issues: Issue[];
  /** The record ends too early. At the end of the file that is a cut-off upload. */
  cutOff?: Issue;
  test?: boolean;
}

export interface Dialect {
  /** What a record is called in a message. */
  name: string;
  /** Whether the line begins a record. `open` is the record that it would otherwise belong to. */
  starts(line: Line, open: readonly Line[]): boolean;
  /** The first bytes of a record that the end of the file cuts short. */
  stump?: RegExp;
  /** The last line of a record, in a format that has one. */
  endLine?: RegExp;
  closesAtFormFeed?: boolean;
  /** Lines between records that mean nothing. */
  padding?: RegExp;
  /** A line takes far more memory than its bytes, so their number needs a bound of its own. */
  mostLines?: number;
  /** Without `needsCheck`, the record is known to raise no issue. */
  read(record: RawRecord, needsCheck: boolean, places: Places | undefined): Reading;
}

export interface GdsState {
  lines: number;
}

/** Control characters and byte-order marks that delivery programs put before a record. */
const LEAD_IN = /^(?:[\x00-\x08\x0b\x0c\x0e-\x1f\x9f]|\xef\xbb\xbf|\xc2\x9f|\xc5\xb8){1,200}/;
const MOST_DOCUMENTS = 999;
const MOST_REPEATED_BYTES = 128 * MIB;

export function withoutLeadIn(text: string): string {
  const first = text === '' ? 0x20 : codeAt(text, 0);
  return first >= 0x20 && first < 0x7f ? text : text.replace(LEAD_IN, '');
}

export const at = ({ offset, number }: Line, tag?: string, field?: string): Location => ({
  offset,
  record: number,
  tag,
  field,
});

/** Every event repeats its record's shared lines, so their number and their size together need a bound. */
export function limitDocuments(count: number, { lines }: RawRecord): void {
  const [first] = lines;
  if (count > MOST_DOCUMENTS) {
    const message = `A record holds more than the limit of ${MOST_DOCUMENTS} passengers or documents`;
    throw new Unreadable('limit-exceeded', message, at(first));
  }
  if (count * ((lines.at(-1) ?? first).end - first.offset) > MOST_REPEATED_BYTES)
    throw tooLarge('A record, repeated for each of its documents,', MOST_REPEATED_BYTES, first.offset);
}

/** A booking moves no money, so it has nothing to prove. */
export const NO_FIGURES = (): Placed => ({ kind: 'booking' });

function bodyOf(draft: Draft): Body {
  const record = withKey(draft.record());
  const subject = record.number ?? record.locator;
  return { type: 'document', messageType: draft.messageType, subject, record, fields: draft.fields() };
}

function report(sink: Sink<GdsState>, dialect: Dialect, record: RawRecord, end: number, isLast: boolean): void {
  const needsCheck = sink.needsCheck();
  const { drafts, issues, cutOff, test } = dialect.read(record, needsCheck, sink.options.places);
  const { offset } = record.lines[0];
  if (cutOff && isLast) sink.fileIssue(cutOff);
  const shared = cutOff && !(isLast && sink.stands(cutOff)) ? [cutOff, ...issues] : issues;
  if (drafts.length === 0 && !shared.some(sink.stands)) for (const issue of issues) sink.fileIssue(issue);
  else if (drafts.length === 0) {
    const build = () => {
      throw new Error('A rejected record was built');
    };
    sink.transaction({ offset, length: end - offset, issues: shared, build });
  }
  for (const draft of drafts) {
    const from = draft.first?.offset ?? offset;
    const all = shared.length === 0 ? draft.issues : [...shared, ...draft.issues];
    if (needsCheck) {
      const figures = draft.figures(all);
      proveDocument(figures, figures.location ?? at(draft.first ?? record.lines[0]), all);
    }
    sink.transaction({
      offset: from,
      length: (draft.last?.end ?? end) - from,
      issues: all,
      total: draft.total,
      test,
      build: () => bodyOf(draft),
    });
  }
}

/** The bytes stop at `to`, and their line end at `end`. */
const lineOf = (
  bytes: string,
  to: number,
  end: number,
  number: number,
  isUnfinished: boolean,
  isPlain: boolean,
): Line => ({
  bytes: isPlain ? bytes : withPlainBlanks(bytes.includes('\0') ? bytes.replaceAll('\0', ' ') : bytes),
  offset: to - bytes.length,
  end,
  number,
  isUnfinished,
  isPlain,
  text: undefined,
});

/** Cuts a file into records at each signature that begins a line or follows a form feed, and has each read whole. */
export const openRecords =
  (dialect: Dialect) =>
  (sink: Sink<GdsState>, start: number, state: GdsState = { lines: 0 }): Reader => {
    let lines: Line[] = [];
    let isStray = false;
    /** From `plainFrom` up to `written`, the text is ASCII without zero bytes. That spares each line its own checks. */
    let [plainFrom, written] = [start, start];
    const { mostLines = LIMITS.transactionLines } = dialect;

    function close(isClosed: boolean, isLast = false): void {
      while (lines.at(-1)?.bytes.trim() === '') lines.pop();
      const record = lines as RawRecord['lines'];
      const last = lines.at(-1);
      lines = [];
      if (last) report(sink, dialect, { lines: record, isClosed }, last.end, isLast);
    }

    function onPiece(line: Line): void {
      const { bytes } = line;
      if (dialect.starts(line, lines)) {
        close(false);
        sink.boundary(line.offset, () => ({ lines: line.number - 1 }));
        lines = [line];
        isStray = false;
      } else if (line.isUnfinished && dialect.stump?.test(bytes)) {
        close(false);
        sink.fileIssue(
          error('cut-off-record', `Expected a whole ${dialect.name}, found the end of the file`, at(line)),
        );
      } else if (lines[0]) {
        if (line.end - lines[0].offset > LIMITS.transactionBytes)
          throw tooLarge('A transaction', LIMITS.transactionBytes, lines[0].offset);
        if (lines.push(line) > mostLines) {
          const message = `One ${dialect.name} has more than the limit of ${mostLines} lines`;
          throw new Unreadable('limit-exceeded', message, at(lines[0]));
        }
        if (dialect.endLine?.test(bytes)) close(true, line.isUnfinished);
      } else if (bytes.trim() !== '' && !dialect.padding?.test(bytes) && !isStray) {
        isStray = true;
        sink.fileIssue(
          error('unexpected-record', `Expected the start of a ${dialect.name}, found other text`, at(line)),
        );
      }
    }

    function onLine(text: string, offset: number, end: number): void {
      const number = ++state.lines;
      const isPlain = offset >= plainFrom;
      let from = 0;
      for (let to = text.indexOf('\f'); to >= 0; to = text.indexOf('\f', from)) {
        const bytes = withoutLeadIn(text.slice(from, to));
        if (bytes !== '') onPiece(lineOf(bytes, offset + to, offset + to, number, false, isPlain));
        if (dialect.closesAtFormFeed) close(true);
        from = to + 1;
      }
      const bytes = withoutLeadIn(from === 0 ? text : text.slice(from));
      const to = offset + text.length;
      if (from === 0 || bytes !== '') onPiece(lineOf(bytes, to, end, number, to === end, isPlain));
    }

    const splitter = splitLines(start, onLine);
    return {
      write(text) {
        written += text.length;
        if (!isAscii(text) || text.includes('\0')) plainFrom = written;
        splitter.write(text);
      },
      // Each record is checked by itself.
      checkState: () => null,
      end() {
        splitter.end();
        close(false, true);
      },
    };
  };
