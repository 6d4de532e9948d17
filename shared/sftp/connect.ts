import { createHash } from 'node:crypto';
import ssh2, { type Client, type ServerHostKeyAlgorithm } from 'ssh2';

export interface Login {
  host: string;
  port: number;
  username: string;
  /** Fingerprints such as `SHA256:...`. The server must prove that it holds one of these keys. */
  hostKeys: readonly string[];
  privateKey?: string;
  passphrase?: string;
  password?: string;
}

/** The server is not the one that was pinned. Nothing has been sent to it. */
export class WrongHostKey extends Error {}

/** There is no session: it could not be opened, or has been lost. */
export class Unreachable extends Error {}

/** As `ssh-keygen -l` prints it. */
export const fingerprintOf = (key: Uint8Array): string =>
  `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;

/** `sftp://USER@HOST:PORT/FOLDER` */
export function readAddress(address: string): Pick<Login, 'host' | 'port' | 'username'> & { folder: string } {
  const { hostname, port, username, pathname } = new URL(address);
  return {
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || 22),
    username: decodeURIComponent(username),
    folder: decodeURIComponent(pathname),
  };
}

/** The signature algorithms of each type of host key, best first. */
const KEY_TYPES: Record<string, ServerHostKeyAlgorithm[]> = {
  'ssh-ed25519': ['ssh-ed25519'],
  'ecdsa-sha2-nistp256': ['ecdsa-sha2-nistp256'],
  'ecdsa-sha2-nistp384': ['ecdsa-sha2-nistp384'],
  'ecdsa-sha2-nistp521': ['ecdsa-sha2-nistp521'],
  'ssh-rsa': ['rsa-sha2-512', 'rsa-sha2-256', 'ssh-rsa'],
};

function attempt(login: Login, types: string[], hostVerifier: (key: Buffer) => boolean): Promise<Client> {
  const { hostKeys: _, ...settings } = login;
  return new Promise((resolve, reject) => {
    const client = new ssh2.Client();
    client
      .on('ready', () => resolve(client.setNoDelay(true)))
      .on('error', (fault) => {
        reject(fault);
        client.destroy();
      })
      .on('close', () => reject(new Error('The server closed the connection')))
      // Many servers ask for the password in this way only.
      .on('keyboard-interactive', (_name, _text, _language, prompts, answer) =>
        answer(prompts.map(() => login.password ?? '')),
      )
      .connect({
        ...settings,
        hostVerifier,
        algorithms: { serverHostKey: types.flatMap((type) => KEY_TYPES[type] ?? []) },
        tryKeyboard: login.password !== undefined,
        readyTimeout: 20_000,
        keepaliveInterval: 10_000,
      });
  });
}

/** A server shows one key to a connection, and a fingerprint does not tell its type, so each type is asked for in turn. */
export async function connect(login: Login): Promise<Client> {
  const shown: string[] = [];
  let types = Object.keys(KEY_TYPES);
  while (types.length > 0) {
    const asked = types;
    const isPinned = (key: Buffer): boolean => {
      if (login.hostKeys.some((pinned) => pinned.replace(/=+$/, '') === fingerprintOf(key))) return true;
      shown.push(fingerprintOf(key));
      const rest = asked.filter((type) => type !== key.toString('latin1', 4, 4 + key.readUInt32BE()));
      types = rest.length < asked.length ? rest : [];
      return false;
    };
    try {
      return await attempt(login, asked, isPinned);
    } catch (fault) {
      if (types !== asked) continue;
      const { message } = fault as Error;
      if (shown.length > 0 && /no matching host key/i.test(message)) break;
      const isRefused = /authentication methods failed/.test(message);
      throw new Unreachable(
        `Cannot log in to ${login.host}:${login.port}: ${isRefused ? `it refused the key or password of ${login.username}` : message}`,
      );
    }
  }
  throw new WrongHostKey(
    `Expected the host key ${login.hostKeys.join(' or ')} at ${login.host}:${login.port}, found ${shown.join(', ')}. Pin a new key only when the server's owner has confirmed it`,
  );
}
