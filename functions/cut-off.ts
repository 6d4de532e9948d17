import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import { queueDueCutOffs } from '../shared/settlement/schedule.ts';
import type { Services } from '../shared/store/services.ts';
import { lambdaServices } from './runtime.ts';

export const createHandler = (
  getServices: () => Services,
): ((event: unknown, context: Context) => Promise<{ queued: number }>) =>
  middy<unknown, { queued: number }>({ timeoutEarlyInMillis: 0 }).handler(async () => ({
    queued: await queueDueCutOffs(getServices()),
  }));

export const handler = createHandler(lambdaServices);
