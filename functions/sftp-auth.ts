import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import { type LoginAnswer, type LoginRequest, login } from '../shared/pipeline/sftp-login.ts';
import type { Services } from '../shared/store/services.ts';
import { lambdaServices } from './runtime.ts';

export const createHandler = (
  getServices: () => Services,
): ((event: LoginRequest, context: Context) => Promise<LoginAnswer>) =>
  middy<LoginRequest, LoginAnswer>().handler((event) => login(getServices(), event));

export const handler = createHandler(lambdaServices);
