import type { IssueCode } from '../../../../events/issue-codes.ts';
import type { Places } from '../../kit/format.ts';
import type { Segment } from './segment.ts';

/** Something odd about a segment, which the reader judges by where the segment stands. */
export interface Flaw {
  code: IssueCode;
  message: string;
}

/** How an acknowledgement names a fault. */
export type FaultKind =
  // Of a header or a trailer
  | 'count'
  | 'reference'
  | 'trailer'
  | 'type'
  | 'duplicate'
  // Of a segment. `no-segment` is missing from the group of the segment named, and `skipped` just before it.
  | 'tag'
  | 'unknown'
  | 'order'
  | 'repeats'
  | 'groups'
  | 'no-segment'
  | 'skipped'
  // Of an element
  | 'no-value'
  | 'no-alternative'
  | 'too-many'
  | 'too-short'
  | 'too-long'
  | 'number'
  | 'date'
  | 'time'
  | 'value'
  | 'other';

export interface Reporter {
  readonly places: Places | undefined;
  /** Goes on the events that the segment belongs to. */
  warn(code: IssueCode, message: string, segment: Segment, element?: number, component?: number, rule?: string): void;
  /** Rejects the whole message, because an acknowledgement cannot answer for less. */
  reject(fault: Fault): void;
  /** A break of the message's structure: a warning, or a rejection where the partner's messages are validated. */
  broken(fault: Fault): void;
}

export interface Fault {
  code: IssueCode;
  kind: FaultKind;
  message: string;
  segment: Segment;
  element?: number;
  component?: number;
  rule?: string;
  /** The tag of the segment that is missing near `segment`. */
  missing?: string;
}
