import type { Issue } from '../../../events/event.ts';
import { maskUnparsed } from '../kit/cards.ts';
import { cell, type Layout, locate, type Row, withCell } from '../kit/fixed-width.ts';
import type { Reader, Sink } from '../kit/format.ts';
import { error, quote, Unreadable, warning } from '../kit/issues.ts';
import { checkLineCount } from '../kit/limits.ts';
import { type SessionDetail, toReceipt } from './answers.ts';
import { createFieldReader, type FieldReader } from './fields.ts';
import {
  CONFIRMATION,
  MARKERS,
  RECEIPT,
  RECEIPT_SHAPE,
  REFERENCE_SHAPES,
  REFERENCES,
  rowSource,
  SIGN_ON,
  SIGN_ON_SHAPE,
} from './frame.ts';
import { createHeads, type OrderHead } from './heads.ts';
import { type PhysicalRecord, splitRecords } from './records.ts';
import { checkSession, type SessionChecks, type SessionState } from './session.ts';
import { readSignOn, type SignOn } from './sign-on.ts';
import { readAnswer, readSequence } from './transaction.ts';

export interface DakosyState {
  /** Records read so far, and before the open session. */
  records: number;
  recordsBefore: number;
  /** The open session's sign-on record, with blanks for its passwords. */
  signOn?: string;
  heads: OrderHead[];
}

const withoutSecrets = (row: Row): Row =>
  row.layout.fields.reduce(
    (clean, field) => (field.kind === 'secret' ? withCell(clean, field, ' '.repeat(field.length)) : clean),
    row,
  );

