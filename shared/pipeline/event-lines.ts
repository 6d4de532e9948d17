import { isAscii } from 'node:buffer';
import type { TransactionEvent } from '../../events/event.ts';
import { escapeNonAscii } from '../aws/queues.ts';
import { createJsonLines, type JsonLines } from '../reading/json/lines.ts';

export interface EventLines {
  events: TransactionEvent[];
  /** A line of ASCII JSON for each event. */
  bytes: Buffer;
}

const BATCH_BYTES = 256 * 1024;

/** A writer gets quicker with use, so it is kept for the next part. */
const idle: JsonLines[] = [];

/** Writes events in batches, each line as `toAsciiJson` would. */
export async function* toEventLines(runs: AsyncIterable<Iterable<TransactionEvent>>): AsyncGenerator<EventLines> {
  const writer = idle.pop() ?? createJsonLines();
  let events: TransactionEvent[] = [];
  function take(): EventLines {
    const written = writer.take();
    const batch = {
      events,
      bytes: isAscii(written) ? Buffer.from(written) : Buffer.from(escapeNonAscii(written.toString())),
    };
    events = [];
    return batch;
  }
  for await (const run of runs) {
    for (const event of run) {
      events.push(event);
      if (writer.add(event) >= BATCH_BYTES) yield take();
    }
  }
  const last = take();
  idle.push(writer);
  yield last;
}
