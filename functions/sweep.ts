import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import { type Swept, sweep } from '../shared/pipeline/sweep.ts';
import type { Services } from '../shared/store/services.ts';
import { lambdaServices } from './runtime.ts';

export const createHandler = (getServices: () => Services): ((event: unknown, context: Context) => Promise<Swept>) =>
  middy<unknown, Swept>({ timeoutEarlyInMillis: 0 }).handler(async (_event, context) => {
    const swept = await sweep(getServices(), undefined, () => context.getRemainingTimeInMillis());
    getServices().log.info('Swept', swept);
    return swept;
  });

export const handler = createHandler(lambdaServices);
