import { inParallel } from '../aws/concurrency.ts';
import { toAsciiJson } from '../aws/queues.ts';
import type { Drop } from '../store/drop.ts';
import * as moves from '../store/moves.ts';
import { noteReplacements } from '../store/replacements.ts';
import type { Services } from '../store/services.ts';
import { acknowledgementsOf } from './acknowledge.ts';
import { updateWorkList } from './attention.ts';
import { fileEventOf } from './file-event.ts';
import { createPublisher } from './publisher.ts';
import { outboxPrefix, receiptsOf } from './receipts.ts';
import { loadReport } from './reports.ts';

function measure({ log, now }: Services, drop: Drop): void {
  const { dropId, partner, status, attempt, transactions, rejected } = drop;
  log.info('Drop at rest', {
    dropId,
    fileId: drop.file?.id,
    partner,
    format: drop.file?.format,
    status,
    attempt,
    transactions,
    rejected,
    code: (drop.notice ?? drop.issues[0])?.code,
  });
  if (moves.hasPublished(drop) && drop.notice?.code === 'partial-upload') log.metric('PublishedFragments', 1);
  log.metric('Files', 1, { status });
  if (attempt === 1 && drop.raw && !drop.parent) log.metric('Bytes', drop.raw.size);
  if (!moves.hasPublished(drop)) return;
  log.metric('Transactions', transactions);
  log.metric('Rejections', rejected);
  if (attempt === 1) log.metric('DropToLastEvent', now().getTime() - Date.parse(drop.arrivedAt));
}

/** Tells everyone that a drop has come to rest: the partner by its outbox, consumers by the file event. */
export async function announce(services: Services, drop: Drop): Promise<void> {
  const [report, partner] = await Promise.all([
    loadReport(services, drop),
    services.partners.get(drop.partner),
    services.drops.listAtRest(drop),
  ]);
  const event = fileEventOf(drop, report, services.archive.name);
  if (moves.hasPublished(drop)) await noteReplacements(services.table, drop);
  await updateWorkList(services, drop, report);

  if (partner) {
    const original =
      drop.status === 'duplicate' && drop.duplicateOf ? await services.drops.get(drop.duplicateOf) : undefined;
    const { text, json } = receiptsOf(drop, event, { partner, rejections: report.rejections, original });
    // The partner has had its answer to the interchanges that an undo publishes again.
    const acknowledgements = drop.restores ? [] : await acknowledgementsOf(services, drop, partner, report.envelopes);
    const files = [
      { suffix: 'receipt.txt', content: text, type: 'text/plain; charset=utf-8' },
      { suffix: 'receipt.json', content: json, type: 'application/json' },
      // A later attempt must not overwrite an acknowledgement that the partner has yet to fetch.
      ...acknowledgements.map(({ suffix, content }) => ({
        suffix: drop.attempt > 1 ? `attempt-${drop.attempt}.${suffix}` : suffix,
        content,
        type: 'application/octet-stream',
      })),
    ];
    await inParallel(files, 16, ({ suffix, content, type }) =>
      services.dropBucket.put(outboxPrefix(drop) + suffix, content, type),
    );
  }

  const publisher = createPublisher(services, drop.partner);
  await publisher.publish(event, toAsciiJson(event));
  await publisher.flush();
  measure(services, drop);
  await services.drops.change(drop.dropId, (latest) => moves.close(latest, drop));
}