export function openDakosy(
  sink: Sink<DakosyState, unknown, SessionDetail>,
  start: number,
  state: DakosyState = { records: 0, recordsBefore: 0, heads: [] },
  saved?: unknown,
): Reader {
  const session = saved as SessionState | undefined;
  let signOn = state.signOn ? readSignOn({ layout: SIGN_ON, text: state.signOn, offset: start, number: 0 }) : undefined;
  let heads = createHeads(state.heads);
  let checks: SessionChecks | undefined =
    session && checkSession(sink, { ...session.signOn, layout: SIGN_ON }, session.hasLineEnds, session);
  let open: { header: Row; fields: FieldReader; issues: Issue[]; end: number } | undefined;
  let awaitsSignOn = false;
  let fileEnd = start;

  function closeSequence(): void {
    if (!open || !signOn) return;
    const { header, fields, issues, end } = open;
    open = undefined;
    const written = { signOn, header, fields: fields.finish(), issues };
    const answer = readAnswer(written);
    const build = answer ?? readSequence(written, sink.options.places, heads);
    if (!answer) checks?.addKey(header);
    sink.transaction({ offset: header.offset, length: end - header.offset, issues, test: signOn.isTest, build });
  }

  function markBoundary({ offset, number }: Row): void {
    sink.boundary(offset, () => ({ ...state, records: number - 1, heads: heads.snapshot() }));
  }

  function closeSession(records: number, issues: Issue[]): void {
    closeSequence();
    for (const issue of issues) sink.fileIssue(issue);
    checks?.report(records);
    signOn = checks = state.signOn = undefined;
    heads = createHeads([]);
    awaitsSignOn = false;
  }

  function abandonSession(found: string, offset: number, records: number): void {
    if (signOn || awaitsSignOn)
      closeSession(records - state.recordsBefore, [
        error('missing-trailer', `Expected the trailer ;;; to end the session, found ${found}`, { offset }),
      ]);
  }

  function onSignOn(row: Row, hasLineEnds: boolean): void {
    if (!SIGN_ON_SHAPE.test(row.text)) {
      const found = /^(?!CT01|GM01|AC01)[A-Z]{2}\d\d/.exec(row.text)?.[0];
      throw found
        ? new Unreadable(
            'unsupported-revision',
            `Expected the transaction CT01, GM01 or AC01, found ${found}`,
            locate(row),
          )
        : new Unreadable(
            'unreadable-syntax',
            'Expected a sign-on record with its participant, direction and session number in their columns, found another form',
            locate(row),
          );
    }
    if (!sink.building) checks = checkSession(sink, row, hasLineEnds);
    const clean = withoutSecrets(row);
    signOn = readSignOn(clean);
    [state.signOn, awaitsSignOn] = [clean.text, false];
  }

  function onReceipt(row: Row, end: number): void {
    markBoundary(row);
    if (!RECEIPT_SHAPE.test(row.text))
      throw new Unreadable(
        'unreadable-syntax',
        'Expected a receipt with its participant, direction and session number in their columns, found another form',
        locate(row),
      );
    const record = toReceipt(row);
    sink.transaction({
      offset: row.offset,
      length: end - row.offset,
      issues: [],
      test: cell(row, 'test') === 'T',
      build: () => ({
        type: 'response',
        messageType: 'receipt',
        subject: cell(row, 'session'),
        record,
        fields: [rowSource(row)],
      }),
    });
  }

  function onReference(header: Row, end: number, { type }: SignOn): void {
    closeSequence();
    const key = cell(header, 'processingKey');
    if (key === '999') return;
    if (key === '998') {
      const row = { ...header, layout: CONFIRMATION };
      const message = `DAKOSY found ${Number(cell(row, 'faulty'))} faulty sequences in the session ${quote(cell(row, 'session'))}`;
      if (Number(cell(row, 'faulty')) > 0) sink.fileIssue(warning('business-rule', message, locate(row, 'faulty')));
      return;
    }
    markBoundary(header);
    const issues: Issue[] = [];
    // The reference and what follows are codes. Only the unused columns could hold anything else.
    const unused = header.text.slice(43);
    const masked = maskUnparsed(unused);
    const row = masked === unused ? header : { ...header, text: header.text.slice(0, 43) + masked };
    open = { header: row, fields: createFieldReader(type, issues), issues, end };
  }

  /** A long value that wraps can put the marker in the first column by chance. */
  function isReference(text: string, { type }: SignOn): boolean {
    if (!open || open.fields.isBetweenFields()) return MARKERS[type].includes(text.charAt(0));
    return REFERENCE_SHAPES[type].test(text) && !open.fields.isEndedBy(text);
  }

  function onRecord({ text, offset, end, isEmpty, hasLineEnd }: PhysicalRecord): void {
    fileEnd = end;
    const isBlank = !/[^\s\x00\x1a]/.test(text);
    const isInField = open !== undefined && !open.fields.isBetweenFields();
    if (isBlank && !isInField && (isEmpty || !signOn)) return;
    const number = ++state.records;
    const as = (layout: Layout): Row => ({ layout, text, offset, number });

    if (text[0] === 'D' && /^DAKO *$/.test(text)) {
      abandonSession('the start of another', offset, number - 1);
      [state.recordsBefore, awaitsSignOn] = [number - 1, true];
    } else if (awaitsSignOn) onSignOn(as(SIGN_ON), hasLineEnd);
    else if (signOn) {
      const row = as(REFERENCES[signOn.type]);
      checks?.refuseCopies(row);
      const records = number - state.recordsBefore;
      if (text.startsWith(';;;')) closeSession(records, checks?.checkTrailer(row, records) ?? []);
      else if (isReference(text, signOn)) onReference(row, end, signOn);
      else if (SIGN_ON_SHAPE.test(text) || RECEIPT_SHAPE.test(text))
        throw new Unreadable('unreadable-syntax', 'Expected data or the trailer, found a sign-on or receipt record', {
          offset,
          record: number,
        });
      else if (open) {
        open.fields.add(text, { offset, record: number });
        open.end = end;
        checkLineCount(number - open.header.number, offset);
      } else if (!isBlank)
        sink.fileIssue(
          error('unexpected-record', 'Expected a reference record, found data that belongs to none', {
            offset,
            record: number,
          }),
        );
    } else if (text.startsWith('*/*/')) onReceipt(as(RECEIPT), end);
    else if (SIGN_ON_SHAPE.test(text)) {
      sink.fileIssue(
        error('missing-header', 'Expected the start record DAKO before the sign-on record, found none', {
          offset,
          record: number,
        }),
      );
      state.recordsBefore = number - 1;
      onSignOn(as(SIGN_ON), hasLineEnd);
    } else
      sink.fileIssue(
        error('unexpected-record', 'Expected the start record DAKO, found a record outside any session', {
          offset,
          record: number,
        }),
      );
  }

  const records = splitRecords(start, sink.options.transcodedTo === 'latin1', onRecord);
  return {
    write: records.write,
    checkState: () => checks?.state(),
    end() {
      records.end();
      abandonSession('the end of the file', fileEnd, state.records);
    },
  };
}
