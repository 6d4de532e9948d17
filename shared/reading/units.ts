import type { Money } from '../../events/records/values.ts';
import type { Range } from './plan.ts';
import { type Scan, type Stretch, sumTotals } from './scanner.ts';
import { createByteHash, createTextHash } from './text-hash.ts';

export interface Span {
  start: number;
  end: number;
}

export interface Unit extends Span {
  /** Absent where the sender gives it no control numbers. It is then known by its content alone. */
  identity?: string;
  /** Stands for the whole file, because some of the transactions are in no envelope. */
  isWhole?: boolean;
  ranges: Range[];
  accepted: number;
  rejected: number;
  isFlawed: boolean;
  totals: Money[];
}

/** Sorted, with neighbours joined. */
export function joinRanges(ranges: readonly Range[]): Range[] {
  const joined: Range[] = [];
  for (const [from, to] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && from <= last[1] + 1) last[1] = Math.max(last[1], to);
    else joined.push([from, to]);
  }
  return joined;
}

function toUnit(span: Span, stretches: readonly Stretch[]): Unit {
  const filled = stretches.filter(({ transactions }) => transactions > 0);
  return {
    ...span,
    ranges: joinRanges(filled.map(({ firstIndex, transactions }) => [firstIndex, firstIndex + transactions - 1])),
    accepted: stretches.reduce((sum, { accepted }) => sum + accepted, 0),
    rejected: stretches.reduce((sum, { transactions, accepted }) => sum + transactions - accepted, 0),
    isFlawed: stretches.some(({ isFlawed }) => isFlawed),
    totals: stretches.flatMap(({ totals }) => totals),
  };
}

/**
 * The units of a file that passed its check, in the order of its envelopes. Where it cannot be told which transactions
 * belong to which, each identity stands for the whole file.
 */
export function unitsOf({ envelopes, stretches }: Scan, content: Span): Unit[] {
  const spans = envelopes.map(({ start, end }, i) => ({ start, end: end ?? envelopes[i + 1]?.start ?? content.end }));
  const owned = envelopes.map((): Stretch[] => []);
  const whole: Unit = { ...toUnit({ start: content.start, end: content.end }, stretches), isWhole: true };
  let hasStrays = envelopes.length === 0;
  for (const [i, stretch] of stretches.entries()) {
    const { first, last = 0, isTorn, isFlawed } = stretch;
    // A reader reports an envelope either at its header or at its trailer, so a stretch lies in one of its two neighbours.
    const neighbours = [i - 1, i].filter((n) => spans[n]);
    if (first === undefined) {
      if (isFlawed) owned[Math.min(i, owned.length - 1)]?.push(stretch);
      continue;
    }
    const touched = neighbours.filter((n) => first < (spans[n] as Span).end && last >= (spans[n] as Span).start);
    const home = touched.find((n) => first >= (spans[n] as Span).start && last < (spans[n] as Span).end);
    if (isTorn || (touched.length > 0 && home === undefined))
      return [...envelopes.flatMap(({ identity }) => (identity ? { ...whole, identity } : [])), whole];
    if (home === undefined) hasStrays = true;
    else owned[home]?.push(stretch);
  }
  const units = spans.map((span, i) => ({
    ...toUnit(span, owned[i] ?? []),
    identity: envelopes[i]?.identity || undefined,
  }));
  return hasStrays ? [...units, whole] : units;
}

/** The index of the span that holds an offset, among spans in order that do not overlap, or -1. */
export function spanAt(spans: readonly Span[], offset: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle] as Span).end <= offset) low = middle + 1;
    else high = middle;
  }
  return (spans[low]?.start ?? Number.POSITIVE_INFINITY) <= offset ? low : -1;
}

/** The scan as if the file did not hold the `skipped` units. The other transactions keep their indexes. */
export function withoutUnits<S extends Scan>(scan: S, skipped: readonly Unit[]): S {
  if (skipped.length === 0) return scan;
  const spans = skipped.toSorted((a, b) => a.start - b.start);
  const ranges = joinRanges(skipped.flatMap((unit) => unit.ranges));
  const indexes = ranges.map(([start, to]) => ({ start, end: to + 1 }));
  const isKept = (offset: number | undefined): boolean => offset === undefined || spanAt(spans, offset) < 0;
  const left = scan.stretches.filter(({ first, firstIndex }) => first === undefined || spanAt(indexes, firstIndex) < 0);
  const issues = scan.issues.filter(({ location }) => isKept(location?.offset));
  const { accepted, rejected, totals } = toUnit({ start: 0, end: 0 }, left);
  const parts = scan.parts.flatMap((part) => {
    const last = part.firstIndex + part.transactions - 1;
    const inside = ranges.filter(([from, to]) => from <= last && to >= part.firstIndex);
    if (inside.some(([from, to]) => from <= part.firstIndex && to >= last)) return [];
    return inside.length > 0 ? { ...part, skipped: inside } : part;
  });
  return {
    ...scan,
    status: rejected > 0 || issues.some(({ severity }) => severity === 'error') ? 'partial' : 'completed',
    transactions: accepted,
    rejected,
    totals: sumTotals(totals),
    issues,
    issueCount: scan.issueCount - (scan.issues.length - issues.length),
    envelopes: scan.envelopes.filter(({ start }) => isKept(start)),
    parts,
  };
}

/** Takes all of a source's bytes in order, and gives a digest of each unit's content. */
export function hashUnits(
  units: readonly Unit[],
  isBinary = false,
): { see(chunk: Uint8Array): void; digests(): string[] } {
  const whole = units.find(({ isWhole }) => isWhole);
  const createHash = isBinary ? createByteHash : createTextHash;
  const wholeHash = createHash();
  const separate = units.filter(({ isWhole }) => !isWhole);
  const digests = new Map<Unit, string>();
  let [position, current, hash] = [0, 0, createHash()];
  return {
    see(chunk) {
      const within = ({ start, end }: Span): Uint8Array =>
        chunk.subarray(Math.max(0, start - position), Math.max(0, end - position));
      if (whole) wholeHash.update(within(whole));
      for (let unit = separate[current]; unit; unit = separate[++current]) {
        hash.update(within(unit));
        if (unit.end > position + chunk.length) break;
        digests.set(unit, hash.digest());
        hash = createHash();
      }
      position += chunk.length;
    },
    digests() {
      const ofWhole = wholeHash.digest();
      if (digests.size < separate.length) throw new Error('An envelope reaches past the end of its file');
      return units.map((unit) => digests.get(unit) ?? ofWhole);
    },
  };
}
