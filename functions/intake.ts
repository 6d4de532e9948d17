import { intake } from '../shared/pipeline/intake.ts';
import { readIntakeMessage } from '../shared/pipeline/messages.ts';
import type { Services } from '../shared/store/services.ts';
import { type QueueHandler, queueHandler } from './queue-handler.ts';
import { lambdaServices } from './runtime.ts';

export const createHandler = (getServices: () => Services): QueueHandler =>
  queueHandler('intake', getServices, async (services, { body, messageId }) => {
    for (const work of readIntakeMessage(body, services.config.dropBucket)) await intake(services, work, messageId);
  });

export const handler = createHandler(lambdaServices);
