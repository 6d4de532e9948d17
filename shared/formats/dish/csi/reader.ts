import { proveDocument } from '../../kit/document-proof.ts';
import { cell, locate, type Row, toField } from '../../kit/fixed-width.ts';
import type { Body, Reader, Sink } from '../../kit/format.ts';
import { error, quote, Unreadable, warning } from '../../kit/issues.ts';
import { splitLines } from '../../kit/lines.ts';
import { maskRows } from '../common/masking.ts';
import { decodeRow } from '../common/rows.ts';
import { billingOf, figuresOf, toDocument, totalOf } from './document.ts';
import { layoutOf, RECORD_LENGTH, UNKNOWN_RECORD } from './layouts.ts';
import { createStructure, isStructural, type StructureState } from './structure.ts';
import { checkTransaction } from './transaction.ts';

export interface CsiState {
  /** Records read so far. */
  records: number;
  /** The CFH, CIH and CBH in force, masked. */
  headers: (string | null)[];
}

const HEADERS = ['CFH', 'CIH', 'CBH'];
const RECORD_START = /^C[A-Z]{2}\d{8}/;

const tagOf = (row: Row): string => (row.layout === UNKNOWN_RECORD ? cell(row, 'SMSG') : row.layout.id);

/** What every transaction under the same headers shares. */
function contextOf(texts: CsiState['headers']) {
  const headers = texts.map((text) => (text ? { layout: layoutOf(text), text, offset: 0, number: 0 } : undefined));
  return {
    test: headers[0] !== undefined && cell(headers[0], 'TPST') === 'TEST',
    billing: billingOf(headers),
    fields: headers.filter((row) => row !== undefined).map((row) => toField(tagOf(row), row, {})),
  };
}

export function openCsi(
  sink: Sink<CsiState>,
  start: number,
  state: CsiState = { records: 0, headers: [] },
  checks?: unknown,
): Reader {
  const structure = sink.building ? undefined : createStructure(sink, checks as StructureState | undefined);
  let context = contextOf(state.headers);
  let rows: Row[] = [];
  let [rowsEnd, fileEnd] = [start, start];

  function setHeader(row: Row): void {
    const level = HEADERS.indexOf(row.layout.id);
    if (level === 0 && cell(row, 'REVN') !== '230') {
      const message = `Expected DISH revision 230, found ${quote(cell(row, 'REVN'))}`;
      throw new Unreadable('unsupported-revision', message, locate(row, 'REVN'));
    }
    const above = Array.from({ length: level }, (_, i) => state.headers[i] ?? null);
    state.headers = [...above, maskRows([row])[0]?.text ?? null];
    context = contextOf(state.headers);
  }

  function closeTransaction(): void {
    const transaction = rows;
    const { test, billing, fields } = context;
    const charge = transaction[0];
    if (!charge) return;
    rows = [];
    const issues = checkTransaction(transaction);
    const isReadable = !issues.some(({ code }) => code === 'unreadable-number');
    if (isReadable && sink.needsCheck()) proveDocument(figuresOf(transaction), locate(charge), issues);
    sink.transaction({
      offset: charge.offset,
      length: rowsEnd - charge.offset,
      issues,
      total: isReadable ? totalOf(charge) : undefined,
      test,
      build(): Body {
        const masked = maskRows(transaction);
        const record = toDocument(masked, billing);
        const all = fields.concat(masked.map((row) => toField(tagOf(row), row, sink.options)));
        return {
          type: 'document',
          messageType: cell(charge, 'TRNC') || 'CBR',
          subject: record.number,
          record,
          fields: all,
        };
      },
    });
  }

  function onRecord(bytes: string, offset: number, end: number, isPlain: boolean): void {
    if (/^[\s\x1a]*$/.test(bytes)) return;
    const row = decodeRow(bytes, layoutOf(bytes), offset, state.records + 1, isPlain);
    const { id } = row.layout;
    if (isStructural(id)) closeTransaction();
    if (id === 'CBR') sink.boundary(offset, () => state);
    state.records++;
    fileEnd = end;
    structure?.enter(row);

    if (HEADERS.includes(id)) setHeader(row);
    else if (id === 'CBR' || rows.length > 0) {
      rows.push(row);
      rowsEnd = end;
    } else if (row.layout === UNKNOWN_RECORD && RECORD_START.test(bytes)) {
      const message = `The record ${quote(cell(row, 'SMSG'))} is not in the handbook, and belongs to no transaction`;
      sink.fileIssue(warning('unknown-record', message, locate(row)));
    } else if (!isStructural(id)) {
      const found = row.layout === UNKNOWN_RECORD ? 'a line that is no CSI record' : `a ${id} outside any transaction`;
      sink.fileIssue(error('unexpected-record', `Expected a header, a total or a CBR, found ${found}`, locate(row)));
    }
  }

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
