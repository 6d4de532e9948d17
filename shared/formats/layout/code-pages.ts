// Positions in a fixed-width record count bytes, so its code page is applied to each field and not to the whole file.
import { ebcdicPage } from '../kit/ebcdic.ts';
import { tablesFor } from '../kit/encodings.ts';
import { decodeText } from '../kit/text.ts';

type Decode = (bytes: string) => string;

const loaded = new Map<string, Decode>();

/** Readers cannot wait, so this comes before one is opened. False if there is no such code page. */
export async function loadCodePage(name: string | undefined): Promise<boolean> {
  if (name === undefined || loaded.has(name) || ebcdicPage(name)) return true;
  const iconv = await tablesFor(name);
  if (!iconv) return false;
  loaded.set(name, (bytes) => iconv.decode(Buffer.from(bytes, 'latin1'), name));
  return true;
}

export function decoderOf(name: string | undefined): Decode {
  if (name === undefined || ebcdicPage(name)) return decodeText;
  const decode = loaded.get(name);
  if (!decode) throw new Error(`The code page ${name} has not been loaded`);
  return decode;
}

/** Gives one character for each byte, or nothing if the code page is not EBCDIC. */
export function translatorOf(name: string | undefined): Decode | undefined {
  const page = name === undefined ? undefined : ebcdicPage(name);
  if (!page) return undefined;
  const units = Uint16Array.from(page, (character) => character.charCodeAt(0));
  const isNarrow = units.every((unit) => unit <= 0xff);
  return (bytes) => {
    const text = isNarrow ? new Uint8Array(bytes.length) : new Uint16Array(bytes.length);
    for (let i = 0; i < bytes.length; i++) text[i] = units[bytes.charCodeAt(i)] as number;
    return Buffer.from(text.buffer).toString(isNarrow ? 'latin1' : 'utf16le');
  };
}
