import type { FileEvent, FileInfo, TransactionEvent } from '../../events/event.ts';
import { FILE_EVENT_TYPE, type Omission } from '../../events/names.ts';
import { omitFrom } from '../../events/omit.ts';
import { toAsciiJson } from '../aws/queues.ts';
import type { Route } from '../store/config.ts';
import { digest } from '../store/digest.ts';
import { largeEventKey } from '../store/keys.ts';
import type { Services } from '../store/services.ts';

const LARGE_EVENT_BYTES = 256 * 1024;

export interface Publisher {
  /** `line` is the event as ASCII JSON: the same bytes that the archive holds. */
  publish(event: TransactionEvent | FileEvent, line: string): Promise<void>;
  flush(): Promise<void>;
}

const takes = (
  { types, formats, layouts, partners }: Route,
  type: string,
  { format, layout }: Partial<FileInfo>,
  partner: string,
): boolean =>
  (types ? types.includes(type) : type !== FILE_EVENT_TYPE) &&
  (formats?.includes(format ?? '') ?? true) &&
  (layouts?.includes(layout ?? '') ?? true) &&
  (partners?.includes(partner) ?? true);

/** Sends a partner's events to every route that takes them. */
export function createPublisher({ config, queues, archive }: Services, partner: string): Publisher {
  const outlets = config.routes.map((route) => ({
    route,
    sender: queues.sender(route.queueUrl),
    isFifo: route.queueUrl.endsWith('.fifo'),
  }));

  /** A large event is stored as the route gets it, so that its address leads to nothing that the route leaves out. */
  async function bodyOf(event: TransactionEvent | FileEvent, whole: string, omit?: Omission): Promise<string> {
    const line = omit ? toAsciiJson(omitFrom(event as TransactionEvent, omit)) : whole;
    if (line.length <= LARGE_EVENT_BYTES) return line;
    const { data: _, ...envelope } = event;
    const key = largeEventKey(envelope.id, omit);
    await archive.put(key, line, 'application/cloudevents+json');
    return toAsciiJson({ ...envelope, dataref: `s3://${archive.name}/${key}` });
  }

  return {
    async publish(event, line) {
      const attributes = { type: event.type, format: event.data.file.format, partner };
      const bodies: Partial<Record<Omission | 'whole', string>> =
        line.length <= LARGE_EVENT_BYTES ? { whole: line } : {};
      for (const { route, sender, isFifo } of outlets) {
        if (!takes(route, event.type, event.data.file, partner)) continue;
        const omit = event.type === FILE_EVENT_TYPE ? undefined : route.omit;
        const body = bodies[omit ?? 'whole'] ?? (await bodyOf(event, line, omit));
        bodies[omit ?? 'whole'] = body;
        if (!isFifo) await sender.send({ body, attributes, group: partner });
        else
          await sender.send({
            body,
            attributes,
            group: digest(partner, event.subject ?? event.data.file.id),
            deduplicationId: event.id,
          });
      }
    },
    async flush() {
      await Promise.all(outlets.map(({ sender }) => sender.flush()));
    },
  };
}
