import { Unreadable } from '../../formats/kit/issues.ts';
import { LIMITS, tooLarge } from '../../formats/kit/limits.ts';
import type { Layout } from '../../formats/layout/types.ts';
import { SNIFF_BYTES, sniff } from '../sniff.ts';
import { readBytes, type Source, type Spool } from '../source.ts';
import { blameContent, watch } from './faults.ts';
import type { Member, PgpKeys } from './layer.ts';
import { layerOf } from './layers.ts';

export interface UnpackOptions {
  /** Asked for only when a PGP message turns up. */
  pgpKeys?: () => Promise<PgpKeys>;
  /** Every file must come inside a PGP signature by one of the keys. */
  requireSignature?: boolean;
  maxBytes?: number;
  /** A layout may read a file's descriptor words itself. */
  layouts?: readonly Layout[];
  /** Given this, a signature may be dated a few minutes ahead of it. */
  now?: Date;
}

export interface Unpacked<S extends Source> {
  name: string;
  source: S;
  /** The name of the packed file that held it. */
  parent?: string;
  /** The bytes that the file's id is a hash of, if not its own. */
  identifiedBy?: S;
}

/** What a packed file holds. */
export interface Contents<S extends Source> {
  files: Unpacked<S>[];
  /** It is a zip or tar, or holds several files. Each of them is then a drop of its own. */
  isArchive: boolean;
}

const MEMBERS_AT_ONCE = 8;

/** Settles them all, so that nothing is still writing when a fault is thrown, and the first member's fault is the one told. */
async function inOrder<T>(tasks: Promise<T[]>[]): Promise<T[]> {
  return (await Promise.allSettled(tasks)).flatMap((result) => {
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  });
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
  let [members, isArchive] = [0, false];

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
    const head = await readBytes(packed.source, 0, SNIFF_BYTES);
    const layer = layerOf(head.toString('latin1'), packed.source.size);
    const isFramed =
      layer?.title === 'variable-length' &&
      (await (await import('../layouts/choose.ts')).isFramedByLayout(options.layouts, head, packed.source.size));
    if (!layer || isFramed) {
      if (options.requireSignature && !isSigned)
        throw new Unreadable('bad-signature', 'Expected a PGP signature, found a file without one');
      return [packed];
    }
    if (path.length === LIMITS.packingLayers)
      throw new Unreadable(
        'limit-exceeded',
        `The file has more than the limit of ${LIMITS.packingLayers} layers of packing`,
      );

    const { source, fault, watched } = watch(packed.source);
    const unnamed = (layer.ending && packed.name.replace(layer.ending, '')) || packed.name;
    const inner = async (member: Member, place: number[]): Promise<Unpacked<S>[]> => {
      const content = limited(blameContent(member.bytes, layer.title, fault), path.length);
      const stored = await spool(`unpacked-${place.join('-')}`, content);
      const file = { name: member.name ?? unnamed, source: stored, parent: packed.name };
      return open(file, place, isSigned || Boolean(member.isSigned?.()));
    };
    const listed = (await layer.load())(source, {
      pgpKeys: () => watched(options.pgpKeys?.() ?? Promise.resolve({})),
      checkSignature: Boolean(options.requireSignature) && !isSigned,
      now: options.now,
      mostMembers: LIMITS.members - members,
    });

    if (layer.isArchive) isArchive = true;
    const files: Unpacked<S>[] = [];
    const tasks: Promise<Unpacked<S>[]>[] = [];
    let ordinal = 0;
    try {
      for await (const member of blameContent(listed, layer.title, fault)) {
        if ((layer.isArchive || ordinal > 0) && ++members > LIMITS.members)
          throw new Unreadable('limit-exceeded', `The file has more than the limit of ${LIMITS.members} members`);
        const task = inner(member, [...path, ordinal++]);
        // Its fault is told in its turn.
        task.catch(() => {});
        tasks.push(task);
        if (!member.isIndependent || tasks.length === MEMBERS_AT_ONCE) files.push(...(await inOrder(tasks.splice(0))));
      }
    } finally {
      files.push(...(await inOrder(tasks)));
    }
    // The first release read a tar, mail or envelope as plain text where it could, and such a file keeps its id.
    const keepsId = layer.wasText && files.length === 1 && sniff(head).format;
    return keepsId ? files.map((only) => ({ ...only, identifiedBy: packed.source })) : files;
  }

  const files = await open(file, [], false);
  if (files.length === 0) throw new Unreadable('empty-file', 'The packed file holds no files');
  return { files, isArchive: isArchive || files.length > 1 };
}
