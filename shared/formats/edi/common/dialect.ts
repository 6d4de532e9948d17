import type { Issue, Records } from '../../../../events/event.ts';
import type { Guide, RecordType } from '../../../../events/names.ts';
import type { MessageHeader } from '../../../../events/records/values.ts';
import type { Places, ReadOptions } from '../../kit/format.ts';
import type { Reporter } from './faults.ts';
import type { Marks } from './forms.ts';
import type { Rules } from './rules.ts';
import type { Segment } from './segment.ts';
import type { Spelling, Syntax } from './spelling.ts';
import type { Structure } from './structure.ts';

/** What X12 and EDIFACT do differently. The lexer, the envelope checks and the splitting are shared. */
export interface Dialect {
  /** Header and trailer tags. */
  interchange: readonly [string, string];
  group: readonly [string, string];
  message: readonly [string, string];
  /** Whether every message of an interchange must stand in a group. */
  needsGroups: boolean;
  /** Segments that may stand between an interchange's messages. They go into `fields` with the headers. */
  envelopeExtras: RegExp;
  /** A segment that is a message by itself. */
  loneMessage?: string;
  wellFormedTag: RegExp;
  /** By tag, in the notation of `forms.ts`, and whether those forms have components. */
  forms: Readonly<Record<string, string>>;
  hasComponents: boolean;
  /** The tags that usually follow one that opens a group, for a group that stands where its message has none. */
  usualGroups: Readonly<Record<string, string>>;
  /** Whether the messages of a group must differ in their references. */
  hasUniqueReferences: boolean;

  /** Finds, with the `g` flag, where an envelope segment may begin in text outside an interchange. */
  landmark: RegExp;
  /** Tags that may bring new service characters, even where the interchange before them has not ended. */
  openers: readonly string[];
  /** How many bytes `open` must see. */
  lookahead: number;
  /** Reads the service characters at a landmark, or finds that it is ordinary text. */
  open(window: string, offset: number, previous: Syntax | undefined): Opening | undefined;
  /** Text at the end of a file that is the beginning of a header. */
  cutOffHeader: RegExp;
  spell(syntax: Syntax, options: ReadOptions): Spelling;
  /** For each segment with binary data, the element that gives the length. The data follows it. */
  binary?: Readonly<Record<string, number>>;
  /** What is wrong with the bytes of a segment that is not ASCII. */
  characterFault?(bytes: string, syntax: Syntax, options: ReadOptions): string | undefined;

  readInterchange(header: Segment): Interchange;
  groupReference(header: Segment): string | undefined;
  typeOf(header: Segment): string | undefined;
  /** The version that a message states, and the release that it is held to. Nothing for one that no table covers. */
  versionOf(header: Segment, envelope: readonly Segment[]): string;
  releaseOf(version: string): number | undefined;
  messageReference(header: Segment): string | undefined;
  isAcknowledgement(type: string): boolean;
  headerOf(envelope: readonly Segment[], head: readonly Segment[]): MessageHeader;
  mappings: Readonly<Record<string, Mapping>>;
  /** The first release published these types without a record, so they get one only with `map: 'all'`. */
  optionalMappings: Readonly<Record<string, Mapping>>;
  profiles: Readonly<Partial<Record<Guide, Profile>>>;
}

export interface Opening {
  syntax: Syntax;
  /** Bytes to pass over, such as a UNA. */
  skip?: number;
  /** An interchange header that cannot be cut like other segments: its length, and its values without passwords. */
  header?: { length: number; values: string[]; remark?: string };
}

export interface Interchange {
  sender?: string;
  receiver?: string;
  reference?: string;
  date?: string;
  test: boolean;
}

/**
 * What a segment begins: the next unit, which becomes an event; a context, which the units after it share, as
 * statuses share their consignment; or the tail, which belongs to the whole message again.
 */
export type Turn = 'unit' | 'context' | 'tail';

export interface Progress {
  readonly section: 'head' | 'between' | Turn;
  readonly head: readonly Segment[];
  /** The unit that is being read. */
  readonly own: readonly Segment[];
  /** For a mapping to note that the head has got to where units may begin. */
  isPastHead: boolean;
}

export interface Message {
  type: string;
  envelope: readonly Segment[];
  /** From the message header up to the first unit. All of a message that has no units. */
  head: readonly Segment[];
  tail: readonly Segment[];
  header: MessageHeader;
  places?: Places;
}

export interface Unit {
  context: readonly Segment[];
  own: readonly Segment[];
  /** Position in the message, from 0. */
  index: number;
  indexInContext: number;
}

export type Normalized = {
  [T in RecordType]: {
    type: T;
    subject?: string;
    record: Records[T];
    /** For `fields`, in place of the message's head or the unit's own segments. */
    head?: readonly Segment[];
    own?: readonly Segment[];
  };
}[RecordType];

export interface Check {
  (segment: Segment, reporter: Reporter): void;
  /** By element, a pattern for its start as it was sent. Where all that are sent match, the check would find nothing. */
  passes?(marks: Marks): Record<number, string>;
  /** The same for what no pattern can tell, such as a check digit. It is asked only of a segment that has its form. */
  isFine?(segment: Segment): boolean;
}

export const passing = (passes: Check['passes'], check: Check): Check => Object.assign(check, { passes });

/** A function sees the segment with its position in the table. */
export type Turning = Turn | ((segment: Segment, progress: Progress) => Turn | undefined);
/** The name that the table has for this segment, such as `LOC=147`, where that is not its tag. */
export type Naming = (segment: Segment, progress: Progress) => string | undefined;

/** One of several events of a unit, with what it shares with the others. */
export interface Piece {
  /** Lists that several pieces may have in common, so that they are not copied before the limits are checked. */
  shared: readonly (readonly Segment[])[];
  own: readonly Segment[];
}

/** How one type of message becomes records. */
export interface Mapping {
  structure?: Structure;
  names?: Readonly<Record<string, Naming>>;
  /** By name. Without it, the message is one event. */
  turns?: Readonly<Record<string, Turning>>;
  /** Cuts a unit that shows only at its end that it holds several events. */
  divide?(own: readonly Segment[]): Piece[] | undefined;
  /** From this tag on, the head is a list of which each unit takes only its own entries. */
  listedFrom?: string;
  /** By tag: the numbers, dates, check digits and places that the record will use. */
  checks?: Readonly<Record<string, Check>>;
  /** Holds the values of a unit against each other, and warns of what its record will leave out. */
  prove?(unit: Unit, reporter: Reporter, message: Checked): void;
  /** Does the work on the head once, and returns what does the rest for each unit. Neither can fail. */
  prepare(message: Message): (unit: Unit) => Normalized;
}

export interface Checked {
  envelope: readonly Segment[];
  /** Warnings about the interchange header. */
  remarks: readonly Issue[];
  head: readonly Segment[];
}

/** A guide's rules, by message type. */
export type Profile = Readonly<
  Record<
    string,
    {
      unit?(rules: Rules, unit: Checked & Pick<Unit, 'context' | 'own'>): void;
      message?(rules: Rules, message: Checked & { tail: readonly Segment[]; units: number }): void;
    }
  >
>;
