// When a later file removes the cause of an item on the work list. An item needs some facts, a file brings some, and
// both are written as short texts. A rule that is unsure leaves the item to a person.
import type { Envelope } from '../formats/kit/format.ts';
import { spanAt } from '../reading/units.ts';
import { digest } from '../store/digest.ts';
import type { Drop } from '../store/drop.ts';
import { hasPublished, mayHaveSentEvents } from '../store/moves.ts';
import type { Cure } from '../store/waiting.ts';
import { isCutOff, type Report } from './reports.ts';

const HOUR = 3_600_000;
/** Keeps an entry small. */
const MOST_NEEDS = 200;

const later = (time: string, hours: number): string => new Date(Date.parse(time) + hours * HOUR).toISOString();
/** A name with a date or a serial number in it stands for one file. Any other may be tomorrow's file too. */
const nameCountsUntil = (name: string, from: string): string | undefined =>
  /\d{6}/.test(name) ? undefined : later(from, 12);
const stemOf = (name: string): string => name.toLowerCase().replace(/(?:\.(?:gz|zip|pgp|gpg|asc))+$/, '');

const fact = (kind: string, ...values: (string | number | undefined)[]): string =>
  `${kind}:${digest(...values).slice(0, 16)}`;
const unitFacts = (envelopes: readonly Envelope[]): string[] =>
  envelopes.flatMap(({ identity }) => (identity ? fact('unit', identity) : []));

/** Only a ticket's number and kind say which transaction it is: a container moves many times. */
export const ticketFact = (number: string | undefined, kind: string | undefined, test = false): string =>
  fact('ticket', number, kind, String(test));
export const needsTickets = (cures: readonly Cure[]): boolean =>
  cures.some(({ needs }) => needs[0]?.startsWith('ticket:'));

/** Drops of the first release say what they wait for only in their notice. */
function absenceCures({ awaited, notice, file, name, arrivedAt }: Drop): Cure[] {
  if (notice?.code === 'name-ignored') {
    const renamed = stemOf(name.replace(/\.[^.]*$/, ''));
    return [{ needs: [fact('name', renamed)], from: arrivedAt, until: nameCountsUntil(name, arrivedAt) }];
  }
  if (notice?.code === 'file-overdue') {
    const from = awaited?.from ?? /since (\d{4}-\S+Z)$/.exec(notice.message)?.[1] ?? arrivedAt;
    return [
      {
        needs: [file?.layout ? fact('layout', file.layout) : fact('format', file?.format)],
        from,
        until: awaited?.until ?? later(arrivedAt, 12),
      },
    ];
  }
  const [, first, last = first, series] =
    /^Expected numbers? (\d+)(?: to (\d+))? of (.+), found/.exec(notice?.message ?? '') ?? [];
  const length = series ? Math.min(Number(last) - Number(first), MOST_NEEDS) + 1 : 0;
  return [{ needs: Array.from({ length }, (_, i) => fact('number', series, Number(first) + i)) }];
}

function rejectionCures(
  { rejected, file }: Drop,
  { issues, issueCount, envelopes, rejections = [] }: Report,
): string[][] {
  const spans = envelopes.map(({ start, end }, i) => ({
    start,
    end: end ?? envelopes[i + 1]?.start ?? Number.POSITIVE_INFINITY,
  }));
  const flawed = issues
    .filter(({ severity }) => severity === 'error')
    .map(({ location }) => envelopes[spanAt(spans, location?.offset ?? -1)]);
  // Errors are kept first, so all of them are there if a warning is.
  const hasAllErrors = issueCount === issues.length || issues.at(-1)?.severity === 'warning';
  const areTickets =
    rejections.length === rejected && rejections.every(({ type, subject }) => type === 'document' && subject);
  return [
    hasAllErrors && flawed.every((envelope) => envelope?.identity) ? unitFacts(flawed as Envelope[]) : [],
    areTickets ? rejections.map(({ subject, kind }) => ticketFact(subject, kind, file?.test)) : [],
  ];
}

/** Whether the partner has published another file under this name before, so that the name says little. */
const isNameReused = (drop: Drop, neighbours: readonly Drop[]): boolean =>
  neighbours.some(
    (other) => other.arrivedAt < drop.arrivedAt && hasPublished(other) && stemOf(other.name) === stemOf(drop.name),
  );

/** `neighbours` are other drops of the partner. */
export function curesOf(drop: Drop, report: Report, neighbours: readonly Drop[]): Cure[] {
  const { status, arrivedAt: from, name, file } = drop;
  const until = nameCountsUntil(name, from);
  const byName = (kind: string): Cure[] =>
    isNameReused(drop, neighbours) ? [] : [{ needs: [fact(kind, stemOf(name))], from, until }];
  const units = unitFacts(report.envelopes);
  const replaced = { needs: [fact('supersedes', file?.id)] };

  function all(): Cure[] {
    if (status === 'overdue' || status === 'missing') return absenceCures(drop);
    if (status === 'partial') return [replaced, ...rejectionCures(drop, report).map((needs) => ({ needs, from }))];
    if (hasPublished(drop)) return [replaced, ...byName('name')];
    if (mayHaveSentEvents(drop) || drop.restores) return [];
    return [
      { needs: file?.id ? [fact('file', file.id)] : [], from },
      ...(units.length > 0 ? [{ needs: units, from }] : byName('name')),
      ...(units.length === 0 || isCutOff(drop, report) ? byName('duplicate') : []),
    ];
  }
  return all()
    .map((cure) => ({ ...cure, needs: [...new Set(cure.needs)] }))
    .filter(({ needs }) => needs.length > 0 && needs.length <= MOST_NEEDS);
}

/** What a published or duplicate drop brings, apart from its tickets. */
export function factsOf(drop: Drop, report: Report): string[] {
  const names = [drop.name, drop.parent?.name ?? drop.name].map(stemOf);
  if (drop.status === 'duplicate') return names.map((name) => fact('duplicate', name));
  const facts = [
    fact('format', drop.file?.format),
    ...(drop.file?.layout ? [fact('layout', drop.file.layout)] : []),
    fact('file', drop.file?.id),
    ...report.envelopes.flatMap(({ sequence }) => (sequence ? fact('number', sequence.series, sequence.number) : [])),
  ];
  if (isCutOff(drop, report)) return facts;
  return [
    ...facts,
    ...names.map((name) => fact('name', name)),
    ...unitFacts(report.envelopes),
    ...(report.repeatedIdentities ?? []).map((identity) => fact('unit', identity)),
    ...(drop.file?.supersedes ?? []).map((fileId) => fact('supersedes', fileId)),
  ];
}

export const admits = ({ from = '', until = '~' }: Cure, { arrivedAt }: Drop): boolean =>
  arrivedAt >= from && arrivedAt <= until;
