import { onTestFinished } from 'vitest';
import { PartnerSettings } from '../../events/partner.ts';
import { createHandler } from '../../functions/cut-off.ts';
import { localContext } from '../../local/runner.ts';
import { startSandbox } from '../../local/sandbox-gateway.ts';
import { listExceptions } from '../../shared/settlement/exceptions.ts';
import { queueCutOff } from '../../shared/settlement/schedule.ts';

export const describeCall = ({ type, documents, amount }) =>
  `${type} ${documents.map((number) => number.slice(-3)).join('+')} ${amount.amount}`;

/** A pipeline whose partner settles with a sandbox of its own. */
export async function openSettlement(open, settings = {}, options = {}) {
  const accepted = [];
  const sandbox = await startSandbox(0, 'key', (call) => accepted.push(call));
  onTestFinished(sandbox.stop);
  const pipeline = await open({ partners: [], secrets: { gateway: 'key' }, without: ['index'], ...options });
  const { services } = pipeline;
  const configure = ({ live = false, ...changes }) =>
    services.partners.save(
      PartnerSettings.parse({
        id: 'acme',
        settlement: {
          cutOff: '03:00',
          merchants: [{ merchantId: 'sales', creditMerchantId: 'credits' }],
          gateway: { url: sandbox.url, live, secret: 'gateway' },
          ...settings,
          ...changes,
        },
      }),
    );
  await configure({});
  let seen = 0;

  return {
    ...pipeline,
    accepted,
    configure,
    tell: (method, path, body, headers) =>
      fetch(sandbox.url + path, {
        method,
        headers: { authorization: 'Bearer key', ...headers },
        body: JSON.stringify(body),
      }),
    tick: () => createHandler(() => pipeline.servicesOf('cut-off'))({}, localContext('cut-off')),
    exceptions: () => Array.fromAsync(listExceptions(services, 'acme')),
    /** Drops the files, runs a cut-off, and gives the calls that the gateway has accepted since the last. */
    async cutOff(...files) {
      for (const content of files) await pipeline.process('file', content);
      await queueCutOff(services, 'acme', services.now().toISOString());
      await pipeline.settle();
      const calls = accepted.slice(seen);
      seen = accepted.length;
      return calls;
    },
    async report() {
      const key = (await pipeline.keys('dropBucket', 'outbox/acme/settlement-')).at(-1);
      return String(await services.dropBucket.get(key));
    },
  };
}
