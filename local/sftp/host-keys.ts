import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import ssh2, { type ParsedKey } from 'ssh2';
import { fingerprintOf } from '../../shared/sftp/connect.ts';

/** Older clients have no Ed25519, and the oldest have no ECDSA. */
const HOST_KEYS = { ssh_host_key: 'ed25519', ssh_host_ecdsa_key: 'ecdsa', ssh_host_rsa_key: 'rsa' } as const;

/** About one in 250 of the keys that ssh2 makes cannot be parsed by ssh2. */
export function generateSshKey(type: 'ed25519' | 'ecdsa' | 'rsa' = 'ed25519'): { private: string; public: string } {
  const { generateKeyPairSync, parseKey } = ssh2.utils;
  const pair =
    type === 'ed25519'
      ? generateKeyPairSync(type)
      : type === 'ecdsa'
        ? generateKeyPairSync(type, { bits: 256 })
        : generateKeyPairSync(type, { bits: 2048 });
  return [pair.private, pair.public].some((key) => parseKey(key) instanceof Error) ? generateSshKey(type) : pair;
}

/** They are kept, so that clients know the server again after a restart. The fingerprint is that of the first. */
export async function hostKeysIn(dataDir: string): Promise<{ keys: string[]; fingerprint: string }> {
  const keys: string[] = [];
  for (const [name, type] of Object.entries(HOST_KEYS)) {
    const kept = await readFile(join(dataDir, name), 'utf8').catch(() => '');
    const key = kept || generateSshKey(type).private;
    if (!kept) await writeFile(join(dataDir, name), key, { mode: 0o600 });
    keys.push(key);
  }
  return { keys, fingerprint: fingerprintOf((ssh2.utils.parseKey(keys[0] ?? '') as ParsedKey).getPublicSSH()) };
}
