import { readIntakeMessage } from '../shared/pipeline/messages.ts';
import { register } from '../shared/pipeline/register.ts';
import type { Services } from '../shared/store/services.ts';
import { type QueueHandler, queueHandler } from './queue-handler.ts';
import { lambdaServices } from './runtime.ts';

export const createHandler = (getServices: () => Services): QueueHandler =>
  queueHandler('register', getServices, async (services, { body }) => {
    for (const work of readIntakeMessage(body, services.config.dropBucket)) await register(services, work);
  });

export const handler = createHandler(lambdaServices);
