import { index } from '../shared/search/indexing.ts';
import type { Services } from '../shared/store/services.ts';
import { type QueueHandler, queueHandler } from './queue-handler.ts';
import { lambdaServices } from './runtime.ts';

export const createHandler = (getServices: () => Services): QueueHandler =>
  queueHandler('index', getServices, (services, { body }) => index(services, JSON.parse(body)));

export const handler = createHandler(lambdaServices);
