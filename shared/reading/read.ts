import type { FileInfo, Issue, TransactionEvent } from '../../events/event.ts';
import { eventType, RECORD_TYPES } from '../../events/names.ts';
import type { Format, ReadOptions, Sink, Transaction } from '../formats/kit/format.ts';
import { settle, stands } from '../formats/kit/issues.ts';
import type { MessageVerdict, Part } from './plan.ts';
import { type Source, slices } from './source.ts';

/** What all events of a file share. */
export interface Publication {
  partner: string;
  file: FileInfo;
  time?: string;
}

interface Found {
  index: number;
  transaction: Transaction;
  verdict?: MessageVerdict;
}

/** The transactions of a run are alive together. Were they many, the engine would take them all for long-lived. */
const RUN_BYTES = 8 * 1024;

const EVENT_TYPES = new Map(RECORD_TYPES.map((type) => [type, eventType(type)]));

const PART_IS_OVER = Symbol('part is over');

function createCollector(part: Part, options: ReadOptions) {
  let ready: Found[] = [];
  let message: Found[] | undefined = part.head ? [] : undefined;
  let head = part.head;
  let index = part.firstIndex;
  const { flawedTags } = part;

  function release(verdict: MessageVerdict | undefined): void {
    for (const found of message ?? []) {
      found.verdict = verdict;
      ready.push(found);
    }
    message = undefined;
    head = undefined;
  }

  const sink: Sink = {
    options,
    building: true,
    needsCheck: (tag) => !flawedTags || (flawedTags.length > 0 && (tag === undefined || flawedTags.includes(tag))),
    stands: (issue) => stands(issue, options.tolerate),
    fileIssue() {},
    envelope() {},
    boundary(offset) {
      if (offset < part.end || index < part.firstIndex + part.transactions) return;
      release(part.tail);
      throw PART_IS_OVER;
    },
    // The verdict on a message that began in an earlier part is known, so its transactions need not wait.
    transaction: (transaction) =>
      void (head ? ready : (message ?? ready)).push({ index: index++, transaction, verdict: head }),
    openMessage() {
      message = [];
    },
    closeMessage(issues, trailer) {
      const verdict = head ?? { issues, trailer };
      release(verdict);
      return !verdict.issues.some(sink.stands);
    },
  };

  return {
    sink,
    take(): Found[] {
      const taken = ready;
      ready = [];
      return taken;
    },
  };
}

function toEvent(
  { index, transaction, verdict }: Found,
  issues: Issue[],
  { file, time }: Publication,
  { source, idStart }: { source: string; idStart: string },
): TransactionEvent {
  const { type, subject, messageType, record, fields } = transaction.build(verdict?.trailer);
  const test = transaction.test ?? file.test;
  return {
    specversion: '1.0',
    id: idStart + index,
    source,
    type: EVENT_TYPES.get(type),
    subject: subject || undefined,
    time,
    data: {
      file: test === file.test ? file : { ...file, test },
      messageType,
      index,
      origin: { offset: transaction.offset, length: transaction.length },
      record,
      fields,
      issues,
    },
  } as TransactionEvent;
}

/**
 * The second pass: the events of one part, without its rejected transactions.
 * They come in runs that are built as they are iterated, which spares an `await` for each.
 */
export async function* readPart(
  format: Format,
  source: Source,
  part: Part,
  publication: Publication,
  options: ReadOptions,
): AsyncGenerator<Iterable<TransactionEvent>> {
  const collector = createCollector(part, options);
  const reader = format.open(collector.sink, part.start, structuredClone(part.state));
  // Joining gives flat strings, which are quicker to write out than the pairs that `+` gives.
  const texts = { source: ['/partners', publication.partner].join('/'), idStart: [publication.file.id, ''].join('-') };
  const settled = (issue: Issue): Issue => settle(issue, options.tolerate);
  let [seen, isOver] = [0, false];

  function* events(run: Found[]): Generator<TransactionEvent> {
    for (const found of run) {
      if (part.skipped?.some(([from, to]) => found.index >= from && found.index <= to)) continue;
      const own = found.transaction.issues;
      const issues = found.verdict?.issues.length ? own.concat(found.verdict.issues) : own;
      if (issues.length === 0) yield toEvent(found, [], publication, texts);
      else if (!issues.some(collector.sink.stands)) yield toEvent(found, issues.map(settled), publication, texts);
    }
  }

  function step(work: () => void): Iterable<TransactionEvent> {
    try {
      work();
    } catch (fault) {
      if (fault !== PART_IS_OVER) throw fault;
      isOver = true;
    }
    const run = collector.take();
    seen += run.length;
    if (seen > part.transactions)
      throw new Error(`The part at byte ${part.start} holds more transactions than were checked`);
    return events(run);
  }

  for await (const chunk of source.read(part.start, part.through, { borrows: true })) {
    for (const text of slices(chunk, RUN_BYTES)) if (!isOver) yield step(() => reader.write(text));
  }
  if (!isOver) yield step(() => reader.end());
  if (seen < part.transactions)
    throw new Error(`The part at byte ${part.start} holds fewer transactions than were checked`);
}
