import type Iconv from 'iconv-lite';
import { ebcdicPage } from './ebcdic.ts';

/** A way to spell text that readers do not take as it stands. */
export interface Encoding {
  /** What readers are given in its place. An EBCDIC page with the letters of Latin-1 becomes that, byte for byte. */
  target: 'latin1' | 'utf-8';
  isEbcdic?: boolean;
  /** Call the result with each chunk, and with none at the end. Bytes that it cannot read become U+FFFD. */
  decoder(): (chunk?: Uint8Array) => string;
}

/** Nothing unless `name` is that of an EBCDIC page, such as `ibm273`. */
export function ebcdic(name: string): Encoding | undefined {
  const page = ebcdicPage(name);
  if (!page) return undefined;
  const units = Uint16Array.from(page, (character) => character.charCodeAt(0));
  function decode(chunk: Uint8Array = new Uint8Array()): string {
    const text = Buffer.allocUnsafe(2 * chunk.length);
    for (let i = 0; i < chunk.length; i++) text.writeUInt16LE(units[chunk[i] as number] as number, 2 * i);
    return text.toString('utf16le');
  }
  return { target: units.every((unit) => unit <= 0xff) ? 'latin1' : 'utf-8', isEbcdic: true, decoder: () => decode };
}

const utf16 = (name: 'utf-16le' | 'utf-16be'): Encoding => ({
  target: 'utf-8',
  decoder() {
    const decoder = new TextDecoder(name);
    return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
  },
});

/** UTF-16 by its byte-order mark or, without one, by the zero in every other byte. */
export function detectUtf16(head: Uint8Array): Encoding | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return utf16('utf-16le');
  if (head[0] === 0xfe && head[1] === 0xff) return utf16('utf-16be');
  if (head.length < 8) return undefined;
  const zeros = [...head.subarray(0, 8)].map((byte) => (byte === 0 ? '0' : 'x')).join('');
  return zeros === 'x0x0x0x0' ? utf16('utf-16le') : zeros === '0x0x0x0x' ? utf16('utf-16be') : undefined;
}

/** Gives the bytes that readers take. Call the result with no chunk at the end. */
export function transcoder(encoding: Encoding | `ebcdic-${'037' | '273'}`): (chunk?: Uint8Array) => Buffer {
  const { decoder, target } = typeof encoding === 'string' ? (ebcdic(encoding) as Encoding) : encoding;
  const decode = decoder();
  return (chunk) => Buffer.from(decode(chunk), target);
}

/** The tables of all but EBCDIC, if they have a code page of that name. Few files need them, so they are loaded on first use. */
export async function tablesFor(name: string): Promise<typeof Iconv | undefined> {
  const { default: iconv } = await import('iconv-lite');
  return !/^(?:base64|hex|_.*|\W*)$/i.test(name) && iconv.encodingExists(name) ? iconv : undefined;
}
