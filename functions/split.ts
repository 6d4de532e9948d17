import { split } from '../shared/pipeline/split.ts';
import type { Services } from '../shared/store/services.ts';
import { type QueueHandler, queueHandler } from './queue-handler.ts';
import { lambdaServices } from './runtime.ts';

export const createHandler = (getServices: () => Services): QueueHandler =>
  queueHandler('split', getServices, (services, { body }) => split(services, JSON.parse(body)));

export const handler = createHandler(lambdaServices);
