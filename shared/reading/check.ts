import { createHash, type Hash } from 'node:crypto';
import type { Issue } from '../../events/event.ts';
import type { Format, ReadOptions } from '../formats/kit/format.ts';
import { error } from '../formats/kit/issues.ts';
import { LIMITS } from '../formats/kit/limits.ts';
import { codePageOf, unknownCodePage, watchCodePage } from './code-pages.ts';
import { contentOf, type Recognized, transcodedCopy } from './content.ts';
import { refuseMixed } from './other-formats.ts';
import { refusedScan, type Scan, type ScanOptions, scan } from './scan.ts';
import { SNIFF_BYTES, sniff } from './sniff.ts';
import { eachChunk, readBytes, type Source, type Spool } from './source.ts';

export interface CheckedFile<S extends Source = Source> extends Scan {
  id: string;
  format?: Format;
  /** What the parts and origins refer to: the file itself, or its transcoded copy. */
  source: S;
  transcodedTo?: ReadOptions['transcodedTo'];
  fit?: ReadOptions['fit'];
}

/** Sniffs an unpacked file, and transcodes it if need be. Gives the issue where no format claims it. */
export async function recognize<S extends Source>(
  file: S,
  spool: Spool<S>,
  { encoding: name, layouts }: Pick<ReadOptions, 'encoding' | 'layouts'> = {},
): Promise<Recognized<S> | Issue> {
  const codePage = name === undefined ? undefined : await codePageOf(name);
  if (name !== undefined && !codePage) return error('unknown-format', unknownCodePage(name));
  const head = await readBytes(file, 0, SNIFF_BYTES);
  const sniffed = sniff(head, codePage);
  if (!sniffed.format) {
    if (!layouts?.length) return sniffed.issue;
    const { recognizeLayout } = await import('./layouts/recognize.ts');
    return recognizeLayout(file, head, spool, { layouts, encoding: name }, sniffed.issue);
  }
  const { encoding, convertNel } = sniffed;
  const format = await sniffed.format.load();
  if (!encoding && !convertNel) return { format, ...(await contentOf(file, head)) };
  return { format, ...(await transcodedCopy(file, spool, sniffed, encoding === codePage ? name : undefined)) };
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
  found: Pick<Recognized, 'format' | 'transcodedTo' | 'doubt' | 'fit'> | undefined,
): FileWatch {
  const hash = idHash(partner);
  const isNamed = found?.transcodedTo || found?.format.declaresEncoding || found?.fit?.encoding || found?.fit?.isBinary;
  const codePage = found && !isNamed ? watchCodePage() : undefined;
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
  const { format, source, transcodedTo, fit } = found;
  if (source !== file) await eachChunk(file, watch.see);
  const scanned = await scan(
    format,
    found,
    { ...options, transcodedTo, fit },
    source === file ? { onBytes: watch.see } : {},
  );
  return { ...watch.finish(await refuseMixed(scanned as Scan, found)), format, source, transcodedTo, fit };
}
