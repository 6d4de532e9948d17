import type { Issue } from '../../../events/event.ts';
import {
  alignColumns,
  cell,
  defineLayout,
  type Layout,
  locate,
  paddedCell,
  type Row,
  valuesOf,
} from '../kit/fixed-width.ts';
import type { Body, Reader, Sink } from '../kit/format.ts';
import { error, quote } from '../kit/issues.ts';
import { checkLineCount } from '../kit/limits.ts';
import { splitLines } from '../kit/lines.ts';
import { lookUp } from '../kit/text.ts';
import { words } from '../type-b/common/split.ts';
import { editReply } from './edits.ts';
import type { Element } from './elements.ts';
import { toPart } from './offer.ts';
import { SPEC200_START } from './signature.ts';

export interface Spec200State {
  records: number;
}

const RECORD_LENGTH = 80;
/** A letter in the third column says that more records follow. */
const ACTIONS = { 1: 'add', J: 'add', 3: 'change', L: 'change', 6: 'cancel', O: 'cancel' } as const;

const layout = (id: string, ...own: [string, number][]): Layout => {
  const shared: [string, number][] = [
    ['transactionCode', 3],
    ['SPL', 5],
    ['PED', 5],
    ['currencyCode', 1],
    ['priceCondition', 1],
    ['ACS', 2],
    ['reserved', 11],
    ['PNR', 15],
    ['KWD', 8],
  ];
  return defineLayout(
    id,
    RECORD_LENGTH,
    [...shared, ...own].map(([name, length]) => ({ name, length, kind: 'code' })),
  );
};

const BASIC = layout(
  'basic',
  ['PKG', 1],
  ['PRP', 1],
  ['MFR', 5],
  ['UNT', 2],
  ['UNP', 7],
  ['PDP', 2],
  ['MSQ', 5],
  ['SPQ', 3],
  ['LTM', 3],
);
/** The appendix lets these two overlap in column 67. A part number has 15 characters, and SEE TRAILERS fits the rest. */
const REPLACEMENT = layout('replacement', ['blank', 1], ['replacingPart', 15], ['reason', 13]);
const NOTE = layout('note', ['blank', 1], ['sequence', 1], ['note', 27]);

export const SPEC200_NAMES = {
  basic: 'Spec 200 basic record',
  replacement: 'Spec 200 replacing part record',
  note: 'Spec 200 note',
  transactionCode: 'Transaction code',
  currencyCode: 'Currency code of one digit',
  priceCondition: 'Price condition',
  replacingPart: 'Replacing part number',
  reason: 'Reason for the change',
  sequence: 'Sequence counter',
};

const hasMore = (row: Row): boolean => /^..[JLO]/.test(row.text);
const keyOf = (row: Row): string => `${cell(row, 'SPL')}/${cell(row, 'PNR')}`;

/** Turns the notes back into the elements that they were made from. A note with no identifier continues the one above. */
function noteElements(notes: readonly Row[]): Element[] {
  const elements: Element[] = [];
  let [open, wasFull]: [Element | undefined, boolean] = [undefined, false];
  for (const row of notes) {
    const text = paddedCell(row, 'note').trimEnd();
    const [tei = '', ...values] = words(text);
    if (tei === 'UNP' || tei === 'PDP')
      elements.push(
        { tei, value: values[0] ?? '' },
        ...(values[1] === 'PDP' ? [{ tei: 'PDP', value: values[2] ?? '' }] : []),
      );
    else if (tei === 'RSS') elements.push(...values.map((value) => ({ tei, value })));
    else if (['OPN', 'PQA', 'RPD', 'REM'].includes(tei)) {
      open = { tei, value: values.join(' ') };
      elements.push(open);
    } else if (open?.tei === 'RPD' && words(open.value).length <= 3) open.value += ` ${text}`;
    else if (open && (wasFull || open.tei === 'REM')) open.value += wasFull ? text : ` ${text}`;
    else {
      open = { tei: 'REM', value: text };
      elements.push(open);
    }
    wasFull = text.length === paddedCell(row, 'note').length;
  }
  return elements;
}

const OWN_ELEMENTS = ['SPL', 'PED', 'PNR', 'KWD', 'MFR', 'UNT', 'UNP', 'PDP', 'MSQ', 'SPQ', 'LTM'];
/** Zeros in these say that there is no value. */
const ZERO_FILLED = ['PDP', 'MSQ', 'SPQ', 'PED'];

