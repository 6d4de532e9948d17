import type { Issue, Location } from '../../../events/event.ts';
import type { Reader, Sink } from '../kit/format.ts';
import { error, Unreadable } from '../kit/issues.ts';
import { checkLineCount } from '../kit/limits.ts';
import { openChecks, type Tally } from './checks.ts';
import { cardsReader, cutterOf, shown } from './fields.ts';
import { openFraming } from './framing/index.ts';
import { type GroupsState, openGroups } from './groups.ts';
import { fill, refsIn } from './mapping.ts';
import { openRecords, tagMatcher } from './records.ts';
import { NEW_SHEET, openTable, type TableState } from './table.ts';
import { openTotalsRows, type RunningSums } from './totals-row.ts';
import { type Pending, transactionWriter } from './transactions.ts';
import { type Entry, type Fit, isNumeric, LAYOUT_LIMITS, type Layout, type RecordLayout, type Row } from './types.ts';

export interface State {
  /** How many rows came before. */
  rows: number;
  blockLeft: number;
  groups: GroupsState;
  table: TableState;
}

export interface CheckState {
  tallies: Tally[];
  sums: RunningSums;
}

/** Why a fixed-width row is not as long as it should be. */
function lengthFault(
  { length, records }: Layout,
  fit: Fit,
  record: number,
  row: Row,
  location: () => Location,
): Issue | undefined {
  const found = row.text.length;
  if (length && found > length && row.text.slice(length).trim() !== '')
    return error('record-length', `Expected a record of ${length} bytes, found ${found}`, location());
  if (!row.isUnended || row.cells) return undefined;
  const lacksNumber = records[record]?.fields.some((field) => isNumeric(field) && field.at.from >= found);
  return lacksNumber || (fit.isPadded && found < (length ?? 0))
    ? error('cut-off-record', `Expected a whole record, found ${found} bytes and the end of the file`, location())
    : undefined;
}

