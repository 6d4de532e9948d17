import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { startConsole } from '../../console/server.ts';
import { PartnerSettings } from '../../events/partner.ts';
import { lockDataFolder, noteRunningStack } from '../../local/data-folder.ts';
import { holdsDemo, startDemo } from '../../local/demo.ts';
import { startPulling } from '../../local/puller.ts';
import { startSftp } from '../../local/sftp/server.ts';
import { type LocalStack, type StackOptions, startStack } from '../../local/stack.ts';
import { type LogEntry, localTelemetry } from '../../local/surroundings.ts';
import { expireLeases, startSweeping } from '../../local/sweeper.ts';
import { EMBEDDED_REGION } from '../../shared/aws/clients.ts';
import { LOOPBACK } from '../../shared/host/loopback.ts';
import { operatorName } from '../connect.ts';
import { readRoutes, readSshKeys, validate } from '../settings.ts';
import { EXIT, plural, printJson, printLine, table, tell, UsageError } from '../terminal.ts';

export interface ServeFlags {
  data: string;
  port: number;
  sftpPort: number;
  partner?: string[];
  routes?: string;
  omit?: StackOptions['omit'];
  consolePort?: number;
  demo?: boolean;
  passwords?: boolean;
  search: boolean;
  json?: boolean;
}

/** `local` is always a partner, so that there is an inbox to try. */
async function readPartners(flags: readonly string[]): Promise<Map<string, string[]>> {
  const keys = new Map<string, string[]>([['local', []]]);
  for (const flag of flags) {
    const [, id = '', path] = /^([^=]*)=(.+)$/.exec(flag) ?? [];
    if (!path) throw new UsageError(`Expected --partner ID=PUBLIC_KEY_FILE, found ${flag}`);
    const sshKeys = [...(keys.get(id) ?? []), ...(await readSshKeys(path))];
    keys.set(id, validate(PartnerSettings, { id, sshKeys }, `--partner ${flag}`).sshKeys);
  }
  return keys;
}

/** A partner that is there already keeps its other settings. */
async function savePartners({ services: { partners } }: LocalStack, keys: Map<string, string[]>): Promise<void> {
  for (const [id, sshKeys] of keys) {
    const known = await partners.get(id);
    if (!known || sshKeys.length > 0) await partners.save({ ...(known ?? PartnerSettings.parse({ id })), sshKeys });
  }
}

function logTo(dataDir: string): (entry: LogEntry) => void {
  return (entry) => {
    appendFileSync(join(dataDir, 'log.ndjson'), `${JSON.stringify({ time: new Date().toISOString(), ...entry })}\n`);
    const { level, message, partner, dropId, status, transactions, code, fault, reason } = entry;
    if (level !== 'info') tell([message, partner, dropId, fault ?? reason].filter(Boolean).join(': '));
    else if (status)
      tell(`${partner} ${dropId} ${status}, ${plural(Number(transactions), 'transaction')}${code ? `, ${code}` : ''}`);
  };
}

async function describeStack(
  { endpoint, dynamodbEndpoint, config, outputs }: LocalStack,
  { port: sftpPort, hostKey }: { port: number; hostKey: string },
  consoleUrl: string,
  flags: ServeFlags,
): Promise<void> {
  const { dropBucket, archiveBucket } = config;
  if (flags.json) {
    return printJson({
      endpoint,
      region: EMBEDDED_REGION,
      dropBucket,
      archiveBucket,
      queues: outputs,
      sftp: { host: LOOPBACK, port: sftpPort, hostKey },
      console: consoleUrl,
      dynamodbEndpoint,
      table: config.table,
    });
  }
  await printLine(`hotdrop is running, with its state in ${flags.data}. Stop it with Ctrl-C.\n`);
  await printLine(
    table([
      ['  Console', consoleUrl],
      ['  SFTP', `sftp -P ${sftpPort} PARTNER@${LOOPBACK}`],
      ['  Host key', hostKey],
      ['  S3 and SQS', `${endpoint} (region ${EMBEDDED_REGION}, path style, any credentials)`],
      ['  Inbox', `s3://${dropBucket}/inbox/PARTNER/`],
      ['  Archive', `s3://${archiveBucket}/`],
      ...Object.entries(outputs).map(([name, url]) => [`  Queue ${name}`, url]),
    ]),
  );
}

export async function serveCommand(flags: ServeFlags): Promise<number> {
  const partners = await readPartners(flags.partner ?? []);
  const routes = flags.routes ? await readRoutes(flags.routes) : [];
  const stopRequested = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  const stops: (() => unknown)[] = [lockDataFolder(flags.data)];
  try {
    const stack = await startStack({
      dataDir: flags.data,
      port: flags.port,
      routes,
      omit: flags.omit,
      search: flags.search,
      log: localTelemetry(logTo(flags.data)),
    });
    stops.push(stack.stop);
    await savePartners(stack, partners);
    await expireLeases(stack);
    if (flags.demo && !holdsDemo(flags.data)) tell('Sending a week of invented traffic through the pipeline.');
    if (flags.demo || holdsDemo(flags.data)) stops.push(await startDemo(stack, flags.data));
    stack.startFunctions();
    stops.push(startSweeping(stack), await startPulling(stack));
    const sftp = await startSftp(stack, flags.data, { port: flags.sftpPort, passwordLogin: flags.passwords });
    stops.push(sftp.stop);
    stack.services.config.sftpAddress = { host: LOOPBACK, port: sftp.port, fingerprint: sftp.hostKey };
    const pages = await startConsole(stack.services, {
      port: flags.consolePort,
      stackName: 'Local stack',
      operator: operatorName(),
    });
    stops.push(pages.stop);
    noteRunningStack(flags.data, stack);
    await describeStack(stack, sftp, pages.url, flags);
    await stopRequested;
    return EXIT.accepted;
  } finally {
    // A part that fails to stop must not leave the others listening.
    for (const stop of stops.reverse())
      await Promise.resolve()
        .then(stop)
        .catch((fault) => tell(`A part of the stack did not stop cleanly: ${fault}`));
  }
}
