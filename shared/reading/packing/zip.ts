import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { Unreadable } from '../../formats/kit/issues.ts';
import { LIMITS, MIB } from '../../formats/kit/limits.ts';
import { readBytes, type Source } from '../source.ts';

export interface Member {
  name: string;
  read(): AsyncIterable<Uint8Array>;
}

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
  if (entry.isEncrypted())
    throw new Unreadable('bad-packing', 'The zip file needs a password. Use PGP to encrypt a file');
  let checksum = 0;
  for await (const chunk of await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry)) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  // yauzl checks sizes but not checksums.
  if (checksum !== entry.crc32)
    throw new Unreadable('bad-packing', 'A member of the zip file does not match its checksum');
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

/** The files in a zip, each under the last part of its path. Folders and the Finder's notes are passed over. */
export async function* listMembers(source: Source, most: number): AsyncGenerator<Member> {
  const zip = await new Promise<ZipFile>((resolve, reject) => {
    const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
    yauzl.fromRandomAccessReader(new BlockReader(source), source.size, options, (fault, opened) =>
      fault ? reject(fault) : resolve(opened),
    );
  });
  if (zip.entryCount > most)
    throw new Unreadable('limit-exceeded', `The zip file has more than the limit of ${LIMITS.members} members`);
  for (let entry = await nextEntry(zip); entry; entry = await nextEntry(zip)) {
    const member = entry;
    const path = yauzl.getFileNameLowLevel(member.generalPurposeBitFlag, member.fileNameRaw, member.extraFields, false);
    const name = path.slice(path.lastIndexOf('/') + 1);
    if (name === '' || name === '.DS_Store' || path.startsWith('__MACOSX/')) continue;
    yield { name, read: () => content(zip, member) };
  }
}
