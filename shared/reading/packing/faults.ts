import { quote, Unreadable } from '../../formats/kit/issues.ts';
import type { Source } from '../source.ts';

// Unpacking libraries report a failed read and damaged content alike, but only the first is worth a retry.

interface Watch {
  source: Source;
  /** Other work that can fail for a reason that is not in the file, such as fetching a key. */
  watched<T>(work: Promise<T>): Promise<T>;
  fault(): unknown;
}

/** The same source, and a way to ask whether reading it has failed. */
export function watch(source: Source): Watch {
  let fault: unknown;
  const watched = <T>(work: Promise<T>): Promise<T> =>
    work.catch((cause) => {
      fault = cause;
      throw cause;
    });
  async function* read(start: number, end: number): AsyncGenerator<Uint8Array> {
    const chunks = source.read(start, end)[Symbol.asyncIterator]();
    try {
      for (let next = await watched(chunks.next()); !next.done; next = await watched(chunks.next())) yield next.value;
    } finally {
      await chunks.return?.();
    }
  }
  return { source: { size: source.size, read }, watched, fault: () => fault };
}

/** The commonest faults of a partner's set-up, which the library words for cryptographers. */
const PGP_CAUSES: [RegExp, string][] = [
  [/No decryption key packets/, 'it is encrypted to another key than ours'],
  [/No public key encrypted session key/, 'it is encrypted with a password, not to our key'],
  [/not authenticated/, 'it has no integrity protection (MDC). Turn that on in the program that encrypts it'],
];

/** Turns a library's error into an issue, unless the source is what failed. */
export async function* blameContent<T>(
  items: AsyncIterable<T>,
  packing: string,
  fault: () => unknown,
): AsyncGenerator<T> {
  try {
    yield* items;
  } catch (cause) {
    if (fault()) throw fault();
    if (cause instanceof Unreadable) throw cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    if (packing === 'PGP')
      throw new Unreadable(
        'decryption-failed',
        `The PGP message cannot be read: ${PGP_CAUSES.find(([words]) => words.test(reason))?.[1] ?? reason.slice(0, 160)}`,
      );
    throw new Unreadable('bad-packing', `The ${packing} file is damaged or cut off: ${quote(reason)}`);
  }
}
