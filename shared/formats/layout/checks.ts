// The control totals that a layout declares. Only the first pass runs them.
import type { Issue, Location } from '../../../events/event.ts';
import { error } from '../kit/issues.ts';
import { decimalsOf, fromMinorUnits, sameAmount, sumDecimals, toMinorUnits } from '../kit/money.ts';
import { shown } from './fields.ts';
import { type Check, type Entry, isNumeric, type Layout, type Term, type Trace } from './types.ts';

/** What one check has seen so far. */
export interface Tally {
  /** The sum, the count, or the latest value. */
  found?: string;
  /** Where a sequence began, and whether the next record may begin it again. */
  first?: string;
  mayRestart?: true;
  /** What a header says of its group. */
  stated?: { value?: string; location: Location };
}

type Total = Extract<Check, { kind: 'count' | 'sum' }>;

const isPicked = ({ where }: Term, { values }: Entry): boolean =>
  where.length === 0 || where.every(([field, wanted]) => wanted.includes(values[field] ?? ''));

function add(check: Total, sum: string | undefined, term: Term, entry: Entry): string | undefined {
  if (!isPicked(term, entry)) return sum;
  if (check.kind === 'count') return String(Number(sum ?? 0) + 1);
  const value = entry.values[term.field ?? 0];
  return value ? sumDecimals([sum ?? '0', check.ignoresSign ? value.replace('-', '') : value]) : sum;
}

function wrapped(value: string, modulo: string | undefined): string {
  const decimals = decimalsOf(value);
  return modulo ? fromMinorUnits(toMinorUnits(value, decimals) % toMinorUnits(modulo, decimals), decimals) : value;
}

function totalFault(
  check: Total,
  stated: string | undefined,
  sum: string | undefined,
  location: Location,
  trace?: Trace,
): Issue | undefined {
  const found = wrapped(sum ?? '0', check.modulo);
  const isMet = sameAmount(stated ?? '0', found);
  trace?.check({ title: check.title, record: location.record ?? 0, stated, found, isMet });
  if (isMet) return undefined;
  const message = `Expected ${check.title}. The record says ${stated ?? 'nothing'}, and the ${check.kind} is ${found}`;
  return error(check.kind === 'sum' ? 'control-total' : 'record-count', message, location);
}

const isTotal = (check: Check): check is Total => check.kind === 'sum' || check.kind === 'count';

const fieldAt = ({ records }: Layout, { record, field }: Total['field'], location: Location): Location => ({
  ...location,
  field: records[record]?.fields[field]?.name,
});

/** The checks of a transaction's first record against those that are attached to it. */
export function transactionChecks(
  layout: Layout,
  record: number,
  trace?: Trace,
): ((entries: Entry[], location: Location) => Issue | undefined)[] {
  const checks = layout.checks
    .filter(isTotal)
    .filter(({ group, field }) => group === undefined && field.record === record);
  return checks.map((check) => (entries, location) => {
    let sum: string | undefined;
    for (const entry of entries)
      for (const term of check.terms) if (term.record === entry.record) sum = add(check, sum, term, entry);
    return totalFault(
      check,
      entries[0]?.values[check.field.field] ?? undefined,
      sum,
      fieldAt(layout, check.field, location),
      trace,
    );
  });
}

export interface Checks {
  see(entry: Entry, location: () => Location): void;
  /** A group has ended. Without its trailer, only what its header stated can be checked. */
  close(group: string): void;
  /** No group is open, so another logical file may begin. */
  rest(): void;
}

export function openChecks(layout: Layout, tallies: Tally[], onIssue: (issue: Issue) => void, trace?: Trace): Checks {
  type Step = (entry: Entry, location: () => Location) => void;
  const steps = layout.records.map((): Step[] => []);

  function planSequence(check: Extract<Check, { kind: 'sequence' }>, tally: Tally): void {
    for (const term of check.terms)
      steps[term.record]?.push((entry, location) => {
        if (!isPicked(term, entry)) return;
        const value = entry.values[term.field ?? 0] ?? undefined;
        const last = tally.found;
        const number = Number(value);
        const expected = last === undefined ? number : Number(last) + 1;
        const { modulo } = check;
        // A counter that runs over goes on with 0 or with 1.
        const isWrapped = modulo !== undefined && expected >= Number(modulo) && number <= 1;
        const isMet = number === expected || isWrapped || (tally.mayRestart === true && value === tally.first);
        tally.mayRestart = undefined;
        tally.first ??= value;
        tally.found = value ?? (last && String(expected));
        trace?.check({
          title: check.title,
          record: location().record ?? 0,
          stated: value,
          found: String(expected),
          isMet,
        });
        if (!isMet) {
          const at = fieldAt(layout, { record: term.record, field: term.field ?? 0 }, location());
          onIssue(
            error(
              'sequence-number',
              `Expected ${last === undefined ? 'a number' : expected} in ${at.field}, found ${shown(value ?? '')}`,
              at,
            ),
          );
        }
      });
  }

  function planEquals(check: Extract<Check, { kind: 'equals' }>, tally: Tally): void {
    const field = layout.records[check.field.record]?.fields[check.field.field];
    steps[check.field.record]?.push(({ values }, location) => {
      const [stated = '', found = ''] = [values[check.field.field] ?? undefined, check.constant ?? tally.found];
      const isMet =
        stated === found ||
        (field !== undefined &&
          isNumeric(field) &&
          [stated, found].every((text) => /^-?\d+(?:\.\d+)?$/.test(text)) &&
          sameAmount(stated, found));
      trace?.check({ title: check.title, record: location().record ?? 0, stated, found, isMet });
      if (!isMet)
        onIssue(
          error(
            'control-reference',
            `Expected ${check.title}, which is ${shown(found)}, found ${shown(stated)}`,
            fieldAt(layout, check.field, location()),
          ),
        );
    });
    for (const term of check.terms)
      steps[term.record]?.push((entry) => {
        if (isPicked(term, entry)) tally.found = entry.values[term.field ?? 0] ?? undefined;
      });
  }

  function planTotal(check: Total, tally: Tally): void {
    for (const [record, { opens }] of layout.records.entries())
      if (opens === check.group)
        steps[record]?.push(() => Object.assign(tally, { found: undefined, stated: undefined }));
    for (const term of check.terms)
      steps[term.record]?.push((entry) => {
        tally.found = add(check, tally.found, term, entry);
      });
    steps[check.field.record]?.push(({ values }, location) => {
      tally.stated = {
        value: values[check.field.field] ?? undefined,
        location: fieldAt(layout, check.field, location()),
      };
    });
  }

  for (const [i, check] of layout.checks.entries()) {
    const tally = tallies[i] ?? {};
    tallies[i] = tally;
    if (check.kind === 'sequence') planSequence(check, tally);
    else if (check.kind === 'equals') planEquals(check, tally);
    else if (check.group !== undefined) planTotal(check, tally);
  }

  return {
    see(entry, location) {
      for (const step of steps[entry.record] as Step[]) step(entry, location);
    },
    close(group) {
      for (const [i, check] of layout.checks.entries()) {
        const tally = tallies[i] as Tally;
        if ((check.kind === 'sequence' ? check.within : isTotal(check) && check.group) !== group) continue;
        const fault =
          isTotal(check) &&
          tally.stated &&
          totalFault(check, tally.stated.value, tally.found, tally.stated.location, trace);
        if (fault) onIssue(fault);
        Object.assign(tally, { found: undefined, stated: undefined });
      }
    },
    rest() {
      for (const tally of tallies) if (tally.first !== undefined) tally.mayRestart = true;
    },
  };
}
