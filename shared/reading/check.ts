import { createHash, type Hash } from 'node:crypto';
import type { Issue } from '../../events/event.ts';
import { transcoder } from '../formats/kit/encodings.ts';
import type { Format, ReadOptions } from '../formats/kit/format.ts';
import { error, warning } from '../formats/kit/issues.ts';
import { LIMITS } from '../formats/kit/limits.ts';
import { codePageOf, unknownCodePage, watchCodePage } from './code-pages.ts';
import { inChunks } from './line-ends.ts';
import { refuseMixed } from './other-formats.ts';
import { type Content, refusedScan, type Scan, type ScanOptions, scan } from './scan.ts';
import { preambleLength, SNIFF_BYTES, type Spelling, sniff } from './sniff.ts';
import { eachChunk, readBytes, type Source, type Spool } from './source.ts';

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
  /** A warning that some bytes are not in the code page that was named. */
  doubt?: Issue;
}

const REPLACEMENT = Buffer.from('\ufffd');

/** Tells `onUnreadable` where in the copy a character stands for bytes that the encoding does not have. */
async function* transcode(
  source: Source,
  { encoding, convertNel }: Spelling,
  onUnreadable: (offset: number) => void,
): AsyncGenerator<Uint8Array> {
  const decode = encoding ? transcoder(encoding) : (chunk: Uint8Array = new Uint8Array()) => Buffer.from(chunk);
  const endLines = convertNel && inChunks(convertNel);
  let offset = 0;
  function convert(chunk?: Uint8Array): Buffer {
    const bytes = decode(chunk);
    const at = encoding?.target === 'utf-8' ? bytes.indexOf(REPLACEMENT) : -1;
    if (at >= 0) onUnreadable(offset + at);
    offset += bytes.length;
    return endLines?.(bytes) ?? bytes;
  }
  for await (const chunk of source.read(0, source.size)) yield convert(chunk);
  yield convert();
  if (endLines) yield endLines();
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
export async function recognize<S extends Source>(
  file: S,
  spool: Spool<S>,
  { encoding: name }: Pick<ReadOptions, 'encoding'> = {},
): Promise<Recognized<S> | Issue> {
  const codePage = name === undefined ? undefined : await codePageOf(name);
  if (name !== undefined && !codePage) return error('unknown-format', unknownCodePage(name));
  const head = await readBytes(file, 0, SNIFF_BYTES);
  const sniffed = sniff(head, codePage);
  if (!sniffed.format) return sniffed.issue;
  const { format, encoding, convertNel } = sniffed;
  if (!encoding && !convertNel) return { format, ...(await contentOf(file, head)) };
  let doubt: Issue | undefined;
  const copy = transcode(file, sniffed, (offset) => {
    const message = `Expected text in ${name}, found bytes that it does not have. They are read as U+FFFD`;
    if (encoding === codePage) doubt ??= warning('character-set', message, { offset });
  });
  const content = await contentOf(await spool('transcoded', copy));
  return { format, transcodedTo: encoding?.target, doubt, ...content };
}

/** What is learnt from a file's bytes as they were sent, whatever the reader makes of them. */
export interface FileWatch {
  see(chunk: Uint8Array): void;
  /** Once it has seen them all: the scan with the file's id, and with a warning if the code page is in doubt. */
  finish(scanned: Scan): Scan & { id: string };
}

const idHash = (partner: string): Hash => createHash('sha256').update(`${partner}\n`);
const toId = (hash: Hash): string => hash.digest('hex').slice(0, 32);

/** The id of a file that is identified by other bytes than its own. */
export async function fileIdOf(partner: string, source: Source): Promise<string> {
  const hash = idHash(partner);
  await eachChunk(source, (chunk) => hash.update(chunk));
  return toId(hash);
}

export function watchFile(
  partner: string,
  found: Pick<Recognized, 'format' | 'transcodedTo' | 'doubt'> | undefined,
): FileWatch {
  const hash = idHash(partner);
  const codePage = found && !found.transcodedTo && !found.format.declaresEncoding ? watchCodePage() : undefined;
  return {
    see(chunk) {
      hash.update(chunk);
      codePage?.see(chunk);
    },
    finish(scanned) {
      const doubts = [found?.doubt ?? codePage?.issue() ?? []].flat();
      return {
        ...scanned,
        issues: [...scanned.issues, ...doubts].slice(0, LIMITS.issues),
        issueCount: scanned.issueCount + doubts.length,
        id: toId(hash),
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
  const found = await recognize(file, spool, options);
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
  return { ...watch.finish(await refuseMixed(scanned as Scan, found)), format, source, transcodedTo };
}
