import { createHash } from 'node:crypto';
import { type Encoding, isEbcdic, transcoder } from '../formats/kit/encodings.ts';
import type { Format, ReadOptions } from '../formats/kit/format.ts';
import { LIMITS } from '../formats/kit/limits.ts';
import { watchCodePage } from './code-pages.ts';
import { refusedScan, type Scan, type ScanOptions, scan } from './scan.ts';
import { preambleLength, SNIFF_BYTES, sniff } from './sniff.ts';
import { readBytes, type Source } from './source.ts';

/** Stores a stream, so that it can be read again: in a temporary file, or in the raw archive. */
export type Spool<S extends Source = Source> = (name: string, bytes: AsyncIterable<Uint8Array>) => Promise<S>;

export interface CheckedFile<S extends Source = Source> extends Scan {
  id: string;
  format?: Format;
  /** What the parts and origins refer to: the file itself, or its transcoded copy. */
  source: S;
  transcodedTo?: ReadOptions['transcodedTo'];
}

async function* transcode(
  source: Source,
  encoding: Encoding,
  onBytes: (chunk: Uint8Array) => void,
): AsyncGenerator<Uint8Array> {
  const convert = transcoder(encoding);
  for await (const chunk of source.read(0, source.size)) {
    onBytes(chunk);
    yield convert(chunk);
  }
  yield convert();
}

/** DOS tools end a text file with Ctrl-Z, and some pad the last block with more. */
async function contentEnd(source: Source, head: Buffer): Promise<number> {
  const from = Math.max(0, source.size - 1024);
  const tail = source.size <= head.length ? head.subarray(from) : await readBytes(source, from, source.size);
  const mark = /\x1a[\x1a\r\n]*$/.exec(tail.toString('latin1'));
  return mark ? from + mark.index : source.size;
}

/** Sniffs, identifies and scans one unpacked file. */
export async function checkFile<S extends Source>(
  file: S,
  partner: string,
  spool: Spool<S>,
  options: ScanOptions,
): Promise<CheckedFile<S>> {
  const hash = createHash('sha256').update(`${partner}\n`);
  const onBytes = (chunk: Uint8Array): void => void hash.update(chunk);
  const id = (): string => hash.digest('hex').slice(0, 32);

  let head = await readBytes(file, 0, SNIFF_BYTES);
  const sniffed = sniff(head);
  if (!sniffed.format) {
    if (file.size > 0) for await (const chunk of file.read(0, file.size)) onBytes(chunk);
    return { ...refusedScan(sniffed.issue), id: id(), source: file };
  }

  const { format, encoding } = sniffed;
  const transcodedTo = encoding && (isEbcdic(encoding) ? 'latin1' : 'utf-8');
  const source = encoding ? await spool('transcoded', transcode(file, encoding, onBytes)) : file;
  if (encoding) head = await readBytes(source, 0, SNIFF_BYTES);
  const content = { source, start: preambleLength(head.toString('latin1')), end: await contentEnd(source, head) };
  const codePage = watchCodePage();
  const result = await scan(format, content, { ...options, transcodedTo }, (chunk) => {
    if (encoding) return;
    onBytes(chunk);
    if (!format.declaresEncoding) codePage.see(chunk);
  });
  const doubt = codePage.issue();
  if (doubt) {
    if (result.issues.length < LIMITS.issues) result.issues.push(doubt);
    result.issueCount++;
  }
  return { ...result, id: id(), format, source, transcodedTo };
}
