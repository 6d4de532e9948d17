import { userInfo } from 'node:os';
import { findRunningStack } from '../local/data-folder.ts';
import { localSecrets, localTelemetry } from '../local/surroundings.ts';
import { awsClients, embeddedClients } from '../shared/aws/clients.ts';
import { secretsManager } from '../shared/aws/secrets.ts';
import { CONFIG_OUTPUT, type StackConfig } from '../shared/store/config.ts';
import { createServices, type Services } from '../shared/store/services.ts';

/** Which stack an operator command reaches. */
export interface TargetFlags {
  data: string;
  stack?: string;
  json?: boolean;
}

async function deployedConfig(StackName: string): Promise<StackConfig> {
  const { CloudFormationClient, DescribeStacksCommand } = await import('@aws-sdk/client-cloudformation');
  const { Stacks = [] } = await new CloudFormationClient().send(new DescribeStacksCommand({ StackName }));
  const pieces = (Stacks[0]?.Outputs ?? [])
    .filter(({ Description }) => Description === CONFIG_OUTPUT)
    .map(({ OutputValue = '{}' }) => JSON.parse(OutputValue));
  const count = pieces.filter((piece) => piece.table).length;
  if (count !== 1) throw new Error(`Expected one hotdrop in the stack ${StackName}, found ${count}`);
  const host = Stacks[0]?.Outputs?.find(({ OutputKey }) => OutputKey?.includes('SftpHostOutput'))?.OutputValue;
  return pieces.reduce(
    (config, piece) => Object.assign(config, piece, { queues: { ...config.queues, ...piece.queues } }),
    { routes: [], sftpAddress: host && { host, port: 22 } },
  );
}

export async function connect({ data, stack }: TargetFlags): Promise<Services> {
  const log = localTelemetry();
  if (stack) {
    const config = await deployedConfig(stack);
    return createServices(config, awsClients(), { log, readSecret: secretsManager(config.secretPrefix) });
  }
  const running = findRunningStack(data);
  return createServices(running.config, embeddedClients(running), { log, readSecret: localSecrets(data) });
}

/** The name that goes on record with a retry, release or replay. CloudTrail has the AWS identity. */
export function operatorName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no name.
    return `uid ${process.getuid?.()}`;
  }
}
