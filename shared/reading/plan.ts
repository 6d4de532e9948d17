import type { Issue } from '../../events/event.ts';
import { MIB } from '../formats/kit/limits.ts';

/** How a message that reaches over a cut ended, which no single part can see. */
export interface MessageVerdict {
  issues: Issue[];
  trailer?: unknown;
}

/** A run of transactions by their `index`, both ends included. */
export type Range = [from: number, to: number];

/** A stretch of a file that can be turned into events by itself. It is plain JSON. */
export interface Part {
  start: number;
  /** Where the next part starts. */
  end: number;
  /** How far the reader must be fed before it knows that the part is over. */
  through: number;
  firstIndex: number;
  transactions: number;
  /** The tags at which the transactions and messages that end in the part have issues. Absent if they are many. */
  flawedTags?: string[];
  /** Transactions that an earlier file has published, and that give no events here. */
  skipped?: Range[];
  /** The reader's snapshot at `start`. */
  state?: unknown;
  /** For a message that is open at `start`, and for one that is open at `end`. */
  head?: MessageVerdict;
  tail?: MessageVerdict;
}

export interface PartSize {
  bytes: number;
  transactions: number;
  /**
   * A message's transactions wait in memory for its trailer or the end of the part. So the part in which a message
   * begins also ends after this much of it. Later parts know the verdict, and hold nothing back.
   */
  heldBytes?: number;
}

export const PART_SIZE: PartSize = { bytes: 4 * MIB, transactions: 5000 };
