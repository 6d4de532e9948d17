import { noteFile } from '../shared/settlement/collect.ts';
import { cutOff } from '../shared/settlement/cut-off.ts';
import type { SettleWork } from '../shared/settlement/schedule.ts';
import { largeEventKey } from '../shared/store/keys.ts';
import type { Services } from '../shared/store/services.ts';
import { type QueueHandler, queueHandler } from './queue-handler.ts';
import { lambdaServices } from './runtime.ts';

/** Enough to finish the calls that are under way, and to write the report. */
const MARGIN_MS = 180_000;

export const createHandler = (getServices: () => Services): QueueHandler =>
  queueHandler('settle', getServices, async (services, { body, messageId }, context) => {
    const work: SettleWork = JSON.parse(body);
    if (work.type === 'cut-off')
      await cutOff(services, work.partner, work.at, messageId, () => context.getRemainingTimeInMillis() > MARGIN_MS);
    else await noteFile(services, work.dataref ? await services.archive.getJson(largeEventKey(work.id)) : work);
  });

export const handler = createHandler(lambdaServices);
