import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { generateSshKey } from '../../local/sftp/host-keys.ts';
import { fingerprintOf } from '../../shared/sftp/connect.ts';
import { scratch } from './command.ts';

const SSHD = '/usr/sbin/sshd';
export const HAS_SSHD = existsSync(SSHD);

/** Listens on loopback and joins each client to what `open` gives, so that a test can cut the connections. */
async function relay(open) {
  const cuts = new Set();
  let bytesLeft = Number.POSITIVE_INFINITY;
  const server = createServer({ noDelay: true }, (client) => {
    const { input, output } = open();
    const cut = () => {
      cuts.delete(cut);
      for (const stream of [client, input, output]) stream.destroy();
    };
    cuts.add(cut);
    for (const stream of [client, input, output]) stream.on('error', cut);
    client.on('close', cut).pipe(input);
    output.pipe(client);
    for (const stream of [client, output])
      stream.on('data', ({ length }) => {
        bytesLeft -= length;
        if (bytesLeft > 0) return;
        bytesLeft = Number.POSITIVE_INFINITY;
        cut();
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    /** Drops the connection that is in use once so many more bytes have passed. */
    dropAfter(bytes) {
      bytesLeft = bytes;
    },
    hasDropped: () => bytesLeft === Number.POSITIVE_INFINITY,
    stop() {
      server.close();
      for (const cut of cuts) cut();
    },
  };
}

export const relayTo = (port) =>
  relay(() => {
    const socket = connect({ host: '127.0.0.1', port, noDelay: true });
    return { input: socket, output: socket };
  });

/** OpenSSH's server with throwaway keys. Each connection gets a process of its own, which ends with it. */
export async function startSshd() {
  const [home, folder, ours] = [scratch(), scratch(), generateSshKey()];
  // As root it insists on this empty folder, which a service manager would have made.
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const fingerprints = {};
  function renewHostKeys() {
    for (const type of ['ed25519', 'ecdsa']) {
      const key = generateSshKey(type);
      writeFileSync(join(home, type), key.private, { mode: 0o600 });
      fingerprints[type] = fingerprintOf(ssh2.utils.parseKey(key.public).getPublicSSH());
    }
  }
  renewHostKeys();
  writeFileSync(join(home, 'authorized'), ours.public);
  const config = [
    `HostKey ${home}/ed25519`,
    `HostKey ${home}/ecdsa`,
    `AuthorizedKeysFile ${home}/authorized`,
    'AuthenticationMethods publickey',
    'StrictModes no',
    'UsePAM no',
    'DisableForwarding yes',
    'Subsystem sftp internal-sftp',
    'ForceCommand internal-sftp',
  ];
  writeFileSync(join(home, 'config'), config.join('\n'));
  const server = await relay(() => {
    const { stdin, stdout } = spawn(SSHD, ['-i', '-e', '-f', join(home, 'config')], {
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    return { input: stdin, output: stdout };
  });
  const address = `sftp://${userInfo().username}@127.0.0.1:${server.port}`;
  return {
    ...server,
    folder,
    fingerprints,
    renewHostKeys,
    privateKey: ours.private,
    source: (more) => ({ name: 'portal', address, hostKey: fingerprints.ed25519, secret: 'source', folder, ...more }),
  };
}
