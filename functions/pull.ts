import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import { type Pulled, pull } from '../shared/pull/pull.ts';
import type { Services } from '../shared/store/services.ts';
import { lambdaServices } from './runtime.ts';

export const createHandler = (getServices: () => Services): ((event: unknown, context: Context) => Promise<Pulled>) =>
  middy<unknown, Pulled>({ timeoutEarlyInMillis: 0 }).handler((_event, context) =>
    pull(getServices(), () => context.getRemainingTimeInMillis()),
  );

export const handler = createHandler(lambdaServices);
