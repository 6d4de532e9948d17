import type { Issue, Records, SourceRecord } from '../../../events/event.ts';
import type { FormatId, RecordType } from '../../../events/names.ts';
import type { Money } from '../../../events/records/values.ts';
import type { Fit, Layout, Trace } from '../layout/types.ts';

/** How a format's files are recognised. It stands apart from the reader, so that only the reader that a file needs is loaded. */
export interface Signature {
  id: FormatId;
  title: string;
  /** Whether a file that begins with `head` (up to 16 KiB, after any byte-order mark and blank lines) is ours. */
  sniff(head: string): boolean;
  /** Why a file that resembles ours is not read. Asked only when no format claims it. */
  refusal?(head: string): string | undefined;
  /** The code page to try when the file is EBCDIC. The reader then gets Latin-1. */
  ebcdic?: '037' | '273';
}

/**
 * A format is one streaming reader that runs twice. `scan` runs it over the whole file to check it and plan the parts;
 * `read` resumes it at the start of a part and builds the events. Both passes see the same bytes and reach the same
 * verdicts, because they run the same code.
 *
 * Readers get bytes as Latin-1 strings, so a position in the text is a byte offset. They decode values themselves.
 */
export interface Format<State = unknown, Trailer = unknown, Detail = unknown> extends Signature {
  /**
   * From 1. Raise it, once for a release, when any file gives other events or another snapshot than in the last one.
   * A publication records it, so that an event's id is never sent again with other bytes.
   */
  revision: number;
  /** A file names its own character set, which the reader follows. */
  declaresEncoding?: boolean;
  /** Starts a reader at byte `offset`. `state` is absent at the top of the file. A first pass that goes on gets `checks` too. */
  open(sink: Sink<State, Trailer, Detail>, offset: number, state?: State, checks?: unknown): Reader;
  /** The name in words of a record in `fields`, or of one of its values (by name, or by position from 0). */
  describe?(tag: string, field?: string | number): string | undefined;
  /** The answers that the format's own protocol owes the sender. The same arguments must give the same bytes. */
  acknowledge?(envelopes: Detail[], context: AcknowledgementContext): Acknowledgement[];
}

export interface Reader {
  /** What the reader reports must not depend on where the text is cut. */
  write(text: string): void;
  end(): void;
  /**
   * What only the first pass keeps, such as running totals, as JSON. It is called within `sink.boundary`, and with the
   * snapshot it lets another reader go on checking from there. Without it, a file must be checked in one go.
   */
  checkState?(): unknown;
}

export interface Sink<State = unknown, Trailer = unknown, Detail = unknown> {
  readonly options: ReadOptions;
  /** False in the first pass, where `build` is never called and a reader may skip work that only `build` needs. */
  readonly building: boolean;
  /**
   * False where the first pass found no issue at a record with this tag or, without a tag, none at all.
   * A reader may then skip the checks whose only result is such an issue.
   */
  needsCheck(tag?: string): boolean;
  /**
   * A part may begin at `offset`: every transaction before it has been reported, and none after.
   * `snapshot` gives, as JSON, what a reader needs to go on from there. It is called at once or never.
   */
  boundary(offset: number, snapshot: () => State): void;
  transaction(transaction: Transaction<Trailer>): void;
  /** The transactions from here to `closeMessage` stand or fall together. Messages do not nest. */
  openMessage(): void;
  /** `issues` and `trailer` reach each of the message's transactions, in whichever part. False if it is rejected. */
  closeMessage(issues: Issue[], trailer?: Trailer): boolean;
  /** An issue of the file as a whole. An error quarantines the file, unless it is tolerated. */
  fileIssue(issue: Issue): void;
  /** Whether the issue is still an error under the partner's settings. */
  stands(issue: Issue): boolean;
  /** Reports an interchange, session or logical file, once. */
  envelope(envelope: Envelope<Detail>): void;
}

export interface Transaction<Trailer = unknown> {
  offset: number;
  length: number;
  /** An error among them rejects the transaction. */
  issues: Issue[];
  /** The record's `total`, for the file's totals. */
  total?: Money;
  test?: boolean;
  /** Called after the reader has moved on, so it must not read state that changes. It cannot fail or add issues. */
  build(trailer: Trailer | undefined): Body;
}

export type Body = {
  [T in RecordType]: { type: T; messageType: string; subject?: string; record: Records[T]; fields: SourceRecord[] };
}[RecordType];

export interface Envelope<Detail = unknown> {
  /** The offset of its header. */
  start: number;
  /** The offset after its trailer. Without one, it reaches to the next header or to the end of the file. */
  end?: number;
  /** The control numbers that the sender should never use twice. */
  identity?: string;
  /** A running number in which a gap means a lost file. */
  sequence?: { series: string; number: number };
  test?: boolean;
  /** JSON for `acknowledge`. It must hold no password, and must not grow with the file. */
  detail?: Detail;
}

/** The settings that decide what a file's events hold. They are stored with a published file. */
export interface ReadSettings {
  tolerate?: readonly string[];
  guide?: string;
  /** A break of an EDI message's structure rejects it, where it would be a warning. */
  validate?: boolean;
  /** Message types that the first release published as `hotdrop.message.v1` get their own record. */
  map?: 'all';
  /** The code page of text that does not name its own, such as `windows-1251` or `ibm273`. */
  encoding?: string;
  /** When the file arrived. Given only when the partner has clock checks on. */
  receivedAt?: string;
}

export interface ReadOptions extends ReadSettings {
  places?: Places;
  /** The file was UTF-16, EBCDIC or in a named code page, so its bytes are now in this encoding, whatever it declares. */
  transcodedTo?: 'utf-8' | 'latin1';
  /** The formats that users have defined, and which of them the file has. */
  layouts?: readonly Layout[];
  fit?: Fit;
  trace?: Trace;
  /** The events will only be written as JSON, so a `RowValues` or `NamedValues` may stand in `fields`. */
  isForJson?: boolean;
}

export interface KnownPlace {
  name?: string;
  latitude?: number;
  longitude?: number;
}

/** The operator's code lists, each absent until loaded. */
export interface Places {
  /** By UN/LOCODE. */
  ports?: Record<string, KnownPlace>;
  /** By UN/LOCODE, a blank and the SMDG terminal code. */
  terminals?: Record<string, KnownPlace>;
  /** The three-digit accounting prefix by two-character airline code. */
  airlines?: Record<string, string>;
}

export interface AcknowledgementContext {
  /** Nothing of the file was published. */
  quarantined: boolean;
  /** `requested` answers only what the file itself asks to have answered. */
  when: 'requested' | 'always';
  /** The X12 set to answer with. `auto` follows the version of the group. */
  x12: 'auto' | '997' | '999';
  /** ISO 8601, UTC. */
  time: string;
  /** A number that this partner has never been sent. */
  nextControlNumber(): number;
}

export interface Acknowledgement {
  /** Ends the name in the outbox, such as `997.x12`. */
  suffix: string;
  content: Uint8Array;
}
