// node functions.ts STACK_JSON: empties the queues of an embedded stack, and prints what each function used.
// The servers are in another process and one invocation runs at a time, so the CPU time is that invocation's own.

import { FUNCTION_NAMES, type FunctionName, wiringOf } from '../../functions/wiring.ts';
import type { Provisioned } from '../../local/provision.ts';
import { localContext, QUEUE_HANDLERS, toSqsEvent } from '../../local/runner.ts';
import { localSecrets, localTelemetry } from '../../local/surroundings.ts';
import { type Endpoints, embeddedClients } from '../../shared/aws/clients.ts';
import { openQueues } from '../../shared/aws/queues.ts';
import { createServices } from '../../shared/store/services.ts';
import { meter, noTally, type Tally } from '../meter.ts';

const stack: Provisioned & Endpoints = JSON.parse(process.argv[2] ?? '');
const poller = openQueues(embeddedClients(stack).sqs);
const clients = embeddedClients(stack);
const log = localTelemetry((entry) => entry.level === 'error' && console.error(entry));
const services = createServices(stack.config, clients, { log, readSecret: localSecrets() });
const tallies: Partial<Record<FunctionName, Tally>> = {};
let tally = noTally();
meter(clients, stack.outputs.transactions, () => tally);

for (const name of FUNCTION_NAMES) {
  const [url, handler] = [stack.config.queues[name]?.url, QUEUE_HANDLERS[name]?.(() => services)];
  if (!url || !handler) continue;
  tally = noTally();
  tallies[name] = tally;
  for (;;) {
    const messages = await poller.receive(url, { most: wiringOf(name).queue?.batchSize });
    if (messages.length === 0) break;
    const before = process.cpuUsage();
    const { batchItemFailures } = await handler(toSqsEvent(messages), localContext(name));
    const { user, system } = process.cpuUsage(before);
    if (batchItemFailures.length > 0) throw new Error(`The function ${name} failed`);
    await poller.remove(url, messages);
    tally.invocations++;
    tally.cpuSeconds += (user + system) / 1e6;
    // Lambda's own receive and delete.
    tally.sqsRequests += 2;
  }
}
console.log(JSON.stringify(tallies));
