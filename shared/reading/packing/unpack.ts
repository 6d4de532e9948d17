import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Unreadable } from '../../formats/kit/issues.ts';
import { LIMITS, tooLarge } from '../../formats/kit/limits.ts';
import type { Spool } from '../check.ts';
import { preambleLength } from '../sniff.ts';
import { readBytes, type Source } from '../source.ts';
import { blameContent, watch } from './faults.ts';
import type { PgpKeys } from './pgp.ts';

export interface UnpackOptions {
  /** Asked for only when a PGP message turns up. */
  pgpKeys?: () => Promise<PgpKeys>;
  /** Every file must come inside a PGP signature by one of the keys. */
  requireSignature?: boolean;
  maxBytes?: number;
}

export interface Unpacked<S extends Source> {
  name: string;
  source: S;
  /** The name of the packed file that held it. */
  parent?: string;
}

/** What a packed file holds, and whether a zip was among its layers. */
export interface Contents<S extends Source> {
  files: Unpacked<S>[];
  isZip: boolean;
}

type Packing = 'gzip' | 'zip' | 'pgp';

const MEMBERS_AT_ONCE = 8;

function packingOf(bytes: Buffer): Packing | undefined {
  const head = bytes.toString('latin1');
  if (head.startsWith('\x1f\x8b')) return 'gzip';
  // Office documents are zip files too, but their members are no partner's files.
  if (/^PK(?:\x03\x04|\x05\x06)/.test(head))
    return /^.{30}(?:\[Content_Types\]|mimetype|_rels\/|docProps\/|xl\/)/s.test(head) ? undefined : 'zip';
  if (/^-----BEGIN PGP (?:SIGNED )?MESSAGE-----/.test(head.slice(preambleLength(head)))) return 'pgp';
  // A session key, one-pass signature, compressed or marker packet (RFC 9580), with the version that follows its length.
  const packet =
    /^(?:(?:[\x84\x8c\x90].|[\x85\x8d]..|[\xc1\xc3\xc4](?:[\x00-\xbf]|[\xc0-\xdf].))[\x03-\x06]|\xa3[\x01-\x03]|\xc8(?:[\x00-\xbf\xe0-\xfe]|[\xc0-\xdf].)[\x01-\x03]|[\xa8\xca]\x03PGP)/s;
  return packet.test(head) ? 'pgp' : undefined;
}

async function* gunzip(source: Source): AsyncGenerator<Uint8Array> {
  const inflater = createGunzip();
  // A fault reaches whoever reads the result, so the callback has nothing to do.
  yield* pipeline(source.read(0, source.size), inflater, () => {});
  if (inflater.bytesWritten >= source.size) return;
  // zlib stops at a zero after a stream, whatever follows it.
  for await (const rest of source.read(inflater.bytesWritten, source.size)) {
    if (rest.some((byte) => byte !== 0))
      throw new Unreadable('bad-packing', 'Expected only padding after the end of the gzip file, found more data');
  }
}

/** Takes every layer off a file. Each layer is streamed into the spool, and all of it is proven before any is used. */
export async function unpack<S extends Source>(
  file: Unpacked<S>,
  spool: Spool<S>,
  options: UnpackOptions = {},
): Promise<Contents<S>> {
  const maxBytes = options.maxBytes ?? LIMITS.fileBytes;
  if (file.source.size > maxBytes) throw tooLarge('The file', maxBytes);
  const mostByRatio = Math.max(LIMITS.packingRatioFromBytes, file.source.size * LIMITS.packingRatio);
  const writtenAtLayer = [0, 0, 0];
  let [members, isZip] = [0, false];

  async function* limited(bytes: AsyncIterable<Uint8Array>, layer: number): AsyncGenerator<Uint8Array> {
    for await (const chunk of bytes) {
      const written = (writtenAtLayer[layer] ?? 0) + chunk.length;
      writtenAtLayer[layer] = written;
      if (written > maxBytes) throw tooLarge('The unpacked content', maxBytes);
      if (written > mostByRatio)
        throw new Unreadable(
          'limit-exceeded',
          `The file unpacks to more than the limit of ${LIMITS.packingRatio} times its size`,
        );
      yield chunk;
    }
  }

  /** `path` makes the spool's name the same on every attempt, and never holds a partner's text. */
  async function open(packed: Unpacked<S>, path: number[], isSigned: boolean): Promise<Unpacked<S>[]> {
    const packing = packingOf(await readBytes(packed.source, 0, 256));
    if (!packing) {
      if (options.requireSignature && !isSigned)
        throw new Unreadable('bad-signature', 'Expected a PGP signature, found a file without one');
      return [packed];
    }
    if (path.length === LIMITS.packingLayers)
      throw new Unreadable(
        'limit-exceeded',
        `The file has more than the limit of ${LIMITS.packingLayers} layers of packing`,
      );

    const { source, fault } = watch(packed.source);
    const inner = async (
      name: string,
      ordinal: number,
      bytes: AsyncIterable<Uint8Array>,
      signed: () => boolean,
    ): Promise<Unpacked<S>[]> => {
      const content = limited(blameContent(bytes, packing, fault), path.length);
      const stored = await spool(`unpacked-${[...path, ordinal].join('-')}`, content);
      return open({ name, source: stored, parent: packed.name }, [...path, ordinal], signed());
    };

    if (packing === 'gzip')
      return inner(packed.name.replace(/\.gz(?:ip)?$/i, '') || packed.name, 0, gunzip(source), () => isSigned);
    if (packing === 'pgp') {
      const { decrypt } = await import('./pgp.ts');
      const message = decrypt(
        source,
        (await options.pgpKeys?.()) ?? {},
        Boolean(options.requireSignature) && !isSigned,
      );
      return inner(
        packed.name.replace(/\.(?:pgp|gpg|asc)$/i, '') || packed.name,
        0,
        message.bytes,
        () => isSigned || message.isSigned(),
      );
    }

    isZip = true;
    const { listMembers } = await import('./zip.ts');
    const entries = [];
    for await (const entry of blameContent(listMembers(source, LIMITS.members - members), packing, fault))
      entries.push(entry);
    members += entries.length;
    const files: Unpacked<S>[] = [];
    for (let at = 0; at < entries.length; at += MEMBERS_AT_ONCE) {
      // Settled, so that nothing is still writing when a fault is thrown, and the first member's fault is the one told.
      const results = await Promise.allSettled(
        entries
          .slice(at, at + MEMBERS_AT_ONCE)
          .map((entry, i) => inner(entry.name, at + i, entry.read(), () => isSigned)),
      );
      for (const result of results) {
        if (result.status === 'rejected') throw result.reason;
        files.push(...result.value);
      }
    }
    return files;
  }

  const files = await open(file, [], false);
  if (files.length === 0) throw new Unreadable('empty-file', 'The zip file holds no files');
  return { files, isZip };
}
