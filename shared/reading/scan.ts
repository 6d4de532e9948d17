import type { Issue } from '../../events/event.ts';
import { detach } from '../formats/kit/detach.ts';
import type { Format, ReadOptions } from '../formats/kit/format.ts';
import { Unreadable } from '../formats/kit/issues.ts';
import { PART_SIZE, type PartSize } from './plan.ts';
import { createScanner, initialState, type Scan, type ScannerState } from './scanner.ts';
import { type Source, slices } from './source.ts';

export type { Scan, Verdict } from './scanner.ts';

/** The stretch of a source that holds the content, without byte-order mark and end-of-file mark. */
export interface Content {
  source: Source;
  start: number;
  end: number;
}

export interface ScanOptions extends ReadOptions {
  partSize?: PartSize;
}

/** A scan that stopped where a part begins, as plain JSON. */
export interface PausedScan {
  scanner: ScannerState;
  /** What the reader's `checkState` gave. */
  checks: unknown;
}

export interface ScanControl {
  from?: PausedScan;
  /** Asked each time a part begins. */
  shouldPause?(): boolean;
  /** Sees every byte that is read, in order, and may keep none. */
  onBytes?(chunk: Uint8Array): void;
}

export const refusedScan = (issue: Issue): Scan => ({
  status: 'quarantined',
  test: false,
  transactions: 0,
  rejected: 0,
  totals: [],
  issues: [issue],
  issueCount: 1,
  parts: [],
  envelopes: [],
  stretches: [],
});

const PAUSE = Symbol('pause');

/** The first pass: checks the content and plans its parts. The result does not depend on where it was paused. */
export async function scan(
  format: Format,
  { source, start, end }: Content,
  options: ScanOptions,
  { from, shouldPause, onBytes }: ScanControl = {},
): Promise<Scan | PausedScan> {
  const state = from?.scanner ?? initialState(start, end);
  const begin = state.part.start;
  let paused: PausedScan | undefined;
  const scanner = createScanner(state, options, options.partSize ?? PART_SIZE, () => {
    if (!reader.checkState || !shouldPause?.()) return;
    paused = { scanner: scanner.state(), checks: detach(reader.checkState()) };
    throw PAUSE;
  });
  const reader = format.open(scanner.sink, begin, detach(state.part.state), from?.checks);
  let isStopped = false;
  const attempt = (work: () => void): void => {
    try {
      if (!isStopped) work();
    } catch (fault) {
      if (fault instanceof Unreadable) scanner.stop(fault.issue);
      else if (fault !== PAUSE) throw fault;
      isStopped = true;
    }
  };

  let position = from ? begin : 0;
  for await (const chunk of source.read(position, source.size, { borrows: true })) {
    onBytes?.(chunk);
    attempt(() => {
      for (const text of slices(chunk.subarray(Math.max(0, begin - position), Math.max(0, end - position)))) {
        scanner.advance(text.length);
        reader.write(text);
      }
    });
    if (isStopped && !onBytes) return paused ?? scanner.result();
    position += chunk.length;
  }
  if (position !== source.size) throw new Error(`Read ${position} bytes of a file of ${source.size}`);
  attempt(() => reader.end());
  return paused ?? scanner.result();
}
