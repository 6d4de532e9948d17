import { BlockList, isIPv6 } from 'node:net';
import { INBOX, OUTBOX } from '../store/keys.ts';
import { sessionPolicy } from '../store/partner-policy.ts';
import { isPassword } from '../store/passwords.ts';
import type { Services } from '../store/services.ts';

/** What Transfer Family asks its identity provider. */
export interface LoginRequest {
  username?: string;
  password?: string;
  protocol?: string;
  sourceIp?: string;
}

/** Empty to refuse. Transfer Family itself checks the client's key against `PublicKeys`. */
export interface LoginAnswer {
  Role?: string;
  PublicKeys?: string[];
  Policy?: string;
  HomeDirectoryType?: 'LOGICAL';
  HomeDirectoryDetails?: string;
}

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');

function isAllowed(address: string, ranges: readonly string[]): boolean {
  const allowed = new BlockList();
  for (const [network = '', bits] of ranges.map((range) => range.split('/')))
    allowed.addSubnet(network, Number(bits), familyOf(network));
  return ranges.length === 0 || allowed.check(address, familyOf(address));
}

export async function login(
  { partners, table, config, log }: Services,
  { username = '', password, protocol, sourceIp = '' }: LoginRequest,
): Promise<LoginAnswer> {
  const partner = /^[a-z0-9_-]{1,63}$/.test(username) ? await partners.get(username) : undefined;
  const refuse = (reason: string): LoginAnswer => {
    // An unknown user name may be a password typed in the wrong place, so it is not logged.
    log.warn('Login refused', { partner: partner?.id, reason, sourceIp });
    return {};
  };
  if (protocol !== 'SFTP') return refuse('only SFTP is allowed');
  if (!partner) return refuse('no such partner');
  if (!isAllowed(sourceIp, partner.allowedAddresses)) return refuse('the address is not allowed');
  // Any answer with a role lets a password in, so it is checked here. A key is checked by Transfer Family.
  if (password) {
    if (!config.passwordLogin || !partner.passwordLogin) return refuse('password login is off');
    if (!(await isPassword(table, partner.id, password))) return refuse('the password is wrong');
  } else if (partner.sshKeys.length === 0) return refuse('the partner has no key');

  const { roleArn, bucketArn, keyArn } = config.sftp ?? {
    roleArn: 'embedded',
    bucketArn: `arn:aws:s3:::${config.dropBucket}`,
  };
  const home = (Entry: string, prefix: string) => ({ Entry, Target: `/${config.dropBucket}/${prefix}${partner.id}` });
  return {
    Role: roleArn,
    PublicKeys: password ? undefined : partner.sshKeys,
    Policy: JSON.stringify({ Version: '2012-10-17', Statement: sessionPolicy(partner.id, bucketArn, keyArn) }),
    HomeDirectoryType: 'LOGICAL',
    HomeDirectoryDetails: JSON.stringify([home('/inbox', INBOX), home('/outbox', OUTBOX)]),
  };
}