export function openReader(
  layout: Layout,
  fit: Fit,
  sink: Sink<State>,
  offset: number,
  from?: State,
  kept?: CheckState,
): Reader {
  const state: State = from ?? {
    rows: 0,
    blockLeft: 0,
    groups: { open: [], begun: [] },
    table: { width: 0, named: 0 },
  };
  const checkState: CheckState = kept ?? { tallies: [], sums: {} };
  const { building, fileIssue } = sink;
  const trace = building ? undefined : sink.options.trace;
  const checks = building ? undefined : openChecks(layout, checkState.tallies, fileIssue, trace);
  const groups = openGroups(layout, state.groups, checks, fileIssue);
  const table = layout.framing === 'table' ? openTable(layout, fit, state.table, sink) : undefined;
  const totals =
    table && !building ? openTotalsRows(layout.records[0]?.fields ?? [], checkState.sums, sink, trace) : undefined;
  const [records, recordOf] = [openRecords(layout, fit, sink as Sink), tagMatcher(layout)];
  const writers = layout.records.map(({ transaction }, i) => transaction && transactionWriter(layout, i, sink as Sink));
  const valuesOfRecord = Math.max(
    ...layout.records.map(
      ({ fields, transaction }) => fields.length + (transaction ? refsIn(transaction.mapping).length : 0),
    ),
  );

  const cardsOf = layout.records.map(({ fields }) => cardsReader(fields, fit));

  let pending: Pending | undefined;
  /** What a record that is attached would join, if not a transaction. */
  let before: 'nothing' | 'header' | 'other' = from ? 'other' : 'nothing';
  let [rowOffset, tag, end]: [number, string | undefined, number] = [offset, undefined, offset];
  const location = (): Location => ({ offset: rowOffset, record: state.rows + 1, tag });

  function flush(): void {
    if (pending) writers[(pending.entries[0] as Entry).record]?.(pending);
    pending = undefined;
  }

  function join(into: Pending, entry: Entry, row: Row, issues: Issue[]): void {
    checkLineCount(into.entries.push(entry), into.location.offset);
    into.issues.push(...issues);
    into.end = row.end;
    into.longest = Math.max(into.longest, row.text.length);
    if (into.entries.length * into.longest * valuesOfRecord > LAYOUT_LIMITS.expansion)
      throw new Unreadable(
        'limit-exceeded',
        'A transaction has too many records for their length and their number of fields',
        into.location,
      );
  }

  function isOfSameGroup({ values }: Entry, keys: readonly number[] | undefined): boolean {
    const first = pending?.entries[0]?.values;
    if (!first || !keys) return false;
    return keys.some((key) => values[key]) && keys.every((key) => values[key] === first[key]);
  }

  function take(record: number, row: Row): void {
    const { name, transaction, opens, isAttached, identity } = layout.records[record] as RecordLayout;
    tag = name;
    const issues: Issue[] = [];
    const entry = records.read(record, row, issues, location);
    const isJoined = isAttached === true || isOfSameGroup(entry, transaction?.groupBy);
    if (!isJoined) flush();
    if (transaction && !isJoined) sink.boundary(row.offset, () => ({ ...state, blockLeft: row.blockLeft ?? 0 }));

    trace?.record({ number: state.rows + 1, offset: row.offset, name, fields: records.traced(entry, row) });
    const shifted = table?.faultOfRow();
    if (shifted) issues.unshift(error('unreadable-syntax', shifted, location()));
    const wrongLength = table?.cutOff(row, location) ?? lengthFault(layout, fit, record, row, location);
    if (wrongLength) fileIssue(wrongLength);
    const context = groups.context();
    groups.enter(entry, location);
    checks?.see(entry, location);
    totals?.add(entry);

    if (isJoined && pending) join(pending, entry, row, issues);
    else if (transaction) {
      // A transaction that opens a group is not its own header.
      const headers = opens ? groups.context().slice(0, -1) : context;
      pending = {
        entries: [entry],
        context: headers,
        issues,
        location: location(),
        end: row.end,
        longest: row.text.length,
      };
    } else {
      for (const issue of issues) fileIssue(issue);
      if (isAttached && before === 'header') groups.attach(entry, location);
      if (isAttached && before === 'nothing')
        fileIssue(error('missing-header', `Expected a record before ${name}, which is attached to one`, location()));
    }
    const cards = cardsOf[record]?.(row);
    if (cards && pending) pending.cards = (pending.cards ?? []).concat(cards);
    if (identity) {
      const known = fill(identity, { entries: [entry], context, report() {} });
      sink.envelope({ start: row.offset, identity: known ? `${layout.id}/${known}` : undefined });
    }
    if (!isAttached) before = opens ? 'header' : 'other';
    groups.leave(entry);
  }

  function sort(row: Row): void {
    const kind = table?.sort(row, location) ?? 'data';
    if (kind !== 'data') {
      if (kind === 'totals') totals?.check((field) => records.readField(field, row, location), location());
      return;
    }
    if (row.isMisquoted)
      throw new Unreadable(
        'unreadable-syntax',
        'Expected a quoted cell to end at its closing quote, found more text or none',
        location(),
      );
    const record = recordOf(row);
    const known = record < 0 ? undefined : layout.records[record];
    if (known?.isIgnored || (!table && !known?.tags.length && !fit.isBinary && !/[^\s\0]/.test(row.text))) return;
    if (record >= 0) take(record, row);
    else refuseTag(row);
  }

  function refuseTag(row: Row): void {
    const written = layout.tag ? cutterOf(layout.tag, fit)(row) : '';
    fileIssue(
      error('unknown-record', `Expected a tag of the layout ${layout.id}, found ${shown(written)}`, location()),
    );
    // What is attached to an unknown record must not join the transaction before it.
    flush();
    before = 'other';
  }

  const framing = openFraming(layout, fit, offset, state.blockLeft, (row) => {
    rowOffset = row.offset;
    tag = undefined;
    end = row.end;
    const isNewSheet = fit.isWorkbook && row.cells?.[0]?.startsWith(NEW_SHEET);
    sort(row);
    state.rows = isNewSheet ? 0 : state.rows + 1;
  });

  return {
    write: framing.write,
    end() {
      framing.end();
      flush();
      table?.end();
      groups.end({ offset: end });
    },
    checkState() {
      totals?.settle();
      return checkState;
    },
  };
}
