import { z } from 'zod';

/** One public key in the form of RFC 4716, which PuTTY and many commercial servers export. */
export const RFC_4716 = /-{4} BEGIN SSH2 PUBLIC KEY -{4}([\s\S]*?)-{4} END SSH2 PUBLIC KEY -{4}/g;

function toOpenSsh(_block: string, content: string): string {
  // A header has a colon, and goes on in the next line after a backslash.
  const lines = content.replace(/\\(?:\r\n?|\n)/g, '').split(/[\r\n]+/);
  const body = lines
    .filter((line) => !line.includes(':'))
    .join('')
    .replace(/\s/g, '');
  const start = /^[A-Za-z0-9+/]{40}/.exec(body)?.[0];
  const bytes = start ? atob(start) : '';
  return `${bytes.slice(4, 4 + bytes.charCodeAt(3))} ${body}`;
}

export const SshKey = z
  .string()
  .trim()
  .overwrite((text) => text.replace(RFC_4716, toOpenSsh))
  .regex(
    /^(?:ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp(?:256|384|521)) AAAA[A-Za-z0-9+/]{40,}={0,2}(?: [^\n]*)?$/,
    'Expected one public key in OpenSSH or RFC 4716 form: ssh-ed25519, ssh-rsa or ecdsa-sha2-nistp256, 384 or 521',
  );

export const Fingerprint = z
  .string()
  .regex(
    /^SHA256:[A-Za-z0-9+/]{43}=?$/,
    'Expected a fingerprint as ssh-keygen -l prints it: SHA256: and 43 characters',
  );