/** The elements of a basic record and its notes that pass their edits. */
function checkChain(rows: [Row, ...Row[]], issues: Issue[]): Element[] {
  const first = rows[0];
  const notes = rows.slice(1);
  const written = noteElements(notes);
  for (const tei of OWN_ELEMENTS) {
    const value = cell(first, tei);
    if (!(ZERO_FILLED.includes(tei) && /^0+$/.test(value))) written.push({ tei, value });
  }
  const elements = editReply(written, { issues, location: locate(first) });
  const price = elements.find(({ tei }) => tei === 'UNP')?.value;
  if (price && !/^\d+$/.test(price))
    issues.push(error('unreadable-number', `Expected a price of digits, found ${quote(price)}`, locate(first, 'UNP')));
  for (const [i, note] of notes.entries()) {
    const counter = cell(note, 'sequence');
    // The appendix also shows every price break with the counter 1.
    if (counter !== '1' && counter !== String(i + 1))
      issues.push(
        error('sequence-number', `Expected the counter ${i + 1}, found ${quote(counter)}`, locate(note, 'sequence')),
      );
  }
  return elements;
}

function toBody(rows: [Row, ...Row[]], elements: Element[]): Body {
  const record = toPart('price', lookUp(ACTIONS, rows[0].text[2]), elements, 'batch');
  const replacing = cell(rows[0], 'replacingPart');
  if (replacing) record.replacedBy ??= [{ partNumber: replacing }];
  const fields = rows.map((row) => ({ tag: row.layout.id, values: valuesOf(row) }));
  return { type: 'part', messageType: 'SPEC200', subject: record.partNumber, record, fields };
}

/** The fixed-length file of Appendix 7: a basic record and its notes are one transaction. */
export function openSpec200(
  sink: Sink<Spec200State>,
  start: number,
  state: Spec200State = { records: 0 },
  checks?: unknown,
): Reader {
  let chain: [Row, ...Row[]] | undefined;
  let chainEnd = start;
  /** Records follow each other with no line ends, so each has its full length. */
  let isBlocked = checks === true;

  function closeChain(isEndOfFile = false): void {
    if (!chain) return;
    const rows = chain;
    const first = rows[0];
    const last = rows.at(-1) ?? first;
    chain = undefined;
    const issues: Issue[] = [];
    const report = isEndOfFile ? sink.fileIssue : (issue: Issue) => void issues.push(issue);
    if (!SPEC200_START.test(first.text) || first.layout === NOTE) {
      const found = SPEC200_START.test(first.text) ? 'a note without one' : 'other text';
      report(error('unreadable-syntax', `Expected a basic record, found ${found}`, locate(first)));
    } else if (first.layout === BASIC && first.text.trimEnd().length !== RECORD_LENGTH) {
      report(
        error(
          'cut-off-record',
          `Expected ${RECORD_LENGTH} characters, found ${first.text.trimEnd().length}`,
          locate(first),
        ),
      );
    } else if (
      last.layout === NOTE &&
      (!cell(last, 'note') || (isEndOfFile && isBlocked && chainEnd - last.offset < RECORD_LENGTH))
    ) {
      report(error('cut-off-record', 'Expected a whole note, found only its start', locate(last)));
    } else if (hasMore(last))
      report(
        error(
          'missing-trailer',
          'Expected the further record that the transaction code announces, found none',
          locate(last),
        ),
      );
    const elements = checkChain(rows, issues);
    sink.transaction({
      offset: first.offset,
      length: chainEnd - first.offset,
      issues,
      build: () => toBody(rows, elements),
    });
  }

  const lines = splitLines(
    start,
    (bytes, offset, end) => {
      if (/^[\s\x00\x1a]*$/.test(bytes)) return;
      const kind = bytes[1] === 'R' ? NOTE : bytes[0] === '2' ? REPLACEMENT : BASIC;
      const row = { layout: kind, text: alignColumns(bytes, kind), offset, number: state.records + 1 };
      isBlocked ||=
        offset - (chain?.at(-1)?.offset ?? 0) === RECORD_LENGTH && chain?.at(-1)?.text.length === RECORD_LENGTH;
      if (chain && kind === NOTE && keyOf(row) === keyOf(chain[0])) checkLineCount(chain.push(row), offset);
      else {
        closeChain();
        sink.boundary(offset, () => state);
        chain = [row];
      }
      state.records = row.number;
      chainEnd = end;
    },
    { length: RECORD_LENGTH, start: /^[12][JR][136JLO]|^[12][JR]?$| {32}/ },
  );
  return {
    write: lines.write,
    checkState: () => isBlocked,
    end() {
      lines.end();
      closeChain(true);
    },
  };
}
