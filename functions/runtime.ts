import { awsClients } from '../shared/aws/clients.ts';
import { secretsManager } from '../shared/aws/secrets.ts';
import type { StackConfig } from '../shared/store/config.ts';
import { createServices, type Services } from '../shared/store/services.ts';
import { cloudWatch } from './cloudwatch.ts';

let services: Services | undefined;

/** The services of a deployed function, made on the first call. */
export function lambdaServices(): Services {
  if (!services) {
    if (!process.env.HOTDROP_CONFIG) throw new Error('HOTDROP_CONFIG is not set');
    const config: StackConfig = JSON.parse(process.env.HOTDROP_CONFIG);
    services = createServices(config, awsClients(), {
      readSecret: secretsManager(config.secretPrefix),
      log: cloudWatch(),
    });
  }
  return services;
}
