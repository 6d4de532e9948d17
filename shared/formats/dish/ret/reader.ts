import type { SourceRecord } from '../../../../events/event.ts';
import { proveDocument } from '../../kit/document-proof.ts';
import { cell, locate, type Row, toField } from '../../kit/fixed-width.ts';
import type { Body, Reader, Sink } from '../../kit/format.ts';
import { error, quote, Unreadable } from '../../kit/issues.ts';
import { splitLines } from '../../kit/lines.ts';
import { integer } from '../common/amounts.ts';
import { checkLength } from '../common/checks.ts';
import { maskRows } from '../common/masking.ts';
import { decodeRow } from '../common/rows.ts';
import { figuresOf, toDocument } from './document.ts';
import { LAYOUTS, RECORD_LENGTH, type Revision, UNKNOWN_RECORD } from './layouts.ts';
import { checkTransaction } from './transaction.ts';

export interface RetState {
  /** Records read so far, and how many of them came before the IT01 in force. */
  records: number;
  before: number;
  /** That IT01, as sent. */
  header?: string;
  isOpen: boolean;
}

const RECORD_START = /^[1-9A-Z]\d{6}/;

const tagOf = (row: Row): string => (row.layout === UNKNOWN_RECORD ? `IT0${cell(row, 'RCID')}` : row.layout.id);

export function openRet(
  sink: Sink<RetState>,
  start: number,
  state: RetState = { records: 0, before: 0, isOpen: false },
): Reader {
  let layouts = LAYOUTS['230'];
  let header: Row | undefined;
  let headerFields: SourceRecord[] = [];
  let rows: Row[] = [];
  let [rowsEnd, fileEnd] = [start, start];

  const toRow = (bytes: string, offset: number, isPlain?: boolean): Row =>
    decodeRow(bytes, layouts.get(`IT0${bytes.charAt(0)}`) ?? UNKNOWN_RECORD, offset, state.records + 1, isPlain);

  function setHeader(bytes: string, offset: number): Row {
    const probe = toRow(bytes, offset);
    const revision = cell(probe, 'REVN');
    if (!Object.hasOwn(LAYOUTS, revision)) {
      const message = `Expected DISH revision 203, 220 or 230, found ${quote(revision)}`;
      throw new Unreadable('unsupported-revision', message, locate(probe, 'REVN'));
    }
    layouts = LAYOUTS[revision as Revision];
    state.header = bytes;
    header = maskRows([toRow(bytes, offset)])[0] as Row;
    headerFields = [toField(tagOf(header), header, {})];
    return header;
  }

  function closeTransaction(): void {
    const transaction = rows;
    const fileHeader = header;
    const shared = headerFields;
    const document = transaction[0];
    if (!document) return;
    rows = [];
    const checked = checkTransaction(transaction);
    if (checked.total && sink.needsCheck()) {
      const amounts = transaction.find((row) => row.layout.id === 'IT05');
      proveDocument(
        figuresOf(transaction, checked),
        amounts ? locate(amounts, 'TDAM') : locate(document),
        checked.issues,
      );
    }
    sink.transaction({
      offset: document.offset,
      length: rowsEnd - document.offset,
      issues: checked.issues,
      total: checked.total,
      test: fileHeader !== undefined && cell(fileHeader, 'TPST') === 'TEST',
      build(): Body {
        const masked = maskRows(transaction);
        const record = toDocument(masked, checked, fileHeader);
        const fields = shared.concat(masked.map((row) => toField(tagOf(row), row, sink.options)));
        return { type: 'document', messageType: cell(document, 'TRNC'), subject: record.number, record, fields };
      },
    });
  }

  function requireTrailer(offset: number, found: string): void {
    if (state.isOpen)
      sink.fileIssue(error('missing-trailer', `Expected an IT0Z trailer, found ${found}`, { offset, tag: 'IT0Z' }));
  }

  function checkCount(trailer: Row): void {
    const count = state.records - state.before;
    if (integer(trailer, 'RRDC') === count) return;
    const message = `Expected ${count}, the number of records from IT01 to IT0Z, found ${quote(cell(trailer, 'RRDC'))}`;
    sink.fileIssue(error('envelope-count', message, locate(trailer, 'RRDC')));
  }

  function onRecord(bytes: string, offset: number, end: number, isPlain: boolean): void {
    if (/^[\s\x1a]*$/.test(bytes)) return;
    const row = toRow(bytes, offset, isPlain);
    const { id } = row.layout;
    const isFirst = id === 'IT02' && cell(row, 'CJCP') !== 'CNJ';
    if (isFirst || id === 'IT01' || id === 'IT0Z') closeTransaction();
    if (isFirst) sink.boundary(offset, () => state);
    state.records++;
    fileEnd = end;
    // Senders fill a record up or trim it. One that is filled up and still short has lost columns.
    if (bytes.length < RECORD_LENGTH && bytes.endsWith('  ')) {
      const message = `Expected ${RECORD_LENGTH} characters or no blanks at the end, found ${bytes.length} characters`;
      sink.fileIssue(error('record-length', message, locate(row)));
    }

    if (id === 'IT01') {
      requireTrailer(offset, 'another IT01');
      Object.assign(state, { before: state.records - 1, isOpen: true });
      sink.envelope({ start: offset, test: cell(setHeader(bytes, offset), 'TPST') === 'TEST' });
      checkLength(row, sink.fileIssue);
      return;
    }
    if (!state.isOpen) {
      sink.fileIssue(
        error('missing-header', 'Expected an IT01 header after the trailer, found another record', locate(row)),
      );
      Object.assign(state, { before: state.records - 1, isOpen: true });
    }
    if (id === 'IT0Z') {
      state.isOpen = false;
      checkLength(row, sink.fileIssue);
      checkCount(row);
    } else if (isFirst || rows.length > 0) {
      rows.push(row);
      rowsEnd = end;
    } else {
      sink.fileIssue(
        error('unexpected-record', 'Expected an IT02, found a record outside any transaction', locate(row)),
      );
    }
  }

  if (state.header) setHeader(state.header, start);
  const lines = splitLines(start, onRecord, { length: RECORD_LENGTH, start: RECORD_START });
  return {
    write: lines.write,
    // The snapshot has the count of records, and nothing else is totalled.
    checkState: () => null,
    end() {
      lines.end();
      closeTransaction();
      requireTrailer(fileEnd, 'the end of the file');
    },
  };
}
