import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import ssh2, { type Connection, type PublicKeyAuthContext } from 'ssh2';
import { createHandler } from '../../functions/sftp-auth.ts';
import { listen } from '../../shared/host/loopback.ts';
import { localContext } from '../runner.ts';
import type { LocalStack } from '../stack.ts';
import { type Mapping, openHome } from './home.ts';
import { serveSession } from './session.ts';

/** About one in 250 of the keys that ssh2 makes cannot be parsed by ssh2. */
export function generateSshKey(): { private: string; public: string } {
  const pair = ssh2.utils.generateKeyPairSync('ed25519');
  return [pair.private, pair.public].some((key) => ssh2.utils.parseKey(key) instanceof Error) ? generateSshKey() : pair;
}

/** Kept, so that clients know the server again after a restart. */
async function hostKey(path: string): Promise<string> {
  const kept = await readFile(path, 'utf8').catch(() => '');
  if (kept !== '') return kept;
  const key = generateSshKey().private;
  await writeFile(path, key, { mode: 0o600 });
  return key;
}

/** A client first asks whether a key would do, and then proves that it holds it. */
function isKeyAccepted({ key, blob, signature, hashAlgo }: PublicKeyAuthContext, allowed: readonly string[]): boolean {
  return allowed.some((text) => {
    const known = ssh2.utils.parseKey(text);
    if (known instanceof Error || !known.getPublicSSH().equals(key.data)) return false;
    return !signature || (blob !== undefined && known.verify(blob, signature, hashAlgo) === true);
  });
}

/** Stands in for Transfer Family, and asks the same identity provider. */
export async function startSftp(
  { services, clients }: LocalStack,
  dataDir: string,
  port: number,
): Promise<{ port: number; stop(): Promise<void> }> {
  const scratchDir = join(dataDir, 'uploads');
  await rm(scratchDir, { recursive: true, force: true });
  await mkdir(scratchDir, { recursive: true });
  const authenticate = createHandler(() => services);
  const onFault = (fault: unknown): void => services.log.error('SFTP request failed', { fault: String(fault) });
  const connections = new Set<Connection>();

  const server = new ssh2.Server({ hostKeys: [await hostKey(join(dataDir, 'ssh_host_key'))] }, (connection, { ip }) => {
    let mappings: Mapping[] = [];
    connections.add(connection);
    connection.on('close', () => connections.delete(connection));
    // Clients hang up without a goodbye all the time.
    connection.on('error', () => {});
    connection.on('authentication', async (attempt) => {
      if (attempt.method !== 'publickey') return attempt.reject(['publickey']);
      const answer = await authenticate(
        { username: attempt.username, protocol: 'SFTP', sourceIp: ip },
        localContext('sftp-auth'),
      ).catch(onFault);
      if (!answer?.Role || !isKeyAccepted(attempt, answer.PublicKeys ?? [])) return attempt.reject(['publickey']);
      if (attempt.signature) mappings = JSON.parse(answer.HomeDirectoryDetails ?? '[]');
      attempt.accept();
    });
    connection.on('session', (accept) => {
      accept().on('sftp', (acceptSftp) =>
        serveSession(acceptSftp(), openHome(clients.s3, services.dropBucket, mappings), scratchDir, onFault),
      );
    });
  });

  return {
    port: await listen(server, port),
    async stop() {
      server.close();
      for (const connection of connections) connection.end();
    },
  };
}
