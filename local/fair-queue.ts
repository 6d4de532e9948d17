import type { Message } from '@aws-sdk/client-sqs';
import type { Queues } from '../shared/aws/queues.ts';

export interface FairQueue {
  /** Messages of the partner whose turn it is. It waits up to a second for some to come. */
  take(most: number): Promise<Message[]>;
  /** Gives back to the queue what was never taken. */
  close(): Promise<void>;
}

const MOST_HELD = 50_000;
/** SQS's longest. A restart takes the messages back at once. */
const HIDE_SECONDS = 12 * 3600;

/** The embedded SQS has no fair queues. This receives all that waits, and hands it out to the partners in turn. */
export function openFairQueue(queues: Queues, url: string, signal: AbortSignal): FairQueue {
  /** The first is next. */
  const lines = new Map<string, Message[]>();
  let held = 0;
  let filling: Promise<void> | undefined;

  async function fill(): Promise<void> {
    for (let count = 10; count === 10 && held < MOST_HELD && !signal.aborted; ) {
      const messages = await queues.receive(url, {
        waitSeconds: held === 0 ? 1 : 0,
        hideSeconds: HIDE_SECONDS,
        signal: AbortSignal.any([signal]),
      });
      for (const message of messages) {
        const partner =
          /"partner":"([^"]*)"|\/partners\/([^"]*)"/
            .exec(message.Body ?? '')
            ?.slice(1)
            .join('') ?? '';
        if (!lines.get(partner)?.push(message)) lines.set(partner, [message]);
      }
      held += messages.length;
      count = messages.length;
    }
  }

  return {
    async take(most) {
      filling ??= fill().finally(() => {
        filling = undefined;
      });
      await filling;
      const [next] = lines;
      if (!next || signal.aborted) return [];
      const [partner, line] = next;
      const taken = line.splice(0, most);
      held -= taken.length;
      lines.delete(partner);
      if (line.length > 0) lines.set(partner, line);
      return taken;
    },
    async close() {
      for (const { ReceiptHandle = '' } of [...lines.values()].flat()) await queues.delay(url, ReceiptHandle, 0);
    },
  };
}
