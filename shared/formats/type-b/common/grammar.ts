import type { Issue } from '../../../../events/event.ts';
import type { Body, Transaction } from '../../kit/format.ts';
import { Unreadable } from '../../kit/issues.ts';
import type { Heading } from './envelope.ts';
import { at, type Line } from './teletype.ts';

/** The lines of one transaction. */
export interface Item {
  lines: [Line, ...Line[]];
  /** For the grammar to note what it has seen, so that it need not read the lines again. */
  memo?: string;
}

/** A line starts a transaction, continues the open one, heads those that follow, or ends the message. */
export type Role = 'starts' | 'continues' | 'heads' | 'ends';

/** A transaction's event before the envelope is added. */
export type Content = Body extends infer B ? (B extends Body ? Omit<B, 'messageType'> : never) : never;

/** What stands above a transaction. It never changes, and is the same object until the next line that heads. */
export interface Above<Context> {
  heading: Heading;
  context: Readonly<Context>;
}

export type Report = (issue: Issue) => void;

/** What one family of messages adds to the envelope. `Context` is JSON: the headers in force within a message. */
export interface Grammar<Context> {
  /** The family's identifiers, for an issue. */
  expected: string;
  /** Undefined when the line is not one of the family's identifiers. */
  begin(identifier: string): Context | undefined;
  /** Whether a line that reads like an identifier is text here, as `ADL` is Adelaide in a manifest. */
  owns?(context: Context, text: string, item: Item | undefined): boolean;
  /** It must not change the context. */
  role(context: Context, text: string, item: Item | undefined): Role;
  /** Takes a line that heads or ends. What it reports applies to the whole message. */
  note(context: Context, line: Line, report: Report): void;
  /** `endMark` is the line that ends the message, if it follows directly. `build` gets it in any case. */
  transaction(
    context: Context,
    item: Item,
    above: Above<Context>,
    endMark?: string,
  ): Pick<Transaction<string>, 'issues' | 'build'>;
  /** What a message that stops here without an end mark still owes. */
  owes(context: Context, item: Item | undefined): string | undefined;
}

const MOST_HEAD_LINES = 100;

/** Header lines go into every event under them, so they must be few and short. */
export function headText(line: Line, text: string, linesBefore = 0): string {
  if (linesBefore < MOST_HEAD_LINES && text.length <= 1000) return text;
  const message = `A header is larger than the limit of ${MOST_HEAD_LINES} lines of 1,000 characters`;
  throw new Unreadable('limit-exceeded', message, at(line));
}

export const appended = (lines: readonly string[], line: Line, text: string): string[] => [
  ...lines,
  headText(line, text, lines.length),
];

/** Reads what stands above a transaction, and the end mark below it, once for all the events that share them. */
export function onceForAll<Context, Shared>(
  read: (above: Above<Context>, end: string | undefined) => Shared,
): (above: Above<Context>, end: string | undefined) => Shared {
  let last: { above: Above<Context>; end: string | undefined; shared: Shared } | undefined;
  return (above, end) => {
    if (last?.above !== above || last.end !== end) last = { above, end, shared: read(above, end) };
    return last.shared;
  };
}
