// Runs the pull function once in a process of its own, which kills itself after some calls.
import { createHandler } from '../../functions/pull.ts';
import { embeddedClients } from '../../shared/aws/clients.ts';
import { createServices } from '../../shared/store/services.ts';

const { config, endpoints, aheadMs, killAfterCalls } = JSON.parse(process.argv[2]);
const clients = embeddedClients(endpoints);
let calls = 0;
for (const client of Object.values(clients))
  client.middlewareStack.add((next) => async (args) => {
    const result = await next(args);
    if (++calls === killAfterCalls) process.kill(process.pid, 'SIGKILL');
    return result;
  });
const services = createServices(config, clients, {
  log: { info() {}, warn() {}, error() {}, metric() {} },
  now: () => new Date(Date.now() + aheadMs),
  readSecret: async () => process.env.SOURCE_SECRET,
});
await createHandler(() => services)({}, { getRemainingTimeInMillis: () => 280_000 });
process.exit(0);
