import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { z } from 'zod';
import { PartnerSettings } from '../events/partner.ts';
import { FUNCTION_NAMES } from '../functions/wiring.ts';
import { builtPath } from '../shared/host/built.ts';
import { reportOverdue } from '../shared/pipeline/absences.ts';
import { queueDueCutOffs } from '../shared/settlement/schedule.ts';
import { INBOX } from '../shared/store/keys.ts';
import { createServices, type Services } from '../shared/store/services.ts';
import { localContext, QUEUE_HANDLERS, toSqsEvent } from './runner.ts';
import { startSandbox } from './sandbox-gateway.ts';
import { SANDBOX_KEY } from './sandbox-settlement.ts';
import type { LocalStack } from './stack.ts';
import { localTelemetry } from './surroundings.ts';

export interface DemoFile {
  at: string;
  partner: string;
  name: string;
  content: string | Uint8Array;
}

/** examples/demo-week.ts writes it, with the example writers. The files are in the order of their arrival. */
export type DemoWeek = (
  now: Date,
  gateway: { url: string; live: false; secret: string },
) => { partners: z.input<typeof PartnerSettings>[]; files: DemoFile[] };

const SECRET = 'demo-gateway';

/** Whether a data folder holds the demo, whose settlement needs a sandbox each time it runs. */
export const holdsDemo = (dataDir: string): boolean => existsSync(join(dataDir, 'secrets', SECRET));

/** Runs the handlers until the queues are empty. S3 stamps an upload with the real time, so `upload` gets ours. */
async function workOff(services: Services, upload?: { key: string; at: string }): Promise<void> {
  for (const name of FUNCTION_NAMES) {
    const [url, handler] = [services.config.queues[name]?.url, QUEUE_HANDLERS[name]?.(() => services)];
    while (url && handler) {
      const [message] = await services.queues.receive(url, { most: 1 });
      if (!message) break;
      if (upload && message.Body?.includes(upload.key))
        message.Body = message.Body.replace(/(?<="eventTime":")[^"]+/, upload.at);
      const { batchItemFailures } = await handler(toSqsEvent([message]), localContext(name));
      if (batchItemFailures.length === 0) await services.queues.remove(url, [message]);
    }
  }
}

/** Lives through the week on a clock of its own, with the sweep's deadlines and the cut-offs as they fall due. */
async function play(stack: LocalStack, { partners, files }: ReturnType<DemoWeek>): Promise<void> {
  let ahead = Date.parse(files[0]?.at ?? '') - 60_000 - Date.now();
  const services = createServices(stack.config, stack.clients, {
    readSecret: stack.services.readSecret,
    log: { ...localTelemetry(), error: stack.services.log.error },
    now: () => new Date(Date.now() + ahead),
  });
  for (const partner of partners) await services.partners.save(PartnerSettings.parse(partner));
  for (const { at, partner, name, content } of files) {
    ahead = Date.parse(at) - Date.now();
    if ((await reportOverdue(services)) + (await queueDueCutOffs(services)) > 0) await workOff(services);
    const key = `${INBOX}${partner}/${name}`;
    await services.dropBucket.put(key, content, 'application/octet-stream');
    await workOff(services, { key, at });
  }
}

/** Call it before the functions start. A folder is filled once. The result stops the sandbox. */
export async function startDemo(stack: LocalStack, dataDir: string): Promise<() => Promise<void>> {
  const sandbox = await startSandbox(0, SANDBOX_KEY, () => {});
  const { partners } = stack.services;
  if (holdsDemo(dataDir)) {
    for (const { settlement, ...partner } of await partners.list()) {
      if (settlement?.gateway.secret !== SECRET) continue;
      await partners.save({
        ...partner,
        settlement: { ...settlement, gateway: { ...settlement.gateway, url: sandbox.url } },
      });
    }
    return sandbox.stop;
  }
  mkdirSync(join(dataDir, 'secrets'), { recursive: true });
  writeFileSync(join(dataDir, 'secrets', SECRET), SANDBOX_KEY);
  const { demoWeek }: { demoWeek: DemoWeek } = await import(pathToFileURL(builtPath('demo-week.js')).href);
  await play(stack, demoWeek(new Date(), { url: sandbox.url, live: false, secret: SECRET }));
  return sandbox.stop;
}
