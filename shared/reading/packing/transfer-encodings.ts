// The transfer encodings of RFC 2045. Mail libraries pass over damage in silence, which here would change a value.
import { quote } from '../../formats/kit/issues.ts';
import { LIMITS, tooLarge } from '../../formats/kit/limits.ts';
import { slices } from '../source.ts';
import { damaged, fromLatin1 } from './layer.ts';

type Bytes = AsyncIterable<Uint8Array>;

async function* fromBase64(bytes: Bytes): AsyncGenerator<Uint8Array> {
  let rest = '';
  for await (const chunk of bytes) {
    for (const slice of slices(chunk, 256 * 1024)) {
      const text = rest + slice.replace(/[\s\x00\x1a]+/g, '');
      const end = text.length - (text.length % 4);
      if (/[^A-Za-z0-9+/=]|=[^=]/.test(text)) throw damaged('Expected base64 in a MIME part, found other text');
      yield Buffer.from(text.slice(0, end), 'base64');
      // Padding ends the data, and stays here so that anything after it is noticed.
      rest = (text[end - 1] === '=' ? '====' : '') + text.slice(end);
    }
  }
  if (rest.length % 4 !== 0) throw damaged('Expected base64 in groups of four characters, found it cut off');
}

const withoutEndBlanks = (line: string): string => {
  let end = line.length;
  while (line[end - 1] === ' ' || line[end - 1] === '\t') end--;
  return line.slice(0, end);
};

/** Blanks at the end of a line were added on the way, and a `=` there joins the line to the next. */
const unquote = (text: string): Buffer =>
  fromLatin1(
    text
      .replace(/[^\r\n]+/g, withoutEndBlanks)
      .replace(/=(?:([0-9A-Fa-f]{2})|\r?\n|$)/g, (_, hex) =>
        hex ? String.fromCharCode(Number.parseInt(hex, 16)) : '',
      ),
  );

async function* fromQuotedPrintable(bytes: Bytes): AsyncGenerator<Uint8Array> {
  let rest = '';
  for await (const chunk of bytes) {
    for (const slice of slices(chunk, 256 * 1024)) {
      const text = rest + slice;
      const end = text.lastIndexOf('\n') + 1;
      yield unquote(text.slice(0, end));
      rest = text.slice(end);
      if (rest.length > LIMITS.lineBytes) throw tooLarge('A line', LIMITS.lineBytes);
    }
  }
  if (/=[0-9A-F]$/.test(rest)) throw damaged('Expected two digits after = in quoted-printable, found it cut off');
  yield unquote(rest);
}

export function decodeTransfer(encoding: string, bytes: Bytes): Bytes {
  if (encoding === 'base64') return fromBase64(bytes);
  if (encoding === 'quoted-printable') return fromQuotedPrintable(bytes);
  if (/^(?:|[78]-?bit|binary)$/.test(encoding)) return bytes;
  throw damaged(`Expected base64 or quoted-printable in a MIME part, found the encoding ${quote(encoding)}`);
}
