import { deadlineOf } from '../shared/pipeline/deadline.ts';
import { intake } from '../shared/pipeline/intake.ts';
import { readIntakeMessage } from '../shared/pipeline/messages.ts';
import { register } from '../shared/pipeline/register.ts';
import type { Services } from '../shared/store/services.ts';
import { type QueueHandler, queueHandler } from './queue-handler.ts';
import { lambdaServices } from './runtime.ts';

export const createHandler = (getServices: () => Services): QueueHandler =>
  queueHandler('intake', getServices, async (services, { body, messageId, attributes }, context) => {
    const deadline = deadlineOf(() => context.getRemainingTimeInMillis());
    const turn = { holder: messageId, receives: Number(attributes.ApproximateReceiveCount) || 1, deadline };
    // Notifications come to this queue only from before an upgrade.
    for (const work of readIntakeMessage(body, services.config.dropBucket))
      await (work.kind === 'drop' ? intake(services, work.dropId, turn) : register(services, work));
  });

export const handler = createHandler(lambdaServices);
