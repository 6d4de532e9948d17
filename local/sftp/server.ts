import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import ssh2, { type AuthenticationType, type Connection, type PublicKeyAuthContext } from 'ssh2';
import { createHandler } from '../../functions/sftp-auth.ts';
import { listen } from '../../shared/host/loopback.ts';
import { ignoring } from '../../shared/pipeline/ignoring.ts';
import { localContext } from '../runner.ts';
import type { LocalStack } from '../stack.ts';
import { type Mapping, openHome } from './home.ts';
import { hostKeysIn } from './host-keys.ts';
import { serveSession } from './session.ts';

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
  { port, passwordLogin }: { port: number; passwordLogin?: boolean },
): Promise<{ port: number; hostKey: string; stop(): Promise<void> }> {
  const scratchDir = join(dataDir, 'uploads');
  await rm(scratchDir, { recursive: true, force: true });
  await mkdir(scratchDir, { recursive: true });
  const authenticate = createHandler(() => ({ ...services, config: { ...services.config, passwordLogin } }));
  const methods: AuthenticationType[] = passwordLogin ? ['publickey', 'password'] : ['publickey'];
  const { keys: hostKeys, fingerprint } = await hostKeysIn(dataDir);
  const onFault = (fault: unknown): void => services.log.error('SFTP request failed', { fault: String(fault) });
  const connections = new Set<Connection>();

  const server = new ssh2.Server({ hostKeys }, (connection, { ip }) => {
    let mappings: Mapping[] = [];
    connections.add(connection);
    // Otherwise each small answer waits for the client to acknowledge the one before.
    (connection as Connection & { setNoDelay(): void }).setNoDelay();
    // A client may offer several keys, so a login counts as refused only when the client has given up.
    let refusal: { partner?: string; reason: string } | undefined;
    connection.on('close', () => {
      connections.delete(connection);
      if (refusal && mappings.length === 0) services.log.warn('Login refused', { ...refusal, sourceIp: ip });
    });
    // Clients hang up without a goodbye all the time.
    connection.on('error', () => {});
    connection.on('authentication', async (attempt) => {
      const password = attempt.method === 'password' ? attempt.password : undefined;
      if (attempt.method !== 'publickey' && !password) {
        refusal ??= { reason: `the client offered no ${passwordLogin ? 'key or password' : 'key'}` };
        return attempt.reject(methods);
      }
      const answer = await authenticate(
        { username: attempt.username, password, protocol: 'SFTP', sourceIp: ip },
        localContext('sftp-auth'),
      ).catch(onFault);
      const key = attempt.method === 'publickey' ? attempt : undefined;
      // The handler logs the logins that it refuses itself.
      refusal = undefined;
      if (!answer?.Role) return attempt.reject(methods);
      if (key && !isKeyAccepted(key, answer.PublicKeys ?? [])) {
        refusal = { partner: attempt.username, reason: 'the key is wrong' };
        return attempt.reject(methods);
      }
      if (!key || key.signature) mappings = JSON.parse(answer.HomeDirectoryDetails ?? '[]');
      attempt.accept();
    });
    connection.on('session', (accept) => {
      accept().on('sftp', (acceptSftp) =>
        serveSession(
          acceptSftp(),
          openHome(clients.s3, services.dropBucket, mappings, ignoring(services)),
          scratchDir,
          onFault,
        ),
      );
    });
  });

  return {
    port: await listen(server, port),
    hostKey: fingerprint,
    async stop() {
      server.close();
      for (const connection of connections) connection.end();
    },
  };
}
