import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Source } from '../source.ts';
import { damaged, isPadding, type Member } from './layer.ts';

async function* gunzip(source: Source): AsyncGenerator<Uint8Array> {
  const inflater = createGunzip();
  // A fault reaches whoever reads the result, so the callback has nothing to do.
  yield* pipeline(source.read(0, source.size), inflater, () => {});
  if (inflater.bytesWritten >= source.size) return;
  // zlib stops at a zero after a stream, whatever follows it.
  for await (const rest of source.read(inflater.bytesWritten, source.size))
    if (!rest.every(isPadding)) throw damaged('Expected only padding after the end of the gzip file, found more data');
}

export async function* openGzip(source: Source): AsyncGenerator<Member> {
  yield { bytes: gunzip(source) };
}
