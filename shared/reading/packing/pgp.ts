import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import * as openpgp from 'openpgp';
import { Unreadable } from '../../formats/kit/issues.ts';
import { LIMITS, tooLarge } from '../../formats/kit/limits.ts';
import { readBytes, type Source, slices } from '../source.ts';
import type { Member, Opening, PgpKeys } from './layer.ts';
import { withoutPadding } from './pgp-padding.ts';

interface Opened {
  data: AsyncIterable<Uint8Array> | Uint8Array[];
  signatures: { verified: Promise<unknown> }[];
}

// The content is spooled, and used only once the whole message has proved intact.
const config = { allowUnauthenticatedStream: true };

const SKEW_MINUTES = 5;

/** Why a signature does not hold, by the library's words. The first that fits any signature is told. */
const SIGNATURE_CAUSES: [RegExp, string][] = [
  [/in the future/, `is dated more than ${SKEW_MINUTES} minutes ahead. Set the clock of the computer that signs`],
  [/hash algorithm: SHA1/i, 'uses SHA-1, which is not accepted. Sign with SHA-256 or stronger'],
  [/hash algorithm/i, 'uses MD5 or RIPEMD-160, which are not accepted. Sign with SHA-256 or stronger'],
  [/\bdsa keys/i, 'is made with a DSA key, which is not accepted. Sign with an RSA or elliptic-curve key'],
  [
    /too weak|disabled|shorter than/,
    'is made with a key that is too weak. Sign with RSA of 2,048 bits or more, or with Ed25519',
  ],
  [/Signature is expired/, 'has expired'],
  [/expired/, 'is made with a key that has expired. Send us the renewed public key'],
  [/revoked/, 'is made with a key that has been revoked'],
  // The library drops a signature of version 3 as it reads, and then misses it.
  [/signature packet missing/, 'is of version 3, which is not accepted, or has been cut off. Sign with version 4'],
  [/digest did not match|verification failed/, 'does not fit the content, which was changed after it was signed'],
  [/Could not find signing key/, "is made with a key that is not one of the partner's"],
];

function refusalOf(faults: unknown[]): Unreadable {
  const reasons = faults.map((fault) => (fault instanceof Error ? fault.message : String(fault)));
  const cause = SIGNATURE_CAUSES.find(([words]) => reasons.some((reason) => words.test(reason)))?.[1];
  return new Unreadable(
    'bad-signature',
    `The PGP signature ${cause ?? `cannot be checked: ${reasons[0]?.slice(0, 160)}`}`,
  );
}

async function decryptionKeys({ privateKey, passphrase }: PgpKeys): Promise<openpgp.PrivateKey[]> {
  if (!privateKey)
    throw new Unreadable('decryption-failed', 'The file is encrypted with PGP, and no private key is set up');
  const keys = await openpgp.readPrivateKeys({ armoredKeys: privateKey });
  return Promise.all(
    keys.map((key) => (key.isDecrypted() ? key : openpgp.decryptKey({ privateKey: key, passphrase }))),
  );
}

/** The library reads up to the end of the first armour, and would pass over a second message in silence. */
async function refuseTextAfterArmour(source: Source): Promise<void> {
  let [tail, isOver] = ['', false];
  for await (const chunk of source.read(0, source.size)) {
    for (const slice of slices(chunk)) {
      const text = tail + slice;
      const end = isOver ? null : /[\r\n]-----END PGP [A-Z]+-----/.exec(text);
      if (end) isOver = true;
      tail = isOver ? '' : text.slice(-40);
      if (isOver && /[^\s\x00\x1a]/.test(end ? text.slice(end.index + end[0].length) : text))
        throw new Unreadable(
          'bad-packing',
          'Expected one PGP message, found more after its end. Send each as a file of its own',
        );
    }
  }
}

async function open(source: Source, keys: PgpKeys, date: Date | undefined): Promise<Opened> {
  const verificationKeys = await Promise.all((keys.signers ?? []).map((armoredKey) => openpgp.readKey({ armoredKey })));
  const head = (await readBytes(source, 0, 256)).toString('latin1');
  const isArmoured = head.includes('-----BEGIN PGP');
  if (isArmoured) await refuseTextAfterArmour(source);
  if (head.includes('-----BEGIN PGP SIGNED MESSAGE-----')) {
    // The library cannot stream this form.
    if (source.size > LIMITS.transactionBytes) throw tooLarge('A clear-signed file', LIMITS.transactionBytes);
    const text = await readBytes(source, 0, source.size);
    if (!isUtf8(text))
      throw new Unreadable(
        'bad-packing',
        'Expected UTF-8 in a clear-signed file, found another encoding. Sign it as binary (gpg --sign)',
      );
    const message = await openpgp.readCleartextMessage({ cleartextMessage: text.toString('utf8') });
    const { data, signatures } = await openpgp.verify({ message, verificationKeys, date });
    return { data: [Buffer.from(data)], signatures };
  }
  const end = isArmoured ? source.size : await withoutPadding(source);
  const bytes = Readable.toWeb(Readable.from(source.read(0, end), { objectMode: false }));
  const message = isArmoured
    ? await openpgp.readMessage({ armoredMessage: bytes.pipeThrough(new TextDecoderStream()), config })
    : await openpgp.readMessage({ binaryMessage: bytes, config });
  const isEncrypted =
    message.packets.filterByTag(
      openpgp.enums.packet.publicKeyEncryptedSessionKey,
      openpgp.enums.packet.symEncryptedSessionKey,
    ).length > 0;
  return isEncrypted
    ? openpgp.decrypt({
        message,
        decryptionKeys: await decryptionKeys(keys),
        verificationKeys,
        format: 'binary',
        config,
        date,
      })
    : openpgp.verify({ message, verificationKeys, format: 'binary', config, date });
}

/** The content of a PGP message. */
export async function* openPgp(source: Source, { pgpKeys, checkSignature, now }: Opening): AsyncGenerator<Member> {
  const date = now && new Date(now.getTime() + SKEW_MINUTES * 60_000);
  let isSigned = false;
  async function* bytes(): AsyncGenerator<Uint8Array> {
    const { data, signatures } = await open(source, await pgpKeys(), date);
    const checks = Promise.allSettled(signatures.map(({ verified }) => verified));
    yield* data;
    const faults = (await checks).flatMap((check) => (check.status === 'rejected' ? [check.reason] : []));
    isSigned = faults.length < signatures.length;
    if (checkSignature && faults.length > 0 && !isSigned) throw refusalOf(faults);
  }
  yield { bytes: bytes(), isSigned: () => isSigned };
}
