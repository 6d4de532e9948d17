import { Unreadable } from '../../kit/issues.ts';
import { MIB } from '../../kit/limits.ts';
import type { Segment } from './segment.ts';

/** Every event repeats its message's head, so a large head would multiply the output. */
const SHARED_BYTES = 256 * 1024;
const REPEATED = { free: 64 * MIB, perByte: 200 };
/** Each part of a message stores the groups that follow its last unit. */
const LEFT_OVER_BYTES = MIB;
/** A transaction of this many fits in 400 MB of heap once it is built. Its first mebibyte's values are not counted. */
const MOST_SEGMENTS = 300_000;
const MOST_VALUES = 3_000_000;

/** A head with no more entries in its list than this is repeated whole in every event. */
export const FEW_LISTED = 10;

export const bytesOf = (segments: readonly Segment[]): number =>
  segments.reduce((sum, { offset, end }) => sum + end - offset, 0);

export interface BulkState {
  repeatedBytes: number;
  /** What the head holds. */
  head?: [segments: number, bytes: number, values: number];
}

/** The limits on what one message's events hold and repeat. Only the first pass can refuse a file, so only it has one. */
export class Bulk {
  private readonly opening: Segment;
  private repeatedBytes: number;
  private head: BulkState['head'];
  private segments = 0;
  private bytes = 0;
  private values = 0;

  constructor(opening: Segment, state?: BulkState) {
    this.opening = opening;
    this.repeatedBytes = state?.repeatedBytes ?? 0;
    this.head = state?.head;
  }

  snapshot(): BulkState {
    return { repeatedBytes: this.repeatedBytes, head: this.head };
  }

  private refuse(message: string): never {
    throw new Unreadable('limit-exceeded', message, this.opening.locate());
  }

  hold(segment: Segment): void {
    if (++this.segments > MOST_SEGMENTS)
      this.refuse(`A transaction has more than the limit of ${MOST_SEGMENTS} segments`);
    this.bytes += segment.end - segment.offset;
    if (this.bytes <= MIB) return;
    this.values += segment.countValues();
    if (this.values > MOST_VALUES) this.refuse(`A transaction has more than the limit of ${MOST_VALUES} values`);
  }

  /** The next transaction begins with the head, and with these segments. */
  startOver(context: readonly Segment[]): void {
    this.head ??= [this.segments, this.bytes, this.values];
    this.segments = this.head[0] + context.length;
    this.bytes = this.head[1];
    this.values = this.head[2];
  }

  /** Notes that one event repeats `headBytes`, and `times` events repeat `bytes`. `last` is the latest segment. */
  repeat(headBytes: number, bytes: number, times: number, last: Segment): void {
    this.repeatedBytes += headBytes + bytes * times;
    const allowed = REPEATED.free + REPEATED.perByte * (last.end - this.opening.offset);
    if (headBytes + bytes <= SHARED_BYTES && this.repeatedBytes <= allowed) return;
    const limit =
      this.repeatedBytes > allowed ? `${REPEATED.perByte} times the message in all` : `${SHARED_BYTES / 1024} KiB each`;
    this.refuse(`The segments that the events of a message repeat are larger than the limit of ${limit}`);
  }

  leaveOver(segments: readonly Segment[]): void {
    if (bytesOf(segments) > LEFT_OVER_BYTES)
      this.refuse('The groups that follow the last transaction of a message are larger than the limit of 1 MiB');
  }
}
