import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import * as openpgp from 'openpgp';
import { Unreadable } from '../../formats/kit/issues.ts';
import { LIMITS, tooLarge } from '../../formats/kit/limits.ts';
import { readBytes, type Source, slices } from '../source.ts';

export interface PgpKeys {
  /** Ours, armoured. */
  privateKey?: string;
  passphrase?: string;
  /** The partner's public keys, armoured. */
  signers?: string[];
}

interface Opened {
  data: AsyncIterable<Uint8Array> | Uint8Array[];
  signatures: { verified: Promise<unknown> }[];
}

// The content is spooled, and used only once the whole message has proved intact.
const config = { allowUnauthenticatedStream: true };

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

async function open(source: Source, keys: PgpKeys): Promise<Opened> {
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
    const { data, signatures } = await openpgp.verify({ message, verificationKeys });
    return { data: [Buffer.from(data)], signatures };
  }
  const bytes = Readable.toWeb(Readable.from(source.read(0, source.size), { objectMode: false }));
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
      })
    : openpgp.verify({ message, verificationKeys, format: 'binary', config });
}

/** The content of a PGP message. `isSigned` holds once the bytes have been read to their end. */
export function decrypt(
  source: Source,
  keys: PgpKeys,
  checkSignature: boolean,
): { bytes: AsyncIterable<Uint8Array>; isSigned: () => boolean } {
  let isSigned = false;
  async function* bytes(): AsyncGenerator<Uint8Array> {
    const { data, signatures } = await open(source, keys);
    const checks = Promise.allSettled(signatures.map(({ verified }) => verified));
    yield* data;
    isSigned = (await checks).some(({ status }) => status === 'fulfilled');
    if (checkSignature && signatures.length > 0 && !isSigned) {
      throw new Unreadable(
        'bad-signature',
        "Expected a signature by one of the partner's keys, found another or a broken one",
      );
    }
  }
  return { bytes: bytes(), isSigned: () => isSigned };
}
