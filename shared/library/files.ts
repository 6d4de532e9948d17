import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import type { FileInfo, TransactionEvent } from '../../events/event.ts';
import { TOLERABLE_CODES } from '../../events/issue-codes.ts';
import type { ReadOptions } from '../formats/kit/format.ts';
import { Unreadable } from '../formats/kit/issues.ts';
import { LIMITS, MIB, tooLarge } from '../formats/kit/limits.ts';
import { choicesOf } from '../formats/kit/settings.ts';
import { type CheckedFile, checkFile, fileIdOf } from '../reading/check.ts';
import { codePageOf, unknownCodePage } from '../reading/code-pages.ts';
import { safeName } from '../reading/file-names.ts';
import { type UnpackOptions, unpack } from '../reading/packing/unpack.ts';
import type { PartSize } from '../reading/plan.ts';
import { readPart } from '../reading/read.ts';
import { refusedScan, type Verdict } from '../reading/scan.ts';
import { bufferSource, type Source, type Spool } from '../reading/source.ts';
import { type LayoutInput, loadLayouts } from './layouts.ts';
import { fileSource, temporarySpool } from './local-files.ts';

/** A path, a file URL, the bytes, or a stream of them. */
export type Input = string | URL | Uint8Array | AsyncIterable<Uint8Array>;

export interface ParseOptions
  extends Omit<ReadOptions, 'transcodedTo' | 'isForJson' | 'layouts' | 'fit' | 'trace'>,
    Omit<UnpackOptions, 'maxBytes' | 'now' | 'layouts'> {
  /** Formats of your own, which are tried when no built-in format claims a file. */
  layouts?: readonly LayoutInput[];
  /** Goes into `source` and the file id. `local` by default. */
  partner?: string;
  /** For `file.name`. By default the name in the path. */
  name?: string;
  /** Tolerates every code that can be. */
  lenient?: boolean;
  /** How much is read at a time. It has no effect on the events. */
  partSize?: PartSize;
}

/** What checking one file found. Each member of a zip file has its own. */
export interface Report extends Verdict {
  file: Pick<FileInfo, 'name' | 'parent'> & Partial<FileInfo>;
}

export interface OpenFile {
  report: Report;
  /** Its events, in runs. Use them before asking for the next file. */
  runs(use?: Pick<ReadOptions, 'isForJson'>): AsyncGenerator<Iterable<TransactionEvent>>;
}

const LOCAL_PART_SIZE: PartSize = { bytes: 8 * MIB, transactions: 80_000, heldBytes: 64 * 1024 };

async function* capped(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    if (size > LIMITS.fileBytes) throw tooLarge('The file', LIMITS.fileBytes);
    yield chunk;
  }
}

export async function toSource(input: Input, spool: Spool): Promise<Source> {
  if (input instanceof Uint8Array) return bufferSource(input);
  if (typeof input !== 'string' && !(input instanceof URL)) return spool('input', capped(input));
  const stats = await stat(input);
  // A pipe can be read only once.
  return stats.isFile() ? fileSource(input, stats.size) : spool('input', capped(createReadStream(input)));
}

const reportOf = (
  file: Report['file'],
  { status, test, transactions, rejected, totals, issues, issueCount }: Verdict,
): Report => ({
  file,
  status,
  test,
  transactions,
  rejected,
  totals,
  issues,
  issueCount,
});

function toOpenFile(
  checked: CheckedFile,
  names: Pick<FileInfo, 'name' | 'parent'>,
  partner: string,
  options: ReadOptions,
): OpenFile {
  const { id, format, test, source, transcodedTo, fit } = checked;
  const file = format && { id, name: names.name, format: format.id, layout: fit?.layout, test, parent: names.parent };
  return {
    report: reportOf(file ?? { id, ...names }, checked),
    async *runs(use) {
      if (!format || !file) return;
      for (const part of checked.parts)
        yield* readPart(format, source, part, { partner, file }, { ...options, ...use, transcodedTo, fit });
    },
  };
}

/** Unpacks the input, and checks each file in it as a whole before any of its events can be had. */
export async function* openFiles(input: Input, options: ParseOptions = {}): AsyncGenerator<OpenFile> {
  const { partner = 'local', places, receivedAt, partSize = LOCAL_PART_SIZE } = options;
  const layouts = await loadLayouts(options.layouts);
  const readOptions = {
    layouts,
    tolerate: options.lenient ? TOLERABLE_CODES : options.tolerate,
    ...choicesOf(options),
    places,
    receivedAt,
  };
  const name = safeName(
    options.name ?? (input instanceof URL ? fileURLToPath(input) : typeof input === 'string' ? input : 'input'),
  );
  if (options.encoding !== undefined && !(await codePageOf(options.encoding)))
    throw new RangeError(unknownCodePage(options.encoding));
  const { spool, dispose } = temporarySpool();
  try {
    const { files } = await unpack({ name, source: await toSource(input, spool) }, spool, {
      ...options,
      layouts,
      now: new Date(),
    });
    for (const file of files) {
      const checked = await checkFile(file.source, partner, spool, { ...readOptions, partSize });
      if (file.identifiedBy) checked.id = await fileIdOf(partner, file.identifiedBy);
      yield toOpenFile(
        checked,
        { name: safeName(file.name), parent: file.parent && safeName(file.parent) },
        partner,
        readOptions,
      );
    }
  } catch (fault) {
    if (!(fault instanceof Unreadable)) throw fault;
    yield { report: reportOf({ name }, refusedScan(fault.issue)), async *runs() {} };
  } finally {
    await dispose();
  }
}
