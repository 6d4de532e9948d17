// Headers and trailers: which groups are open, and the records that their transactions can see.
import type { Issue, Location } from '../../../events/event.ts';
import { error, Unreadable } from '../kit/issues.ts';
import type { Checks } from './checks.ts';
import { refsIn } from './mapping.ts';
import { type Entry, LAYOUT_LIMITS, type Layout, type RecordLayout } from './types.ts';

export interface GroupsState {
  /** Outermost first, each with its header and what is attached to that. */
  open: { name: string; entries: Entry[] }[];
  /** Groups without a header that have had a transaction since their last trailer. */
  begun: string[];
}

export interface Groups {
  /** Before the checks see a record. */
  enter(entry: Entry, location: () => Location): void;
  /** After they have. */
  leave(entry: Entry): void;
  /** Joins a record to the header of the innermost group. */
  attach(entry: Entry, location: () => Location): void;
  /** The same list until a group opens or closes. */
  context(): readonly Entry[];
  end(location: Location): void;
}

/** The groups that a record must stand in: those that add it up, and those whose header its mapping reads. */
function groupsNeededBy({ records, checks }: Layout, index: number): string[] {
  const { transaction } = records[index] as RecordLayout;
  const totals = checks.flatMap((check) =>
    'group' in check && (check.isOfAll ? transaction : check.terms.some(({ record }) => record === index))
      ? (check.group ?? [])
      : [],
  );
  const read = transaction ? refsIn(transaction.mapping).flatMap(({ record }) => records[record]?.opens ?? []) : [];
  return [...new Set([...totals, ...read])].filter((group) => records.some(({ opens }) => opens === group));
}

export function openGroups(
  layout: Layout,
  state: GroupsState,
  checks: Checks | undefined,
  onIssue: (issue: Issue) => void,
): Groups {
  const { records } = layout;
  const named = (role: 'opens' | 'closes', group: string): string =>
    records.flatMap((record) => (record[role] === group ? record.name : [])).join(' or ');
  const closed = [...new Set(records.flatMap(({ closes }) => closes ?? []))];
  const [headless, framed] = [
    closed.filter((group) => !named('opens', group)),
    closed.filter((group) => named('opens', group)),
  ];
  const needs = records.map((_, i) => groupsNeededBy(layout, i));
  const depthOf = (group: string): number => state.open.findIndex(({ name }) => name === group);
  let context: Entry[] | undefined;
  /** The record before, if it changed no group and was in its place. Another of its kind then is too. */
  let placed = -1;

  const lacksTrailer = (group: string, location: Location): void =>
    onIssue(
      error(
        'missing-trailer',
        `Expected the record ${named('closes', group)} to close the ${group}, found ${location.tag ?? 'the end of the file'}`,
        location,
      ),
    );
  const lacksHeader = (group: string, location: Location): void =>
    onIssue(error('missing-header', `Expected the record ${named('opens', group)} before ${location.tag}`, location));

  /** Ends the groups from this depth on, whose trailers have not come. */
  function abandon(depth: number, location: () => Location): void {
    for (const { name } of state.open.splice(depth).reverse()) {
      if (closed.includes(name)) lacksTrailer(name, location());
      checks?.close(name);
      context = undefined;
    }
  }

  function checkSize(location: () => Location): void {
    context = undefined;
    if (state.open.reduce((sum, { entries }) => sum + entries.length, 0) > LAYOUT_LIMITS.contextRecords)
      throw new Unreadable(
        'limit-exceeded',
        `The headers have more than the limit of ${LAYOUT_LIMITS.contextRecords} records`,
        location(),
      );
  }

  return {
    enter(entry, location) {
      if (entry.record === placed) return;
      placed = -1;
      const { opens, closes, transaction } = records[entry.record] as RecordLayout;
      if (opens) {
        if (depthOf(opens) >= 0) abandon(depthOf(opens), location);
        state.open.push({ name: opens, entries: [entry] });
        checkSize(location);
      }
      if (closes && depthOf(closes) >= 0) abandon(depthOf(closes) + 1, location);
      else if (closes && framed.includes(closes)) lacksHeader(closes, location());
      for (const group of needs[entry.record] as string[])
        if (group !== closes && depthOf(group) < 0) return lacksHeader(group, location());
      if (!transaction) return;
      if (state.open.length === 0 && framed[0]) lacksHeader(framed[0], location());
      else if (!opens && !closes) placed = entry.record;
      if (state.begun.length < headless.length) state.begun = [...headless];
    },
    leave(entry) {
      if (entry.record === placed) return;
      const { closes } = records[entry.record] as RecordLayout;
      if (!closes) return;
      checks?.close(closes);
      if (depthOf(closes) >= 0) state.open.pop();
      state.begun = state.begun.filter((group) => group !== closes);
      context = undefined;
      if (state.open.length + state.begun.length === 0) checks?.rest();
    },
    attach(entry, location) {
      state.open.at(-1)?.entries.push(entry);
      checkSize(location);
    },
    context: () => (context ??= state.open.flatMap(({ entries }) => entries)),
    end(location) {
      abandon(0, () => location);
      for (const group of state.begun) lacksTrailer(group, location);
    },
  };
}
