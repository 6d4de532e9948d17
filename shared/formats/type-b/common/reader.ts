import type { Issue } from '../../../../events/event.ts';
import type { Reader, Sink } from '../../kit/format.ts';
import { error, warning } from '../../kit/issues.ts';
import { checkLineCount } from '../../kit/limits.ts';
import {
  type Heading,
  hasPriority,
  isAddressLine,
  isIdentifier,
  isOriginLine,
  isServiceLine,
  withLine,
} from './envelope.ts';
import type { Above, Grammar, Item } from './grammar.ts';
import { at, type Line, splitTeletype } from './teletype.ts';

/** Always taken at the first line of a transaction. */
export interface TypeBState<Context> {
  linesBefore: number;
  isFramed: boolean;
  heading: Heading;
  context: Context;
}

const MOST_MESSAGE_ISSUES = 20;
const MOST_HELD_LINES = 32;

function serviceIssues({ services }: Heading, line: Line): Issue[] {
  if (!services) return [];
  return services.flatMap((code) => {
    if (code === 'PDM')
      return warning('possible-duplicate', 'The sender marks this message as a possible duplicate', at(line));
    if (!code.startsWith('QT')) return [];
    return error('missing-trailer', `Expected a whole message, found one marked ${code}: interrupted`, at(line));
  });
}

/** Finds the messages of a file, with or without envelopes, and cuts each into transactions as the grammar says. */
export function openTypeB<Context>(
  sink: Sink<TypeBState<Context>, string>,
  grammar: Grammar<Context>,
  start: number,
  state?: TypeBState<Context>,
  checks?: unknown,
): Reader {
  let { context, heading = {}, isFramed = false } = state ?? {};
  let [isResuming, isAtTop] = [state !== undefined, state === undefined];
  let item: Item | undefined;
  let above: Above<Context> | undefined;
  let messageIssues = (checks as Issue[] | undefined) ?? [];
  /** Lines that read like addresses or service codes. Only what follows shows whether they are. */
  let held: Line[] = [];
  let stray: { first: Line; end: number; count: number } | undefined;
  let last: Line = { text: '', offset: start, end: start, number: 0 };

  function report(issue: Issue): void {
    const rivals = messageIssues.filter(({ severity, code }) => severity === issue.severity && code === issue.code);
    if (rivals.length < MOST_MESSAGE_ISSUES) messageIssues.push(issue);
  }

  function closeItem(endMark?: string): void {
    if (!item || context === undefined) return;
    const { offset } = item.lines[0];
    const length = (item.lines.at(-1)?.end ?? offset) - offset;
    above ??= { heading, context: { ...context } };
    const { issues, build } = grammar.transaction(context, item, above, endMark);
    sink.transaction({ offset, length, issues, build });
    item = undefined;
  }

  function closeMessage(endMark?: string): void {
    closeItem();
    sink.closeMessage(messageIssues, endMark);
    context = above = undefined;
    heading = {};
    messageIssues = [];
  }

  /** The message stops without an end mark. If it owes one at the end of the file, the upload was cut off. */
  function stopMessage(isEndOfFile = false): void {
    if (context === undefined) return;
    const owed = grammar.owes(context, item) ?? (isEndOfFile && isFramed ? 'ETX or NNNN' : undefined);
    const found = isEndOfFile ? 'the end of the file' : 'the end of the message';
    if (owed)
      (isEndOfFile ? sink.fileIssue : report)(error('missing-trailer', `Expected ${owed}, found ${found}`, at(last)));
    closeMessage();
  }

  /** One line is a gateway's label. More may be a message, which must not vanish with a mere warning. */
  function closeStray(): void {
    if (!stray) return;
    const { first, end, count } = stray;
    stray = undefined;
    if (isAtTop || (count === 1 && !isIdentifier(first.text))) {
      sink.fileIssue(warning('unknown-record', 'Found text outside any message. It is in no event', at(first)));
      return;
    }
    const found = isIdentifier(first.text) ? first.text : 'other text';
    sink.transaction({
      offset: first.offset,
      length: end - first.offset,
      issues: [error('unknown-format', `Expected ${grammar.expected} to begin a message, found ${found}`, at(first))],
      build: () => ({ type: 'message', messageType: 'unknown', record: { type: 'unknown' }, fields: [] }),
    });
    heading = {};
  }

  function onText(line: Line): void {
    last = line;
    if (context === undefined) {
      stray = { first: stray?.first ?? line, end: line.end, count: (stray?.count ?? 0) + 1 };
      return;
    }
    const current = context;
    const role = isResuming ? 'starts' : grammar.role(current, line.text, item);
    isResuming = false;
    if (role === 'continues' && item) checkLineCount(item.lines.push(line), line.offset);
    else if (role === 'heads' || role === 'ends') {
      closeItem(role === 'ends' ? line.text : undefined);
      grammar.note(current, line, report);
      above = undefined;
      if (role === 'ends') closeMessage(line.text);
    } else {
      closeItem();
      sink.boundary(line.offset, () => ({ linesBefore: line.number - 1, isFramed, heading, context: current }));
      item = { lines: [line], memo: undefined };
    }
  }

  function release(): void {
    if (held.length === 0) return;
    const lines = held;
    held = [];
    for (const line of lines) onText(line);
  }

  /** The held lines turned out to be the next message's heading. */
  function beginHeading(): void {
    stopMessage();
    closeStray();
    for (const { text } of held) heading = withLine(heading, text);
    held = [];
  }

  function hold(line: Line): void {
    const before = held.at(-1)?.text ?? '';
    // A part number can look like an address, so within a message only a list of addresses runs on to the next line.
    const runsOn =
      context === undefined || isServiceLine(line.text)
        ? !isServiceLine(before) || context === undefined
        : before.includes(' ');
    if (!runsOn || hasPriority(line.text) || held.length === MOST_HELD_LINES) release();
    held.push(line);
  }

  function onIdentifier(line: Line): void {
    const first = held[0];
    if (context !== undefined && first && isAddressLine(first.text) && !first.text.includes(' '))
      onText(held.shift() ?? first);
    beginHeading();
    context = grammar.begin(line.text);
    isAtTop = false;
    if (context === undefined) onText(line);
    else {
      sink.openMessage();
      messageIssues = serviceIssues(heading, line);
    }
    last = line;
  }

  function onLine(line: Line): void {
    const { text } = line;
    if (isOriginLine(text)) {
      if (heading.origin && context === undefined) heading = {};
      beginHeading();
      heading = withLine(heading, text);
    } else if (isAddressLine(text) || isServiceLine(text)) hold(line);
    else if (isIdentifier(text) && !(context !== undefined && grammar.owns?.(context, text, item))) onIdentifier(line);
    else {
      release();
      onText(line);
    }
  }

  const lines = splitTeletype(start, state?.linesBefore ?? 0, {
    line: onLine,
    start() {
      if (context !== undefined) release();
      beginHeading();
      isFramed = true;
    },
    stop() {
      release();
      stopMessage();
      closeStray();
      [heading, isFramed] = [{}, false];
    },
  });

  return {
    write: lines.write,
    checkState: () => messageIssues,
    end() {
      lines.end();
      release();
      const isInHeading = stray ? isAddressLine(stray.first.text) && stray.count < 3 : false;
      if (context === undefined && (isFramed || isInHeading || (heading.origin && (stray?.count ?? 0) < 2))) {
        const message = 'Expected a whole message in the envelope, found the end of the file';
        sink.fileIssue(error('missing-trailer', message, at(last)));
        return;
      }
      stopMessage(true);
      closeStray();
    },
  };
}
