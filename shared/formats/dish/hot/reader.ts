import type { SourceRecord } from '../../../../events/event.ts';
import { proveDocument } from '../../kit/document-proof.ts';
import { cell, locate, type Row, toField } from '../../kit/fixed-width.ts';
import type { Body, Reader, Sink } from '../../kit/format.ts';
import { error, quote, Unreadable, warning } from '../../kit/issues.ts';
import { splitLines } from '../../kit/lines.ts';
import { toMoney } from '../common/amounts.ts';
import { maskRows } from '../common/masking.ts';
import { decodeRow } from '../common/rows.ts';
import { billingOf, isVoid, toDocument } from './document.ts';
import { figuresOf } from './figures.ts';
import { KEYED_LAYOUTS, keyOf, RECORD_LENGTH, type Revision, UNKNOWN_RECORD } from './layouts.ts';
import { createStructure, isStructural, type StructureState } from './structure.ts';
import { checkTransaction, sumTransaction } from './transaction.ts';

export interface HotState {
  /** Records read so far. */
  records: number;
  /** The BFH01, BCH02 and BOH03 in force, as sent. */
  headers: string[];
}

const HEADERS = ['BFH01', 'BCH02', 'BOH03'];
const RECORD_START = /^B[A-Z]{2}\d{10}/;

const idOf = (row: Row): string =>
  row.layout === UNKNOWN_RECORD ? cell(row, 'SMSG') + cell(row, 'STNQ') : row.layout.id;

/** What every transaction under the same headers shares. */
function contextOf(headers: readonly (Row | undefined)[]) {
  const [file, , office] = headers;
  return {
    test: file !== undefined && cell(file, 'TPST') === 'TEST',
    currencyType: office ? cell(office, 'CUTP') : '',
    billing: billingOf(headers),
    fields: maskRows(headers.filter((row) => row !== undefined)).map((row) => toField(idOf(row), row, {})),
  };
}

export function openHot(
  sink: Sink<HotState>,
  start: number,
  state: HotState = { records: 0, headers: [] },
  checks?: unknown,
): Reader {
  let layouts = KEYED_LAYOUTS['230'];
  let headers: (Row | undefined)[] = [];
  let context = contextOf(headers);
  let rows: Row[] = [];
  let [rowsEnd, fileEnd] = [start, start];

  const toRow = (bytes: string, offset: number, isPlain?: boolean): Row =>
    decodeRow(bytes, layouts.get(keyOf(bytes)) ?? UNKNOWN_RECORD, offset, state.records, isPlain);
  const toSource = (row: Row): SourceRecord => toField(idOf(row), row, sink.options);

  function setHeader(row: Row, bytes: string): void {
    const level = HEADERS.indexOf(row.layout.id);
    if (level === 0) {
      const revision = cell(row, 'REVN');
      if (!Object.hasOwn(KEYED_LAYOUTS, revision)) {
        throw new Unreadable(
          'unsupported-revision',
          `Expected DISH revision 220 or 230, found ${quote(revision)}`,
          locate(row, 'REVN'),
        );
      }
      layouts = KEYED_LAYOUTS[revision as Revision];
    }
    headers = Array.from({ length: level + 1 }, (_, i) => (i < level ? headers[i] : row));
    state.headers = [...state.headers.slice(0, level), bytes];
    context = contextOf(headers);
  }

  function closeTransaction(): void {
    const transaction = rows;
    const { test, billing, fields, currencyType } = context;
    const first = transaction[0];
    if (!first) return;
    rows = [];
    const needsCheck = sink.needsCheck();
    const checked = needsCheck ? checkTransaction(transaction) : sumTransaction(transaction);
    structure?.addTransaction(checked.code, checked.currencyType, checked.sums);
    // A void may name no currency of its own.
    checked.currencyType ||= /^[A-Z]{3}\d$/.test(currencyType) ? currencyType : '';
    if (needsCheck) proveDocument(figuresOf(transaction, checked), locate(first), checked.issues);
    const units = isVoid(checked.code) ? 0 : checked.sums.GROS;
    sink.transaction({
      offset: first.offset,
      length: rowsEnd - first.offset,
      issues: checked.issues,
      total: sink.building || Number.isNaN(units) ? undefined : toMoney(units, checked.currencyType),
      test,
      build(): Body {
        const masked = maskRows(transaction);
        const record = toDocument(masked, checked, billing);
        return {
          type: 'document',
          messageType: checked.code,
          subject: record.number,
          record,
          fields: fields.concat(masked.map(toSource)),
        };
      },
    });
  }

  function onRecord(bytes: string, offset: number, end: number, isPlain: boolean): void {
    if (bytes.charCodeAt(0) !== 0x42 && /^[\s\x1a]*$/.test(bytes)) return;
    const row = toRow(bytes, offset, isPlain);
    const { id } = row.layout;
    const isBoundary = isStructural(id);
    if (isBoundary) closeTransaction();
    if (id === 'BKT06') sink.boundary(offset, () => state);
    row.number = ++state.records;
    fileEnd = end;
    structure?.count(row);
    if (isBoundary) structure?.enter(row);

    if (isBoundary && id !== 'BKT06' && HEADERS.includes(id)) setHeader(row, bytes);
    else if (id === 'BKT06' || (!isBoundary && rows.length > 0)) {
      rows.push(row);
      rowsEnd = end;
    } else if (row.layout === UNKNOWN_RECORD && RECORD_START.test(bytes)) {
      sink.fileIssue(
        warning(
          'unknown-record',
          `The record ${quote(idOf(row))} is not in the handbook, and belongs to no transaction`,
          locate(row),
        ),
      );
    } else if (!isBoundary) {
      const found = row.layout === UNKNOWN_RECORD ? 'a line that is no HOT record' : `a ${id} outside any transaction`;
      sink.fileIssue(error('unexpected-record', `Expected a header, a total or a BKT06, found ${found}`, locate(row)));
    }
  }

  for (const bytes of state.headers) setHeader(toRow(bytes, start), bytes);
  const structure = sink.building
    ? undefined
    : createStructure(sink, checks as StructureState | undefined, headers[0]?.layout);
  const lines = splitLines(start, onRecord, { length: RECORD_LENGTH, start: RECORD_START });
  return {
    write: lines.write,
    checkState: () => structure?.state(),
    end() {
      lines.end();
      closeTransaction();
      structure?.end(fileEnd);
    },
  };
}
