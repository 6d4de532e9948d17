import { Unreadable } from '../../formats/kit/issues.ts';
import type { Source } from '../source.ts';

export interface PgpKeys {
  /** Ours, armoured. */
  privateKey?: string;
  passphrase?: string;
  /** The partner's public keys, armoured. */
  signers?: string[];
}

/** One file inside a layer. */
export interface Member {
  /** Without one, it is named after the packed file. */
  name?: string;
  bytes: AsyncIterable<Uint8Array>;
  /** Its bytes can still be read after the next member has been asked for. */
  isIndependent?: boolean;
  /** Whether it came under a good signature. Asked once its bytes have been read to their end. */
  isSigned?(): boolean;
}

export interface Opening {
  pgpKeys(): Promise<PgpKeys>;
  /** A signature that does not hold refuses the file. */
  checkSignature: boolean;
  now?: Date;
  /** How many more members the file may have. */
  mostMembers: number;
}

export type Open = (source: Source, opening: Opening) => AsyncIterable<Member>;

/** One way to wrap files. What it holds may be wrapped again, in any layer. */
export interface Layer {
  /** As a message names it: "The zip file is damaged". */
  title: string;
  /** `head` is the first 64 KiB as Latin-1, and `size` is that of the whole file. */
  sniff(head: string, size: number): boolean;
  /** Most files are not packed, so a layer's code and its library are loaded when they are needed. */
  load(): Promise<Open>;
  /** What comes off the name with the layer. */
  ending?: RegExp;
  /** Each member becomes a drop of its own, even if it is the only one. */
  isArchive?: boolean;
  /** The first release did not know it, and took the wrapped bytes for the file. */
  wasText?: boolean;
}

export const damaged = (message: string, offset?: number): Unreadable =>
  new Unreadable('bad-packing', message, offset === undefined ? undefined : { offset });

/** What transfers add after a binary file: zeros up to a block, a line end or Ctrl-Z. */
export const isPadding = (byte: number): boolean => byte === 0 || byte === 0x0a || byte === 0x0d || byte === 0x1a;

export const fromLatin1 = (text: string): Buffer => Buffer.from(text, 'latin1');

export async function* once(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}

/** The last part of a path in an archive. Nothing for a folder, or for the notes that the Finder adds. */
export function memberName(path: string): string | undefined {
  const name = path.slice(path.lastIndexOf('/') + 1);
  return name === '' || name === '.DS_Store' || path.startsWith('__MACOSX/') ? undefined : name;
}
