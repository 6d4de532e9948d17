import { createHash } from 'node:crypto';
import type { Issue } from '../../events/event.ts';
import { type Encoding, isEbcdic, transcoder } from '../formats/kit/encodings.ts';
import type { Format, ReadOptions } from '../formats/kit/format.ts';
import { LIMITS } from '../formats/kit/limits.ts';
import { watchCodePage } from './code-pages.ts';
import { type Content, refusedScan, type Scan, type ScanOptions, scan } from './scan.ts';
import { preambleLength, SNIFF_BYTES, sniff } from './sniff.ts';
import { eachChunk, readBytes, type Source } from './source.ts';

/** Stores a stream, so that it can be read again: in a temporary file, or in the raw archive. */
export type Spool<S extends Source = Source> = (name: string, bytes: AsyncIterable<Uint8Array>) => Promise<S>;

export interface CheckedFile<S extends Source = Source> extends Scan {
  id: string;
  format?: Format;
  /** What the parts and origins refer to: the file itself, or its transcoded copy. */
  source: S;
  transcodedTo?: ReadOptions['transcodedTo'];
}

/** A file whose format is known, and where its content lies. */
export interface Recognized<S extends Source = Source> extends Content {
  format: Format;
  /** The file itself, or its transcoded copy. */
  source: S;
  transcodedTo?: ReadOptions['transcodedTo'];
}

async function* transcode(source: Source, encoding: Encoding): AsyncGenerator<Uint8Array> {
  const convert = transcoder(encoding);
  for await (const chunk of source.read(0, source.size)) yield convert(chunk);
  yield convert();
}

/** DOS tools end a text file with Ctrl-Z, and some pad the last block with more. */
async function contentEnd(source: Source, head: Buffer): Promise<number> {
  const from = Math.max(0, source.size - 1024);
  const tail = source.size <= head.length ? head.subarray(from) : await readBytes(source, from, source.size);
  const mark = /\x1a[\x1a\r\n]*$/.exec(tail.toString('latin1'));
  return mark ? from + mark.index : source.size;
}

export async function contentOf<S extends Source>(source: S, head?: Buffer): Promise<Content & { source: S }> {
  const first = head ?? (await readBytes(source, 0, SNIFF_BYTES));
  return { source, start: preambleLength(first.toString('latin1')), end: await contentEnd(source, first) };
}

/** Sniffs an unpacked file, and transcodes it if need be. Gives the issue where no format claims it. */
export async function recognize<S extends Source>(file: S, spool: Spool<S>): Promise<Recognized<S> | Issue> {
  const head = await readBytes(file, 0, SNIFF_BYTES);
  const sniffed = sniff(head);
  if (!sniffed.format) return sniffed.issue;
  const { format, encoding } = sniffed;
  const source = encoding ? await spool('transcoded', transcode(file, encoding)) : file;
  const transcodedTo = encoding && (isEbcdic(encoding) ? 'latin1' : 'utf-8');
  return { format, transcodedTo, ...(await contentOf(source, encoding ? undefined : head)) };
}

/** What is learnt from a file's bytes as they were sent, whatever the reader makes of them. */
export interface FileWatch {
  see(chunk: Uint8Array): void;
  /** Once it has seen them all: the scan with the file's id, and with a warning if the code page is in doubt. */
  finish(scanned: Scan): Scan & { id: string };
}

export function watchFile(partner: string, found: Pick<Recognized, 'format' | 'transcodedTo'> | undefined): FileWatch {
  const hash = createHash('sha256').update(`${partner}\n`);
  const codePage = found && !found.transcodedTo && !found.format.declaresEncoding ? watchCodePage() : undefined;
  return {
    see(chunk) {
      hash.update(chunk);
      codePage?.see(chunk);
    },
    finish(scanned) {
      const doubts = [codePage?.issue() ?? []].flat();
      return {
        ...scanned,
        issues: [...scanned.issues, ...doubts].slice(0, LIMITS.issues),
        issueCount: scanned.issueCount + doubts.length,
        id: hash.digest('hex').slice(0, 32),
      };
    },
  };
}

/** Sniffs, identifies and scans one unpacked file, in one go. */
export async function checkFile<S extends Source>(
  file: S,
  partner: string,
  spool: Spool<S>,
  options: ScanOptions,
): Promise<CheckedFile<S>> {
  const found = await recognize(file, spool);
  const watch = watchFile(partner, 'format' in found ? found : undefined);
  if (!('format' in found)) {
    await eachChunk(file, watch.see);
    return { ...watch.finish(refusedScan(found)), source: file };
  }
  const { format, source, transcodedTo } = found;
  if (source !== file) await eachChunk(file, watch.see);
  const scanned = await scan(
    format,
    found,
    { ...options, transcodedTo },
    source === file ? { onBytes: watch.see } : {},
  );
  return { ...watch.finish(scanned as Scan), format, source, transcodedTo };
}
