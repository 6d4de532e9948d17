import { appendFileSync, writeFileSync } from 'node:fs';
import type { FileEvent } from '../events/event.ts';
import { PartnerSettings } from '../events/partner.ts';
import { listExceptions } from '../shared/settlement/exceptions.ts';
import type { CallRequest } from '../shared/settlement/gateway.ts';
import { cutOffStateOf, queueCutOff } from '../shared/settlement/schedule.ts';
import type { Exception } from '../shared/settlement/state.ts';
import type { Services } from '../shared/store/services.ts';
import { startSandbox } from './sandbox-gateway.ts';
import type { LocalStack } from './stack.ts';

export const SANDBOX_SECRET = 'sandbox-gateway';
export const SANDBOX_KEY = 'sandbox';

export interface SandboxOutcome {
  logPath: string;
  calls: Pick<CallRequest, 'type' | 'amount'>[];
  exceptions: Exception[];
}

async function turnOn({ partners }: Services, id: string, url: string, cards: 'csi' | 'hot'): Promise<void> {
  const { expectedSince: _, ...settings } = (await partners.get(id)) ?? { id, expectedSince: '' };
  const merchants = [{ merchantId: 'sandbox-sales', creditMerchantId: 'sandbox-credits' }];
  await partners.save(
    PartnerSettings.parse({
      ...settings,
      settlement: { cutOff: '00:00', cards, merchants, gateway: { url, live: false, secret: SANDBOX_SECRET } },
    }),
  );
}

/** Turns a partner's settlement on against a sandbox. Once its files are through, `settle` runs a cut-off after each, and gives the outcome. */
export async function settleInSandbox(
  stack: LocalStack,
  partner: string,
  logPath: string,
): Promise<{ settle(files: FileEvent[]): Promise<SandboxOutcome> }> {
  const { services } = stack;
  const calls: SandboxOutcome['calls'] = [];
  writeFileSync(logPath, '');
  const sandbox = await startSandbox(0, SANDBOX_KEY, (call) => {
    calls.push({ type: call.type, amount: call.amount });
    appendFileSync(logPath, `${JSON.stringify(call)}\n`);
  });
  await turnOn(services, partner, sandbox.url, 'hot');

  return {
    async settle(files) {
      if (files.some(({ data }) => data.file.format === 'iata-csi'))
        await turnOn(services, partner, sandbox.url, 'csi');
      const times = files.flatMap(({ time, data }) => (time && data.archive.manifest ? [time] : [])).sort();
      for (const at of times) {
        // A run ends when its function would time out, and the next goes on from there.
        for (
          let state = await cutOffStateOf(services, partner), runs = 0;
          (state?.finished ?? '') < at;
          state = await cutOffStateOf(services, partner)
        ) {
          if (runs++ === 10) throw new Error('The cut-off did not finish');
          await queueCutOff(services, partner, at);
          await stack.idle();
        }
      }
      await sandbox.stop();
      const exceptions: Exception[] = [];
      for await (const exception of listExceptions(services, partner)) exceptions.push(exception);
      return { logPath, calls, exceptions };
    },
  };
}
