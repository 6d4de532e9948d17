import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { Unreadable } from '../../formats/kit/issues.ts';
import { LIMITS, MIB } from '../../formats/kit/limits.ts';
import { readBytes, type Source } from '../source.ts';
import { inflate64 } from './deflate64.ts';
import { damaged, isPadding, type Member, memberName, type Opening } from './layer.ts';

const [STORED, DEFLATE, DEFLATE64] = [0, 8, 9];
const OTHER_METHODS: Record<number, string> = {
  1: 'Shrink',
  6: 'Implode',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'XZ',
  98: 'PPMd',
};
const END_RECORD_BYTES = 22;

/** yauzl reads headers a few bytes at a time, which on S3 would be a request each. */
class BlockReader extends yauzl.RandomAccessReader {
  readonly #source: Source;
  #block = { start: 0, end: 0, bytes: Promise.resolve<Buffer>(Buffer.alloc(0)) };

  constructor(source: Source) {
    super();
    this.#source = source;
  }

  async *#read(start: number, end: number): AsyncGenerator<Uint8Array> {
    if (end - start > MIB) return yield* this.#source.read(start, Math.min(end, this.#source.size));
    if (start < this.#block.start || end > this.#block.end)
      this.#block = { start, end: start + MIB, bytes: readBytes(this.#source, start, start + MIB) };
    const block = this.#block;
    yield (await block.bytes).subarray(start - block.start, end - block.start);
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.#read(start, end), { objectMode: false });
  }
}

async function* content(zip: ZipFile, entry: Entry): AsyncGenerator<Uint8Array> {
  const method = entry.compressionMethod;
  if (entry.isEncrypted()) throw damaged('The zip file needs a password. Use PGP to encrypt a file');
  if (![STORED, DEFLATE, DEFLATE64].includes(method))
    throw damaged(`The zip file is packed with ${OTHER_METHODS[method] ?? `method ${method}`}. Pack it with Deflate`);
  const bytes = await new Promise<Readable>((resolve, reject) => {
    const options = (method === DEFLATE64 ? { decodeFileData: false } : {}) as yauzl.ZipFileOptions;
    zip.openReadStream(entry, options, (fault, stream) => (fault ? reject(fault) : resolve(stream)));
  });
  let [checksum, size] = [0, 0];
  for await (const chunk of method === DEFLATE64 ? inflate64(bytes) : bytes) {
    if (chunk.length > 0) checksum = crc32(chunk, checksum);
    size += chunk.length;
    yield chunk;
  }
  // yauzl checks no checksums, and only the sizes of what it inflates itself.
  if (checksum !== entry.crc32 || size !== entry.uncompressedSize)
    throw damaged('A member of the zip file does not match its checksum');
}

/** Where the zip ends: after its end record and that record's comment, and before any padding. */
async function endOf(source: Source): Promise<number> {
  const from = Math.max(0, source.size - MIB);
  const tail = await readBytes(source, from, source.size);
  const at = tail.lastIndexOf('PK\x05\x06', -END_RECORD_BYTES, 'latin1');
  const end = at < 0 ? Number.POSITIVE_INFINITY : at + END_RECORD_BYTES + tail.readUInt16LE(at + 20);
  if (end > tail.length) throw damaged('Expected the end record of the zip file, found the file cut off');
  if (!tail.subarray(end).every((byte) => isPadding(byte) || byte === 0x20))
    throw damaged('Expected only padding after the end of the zip file, found more data', from + end);
  const isZip64 = at >= 20 && tail.toString('latin1', at - 20, at - 16) === 'PK\x06\x07';
  // Of two zips in a row, the second's end record may fit the first's directory.
  if (!isZip64 && tail.readUInt32LE(at + 12) + tail.readUInt32LE(at + 16) !== from + at)
    throw damaged('Expected one whole zip file, found a part of one or several in a row', from + at);
  return from + end;
}

const nextEntry = (zip: ZipFile): Promise<Entry | undefined> =>
  new Promise((resolve, reject) => {
    zip
      .removeAllListeners()
      .once('entry', resolve)
      .once('end', () => resolve(undefined))
      .on('error', reject)
      .readEntry();
  });

/** The files in a zip, each under the last part of its path. */
export async function* openZip(
  source: Source,
  { mostMembers }: Pick<Opening, 'mostMembers'>,
): AsyncGenerator<Member & { name: string; path: string }> {
  const end = await endOf(source);
  const zip = await new Promise<ZipFile>((resolve, reject) => {
    const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
    yauzl.fromRandomAccessReader(new BlockReader(source), end, options, (fault, opened) =>
      fault ? reject(fault) : resolve(opened),
    );
  });
  if (zip.entryCount > mostMembers)
    throw new Unreadable('limit-exceeded', `The zip file has more than the limit of ${LIMITS.members} members`);
  // The directory is read first, so that the reader's block does not go back and forth between it and the members.
  const members: (Member & { name: string; path: string })[] = [];
  for (let entry = await nextEntry(zip); entry; entry = await nextEntry(zip)) {
    const path = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
    const name = memberName(path);
    if (name) members.push({ name, path, bytes: content(zip, entry), isIndependent: true });
  }
  yield* members;
}
