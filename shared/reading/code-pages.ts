import { isAscii, isUtf8 } from 'node:buffer';
import type { Issue } from '../../events/event.ts';
import { type Encoding, ebcdic, tablesFor } from '../formats/kit/encodings.ts';
import { warning } from '../formats/kit/issues.ts';

/** The code page of that name, or nothing if there is none. */
export async function codePageOf(name: string): Promise<Encoding | undefined> {
  const mainframe = ebcdic(name);
  if (mainframe) return mainframe;
  const iconv = await tablesFor(name);
  if (!iconv) return undefined;
  return {
    target: 'utf-8',
    decoder() {
      const decoder = iconv.getDecoder(name);
      return (chunk) => (chunk ? decoder.write(Buffer.from(chunk)) : (decoder.end() ?? ''));
    },
  };
}

export const unknownCodePage = (name: string): string =>
  `Expected the name of a code page, such as windows-1251, gbk, shift_jis or ibm273, found ${name}`;

/** Western words never have so many accented letters in a row. Cyrillic, Greek and East Asian ones do. */
const RUN = 4;
const LONGEST_RUN = 4096;

/** Text that is not UTF-8 is read as Windows-1252. This watches a file's bytes for the sign that it is neither. */
export function watchCodePage(): { see(chunk: Uint8Array): void; issue(): Issue | undefined } {
  const run = Buffer.alloc(LONGEST_RUN);
  let [length, position] = [0, 0];
  let found: number | undefined;

  function endRun(at: number): void {
    if (length >= RUN && length <= LONGEST_RUN && !isUtf8(run.subarray(0, length))) found ??= at - length;
    length = 0;
  }

  return {
    see(chunk) {
      if (found === undefined && (length > 0 || !isAscii(chunk))) {
        for (let i = 0; i < chunk.length; i++) {
          const byte = chunk[i] as number;
          if (byte >= 0x80) run[length++] = byte;
          else if (length > 0) endRun(position + i);
        }
      }
      position += chunk.length;
    },
    issue() {
      endRun(position);
      const message =
        'Expected UTF-8 or Windows-1252, found what looks like another code page. Its letters are read as Windows-1252; send UTF-8, or name the code page with the encoding setting';
      return found === undefined ? undefined : warning('character-set', message, { offset: found });
    },
  };
}
