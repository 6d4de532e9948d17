// SFTP passwords. They stand apart from a partner's settings, which are listed, shown and copied.
import { randomBytes, randomInt, scrypt, timingSafeEqual } from 'node:crypto';
import type { Key, Table } from '../aws/table.ts';

interface Cost {
  N: number;
  r: number;
  p: number;
}

/** Each hash keeps its own cost, so that a later release can raise it. */
interface Hashed extends Cost {
  salt: string;
  hash: string;
}

const COST: Cost = { N: 2 ** 15, r: 8, p: 3 };

/** No two of these look alike, and none needs quoting in a script or an address. 24 of them are 139 bits. */
const ALPHABET = 'ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnpqrstuvwxyz23456789';
const LENGTH = 24;

export const passwordKey = (partner: string): Key => ({ pk: 'password', sk: partner });

const hashOf = (password: string, salt: string, { N, r, p }: Cost): Promise<Buffer> =>
  new Promise((resolve, reject) =>
    scrypt(password, salt, 32, { N, r, p, maxmem: 256 * N * r }, (fault, hash) =>
      fault ? reject(fault) : resolve(hash),
    ),
  );

/** Makes a password in place of any earlier one. Only its hash is kept. */
export async function renewPassword(table: Table, partner: string): Promise<string> {
  const password = Array.from({ length: LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  const salt = randomBytes(16).toString('base64');
  const hashed: Hashed = { ...COST, salt, hash: (await hashOf(password, salt, COST)).toString('base64') };
  await table.put(passwordKey(partner), hashed);
  return password;
}

export async function isPassword(table: Table, partner: string, password: string): Promise<boolean> {
  const known = await table.get<Hashed>(passwordKey(partner));
  return Boolean(
    known && timingSafeEqual(await hashOf(password, known.salt, known), Buffer.from(known.hash, 'base64')),
  );
}
