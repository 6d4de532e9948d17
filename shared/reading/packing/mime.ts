import { pipeline } from 'node:stream';
import { type MimeNode, Splitter, type SplitterChunk } from '@zone-eu/mailsplit';
import { quote } from '../../formats/kit/issues.ts';
import { MIB } from '../../formats/kit/limits.ts';
import { BOM } from '../../formats/kit/text.ts';
import { codePageOf } from '../code-pages.ts';
import { holdsTransactions } from '../other-formats.ts';
import { preambleLength, SNIFF_BYTES, sniff } from '../sniff.ts';
import { readBytes, type Source } from '../source.ts';
import { damaged, fromLatin1, type Member, type Opening, once } from './layer.ts';
import { decodeTransfer } from './transfer-encodings.ts';

type Bytes = AsyncIterable<Uint8Array>;

/** They say something about the other parts, and hold no data themselves. */
const SIGNATURE = /^application\/(?:(?:x-)?pkcs7-signature|pgp-signature|pgp-encrypted)$/;
const UNREAD: [RegExp, string][] = [
  [/pkcs7-mime$/, 'encrypted, signed or compressed with S/MIME. Use PGP to encrypt a file'],
  [/ms-tnef$/, "packed in Outlook's winmail.dat. Send the mail as plain text"],
  [/^message\/(?:partial|external-body)$/, 'in other mails, or elsewhere. Send it in one piece'],
];
/** Text in these is read rightly as it stands. */
const USUAL_CHARSET = /^(?:(?:us-)?ascii|utf-?(?:8|16.*)|iso-?8859-1|latin-?1|(?:windows-|cp)1252|(?:x-)?unknown.*)$/i;

const typeOf = (node: MimeNode): string => node.contentType || 'text/plain';

/** A signature, a logo, or the HTML twin of a plain text. */
function isDecoration(node: MimeNode): boolean {
  if (!node.parentNode) return false;
  if (SIGNATURE.test(typeOf(node))) return true;
  if (node.disposition === 'attachment') return false;
  return (
    typeOf(node).startsWith('image/') || (typeOf(node) === 'text/html' && node.parentNode.multipart === 'alternative')
  );
}

const mayBeNote = (node: MimeNode): boolean =>
  Boolean(node.parentNode) && !node.filename && node.disposition !== 'attachment' && typeOf(node).startsWith('text/');

/** Text in another code page becomes UTF-8 under a byte-order mark, so that it still names its own. */
async function* inUtf8(bytes: Bytes, charset: string): AsyncGenerator<Uint8Array> {
  const page = await codePageOf(charset);
  if (!page) throw damaged(`Expected a known charset in a MIME part, found ${quote(charset)}`);
  const decode = page.decoder();
  yield fromLatin1(BOM);
  for await (const chunk of bytes) yield Buffer.from(decode(chunk));
  yield Buffer.from(decode());
}

function contentOf(node: MimeNode, body: Bytes): Bytes {
  const reason = UNREAD.find(([type]) => type.test(typeOf(node)))?.[1];
  if (reason) throw damaged(`The content of the mail is ${reason}`);
  const bytes = decodeTransfer(node.encoding || '', body);
  const { charset } = node;
  return charset && typeOf(node).startsWith('text/') && !USUAL_CHARSET.test(charset) ? inUtf8(bytes, charset) : bytes;
}

/** Reads a part that is small, and gives a large one back whole. */
async function peek(bytes: Bytes): Promise<Buffer | Bytes> {
  const chunks = bytes[Symbol.asyncIterator]();
  const taken: Uint8Array[] = [];
  for (let size = 0; size <= MIB; ) {
    const next = await chunks.next();
    if (next.done) return Buffer.concat(taken);
    taken.push(next.value);
    size += next.value.length;
  }
  return (async function* () {
    yield* taken;
    yield* { [Symbol.asyncIterator]: () => chunks };
  })();
}

function isNote(content: Buffer): boolean {
  const text = content.toString('latin1');
  return !sniff(content).format && !/[\x00-\x08]|-----BEGIN PGP MESSAGE|^=TEXT/m.test(text) && !holdsTransactions(text);
}

/** Some AS2 gateways save an interchange that they have decoded under the headers that it came with. Gives where it begins, or 0. */
function decodedFrom(text: string): number {
  const blank = /\r?\n\r?\n/.exec(text);
  if (!blank) return 0;
  const [headers, end] = [text.slice(0, blank.index), blank.index + blank[0].length];
  const isOutdated = /^Content-(?:Type:\s*(?:multipart|\S+pkcs7-mime)|Transfer-Encoding:\s*base64)/im.test(headers);
  return isOutdated && /^\s*(?:UNA[^\w\s]{3}|UNB\+[A-Z]{4}:|ISA[^\w\s+/])/.test(text.slice(end, end + 100)) ? end : 0;
}

/** The parts of a mail, or of a MIME part that was saved by itself. A covering note beside an attachment is left out. */
export async function* openMime(source: Source, { mostMembers }: Opening): AsyncGenerator<Member> {
  const head = (await readBytes(source, 0, SNIFF_BYTES)).toString('latin1');
  const start = preambleLength(head);
  const payload = start + decodedFrom(head.slice(start));
  if (payload > start) return yield { bytes: source.read(payload, source.size) };
  const splitter = new Splitter({ ignoreEmbedded: true, maxChildNodes: mostMembers + 100 });
  const chunks = pipeline(source.read(start, source.size), splitter, () => {})[Symbol.asyncIterator]();
  let next: SplitterChunk | undefined;
  const advance = async (): Promise<void> => {
    next = (await chunks.next()).value;
  };
  async function* body(): AsyncGenerator<Uint8Array> {
    for (; next?.type === 'body'; await advance()) yield next.value;
  }

  const boundaries: string[] = [];
  /** The boundary lines, and the text before the first and after the last. */
  let between = '';
  let note: Buffer | undefined;
  let count = 0;
  try {
    await advance();
    while (next) {
      const node: SplitterChunk = next;
      await advance();
      if (node.type !== 'node') between += node.value.toString('latin1');
      else if (node.multipart) boundaries.push(node._boundary ? node._boundary.toString('latin1') : '');
      else if (isDecoration(node)) for await (const _ of body());
      else {
        const content = await peek(contentOf(node, body()));
        const name = node.filename || undefined;
        if (Buffer.isBuffer(content) && mayBeNote(node) && isNote(content)) note ??= content;
        else {
          count++;
          yield Buffer.isBuffer(content)
            ? { name, bytes: once(content), isIndependent: true }
            : { name, bytes: content };
        }
      }
      if (between.length > 2 * MIB) throw damaged('Expected the parts of a mail, found long text outside them');
    }
  } finally {
    splitter.destroy();
  }
  if (!boundaries.every((boundary) => boundary && between.includes(`--${boundary}--`)))
    throw damaged('Expected the boundary that closes a multipart mail, found the end of the file');
  if (holdsTransactions(between) || /^Content-Type:/im.test(between))
    throw damaged('Expected nothing but remarks outside the parts of a mail, found messages or another mail');
  if (count === 0 && note) yield { bytes: once(note) };
}
