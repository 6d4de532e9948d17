// Names the rejected transactions of a partial file. The check only counts them, so their parts are read once more.
import type { Issue } from '../../events/event.ts';
import { maskText } from '../formats/kit/cards.ts';
import { detach } from '../formats/kit/detach.ts';
import type { Format, ReadOptions, Sink, Transaction } from '../formats/kit/format.ts';
import { stands } from '../formats/kit/issues.ts';
import type { MessageVerdict, Part } from '../reading/plan.ts';
import { readPart } from '../reading/read.ts';
import type { Source } from '../reading/source.ts';
import type { Rejection, Report } from './reports.ts';

const MOST_REJECTIONS = 1000;
/** About 400 MiB, which leaves a function most of its time. */
const MOST_PARTS = 100;
const LONGEST_SUBJECT = 80;

type Note = (index: number, transaction: Transaction, verdict?: MessageVerdict) => void;

/** The same format, which also tells `note` of each transaction of the part, with the verdict on its message. */
function overheard(format: Format, part: Part, note: Note): { format: Format; end(): void } {
  let [index, head] = [part.firstIndex, part.head];
  let message: [number, Transaction][] | undefined;
  function close(verdict?: MessageVerdict): void {
    for (const [at, transaction] of message ?? []) note(at, transaction, verdict);
    [message, head] = [undefined, undefined];
  }
  const listening = (sink: Sink): Sink => ({
    ...sink,
    transaction(transaction) {
      if (message) message.push([index++, transaction]);
      else note(index++, transaction, head);
      sink.transaction(transaction);
    },
    openMessage() {
      message = [];
      sink.openMessage();
    },
    closeMessage(issues, trailer) {
      close({ issues, trailer });
      return sink.closeMessage(issues, trailer);
    },
  });
  return {
    format: { ...format, open: (sink, ...rest) => format.open(listening(sink), ...rest) },
    end: () => close(part.tail),
  };
}

/** A reader promises to build only sound transactions. One that it cannot build is listed without a number. */
function namesOf(transaction: Transaction, verdict?: MessageVerdict): Pick<Rejection, 'type' | 'subject' | 'kind'> {
  try {
    const { type, subject, messageType, record } = transaction.build(verdict?.trailer);
    return {
      type,
      subject: subject ? maskText(subject).slice(0, LONGEST_SUBJECT) : undefined,
      kind: type === 'document' ? record.kind : messageType,
    };
  } catch {
    return {};
  }
}

export async function findRejections(
  format: Format,
  source: Source,
  { parts, issues }: Report & { parts: readonly Part[] },
  options: ReadOptions,
): Promise<Rejection[]> {
  const isError = (issue: Issue): boolean => stands(issue, options.tolerate);
  const offsets = issues.filter(isError).map(({ location }) => location?.offset);
  const mayReject = ({ start, end, head, tail, flawedTags }: Part): boolean =>
    [head, tail].some((verdict) => verdict?.issues.some(isError)) ||
    offsets.some((offset) => (offset === undefined ? flawedTags?.length !== 0 : offset >= start && offset <= end));

  const found: Rejection[] = [];
  for (const part of parts.filter(mayReject).slice(0, MOST_PARTS)) {
    const reader = overheard(format, part, (index, transaction, verdict) => {
      const issue = transaction.issues.find(isError) ?? verdict?.issues.find(isError);
      if (
        !issue ||
        found.length === MOST_REJECTIONS ||
        part.skipped?.some(([from, to]) => index >= from && index <= to)
      )
        return;
      found.push(detach({ index, ...namesOf(transaction, verdict), code: issue.code, message: issue.message }));
    });
    const file = { id: '', name: '', format: format.id, test: false };
    // Events are built only when a run is iterated, so the sound transactions cost little.
    for await (const _run of readPart(reader.format, source, part, { partner: '', file }, options));
    reader.end();
    if (found.length === MOST_REJECTIONS) break;
  }
  return found;
}
