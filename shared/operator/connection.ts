import { createHash } from 'node:crypto';
import type { PartnerSettings } from '../../events/partner.ts';
import { FORMATS } from '../formats/registry.ts';
import type { StackConfig } from '../store/config.ts';
import { INBOX, OUTBOX } from '../store/keys.ts';

/** Of a public key in its binary form, as `ssh-keygen -l` prints it. */
const fingerprintOf = (key: Uint8Array): string =>
  `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;

/** What a partner must be told in order to send files, as names and values. None of it is secret. */
export function connectionDetails(
  { sftpAddress: sftp, dropBucket }: StackConfig,
  partner: PartnerSettings,
): [name: string, value: string][] {
  const { id, sshKeys, passwordLogin, allowedAddresses, formats, expected, pgp } = partner;
  const keys = sshKeys.map((key) => fingerprintOf(Buffer.from(key.split(' ')[1] ?? '', 'base64')));
  const deadlines = expected.map(
    ({ format, layout, by, timeZone, weekdays }) =>
      `${FORMATS.find((one) => one.id === format)?.title ?? layout ?? format} by ${by} ${timeZone}, ${weekdays.length === 7 ? 'every day' : `on ${weekdays.join(', ')}`}`,
  );
  const details = {
    ...(sftp && {
      'SFTP host': sftp.host,
      Port: String(sftp.port),
      'Host key': sftp.fingerprint ?? 'Ask us for its fingerprint before you first connect.',
      'User name': id,
      'Your keys': keys.join(', ') || (passwordLogin ? '' : 'We have none yet. Send us your public SSH key.'),
      Password: passwordLogin ? 'We give it to you separately.' : '',
      'Your addresses': allowedAddresses.join(', '),
      Command: `sftp ${sftp.port === 22 ? '' : `-P ${sftp.port} `}${passwordLogin && keys.length === 0 ? '' : '-i YOUR_KEY '}${id}@${sftp.host}`,
      'Put files in': '/inbox',
      'Fetch receipts from': '/outbox',
    }),
    'S3 inbox': `s3://${dropBucket}/${INBOX}${id}/`,
    'S3 outbox': `s3://${dropBucket}/${OUTBOX}${id}/`,
    Formats: FORMATS.filter((format) => formats.length === 0 || formats.includes(format.id))
      .map(({ title }) => title)
      .concat((partner.layouts ?? []).map((layout) => `the layout ${layout}`))
      .join(', '),
    Deadlines: deadlines.join('; '),
    PGP: pgp.requireSignature ? 'Every file must be signed with your PGP key.' : '',
  };
  return Object.entries(details).filter(([, value]) => value !== '');
}
