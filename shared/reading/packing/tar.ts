import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createTarDecoder } from 'modern-tar';
import { MIB } from '../../formats/kit/limits.ts';
import { readBytes, type Source } from '../source.ts';
import { damaged, isPadding, type Member, memberName, once } from './layer.ts';

const BLOCK = 512;
const APPLE_DOUBLE = 0x00051607;

/** A tar is whole blocks, so what stands after the last one was added on the way. */
async function endOf(source: Source): Promise<number> {
  const end = source.size - (source.size % BLOCK);
  const tail = await readBytes(source, Math.max(0, end - 2 * BLOCK), source.size);
  if (end < 3 * BLOCK || !tail.every(isPadding))
    throw damaged('Expected the two empty blocks that end a tar file, found it cut off or followed by other data');
  return end;
}

/** The regular files of a tar. Folders, links and the resource forks that macOS adds are passed over. */
export async function* openTar(source: Source): AsyncGenerator<Member> {
  const bytes = Readable.toWeb(Readable.from(source.read(0, await endOf(source)), { objectMode: false }));
  for await (const { header, body } of bytes.pipeThrough(createTarDecoder({ strict: true }))) {
    const name = header.size > 0 || header.type === 'file' ? memberName(header.name) : undefined;
    if (!name) await body.cancel();
    else if (header.size > MIB) yield { name, bytes: body };
    else {
      // Small members are taken out of the stream, so that several can be stored at once.
      const content = await buffer(body);
      const isFork = name.startsWith('._') && content.length >= 4 && content.readUInt32BE() === APPLE_DOUBLE;
      if (!isFork) yield { name, bytes: once(content), isIndependent: true };
    }
  }
}
