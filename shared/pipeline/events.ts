import type { TransactionEvent } from '../../events/event.ts';
import { formatById } from '../formats/registry.ts';
import type { Part } from '../reading/plan.ts';
import { readPart } from '../reading/read.ts';
import type { Source } from '../reading/source.ts';
import type { Drop, PublishedSettings } from '../store/drop.ts';
import type { Services } from '../store/services.ts';
import { orderedFile } from './file-event.ts';
import { publicationOf } from './progress.ts';
import { readOptionsOf } from './settings.ts';

/** The events of one part of a drop that has a publication, in runs. They are fit only for writing as JSON. */
export async function* eventsOfPart(
  services: Services,
  drop: Drop,
  settings: PublishedSettings,
  source: Source,
  part: Part,
): AsyncGenerator<Iterable<TransactionEvent>> {
  const shared = { partner: drop.partner, file: orderedFile(publicationOf(drop).file), time: drop.arrivedAt };
  yield* readPart(formatById(shared.file.format), source, part, shared, {
    ...(await readOptionsOf(services, settings)),
    isForJson: true,
  });
}

/** Whether the run that tolerated only `before` rejected this transaction. */
export const isNewlyTolerated = ({ data }: TransactionEvent, before: readonly string[]): boolean =>
  data.issues.some(({ code, tolerated }) => tolerated && !before.includes(code));
