// Where a file's content lies: in the file itself, or in a copy that readers can take.
import type { Issue } from '../../events/event.ts';
import { transcoder } from '../formats/kit/encodings.ts';
import type { Format, ReadOptions } from '../formats/kit/format.ts';
import { warning } from '../formats/kit/issues.ts';
import { inChunks } from './line-ends.ts';
import type { Content } from './scan.ts';
import { preambleLength, SNIFF_BYTES, type Spelling } from './sniff.ts';
import { readBytes, type Source, type Spool } from './source.ts';

/** A file whose format is known, and where its content lies. */
export interface Recognized<S extends Source = Source> extends Content {
  format: Format;
  /** The file itself, or its transcoded copy. */
  source: S;
  transcodedTo?: ReadOptions['transcodedTo'];
  fit?: ReadOptions['fit'];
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

export async function contentOf<S extends Source>(
  source: S,
  head?: Buffer,
  fit?: ReadOptions['fit'],
): Promise<Content & { source: S }> {
  if (fit?.isBinary) return { source, start: 0, end: source.size };
  const first = head ?? (await readBytes(source, 0, SNIFF_BYTES));
  return { source, start: preambleLength(first.toString('latin1')), end: await contentEnd(source, first) };
}

/** With `name`, bytes that the encoding does not have give a warning that names it. */
export async function transcodedCopy<S extends Source>(
  file: S,
  spool: Spool<S>,
  spelling: Spelling,
  name: string | undefined,
): Promise<Omit<Recognized<S>, 'format'>> {
  let doubt: Issue | undefined;
  const copy = transcode(file, spelling, (offset) => {
    const message = `Expected text in ${name}, found bytes that it does not have. They are read as U+FFFD`;
    if (name !== undefined) doubt ??= warning('character-set', message, { offset });
  });
  const content = await contentOf(await spool('transcoded', copy));
  return { transcodedTo: spelling.encoding?.target, doubt, ...content };
}
